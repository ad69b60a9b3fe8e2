"""The paper's dynamic program over units of capital, with its search over the credit."""

import math

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.kernels import kernel
from optbench.parameters import Parameters
from optbench.problems._digits import decimals_of
from optbench.problems.inventory.types import Floats, Indices, Instance

from .common.knapsack import Knapsack

LARGEST_TABLE_BYTES = 1 << 30
_MOST_DIGITS, _APPROXIMATE_DIGITS = 11, 6
"""Of a payment in steps: up to where it has a last digit, and what is kept of it otherwise."""
_ROUNDING = 2e-14


class DpParameters(Parameters):
    unit: float | None = Field(None, gt=0)
    """Money per step of the table; by default the largest that divides every payment. Payments
    are rounded up to it, and the result is proved only if that changes none."""


@kernel
def add_product(
    best: Floats, steps: Indices, profits: Floats, extended: Floats, choices: NDArray[np.uint16]
) -> None:
    """One row of the recursion for phi, as profit within each budget above the smallest order."""
    for budget in range(len(best)):
        extended[budget], choices[budget] = best[budget] + profits[0], 0
    for option in range(1, len(steps)):
        step, profit = steps[option], profits[option]
        for budget in range(step, len(best)):
            if best[budget - step] + profit > extended[budget]:
                extended[budget], choices[budget] = best[budget - step] + profit, option


def solve(instance: Instance, parameters: DpParameters, run: Run) -> None:
    knapsack = Knapsack.of(instance)
    if knapsack.is_infeasible:
        run.report_infeasible(knapsack.certificate)
        return
    if knapsack.room(knapsack.untrimmed) >= 0:
        run.report_solution(knapsack.solution(knapsack.untrimmed))
        run.report_bound(knapsack.value(knapsack.untrimmed))
        return

    extra = knapsack.payment - knapsack.payment[knapsack.smallest][knapsack.product]
    noise = _ROUNDING * knapsack.payment
    unit = parameters.unit or _common_unit(extra, noise)
    nearest = np.rint(extra / unit)
    is_whole = np.abs(nearest * unit - extra) <= noise
    multiples = np.where(is_whole, nearest, np.ceil(extra / unit))
    room = knapsack.room(knapsack.smallest)
    most = int(multiples[knapsack.untrimmed].sum())
    budgets = 1 + (most if math.isfinite(knapsack.credit_price) else min(most, int(room / unit)))
    run.note(unit=unit, budgets=budgets)
    _require_fit(knapsack, budgets, unit)
    steps = np.minimum(multiples, budgets).astype(np.int64)

    choices = np.empty((len(knapsack.names), budgets), np.uint16)
    best, extended = np.zeros(budgets), np.empty(budgets)
    for product, row in enumerate(choices):
        if not run.remaining:
            return
        options = slice(*knapsack.starts[product : product + 2])
        add_product(best, steps[options], knapsack.profit[options], extended, row)
        best, extended = extended, best
    budget = int(np.argmax(best - knapsack.credit_cost(room - unit * np.arange(budgets))))

    choice = knapsack.smallest.copy()
    for product in reversed(range(len(choice))):
        choice[product] += choices[product, budget]
        budget -= steps[choice[product]]
    run.report_solution(knapsack.solution(choice))
    if is_whole.all():
        run.report_bound(knapsack.value(choice))
    else:
        run.report_doubt(f"payments were rounded up to steps of {unit:g}")


def _common_unit(amounts: Floats, noise: Floats) -> float:
    per_money, largest = 10.0 ** decimals_of(amounts, noise), float(amounts.max())
    unit = max(math.gcd(*map(int, np.unique(np.rint(amounts * per_money)))), 1) / per_money
    if largest > unit * 10**_MOST_DIGITS:
        return 10.0 ** (math.floor(math.log10(largest)) - _APPROXIMATE_DIGITS)
    return unit


def _require_fit(knapsack: Knapsack, budgets: int, unit: float) -> None:
    size = budgets * (2 * len(knapsack.names) + 40)
    if size > LARGEST_TABLE_BYTES:
        coarser = 10 ** math.ceil(math.log10(unit * size / LARGEST_TABLE_BYTES))
        raise UnavailableError(
            f"its table would take {size / 2**30:,.1f} GB in steps of {unit:g}; "
            f"set unit={coarser:g} for an approximate order, or use exact"
        )
    if np.diff(knapsack.starts).max() > np.iinfo(np.uint16).max:
        raise UnavailableError("its table takes cycles of up to 65,535 periods; lower max_periods")


def warm_up() -> None:
    add_product(
        np.zeros(1), np.zeros(1, np.int64), np.zeros(1), np.zeros(1), np.zeros(1, np.uint16)
    )


ALGORITHM = Algorithm(
    solve,
    "the paper's table over units of capital",
    "exact",
    DpParameters,
    warm_up=warm_up,
    revision=2,
)
