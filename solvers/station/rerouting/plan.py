"""A set of compatible routes as arrays, and how a route is laid and lifted."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..common.network import NONE, Floats, Integers, Network

_PASSING_TOLL, _END_TOLL = 4.0, 40.0
"""For an element that a route holds. It can often give way, but hardly at its ends."""


class Plan(NamedTuple):
    holder: Integers
    """By element, the request whose route uses it, or NONE."""
    entry: Integers
    """By element, the leg by which that route enters it, or NONE on its first block."""
    toll: Floats
    """By element, what a search pays for using it."""
    last: Integers
    """By request, the last leg of its route, or NONE."""


def empty_plan(network: Network) -> Plan:
    holder, entry = np.full((2, network.element_count), NONE)
    return Plan(holder, entry, np.zeros(len(holder)), np.full(len(network.weight), NONE))


@kernel
def lift(plan: Plan, tail: Integers, head: Integers, request: int) -> None:
    leg, plan.last[request] = plan.last[request], NONE
    if leg != NONE:
        plan.holder[head[leg]], plan.toll[head[leg]] = NONE, 0.0
    while leg != NONE:
        element = tail[leg]
        plan.holder[element], plan.toll[element] = NONE, 0.0
        leg = plan.entry[element]


@kernel
def copy_routes(
    source: Plan, target: Plan, tail: Integers, head: Integers, requests: Integers
) -> None:
    """Makes two plans equal that differ in these requests only, and gives both their tolls."""
    for request in requests:
        lift(target, tail, head, request)
    for request in requests:
        leg = target.last[request] = source.last[request]
        if leg == NONE:
            continue
        element, toll = head[leg], _END_TOLL
        while True:
            target.holder[element], target.entry[element] = request, leg
            source.toll[element] = target.toll[element] = toll
            if leg == NONE:
                break
            element = tail[leg]
            leg = source.entry[element]
            toll = _END_TOLL if leg == NONE else _PASSING_TOLL
