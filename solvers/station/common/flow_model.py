"""Element-disjoint routes as one flow per origin, so that no route is ever listed."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np

from optbench import milp
from optbench.milp.model import Floats, Indices
from optbench.problems.station.types import (
    NO_PORT,
    Instance,
    Passage,
    Port,
    Request,
    Route,
    Solution,
    solution_of,
)

from .reach import reach, route_leaving


class FlowModel:
    """A binary for each origin and passage; each element takes one passage in all.

    Requests from one origin exclude each other, so they can share a flow with several sinks.
    Since a flow cannot cross itself, it is a route and perhaps idle rings, which are dropped.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._columns: dict[tuple[Port, Passage, str | None], int] = {}
        """By origin, passage and, for an arrival, the request that it serves."""
        self._weights: list[float] = []

    def add_origin(self, origin: Port, requests: list[Request]) -> None:
        """Add the passages that lie on some way from the origin to one of its destinations."""
        station, unavailable = self._instance.station, self._instance.unavailable
        if origin.element in unavailable:
            return
        occupied = self._instance.occupied_for
        if not (requests := [each for each in requests if origin.element not in occupied(each)]):
            return
        avoided = unavailable | occupied(requests[0]) | {origin.element}
        forward = reach(station, station.ends(origin), avoided)
        arrivals = [
            (request, end)
            for request in requests
            for destination in request.destinations
            for end in station.ends(destination)
            if station.across[end] in forward and end.element not in avoided
        ]
        backward = reach(station, [end for _, end in arrivals], avoided)
        useful = dict.fromkeys(left for left in forward if station.across[left] in backward)
        for left in useful:
            if left.element == origin.element:
                self._add(origin, Passage(left.element, NO_PORT, left.number))
            entered = station.across[left]
            for port in station.beyond(entered):
                if port in useful:
                    self._add(origin, Passage(*entered, port.number))
        for request, end in arrivals:
            self._add(origin, Passage(*end, NO_PORT), request)

    def _add(self, origin: Port, passage: Passage, served: Request | None = None) -> None:
        self._columns[origin, passage, served.id if served else None] = len(self._weights)
        self._weights.append(served.weight if served else 0.0)

    def build(self) -> milp.Model:
        across = self._instance.station.across
        element_rows: dict[str, int] = defaultdict(lambda: len(element_rows))
        link_rows: dict[tuple[Port, Port], int] = defaultdict(lambda: len(link_rows))
        uses, terms = [], []
        for column, (origin, (element, entry, exit_), _) in enumerate(self._columns):
            uses.append(element_rows[element])
            if entry:
                terms.append((link_rows[origin, across[Port(element, entry)]], column, -1))
            if exit_:
                terms.append((link_rows[origin, Port(element, exit_)], column, 1))
        builder = milp.ModelBuilder()
        keys, elements, links = list(self._columns), list(element_rows), list(link_rows)
        by_origin = {request.id for request in self._instance.requests if request.other_origins}
        passages = builder.add_binaries(
            len(keys), cost=self._weights, name=lambda at: _passage_name(*keys[at], by_origin)
        )
        once = builder.add_rows(len(elements), upper=1, name=lambda at: f"once[{elements[at]}]")
        builder.add_terms(once[uses], passages)
        flow = builder.add_equations(len(links), name=lambda at: "flow[{},{}]".format(*links[at]))
        rows, columns, signs = np.array(terms, np.int64).reshape(-1, 3).T
        builder.add_terms(flow[rows], passages[columns], signs)
        self._add_choice_rows(builder, passages)
        return builder.build(maximise=True)

    def _add_choice_rows(self, builder: milp.ModelBuilder, passages: Indices) -> None:
        """A request is served from one origin at most, and not together with a rival."""
        instance = self._instance
        groups = [[request.id] for request in instance.requests if request.other_origins]
        groups += [
            [one, it] for one, rivals in instance.rivals.items() for it in rivals if one < it
        ]
        arrivals = defaultdict(list)
        for (_, _, served), column in self._columns.items():
            arrivals[served].append(column)
        for group in groups:
            if columns := [column for name in group for column in arrivals[name]]:
                row = builder.add_rows(1, upper=1, name=partial(_choice_name, group))
                builder.add_terms(row, passages[columns])

    def simple_bound(self) -> float:
        """Each origin serves at most its heaviest request within reach."""
        heaviest: dict[str, float] = defaultdict(float)
        for (origin, _, _), weight in zip(self._columns, self._weights, strict=True):
            heaviest[origin.element] = max(heaviest[origin.element], weight)
        return sum(heaviest.values())

    def encode(self, routes: Mapping[str, Route]) -> Floats:
        values = np.zeros(len(self._weights))
        for request in self._instance.requests:
            if not (route := routes.get(request.id)):
                continue
            [origin] = (place for place in request.origins if place.element == route[0].element)
            for passage in route:
                served = None if passage.exit else request.id
                values[self._columns[origin, passage, served]] = 1
        return values

    def routes(self, values: Floats) -> dict[str, Route]:
        station = self._instance.station
        keys = list(self._columns)
        chosen = [keys[column] for column in np.flatnonzero(values > 0.5)]
        entries = {passage.element: passage.entry for _, passage, _ in chosen}
        last_blocks = {served: passage.element for _, passage, served in chosen if served}
        routes = {}
        for request in self._instance.requests:
            if element := last_blocks.get(request.id):
                exits = []
                while entries[element]:
                    exits.append(station.across[Port(element, entries[element])])
                    element = exits[-1].element
                routes[request.id] = route_leaving(station, exits[::-1])
        return routes

    def decode(self, values: Floats) -> Solution:
        return solution_of(self.routes(values))


def _choice_name(requests: list[str], row: int) -> str:
    return f"choice[{','.join(requests)}]"


def _passage_name(origin: Port, passage: Passage, served: str | None, by_origin: set[str]) -> str:
    if served in by_origin:
        return f"serve[{served},{origin},{passage.element}.{passage.entry}]"
    if served:
        return f"serve[{served},{passage.element}.{passage.entry}]"
    return f"pass[{origin},{passage.element},{passage.entry},{passage.exit}]"
