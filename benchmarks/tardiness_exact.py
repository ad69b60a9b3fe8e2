"""Times `exact` on the paper's generator, by number and length of jobs."""

import argparse
import itertools
import statistics
import tempfile

import optbench


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[100, 200])
    parser.add_argument("--processing", type=int, nargs="+", default=[10, 3600])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    print("jobs      p  proved  median s  max s  max MB")
    for jobs, length in itertools.product(options.jobs, options.processing):
        records = []
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(options.seeds):
                sizes = {"jobs": jobs, "processing": length}
                path = optbench.generate("tardiness", output=folder, seed=seed, parameters=sizes)
                records.append(
                    optbench.solve(
                        "tardiness", path, time_limit=options.time_limit, memory_limit=2048
                    )
                )
        seconds = [record.seconds for record in records]
        proved = sum(record.status == "optimal" for record in records)
        print(
            f"{jobs:4} {length:6} {proved:4}/{len(records):<2} {statistics.median(seconds):9.2f} "
            f"{max(seconds):6.2f} {max(record.peak_memory for record in records):7.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
