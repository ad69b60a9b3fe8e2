"""The heaviest set of requests, over all routes that a train can drive and all choices of them."""

from dataclasses import replace
from itertools import pairwise

from hypothesis import strategies as st

from tests.problems.station.examples import asking, elements, extended, routes_by_driving, tangle


def is_at(name, places):
    element, _, number = name.partition(".")
    return any(element == place.element and place.number in (0, int(number)) for place in places)


def optimum(instance):
    routes = routes_by_driving(instance.station)

    successors = {}
    for train in {request.train for request in instance.requests} - {None}:
        successors |= pairwise(r.id for r in instance.requests if r.train == train)

    def heaviest(requests, taken):
        if not requests:
            return 0
        request, *rest = requests
        standing = {r.origin.element for r in instance.requests if r.standing and r is not request}
        others = [r for r in rest if r.id != successors.get(request.id)]
        served = (
            request.weight + heaviest(others, taken | elements(route))
            for route in routes
            if is_at(route[0], request.origins) and is_at(route[-1], request.destinations)
            if not elements(route) & (taken | standing)
        )
        return max([heaviest(rest, taken), *served])

    held = {passage.element for route in instance.active for passage in route}
    return heaviest(instance.requests, held | set(instance.closed))


@st.composite
def instances(draw):
    switches, count = draw(st.sampled_from([2, 4])), draw(st.integers(1, 6))
    instance = tangle(draw(st.integers(0, 999)), 7, switches, count)
    if draw(st.booleans()):
        instance = extended(instance, draw(st.integers(0, 999)))
    weights = st.sampled_from([1, 2, 3, 0.001, 0.1, 1e6])
    requests = [replace(request, weight=draw(weights)) for request in instance.requests]
    return replace(instance, requests=tuple(requests))


def cases():
    """The heaviest request blocks two that together weigh a little more."""
    weights = {"b1 b6": 7.1, "a1 b3": 3.7, "b5 b7": 3.6, "b4 b2": 1.3, "b6 b4": 1.2}
    return [
        asking(*((ends, {"weight": weight}) for ends, weight in weights.items())),
        extended(tangle(1, 7, 4, 5), 1),
    ]
