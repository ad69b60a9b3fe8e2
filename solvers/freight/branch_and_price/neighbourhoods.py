"""Improves a schedule by planning anew the cargo around one place and time."""

from collections.abc import Iterator

import numpy as np

from .demands import interchangeable
from .diving import dive
from .generation import Generation
from .incumbent import Incumbent
from .master import NOISE, Master

_SIZES = (6, 10, 16, 25, 40)
_TOLERANCE = 1e-5
_MOST_ROUNDS = 25
_LEGS_SAMPLED = 4


def improve(incumbent: Incumbent) -> Iterator[None]:
    """Yields after each neighbourhood."""
    random = np.random.default_rng(incumbent.run.seed)
    while True:
        _replan(incumbent, _neighbourhood(incumbent, random), random)
        yield


def _neighbourhood(incumbent: Incumbent, random: np.random.Generator) -> list[int]:
    """The cargo that passes nearest to one that is refused or dearer than it would be alone."""
    alone, timetable = incumbent.alone, incumbent.network.timetable
    items = [item for item, offer in alone.items() if incumbent.routes.get(item) or offer.route]
    if len(items) <= _SIZES[0]:
        return list(alone)
    regret = np.array([incumbent.costs.get(item, np.inf) - alone[item].cost for item in items])
    is_refused = np.isinf(regret)
    if is_refused.any() and random.random() < 0.5:
        chance = 1.0 * is_refused
    else:
        chance = np.where(is_refused, 0.0, np.maximum(regret, 0)) + NOISE
    centre = random.choice(len(items), p=chance / chance.sum())
    routes = [incumbent.routes.get(item) or alone[item].route for item in items]
    legs = np.concatenate(routes)
    wanted = alone[items[centre]].route + routes[centre]
    targets = random.choice(wanted, random.integers(1, _LEGS_SAMPLED + 1))[:, None]
    apart = incumbent.network.instance.travel[timetable.origin[targets], timetable.origin[legs]]
    apart = 2 * apart + abs(timetable.departs[targets] - timetable.departs[legs])
    starts = np.cumsum([0, *map(len, routes[:-1])])
    distance = (1 + np.minimum.reduceat(apart.min(axis=0), starts)) * random.uniform(
        1, 2, len(items)
    )
    distance[centre] = 0
    return [items[at] for at in np.argsort(distance)[: random.choice(_SIZES)]]


def _replan(incumbent: Incumbent, items: list[int], random: np.random.Generator) -> None:
    network, freed = incumbent.network, set(items)
    kept = {item: route for item, route in incumbent.routes.items() if item not in freed}
    refused = len(freed - incumbent.routes.keys())
    tries_for_more = refused and incumbent.refusals > incumbent.fewest_refusals
    allowed = 0 if tries_for_more and random.random() < 0.7 else refused
    demands = interchangeable(network, random.permutation(items).tolist())
    room = np.maximum(network.room(kept), 0)
    master = Master(network, demands, room, incumbent.cost_goal(allowed), incumbent.run)
    master.add_columns(incumbent.columns(demands))
    generation = Generation(master, incumbent.router, incumbent.seconds_left)
    cutoff = sum(incumbent.costs.get(item, 0.0) for item in items)
    cutoff += master.goal.penalty * (refused - allowed)
    point = generation.converge(
        generation.whole_scope(),
        lambda prices: prices.bound > cutoff - NOISE,
        tolerance=_TOLERANCE,
        most_rounds=_MOST_ROUNDS,
    )
    if point.objective < cutoff - NOISE:
        incumbent.offer(kept | dive(generation, point), items)
