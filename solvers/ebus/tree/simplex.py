"""The dual simplex method on a node's tableau, which has no place for a slack row."""

import math

import numpy as np

from optbench.kernels import kernel
from optbench.milp.model import Floats, Indices

from .program import Node, Program
from .ranges import can_fail, fix_by_prices, propagate, proved_bound

_FEASIBLE, _LEAST_PIVOT, _DUAL_SLACK, _ZERO = 1e-8, 1e-7, 1e-9, 1e-12
_NONE = -1
_RIVALS = 6
"""So many of the most violated constraints compete for the steepest edge."""


@kernel
def _columns(node: Node) -> Indices:
    columns = np.full(len(node.values), _NONE)
    for at in range(len(node.free)):
        columns[node.free[at]] = at
    return columns


@kernel
def _slopes(program: Program, node: Node, columns: Indices, row: int, slopes: Floats) -> float:
    """How the row's value changes along each edge. Returns the sum of squares."""
    starts, variables, factors, edges = (
        program.starts,
        program.variables,
        program.factors,
        node.edges,
    )
    slopes[:] = 0.0
    for entry in range(starts[row], starts[row + 1]):
        column = columns[variables[entry]]
        if column != _NONE:
            for edge in range(len(edges)):
                slopes[edge] += factors[entry] * edges[edge, column]
    squares = 0.0
    for slope in slopes:
        squares += slope * slope
    return squares


@kernel
def _leaving(program: Program, node: Node, slopes: Floats, sign: float) -> int:
    """Harris's ratio test, for a row whose value must move in the direction ``sign``."""
    limit, best, steepest = math.inf, _NONE, 0.0
    for is_choosing in (False, True):
        for edge in range(len(node.tight)):
            slope = sign * slopes[edge] * node.sides[edge]
            if slope > _LEAST_PIVOT:
                row, loss = node.tight[edge], max(0.0, -node.duals[edge] * node.sides[edge])
                if row < len(node.lower):
                    if node.lower[row] == node.upper[row]:
                        continue
                elif program.row_lower[row] == program.row_upper[row]:
                    continue
                if not is_choosing:
                    limit = min(limit, (loss + _DUAL_SLACK) / slope)
                elif loss <= limit * slope and slope > steepest:
                    best, steepest = edge, slope
    return best


@kernel
def _pivot(node: Node, slopes: Floats, leaving: int, row: int, shift: float, side: float) -> None:
    edges, duals = node.edges, node.duals
    pivot, dual = edges[leaving] / slopes[leaving], duals[leaving] / slopes[leaving]
    for edge in range(len(edges)):
        slope = slopes[edge]
        if abs(slope) > _ZERO:
            duals[edge] -= dual * slope
            for column in range(len(pivot)):
                edges[edge, column] -= slope * pivot[column]
    for column in range(len(pivot)):
        edges[leaving, column] = pivot[column]
        node.values[node.free[column]] += shift * pivot[column]
    duals[leaving], node.tight[leaving], node.sides[leaving] = dual, row, side


@kernel
def _follow_bounds(node: Node) -> None:
    """Moves the vertex to where its tight ranges now end."""
    for edge in range(len(node.tight)):
        row = node.tight[edge]
        if row < len(node.lower):
            end = node.lower[row] if node.sides[edge] > 0 else node.upper[row]
            shift = end - node.values[row]
            if abs(shift) > _ZERO:
                for column in range(len(node.free)):
                    node.values[node.free[column]] += shift * node.edges[edge, column]


@kernel
def _most_violated(program: Program, node: Node, rows: Indices, shifts: Floats) -> None:
    """Fills ``rows``, worst first, and the ``shifts`` that mend them; the rest get a shift of 0."""
    starts, variables, factors = program.starts, program.variables, program.factors
    values = node.values
    shifts[:] = 0.0
    for row in node.rows:
        if row < len(values):
            value, lower, upper = values[row], node.lower[row], node.upper[row]
        else:
            value, lower, upper = 0.0, program.row_lower[row], program.row_upper[row]
            for entry in range(starts[row], starts[row + 1]):
                value += factors[entry] * values[variables[entry]]
        shift = min(max(value, lower), upper) - value
        if abs(shift) > _FEASIBLE and abs(shift) > abs(shifts[-1]):
            at = len(rows) - 1
            while at and abs(shifts[at - 1]) < abs(shift):
                rows[at], shifts[at] = rows[at - 1], shifts[at - 1]
                at -= 1
            rows[at], shifts[at] = row, shift


