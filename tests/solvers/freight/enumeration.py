"""The optimum by brute force: the checker judges every chain of transports."""

from dataclasses import replace

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.problems.freight.checker import Journey
from tests.support import generated


def tiny(seed):
    """Few places, short dwell limits and scarce room, under six random weights."""
    random = np.random.default_rng(seed)
    instance = generated(
        "freight",
        seed=seed,
        places=4,
        cargo=6,
        transports=40,
        horizon=260,
        capacity=2.6,
        max_legs=4,
    )
    cargo = instance.cargo
    cargo = replace(
        cargo,
        ready=(cargo.ready / (3 if seed % 2 else 12)).round(1),
        max_wait=cargo.max_wait * (1 if seed % 2 else 0.4),
        max_transit=cargo.max_transit * random.uniform(1, 3, 6),
        max_dwell=cargo.min_dwell + random.uniform(20, 90, 6),
        origin=np.where(cargo.destination != 0, 0, cargo.origin),
    )
    weights = random.uniform(0.1, 3, 6).round(2) * [0.3, 1, 1, 0.3, 1, 20]
    return replace(instance, cargo=cargo, weights=tuple(weights.tolist()))


def chains(instance, place, time, length):
    yield []
    transports = instance.transports
    if length:
        for leg in np.flatnonzero((transports.origin == place) & (transports.departs >= time)):
            rest = chains(
                instance, transports.destination[leg], transports.arrives[leg], length - 1
            )
            yield from ([int(leg), *legs] for legs in rest)


class Revisiting(Journey):
    """As if (9) and (10) were not there."""

    def _check_path(self):
        if self.destination in self.stops[:-1]:
            super()._check_path()


def routes(instance, item, journey=Journey):
    found = []
    for legs in chains(instance, instance.cargo.origin[item], 0, instance.max_legs):
        try:
            terms = journey(instance, item, legs).checked_terms()
        except InvalidSolutionError:
            continue
        found.append((float(np.dot(instance.weights, terms)), legs))
    return sorted(found)


def optimum(instance, journey=Journey):
    """The fewest refusals and their least criterion."""
    choices = [routes(instance, item, journey) for item in range(len(instance.cargo.ids))]
    stranded = sum(not own for own in choices)
    choices = [(instance.cargo.weight[item], own) for item, own in enumerate(choices) if own]
    best = (len(choices), 0.0)

    def place(item, room, refused, cost):
        nonlocal best
        if (refused, cost + sum(own[0][0] for _, own in choices[item:])) >= best:
            return
        if item == len(choices):
            best = (refused, cost)
            return
        for own_cost, legs in choices[item][1]:
            left = room.copy()
            left[legs] -= choices[item][0]
            if left.min() >= -1e-9:
                place(item + 1, left, refused, cost + own_cost)
        place(item + 1, room, refused + 1, cost)

    place(0, instance.transports.capacity, 0, 0.0)
    return stranded + best[0], best[1]
