"""Kernels that change a plan at random. Each returns False if it has spoilt the plan."""

import math
from random import random

from optbench.kernels import kernel
from optbench.problems.ebus.types import LAST_BUS_SHARE

from ..common.candidates import NOISE
from .plan import buses_for, chargers_for, connect, link_price, switch
from .tables import BUSES, CHARGERS, FREQUENCY, LOAD, PATTERN, PLACES, Floats, Tables

_CHEAPEST, _ANY = -1, -2
"""In place of a pattern."""
_FULL = 1e9
"""More buses than a route can take."""
MOST_MOVED = 8


@kernel
def _draw(first: int, end: int) -> int:
    return first + int(random() * (end - first))


@kernel
def _cheapest_pattern(city: Tables, plan: Floats, number: int, frequency: float) -> int:
    """By a blurred estimate of the chargers and links that it adds."""
    service = city.services[number]
    buses = buses_for(frequency, service.hours)
    best, least = service.first, math.inf
    for pattern in range(service.first, service.end):
        price = 0.0
        for at in range(city.patterns[pattern].first, city.patterns[pattern].end):
            charge = city.charges[at]
            bay = city.bays[charge.bay]
            site = city.sites[bay.site]
            load = frequency * charge.per_departure + buses * charge.per_bus + charge.fixed
            count = chargers_for(bay.old_load + plan[bay.slot + LOAD] + load, bay.existing)
            price += bay.cost * (count - plan[bay.slot + CHARGERS])
            if count and not plan[site.slot] and site.first_link < site.end_link:
                price += link_price(city.links, plan, site.first_link)
        price += 0.5 * service.bus_cost * random()
        if price < least:
            best, least = pattern, price
    return int(best)


@kernel
def _start(
    city: Tables, plan: Floats, number: int, pattern: int, buses: float, whole_headways: bool
) -> bool:
    """Runs up to so many buses, as often as the demand allows, or by chance as the chargers do."""
    service = city.services[number]
    route = city.routes[service.route]
    room = (route.demand - plan[route.slot + PLACES]) / service.capacity
    frequency = min(buses / service.hours, service.most, room)
    if random() < 0.5 and frequency * service.hours > 1:  # no bus that is partly idle
        frequency = math.floor(frequency * service.hours * (1 + NOISE)) / service.hours
    if plan[service.slot + BUSES] or frequency < service.least * (1 - NOISE):
        return True
    if pattern == _ANY:
        pattern = _draw(service.first, service.end)
    elif pattern == _CHEAPEST:
        pattern = _cheapest_pattern(city, plan, number, frequency)
    if random() < 0.4:
        for at in range(city.patterns[pattern].first, city.patterns[pattern].end):
            charge = city.charges[at]
            bay = city.bays[charge.bay]
            others = bay.old_load + plan[bay.slot + LOAD] + charge.fixed
            chargers = math.floor(others + frequency * charge.per_departure + NOISE)
            free = min(chargers, bay.existing + bay.most) - others
            if charge.per_departure and free >= service.least * charge.per_departure:
                frequency = min(frequency, free / charge.per_departure)
    if whole_headways:
        frequency = 60 / math.ceil(60 / frequency * (1 - NOISE))
    last_bus = frequency * service.hours - buses_for(frequency, service.hours) + 1
    if frequency < service.least * (1 - NOISE) or last_bus < LAST_BUS_SHARE:
        return True
    return switch(city, plan, number, pattern, frequency)


@kernel
def _end(city: Tables, plan: Floats, number: int) -> bool:
    slot = city.services[number].slot
    frequency = plan[slot + FREQUENCY]
    return not frequency or switch(city, plan, number, int(plan[slot + PATTERN]), -frequency)


@kernel
def _running(city: Tables, plan: Floats) -> int:
    """A random service that runs, unless few do."""
    number = 0
    for _ in range(50):
        number = _draw(0, len(city.services))
        if plan[city.services[number].slot + BUSES]:
            break
    return number


@kernel
def _site_of(city: Tables, plan: Floats, number: int) -> int:
    """One where the service charges; its depot only if there is no other."""
    service = city.services[number]
    pattern = city.patterns[max(service.first, int(plan[service.slot + PATTERN]))]
    at = _draw(min(pattern.first + 1, pattern.end - 1), pattern.end)
    return int(city.bays[city.charges[at].bay].site)


@kernel
def propose(city: Tables, plan: Floats, orders: Floats) -> int:
    """Ends some services, and lists those to start: number, pattern and buses. -1 if spoilt."""
    number, kind, count = _running(city, plan), random(), 0
    service = city.services[number]
    route = city.routes[service.route]
    buses, pattern = plan[service.slot + BUSES], max(service.first, plan[service.slot + PATTERN])
    is_sound = True
    if kind < 0.35:  # another fleet or pattern, and perhaps a second bus type for the rest
        if kind < 0.15:
            pattern = _ANY if kind < 0.07 else _CHEAPEST
        is_sound = _end(city, plan, number)
        orders[0, 0], orders[0, 1], orders[0, 2] = number, pattern, buses + _draw(-2, 3)
        if random() < 0.4:
            orders[0, 2] = buses if random() < 0.5 else _FULL
        count, other = 1, _draw(route.first, route.end)
        if other != number and random() < 0.6:
            is_sound &= _end(city, plan, other)
            orders[1, 0], orders[1, 1], orders[1, 2] = other, _CHEAPEST, _FULL
            count = 2
    elif kind < 0.85:  # clear a route, fill one, or both
        if kind < 0.75:
            for at in range(route.first, route.end):
                is_sound &= _end(city, plan, at)
        if kind > 0.55:
            route = city.routes[_draw(0, len(city.routes))]
        for _ in range(0 if kind < 0.38 else _draw(1, 3)):
            orders[count, 0] = _draw(route.first, route.end)
            orders[count, 1] = _ANY if random() < 0.2 else _CHEAPEST
            orders[count, 2] = _FULL if count or random() < 0.7 else _draw(1, int(buses) + 3)
            count += 1
    elif kind < 0.97:  # all that charge at one site choose again
        site = _site_of(city, plan, number)
        for step in range(len(city.services)):
            other = (number + step) % len(city.services)
            slot = city.services[other].slot
            if plan[slot + BUSES] and count < MOST_MOVED:
                used = city.patterns[int(plan[slot + PATTERN])]
                for at in range(used.first, used.end):
                    if city.bays[city.charges[at].bay].site == site:
                        orders[count, 0], orders[count, 2] = other, plan[slot + BUSES]
                        orders[count, 1] = _CHEAPEST if count else _ANY
                        is_sound &= _end(city, plan, other)
                        count += 1
    else:  # another link
        charge = city.charges[city.patterns[int(pattern)].first]
        site = city.bays[charge.bay].site if random() < 0.2 else _site_of(city, plan, number)
        row = city.sites[site]
        link = _draw(row.first_link, row.end_link)
        is_sound = connect(city.sites, city.links, plan, site, plan[row.slot], link)
    return count if is_sound else -1


@kernel
def move(city: Tables, plan: Floats, orders: Floats, whole_headways: bool) -> bool:
    count = propose(city, plan, orders)
    for at in range(count):
        number, pattern = int(orders[at, 0]), int(orders[at, 1])
        if not _start(city, plan, number, pattern, orders[at, 2], whole_headways):
            return False
    return count >= 0
