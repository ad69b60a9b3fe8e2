"""`exact` on 10,000 balls in 50 dimensions, with and without a common point."""

import tempfile
from itertools import product

import optbench


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for margin, seed in product((0.001, -0.001), (0, 1)):
            sizes = {"balls": 10_000, "dimension": 50, "margin": margin}
            path = optbench.generate("balls", output=folder, seed=seed, parameters=sizes)
            record = optbench.solve("balls", path)
            print(f"margin {margin:6} seed {seed}: {record.status:10} {record.seconds:.2f} s")


if __name__ == "__main__":
    main()
