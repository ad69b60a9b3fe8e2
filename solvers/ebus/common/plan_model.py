"""Constraints (1)-(12) as a MILP, with the effect and the cost as two linear forms."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from optbench.milp.model import Floats, Model, ModelBuilder
from optbench.problems.ebus.types import LAST_BUS_SHARE, Instance, Route, Service, Solution

from .candidates import (
    DEPOT,
    NOISE,
    BayKey,
    Candidate,
    charger_cost,
    existing_loads,
    most_useful_chargers,
    site_power,
)

Form = list[tuple[int, float]]
"""Variables with their coefficients."""
_BUDGET_UNITS = 1e4
"""The budget row counts in such parts of the largest cost, whatever the currency."""
_LEAST_REMAINDER, _FINEST_STEP = 1e-3, 0.25
"""Rounding gains nothing from a smaller part of a step, or with steps below this part of a bus."""
_UNITS_PER_PART = 100
"""Power and places count in such parts of the largest charger and bus, whatever their units."""


@dataclass
class _ServiceVariables:
    candidate: Candidate
    runs: int
    frequency: int
    buses: int
    charges: list[dict[str, int]]
    shares: list[dict[str, int]] = field(default_factory=list)
    """By position and charger type, the buses (depot) or the frequency (stop) that charge there."""


def _each(variables: Iterable[int], coefficient: float = 1.0) -> Form:
    return [(variable, coefficient) for variable in variables]


class PlanModel:
    def __init__(self, city: Instance, candidates: list[Candidate]) -> None:
        self._city, self._builder = city, ModelBuilder()
        self._cost: Form = []
        self._effect: Form = []
        self._terms: list[tuple[int, int, float]] = []
        self._sides: list[tuple[float, float]] = []
        self._loads: dict[BayKey, Form] = defaultdict(list)
        self._chargers: dict[BayKey, int] = {}
        self._links: dict[tuple[str, str], int] = {}
        self._opened: dict[str, int] = {}
        self._power_unit = max(c.power for c in city.charger_types.values()) / _UNITS_PER_PART
        self._place_unit = max(each.capacity for each in candidates) / _UNITS_PER_PART
        self._upper: list[float] = []
        self._add_sites(most_useful_chargers(city, candidates))
        equipment_count = self._builder.variable_count
        self._services = [self._add_service(candidate) for candidate in candidates]
        for name, group in itertools.groupby(self._services, lambda s: s.candidate.route):
            services = list(group)
            self._add_route(city.routes[name], services)
            self._tie_places_to_sites(city.routes[name], services)
            self._round_fleets(city.routes[name], services)
        old_loads = existing_loads(city)
        # (11) Old and new chargers suffice for the buses that charge at them.
        for (site, charger), count in self._chargers.items():
            free = city.sites[site].chargers[charger].existing - old_loads[site, charger]
            self._row([*self._loads[site, charger], (count, -1)], upper=free)
        self._row(_each(service.runs for service in self._services), lower=1)
        # (1) The cost lies between the least spending and the budget.
        self.most_cost = min(city.budget, max(city.min_spend, self._largest(self._cost)))
        unit = self.most_cost / _BUDGET_UNITS
        self._row(
            [(v, cost / unit) for v, cost in self._cost], city.min_spend / unit, _BUDGET_UNITS
        )

        lower, upper = np.transpose(self._sides)
        self._builder.add_rows(len(lower), lower=lower, upper=upper)
        self._builder.add_terms(*np.transpose(self._terms))
        self.model = self._builder.build(maximise=True)
        self._is_equipment = np.arange(self.model.variable_count) < equipment_count
        self.cost, self.effect = self._dense(self._cost), self._dense(self._effect)

    def equipment_only(self) -> Model:
        """A relaxation in which only chargers, links and transformers are whole."""
        return replace(self.model, integer=self.model.integer & self._is_equipment)

    def within_sites_of(self, values: Floats) -> Model:
        """A restriction to the sites that have new chargers in ``values``, or old ones."""
        upper = self.model.upper.copy()
        upper[[opened for opened in self._opened.values() if values[opened] < 0.5]] = 0
        return replace(self.model, upper=upper)

    def with_fleets_of(self, plan: Solution) -> Model:
        """A restriction to the plan's buses and the places where they charge."""
        lower, upper = self.model.lower.copy(), self.model.upper.copy()
        planned = {(service.route, service.bus_type): service for service in plan.services}
        for service in self._services:
            given = planned.get((service.candidate.route, service.candidate.bus_type))
            lower[service.buses] = upper[service.buses] = given.buses if given else 0
            for site, choices in zip(service.candidate.sites, service.charges, strict=True):
                for charger, chosen in choices.items():
                    upper[chosen] = given is not None and given.charges.get(site) == charger
        return replace(self.model, lower=lower, upper=upper)

    def with_least(self, form: Floats, least: float) -> Model:
        """A restriction by one more row."""
        return replace(
            self.model,
            matrix=sparse.vstack([self.model.matrix, sparse.csr_array(form[None])], format="csr"),
            row_lower=np.append(self.model.row_lower, least),
            row_upper=np.append(self.model.row_upper, math.inf),
            row_names=None,
        )

    def decode(self, values: Floats) -> Solution:
        services = []
        for service in self._services:
            if values[service.runs] < 0.5:
                continue
            candidate, buses = service.candidate, round(values[service.buses])
            least = max(
                candidate.terms.min_frequency, (buses - 1 + LAST_BUS_SHARE) / candidate.cycle_hours
            )
            most = min(candidate.max_frequency, buses / candidate.cycle_hours)
            frequency = min(max(values[service.frequency], least), most)
            if self._city.headways == "whole":
                frequency = 60 / round(60 / frequency)
            charges = {
                site: charger
                for site, choices in zip(candidate.sites, service.charges, strict=True)
                for charger, chosen in choices.items()
                if values[chosen] > 0.5
            }
            names = {"route": candidate.route, "bus_type": candidate.bus_type}
            services.append(Service(**names, frequency=frequency, buses=buses, charges=charges))
        chargers: dict[str, dict[str, int]] = defaultdict(dict)
        for (site, charger), count in self._chargers.items():
            if values[count] > 0.5:
                chargers[site][charger] = round(values[count])
        links = defaultdict(list)
        for (site, transformer), link in self._links.items():
            if values[link] > 0.5:
                links[site].append(transformer)
        return Solution(services=services, chargers=chargers, links=links)

    def _variable(self, upper: float, *, integer: bool = False, cost: float = 0.0) -> int:
        variable = int(self._builder.add_variables(upper=upper, integer=integer))
        self._cost.append((variable, cost))
        self._upper.append(upper)
        return variable

    def _largest(self, form: Form) -> float:
        """Of a form without negative coefficients."""
        return sum(self._upper[variable] * factor for variable, factor in form)

    def _binary(self, cost: float = 0.0) -> int:
        return self._variable(1, integer=True, cost=cost)

    def _row(self, form: Form, lower: float = -math.inf, upper: float = math.inf) -> None:
        self._terms += [(len(self._sides), variable, factor) for variable, factor in form]
        self._sides.append((lower, upper))

    def _dense(self, form: Form) -> Floats:
        dense = np.zeros(self._builder.variable_count)
        for variable, factor in form:
            dense[variable] += factor
        return dense

    def _add_sites(self, most_chargers: dict[BayKey, int]) -> None:
        """(3) New chargers draw no more than their transformers can spare.

        (9) A site holds no more chargers of a type than it has room for.
        (12) A site that gets its first chargers is linked to exactly m transformers.
        """
        city, unit = self._city, self._power_unit
        drawn: dict[str, Form] = defaultdict(list)
        for name, site in city.sites.items():
            most = {charger: most_chargers[name, charger] for charger in site.chargers}
            counts = {
                c: self._variable(most[c], integer=True, cost=charger_cost(city, c)) for c in most
            }
            self._chargers |= {(name, charger): count for charger, count in counts.items()}
            power = [(count, city.charger_types[c].power / unit) for c, count in counts.items()]
            for transformer in site.existing_links:
                drawn[transformer] += power
            if site.is_connected:
                continue
            opened = self._opened[name] = self._binary()
            self._row([*_each(counts.values()), (opened, -1)], lower=0)
            for charger, count in counts.items():
                self._row([(count, 1), (opened, -most[charger])], upper=0)
            most_power = min(self._largest(power), site_power(city, name) / unit)
            links, flows = [], []
            for transformer, cost in site.links.items():
                carried = min(most_power, city.transformers[transformer].spare_power / unit)
                link, flow = self._binary(cost), self._variable(carried)
                self._row([(flow, 1), (link, -carried)], upper=0)
                self._row([*power, (flow, -1)], lower=0)
                self._row([(link, 1), (opened, -1)], upper=0)
                self._links[name, transformer] = link
                drawn[transformer].append((flow, 1))
                links.append(link)
                flows.append(flow)
            self._row([*_each(links), (opened, -city.links_per_site)], 0, 0)
            self._row([*_each(flows, -1 / city.links_per_site), *power], 0, 0)
        for name, form in drawn.items():
            supply = city.transformers[name]
            spare = min(supply.spare_power / unit, self._largest(form))
            if not supply.cost:
                self._row(form, upper=spare)
                continue
            built = self._binary(supply.cost)
            links = [link for (_, other), link in self._links.items() if other == name]
            self._row([*form, (built, -spare)], upper=0)
            self._row([*_each(links), (built, -1)], lower=0)
            for link in links:
                self._row([(link, 1), (built, -1)], upper=0)

    def _add_service(self, candidate: Candidate) -> _ServiceVariables:
        """(4) A service that runs keeps its frequency between the least and the most allowed.

        (8) It has just the buses that this frequency needs, within the limit on the fleet.
        (19) Its headway is a whole number of minutes, where the instance asks for that.
        (7) Its charging at stops takes no longer in a cycle than is allowed.
        """
        hours, most = candidate.cycle_hours, candidate.max_frequency
        most_buses = math.ceil(hours * most - NOISE)
        runs, frequency = self._binary(), self._variable(most)
        buses = self._variable(most_buses, integer=True, cost=candidate.bus_cost)
        self._row([(frequency, 1), (runs, -candidate.terms.min_frequency)], lower=0)
        self._row([(frequency, 1), (runs, -most)], upper=0)
        self._row([(buses, 1), (runs, -1)], lower=0)
        self._row([(buses, 1), (frequency, -hours)], lower=0)
        self._row([(buses, 1), (frequency, -hours), (runs, LAST_BUS_SHARE - 1)], upper=0)
        # The last bus adds only what is left below the largest frequency.
        last = hours * most - (most_buses - 1)
        self._row(
            [(frequency, hours), (buses, -last), (runs, (last - 1) * (most_buses - 1))], upper=0
        )
        if self._city.headways == "whole":
            choices = {self._binary(): 60 / headway for headway in candidate.whole_headways()}
            self._row([*_each(choices), (runs, -1)], 0, 0)
            self._row([*choices.items(), (frequency, -1)], 0, 0)
            fleets = [(v, math.ceil(hours * rate - NOISE)) for v, rate in choices.items()]
            self._row([*fleets, (buses, -1)], 0, 0)
        charges = [{charger: self._binary() for charger in usable} for usable in candidate.minutes]
        service = _ServiceVariables(candidate, runs, frequency, buses, charges)
        service.shares = [
            self._add_charging(
                service, at, *((buses, most_buses) if at == DEPOT else (frequency, most))
            )
            for at in range(len(charges))
        ]
        self._add_range(service)
        if (allowed := candidate.terms.max_charge_minutes) is not None:
            times = [
                (chosen, candidate.minutes[at][charger])
                for at in range(1, len(charges))
                for charger, chosen in charges[at].items()
            ]
            self._row([*times, (runs, -min(allowed, self._largest(times)))], upper=0)
        return service

    def _add_charging(
        self, service: _ServiceVariables, at: int, traffic: int, most: float
    ) -> dict[str, int]:
        """(5) A bus charges only where a charger of a suitable type stands.

        (10) It does charge at the depot and at the other obligatory sites.
        Adds its load to (11), and returns the shares of ``traffic`` by charger type.
        """
        candidate, choices = service.candidate, service.charges[at]
        site, shares = candidate.sites[at], {}
        for charger, chosen in choices.items():
            share, minutes = self._variable(most), candidate.minutes[at][charger]
            shares[charger] = share
            self._row([(share, 1), (chosen, -most)], upper=0)
            self._loads[site, charger] += [
                (share, minutes * candidate.load_rate[at]),
                (chosen, minutes * candidate.extra_load[at]),
            ]
            if not self._city.sites[site].chargers[charger].existing:
                self._row([(self._chargers[site, charger], 1), (chosen, -1)], lower=0)
        if site in self._opened:
            self._row([*_each(choices.values()), (self._opened[site], -1)], upper=0)
        skips = [(service.runs, 1.0), *_each(choices.values(), -1)]
        passing = [(traffic, 1.0), *_each(shares.values(), -1)]
        self._row(skips, 0, 0 if at in candidate.required else math.inf)
        self._row(passing, lower=0)
        self._row([*passing, *((variable, -most * sign) for variable, sign in skips)], upper=0)
        return shares

    def _add_range(self, service: _ServiceVariables) -> None:
        """(6) A bus can drive from each of its charges to the next.

        A stretch longer than the range needs a charge for all of the frequency.
        """
        candidate = service.candidate

        def charged(positions: Iterable[int]) -> list[int]:
            return [chosen for at in positions for chosen in service.charges[at].values()]

        stretches = set()
        for origin, target in candidate.possible_arcs():
            inside = candidate.between(origin, target)
            if candidate.km[origin][target] > candidate.range_km:
                stretches.add(frozenset(inside))
            elif not candidate.reaches(origin, target):
                ends = [*_each(charged([origin, target])), (service.runs, -1)]
                self._row([*ends, *_each(charged(inside), -1)], upper=0)
        for stretch in sorted(stretches, key=sorted):
            if not any(other < stretch for other in stretches):
                self._row([*_each(charged(stretch)), (service.runs, -1)], lower=0)
                served = (share for at in stretch for share in service.shares[at].values())
                self._row([*_each(served), (service.frequency, -1)], lower=0)

    def _add_route(self, route: Route, services: list[_ServiceVariables]) -> None:
        """(2) New buses offer no more places on a route than its demand.

        The places fill the segments of the effect curve in order.
        """
        corners, effects = self._city.effect_curve(route)
        unit, most = self._place_unit, self._most_places(route, services)
        slopes = np.diff(effects) / np.diff(corners) * unit
        widths = np.diff(np.minimum(corners, most)) / unit
        segments = [self._variable(width) for width in widths]
        self._effect += zip(segments, slopes, strict=True)
        places = [(service.frequency, service.candidate.capacity / unit) for service in services]
        self._row([*places, *_each(segments, -1)], 0, 0)
        if (np.diff(slopes) > 0).any():  # a concave curve fills in order by itself
            for at in range(len(segments) - 1):
                is_full = self._binary()
                self._row([(segments[at], 1), (is_full, -widths[at])], lower=0)
                self._row([(segments[at + 1], 1), (is_full, -widths[at + 1])], upper=0)

    def _most_places(self, route: Route, services: list[_ServiceVariables]) -> float:
        offered = [(service.frequency, service.candidate.capacity) for service in services]
        return min(route.demand, self._largest(offered))

    def _tie_places_to_sites(self, route: Route, services: list[_ServiceVariables]) -> None:
        """Implied rows. Without them, a relaxed route split over two bus types pays half a site."""
        places: dict[int, Form] = defaultdict(list)
        most = self._most_places(route, services)
        for service in services:
            part = service.candidate.capacity / most
            if route.depot in self._opened:
                places[self._opened[route.depot]].append((service.frequency, part))
            for stop, shares in zip(route.stops, service.shares[1:], strict=True):
                for charger, share in shares.items():
                    if stop in self._opened:
                        places[self._opened[stop]].append((share, part))
                    if not self._city.sites[stop].chargers[charger].existing:
                        places[self._chargers[stop, charger]].append((share, part))
        for equipment, form in places.items():
            self._row([*form, (equipment, -1)], upper=0)

    def _round_fleets(self, route: Route, services: list[_ServiceVariables]) -> None:
        """Implied rows. Without them, fractions of buses of two types meet any demand exactly.

        They are mixed-integer roundings of: the buses' places + the unserved places >= the most.
        """
        most, is_served = self._most_places(route, services), self._binary()
        shares = [(service.frequency, service.candidate.capacity / most) for service in services]
        self._row([*shares, (is_served, -1)], upper=0)
        self._row([*_each(service.runs for service in services), (is_served, -1)], lower=0)
        for service in services:
            self._row([(service.runs, 1), (is_served, -1)], upper=0)
        if route.depot in self._opened:
            self._row([(is_served, 1), (self._opened[route.depot], -1)], upper=0)
        sizes = sorted({service.candidate.capacity for service in services})
        steps = {*sizes, *(large - small for small, large in itertools.combinations(sizes, 2))}
        for step in sorted(steps):
            needed = most * services[0].candidate.cycle_hours / step
            remainder = needed % 1
            if remainder < _LEAST_REMAINDER or step < _FINEST_STEP * sizes[0]:
                continue
            fleets = []
            for service in services:
                whole, part = divmod(service.candidate.capacity / step, 1)
                fleets.append((service.buses, remainder * whole + min(remainder, part)))
            served = [(frequency, -share * needed) for frequency, share in shares]
            rest = math.floor(needed) * (1 - remainder)
            self._row([*fleets, *served, (is_served, rest)], lower=0)
