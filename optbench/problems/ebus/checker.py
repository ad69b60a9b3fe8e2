"""Checks a plan against (1)-(12), and (19) where headways are whole."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.ebus.types import (
    LAST_BUS_SHARE,
    MILLION,
    Instance,
    Route,
    Service,
    Solution,
)

SLACK = 1e-6
"""Relative allowance for rounding in frequencies and in sums of them."""
_NOISE = 1e-9
"""The same for sums of the file's own numbers."""


def check(city: Instance, plan: Solution) -> Evaluation:
    _require(plan.services, "services", "the plan has no new bus")
    places: dict[str, float] = defaultdict(float)
    served = set()
    for service in plan.services:
        route = city.routes.get(service.route)
        name = f"'{service.bus_type}' on route '{service.route}'"
        if route is None or service.bus_type not in route.buses:
            raise InvalidSolutionError("services", f"the city does not allow {name}")
        _require(name not in served, "services", f"{name} appears twice")
        served.add(name)
        _check_fleet(city, route, service, name)
        _check_charging(city, route, service, name)
        _check_range(city, route, service, name)
        places[service.route] += city.bus_types[service.bus_type].capacity * service.frequency
    effect = 0.0
    for name, offered in places.items():
        route = city.routes[name]
        detail = f"route '{name}' gets {offered:.10g} places an hour of {route.demand:.10g}"
        _require(offered <= route.demand * (1 + SLACK), "demand (2)", detail)
        effect += float(np.interp(offered, *city.effect_curve(route)))
    _check_chargers(city, plan)
    power = _check_grid(city, plan)
    capital, operating = _costs(city, plan)
    cost = capital + operating
    detail = f"the cost {cost:.12g} is outside {city.min_spend:.12g} to {city.budget:.12g}"
    within = city.min_spend * (1 - _NOISE) <= cost <= city.budget * (1 + _NOISE)
    _require(within, "budget (1)", detail)
    details = {
        "effect": effect,
        "capital_cost": capital,
        "operating_cost": operating,
        "routes": len(places),
        "buses": sum(service.buses for service in plan.services),
        "chargers": sum(sum(counts.values()) for counts in plan.chargers.values()),
        "places": dict(places),
        "transformer_power": power,
    }
    if city.goal == "effect":
        # Rounded, so that plans of one effect tie and a solver's cheaper one replaces the dearer.
        return Evaluation(float(f"{effect:.9g}"), details=details)
    return Evaluation(MILLION * effect / cost, details=details)


def _require(condition: object, constraint: str, detail: str) -> None:
    if not condition:
        raise InvalidSolutionError(constraint, detail)


def _check_fleet(city: Instance, route: Route, service: Service, name: str) -> None:
    terms, frequency = route.buses[service.bus_type], service.frequency
    least, most = terms.min_frequency, terms.max_frequency or np.inf
    detail = f"{name} runs {frequency:.10g} times an hour, outside {least:g} to {most:g}"
    _require(least * (1 - SLACK) <= frequency <= most * (1 + SLACK), "frequency (4)", detail)
    if city.headways == "whole":
        headway = 60 / frequency
        detail = f"{name} runs every {headway:.10g} minutes"
        _require(abs(headway - round(headway)) <= SLACK * headway, "headway (19)", detail)
    needed = route.cycle_minutes * frequency / 60
    is_rounded_up = (
        service.buses - 1 + LAST_BUS_SHARE - SLACK <= needed <= service.buses * (1 + SLACK)
    )
    _require(is_rounded_up, "buses", f"{name} needs {needed:.10g} rounded up, not {service.buses}")
    fleet = service.buses + (terms.existing.buses if terms.existing else 0)
    detail = f"{name} has {fleet} buses, above {terms.max_buses}"
    _require(terms.max_buses is None or fleet <= terms.max_buses, "fleet (8)", detail)


def _check_charging(city: Instance, route: Route, service: Service, name: str) -> None:
    terms, minutes = route.buses[service.bus_type], 0.0
    for site, charger in service.charges.items():
        detail = f"{name} cannot use '{charger}' at '{site}'"
        _require(site == route.depot or site in route.stops, "charger type (5)", detail)
        usable = city.charge_minutes(site, service.bus_type)
        _require(charger in usable, "charger type (5)", detail)
        minutes += usable[charger] if site != route.depot else 0
    for site in (route.depot, *route.stops):
        if site == route.depot or service.bus_type in city.sites[site].mandatory_for:
            detail = f"{name} must charge at '{site}'"
            _require(site in service.charges, "mandatory site (10)", detail)
    for site, charger in (terms.existing.charges if terms.existing else {}).items():
        detail = f"{name} must use '{charger}' at '{site}', as its existing buses do"
        _require(service.charges.get(site) == charger, "existing buses", detail)
    if (most := terms.max_charge_minutes) is not None:
        detail = f"{name} charges {minutes:g} minutes a cycle, above {most:g}"
        _require(minutes <= most * (1 + _NOISE), "charging time (7)", detail)


