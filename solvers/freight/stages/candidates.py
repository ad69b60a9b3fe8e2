"""Finds the variables delta(i, j, k) of one cargo that the constraints do not force to zero."""

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.freight.types import Floats, Indices

from ..routing.network import Route, Shipment, Timetable, first_departure, stay_window

Mask = NDArray[np.bool_]


def candidate_stages(
    timetable: Timetable, shipment: Shipment, fixed: Route, usable: Mask, end: float
) -> list[Indices]:
    """The transports that each stage may use on the subhorizon ``[0, end)``, after ``fixed``."""
    stages = [np.array([leg]) for leg in fixed]
    legs = stages[-1] if fixed else np.array([-1])
    starts = [timetable.departs[[fixed[0]]] if fixed else np.zeros(1)] * max(len(fixed), 1)
    usable = usable & ~np.isin(timetable.destination, timetable.destination[list(fixed)])
    while len(stages) < timetable.max_legs:
        latest_start = np.full(len(usable), -np.inf)
        _spread(timetable, shipment, legs, starts[-1], usable, latest_start)
        legs = np.flatnonzero(latest_start > -np.inf)
        if not legs.size:
            break
        starts = [*starts[: len(stages)], latest_start[legs]]
        stages.append(legs)
    follows = np.zeros(len(usable), np.bool_)
    for stage in reversed(range(len(stages))):
        legs = stages[stage]
        is_kept = np.zeros(len(legs), np.bool_)
        _mark_viable(timetable, shipment, legs, starts[stage], follows, end, is_kept)
        stages[stage] = legs[is_kept]
        follows[:] = False
        follows[stages[stage]] = True
    stages = [legs for legs in stages if legs.size]
    return stages if len(stages) >= len(fixed) else []


@kernel
def _spread(
    timetable: Timetable,
    shipment: Shipment,
    legs: Indices,
    starts: Floats,
    usable: Mask,
    latest_start: Floats,
) -> None:
    """For each transport that can follow one of ``legs``, the latest first departure to it."""
    for at in range(len(legs)):
        leg = legs[at]
        place = shipment.origin if leg < 0 else timetable.destination[leg]
        if leg >= 0 and (place == shipment.destination or place == shipment.origin):
            continue
        earliest, latest = stay_window(timetable, shipment, leg)
        for after in range(first_departure(timetable, place, earliest), timetable.first[place + 1]):
            if timetable.departs[after] > latest:
                break
            start = timetable.departs[after] if leg < 0 else starts[at]
            if usable[after] and timetable.arrives[after] - start <= shipment.max_transit:
                latest_start[after] = max(latest_start[after], start)


@kernel
def _mark_viable(
    timetable: Timetable,
    shipment: Shipment,
    legs: Indices,
    starts: Floats,
    follows: Mask,
    end: float,
    is_kept: Mask,
) -> None:
    """A transport is viable if a route can end with it, or go on with one that ``follows``."""
    for at in range(len(legs)):
        leg = legs[at]
        place = timetable.destination[leg]
        earliest, latest = stay_window(timetable, shipment, leg)
        delivery = max(timetable.arrives[leg], end) + shipment.travel[place]
        is_kept[at] = place == shipment.destination or (
            latest >= end and delivery - starts[at] <= shipment.max_transit
        )
        for after in range(first_departure(timetable, place, earliest), timetable.first[place + 1]):
            if is_kept[at] or timetable.departs[after] > latest:
                break
            is_kept[at] = follows[after]
