"""The paper's VND1: locations compete by revenue."""

from functools import partial

from optbench.algorithm import Algorithm

from .vnd.descent import DescentParameters, multistart, warm_up

ALGORITHM = Algorithm(
    partial(multistart, by_radius=False, subtracts=True),
    "the paper's descent, comparing locations by revenue",
    "heuristic",
    DescentParameters,
    warm_up=warm_up,
)
