"""The geometric mean of one method's time over another's, from a study's runs.csv."""

import argparse

import pandas as pd
from scipy.stats import gmean


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs")
    parser.add_argument("baseline", help="a value of the column 'method'")
    parser.add_argument("challenger")
    parser.add_argument("--slower-than", type=float, default=0.0, metavar="SECONDS")
    options = parser.parse_args()
    runs = pd.read_csv(options.runs)
    runs["seconds"] = runs.seconds.where(
        runs.status.isin(["optimal", "infeasible"]), runs.time_limit
    )
    seconds = runs.pivot_table(index=["case", "seed"], columns="method", values="seconds")
    seconds = seconds[[options.baseline, options.challenger]].dropna()
    seconds = seconds[seconds[options.baseline] > options.slower_than]
    seconds["ratio"] = seconds[options.baseline] / seconds[options.challenger]
    print(seconds.round(2).to_string())
    print(f"Geometric mean over {len(seconds)} cases: {gmean(seconds.ratio):.1f}")
    print("A run without a proof counts as its time limit.")


if __name__ == "__main__":
    main()
