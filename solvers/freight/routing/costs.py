"""Criterion (20), piece by piece along a route."""

from optbench.kernels import kernel
from optbench.problems.freight.types import Indices

from .network import Shipment, Timetable


@kernel
def ride_cost(timetable: Timetable, leg: int, weight: float) -> float:
    """What a transport adds to the criterion, with its minutes past the horizon."""
    weights, arrives = timetable.weights, timetable.arrives[leg]
    within = min(arrives, timetable.horizon)
    moving = weights[0] * (within - timetable.departs[leg])
    return moving + weights[3] * weight * timetable.unit_cost[leg] + weights[4] * (arrives - within)


@kernel
def ending_cost(timetable: Timetable, arrives: float, is_there: bool, travel: float) -> float:
    """What a route adds to the criterion by ending with this arrival."""
    weights = timetable.weights
    if is_there:
        return 0.0 if arrives < timetable.horizon else weights[5]
    return weights[1] * max(0.0, timetable.horizon - arrives) + weights[4] * travel + weights[5]


@kernel
def route_cost(timetable: Timetable, shipment: Shipment, route: Indices) -> float:
    weights = timetable.weights
    if len(route) == 0:
        waiting = max(0.0, timetable.horizon - shipment.ready)
        return weights[2] * waiting + weights[4] * shipment.travel[shipment.origin] + weights[5]
    total, since, standing = 0.0, shipment.ready, weights[2]
    for leg in route:
        total += standing * (timetable.departs[leg] - since)
        total += ride_cost(timetable, leg, shipment.weight)
        since, standing = timetable.arrives[leg], weights[1]
    place = timetable.destination[route[-1]]
    is_there = place == shipment.destination
    return total + ending_cost(timetable, since, is_there, shipment.travel[place])
