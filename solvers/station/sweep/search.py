"""The sweep: a dynamic program over frontiers, as a beam that widens until it drops nothing."""

import numpy as np

from optbench.problems.station.types import Route, Station

from ..common.incumbent import Incumbent
from ..common.network import NONE, Integers
from ..common.prices import Prices
from ..common.reach import route_leaving, short_route
from .board import REQUEST, WEST, Layout
from .frontier import find_lowest_routes, price_table, scratch_for
from .states import (
    EXTENDED,
    HEAVIEST,
    STORED,
    WORK,
    bytes_per_state,
    enlarged,
    extend_some,
    first_states,
    linked_list,
)

_WORK_PER_SLICE = 5_000_000
_MOST_BYTES = 2**28
_FIRST_WIDTH, _WIDENING = 2, 4
_STALLED = 0.9
"""A pass that leaves this share of the gap has achieved little."""


class Sweep:
    def __init__(self, layout: Layout, prices: Prices, best: Incumbent) -> None:
        self._is_finished = False
        """Whether a wider beam would be of no use."""
        self.extended = self._work = 0
        self._layout, self._board, self._best = layout, layout.board, best
        by_name = dict(zip(best.instance.station.elements, prices.elements.tolist(), strict=True))
        by_bit = np.concatenate([[by_name[name] for name in layout.elements], prices.surplus])
        self._prices = price_table(by_bit, len(self._board.closed))
        self._scratch = scratch_for(self._board)
        self._states = first_states(self._board)
        self._heaviest = 0.0
        """The weight of its best plan, which only a turn on a crossing puts above the incumbent."""

    def widen(self, patience: int) -> None:
        """Makes ever wider passes. After ``patience`` units of work, a stalled one ends it."""
        best, width = self._best, _FIRST_WIDTH
        while best.is_open and not self._is_finished:
            gap = best.bound - best.value
            self._run(width)
            is_stalled = width > _FIRST_WIDTH and best.bound - best.value > _STALLED * gap
            if is_stalled and self._work > patience:
                return
            width *= _WIDENING

    def _run(self, width: int) -> None:
        """Extends the most promising states of each size, and reports plans and the bound."""
        self._states = first_states(self._board)
        dropped = self._pass(width)
        self.extended += int(self._states.counters[EXTENDED])
        self._work += int(self._states.counters[WORK])
        if dropped < self._threshold:
            self._is_finished = True
            self._best.prove(self._heaviest)
        else:
            self._best.prove_estimate(max(dropped, self._heaviest))

    @property
    def _to_beat(self) -> float:
        return max(self._heaviest, self._best.value)

    @property
    def _threshold(self) -> float:
        return self._best.threshold_above(self._to_beat)

    def _pass(self, width: int) -> float:
        """The highest estimate of a state that was neither extended nor dominated."""
        dropped = 0.0
        # A child has spent more than its parent, and no state dominates one of a smaller size.
        for first in self._states.first_of_size:
            if first == NONE:
                continue
            states = self._states
            waiting = linked_list(states.next_of_size, first)
            waiting = waiting[np.argsort(-states.estimate[waiting], kind="stable")]
            dropped = max(dropped, self._extend(waiting, width))
            if dropped == np.inf:
                break
        return dropped

    def _extend(self, waiting: Integers, width: int) -> float:
        """The estimate of the first state that is left out; infinite without time or room."""
        counters = self._states.counters
        most_extended = counters[EXTENDED] + width
        while len(waiting := waiting[self._states.estimate[waiting] >= self._threshold]):
            if not (self._best.is_open and self._make_room()):
                return np.inf
            states, most_work = self._states, counters[WORK] + _WORK_PER_SLICE
            limits = self._threshold, most_extended, most_work
            done = extend_some(self._board, self._prices, states, self._scratch, waiting, *limits)
            if (value := float(states.value[counters[HEAVIEST]])) > self._to_beat:
                self._heaviest = value
                self._best.offer(self._routes(counters[HEAVIEST]))
            if not done:
                return float(states.estimate[waiting[0]])
            waiting = waiting[done:]
        return 0.0

    def _make_room(self) -> bool:
        states = self._states
        needed = states.counters[STORED] + len(self._board.trips)
        if needed > len(states.value):
            capacity = min(4 * needed, _MOST_BYTES // bytes_per_state(states))
            if capacity < needed:
                self._is_finished = True
                return False
            self._states = enlarged(states, capacity)
        return True

    def _routes(self, state: int) -> dict[str, Route]:
        """Where the sweep turns on a crossing, the request gets another route or none."""
        instance, board, states = self._best.instance, self._board, self._states
        routes, turning = {}, []
        while state:
            trip, state = board.trips[states.trip[state]], states.parent[state]
            spent = states.spent[state]
            find_lowest_routes(board.onward, board.is_passable, spent, trip[WEST], self._scratch)
            request = instance.requests[trip[REQUEST]]
            exits = self._layout.exits(trip, self._scratch.arrival)
            routes[request.id] = route_leaving(instance.station, exits)
            if _turns_on_a_crossing(instance.station, routes[request.id]):
                turning.append(request)
        for request in turning:
            del routes[request.id]
            taken = {passage.element for route in routes.values() for passage in route}
            avoided = taken | instance.unavailable | instance.occupied_for(request)
            if route := short_route(instance.station, request, avoided):
                routes[request.id] = route
        return routes


def _turns_on_a_crossing(station: Station, route: Route) -> bool:
    return any(station.is_crossing(it.element) and (it.entry > 2) != (it.exit > 2) for it in route)
