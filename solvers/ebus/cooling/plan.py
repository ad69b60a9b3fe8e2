"""Kernels that change one service of a plan, and keep its chargers, links and totals in step."""

import math

from optbench.kernels import kernel

from ..common.candidates import NOISE
from .tables import (
    BUSES,
    CHARGERS,
    COST,
    DRAWN,
    EFFECT,
    FREQUENCY,
    LINKED,
    LOAD,
    PATTERN,
    PLACES,
    ROUTE_EFFECT,
    USERS,
    Floats,
    Records,
    Tables,
)

NO_LINK = -1


@kernel
def buses_for(frequency: float, hours: float) -> float:
    return float(math.ceil(frequency * hours * (1 - NOISE)))


@kernel
def chargers_for(load: float, existing: float) -> float:
    return max(0.0, math.ceil(min(load, 1e15) * (1 - NOISE)) - existing)


@kernel
def link_price(links: Records, plan: Floats, number: int) -> float:
    link = links[number]
    is_first = plan[link.transformer_slot + LINKED] == 0
    return float(link.cost + link.transformer_cost * is_first)


@kernel
def connect(
    sites: Records, links: Records, plan: Floats, number: int, power: float, favourite: int
) -> bool:
    """Feeds a site over its cheapest links that have room. False if there are too few."""
    site = sites[number]
    for at in range(site.first_link, site.end_link):
        link = links[at]
        if plan[link.slot]:
            plan[link.slot] = 0
            plan[link.transformer_slot + DRAWN] -= plan[site.slot]
            plan[link.transformer_slot + LINKED] -= 1
            plan[COST] -= link_price(links, plan, at)
    plan[site.slot] = power
    for _ in range(site.wanted_links if power else 0):
        best, least = NO_LINK, math.inf
        for at in range(site.first_link, site.end_link):
            link = links[at]
            if not plan[link.slot] and plan[link.transformer_slot + DRAWN] + power <= link.spare:
                price = -1.0 if at == favourite else link_price(links, plan, at)
                if price < least:
                    best, least = at, price
        if best == NO_LINK:
            return False
        link = links[best]
        plan[COST] += link_price(links, plan, best)
        plan[link.slot] = 1
        plan[link.transformer_slot + DRAWN] += power
        plan[link.transformer_slot + LINKED] += 1
    return True


@kernel
def equip(sites: Records, bays: Records, links: Records, plan: Floats, number: int) -> bool:
    """Gives a site just the chargers that its loads need. False if it has no room or power."""
    site, power = sites[number], 0.0
    for at in range(site.first, site.end):
        bay = bays[at]
        count = chargers_for(bay.old_load + plan[bay.slot + LOAD], bay.existing)
        if count > bay.most:
            return False
        plan[COST] += bay.cost * (count - plan[bay.slot + CHARGERS])
        plan[bay.slot + CHARGERS] = count
        power += count * bay.power
    return power == plan[site.slot] or connect(sites, links, plan, number, power, NO_LINK)


@kernel
def switch(city: Tables, plan: Floats, number: int, pattern: int, frequency: float) -> bool:
    """Starts a service, or ends it if ``frequency`` is minus its own. False spoils the plan."""
    service, sign = city.services[number], math.copysign(1.0, frequency)
    buses = sign * buses_for(abs(frequency), service.hours)
    plan[service.slot + FREQUENCY] += frequency
    plan[service.slot + BUSES] += buses
    plan[service.slot + PATTERN] = pattern
    plan[COST] += buses * service.bus_cost

    route, places = city.routes[service.route], 0.0
    for at in range(route.first, route.end):
        places += plan[city.services[at].slot + FREQUENCY] * city.services[at].capacity
    at = route.first_corner + 1
    while at < route.end_corner - 1 and city.corners[at].places < places:
        at += 1
    left, right = city.corners[at - 1], city.corners[at]
    share = min(1.0, (places - left.places) / (right.places - left.places))
    effect = left.effect + share * (right.effect - left.effect)
    plan[EFFECT] += effect - plan[route.slot + ROUTE_EFFECT]
    plan[route.slot + PLACES], plan[route.slot + ROUTE_EFFECT] = places, effect

    for at in range(city.patterns[pattern].first, city.patterns[pattern].end):
        charge = city.charges[at]
        bay = city.bays[charge.bay]
        load = frequency * charge.per_departure + buses * charge.per_bus + sign * charge.fixed
        plan[bay.slot + USERS] += sign
        # What rounding leaves of the last user's load must not call for a charger.
        plan[bay.slot + LOAD] = plan[bay.slot + LOAD] + load if plan[bay.slot + USERS] else 0.0
        if not equip(city.sites, city.bays, city.links, plan, bay.site):
            return False
    return True
