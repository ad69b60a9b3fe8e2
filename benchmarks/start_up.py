"""The time of a trivial `solve` and of a study of one tiny run, beside another checkout's.

python benchmarks/start_up.py ../released/.venv/bin/python
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FILES = {
    "jobs.csv": "release,due,weight,processing\n0,10,2,5\n3,8,9,5\n4,12,4,5\n",
    "in_order.py": (
        "from optbench.algorithm import Algorithm\n"
        "def solve(instance, parameters, run):\n"
        "    run.report_solution({'starts': [0, 5, 10]})\n"
        "ALGORITHM = Algorithm(solve, 'in the order of the file', 'heuristic')\n"
    ),
    "study.yaml": "problem: tardiness\ninstances: {files: jobs.csv}\nalgorithms: [in_order.py]\n",
}
CASES = {
    "solve, a Python file": "solve tardiness jobs.csv --algorithm in_order.py",
    "solve, with kernels and HiGHS": "solve tardiness jobs.csv",
    "a study of one run": "run study.yaml --cores 1",
}


def measure(python: str, command: str) -> tuple[float, float]:
    """Wall and processor seconds, in a new folder."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        words = [python, "-m", "optbench", *command.split()]
        began, used = time.perf_counter(), children_seconds()
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
        return time.perf_counter() - began, children_seconds() - used


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the Python of the other checkout")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", default="", help="cases whose name contains this")
    options = parser.parse_args()
    pythons = [str(options.other.absolute()), sys.executable]
    print("| Median | Time | Other, s | This, s | Ratio |\n|---|---|---|---|---|")
    for name in (name for name in CASES if options.only in name):
        # The first round fills the caches of bytecode and kernels.
        rounds = [[measure(p, CASES[name]) for p in pythons] for _ in range(options.repeats + 1)]
        for index, clock in enumerate(["wall", "processor"]):
            other, this = (
                statistics.median(pair[side][index] for pair in rounds[1:]) for side in (0, 1)
            )
            print(f"| {name} | {clock} | {other:.2f} | {this:.2f} | {this / other:.2f} |")


if __name__ == "__main__":
    main()
