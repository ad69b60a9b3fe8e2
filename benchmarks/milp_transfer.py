"""Seconds to build a model of a million variables and to hand it to each backend."""

import time

import numpy as np

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp.backends import PACKAGES

SIDE = 1000


def assignment_model() -> milp.Model:
    builder = milp.ModelBuilder()
    pairs = builder.add_binaries((SIDE, SIDE), cost=np.random.default_rng(0).random((SIDE, SIDE)))
    builder.add_terms(builder.add_equations((SIDE, 1), 1), pairs)
    builder.add_terms(builder.add_equations((1, SIDE), 1), pairs)
    return builder.build()


def main() -> None:
    start = time.perf_counter()
    model = assignment_model()
    print(f"arrays  {time.perf_counter() - start:5.2f} s")
    for backend in PACKAGES:
        start, remark = time.perf_counter(), ""
        try:
            milp.solve(model, backend, milp.Options(time_limit=0))
        except UnavailableError:
            remark = " (loaded, then refused by the licence)"
        print(f"{backend:<7} {time.perf_counter() - start:5.2f} s{remark}")


if __name__ == "__main__":
    main()
