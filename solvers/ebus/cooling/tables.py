"""A city and a plan as arrays for the kernels."""

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.problems.ebus.types import Instance, Service, Solution

from ..common.candidates import (
    DEPOT,
    NOISE,
    BayKey,
    charger_cost,
    existing_loads,
    most_new_chargers,
)
from ..common.patterns import Patterns

Records = NDArray[Any]
Floats = NDArray[np.float64]

EFFECT, COST, FIRST_FREE = 0, 1, 2
"""A plan is one array, so that a move is undone by a copy. Its two totals come first."""
FREQUENCY, BUSES, PATTERN = range(3)
"""From a service's ``slot`` on. Likewise for a route, a bay and a transformer:"""
PLACES, ROUTE_EFFECT = range(2)
LOAD, USERS, CHARGERS = range(3)
DRAWN, LINKED = range(2)
"""A site's slot holds the power of its new chargers, and a link's whether it is in use."""


class Tables(NamedTuple):
    """``first`` and ``end`` delimit a record's rows in the table that follows it."""

    routes: Records
    services: Records
    patterns: Records
    charges: Records
    sites: Records
    bays: Records
    links: Records
    corners: Records


def _records(whole: str, real: str, rows: list[tuple[float, ...]]) -> Records:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.array(rows, np.dtype(fields))


def _spans(lengths: list[int]) -> list[tuple[int, int]]:
    return list(pairwise(accumulate(lengths, initial=0)))


class Layout:
    """Builds the tables, and reads a plan's array."""

    def __init__(self, city: Instance, services: list[Patterns]) -> None:
        self._city, self._services, self.size = city, services, FIRST_FREE
        self._bays = [(name, c) for name, site in city.sites.items() for c in site.chargers]
        self._links = [
            (name, transformer)
            for name, site in city.sites.items()
            for transformer in (site.existing_links if site.is_connected else site.links)
        ]
        self._routes = list(dict.fromkeys(each.candidate.route for each in services))
        routes, corners = self._route_tables()
        self.tables = Tables(routes, *self._service_tables(), *self._site_tables(), corners)

    def decode(self, plan: Floats) -> Solution:
        services = []
        for each, row in zip(self._services, self.tables.services, strict=True):
            if buses := int(plan[row["slot"] + BUSES]):
                candidate = each.candidate
                pattern = each.listed[int(plan[row["slot"] + PATTERN]) - row["first"]]
                services.append(
                    Service(
                        route=candidate.route,
                        bus_type=candidate.bus_type,
                        frequency=plan[row["slot"] + FREQUENCY],
                        buses=buses,
                        charges={candidate.sites[at]: c for at, c in pattern.items()},
                    )
                )
        chargers: dict[str, dict[str, int]] = {}
        counts = plan[self.tables.bays["slot"] + CHARGERS]
        for (site, charger), count in zip(self._bays, counts, strict=True):
            if count:
                chargers.setdefault(site, {})[charger] = int(count)
        links: dict[str, list[str]] = {}
        for (site, name), is_used in zip(self._links, plan[self.tables.links["slot"]], strict=True):
            if is_used and not self._city.sites[site].is_connected:
                links.setdefault(site, []).append(name)
        return Solution(services=services, chargers=chargers, links=links)

    def _slot(self, width: int) -> int:
        self.size += width
        return self.size - width

    def _route_tables(self) -> tuple[Records, Records]:
        routes = [self._city.routes[name] for name in self._routes]
        served = [each.candidate.route for each in self._services]
        curves = [list(zip(*self._city.effect_curve(route), strict=True)) for route in routes]
        rows = [
            (self._slot(2), *services, *corners, route.demand)
            for route, services, corners in zip(
                routes,
                _spans([served.count(name) for name in self._routes]),
                _spans([len(curve) for curve in curves]),
                strict=True,
            )
        ]
        return (
            _records("slot first end first_corner end_corner", "demand", list(rows)),
            _records("", "places effect", [corner for curve in curves for corner in curve]),
        )

    def _service_tables(self) -> tuple[Records, Records, Records]:
        bay_numbers: dict[BayKey, int] = {bay: at for at, bay in enumerate(self._bays)}
        services: list[tuple[float, ...]] = []
        patterns: list[tuple[float, ...]] = []
        charges: list[tuple[float, ...]] = []
        for each in self._services:
            candidate = each.candidate
            span = len(patterns), len(patterns) + len(each.listed)
            limits = candidate.terms.min_frequency, candidate.max_frequency
            bus = candidate.cycle_hours, candidate.capacity, candidate.bus_cost
            route = self._routes.index(candidate.route)
            services.append((self._slot(3), route, *span, *limits, *bus))
            for pattern in each.listed:
                patterns.append((len(charges), len(charges) + len(pattern)))
                for at, charger in pattern.items():
                    minutes = candidate.minutes[at][charger]
                    rate = minutes * candidate.load_rate[at]
                    rates = (0.0, rate) if at == DEPOT else (rate, 0.0)
                    bay = bay_numbers[candidate.sites[at], charger]
                    charges.append((bay, *rates, minutes * candidate.extra_load[at]))
        return (
            _records("slot route first end", "least most hours capacity bus_cost", services),
            _records("first end", "", patterns),
            _records("bay", "per_departure per_bus fixed", charges),
        )

    def _site_tables(self) -> tuple[Records, Records, Records]:
        city, old_loads = self._city, existing_loads(self._city)
        transformer_slots = {name: self._slot(2) for name in city.transformers}
        sites: list[tuple[float, ...]] = []
        bays: list[tuple[float, ...]] = []
        links: list[tuple[float, ...]] = []
        for number, (name, site) in enumerate(city.sites.items()):
            offered = dict.fromkeys(site.existing_links, 0.0) if site.is_connected else site.links
            wanted = len(offered) if site.is_connected else city.links_per_site
            spans = len(bays), len(bays) + len(site.chargers), len(links), len(links) + len(offered)
            sites.append((self._slot(1), *spans, wanted))
            for charger, bay in site.chargers.items():
                room = bay.existing, most_new_chargers(city, name, charger)
                kind = charger_cost(city, charger), city.charger_types[charger].power
                bays.append((self._slot(3), number, old_loads[name, charger], *room, *kind))
            for transformer, cost in offered.items():
                supply = city.transformers[transformer]
                costs = cost, 0.0 if site.is_connected else supply.cost
                spare = supply.spare_power * (1 + NOISE / 2)
                links.append((self._slot(1), transformer_slots[transformer], *costs, spare))
        return (
            _records("slot first end first_link end_link wanted_links", "", sites),
            _records("slot site", "old_load existing most cost power", bays),
            _records("slot transformer_slot", "cost transformer_cost spare", links),
        )
