"""How far ALNS ends above the best value that any of the given studies found."""

import argparse

import pandas as pd

TUNING_GRAPHS = ("ESC63", "ESC78", "prob.100")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", help="runs.csv of rppdp-alns, rppdp-exact and others")
    runs = pd.concat(map(pd.read_csv, parser.parse_args().runs), ignore_index=True)
    runs["best"] = runs.groupby("instance").objective.transform("min")
    runs["excess"] = 100 * (runs.objective / runs.best - 1)
    alns = runs[runs.algorithm == "alns"]
    print(alns[["instance", "objective", "best", "excess"]].round(3).to_string(index=False))
    unseen = alns[~alns.instance.str.startswith(TUNING_GRAPHS)]
    for label, part in (("all graphs", alns), ("graphs not used in tuning", unseen)):
        print(f"Mean excess over {len(part)} runs on {label}: {part.excess.mean():.3f} %")
    print(f"Runs without a solution: {alns.objective.isna().sum()}")


if __name__ == "__main__":
    main()
