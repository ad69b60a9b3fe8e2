"""The annealing's move: lay one route, and let those in its way look for another."""

import math

import numpy as np

from optbench.kernels import kernel

from ..common.network import NONE, RIVALS, Floats, Integers, Labels, Network, cheapest_way
from .plan import Plan, copy_routes, lift

_MOST_PUSHES = 5
"""So many routes of a move may push others aside. Later ones need free track."""


@kernel
def anneal(
    network: Network,
    plans: tuple[Plan, Plan, Plan],
    labels: Labels,
    noise: Floats,
    requests: Integers,
    offsets: Integers,
    allowances: Floats,
) -> None:
    """A move for each of ``requests``, which is kept unless it loses more than its allowance.

    The plans are the current one, a copy of it to work on, and the best. A move's searches add
    ``noise`` from its offset on to the tolls.
    """
    current, trial, best = plans
    tail, head, weight = network.tail, network.head, network.weight
    everyone, moved = np.arange(len(weight)), np.empty(len(weight), np.int64)
    lead = 0.0
    for request in everyone:
        lead += weight[request] * ((current.last[request] != NONE) - (best.last[request] != NONE))
    for at in range(len(requests)):
        moved[0] = requests[at]
        gain, count = _move(network, trial, labels, noise[offsets[at] :], moved, allowances[at])
        if gain < -allowances[at]:
            copy_routes(current, trial, tail, head, moved[:count])
            continue
        copy_routes(trial, current, tail, head, moved[:count])
        lead += gain
        if lead > 0:
            copy_routes(current, best, tail, head, everyone)
            lead = 0.0


@kernel
def _move(
    network: Network, plan: Plan, labels: Labels, noise: Floats, moved: Integers, allowance: float
) -> tuple[float, int]:
    """Routes ``moved[0]`` and appends those that it displaces. Returns gain and their number."""
    tail, head, weight, slices = network.tail, network.head, network.weight, network.slices
    request, count = moved[0], 1
    gain = weight[request] if plan.last[request] == NONE else 0.0
    lift(plan, tail, head, request)
    for at in range(slices[request, RIVALS, 0], slices[request, RIVALS, 1]):
        rival = int(np.int64(network.lists[at]))
        if plan.last[rival] != NONE:
            lift(plan, tail, head, rival)
            gain -= weight[rival]
            moved[count] = rival
            count += 1
    done, first_displaced, pushes = 0, count, 0
    while done < count and gain >= -allowance:
        request = moved[done]
        _, last = cheapest_way(network, request, plan.toll, noise, labels)
        grown = NONE
        if last != NONE and not _crosses_itself(network, labels, last):
            may_push = pushes < _MOST_PUSHES
            grown = _lay(plan, tail, head, labels.previous, request, last, moved, count, may_push)
        if grown == NONE:
            gain -= weight[request] if done else math.inf
        elif grown > count:
            count, pushes = grown, pushes + 1
        done = max(done + 1, first_displaced)
    return gain, count


@kernel
def _crosses_itself(network: Network, labels: Labels, last: int) -> bool:
    """Round a reversing loop, or on both tracks of a crossing."""
    is_used = np.zeros(network.element_count, np.bool_)
    is_used[network.head[last]] = True
    while last != NONE:
        if is_used[network.tail[last]]:
            return True
        is_used[network.tail[last]] = True
        last = labels.previous[last]
    return False


@kernel
def _lay(
    plan: Plan,
    tail: Integers,
    head: Integers,
    previous: Integers,
    request: int,
    last: int,
    moved: Integers,
    count: int,
    may_push: bool,
) -> int:
    """Lays the way that ends with ``last``, for the rest of the move, and lifts those in its way.

    Returns the new length of ``moved``; NONE, with nothing changed, if the way will not do.
    """
    holder, entry, toll = plan.holder, plan.entry, plan.toll
    element, leg = head[last], last
    while True:
        if holder[element] != NONE and not may_push:
            return NONE
        if leg == NONE:
            break
        element, leg = tail[leg], previous[leg]
    element, leg = head[last], last
    while True:
        if holder[element] != NONE:
            moved[count] = holder[element]
            lift(plan, tail, head, moved[count])
            count += 1
        holder[element], entry[element], toll[element] = request, leg, math.inf
        if leg == NONE:
            break
        element, leg = tail[leg], previous[leg]
    plan.last[request] = last
    return count
