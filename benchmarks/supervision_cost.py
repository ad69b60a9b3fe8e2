"""The processor time that watching a run takes, as a share of the run's time. Needs 5 GB.

It is the most that a run can lose, which it does when its supervisor has no core of its own.
"""

import argparse
import tempfile
from pathlib import Path

import optbench

ALGORITHM = """
import os, time
import psutil
from optbench.algorithm import Algorithm
from optbench.parameters import Parameters

class Load(Parameters):
    shared: int
    children: int
    private: int
    seconds: float

def megabytes(count):
    return b"x" * (count << 20)  # in small pages, which take longest to walk

def supervisor_seconds():
    return sum(psutil.Process(os.getppid()).cpu_times()[:2])

def solve(instance, load, run):
    before = supervisor_seconds()
    table = megabytes(load.shared)
    for _ in range(load.children):
        if os.fork() == 0:
            own = megabytes(load.private)
            time.sleep(run.time_limit)
            os._exit(0)
    time.sleep(load.seconds)
    run.note(share=(supervisor_seconds() - before) / run.elapsed)

ALGORITHM = Algorithm(solve, "holds memory", "heuristic", Load)
"""
LOADS = [(0, 0, 0), (3000, 0, 0), (300, 3, 0), (2000, 16, 50), (1000, 64, 20)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seconds", type=float, default=20, help="for which a run holds its memory"
    )
    seconds = parser.parse_args().seconds
    print("| Shared MB | Children | MB of each | Peak MB | Cost, % |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        algorithm = Path(folder, "hold.py")
        algorithm.write_text(ALGORITHM)
        instance = optbench.generate("tardiness", output=folder)
        for shared, children, private in LOADS:
            load = {"shared": shared, "children": children, "private": private}
            record = optbench.solve(
                "tardiness",
                instance,
                algorithm=str(algorithm),
                parameters=load | {"seconds": seconds},
            )
            if "share" not in record.statistics:
                raise SystemExit(f"{record.status}: {record.reason}")
            figures = f"{record.peak_memory:.0f} | {100 * record.statistics['share']:.1f}"
            print(f"| {shared} | {children} | {private} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
