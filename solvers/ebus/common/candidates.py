"""The pairs of a route and a bus type that could get new buses, and the load of the old ones."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, product

from optbench.problems.ebus.types import Instance, Route, Terms

NOISE = 1e-9
_MOST_FREE_CHARGERS = 10**6
"""As many as a plan can list."""
DEPOT, FIRST_STOP = 0, 1
"""A candidate's sites go by position: the depot, then the stops in order."""
BayKey = tuple[str, str]
"""Site and charger type."""


@dataclass
class Candidate:
    route: str
    bus_type: str
    terms: Terms
    capacity: float
    bus_cost: float
    cycle_hours: float
    max_frequency: float
    """Under demand, fleet limit and budget too."""
    sites: list[str]
    minutes: list[dict[str, float]]
    """Charging time by position and usable charger type."""
    required: list[int]
    """The depot, the mandatory stops and those where existing buses charge."""
    km: list[list[float]]
    """From one charge to the next, by position."""
    range_km: float
    repeats_cycle: bool
    """Whether a bus drives more than one cycle between two stays in the depot."""
    load_rate: list[float]
    """Chargers kept busy per minute of charging: by a bus in the depot, by a frequency of 1."""
    extra_load: list[float]
    """The same for all existing buses, at the stops where they do not charge yet."""

    def reaches(self, origin: int, target: int) -> bool:
        """The indicator ei."""
        pair = self.sites[origin], self.sites[target]
        return self.km[origin][target] <= self.range_km and pair not in self.terms.unreachable

    def between(self, origin: int, target: int) -> Sequence[int]:
        """The stops passed on the way, round the cycle if need be."""
        end = len(self.sites)
        if origin == DEPOT or origin < target:
            return range(origin + 1, target or end)
        if target == DEPOT:  # the last cycle ends at the first stop
            return [] if origin == FIRST_STOP else [*range(origin + 1, end), FIRST_STOP]
        return [*range(origin + 1, end), *range(FIRST_STOP, target)]

    def possible_arcs(self) -> list[tuple[int, int]]:
        """The pairs of positions at which a bus may charge one after the other."""
        return [
            (origin, target)
            for origin, target in product(range(len(self.sites)), repeat=2)
            if self.repeats_cycle or not FIRST_STOP < target <= origin
        ]

    def arcs(self, charged: Iterable[int]) -> list[tuple[int, int]]:
        """SR: the drives between charges of a bus that charges there, the depot included."""
        order = sorted(charged)
        last = order[-1]
        if FIRST_STOP in order:
            return [*pairwise(order), (FIRST_STOP, DEPOT), (last, FIRST_STOP)]
        next_cycle = [(last, order[1])] if self.repeats_cycle and last != DEPOT else []
        return [*pairwise(order), (last, DEPOT), *next_cycle]

    def whole_headways(self) -> range:
        shortest = math.ceil(60 / self.max_frequency - NOISE)
        return range(max(shortest, 1), math.floor(60 / self.terms.min_frequency + NOISE) + 1)


def find_candidates(city: Instance) -> list[Candidate]:
    every = (_candidate(city, name, bus) for name in city.routes for bus in city.routes[name].buses)
    return [
        candidate
        for candidate in every
        if candidate.terms.min_frequency <= candidate.max_frequency * (1 + NOISE)
        and all(candidate.minutes[at] for at in candidate.required)
        and (city.headways == "any" or candidate.whole_headways())
    ]


def existing_loads(city: Instance) -> dict[BayKey, float]:
    loads: dict[BayKey, float] = defaultdict(float)
    for route in city.routes.values():
        for bus_type, terms in route.buses.items():
            if old := terms.existing:
                for site, charger in old.charges.items():
                    window = city.sites[site].depot_minutes
                    rate = old.buses * terms.depot_share / window if window else old.frequency / 60
                    loads[site, charger] += rate * city.charge_minutes(site, bus_type)[charger]
    return loads


def charger_cost(city: Instance, charger: str) -> float:
    return city.charger_types[charger].capital_cost + city.charger_types[charger].operating_cost