@kernel
def optimise(program: Program, node: Node, cutoff: float, most_pivots: int) -> tuple[float, int]:
    """Solves and narrows the node. Returns a proved bound, or the cutoff, and the pivots made."""
    columns, slopes = _columns(node), np.empty(len(node.tight))
    rows, shifts = np.empty(_RIVALS, np.int64), np.empty(_RIVALS)
    pivots, bound, is_narrowed = 0, math.inf, True
    while is_narrowed:
        if not propagate(program, node):
            return cutoff, pivots
        _follow_bounds(node)
        objective = 0.0
        for variable in range(len(node.values)):
            objective += program.cost[variable] * node.values[variable]
        # The margin lets the proved bound, which is a little weaker, reach the cutoff too.
        while pivots < most_pivots and objective > cutoff - 1e-3:
            _most_violated(program, node, rows, shifts)
            if not shifts[0]:
                break
            best, steepest = 0, 0.0
            for at in range(_RIVALS if shifts[1] else 0):
                if shifts[at]:
                    squares = _slopes(program, node, columns, rows[at], slopes) + _ZERO
                    if shifts[at] ** 2 > steepest * squares:
                        best, steepest = at, shifts[at] ** 2 / squares
            row, shift, sign = rows[best], shifts[best], math.copysign(1.0, shifts[best])
            _slopes(program, node, columns, row, slopes)
            leaving = _leaving(program, node, slopes, sign)
            if leaving == _NONE:
                ray = np.full(len(slopes) + 1, -sign)
                for edge in range(len(slopes)):
                    ray[edge] = sign * slopes[edge]
                if proved_bound(program, node, ray, np.zeros(len(node.values)), row) < 0:
                    return cutoff, pivots
                break
            _pivot(node, slopes, leaving, row, shift, sign)
            objective += node.duals[leaving] * shift
            pivots += 1
        prices = program.cost.copy()
        bound = proved_bound(program, node, node.duals, prices, rows[0])
        if bound <= cutoff:
            return cutoff, pivots
        is_narrowed = pivots < most_pivots and fix_by_prices(program, node, prices, bound - cutoff)
    return bound, pivots


@kernel
def shrunk(program: Program, node: Node) -> Node:
    """A solved node without its fixed variables, and without the rows that cannot fail."""
    columns, slopes = _columns(node), np.empty(len(node.tight))
    is_gone = np.zeros(len(program.row_lower), np.bool_)
    for row in node.tight:
        is_gone[row] = row < len(node.lower) and node.lower[row] == node.upper[row]
    for variable in node.free:
        shift = node.lower[variable] - node.values[variable]
        if node.lower[variable] < node.upper[variable] or is_gone[variable]:
            continue
        _slopes(program, node, columns, variable, slopes)
        leaving = _leaving(program, node, slopes, 1.0)
        if leaving == _NONE:
            leaving = _leaving(program, node, slopes, -1.0)
        if leaving == _NONE:  # only equations hold it, and one of them gives way
            steepest = _LEAST_PIVOT
            for edge in range(len(slopes)):
                if abs(slopes[edge]) > steepest and not is_gone[node.tight[edge]]:
                    leaving, steepest = edge, abs(slopes[edge])
        if leaving != _NONE:
            _pivot(node, slopes, leaving, variable, shift, 1.0)
            is_gone[variable] = True
    kept = np.flatnonzero(~is_gone[node.free])
    kept_edges = np.flatnonzero(~is_gone[node.tight])
    edges = np.empty((len(kept_edges), len(kept)))
    for edge in range(len(kept_edges)):
        for column in range(len(kept)):
            entry = node.edges[kept_edges[edge], kept[column]]
            edges[edge, column] = entry if abs(entry) > _ZERO else 0.0
    rows, count = np.empty_like(node.rows), 0
    for row in node.rows:
        rows[count] = row
        count += can_fail(program, node, row)
    vertex = node.tight[kept_edges], node.sides[kept_edges], node.duals[kept_edges]
    return Node(node.lower, node.upper, node.values, node.free[kept], rows[:count], *vertex, edges)


@kernel
def first_losses(program: Program, node: Node, variables: Indices) -> Floats:
    """What the first pivot loses when each variable is rounded down (row 0) or up (row 1)."""
    columns, slopes = _columns(node), np.empty(len(node.tight))
    losses = np.full((2, len(variables)), math.inf)
    for at in range(len(variables)):
        part = node.values[variables[at]] % 1
        _slopes(program, node, columns, variables[at], slopes)
        for up in range(2):
            edge = _leaving(program, node, slopes, 2.0 * up - 1)
            if edge != _NONE:
                losses[up, at] = abs(node.duals[edge] / slopes[edge] * (up - part))
    return losses
