"""Times `exact` and `fixing` on generated lines of two sizes, with 60 s and 2 GB a run."""

import argparse
import tempfile
from pathlib import Path

import optbench

SIZES = {
    "small": {"products": 3, "intervals": 6, "blocks": 8},
    "large": {"products": 8, "intervals": 12, "blocks": 30},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", choices=SIZES)
    parser.add_argument("algorithm")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for seed in arguments.seeds:
            parameters = SIZES[arguments.size] | {"seed": seed}
            output = Path(folder) / f"{seed}.yaml"
            path = optbench.generate("aggregation", "random", parameters=parameters, output=output)
            record = optbench.solve(
                "aggregation", path, algorithm=arguments.algorithm, time_limit=60, memory_limit=2048
            )
            print(
                f"seed {seed}: {record.status}, profit {record.objective}, bound {record.bound}, "
                f"{record.seconds:.1f} s, {record.peak_memory:.0f} MB, {record.statistics}",
                flush=True,
            )


if __name__ == "__main__":
    main()
