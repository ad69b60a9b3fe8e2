"""The relaxation's program once for each plan, which is exact for solutions within a target."""

import math

import numpy as np
from scipy import sparse

from optbench import milp

from ..bounds.program import AT_UPPER, AT_ZERO, FREE, Flags, matrix_of, program_of
from ..bounds.reduced_costs import rounding
from ..bounds.relaxation import Relaxation
from ..model.cost_scale import has_small_whole_costs
from ..model.route_arcs import Floats, Indices
from .node_bound import NodeBound
from .sheet import Sheet, Singles, sheet_of

_WEIGHT = 0.08
"""A node's balance of step sizes, as a share of the mean of the relaxation's and of the gap."""
_DEAR_ROW = 0.2
"""In gaps: the multiplier from which on an inequality gets slack variables."""


class PlanProgram:
    """After a plan's own columns comes a total for each vertex: whether any plan uses it.

    What the relaxation's multipliers explain of a plan's cost becomes a constant. The rest is
    small, and the iterations converge far sooner on it. Only equations allow that, so the
    inequalities with large multipliers get slack variables.
    """

    def __init__(
        self, relaxation: Relaxation, variables: Indices, target: float, horizon: float = math.inf
    ) -> None:
        """The iterations are tuned for the ``horizon``, if that is lower than the target."""
        merged, dual, self.flows = relaxation.model, relaxation.dual, relaxation.flows
        self.target, self.plans = target, self.flows.instance.plan_count
        plans, shared = self.plans, self.flows.exclusive_rows
        gap = max(min(target, horizon) - dual.bound, dual.weight / 10)
        point, duals = np.zeros(len(merged.cost) + 1), np.zeros(merged.row_count)
        point[dual.columns], point[dual.full], duals[dual.rows] = dual.point, plans, dual.duals[:-1]

        self.prices, totals = relaxation.prices, merged.matrix[shared].indices

        is_own = ~np.isin(np.arange(merged.row_count), shared)
        is_equation = np.isfinite(merged.row_lower)
        is_dear = is_own & ~is_equation & (-duals > _DEAR_ROW * gap)
        is_equation |= is_dear
        matrix = merged.matrix[:, variables]
        matrix = sparse.hstack([matrix, _slacks(matrix, is_dear)], format="csr")
        own = np.pad(variables, (0, matrix.shape[1] - len(variables)), constant_values=-1)
        self._variable = np.append(own, totals)
        """Of each column, in the merged model; -1 for a slack."""
        self.is_total = np.arange(len(self._variable)) >= len(own)
        self.vertex = self._numbered_among(self.flows.uses[0])
        """Of each column that stands for the use of one, and -1 for the others."""
        self._arc = self._numbered_among(self.flows.flow[0])

        explained, none = duals * is_equation, np.zeros(len(totals))
        self._cost = np.append(np.append(merged.cost, 0.0)[own], none)
        weight = _WEIGHT * math.sqrt(dual.weight * gap)
        unit = 2.0 ** round(math.log2(weight))
        blocks = [[matrix[is_own], None], [matrix[shared], -sparse.eye_array(len(totals))]]
        margin = rounding(len(explained)) * plans * abs(explained).sum()
        program = program_of(
            sparse.block_array(blocks, format="csr"),
            np.append(merged.row_upper[is_own] / plans, none),
            np.append(is_equation[is_own], none == 0),
            1,
            [(self._cost - plans * np.append(explained @ matrix, none)) / unit],
            (explained * merged.row_upper).sum() - margin,
        )
        states = np.full((len(self._variable), plans), FREE, np.int8)
        states[len(own) :, 1:] = AT_ZERO
        self.root = NodeBound(
            sheet_of(program, unit, int(is_own.sum()), plans, np.arange(len(states))),
            states,
            states,
            self._for_each_plan(np.append(point[own] / plans, point[totals])),
            self._for_each_plan(np.append((duals - explained)[is_own], duals[shared]) / unit),
            np.full(plans, 1 / plans),
            weight / unit,
            dual.bound,
        ).fixed(states, all_rows=True)
        self.root = self.root.tightened(always=True)

    def uses(self, sheet: Sheet, point: Singles) -> Floats:
        """By plan and vertex."""
        vertex = np.where(self.is_total[sheet.columns], -1, self.vertex[sheet.columns])
        return _spread(point, vertex, self.flows.instance.vertex_count)

    def flow(self, sheet: Sheet, point: Singles) -> Floats:
        """By plan and arc."""
        return _spread(point, self._arc[sheet.columns], len(self.flows.arcs.route))

    def model(self, node: NodeBound, target: float) -> milp.Model:
        """The node for a backend, with the true costs.

        Its variables are the free ones, plan by plan, and last the dearest plan's cost.
        """
        sheet, builder = node.sheet, milp.ModelBuilder()
        program, own = sheet.program, sheet.own_rows

        def by_plan(matrix: sparse.csr_array) -> sparse.csr_array:
            return sparse.block_diag([matrix] * self.plans, format="csr")

        matrix, costs = matrix_of(program), sparse.csr_array(self._cost[None, sheet.columns])
        parts = by_plan(costs), by_plan(matrix[:own]), sparse.hstack([matrix[own:]] * self.plans)
        matrix, states = sparse.vstack(parts, format="csr"), node.states.T.ravel()
        sides, ceiling = (
            np.r_[np.zeros(self.plans), np.tile(line[:own], self.plans), line[own:]]
            for line in (program.sides, program.ceiling)
        )
        sides -= matrix @ (states == AT_UPPER)
        matrix = matrix[:, states == FREE]
        binds = (matrix.maximum(0).sum(axis=1) > sides) | (np.arange(len(sides)) < self.plans)
        columns = builder.add_variables(matrix.shape[1], upper=1.0, integer=True)
        is_whole = has_small_whole_costs(self.flows.instance)
        dearest = builder.add_variables(upper=target, cost=1.0, integer=is_whole)
        lower = np.where(ceiling > 0, sides, -np.inf)[binds]
        rows = builder.add_rows(len(lower), lower=lower, upper=sides[binds])
        entries = matrix[binds].tocoo()
        builder.add_terms(rows[entries.row], columns[entries.col], entries.data)
        builder.add_terms(rows[: self.plans], dearest, -1.0)
        return builder.build()

    def flow_of_model(self, node: NodeBound, values: Floats) -> Floats:
        """By plan and arc, for whole values of that model's variables."""
        point = (node.states == AT_UPPER).astype(np.float32)
        point.T[node.states.T == FREE] = np.rint(values[:-1])
        return self.flow(node.sheet, point)

    def _numbered_among(self, variables: Indices) -> Indices:
        numbers = np.full(self.flows.builder.variable_count + 1, -1)
        numbers[variables] = np.arange(len(variables))
        return numbers[self._variable]

    def _for_each_plan(self, values: Floats) -> Singles:
        return np.repeat(values.astype(np.float32)[:, None], self.plans, axis=1)


def _spread(point: Singles, places: Indices, count: int) -> Floats:
    values, columns = np.zeros((point.shape[1], count)), np.flatnonzero(places >= 0)
    values[:, places[columns]] = point[columns].T
    return values


def _slacks(matrix: sparse.csr_array, is_chosen: Flags) -> sparse.csr_array:
    """One column for each unit. In a plan, a row has at most one negative term that is not zero."""
    chosen = np.flatnonzero(is_chosen)
    units = (-matrix[chosen]).max(axis=1).toarray().clip(min=0) if matrix.shape[1] else 0
    rows = np.repeat(chosen, np.asarray(units, int))
    shape = len(is_chosen), len(rows)
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=shape)
