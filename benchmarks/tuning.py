"""Tunes the study `tune-planted` under five seeds, by Optuna's TPE and by random search.

Both get the same budget and the same race. It prints how far each winner stays above the planted
optimum of 100 on the test cases.
"""

import contextlib
import logging
import tempfile
from statistics import fmean

import optbench

SEEDS, OPTIMUM = range(5), 100


def excess(search: str, seed: int) -> float:
    config = {"tune.search": search, "tune.seed": seed, "name": f"{search}-{seed}"}
    runs = optbench.load(optbench.tune("tune-planted", config=config).parent)
    return float(runs.objective[runs.method == "Tuned"].mean()) - OPTIMUM


def main() -> None:
    logging.getLogger("optbench").setLevel(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for search in ("tpe", "random"):
            found = [excess(search, seed) for seed in SEEDS]
            each = ", ".join(f"{value:.1f}" for value in found)
            print(f"{search}: {fmean(found):.1f} % above the optimum ({each})", flush=True)


if __name__ == "__main__":
    main()
