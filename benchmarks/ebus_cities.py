"""Time for `exact` to come within 1 % of its bound, and what Algorithm A finds in that time.

Usage: ebus_cities.py CITY..., each the seed of a random 20-route city or a GTFS feed.
"""

import sys
import tempfile
from pathlib import Path

import optbench

GAP, SECONDS, MEGABYTES = 0.01, 120, 2048


def compare(city: str, path: Path) -> str:
    if city.isdigit():
        optbench.generate(
            "ebus", output=path, seed=int(city), parameters={"routes": 20, "depots": 3}
        )
    else:
        optbench.generate("ebus", "gtfs", output=path, source=city)
    exact = optbench.solve(
        "ebus", path, time_limit=SECONDS, memory_limit=MEGABYTES, parameters={"gap": GAP}
    )
    assert exact.objective and exact.bound, exact.reason
    drawn = optbench.solve("ebus", path, algorithm="a", time_limit=exact.seconds)
    return (
        f"{Path(city).stem}: {exact.features['routes']} routes, exact {exact.objective:.2f}, "
        f"bound {exact.bound:.2f}, gap {exact.bound / exact.objective - 1:.2%}, "
        f"{exact.seconds:.1f} s, {exact.peak_memory:.0f} MB; "
        f"a {drawn.objective or 0:.2f} after {drawn.statistics.get('draws')} draws"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for argument in sys.argv[1:]:
            print(compare(argument, Path(folder) / "city.yaml"), flush=True)


if __name__ == "__main__":
    main()
