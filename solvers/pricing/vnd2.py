"""The paper's VND2: locations compete by radius."""

from functools import partial

from optbench.algorithm import Algorithm

from .vnd.descent import DescentParameters, multistart, warm_up

ALGORITHM = Algorithm(
    partial(multistart, by_radius=True, subtracts=True),
    "the paper's descent, comparing locations by radius",
    "heuristic",
    DescentParameters,
    warm_up=warm_up,
)
