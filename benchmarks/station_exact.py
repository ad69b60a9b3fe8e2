"""Time for `exact` to prove stations of 100 switches and 30 requests, in several shapes."""

import argparse
import tempfile
from pathlib import Path
from statistics import median

import optbench

SHAPES = [(2, 10), (4, 2), (5, 6), (7, 4), (10, 2), (14, 1), (20, 2)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", default="highs")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    print("tracks throats objective  proved  median s   max s  peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for tracks, throats in SHAPES:
            sizes = {"switches": 100, "requests": 30, "tracks": tracks, "throats": throats}
            paths = [
                optbench.generate(
                    "station",
                    "random",
                    parameters=sizes | {"seed": seed},
                    output=Path(folder) / f"{tracks}-{throats}-{seed}.yaml",
                )
                for seed in range(options.seeds)
            ]
            for objective in ("weight", "count"):
                records = [
                    optbench.solve(
                        "station",
                        path,
                        backend=options.backend,
                        time_limit=10,
                        memory_limit=2048,
                        parameters={"objective": objective},
                    )
                    for path in paths
                ]
                proved = sum(record.status == "optimal" for record in records)
                seconds = [record.seconds for record in records]
                print(
                    f"{tracks:6} {throats:7} {objective:9} {proved:4}/{len(records):<2} "
                    f"{median(seconds):9.2f} {max(seconds):7.2f} "
                    f"{max(record.peak_memory for record in records):8.0f}"
                )


if __name__ == "__main__":
    main()
