"""The figures of docs/problems/freight.md: the paper's example, and networks ten times its size."""

import argparse
import tempfile
from pathlib import Path

import optbench
from optbench.records.record import Record

LARGE = {
    "grid": {"rows": 25, "columns": 40, "flows": 20, "weight_spread": 0.5},
    "random": {
        "places": 1000,
        "cargo": 2400,
        "transports": 350_000,
        "horizon": 1440,
        "max_legs": 12,
        "capacity": 3,
    },
}


def show(record: Record) -> None:
    line = f"{record.algorithm}: {record.status}, {record.seconds:.2f} s, {record.peak_memory} MB"
    print(f"{line}; criterion {record.objective} with {record.priority} refused", flush=True)
    if record.bound is not None:
        print(f"  bound {record.bound} with {record.bound_priority} refused; {record.statistics}")


def example(folder: Path, backend: str) -> None:
    path = optbench.generate("freight", "grid", output=folder / "example")
    exact = optbench.solve("freight", path, backend=backend)
    show(exact)
    paper = optbench.solve(
        "freight", path, algorithm="decomposition", backend=backend, time_limit=900
    )
    show(paper)
    print(f"exact is {paper.seconds / exact.seconds:.0f} times as fast")


def large(folder: Path, backend: str, generator: str, seconds: float) -> None:
    path = optbench.generate("freight", generator, parameters=LARGE[generator], output=folder / "x")
    record = optbench.solve("freight", path, backend=backend, time_limit=seconds, memory_limit=4096)
    print(record.features)
    show(record)
    if record.objective and record.bound and record.priority == record.bound_priority:
        print(f"  gap {100 * (record.objective / record.bound - 1):.3f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=["example", *LARGE])
    parser.add_argument("--backend", default="highs")
    parser.add_argument("--seconds", type=float, default=120, help="limit of a large case")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.case == "example":
            example(Path(folder), options.backend)
        else:
            large(Path(folder), options.backend, options.case, options.seconds)


if __name__ == "__main__":
    main()
