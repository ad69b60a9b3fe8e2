"""Times `exact` for region: the volume of 1,000 jobs, proofs of 12, and orders for 200."""

import tempfile
from pathlib import Path

import optbench
from optbench.problems.region import PROBLEM
from optbench.problems.region.types import Settings
from optbench.solvers.region.midpoint import midpoint_order


def random_file(folder: Path, **parameters: int) -> Path:
    name = "-".join(map(str, parameters.values()))
    return optbench.generate(
        "region", "random", parameters=parameters, output=folder / f"{name}.csv"
    )


def volumes(folder: Path) -> None:
    for spread, width in ((100_000, 2000), (10**6, 10**6), (0, 10**6)):
        path = random_file(folder, jobs=1000, spread=spread, width=width)
        order = [job + 1 for job in midpoint_order(PROBLEM.read(path, Settings()))]
        time_volume(f"spread {spread}, width {width}", path, order)
    # The most work: 2,000 cells, and every job overlaps every other.
    path = folder / "staggered.csv"
    path.write_text("lower,upper\n" + "".join(f"{at},{at + 1500}\n" for at in range(1, 1001)))
    time_volume("staggered", path, list(range(1, 1001)))


def time_volume(label: str, path: Path, order: list[int]) -> None:
    record = optbench.solve("region", path, parameters={"order": order})
    size = record.details["log10_volume"]
    print(f"1,000 jobs, {label}: {record.status}, 10^{size:.1f}, {record.seconds:.2f} s")


def proofs(folder: Path) -> None:
    families = {
        f"spread {spread}": [
            random_file(folder, jobs=12, spread=spread, width=1000, seed=seed) for seed in range(3)
        ]
        for spread in (1000, 100, 0)
    }
    # All orders have nearly the same volume, and no pair is settled in advance.
    path = folder / "nearly-equal.csv"
    path.write_text("lower,upper\n" + "".join(f"{at},{10_000 - at}\n" for at in range(1, 13)))
    for label, paths in (families | {"nested and nearly equal": [path]}).items():
        records = [optbench.solve("region", path, time_limit=60) for path in paths]
        proved = sum(record.status == "optimal" for record in records)
        slowest = max(record.seconds for record in records)
        print(f"12 jobs, {label}: {proved} of {len(records)} proved, at most {slowest:.2f} s")


def large_orders(folder: Path) -> None:
    for spread in (10_000, 1000, 0):
        path = random_file(folder, jobs=200, spread=spread, width=1000)
        ours, rule = (
            optbench.solve("region", path, algorithm=name, time_limit=60)
            for name in ("exact", "midpoint")
        )
        gain = ours.details["log10_volume"] - rule.details["log10_volume"]
        print(
            f"200 jobs, spread {spread}: {ours.status}, 10^{gain:.2f} times the midpoint rule's "
            f"volume, {ours.seconds:.2f} s, {ours.peak_memory:.0f} MB"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for part in (volumes, proofs, large_orders):
            part(Path(scratch))


if __name__ == "__main__":
    main()
