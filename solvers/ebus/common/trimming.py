"""A solver buys what its objective does not price. This takes such chargers out of a plan."""

import math

from optbench.errors import InvalidSolutionError
from optbench.problems.ebus.checker import SLACK, charger_loads, check
from optbench.problems.ebus.types import Instance, Solution

from .candidates import charger_cost


def trimmed(city: Instance, plan: Solution) -> Solution:
    """Idle chargers stay where the least spending needs them or their links."""
    unpriced = {c for c in city.charger_types if city.goal == "effect" or not charger_cost(city, c)}
    if not unpriced:
        return plan
    loads = charger_loads(city, plan)
    for site, counts in plan.chargers.items():
        for charger, count in counts.items():
            needed = math.ceil(loads.get((site, charger), 0) / (1 + SLACK))
            needed = max(0, needed - city.sites[site].chargers[charger].existing)
            if charger in unpriced and needed < count:
                smaller = _with_count(plan, site, charger, needed)
                try:
                    check(city, smaller)
                except InvalidSolutionError:
                    continue
                plan = smaller
    return plan


def _with_count(plan: Solution, site: str, charger: str, count: int) -> Solution:
    own = {name: n for name, n in (plan.chargers[site] | {charger: count}).items() if n}
    chargers = {name: counts for name, counts in (plan.chargers | {site: own}).items() if counts}
    links = {name: names for name, names in plan.links.items() if name in chargers}
    return Solution(services=plan.services, chargers=chargers, links=links)
