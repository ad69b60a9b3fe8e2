"""Problem P of the paper by listing every plan, with each bus's day driven stop by stop.

Once buses, charging sites and chargers are fixed, so is the cost; the frequencies with the most
effect then come from a linear program for each piece of the effect curves.
"""

import math
from collections import defaultdict
from itertools import combinations, pairwise, product

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from optbench.problems.ebus.types import LAST_BUS_SHARE, Instance

PARAMETERS = {"a": {"draws": 10}}
SLACK = 1 + 1e-9


def can_drive(city, route, bus_type, charges):
    """Assumption 5 and (6): the bus charges whenever it reaches a site of ``charges``."""
    terms = route.buses[bus_type]
    reach = terms.range_km or city.bus_types[bus_type].range_km
    lap = list(zip(route.leg_km, [*route.stops[1:], route.stops[0]], strict=True))
    day = [(route.depot_km, route.stops[0]), *lap * math.ceil(route.cycles)]
    if len(charges) == 1:  # where no stop matters, a part of a cycle counts as that part
        day = [(route.depot_km + route.cycles * sum(route.leg_km), None)]
    last, driven = route.depot, 0
    for km, site in [*day, (route.depot_km, route.depot)]:
        driven += km
        if site in charges:
            if driven > reach * SLACK or (last, site) in terms.unreachable:
                return False
            last, driven = site, 0
    return True


def minutes_by_charger(city, site, bus_type):
    usual = city.bus_types[bus_type].charge_minutes
    bays = city.sites[site].chargers.items()
    return {
        charger: bay.charge_minutes.get(bus_type, usual[charger])
        for charger, bay in bays
        if charger in usual and bus_type not in bay.closed_to
    }


def charging_choices(city, route, bus_type):
    """(5) to (7) and (10). Old and new buses of a type and route charge alike (assumption 7)."""
    terms, sites = route.buses[bus_type], [route.depot, *route.stops]
    old = terms.existing.charges if terms.existing else {}
    minutes = {site: minutes_by_charger(city, site, bus_type) for site in sites}
    must = {route.depot, *(site for site in sites if bus_type in city.sites[site].mandatory_for)}
    for chosen in product(*([None, *minutes[site]] for site in sites)):
        charges = {site: charger for site, charger in zip(sites, chosen, strict=True) if charger}
        if not (must <= charges.keys() and old.items() <= charges.items()):
            continue
        in_a_cycle = sum(minutes[site][charges[site]] for site in route.stops if site in charges)
        in_time = terms.max_charge_minutes is None or in_a_cycle <= terms.max_charge_minutes * SLACK
        if in_time and can_drive(city, route, bus_type, charges):
            yield charges


def fleets(city, route, bus_type):
    """(4) and (8): each number of new buses, with the least and most frequency that needs it."""
    terms, hours = route.buses[bus_type], route.cycle_minutes / 60
    most = min(terms.max_frequency or math.inf, route.demand / city.bus_types[bus_type].capacity)
    old = terms.existing.buses if terms.existing else 0
    for buses in range(1, math.ceil(most * hours) + 1):
        if terms.max_buses is not None and old + buses > terms.max_buses:
            return
        low = max(terms.min_frequency, (buses - 1 + LAST_BUS_SHARE) / hours)
        high = min(most, buses / hours)
        if city.headways == "whole":
            whole = [60 / headway for headway in range(1, int(60 / low) + 2)]
            yield from ((buses, f, f) for f in whole if low / SLACK <= f <= high * SLACK)
        elif low <= high * SLACK:
            yield buses, min(low, high), high


def loads(city, services):
    """(11): busy chargers by bay, as a constant and a factor for each service's frequency."""
    busy = defaultdict(lambda: np.zeros(1 + len(services)))
    for name, route in city.routes.items():
        for bus_type, terms in route.buses.items():
            old, new = terms.existing, services.get((name, bus_type))
            charges = new[0] if new else old.charges if old else {}
            for site, charger in charges.items():
                minutes, row = (
                    minutes_by_charger(city, site, bus_type)[charger],
                    busy[site, charger],
                )
                if site == route.depot:
                    buses = (old.buses if old else 0) + (new[1] if new else 0)
                    row[0] += minutes * terms.depot_share * buses / city.sites[site].depot_minutes
                    continue
                row[0] += minutes * old.frequency / 60 if old else 0
                if new:
                    row[1 + list(services).index((name, bus_type))] += minutes / 60
    return busy


