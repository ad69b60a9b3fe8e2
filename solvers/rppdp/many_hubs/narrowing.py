"""Bounds and solutions in rounds of doubling length, until few enough arcs are left for a proof."""

import math

import numpy as np

from optbench.problems.rppdp.types import Instance

from ..heuristic.adaptive_search import smallest_instance
from ..model.route_arcs import RouteArcs
from ..tree.incumbent import Incumbent
from .ascent import Ascent
from .cooling import Cooling
from .graph import graph_of

_MANY_ARCS = 50_000
"""At hubs. With fewer, the strong relaxation needs no help."""
_MOST_ARCS, _ARCS_PER_SECOND = 300_000, 2000
"""What the strong relaxation can take, for its memory and for the time that is left."""
_PRELUDE_SHARE = 0.1
_FIRST_STEPS, _FIRST_SLICES = 500, 50
_ASCENT_SHARE, _COOLING_SHARE = 0.3, 0.9
_WORTHWHILE_RISE = 0.01
"""Of the gap."""


def narrow(instance: Instance, arcs: RouteArcs, incumbent: Incumbent) -> RouteArcs:
    """The arcs that a solution within the cutoff may use.

    Raises OutOfTimeError if they stay too many for the strong relaxation to be of use.
    """
    if incumbent.is_proved or not _are_many(instance, arcs):
        return arcs
    incumbent.require_time()
    run, ascent = incumbent.run, Ascent(graph_of(instance))
    if math.isinf(ascent.bound):
        return arcs
    length, is_rising = 1, True
    while True:
        lower, upper = ascent.bound, incumbent.upper
        if is_rising:
            _climb(ascent, incumbent, length * _FIRST_STEPS)
        if not incumbent.is_proved:
            _cool(ascent, incumbent, length * _FIRST_SLICES)
        # Without a solution there may be none, which only the backend can prove.
        if incumbent.is_proved or math.isinf(incumbent.upper):
            return arcs
        incumbent.require_time()
        arcs = ascent.arcs_within(arcs, incumbent.cutoff)
        run.note(arcs_left=len(arcs.route))
        is_rising = ascent.bound - lower > _WORTHWHILE_RISE * (incumbent.upper - lower)
        has_stalled = incumbent.upper == upper and not is_rising
        is_due = has_stalled or run.elapsed > _PRELUDE_SHARE * run.time_limit
        is_affordable = len(arcs.route) <= min(_MOST_ARCS, _ARCS_PER_SECOND * run.remaining)
        if (is_due and is_affordable) or not _are_many(instance, arcs):
            return arcs
        length *= 2


def _are_many(instance: Instance, arcs: RouteArcs) -> bool:
    if len(arcs.route) < _MANY_ARCS:
        return False
    at_hubs = np.isin(arcs.tail, instance.hubs) | np.isin(arcs.head, instance.hubs)
    return int(at_hubs.sum()) >= _MANY_ARCS


def _climb(ascent: Ascent, incumbent: Incumbent, steps: int) -> None:
    run = incumbent.run
    spare = (1 - _ASCENT_SHARE) * run.remaining
    for bound in ascent.climb(steps):
        if bound > incumbent.cutoff or run.remaining <= spare:
            break
    incumbent.prove(ascent.bound)
    run.note(root_bound=incumbent.lower * incumbent.unit)


def _cool(ascent: Ascent, incumbent: Incumbent, slices: int) -> None:
    """A run of so many slices, which hurries if it would not end in time."""
    incumbent.share_time()
    incumbent.require_time()
    run, graph = incumbent.run, ascent.graph
    route_cost = ascent.bound / len(graph.ends) if ascent.bound > 0 else 1.0
    cooling = Cooling(graph, ascent.prices.slots, route_cost, run.seed + slices)
    began, seconds = run.elapsed, _COOLING_SHARE * run.remaining
    done, progress = 0, 0.0
    while progress < 1:
        incumbent.require_time()
        done += 1
        progress = min(max(done / slices, (run.elapsed - began) / seconds), 1.0)
        cooling.advance(progress)
    if solution := cooling.solution():
        incumbent.offer(solution)


def warm_up() -> None:
    graph = graph_of(smallest_instance())
    Cooling(graph, Ascent(graph).prices.slots, 1.0, 0).advance(1.0)
