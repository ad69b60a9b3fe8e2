"""Tiny cities that use every part of the model, and their optimum by trying every plan."""

import math
import random
from itertools import combinations, product

from optbench.errors import InvalidSolutionError
from optbench.problems.ebus.checker import check
from optbench.problems.ebus.types import Instance, Service, Solution

HEADWAYS = (10, 11, 12)


def tiny_city(seed):
    """Its frequencies lie from 5 to 6, which leaves three whole headways."""
    draw = random.Random(seed)
    pick, between = draw.choice, draw.randint
    links = pick([1, 1, 2])

    def site(chargers, **more):
        return {"chargers": chargers, "links": {t: between(0, 9) for t in "TU"}, **more}

    def terms():
        return {
            "min_frequency": 5,
            "max_frequency": 6,
            "max_buses": pick([None, None, 4]),
            "max_charge_minutes": pick([None, 9, 14]),
            "energy_cost": between(0, 5),
            "depot_share": pick([0.5, 1]),
            "unreachable": pick([[], [], [["A", "A"]], [["D", "D"], ["D", "B"]], [["B", "A"]]]),
        }

    def route(buses):
        demand = pick([60, 75, 130])
        return {
            "depot": "D",
            "depot_km": between(0, 3),
            "stops": draw.sample("AB", 2),
            "leg_km": [between(3, 9), between(3, 9)],
            "cycles": pick([1, 3]),
            "cycle_minutes": between(20, 48),
            "demand": demand,
            "weight": pick([1, 2]),
            "emissions": [[55, between(1, 60)], [demand, between(60, 90)]],
            "fuel": [[demand, between(10, 90)]],
            "buses": {bus: terms() for bus in buses},
        }

    def bus(capacity, minutes):
        price = {"capital_cost": between(30, 50), "operating_cost": 2}
        return {
            "capacity": capacity,
            "range_km": pick([12, 20, 45]),
            "charge_minutes": minutes,
            **price,
        }

    budget = between(250, 800)
    city = {
        "budget": budget,
        "min_spend": budget * pick([0.01, 0.5, 0.8]),
        "measure": pick(["passengers", "emissions", "fuel"]),
        "headways": "whole",
        "links_per_site": links,
        "charger_types": {
            "slow": {"power": 1, "capital_cost": 8, "operating_cost": 1},
            "fast": {"power": 2, "capital_cost": between(10, 30)},
        },
        "bus_types": {"x": bus(10, {"slow": 11, "fast": 5}), "y": bus(12, {"fast": 7})},
        "transformers": {
            "T": {"spare_power": between(3, 9)},
            "U": {"spare_power": between(4, 12), "cost": between(1, 30)},
        },
        "sites": {
            "D": site({"fast": {"limit": 2, "charge_minutes": {"x": 30}}}, depot_minutes=150),
            "A": site({"slow": {"limit": 2}, "fast": {"limit": 1}}),
            "B": site({"fast": {"limit": 2}}, mandatory_for=pick([[], [], ["y"]])),
        },
        "routes": {"1": route("xy"), "2": route(pick("xy"))},
    }
    if seed % 3 == 0:
        city["sites"]["D"]["chargers"]["fast"]["existing"] = 1
        city["sites"]["D"]["existing_links"] = ["T"]
        old = {"buses": 2, "frequency": 3, "charges": {"D": "fast"}}
        city["routes"]["1"]["buses"]["x"]["existing"] = old
    return Instance.model_validate(city)


def best_by_enumeration(city):
    pairs = [(name, bus) for name, route in city.routes.items() for bus in route.buses]
    equipments = list(_equipments(city))
    best = None
    for choice in product(*([None, *_services(city, *pair)] for pair in pairs)):
        services = [service for service in choice if service]
        if _refusal(city, services, *_lavish(city)) in (
            "services",
            "demand (2)",
            "charger load (11)",
        ):
            continue
        used = {bay for service in services for bay in service.charges.items()}
        for chargers, links in equipments:
            if any(not (chargers[s][c] or city.sites[s].is_connected) for s, c in used):
                continue
            plan = Solution.model_construct(services=services, chargers=chargers, links=links)
            try:
                best = max(best or 0, check(city, plan).objective)
            except InvalidSolutionError:
                continue
    return best


def _refusal(city, services, chargers, links):
    try:
        check(city, Solution.model_construct(services=services, chargers=chargers, links=links))
    except InvalidSolutionError as error:
        return error.constraint
    return None


def _lavish(city):
    """All chargers and no links: whatever is right up to (11) fails at (12)."""
    return {
        name: {charger: bay.limit - bay.existing for charger, bay in site.chargers.items()}
        for name, site in city.sites.items()
    }, {}


def _services(city, name, bus):
    route = city.routes[name]
    sites = [route.depot, *route.stops]
    for headway, *types in product(HEADWAYS, *([None, *city.sites[s].chargers] for s in sites)):
        service = Service(
            route=name,
            bus_type=bus,
            frequency=60 / headway,
            buses=math.ceil(route.cycle_minutes / headway),
            charges={site: charger for site, charger in zip(sites, types, strict=True) if charger},
        )
        if _refusal(city, [service], *_lavish(city)) == "links (12)":
            yield service


def _equipments(city):
    def options(site):
        rooms = (range(bay.limit - bay.existing + 1) for bay in site.chargers.values())
        for counts in product(*rooms):
            wanted = city.links_per_site if any(counts) and not site.is_connected else 0
            for links in combinations(site.links, wanted):
                yield dict(zip(site.chargers, counts, strict=True)), list(links)

    for choice in product(*map(options, city.sites.values())):
        yield [dict(zip(city.sites, part, strict=True)) for part in zip(*choice, strict=True)]
