"""Times `exact` and the paper's programme for siding, from sparse to dense traffic."""

import tempfile
from itertools import product
from pathlib import Path

import optbench

IN_SECONDS = {"time_a": 733, "time_b": 487, "headway": 119, "slack": 600}
SHAPES = [
    *({"interval": interval} for interval in (3, 20, 60)),
    {"interval": 20, "priority": 0.2},
    {"interval": 600, **IN_SECONDS},
]
LIMIT_SECONDS = 10


def measure(folder: Path, algorithm: str, trains: int, seeds: int) -> None:
    records = []
    for (number, shape), seed in product(enumerate(SHAPES), range(seeds)):
        target = folder / f"{algorithm}-{trains}-{number}-{seed}"
        path = optbench.generate(
            "siding", output=target, seed=seed, parameters={"trains": trains, **shape}
        )
        records += [
            optbench.solve(
                "siding",
                path,
                algorithm=algorithm,
                time_limit=LIMIT_SECONDS,
                memory_limit=2048,
                parameters={"criterion": criterion},
            )
            for criterion in ("total-time", "max-lateness")
        ]
    seconds = sorted(record.seconds for record in records if record.status == "optimal")
    memory = max(record.peak_memory for record in records)
    times = f"{seconds[0]:.2f} to {seconds[-1]:.2f} s" if seconds else "no time to show"
    print(
        f"{algorithm}, {trains} trains: {len(seconds)} of {len(records)} proved within "
        f"{LIMIT_SECONDS} s, {times}, at most {memory:.0f} MB"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for case in (("exact", 40, 3), ("exact", 100, 1), ("dp", 40, 1)):
            measure(Path(scratch), *case)


if __name__ == "__main__":
    main()
