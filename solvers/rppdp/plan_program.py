"""The relaxation's program once for each plan, which is exact for solutions within a target."""

import math

import numpy as np
from scipy import sparse

from optbench import milp

from .first_order import DualBound
from .flow_model import has_whole_costs
from .program import AT_ZERO, FREE, Program, matrix_of, program_of
from .reduced_costs import ROUNDING
from .relaxation import Relaxation
from .route_arcs import Floats, Indices

_WEIGHT = 0.4
"""A node's balance of step sizes, as a share of the mean of the relaxation's and of the gap."""


class PlanProgram:
    """After the plans' columns comes one for each vertex, which says whether any plan uses it."""

    def __init__(self, relaxation: Relaxation, variables: Indices, target: float) -> None:
        self.flows, self._merged, self.target = relaxation.flows, relaxation.model, target
        self.plans = plans = self.flows.instance.plan_count
        merged, dual, shared = self._merged, relaxation.dual, self.flows.exclusive_rows
        totals = merged.matrix[shared].indices
        self.variable = np.concatenate([*[variables] * plans, totals])
        """Of each column, in the merged model."""
        self.plan = np.repeat(np.arange(plans + 1), [*[len(variables)] * plans, len(totals)])
        """Of each column; one past the last for the totals."""

        point, duals = np.zeros(merged.variable_count), np.zeros(merged.row_count)
        point[dual.columns], point[dual.full] = dual.point, plans
        duals[dual.rows] = dual.duals[:-1]
        is_own = ~np.isin(np.arange(merged.row_count), shared)
        # What the equations' multipliers explain of a plan's cost becomes a constant. The rest is
        # small, and the iterations converge far sooner on it.
        explained = duals * np.isfinite(merged.row_lower)
        program = self._program(variables, is_own, explained)
        start = np.concatenate([*[point[variables] / plans] * plans, point[totals]])
        own_duals, shares = (duals - explained)[is_own], np.full(plans, 1 / plans)
        duals = np.concatenate([*[own_duals] * plans, duals[shared], shares])
        weight = _WEIGHT * math.sqrt(dual.weight * max(target - dual.bound, dual.weight / 10))
        whole = DualBound(program, start, duals, weight, adapts=False)
        whole.bound = max(whole.bound, dual.bound)
        is_dead = ~np.isin(self.variable, variables)
        self.root = whole.part(np.where(is_dead, AT_ZERO, FREE).astype(np.int8))

    def uses_and_flow(self, node: DualBound, point: Floats) -> tuple[Floats, Floats]:
        """By plan and vertex, and by plan and arc, for a point of the node's program."""
        values = self._values(node, point)
        return values[:, self.flows.uses[0]], values[:, self.flows.flow[0]]

    def _values(self, node: DualBound, point: Floats) -> Floats:
        """By plan and variable of the merged model."""
        values = np.zeros((self.plans + 1, self._merged.variable_count))
        values[self.plan[node.full], self.variable[node.full]] = 1.0
        values[self.plan[node.columns], self.variable[node.columns]] = point
        return values[:-1]

    def model(self, node: DualBound, target: float) -> milp.Model:
        """The node for a backend, with the true costs. The last variable is the dearest plan's."""
        program, builder, cost = node.program, milp.ModelBuilder(), self._merged.cost
        columns = builder.add_variables(len(node.columns), upper=1.0, integer=True)
        is_whole = has_whole_costs(self.flows.instance)
        dearest = builder.add_variables(upper=target, cost=1.0, integer=is_whole)
        lower = np.where(program.ceiling > 0, program.sides, -np.inf)
        rows = builder.add_rows(len(lower), lower=lower, upper=program.sides)
        entries = matrix_of(program).tocoo()
        builder.add_terms(rows[entries.row], columns[entries.col], entries.data)
        paid = self._values(node, np.zeros(len(columns))) @ cost
        rows = builder.add_rows(self.plans, upper=-paid)
        own = node.columns[is_own := self.plan[node.columns] < self.plans]
        builder.add_terms(rows[self.plan[own]], columns[is_own], cost[self.variable[own]])
        builder.add_terms(rows, dearest, -1.0)
        return builder.build()

    def _program(self, variables: Indices, is_own: np.ndarray, explained: Floats) -> Program:
        merged, plans = self._merged, self.plans
        matrix, count = merged.matrix[:, variables], int((~is_own).sum())
        own, shared = sparse.block_diag([matrix[is_own]] * plans), matrix[~is_own]
        blocks = [[own, None], [sparse.hstack([shared] * plans), -sparse.eye_array(count)]]
        sides = np.append(np.tile(merged.row_upper[is_own] / plans, plans), np.zeros(count))
        is_equation = np.tile(np.isfinite(merged.row_lower[is_own]), plans)
        cost = merged.cost[variables] - plans * (explained @ matrix)
        return program_of(
            sparse.block_array(blocks, format="csr"),
            sides,
            np.append(is_equation, np.ones(count, bool)),
            1,
            [*[cost] * (plans - 1), np.append(cost, np.zeros(count))],
            (explained * merged.row_upper).sum() - ROUNDING * plans * abs(explained).sum(),
        )
