"""Step 5 of Algorithm A: a particle swarm over the frequencies."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.ebus.types import LAST_BUS_SHARE

Floats = NDArray[np.float64]

# The usual constriction coefficients.
_INERTIA, _PULL = 0.7298, 1.49618
_NOISE = 1e-10
LEAST, MOST, HOURS, CAPACITY, BUS_COST, ROUTE, OPTIONAL = range(7)
"""Columns of ``Draft.services``."""
SERVICE, BAY, PER_FREQUENCY, PER_BUS, FIXED = range(5)
"""Columns of ``Draft.charges``; the last three make up the load on the bay."""
OLD_LOAD, EXISTING, ROOM, CHARGER_COST, POWER, SITE = range(6)
"""Columns of ``Draft.bays``."""


class Draft(NamedTuple):
    """What steps 2 to 4 have fixed. The services of a route are adjacent."""

    services: Floats
    charges: Floats
    bays: Floats
    site_power: Floats
    demand: Floats
    curves: Floats
    """By route, the corners' places and effects."""
    min_spend: float
    budget: float
    whole_headways: bool


@kernel
def fly(
    draft: Draft, particles: int, steps: int, seed: int
) -> tuple[float, Floats, Floats, Floats]:
    """The best score, with its frequencies, buses and new chargers. Below 0 is infeasible."""
    np.random.seed(seed)
    size = len(draft.services)
    frequencies, buses, chargers = np.empty(size), np.empty(size), np.empty(len(draft.bays))
    power = np.empty(len(draft.site_power))
    position, velocity = np.random.random((particles, size)), np.zeros((particles, size))
    own_best, own_score = np.empty((particles, size)), np.empty(particles)
    leader = 0
    for step in range(steps + 1):
        for particle in range(particles):
            if step > 0:
                for at in range(size):
                    here, speed = position[particle, at], velocity[particle, at]
                    position[particle, at], velocity[particle, at] = _move(
                        here, speed, own_best[particle, at], own_best[leader, at]
                    )
            score = _score(draft, position[particle], frequencies, buses, chargers, power)
            if step == 0 or score > own_score[particle]:
                own_score[particle] = score
                _remember(position, own_best, particle)
                if score > own_score[leader]:
                    leader = particle
    score = _score(draft, own_best[leader], frequencies, buses, chargers, power)
    return score, frequencies, buses, chargers


@kernel
def _move(here: float, velocity: float, own_best: float, swarm_best: float) -> tuple[float, float]:
    """A coordinate, kept in [0, 1], and its velocity, after a random pull towards both bests."""
    velocity = _INERTIA * velocity + _PULL * (
        np.random.random() * (own_best - here) + np.random.random() * (swarm_best - here)
    )
    return min(1.0, max(0.0, here + velocity)), velocity


@kernel
def _remember(position: Floats, own_best: Floats, particle: int) -> None:
    for at in range(position.shape[1]):
        own_best[particle, at] = position[particle, at]


@kernel
def _score(
    draft: Draft,
    position: Floats,
    frequencies: Floats,
    buses: Floats,
    chargers: Floats,
    power: Floats,
) -> float:
    """Fills the four arrays. Returns the ratio of effect to cost, or minus the violation.

    That is of (9) and (13)-(19): the limits on chargers, cost, demand, power, frequency and fleet.
    """
    services, bays, charges = draft.services, draft.bays, draft.charges
    violation = cost = effect = places = 0.0
    for at in range(len(services)):
        route = int(services[at, ROUTE])
        least, hours = services[at, LEAST], services[at, HOURS]
        most = min(services[at, MOST], (draft.demand[route] - places) / services[at, CAPACITY])
        frequency = _frequency(position[at], least, most, hours, draft.whole_headways)
        if services[at, OPTIONAL] and (position[at] < 0.2 or frequency > most * (1 + _NOISE)):
            frequency = 0.0
        elif frequency > most * (1 + _NOISE):
            violation += frequency / max(most, 0.1 * frequency) - 1
        frequencies[at], buses[at] = frequency, math.ceil(hours * frequency - _NOISE)
        if frequency > 0 and hours * frequency < buses[at] - 1 + LAST_BUS_SHARE:
            violation += LAST_BUS_SHARE
        cost += buses[at] * services[at, BUS_COST]
        places += frequency * services[at, CAPACITY]
        if at + 1 == len(services) or services[at + 1, ROUTE] != route:
            effect += _effect(draft.curves[route], places)
            places = 0.0
    if cost == 0:
        violation += 1
    for bay in range(len(bays)):
        chargers[bay] = bays[bay, OLD_LOAD]
    for row in range(len(charges)):
        at = int(charges[row, SERVICE])
        if frequencies[at] > 0:
            chargers[int(charges[row, BAY])] += (
                charges[row, PER_FREQUENCY] * frequencies[at]
                + charges[row, PER_BUS] * buses[at]
                + charges[row, FIXED]
            )
    power.fill(0.0)
    for bay in range(len(bays)):
        chargers[bay] = max(0.0, math.ceil(chargers[bay] * (1 - _NOISE)) - bays[bay, EXISTING])
        violation += max(0.0, chargers[bay] - bays[bay, ROOM]) / (1 + bays[bay, ROOM])
        cost += chargers[bay] * bays[bay, CHARGER_COST]
        power[int(bays[bay, SITE])] += chargers[bay] * bays[bay, POWER]
    for site in range(len(power)):
        if power[site] > draft.site_power[site]:
            violation += 1 - draft.site_power[site] / power[site]
    violation += max(0.0, cost - draft.budget, draft.min_spend - cost) / draft.budget
    return -violation if violation > 0 else effect / cost


@kernel
def _frequency(share: float, least: float, most: float, hours: float, whole: bool) -> float:
    if most <= least:
        frequency = least
    else:
        # Half of each bus's stretch maps to its full use, which a random real would never hit.
        fleet = hours * (least + share * (most - least))
        frequency = min(most, (math.floor(fleet) + min(1.0, 2 * (fleet % 1))) / hours)
    if whole:
        return 60 / min(math.ceil(60 / frequency - _NOISE), math.floor(60 / least + _NOISE))
    return frequency


@kernel
def _effect(curve: Floats, places: float) -> float:
    for at in range(1, curve.shape[1]):
        if places <= curve[0, at]:
            slope = (curve[1, at] - curve[1, at - 1]) / (curve[0, at] - curve[0, at - 1])
            return max(0.0, curve[1, at - 1] + slope * (places - curve[0, at - 1]))
    return curve[1, -1]


def warm_up() -> None:
    services = np.array([[1.0, 1, 1, 1, 1, 0, 0]])
    one, curves = np.ones(1), np.array([[[0.0, 1], [0, 1]]])
    fly(
        Draft(services, np.zeros((1, 5)), np.zeros((1, 6)), one, one, curves, 1.0, 1.0, False),
        1,
        1,
        0,
    )
