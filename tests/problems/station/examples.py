"""Stations for tests, and a listing of routes that shares nothing with the product's."""

import random
from dataclasses import replace
from itertools import product

from optbench.problems.station.example import PAPER_STATION
from optbench.problems.station.types import Instance, Port, Request, Station


def port(text):
    name, _, number = text.partition(".")
    return Port(name, int(number or 0))


def station_of(links):
    """From words such as ``b1.2-c1.1``; the names of switches start with c, of crossings with x."""
    pairs = tuple(tuple(map(port, word.split("-"))) for word in links.split())
    names = list(dict.fromkeys(end.element for pair in pairs for end in pair))
    switches = tuple(name for name in names if name[0] == "c")
    crossings = tuple(name for name in names if name[0] == "x")
    blocks = tuple(name for name in names if name[0] not in "cx")
    return Station(blocks, switches, pairs, crossings=crossings)


def asking(*wanted, station=PAPER_STATION, **others):
    """Each request is ``"from to"`` or that with a dict of further fields."""
    entries = [(entry, {}) if isinstance(entry, str) else entry for entry in wanted]
    requests = [
        Request(f"r{number}", *map(port, ends.split()), **fields)
        for number, (ends, fields) in enumerate(entries, start=1)
    ]
    return Instance(station, tuple(requests), **others)


def passing_loops(count):
    return station_of(
        " ".join(
            f"b{n}.2-c{n}w.1 c{n}w.2-u{n}.1 c{n}w.3-v{n}.1 "
            f"u{n}.2-c{n}e.2 v{n}.2-c{n}e.3 c{n}e.1-b{n + 1}.1"
            for n in range(count)
        )
    )


REVERSING_LOOP = station_of("b1.2-c1.2 b2.2-c1.3 c1.1-c2.1 c2.2-b3.1 b3.2-c2.3")


def tangle(seed, blocks=9, switches=6, requests=6):
    """Ports joined at random, so with rings, reversing loops and double links."""
    rng = random.Random(seed)
    names = [f"b{n}" for n in range(blocks)]
    switch_names = [f"c{n}" for n in range(switches)]
    ports = [Port(name, n) for name in switch_names for n in (1, 2, 3)]
    ports += rng.sample([Port(name, n) for name in names for n in (1, 2)], 2 * blocks - 4)
    links = None
    while not links or any(first.element == second.element for first, second in links):
        rng.shuffle(ports)
        links = tuple(zip(ports[::2], ports[1::2], strict=True))
    wanted = [
        Request(
            f"r{n}",
            *(Port(name, rng.choice([0, 0, 0, 1, 2])) for name in rng.sample(names, 2)),
            weight=rng.randint(1, 9) / (1 if seed % 2 else 7),
            time=rng.randrange(100),
            dwell=rng.choice([0, 30]),
        )
        for n in range(requests)
    ]
    closed = tuple(rng.sample(names + switch_names, seed % 3 == 0))
    return Instance(Station(tuple(names), tuple(switch_names), links), tuple(wanted), (), closed)


def extended(instance, seed):
    """With two crossings, choices of blocks, a train of two requests and perhaps a standing one."""
    rng, station = random.Random(seed), instance.station
    links = list(station.links)
    for name in ("x0", "x1"):
        for at, numbers in zip(rng.sample(range(len(links)), 2), ([1, 2], [3, 4]), strict=True):
            (first, second), (near, far) = links[at], rng.sample(numbers, 2)
            links[at] = first, Port(name, near)
            links.append((Port(name, far), second))
    requests = []
    for request in instance.requests:
        ends = request.origin.element, request.destination.element
        spare = [Port(name) for name in rng.sample(station.blocks, 5) if name not in ends]
        origins, destinations = spare[: rng.randint(0, 1)], spare[1 : rng.randint(1, 3)]
        requests.append(
            replace(request, other_origins=tuple(origins), other_destinations=tuple(destinations))
        )
    if len(requests) > 2:
        first = requests[1] = replace(requests[1], train="T")
        requests[2] = replace(
            requests[2],
            train="T",
            origin=Port(first.destination.element),
            other_origins=first.other_destinations,
            destination=Port(first.origin.element),
            other_destinations=first.other_origins,
        )
    if seed % 2 and requests[0].origin.element not in instance.unavailable:
        requests[0] = replace(requests[0], other_origins=(), standing=True)
    station = replace(station, links=tuple(links), crossings=("x0", "x1"))
    return replace(instance, station=station, requests=tuple(requests))


def routes_by_driving(station):
    """Sets the switches in every way and drives from every block; routes as tuples of ports."""
    other_end = {a: b for link in station.links for a, b in (link, link[::-1])}
    found = set()
    for legs in product((2, 3), repeat=len(station.switches)):
        leg = dict(zip(station.switches, legs, strict=True))
        for at in product(station.blocks, (1, 2)):
            passed, seen = [], {at[0]}
            while at in other_end and other_end[at].element not in seen:
                name, number = other_end[at]
                passed += [f"{at[0]}.{at[1]}", f"{name}.{number}"]
                seen.add(name)
                if name in station.crossings:
                    at = (name, number + 1 if number % 2 else number - 1)
                    continue
                if name not in leg:
                    found.add(tuple(passed))
                elif number not in (1, leg[name]):
                    break
                at = (name, 1 if number > 1 else leg.get(name, 2))
    return found


def elements(ports):
    return {name.partition(".")[0] for name in ports}
