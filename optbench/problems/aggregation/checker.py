"""Recomputes the profit of a plan by following the products through the line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.aggregation.types import Block, Instance, Lot, Solution

SLACK = 1e-8
"""Relative rounding error allowed in intensities and in the time of an interval."""
MOST_GROUPS = 10**15
ValueT = TypeVar("ValueT")


@dataclass(frozen=True)
class Account:
    """What one interval takes and leaves."""

    changeover_cost: float
    changeover_time: float
    production_cost: float
    production_time: float
    holding_cost: float
    backlog_cost: float
    made: dict[str, int]
    stock: dict[str, float]
    """At the interval's end; negative for a backlog."""


def in_interval(series: Sequence[ValueT], interval: int) -> ValueT:
    return series[interval if len(series) > 1 else 0]


def check(instance: Instance, solution: Solution) -> Evaluation:
    ledger = accounts(instance, solution)
    added_value = sum(
        product.value
        * (
            product.opening_stock
            + sum(account.made[name] for account in ledger)
            - max(ledger[-1].stock[name], 0)
        )
        for name, product in instance.products.items()
    )
    separate = separate_blocks(instance, solution)
    costs = {"investment": instance.investment + sum(block.investment for block in separate)}
    for key in ("changeover_cost", "production_cost", "holding_cost", "backlog_cost"):
        costs[key] = sum(getattr(account, key) for account in ledger)
    details = {"added_value": added_value, **costs, "aggregated_blocks": len(solution.aggregated)}
    return Evaluation(added_value - sum(costs.values()), details=details)


def accounts(instance: Instance, solution: Solution) -> list[Account]:
    """Raises InvalidSolutionError for a broken rule."""
    separate = separate_blocks(instance, solution)
    if len(solution.intervals) != len(instance.durations):
        detail = f"{len(solution.intervals)} are planned, not {len(instance.durations)}"
        raise InvalidSolutionError("intervals", detail)
    ledger = []
    stock = {name: product.opening_stock for name, product in instance.products.items()}
    before = instance.initial_group
    for interval, lot in enumerate(solution.intervals):
        _check_lot(instance, lot, interval)
        cost = time = 0.0
        if lot.count:
            _check_intensities(instance, solution, lot, interval)
            cost, time = (_cycle(instance, separate, lot, interval, k) for k in ("cost", "time"))
        changeover = instance.changeover_between(before, lot.group)
        needed, duration = changeover.time + lot.count * time, instance.durations[interval]
        if needed > duration * (1 + SLACK):
            detail = f"interval {interval + 1} needs {needed:.10g} but lasts {duration:.10g}"
            raise InvalidSolutionError("time", detail)
        made = {name: lot.count * instance.groups[lot.group].products.count(name) for name in stock}
        holding = backlog = 0.0
        for name, product in instance.products.items():
            stock[name] += made[name] - in_interval(product.demand, interval)
            holding += in_interval(product.holding, interval) * max(stock[name], 0)
            backlog += in_interval(product.backlog, interval) * max(-stock[name], 0)
        spent = changeover.cost, changeover.time, lot.count * cost, lot.count * time
        ledger.append(Account(*spent, holding, backlog, made, dict(stock)))
        before = lot.group
    return ledger


def separate_blocks(instance: Instance, solution: Solution) -> list[Block]:
    for name in solution.aggregated:
        if name not in instance.blocks:
            raise InvalidSolutionError("blocks", f"'{name}' is not a candidate block")
    if len(set(solution.aggregated)) < len(solution.aggregated):
        raise InvalidSolutionError("blocks", "a block is listed twice")
    return [block for name, block in instance.blocks.items() if name not in solution.aggregated]


def _check_lot(instance: Instance, lot: Lot, interval: int) -> None:
    group = instance.groups.get(lot.group)
    if group is None or (group.intervals is not None and interval + 1 not in group.intervals):
        detail = f"'{lot.group}' is not a group of interval {interval + 1}"
        raise InvalidSolutionError("group", detail)
    most = in_interval(group.max_count or [MOST_GROUPS], interval)
    if not 0 <= lot.count <= most:
        raise InvalidSolutionError("count", f"interval {interval + 1} allows 0 to {most} groups")


def _check_intensities(instance: Instance, solution: Solution, lot: Lot, interval: int) -> None:
    place = f"in interval {interval + 1}"
    if odd := sorted(lot.intensities.keys() ^ instance.operations.keys()):
        fault = "has no intensity" if odd[0] in instance.operations else "is not an operation"
        raise InvalidSolutionError("operations", f"'{odd[0]}' {fault} {place}")
    for name, operation in instance.operations.items():
        for product, work in operation.products.items():
            least, most = work.intensity
            if not least * (1 - SLACK) <= lot.intensities[name] <= most * (1 + SLACK):
                detail = f"'{name}' leaves the range {least:g} to {most:g} of '{product}' {place}"
                raise InvalidSolutionError("intensity", detail)
    for name in solution.aggregated:
        values = [lot.intensities[member] for member in instance.blocks[name].operations]
        if max(values) > min(values) * (1 + SLACK):
            detail = f"the operations of '{name}' differ {place}"
            raise InvalidSolutionError("common intensity", detail)


def _cycle(instance: Instance, separate: list[Block], lot: Lot, interval: int, kind: str) -> float:
    """The cost or the time of one group (F)."""
    rates = [instance.rates, *(block.rates for block in separate)]
    per_tact = sum(in_interval(getattr(rate, f"tact_{kind}"), interval) for rate in rates)
    running = sum(in_interval(getattr(rate, f"running_{kind}"), interval) for rate in rates)
    products = instance.groups[lot.group].products
    total = 0.0
    for tact in range(len(products)):
        longest = 0.0
        for name, operation in instance.operations.items():
            entered = tact - (operation.station - 1)
            if work := operation.products.get(products[entered % len(products)]):
                intensity = lot.intensities[name]
                longest = max(longest, work.volume * intensity)
                for term in getattr(work, kind):
                    total += work.volume * term.factor / intensity**term.power
        total += per_tact + running * longest
    return total
