"""A bound on the plans' mean cost, from the sum of all plans as one flow."""

from collections.abc import Callable

import numpy as np

from optbench.problems.rppdp.types import Instance

from ..model.flow_model import FlowModel
from ..model.route_arcs import Floats, Indices, RouteArcs
from .crew import ALONE, Crew
from .first_order import DualBound
from .program import program_of
from .triangles import add_triangles

_STEPS = 100
_TOLERANCE = 0.01
"""The share of the remaining gap that is not worth more iterations."""
_MOST_ITERATIONS = 200_000


class Relaxation:
    """Its claims hold for solutions within the last cutoff."""

    def __init__(
        self, instance: Instance, arcs: RouteArcs, between_steps: Callable[[], None] = lambda: None
    ) -> None:
        """``between_steps`` may raise, to give up a construction that can take seconds."""
        self.flows = FlowModel(instance, arcs, merged=True)
        self.flows.link_routes_to_hubs()
        self.flows.link_hubs_to_vertices()
        add_triangles(self.flows, between_steps)
        between_steps()
        self.model = model = self.flows.build()
        between_steps()
        # Only the rows limit a variable to 1, so that their multipliers suit a single plan too.
        plans, is_equation = instance.plan_count, np.isfinite(model.row_lower)
        cost = model.cost / plans
        program = program_of(model.matrix, model.row_upper, is_equation, plans, [cost])
        weight = float(np.median(cost[cost > 0])) if cost.any() else 1.0
        duals = np.append(np.zeros(model.row_count), 1.0)
        whole = DualBound(program, np.zeros(len(cost)), duals, weight, is_warm=False)
        between_steps()
        self.dual = whole.part(np.zeros(len(cost), np.int8))
        between_steps()

    def advance(self, cutoff: float, crew: Crew = ALONE) -> bool:
        """Do a slice of work, and say whether another is worthwhile."""
        dual = self.dual
        if dual.bound <= cutoff:
            dual.advance(_STEPS, crew)
            dual.shrink(cutoff)
        if (gap := cutoff - dual.bound) < 0:
            return False
        progress = dual.bound - dual.history[2 * len(dual.history) // 3 - 1]
        left = max(progress, abs(dual.estimate - dual.bound))
        has_settled = left < max(_TOLERANCE * gap, 1e-8 * dual.bound)
        return not has_settled and dual.iterations < _MOST_ITERATIONS

    @property
    def prices(self) -> Floats:
        """By vertex, what the mean cost would fall by if two plans could have it."""
        duals, prices = np.zeros(self.model.row_count), np.zeros(self.flows.instance.vertex_count)
        duals[self.dual.rows], rows = self.dual.duals[:-1], self.flows.exclusive_rows
        prices[self.model.matrix[rows].indices - self.flows.uses[0, 0]] = -duals[rows]
        return prices

    def arcs_within(self, target: float) -> RouteArcs:
        return self.flows.arcs.only(np.isin(self.flows.flow[0], self.variables_within(target)))

    def variables_within(self, target: float) -> Indices:
        """The model's variables that a solution of at most this cost may use."""
        part = self.dual.part(self.dual.fixings(target))
        return np.union1d(part.columns, part.full) if part.bound <= target else part.full[:0]

    def coefficients(self, variables: Indices) -> int:
        return int(np.isin(self.model.matrix.indices, variables, kind="table").sum())
