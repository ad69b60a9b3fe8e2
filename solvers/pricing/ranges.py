"""``exact`` with its tree over price ranges alone, which shows what the envy cuts gain."""

from functools import partial

from optbench.algorithm import Algorithm

from .exact import solve
from .tree.search import warm_up

ALGORITHM = Algorithm(
    partial(solve, envy_cuts=False), "exact without the envy cuts", "exact", warm_up=warm_up
)
