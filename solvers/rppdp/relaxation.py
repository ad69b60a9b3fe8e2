"""A bound on the plans' mean cost, and the arcs that it rules out below a target."""

from optbench.problems.rppdp.types import Instance

from .first_order import DualBound
from .flow_model import FlowModel
from .penalties import arc_penalties
from .route_arcs import Floats, RouteArcs
from .triangles import add_triangles

_TOLERANCE = 0.01
"""The share of the remaining gap that is not worth more iterations."""
_IN_USE = 0.01
_MOST_ITERATIONS = 200_000


class Relaxation:
    """The sum of all plans as one flow. Its claims hold for solutions within the last cutoff."""

    def __init__(self, instance: Instance, arcs: RouteArcs) -> None:
        model = FlowModel(instance, arcs, merged=True)
        model.link_routes_to_hubs()
        model.link_hubs_to_vertices()
        self._plans, self._model = instance.plan_count, model
        self._tables = add_triangles(model)
        self._dual = DualBound(model.build())
        self._history: list[float] = []

    @property
    def bound(self) -> float:
        return self._dual.value / self._plans

    def advance(self, cutoff: float) -> bool:
        """Do a slice of work, and say whether another is worthwhile."""
        dual = self._dual
        dual.advance()
        gap = self._plans * cutoff - dual.value
        if gap < 0:
            return False
        dual.discard_beyond(self._plans * cutoff)
        self._history.append(dual.value)
        progress = dual.value - self._history[2 * len(self._history) // 3 - 1]
        left = max(progress, abs(dual.primal_value - dual.value))
        has_settled = len(self._history) > 2 and left < max(_TOLERANCE * gap, 1e-8 * dual.value)
        return not has_settled and dual.iterations < _MOST_ITERATIONS

    def support(self) -> RouteArcs:
        """The arcs that the relaxation uses: a good place to look for solutions."""
        return self._model.arcs.only(self._dual.point()[self._model.flow[0]] > _IN_USE)

    def arc_bounds(self) -> Floats:
        """For each arc, a bound on the solutions that use it."""
        penalties = arc_penalties(self._model, self._tables, self._dual.penalties)
        return (self._dual.value + penalties * (1 - 1e-12)) / self._plans
