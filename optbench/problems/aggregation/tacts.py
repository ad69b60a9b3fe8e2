"""How long the tacts of a plan last, and which operations make them last so long."""

from dataclasses import dataclass

from optbench.problems.aggregation.checker import in_interval, separate_blocks
from optbench.problems.aggregation.types import Instance, Solution

TIE = 1e-4
"""Times within this share count as equal: a solver only approaches a balance."""


@dataclass(frozen=True)
class Tact:
    entering: str
    """The product at station 1."""
    time: float
    """From one move of the line to the next, without the time lost to wear."""
    working_time: float
    bottleneck: list[str]
    """The operations that take the whole working time."""
    at_fastest: list[str]
    """Those of them that cannot be made faster."""


def tacts(instance: Instance, solution: Solution, interval: int) -> list[Tact]:
    """One cycle of the interval's group; none if the line stands still."""
    lot = solution.intervals[interval]
    if not lot.count:
        return []
    rates = [instance.rates, *(block.rates for block in separate_blocks(instance, solution))]
    fixed = sum(in_interval(rate.tact_time, interval) for rate in rates)
    running = sum(in_interval(rate.running_time, interval) for rate in rates)
    fastest, products = _fastest(instance, solution), instance.groups[lot.group].products
    cycle = []
    for tact, entering in enumerate(products):
        times = {}
        for name, operation in instance.operations.items():
            product = products[(tact - (operation.station - 1)) % len(products)]
            if work := operation.products.get(product):
                times[name] = work.volume * lot.intensities[name]
        longest = max(times.values(), default=0.0)
        slowest = [name for name, time in times.items() if time >= longest * (1 - TIE)]
        stuck = [name for name in slowest if lot.intensities[name] <= fastest[name] * (1 + TIE)]
        cycle.append(Tact(entering, fixed + running * longest, longest, slowest, stuck))
    return cycle


def _fastest(instance: Instance, solution: Solution) -> dict[str, float]:
    fastest = {
        name: max(work.intensity[0] for work in operation.products.values())
        for name, operation in instance.operations.items()
    }
    for name in solution.aggregated:
        members = instance.blocks[name].operations
        fastest |= dict.fromkeys(members, max(fastest[member] for member in members))
    return fastest
