"""Kernels that bound a node and narrow its variables. They trust no figure of the tableau."""

import math

from optbench.kernels import kernel
from optbench.milp.model import Floats

from .program import Node, Program

_ROUNDING = 1e-13
"""Covers the error of a sum, relative to the sum of its terms' sizes."""
_FEASIBLE, _WHOLE, _NO_ROOM = 1e-9, 1e-6, 1e-10
_MOST_SWEEPS = 6


@kernel
def proved_bound(program: Program, node: Node, duals: Floats, prices: Floats, extra: int) -> float:
    """Lagrange's bound on ``prices`` @ x, which holds for any duals; leaves the reduced costs.

    ``duals`` has an entry for each tight constraint, and perhaps one more for the row ``extra``.
    """
    total = size = 0.0
    for at in range(len(duals)):
        row, dual = node.tight[at] if at < len(node.tight) else extra, duals[at]
        side = program.row_upper[row] if dual > 0 else program.row_lower[row]
        if row >= len(prices) and dual and math.isfinite(side):
            total += dual * side
            size += abs(dual * side)
            for entry in range(program.starts[row], program.starts[row + 1]):
                variable, term = program.variables[entry], dual * program.factors[entry]
                prices[variable] -= term
                size += abs(term) * node.upper[variable]
    for variable in range(len(prices)):
        term = max(prices[variable] * node.lower[variable], prices[variable] * node.upper[variable])
        total += term
        size += abs(term)
    bound = total + _ROUNDING * size
    return bound if math.isfinite(bound) else math.inf


@kernel
def fix_by_prices(program: Program, node: Node, prices: Floats, room: float) -> bool:
    """Excludes the whole values that lose more than ``room``. True if there were any."""
    has_changed = False
    for variable in node.free:
        price, width = abs(prices[variable]), node.upper[variable] - node.lower[variable]
        if program.integer[variable] and price * width > room * (1 + _WHOLE):
            steps, has_changed = math.floor(room * (1 + _WHOLE / 2) / price), True
            if prices[variable] < 0:
                node.upper[variable] = node.lower[variable] + steps
            else:
                node.lower[variable] = node.upper[variable] - steps
    return has_changed


@kernel
def propagate(program: Program, node: Node) -> bool:
    """Narrows whole variables, and fixes others that have no room. False if a row cannot hold."""
    lower, upper = node.lower, node.upper
    for _ in range(_MOST_SWEEPS):
        has_changed = False
        for row in node.rows:
            if row < len(lower):
                continue
            least = most = size = widest = 0.0
            for entry in range(program.starts[row], program.starts[row + 1]):
                variable, factor = program.variables[entry], program.factors[entry]
                low, high = factor * lower[variable], factor * upper[variable]
                least += min(low, high)
                most += max(low, high)
                size += abs(high)
                widest = max(widest, abs(high - low))
            above = program.row_upper[row] - least + _ROUNDING * size
            below = most - program.row_lower[row] + _ROUNDING * size
            if min(above, below) < -_FEASIBLE * (1 + size):
                return False
            if min(above, below) >= widest:
                continue
            room = max(0.0, min(above, below))
            for entry in range(program.starts[row], program.starts[row + 1]):
                variable, factor = program.variables[entry], program.factors[entry]
                width = upper[variable] - lower[variable]
                if abs(factor) * width <= room:
                    continue
                if program.integer[variable]:
                    reach = (room + _FEASIBLE * (1 + size)) / abs(factor) + _WHOLE
                    steps = float(math.floor(min(reach, width)))
                else:
                    steps = 0.0 if room <= _NO_ROOM * abs(factor) * width else width
                if steps < width:
                    has_changed = True
                    if (factor > 0) == (above < below):
                        upper[variable] = lower[variable] + steps
                    else:
                        lower[variable] = upper[variable] - steps
        if not has_changed:
            break
    return True


@kernel
def can_fail(program: Program, node: Node, row: int) -> bool:
    if row < len(node.lower):
        return bool(node.lower[row] < node.upper[row])
    least = most = 0.0
    for entry in range(program.starts[row], program.starts[row + 1]):
        variable, factor = program.variables[entry], program.factors[entry]
        least += min(factor * node.lower[variable], factor * node.upper[variable])
        most += max(factor * node.lower[variable], factor * node.upper[variable])
    return bool(least < program.row_lower[row] or most > program.row_upper[row])
