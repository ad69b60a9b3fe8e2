"""Orders solutions and bounds: by priority first, then by objective."""

from collections.abc import Sequence
from typing import NamedTuple

from optbench.problem import AnyProblem
from optbench.records.record import Sense


class Rank(NamedTuple):
    """Smaller is better, whatever the sense."""

    priority: tuple[float, ...]
    cost: float


def rank(value: float, priority: Sequence[float], sense: Sense) -> Rank:
    return Rank(tuple(priority), value if sense == "min" else -value)


def compare(problem: AnyProblem, first: Rank, second: Rank) -> int:
    """-1, 0 or 1 as ``first`` is better than, level with or worse than ``second``."""
    pairs = [*zip(first.priority, second.priority, strict=True), (first.cost, second.cost)]
    for one, other in pairs:
        if abs(one - other) > problem.tolerance(one):
            return -1 if one < other else 1
    return 0
