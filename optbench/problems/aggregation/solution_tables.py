"""A solution as a planner reads it."""

from optbench.display.items import Column, Table
from optbench.problems.aggregation.checker import accounts, check, in_interval
from optbench.problems.aggregation.types import Instance, Solution

_AMOUNTS = (
    "changeover_time",
    "production_time",
    "changeover_cost",
    "production_cost",
    "holding_cost",
    "backlog_cost",
)


def summarise(instance: Instance, solution: Solution) -> list[str]:
    lots = ", ".join(f"{lot.count} x {lot.group}" for lot in solution.intervals)
    amounts = check(instance, solution).details
    money = ", ".join(
        f"{key.removesuffix('_cost').replace('_', ' ')} {amount:.2f}"
        for key, amount in amounts.items()
        if key != "aggregated_blocks"
    )
    return [
        f"aggregated {', '.join(solution.aggregated) or 'none'}",
        f"lots       {lots}",
        f"money      {money}",
    ]


def tables(instance: Instance, solution: Solution) -> list[Table]:
    blocks = [
        [name, " ".join(block.operations), "yes" if name in solution.aggregated else "no"]
        for name, block in instance.blocks.items()
    ]
    lots, stocks, intensities = [], [], []
    for interval, account in enumerate(accounts(instance, solution)):
        lot, number = solution.intervals[interval], interval + 1
        amounts = [getattr(account, key) for key in _AMOUNTS]
        lots.append([number, lot.group, lot.count, instance.durations[interval], *amounts])
        for name, product in instance.products.items():
            demand, left = in_interval(product.demand, interval), account.stock[name]
            stocks.append([number, name, demand, account.made[name], max(0, left), max(0, -left)])
        if lot.count:
            intensities += [[number, name, value] for name, value in lot.intensities.items()]
    contents: list[tuple[str, list[str], list]] = [
        ("blocks", ["block", "operations", "aggregated"], blocks),
        ("lots", ["interval", "group", "count", "duration", *_AMOUNTS], lots),
        ("stock", ["interval", "product", "demand", "made", "stock", "backlog"], stocks),
        ("intensities", ["interval", "operation", "intensity"], intensities),
    ]
    return [
        Table(name, name.capitalize(), [Column(heading) for heading in headings], rows)
        for name, headings, rows in contents
    ]
