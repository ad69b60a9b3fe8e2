"""Condenses a day's trips into one cycle a route, on a flat map in km."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from optbench.errors import InputError
from optbench.problems.ebus.types import Point

from .assumptions import Assumptions
from .city import Line, rounded
from .feed import Feed

_KM_PER_DEGREE = 111.195
_SAME_SITE_KM = 0.3
Stops = tuple[str, ...]


class Network:
    def __init__(self, feed: Feed, trips: pd.DataFrame, values: Assumptions) -> None:
        self._values = values
        stops = feed.table("stops", ["stop_id", "stop_lat", "stop_lon"], ["stop_name"])
        visited = {stop for course in set(trips.stops) for stop in course}
        if missing := visited - set(stops.stop_id):
            raise feed.error("stops", f"it lacks the stop '{min(missing)}' of stop_times.txt")
        if missing := set(values.charging_stops) - set(stops.stop_id):
            raise InputError(f"charging_stops: the feed has no stop_id '{min(missing)}'", feed.path)
        stops = stops[stops.stop_id.isin(visited)]
        lat = feed.numbers("stops", stops.stop_lat, -90, 90)
        lon = feed.numbers("stops", stops.stop_lon, -180, 180)
        self._origin = lat.median(), lon.quantile(0.5, interpolation="lower")
        self._points = dict(zip(stops.stop_id, map(rounded, self.project(lat, lon)), strict=True))
        self._names = dict(zip(stops.stop_id, stops.stop_name, strict=True))
        self._shape_km = self._shape_lengths(feed, trips)
        self.sites: dict[str, Point] = {}
        self.lines = {
            str(name): self._line(own) for name, own in trips.groupby("route", sort=False)
        }

    def project(self, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.float64]:
        """Km east and north of the middle of the stops."""
        east = ((np.asarray(lon) - self._origin[1] + 180) % 360 - 180) * np.cos(np.radians(lat))
        return _KM_PER_DEGREE * np.stack([east, np.asarray(lat) - self._origin[0]], axis=-1)

    def _shape_lengths(self, feed: Feed, trips: pd.DataFrame) -> dict[str, float]:
        columns = ["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"]
        shapes = feed.table("shapes", columns, may_be_absent=True)
        is_drawn = trips.shape_id.isin({"", *shapes.shape_id.unique()})
        feed.expect("trips", trips.shape_id, is_drawn, "in shapes.txt, so straight lines are used")
        shapes = shapes[shapes.shape_id.isin(trips.shape_id)]
        shapes = shapes.assign(
            lat=feed.numbers("shapes", shapes.shape_pt_lat, -90, 90),
            lon=feed.numbers("shapes", shapes.shape_pt_lon, -180, 180),
            order=feed.numbers("shapes", shapes.shape_pt_sequence, 0, 1e12),
        ).sort_values("order")
        return {
            str(name): float(np.hypot(*np.diff(self.project(own.lat, own.lon), axis=0).T).sum())
            for name, own in shapes.groupby("shape_id")
        }

    def _apart(self, stop: str, other: str) -> float:
        return math.dist(self._points[stop], self._points[other])

    def _line(self, trips: pd.DataFrame) -> Line:
        directions = self._directions(trips)
        courses = [self._course(own) for own in directions]
        stops, steps, minutes = courses[0]
        if len(courses) == 1 and self._apart(stops[0], stops[-1]) > _SAME_SITE_KM:
            courses.append((stops[::-1], steps[::-1], minutes))  # it must get back somehow
        visits: dict[str, float] = {}
        odometer = driving = 0.0
        for (stops, steps, minutes), (onward, _, _) in pairwise([*courses, courses[0]]):
            empty_km = self._values.detour * self._apart(stops[-1], onward[0])
            for at, (stop, km) in enumerate(zip(stops, [*steps, empty_km], strict=True)):
                if at == 0 or stop in self._values.charging_stops:
                    visits.setdefault(self._site(stop), odometer)
                odometer += km
            driving += minutes * (1 + empty_km / max(sum(steps), _SAME_SITE_KM))
        departures = [np.sort(np.concatenate(own.departures.tolist())) for own in directions]
        within_an_hour = (
            np.searchsorted(times, times + 60 - 1e-6) - np.arange(len(times))
            for times in departures
        )
        path = [self._points[stop] for stops, _, _ in courses for stop in stops]
        return Line(
            stops=list(visits),
            leg_km=np.diff([*visits.values(), odometer]).tolist(),
            driving_minutes=driving,
            terminals=len(courses),
            peak_frequency=float(max(counts.max() for counts in within_an_hour)),
            daily_cycles=max(map(len, departures)),
            path=path,
        )

    def _directions(self, trips: pd.DataFrame) -> list[pd.DataFrame]:
        """Out and back, or all trips as one if the route is a loop or runs one way."""
        main = _commonest(trips)
        if self._apart(main[0], main[-1]) <= _SAME_SITE_KM:
            return [trips]
        if set(trips.direction_id) == {"0", "1"}:
            is_back = trips.direction_id == "1"
        else:
            is_back = trips.stops.map(
                lambda stops: (
                    self._apart(stops[0], main[-1]) + self._apart(stops[-1], main[0])
                    < self._apart(stops[0], main[0]) + self._apart(stops[-1], main[-1])
                )
            )
        return [own for own in (trips[~is_back], trips[is_back]) if len(own)]

    def _course(self, trips: pd.DataFrame) -> tuple[Stops, list[float], float]:
        """The commonest stops, the km between them, and the slowest trip's minutes."""
        stops = _commonest(trips)
        alike = trips[trips.stops.map(stops.__eq__)]
        steps = [self._apart(*pair) for pair in pairwise(stops)]
        shape_km = self._shape_km.get(alike.shape_id.mode().iloc[0])
        stretch = shape_km / sum(steps) if shape_km and sum(steps) else self._values.detour
        return stops, [stretch * km for km in steps], float(alike.minutes.max())

    def _site(self, stop: str) -> str:
        """Stops that lie close together, like the bays of a bus station, share their chargers."""
        point = self._points[stop]
        for name, position in self.sites.items():
            if math.dist(point, position) <= _SAME_SITE_KM:
                return name
        name = f"{self._names[stop]} ({stop})".strip()
        self.sites[name] = point
        return name


def _commonest(trips: pd.DataFrame) -> Stops:
    counts: Counter[Stops] = Counter()
    for stops, departures in zip(trips.stops, trips.departures, strict=True):
        counts[stops] += len(departures)
    return max(counts, key=lambda stops: (counts[stops], len(stops), stops))
