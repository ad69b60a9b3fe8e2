"""The relaxation's program once for each plan, which is exact for solutions within a target."""

import math

import numpy as np
from scipy import sparse

from optbench import milp

from ..model.cost_scale import has_small_whole_costs
from ..model.route_arcs import Floats, Indices
from .first_order import DualBound
from .program import AT_ZERO, FREE, Flags, matrix_of, program_of
from .reduced_costs import ROUNDING
from .relaxation import Relaxation

_WEIGHT = 0.4
"""A node's balance of step sizes, as a share of the mean of the relaxation's and of the gap."""
_DEAR_ROW = 0.2
"""In gaps: the multiplier from which on an inequality gets slack variables."""


class PlanProgram:
    """After the plans' columns comes one for each vertex, which says whether any plan uses it.

    What the relaxation's multipliers explain of a plan's cost becomes a constant. The rest is
    small, and the iterations converge far sooner on it. Only equations allow that, so the
    inequalities with large multipliers get slack variables.
    """

    def __init__(self, relaxation: Relaxation, variables: Indices, target: float) -> None:
        merged, dual, self.flows = relaxation.model, relaxation.dual, relaxation.flows
        self.target, self.plans = target, self.flows.instance.plan_count
        plans, shared = self.plans, self.flows.exclusive_rows
        gap = max(target - dual.bound, dual.weight / 10)
        self._cost = np.append(merged.cost, 0.0)
        point, duals = np.zeros(len(self._cost)), np.zeros(merged.row_count)
        point[dual.columns], point[dual.full], duals[dual.rows] = dual.point, plans, dual.duals[:-1]

        self.prices = np.zeros(self.flows.instance.vertex_count)
        totals = merged.matrix[shared].indices
        self.prices[totals - self.flows.uses[0, 0]] = -duals[shared]
        """By vertex, what the mean cost would fall by if two plans could have it."""

        is_own = ~np.isin(np.arange(merged.row_count), shared)
        is_equation = np.isfinite(merged.row_lower)
        is_dear = is_own & ~is_equation & (-duals > _DEAR_ROW * gap)
        is_equation |= is_dear
        matrix = merged.matrix[:, variables]
        matrix = sparse.hstack([matrix, _slacks(matrix, is_dear)], format="csr")
        own = np.pad(variables, (0, matrix.shape[1] - len(variables)), constant_values=-1)
        self.variable = np.concatenate([*[own] * plans, totals])
        """Of each column, in the merged model; -1 for a slack."""
        self.plan = np.repeat(np.arange(plans + 1), [*[len(own)] * plans, len(totals)])
        """Of each column; one past the last for the totals."""

        explained, none = duals * is_equation, np.zeros(len(totals))
        cost = self._cost[own] - plans * (explained @ matrix)
        copies = sparse.block_diag([matrix[is_own]] * plans)
        sums = [sparse.hstack([matrix[shared]] * plans), -sparse.eye_array(len(totals))]
        program = program_of(
            sparse.block_array([[copies, None], sums], format="csr"),
            np.append(np.tile(merged.row_upper[is_own] / plans, plans), none),
            np.append(np.tile(is_equation[is_own], plans), none == 0),
            1,
            [*[cost] * (plans - 1), np.append(cost, none)],
            (explained * merged.row_upper).sum() - ROUNDING * plans * abs(explained).sum(),
        )
        whole = DualBound(
            program,
            np.append(np.tile(point[own] / plans, plans), point[totals]),
            np.r_[np.tile((duals - explained)[is_own], plans), duals[shared], [1 / plans] * plans],
            _WEIGHT * math.sqrt(dual.weight * gap),
            is_warm=True,
        )
        whole.bound = max(whole.bound, dual.bound)
        self.root = whole.part(np.where(np.isin(self.variable, own), FREE, AT_ZERO).astype(np.int8))

    def uses_and_flow(self, node: DualBound, point: Floats) -> tuple[Floats, Floats]:
        """By plan and vertex, and by plan and arc, for a point of the node's program."""
        values = self._values(node, point)
        return values[:, self.flows.uses[0]], values[:, self.flows.flow[0]]

    def model(self, node: DualBound, target: float) -> milp.Model:
        """The node for a backend, with the true costs. The last variable is the dearest plan's."""
        program, builder = node.program, milp.ModelBuilder()
        columns = builder.add_variables(len(node.columns), upper=1.0, integer=True)
        is_whole = has_small_whole_costs(self.flows.instance)
        dearest = builder.add_variables(upper=target, cost=1.0, integer=is_whole)
        lower = np.where(program.ceiling > 0, program.sides, -np.inf)
        rows = builder.add_rows(len(lower), lower=lower, upper=program.sides)
        entries = matrix_of(program).tocoo()
        builder.add_terms(rows[entries.row], columns[entries.col], entries.data)
        paid = self._values(node, np.zeros(len(columns))) @ self._cost
        rows = builder.add_rows(self.plans, upper=-paid)
        own = node.columns[is_own := self.plan[node.columns] < self.plans]
        builder.add_terms(rows[self.plan[own]], columns[is_own], self._cost[self.variable[own]])
        builder.add_terms(rows, dearest, -1.0)
        return builder.build()

    def _values(self, node: DualBound, point: Floats) -> Floats:
        """By plan and variable of the merged model."""
        values = np.zeros((self.plans + 1, len(self._cost)))
        values[self.plan[node.full], self.variable[node.full]] = 1.0
        values[self.plan[node.columns], self.variable[node.columns]] = point
        return values[:-1]


def _slacks(matrix: sparse.csr_array, is_chosen: Flags) -> sparse.csr_array:
    """One column for each unit. In a plan, a row has at most one negative term that is not zero."""
    chosen = np.flatnonzero(is_chosen)
    units = (-matrix[chosen]).max(axis=1).toarray().clip(min=0) if matrix.shape[1] else 0
    rows = np.repeat(chosen, np.asarray(units, int))
    shape = len(is_chosen), len(rows)
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=shape)
