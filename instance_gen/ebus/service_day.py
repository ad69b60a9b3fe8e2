"""The bus trips that a feed runs on one date."""

import datetime

import numpy as np
import pandas as pd

from optbench.errors import InputError

from .feed import Feed

_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_EPOCH = datetime.date(1970, 1, 1)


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
    repeated = _repeated_departures(feed)
    runs = trips.trip_id.map(lambda trip: len(repeated.get(trip, [0])))
    services = _service_days(feed)
    volume = (
        services.service_id.map(runs.groupby(trips.service_id).sum()).groupby(services.day).sum()
    )
    volume = volume[volume > 0]
    if volume.empty:
        raise InputError(
            "neither calendar.txt nor calendar_dates.txt gives a bus trip a date", feed.path
        )
    date = date or _date(volume.idxmax())
    day = (date - _EPOCH).days
    if day not in volume.index:
        nearest = volume.index[np.abs(volume.index - day).argmin()]
        raise InputError(
            f"no bus trip runs on {date}; the feed has trips from {_date(volume.index[0])} to "
            f"{_date(volume.index[-1])}, and the nearest date with some is {_date(nearest)}",
            feed.path,
        )
    trips = trips[trips.service_id.isin(services.service_id[services.day == day])]
    trips = trips.join(_courses(feed, trips, known_trips), on="trip_id", how="inner")
    if trips.empty:
        raise feed.error("stop_times", f"no bus trip of {date} has two stops")
    starts = zip(trips.trip_id, trips.start, strict=True)
    return trips.assign(departures=[repeated.get(trip, [start]) for trip, start in starts]), date


def _date(day: int) -> datetime.date:
    return _EPOCH + datetime.timedelta(int(day))


def _bus_routes(feed: Feed, trips: pd.DataFrame) -> dict[str, str]:
    """Names by id: the short name if it is unique."""
    routes = feed.table("routes", ["route_id", "route_type"], ["route_short_name"])
    feed.require("trips", trips.route_id, trips.route_id.isin(routes.route_id), "in routes.txt")
    kind = feed.numbers("routes", routes.route_type, 0, 9999)
    routes = routes[(kind == 3) | kind.between(700, 799)]
    names = routes.route_short_name.where(routes.route_short_name != "", routes.route_id)
    names = names.where(~names.duplicated(keep=False), names + " (" + routes.route_id + ")")
    return dict(zip(routes.route_id, names, strict=True))


def _service_days(feed: Feed) -> pd.DataFrame:
    columns = ["service_id", *_WEEKDAYS, "start_date", "end_date"]
    weekly = feed.table("calendar", columns, may_be_absent=True)
    for weekday in _WEEKDAYS:
        feed.require("calendar", weekly[weekday], weekly[weekday].isin(["0", "1"]), "0 or 1")
    first, last = (feed.dates("calendar", weekly[key]) for key in ("start_date", "end_date"))
    active = set()
    for line, service in weekly.service_id.items():
        days = np.arange(first[line], last[line] + 1)
        runs = (weekly.loc[line, _WEEKDAYS] == "1").to_numpy()[(days + _EPOCH.weekday()) % 7]
        active |= {(service, day) for day in days[runs].tolist()}
    name = "calendar_dates"
    changes = feed.table(name, ["service_id", "date", "exception_type"], may_be_absent=True)
    kinds = changes.exception_type
    feed.require(name, kinds, kinds.isin(["1", "2"]), "1 or 2")
    for service, day, kind in zip(
        changes.service_id, feed.dates(name, changes.date), kinds, strict=True
    ):
        (active.add if kind == "1" else active.discard)((service, day))
    return pd.DataFrame(list(active), columns=["service_id", "day"])


def _repeated_departures(feed: Feed) -> dict[str, list[float]]:
    name = "frequencies"
    rows = feed.table(
        name, ["trip_id", "start_time", "end_time", "headway_secs"], may_be_absent=True
    )
    starts, ends = (60 * feed.minutes(name, rows[key]) for key in ("start_time", "end_time"))
    feed.require(name, rows.end_time, ends > starts, "after start_time")
    headways = feed.numbers(name, rows.headway_secs, 1, 1e6)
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
