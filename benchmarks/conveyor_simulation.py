"""Times each stage from a conveyor's file to the finish times of all its nodes."""

import argparse
import tempfile
import time

import optbench
from optbench.problems.conveyor import file_format
from optbench.problems.conveyor.simulation import item_times, runs_needed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1000)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    print("seed  finish times  read s  exact s  ilp s  simulate s")
    for seed in range(options.seeds):
        with tempfile.TemporaryDirectory() as folder:
            sizes = {"nodes": options.nodes}
            path = optbench.generate("conveyor", output=folder, seed=seed, parameters=sizes)
            exact, ilp = (optbench.solve("conveyor", path, algorithm=a) for a in ("exact", "ilp"))
            started = time.perf_counter()
            instance = file_format.read(path)
        read = time.perf_counter()
        assert exact.solution is not None
        item_times(instance, exact.solution["kits"], options.items)
        simulated = time.perf_counter()
        print(
            f"{seed:4} {sum(runs_needed(instance, options.items).values()):13,} "
            f"{read - started:7.2f} {exact.seconds:8.3f} {ilp.seconds:6.2f} "
            f"{simulated - read:11.2f}"
        )


if __name__ == "__main__":
    main()