def installations(city):
    """(3), (9) and (12): all chargers by bay, with each cost at which they can be had."""
    bays = {(s, c): bay for s, site in city.sites.items() for c, bay in site.chargers.items()}
    for counts in product(*(range(bay.limit - bay.existing + 1) for bay in bays.values())):
        power, cost = defaultdict(float), 0
        for (site, charger), count in zip(bays, counts, strict=True):
            if count:
                kind = city.charger_types[charger]
                power[site] += count * kind.power
                cost += count * (kind.capital_cost + kind.operating_cost)
        old = {site for (site, _), bay in bays.items() if bay.existing}
        wirings = [
            [city.sites[site].existing_links]
            if site in old
            else combinations(city.sites[site].links, city.links_per_site)
            for site in power
        ]
        costs = set()
        for wiring in product(*wirings):
            drawn, links = defaultdict(float), 0
            for site, transformers in zip(power, wiring, strict=True):
                for name in transformers:
                    drawn[name] += power[site]
                    links += 0 if site in old else city.sites[site].links[name]
            if all(drawn[name] <= city.transformers[name].spare_power * SLACK for name in drawn):
                costs.add(cost + links + sum(city.transformers[name].cost for name in drawn))
        if costs:
            totals = [bay.existing + n for bay, n in zip(bays.values(), counts, strict=True)]
            yield dict(zip(bays, totals, strict=True)), costs


def pieces(city, route):
    """The straight pieces of v_r up to the demand, (2): both ends, value at 0, and slope."""
    own = [(route.demand,) * 2] if city.measure == "passengers" else getattr(route, city.measure)
    for (left, low), (right, high) in pairwise([(0, 0), *own]):
        slope = route.weight * (high - low) / (right - left)
        yield left, min(right, route.demand), route.weight * low - slope * left, slope


def most_effect(city, services, busy, chargers):
    names = sorted({name for name, _ in services})
    capacity = [[city.bus_types[b].capacity * (r == name) for r, b in services] for name in names]
    places, best = np.array(capacity), None
    for chosen in product(*(pieces(city, city.routes[name]) for name in names)):
        left, right, start, slope = np.array(chosen).T
        rows = [*places, *-places, *(row[1:] for row in busy.values())]
        limits = [*right, *-left, *(chargers[bay] - row[0] for bay, row in busy.items())]
        ranges = [service[2:] for service in services.values()]
        found = linprog(-slope @ places, rows, limits, bounds=ranges)
        if found.success:
            best = max(best or 0, start.sum() - found.fun)
    return best


def optimum(city):
    """Every bay needs a ``limit``."""
    options = {
        (name, bus_type): [
            (charges, *fleet)
            for charges in charging_choices(city, route, bus_type)
            for fleet in fleets(city, route, bus_type)
        ]
        for name, route in city.routes.items()
        for bus_type in route.buses
    }
    built, plans = list(installations(city)), []
    for chosen in product(*([None, *own] for own in options.values())):
        services = {key: service for key, service in zip(options, chosen, strict=True) if service}
        if not services:
            continue
        fleet_cost, places = 0, defaultdict(float)
        for (name, bus_type), (_, buses, _, high) in services.items():
            bus, terms = city.bus_types[bus_type], city.routes[name].buses[bus_type]
            fleet_cost += buses * (bus.capital_cost + bus.operating_cost + terms.energy_cost)
            places[name] += bus.capacity * high
        at_most = sum(
            max(
                start + slope * z
                for left, right, start, slope in pieces(city, city.routes[name])
                for z in (left, min(right, most))
                if left <= most
            )
            for name, most in places.items()
        )
        busy = loads(city, services)
        slowest = [1, *(service[2] for service in services.values())]
        least = {bay: row @ slowest / SLACK for bay, row in busy.items()}
        for chargers, costs in built:
            if all(chargers[bay] >= load for bay, load in least.items()):
                totals = (fleet_cost + cost for cost in costs)
                allowed = [t for t in totals if city.min_spend / SLACK <= t <= city.budget * SLACK]
                if allowed:  # (1)
                    per = min(allowed) / 1e6 if city.goal == "efficiency" else 1
                    plans.append((at_most / per, per, services, busy, chargers))
    best = None
    for at_most, cost, *plan in sorted(plans, key=lambda plan: -plan[0]):
        if best is not None and at_most <= best:
            break
        if (effect := most_effect(city, *plan)) is not None:
            best = max(best or 0, effect / cost)
    return best


