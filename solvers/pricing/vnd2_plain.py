"""The paper's VND'2: every location's radius is computed from the original budgets."""

from functools import partial

from optbench.algorithm import Algorithm

from .vnd.descent import DescentParameters, multistart, warm_up

ALGORITHM = Algorithm(
    partial(multistart, by_radius=True, subtracts=False),
    "vnd2 without subtracting the radius from the budgets",
    "heuristic",
    DescentParameters,
    warm_up=warm_up,
)