def site_power(city: Instance, name: str) -> float:
    """The most that new chargers can draw there; every link must carry all of it."""
    site = city.sites[name]
    if site.is_connected:
        spare = [city.transformers[old].spare_power for old in site.existing_links]
        return min(spare, default=math.inf)
    spare = sorted((city.transformers[new].spare_power for new in site.links), reverse=True)
    return spare[city.links_per_site - 1] if len(spare) >= city.links_per_site else 0.0


def most_new_chargers(city: Instance, site: str, charger: str) -> int:
    bay = city.sites[site].chargers[charger]
    cost = charger_cost(city, charger)
    most = min(
        math.inf if bay.limit is None else bay.limit - bay.existing,
        site_power(city, site) / city.charger_types[charger].power,
        city.budget / cost if cost else _MOST_FREE_CHARGERS,
    )
    return math.floor(most * (1 + NOISE))


def most_useful_chargers(city: Instance, candidates: list[Candidate]) -> dict[BayKey, int]:
    """New chargers that some best plan keeps within: one more serves neither (11) nor (1)."""
    loads = existing_loads(city)
    for each in candidates:
        most_buses = math.ceil(each.cycle_hours * each.max_frequency)
        for at, site in enumerate(each.sites):
            traffic = most_buses if at == DEPOT else each.max_frequency
            for charger, minutes in each.minutes[at].items():
                busy = traffic * each.load_rate[at] + each.extra_load[at]
                loads[site, charger] += minutes * busy
    # A free charger adds to the spending through its site's links, for which one is enough.
    to_spend = {
        charger: city.min_spend / cost if (cost := charger_cost(city, charger)) else 1
        for charger in city.charger_types
    }
    return {
        (name, charger): min(
            most_new_chargers(city, name, charger),
            math.ceil(max(loads[name, charger], to_spend[charger])),
        )
        for name, site in city.sites.items()
        for charger in site.chargers
    }


def _candidate(city: Instance, name: str, bus_type: str) -> Candidate:
    route, bus = city.routes[name], city.bus_types[bus_type]
    terms, sites = route.buses[bus_type], [route.depot, *route.stops]
    old = terms.existing
    fixed = old.charges if old else {}
    minutes = [
        {
            charger: time
            for charger, time in city.charge_minutes(site, bus_type).items()
            if fixed.get(site, charger) == charger
            and (
                city.sites[site].chargers[charger].existing
                or most_new_chargers(city, site, charger)
            )
        }
        for site in sites
    ]
    bus_cost = bus.capital_cost + bus.operating_cost + terms.energy_cost
    most_buses = math.floor(city.budget / bus_cost * (1 + NOISE))
    if terms.max_buses is not None:
        most_buses = min(most_buses, terms.max_buses - (old.buses if old else 0))
    cycle_hours = route.cycle_minutes / 60
    window = city.sites[route.depot].depot_minutes
    assert window
    return Candidate(
        name,
        bus_type,
        terms,
        bus.capacity,
        bus_cost,
        cycle_hours,
        min(terms.max_frequency or math.inf, route.demand / bus.capacity, most_buses / cycle_hours),
        sites,
        minutes,
        required=[
            at
            for at, site in enumerate(sites)
            if at == DEPOT or site in fixed or bus_type in city.sites[site].mandatory_for
        ],
        km=_distances(route),
        range_km=(terms.range_km or bus.range_km) * (1 + NOISE),
        repeats_cycle=route.cycles > 1,
        load_rate=[terms.depot_share / window] + [1 / 60] * len(route.stops),
        extra_load=[old.frequency / 60 if old and site not in fixed else 0.0 for site in sites],
    )


def _distances(route: Route) -> list[list[float]]:
    *offsets, length = accumulate(route.leg_km, initial=0.0)
    km = [[2 * route.depot_km + route.cycles * length, *(route.depot_km + at for at in offsets)]]
    for origin, start in enumerate(offsets):
        onward = [end - start + length * (at <= origin) for at, end in enumerate(offsets)]
        rest_of_cycle = length - start if origin else 0.0
        km.append([rest_of_cycle + route.depot_km, *onward])
    return km
