"""The bus trips that a feed runs on one date."""

import datetime

import numpy as np
import pandas as pd

from optbench.errors import InputError

from .feed import Feed
from .service_calendar import EPOCH, Calendar

MOST_DEPARTURES = 20_000_000


def bus_trips(feed: Feed, date: datetime.date | None) -> tuple[pd.DataFrame, datetime.date]:
    """Without a date, it takes the first with the most trips.

    A trip has ``route`` (the name), ``direction_id``, ``shape_id``, ``stops``, ``minutes`` and
    ``departures``, of which ``frequencies.txt`` can give it many.
    """
    trips = feed.table("trips", ["route_id", "service_id", "trip_id"], ["direction_id", "shape_id"])
    feed.require("trips", trips.trip_id, ~trips.trip_id.duplicated(), "unique")
    known_trips = trips.trip_id
    trips = trips.assign(route=trips.route_id.map(_bus_routes(feed, trips))).dropna(subset="route")
    if trips.empty:
        raise feed.error("routes", "no bus route (route_type 3 or 700 to 799) has a trip")
    repeated = _repeated_departures(feed, known_trips)
    runs = trips.trip_id.map(lambda trip: len(repeated.get(trip, [0])))
    calendar = Calendar(feed)
    is_dated = trips.service_id.isin(calendar.services)
    feed.expect("trips", trips.service_id, is_dated, "in a calendar, so its trips never run")
    volume = calendar.daily_totals(runs.groupby(trips.service_id).sum().to_dict())
    if volume.empty:
        raise InputError(
            "neither calendar.txt nor calendar_dates.txt gives a bus trip a date", feed.path
        )
    date = date or _date(volume.idxmax())
    day = (date - EPOCH).days
    if day not in volume.index:
        nearest = volume.index[np.abs(volume.index - day).argmin()]
        raise InputError(
            f"no bus trip runs on {date}; the feed has trips from {_date(volume.index[0])} to "
            f"{_date(volume.index[-1])}, and the nearest date with some is {_date(nearest)}",
            feed.path,
        )
    trips = trips[trips.service_id.isin(calendar.running_on(day))]
    trips = trips.join(_courses(feed, trips, known_trips), on="trip_id", how="inner")
    if trips.empty:
        raise feed.error("stop_times", f"no bus trip of {date} has two stops")
    starts = zip(trips.trip_id, trips.start, strict=True)
    return trips.assign(departures=[repeated.get(trip, [start]) for trip, start in starts]), date


def _date(day: int) -> datetime.date:
    return EPOCH + datetime.timedelta(int(day))


def _bus_routes(feed: Feed, trips: pd.DataFrame) -> dict[str, str]:
    """Names by id: the short name if it is unique."""
    routes = feed.table("routes", ["route_id", "route_type"], ["route_short_name"])
    feed.require("trips", trips.route_id, trips.route_id.isin(routes.route_id), "in routes.txt")
    kind = feed.numbers("routes", routes.route_type, 0, 9999)
    routes = routes[(kind == 3) | kind.between(700, 799)]
    names = routes.route_short_name.where(routes.route_short_name != "", routes.route_id)
    names = names.where(~names.duplicated(keep=False), names + " (" + routes.route_id + ")")
    return dict(zip(routes.route_id, names, strict=True))


def _repeated_departures(feed: Feed, known_trips: pd.Series) -> dict[str, list[float]]:
    name = "frequencies"
    rows = feed.table(
        name, ["trip_id", "start_time", "end_time", "headway_secs"], may_be_absent=True
    )
    starts, ends = (60 * feed.minutes(name, rows[key]) for key in ("start_time", "end_time"))
    feed.require(name, rows.end_time, ends > starts, "after start_time")
    headways = feed.numbers(name, rows.headway_secs, 1, 1e6)
    is_known = rows.trip_id.isin(known_trips)
    feed.expect(name, rows.trip_id, is_known, "in trips.txt, so the row is left out")
    if ((ends - starts) / headways).sum() > MOST_DEPARTURES:
        raise feed.error(name, f"it makes more than {MOST_DEPARTURES:,} departures")
    departures: dict[str, list[float]] = {}
    for trip, start, end, headway in zip(rows.trip_id, starts, ends, headways, strict=True):
        departures.setdefault(trip, []).extend(np.arange(round(start), round(end), headway) / 60)
    return departures


def _courses(feed: Feed, trips: pd.DataFrame, known_trips: pd.Series) -> pd.DataFrame:
    name, times = "stop_times", ["arrival_time", "departure_time"]
    calls = feed.table(name, ["trip_id", "stop_id", "stop_sequence", *times])
    feed.require(name, calls.trip_id, calls.trip_id.isin(known_trips), "in trips.txt")
    calls = calls[calls.trip_id.isin(trips.trip_id) & (calls.stop_id != "")]
    arrival, departure = (feed.minutes(name, calls[key], may_be_blank=True) for key in times)
    calls = calls.assign(
        arrival=arrival.fillna(departure),
        departure=departure.fillna(arrival),
        order=feed.numbers(name, calls.stop_sequence, 0, 1e12),
    ).sort_values(["trip_id", "order"])
    calls = calls[calls.trip_id.duplicated(keep=False)]
    # Only the two ends need times, which GTFS requires of them; those between may be blank.
    first, last = (calls.drop_duplicates("trip_id", keep=end) for end in ("first", "last"))
    expected = "a time, which the first and last stop of a trip need"
    feed.require(name, first.departure_time, first.departure.notna(), expected)
    feed.require(name, last.arrival_time, last.arrival.notna(), expected)
    minutes = last.arrival.to_numpy() - first.departure.to_numpy()
    feed.require(
        name,
        last.arrival_time,
        minutes >= 0,
        "after the trip's start; write 1:00 at night as 25:00",
    )
    courses = pd.DataFrame({"start": first.departure.to_numpy(), "minutes": minutes}, first.trip_id)
    return courses.assign(stops=calls.groupby("trip_id").stop_id.agg(tuple))