def _check_range(city: Instance, route: Route, service: Service, name: str) -> None:
    """Drives out of the depot, round the cycle and back. Two laps show every gap of a longer day.

    The last lap ends at the first stop, where the bus charges as on any visit (assumption 5).
    """
    terms, laps = route.buses[service.bus_type], 1 if route.cycles == 1 else 2
    odometer, visits = route.depot_km, [(route.depot, 0.0)]
    for stop, leg in [
        *laps * list(zip(route.stops, route.leg_km, strict=True)),
        (route.stops[0], 0),
    ]:
        if stop in service.charges:
            visits.append((stop, odometer))
        odometer += leg
    if len(visits) == 1:
        odometer = route.depot_km + route.cycles * sum(route.leg_km)
    visits.append((route.depot, odometer + route.depot_km))
    reach = terms.range_km or city.bus_types[service.bus_type].range_km
    for (origin, left), (target, arrived) in pairwise(visits):
        detail = f"{name} cannot drive the {arrived - left:.6g} km from '{origin}' to '{target}'"
        _require(arrived - left <= reach * (1 + _NOISE), "range (6)", detail)
        _require((origin, target) not in terms.unreachable, "range (6)", detail)


def _check_chargers(city: Instance, plan: Solution) -> None:
    for site, counts in plan.chargers.items():
        for charger, count in counts.items():
            bay = city.sites[site].chargers.get(charger) if site in city.sites else None
            if bay is None:
                raise InvalidSolutionError("chargers (9)", f"'{site}' cannot take '{charger}'")
            detail = f"'{site}' has room for {bay.limit} of '{charger}'"
            _require(bay.limit is None or bay.existing + count <= bay.limit, "chargers (9)", detail)
    for (site, charger), load in charger_loads(city, plan).items():
        count = city.sites[site].chargers[charger].existing
        count += plan.chargers.get(site, {}).get(charger, 0)
        detail = f"the buses keep {load:.10g} of '{charger}' busy at '{site}', which has {count}"
        _require(load <= count * (1 + SLACK), "charger load (11)", detail)


def charger_loads(city: Instance, plan: Solution) -> dict[tuple[str, str], float]:
    """The chargers that old and new buses keep busy, by site and type."""
    services = {(service.route, service.bus_type): service for service in plan.services}
    loads: dict[tuple[str, str], float] = defaultdict(float)
    for name, route in city.routes.items():
        for bus_type, terms in route.buses.items():
            fleets = [part for part in (services.get((name, bus_type)), terms.existing) if part]
            for site, charger in (fleets[0].charges if fleets else {}).items():
                if window := city.sites[site].depot_minutes:
                    arrivals = terms.depot_share * sum(part.buses for part in fleets) / window
                else:
                    arrivals = sum(part.frequency for part in fleets) / 60
                loads[site, charger] += arrivals * city.charge_minutes(site, bus_type)[charger]
    return loads


def _check_grid(city: Instance, plan: Solution) -> dict[str, float]:
    for name in plan.links:
        _require(name in city.sites, "links (12)", f"there is no site '{name}'")
    drawn: dict[str, float] = defaultdict(float)
    for name, site in city.sites.items():
        counts, links = plan.chargers.get(name, {}), plan.links.get(name, [])
        power = sum(city.charger_types[charger].power * count for charger, count in counts.items())
        wanted = city.links_per_site if power and not site.is_connected else 0
        detail = f"'{name}' needs {wanted} different new links out of those offered to it"
        _require(len(links) == len(site.links.keys() & links) == wanted, "links (12)", detail)
        for transformer in (*links, *site.existing_links):
            drawn[transformer] += power
    for name, power in drawn.items():
        spare = city.transformers[name].spare_power
        detail = f"'{name}' feeds {power:.10g}, above its spare {spare:.10g}"
        _require(power <= spare * (1 + _NOISE), "transformer power (3)", detail)
    return {name: power for name, power in drawn.items() if power}


def _costs(city: Instance, plan: Solution) -> tuple[float, float]:
    capital = operating = 0.0
    for service in plan.services:
        bus = city.bus_types[service.bus_type]
        energy = city.routes[service.route].buses[service.bus_type].energy_cost
        capital += service.buses * bus.capital_cost
        operating += service.buses * (bus.operating_cost + energy)
    for counts in plan.chargers.values():
        for charger, count in counts.items():
            capital += count * city.charger_types[charger].capital_cost
            operating += count * city.charger_types[charger].operating_cost
    linked = [(site, name) for site, names in plan.links.items() for name in names]
    capital += sum(city.sites[site].links[name] for site, name in linked)
    capital += sum(city.transformers[name].cost for name in sorted({name for _, name in linked}))
    return capital, operating
