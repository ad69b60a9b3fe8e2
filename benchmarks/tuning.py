"""Tunes the study `tune-planted` under five seeds, by Optuna's TPE and by random search.

Both get the same budget and the same race. It prints how far each winner stays above the planted
optimum of 100 on the test cases. Then each run is made to take a second, and it prints the share of
the cores' time that the whole command spends outside runs.
"""

import contextlib
import json
import logging
import tempfile
import time
from pathlib import Path
from statistics import fmean

import optbench
from optbench.study.loading import find_study
from optbench.system.machine import usable_cores

SEEDS, OPTIMUM = range(5), 100


def excess(search: str, seed: int) -> float:
    config = {"tune.search": search, "tune.seed": seed, "name": f"{search}-{seed}"}
    runs = optbench.load(optbench.tune("tune-planted", config=config).parent)
    return float(runs.objective[runs.method == "Tuned"].mean()) - OPTIMUM


def idle_share() -> float:
    study = find_study("tune-planted")
    slow = "    while run.elapsed < 1:\n        pass\n    aim = ("
    Path("planted").mkdir()
    Path("slow.yaml").write_text(study.read_text())
    code = (study.parent / "planted" / "planted.py").read_text()
    Path("planted/planted.py").write_text(code.replace("    aim = (", slow))
    began = time.perf_counter()
    optbench.tune("slow.yaml", config={"tune.budget.runs": 100})
    available = (time.perf_counter() - began) * usable_cores()
    records = map(Path.read_bytes, Path("results/runs").glob("*.json"))
    return 1 - sum(json.loads(record)["seconds"] for record in records) / available


def main() -> None:
    logging.disable(logging.INFO)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for search in ("tpe", "random"):
            found = [excess(search, seed) for seed in SEEDS]
            each = ", ".join(f"{value:.1f}" for value in found)
            print(f"{search}: {fmean(found):.1f} % above the optimum ({each})", flush=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(f"outside runs: {idle_share():.1%}")


if __name__ == "__main__":
    main()
