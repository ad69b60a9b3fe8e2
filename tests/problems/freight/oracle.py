"""The optimum by brute force over routes, from the paper's (1) to (20)."""

from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
from hypothesis import strategies as st

from optbench.problems.freight.types import Cargo, Instance, Transports

NOISE = 1e-9


def expected_times(instance):
    places, rides = range(len(instance.places)), instance.transports
    travel = {(a, b): 0 if a == b else inf for a in places for b in places}
    for leg, link in enumerate(zip(rides.origin, rides.destination, strict=True)):
        travel[link] = min(travel[link], rides.arrives[leg] - rides.departs[leg])
    for via in places:
        for a, b in travel:
            travel[a, b] = min(travel[a, b], travel[a, via] + travel[via, b])
    return travel | {pair: times[0] for pair, times in instance.expected.items()}


def chains(instance, item, legs=()):
    """(1) to (6), (9), (10) and (14), in any order of time."""
    yield legs
    rides = instance.transports
    left, entered = [rides.origin[k] for k in legs], [rides.destination[k] for k in legs]
    at = entered[-1] if legs else instance.cargo.origin[item]
    if len(legs) < instance.max_legs and at != instance.cargo.destination[item] and at not in left:
        for leg in np.flatnonzero((rides.origin == at) & (rides.departs < instance.horizon)):
            is_later = not legs or rides.departs[leg] >= rides.departs[legs[-1]]
            if is_later and rides.destination[leg] not in entered:
                yield from chains(instance, item, (*legs, int(leg)))


def cost(instance, travel, item, legs):
    """(20), or None where (7), (8), (11) to (13) or (17) fails."""
    cargo, rides, horizon = instance.cargo, instance.transports, instance.horizon
    origin, goal, ready = cargo.origin[item], cargo.destination[item], cargo.ready[item]
    leaves = rides.departs[legs[0]] if legs else max(horizon, ready)
    if not 0 <= leaves - ready <= cargo.max_wait[item] + NOISE:
        return None
    at = rides.destination[legs[-1]] if legs else origin
    ends = rides.arrives[legs[-1]] if legs else horizon
    dwelling = 0
    for leg, following in pairwise([*legs, None]):
        least, most = instance.dwell.get(
            (item, leg), (cargo.min_dwell[item], cargo.max_dwell[item])
        )
        if following is None:
            least, stay = 0, max(horizon - ends, 0) * (at != goal)
        else:
            stay = rides.departs[following] - rides.arrives[leg]
        if not least - NOISE <= stay <= most + NOISE:
            return None
        dwelling += stay
    remaining = travel[at, goal] + max(ends - horizon, 0)
    is_delivered = at == goal and ends < horizon
    if legs:
        transit = remaining + (ends if is_delivered else horizon) - leaves
    else:
        transit = remaining - instance.expected.get((origin, goal), (0, 0))[1]
    if remaining == inf or (ready < horizon and transit > cargo.max_transit[item] + NOISE):
        return None
    moving = sum(min(rides.arrives[leg], horizon) - rides.departs[leg] for leg in legs)
    money = cargo.weight[item] * sum(rides.unit_cost[leg] for leg in legs)
    terms = moving, dwelling, leaves - ready, money, remaining, not is_delivered
    return float(np.dot(instance.weights, terms))


def routes(instance, item):
    travel = expected_times(instance)
    priced = ((cost(instance, travel, item, legs), list(legs)) for legs in chains(instance, item))
    return sorted(route for route in priced if route[0] is not None)


def optimum(instance):
    """The fewest refusals and their least criterion."""
    choices = [routes(instance, item) for item in range(len(instance.cargo.ids))]
    stranded = sum(not own for own in choices)
    choices = [(instance.cargo.weight[item], own) for item, own in enumerate(choices) if own]
    best = (len(choices), 0.0)

    def place(item, room, refused, spent):
        nonlocal best
        if (refused, spent + sum(own[0][0] for _, own in choices[item:])) >= best:
            return
        if item == len(choices):
            best = (refused, spent)
            return
        for own_cost, legs in choices[item][1]:
            left = room.copy()
            left[legs] -= choices[item][0]
            if left.min() >= 0:
                place(item + 1, left, refused, spent + own_cost)
        place(item + 1, room, refused + 1, spent)

    place(0, instance.transports.capacity * (1 + NOISE), 0, 0.0)
    return [stranded + best[0]], best[1]


def network(cargo, transports, horizon, max_legs, weights):
    """From rows in the order of the files' columns, with places 0 to 3 and without ids."""

    def columns(rows, prefix):
        table = np.array(rows, float).T
        return [f"{prefix}{n}" for n in range(len(rows))], *table[:2].astype(np.int64), *table[2:]

    rides = Transports(*columns(transports, "t"), [""] * len(transports))
    return Instance(list("ABCD"), Cargo(*columns(cargo, "c")), rides, horizon, max_legs, weights)


@st.composite
def instances(draw):
    def among(*values):
        return draw(st.sampled_from(values))

    def ride():
        link, departs = among((0, 1), (1, 2), (0, 2), (1, 0), (1, 3), (3, 2)), among(*range(7))
        return *link, departs, departs + among(1, 2, 3), among(2, 3, 1), among(0, 1, 3)

    def item():
        limits = among(inf, 0, 2), among(inf, 3, 5)
        ends, dwell = among((0, 2), (0, 1), (1, 2)), among((0, inf), (0, 0), (1, 1), (1, 3))
        return *ends, among(0, 1, 2, 6), *limits, among(1, 2, 0), *dwell

    cargo = [item() for _ in range(among(3, 4, 1))]
    rides = [ride() for _ in range(among(8, 12, 1))]
    weights = tuple(among(1.0, 0.0, 2.5) for _ in range(6))
    instance = network(cargo, rides, among(6.0, 9.0), among(3, 2, 1), weights)
    return replace(
        instance, expected=among({}, {(0, 2): (4.0, 1.0)}), dwell=among({}, {(0, 0): (1, 2)})
    )


def cases():
    """Unequal weights that do not all fit, so that the linear program is fractional."""
    loads = 1.3, 1.1, 0.9, 1.7, 1.2
    cargo = [(0, 2, ready, 30, 90, weight, 2, 25) for ready, weight in enumerate(loads)]
    rides = [
        (0, 1, 5, 20.5, 2.4, 1.5),
        (0, 1, 18, 31, 2.1, 0.7),
        (1, 2, 22.5, 40, 2.2, 2.1),
        (1, 2, 36, 64, 2, 0.4),
        (1, 3, 33, 45, 1.2, 1.1),
        (3, 2, 48, 55.5, 1.3, 0.2),
        (0, 2, 25, 58, 1.25, 3.3),
    ]
    return [network(cargo, rides, 60.0, 3, (1.0, 0.5, 2.0, 3.0, 1.5, 7.0))]
