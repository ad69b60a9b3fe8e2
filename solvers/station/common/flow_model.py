"""Element-disjoint routes as one flow per origin, so that no route is ever listed."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from optbench import milp
from optbench.milp.model import Floats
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
        avoided = unavailable | {origin.element}
        forward = reach(station, station.ends(origin), avoided)
        arrivals = [
            (request, end)
            for request in requests
            for end in station.ends(request.destination)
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
        passages = builder.add_binaries(
            len(keys), cost=self._weights, name=lambda at: _passage_name(*keys[at])
        )
        once = builder.add_rows(len(elements), upper=1, name=lambda at: f"once[{elements[at]}]")
        builder.add_terms(once[uses], passages)
        flow = builder.add_equations(len(links), name=lambda at: "flow[{},{}]".format(*links[at]))
        rows, columns, signs = np.array(terms, np.int64).reshape(-1, 3).T
        builder.add_terms(flow[rows], passages[columns], signs)
        return builder.build(maximise=True)

    def simple_bound(self) -> float:
        """Each origin serves at most its heaviest request within reach."""
        heaviest: dict[str, float] = defaultdict(float)
        for (origin, _, _), weight in zip(self._columns, self._weights, strict=True):
            heaviest[origin.element] = max(heaviest[origin.element], weight)
        return sum(heaviest.values())

    def encode(self, routes: Mapping[str, Route]) -> Floats:
        values = np.zeros(len(self._weights))
        for request in self._instance.requests:
            for passage in routes.get(request.id, ()):
                served = None if passage.exit else request.id
                values[self._columns[request.origin, passage, served]] = 1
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


def _passage_name(origin: Port, passage: Passage, served: str | None) -> str:
    if served:
        return f"serve[{served},{passage.element}.{passage.entry}]"
    return f"pass[{origin},{passage.element},{passage.entry},{passage.exit}]"
