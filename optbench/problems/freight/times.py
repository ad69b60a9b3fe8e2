"""Times as people type them: minutes, clock times, or dates with times."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from optbench.files.clock import clock_time
from optbench.files.numbers import is_number, plain_number

DAY = 1440
_LATEST_MINUTE = 1e8
_DATE = re.compile(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})(?:,?[\sT]+(.+))?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(rf"(\d\d?)[ -]({'|'.join(_MONTHS)})[a-z]*[ -](\d{{4}})(.*)", re.I)
Moment = float | datetime


@dataclass(frozen=True)
class Clock:
    """How an instance's times were typed, so that they are shown the same way."""

    start: datetime | None = None
    """Minute 0, if the times are dates."""
    shows_hours: bool = False

    def minutes(self, moment: Moment) -> float:
        """Raises ValueError with the cause."""
        if not isinstance(moment, datetime):
            if self.start:
                raise ValueError("other times have a date, so this one needs a date too")
            return moment
        if self.start is None:
            raise ValueError("this time has a date, but the timetable's have none")
        if (moment.tzinfo is None) != (self.start.tzinfo is None):
            raise ValueError("give a time zone with every time or with none")
        return (moment - self.start) / timedelta(minutes=1)

    def show(self, minutes: float) -> str | float:
        seconds = round(60 * minutes)
        if self.start:
            moment = self.start + timedelta(seconds=seconds)
            return moment.isoformat(" ", "seconds" if seconds % 60 else "minutes")
        if self.shows_hours:
            text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
            return f"{text}:{seconds % 60:02}" if seconds % 60 else text
        return float(minutes)


def parse_duration(text: str, mark: str | None = ".") -> float:
    """Minutes, from ``90`` or ``1:30``. Raises ValueError with the cause."""
    if clock := clock_time(text):
        return clock[0] + float(clock[1]) / 60
    if not text.isdecimal() and not is_number(text):
        raise ValueError(f"'{text[:40]}' is not a time; write 510, 8:30 or 2024-03-01 08:30")
    value = float(plain_number(text, mark))
    if not 0 <= value <= _LATEST_MINUTE:
        raise ValueError(f"{text[:40]} is {'negative' if value < 0 else 'too large'}")
    return value


def parse_moment(text: str, mark: str | None = ".") -> Moment:
    """A duration from minute 0, or a date. Raises ValueError with the cause."""
    if named := _NAMED_MONTH.fullmatch(text):
        text = f"{named[3]}-{_MONTHS.index(named[2].lower()) + 1}-{named[1]}{named[4]}"
    date = None if text.isdecimal() else _DATE.fullmatch(text)
    if not date:
        return parse_duration(text, mark)
    first, separator, month, last, time = date.groups()
    if len(first) == 4:
        year, day = first, last
    elif separator == "." and len(last) == 4:
        year, day = last, first
    else:
        raise ValueError(f"the order of day and month in '{text}' is unclear; write 2024-03-01")
    try:
        midnight = datetime(int(year), int(month), int(day))
        if time is None:
            return midnight
        if clock_time(time):
            return midnight + timedelta(minutes=parse_duration(time))
        return datetime.fromisoformat(f"{midnight.date()} {time}")
    except (ValueError, OverflowError):
        raise ValueError(f"'{text[:40]}' is not a valid date and time") from None
