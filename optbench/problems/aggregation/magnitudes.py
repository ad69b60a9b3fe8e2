"""The sizes against which a line's rounding errors count."""

import math

from optbench.problems.aggregation.types import Instance


def most_made(instance: Instance, product: str) -> int:
    """No plan makes more: each piece holds up the line for its slowest operation."""
    works = (operation.products.get(product) for operation in instance.operations.values())
    slowest = max(work.volume * work.intensity[0] for work in works if work)
    quickest_piece = min(instance.rates.running_time) * slowest
    return math.ceil(sum(instance.durations) / quickest_piece * (1 + 1e-6))


def turnover(instance: Instance) -> float:
    """The value of the demand that could be met, each product taken alone."""
    intervals, total = len(instance.durations), 0.0
    for name, product in instance.products.items():
        demand = sum(product.demand) * intervals / len(product.demand)
        total += product.value * min(demand, product.opening_stock + most_made(instance, name))
    return total
