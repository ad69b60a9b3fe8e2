"""Checks an allocation of kits and recomputes its rate, in exact fractions."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.conveyor.simulation import TooLargeError, item_times, ticks_per_unit
from optbench.problems.conveyor.types import Instance, Solution

_MOST_KITS = 10**100


def check(instance: Instance, solution: Solution) -> Evaluation:
    kits = solution.kits
    _require_valid_kits(instance, kits)
    used = resource_use(instance, kits)
    for name, available in instance.resources.items():
        if used[name] > available:
            detail = f"the kits take {used[name]} of '{name}', which has {available}"
            raise InvalidSolutionError("resources", detail)
    limits = capacities(instance, kits)
    rate = min(limits.values())
    details: dict[str, Any] = {
        "rate": str(rate),
        "bottlenecks": [name for name, limit in limits.items() if limit == rate],
        "resources_used": {name: float(amount) for name, amount in used.items()},
    }
    with suppress(TooLargeError):
        times, scale = item_times(instance, kits, instance.items), ticks_per_unit(instance)
        details |= {"first_finish": int(times[0]) / scale, "last_finish": int(times[-1]) / scale}
    return Evaluation(float(rate), details=details)


def capacities(instance: Instance, kits: dict[str, int]) -> dict[str, Fraction]:
    """The finished items per unit of time that each operation allows, if it takes any time."""
    return {
        node.name: kits[node.name] / (node.run_time * instance.multiplicities[node.name])
        for node in instance.operations
        if node.run_time
    }


def resource_use(instance: Instance, kits: dict[str, int]) -> dict[str, Fraction]:
    used = dict.fromkeys(instance.resources, Fraction(0))
    for node in instance.operations:
        for name, amount in node.needs.items():
            used[name] += amount * kits[node.name]
    return used


def _require_valid_kits(instance: Instance, kits: dict[str, int]) -> None:
    if strangers := kits.keys() - {node.name for node in instance.operations}:
        raise InvalidSolutionError("operations", f"'{min(strangers)}' is not an operation")
    for node in instance.operations:
        if node.name not in kits:
            raise InvalidSolutionError("operations", f"'{node.name}' is missing")
        if not 1 <= kits[node.name] <= _MOST_KITS:
            raise InvalidSolutionError("kits", f"'{node.name}' needs from 1 to 1e100 kits")
        if node.kits not in (None, kits[node.name]):
            raise InvalidSolutionError("fixed kits", f"'{node.name}' must have {node.kits}")