def tiny_city(pick):
    """``pick`` chooses one of its arguments; round values make limits that are met exactly."""
    bus_types = ["short", "long"][: pick(1, 2)]
    stops = ["A", "B", "C"][: pick(2, 1, 3)]

    def site(chargers, **more):
        bays = {name: {"limit": pick(2, 1, 2)} for name in chargers}
        links = {"old": pick(0, 1e4), "new": pick(0, 5e4)}
        return {"chargers": bays, "links": links} | more

    def terms(sites):
        return {
            "min_frequency": pick(1, 2, 0.5),
            "max_frequency": pick(None, 2, 3),
            "max_buses": pick(None, None, 2),
            "max_charge_minutes": pick(None, None, 30, 0),
            "energy_cost": pick(0, 1e5),
            "depot_share": pick(1, 0.5),
            "unreachable": pick([], [], [], [(pick(*sites), pick(*sites))]),
        }

    def route(own_types):
        turn = pick(*range(len(stops)))
        own = (stops[turn:] + stops[:turn])[: pick(3, 2, 1)]
        curve = [(80, pick(100, 0, 20)), (240, pick(120, 300, 60))]
        return {
            "depot": "Depot",
            "depot_km": pick(5, 0, 10),
            "stops": own,
            "leg_km": [pick(10, 5, 20, 0) for _ in own],
            "cycles": pick(1, 2, 6, 1.5),
            "cycle_minutes": pick(60, 30, 50),
            "demand": pick(160, 240, 80, 200),
            "weight": pick(1, 1, 2, 0),
            "emissions": curve,
            "buses": {name: terms(["Depot", *own]) for name in own_types},
        }

    sites = {"Depot": site(pick(["fast"], ["fast", "plug"]), depot_minutes=pick(120, 30))}
    for stop in stops:
        must = pick([], [], [], ["short"])
        sites[stop] = site(pick(["fast"], ["fast"], []), mandatory_for=must)
    routes = {"1": route(bus_types)} | pick({}, {"2": route(bus_types[-1:])})
    if pick(False, False, True):
        sites["Depot"]["chargers"]["fast"]["existing"] = 1
        sites["Depot"]["existing_links"] = pick(["old"], [])
        old = {"buses": 1, "frequency": 1, "charges": {"Depot": "fast"}}
        routes["1"]["buses"]["short"]["existing"] = old
    least = pick(1e5, 7e5, 1.4e6, 1)
    content = {
        "budget": max(least, pick(4e6, 2e6, 1.4e6)),
        "min_spend": least,
        "measure": pick("passengers", "emissions"),
        "headways": pick("any", "any", "whole") if len(bus_types) + len(routes) < 4 else "any",
        "links_per_site": pick(1, 1, 2),
        "charger_types": {
            "fast": {"power": 400, "capital_cost": 2e5},
            "plug": {"power": 100, "capital_cost": pick(4e4, 1.9e5), "operating_cost": 1e4},
        },
        "bus_types": {
            name: {
                "capacity": pick(80, 120),
                "capital_cost": 5e5,
                "range_km": pick(30, 20, 25, 70),
                "charge_minutes": {"fast": pick(15, 30, 6), "plug": 60},
            }
            for name in bus_types
        },
        "transformers": {
            "old": {"spare_power": pick(1200, 800, 400, 0)},
            "new": {"spare_power": pick(2000, 800), "cost": 1e5},
        },
        "sites": sites,
        "routes": routes,
    }
    content["goal"] = pick("efficiency", "efficiency", "effect")
    content["min_spend"] = pick(least, least, 0)
    content["charger_types"]["fast"]["capital_cost"] = pick(2e5, 2e5, 0)
    return Instance.model_validate(content)


def seeded_city(seed):
    rng = np.random.default_rng(seed)
    return tiny_city(lambda *values: values[rng.integers(len(values))])


@st.composite
def instances(draw):
    return tiny_city(lambda *values: values[draw(st.integers(0, len(values) - 1))])


def cases():
    cities = [seeded_city(146), seeded_city(178)]
    return [
        city.model_copy(update={"goal": g}) for city in cities for g in ("efficiency", "effect")
    ]
