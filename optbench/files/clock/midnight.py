"""Clock times without a date that go past midnight."""

from collections.abc import Sequence
from itertools import pairwise

from optbench.files.clock.columns import Number, TimeColumn
from optbench.files.clock.parsing import DAY, clock_time

Cell = tuple[int, int]
"""A column and a row."""
_HALF_DAY = DAY // 2


def roll_over(
    columns: Sequence[TimeColumn], minutes: list[list[Number]], span: tuple[int, int] | None
) -> float:
    """Moves to the next day the ``minutes`` that must lie there, and warns of those that may.

    Only a row that runs from 23:50 to 0:10 in the columns of ``span`` shows that a file goes past
    midnight. Returns the minute of the second day up to which times were moved.
    """
    of_day = {
        (at, row): minutes[at][row]
        for at, column in enumerate(columns)
        for row, text in enumerate(column.texts)
        if minutes[at][row] < DAY and clock_time(text)
    }
    ends = _ends_past_midnight(of_day, *span) if span else []
    evening = _start_of_night_shift(sorted(set(of_day.values())))
    if span and any(s < evening <= e for s, e in zip(*(minutes[at] for at in span), strict=True)):
        evening = 0  # a row lasts through the pause
    early = [cell for cell, time in of_day.items() if time < evening]
    if not ends and not early:
        return 0.0
    at, row = min(early or ends, key=lambda cell: cell[::-1])
    text, later = columns[at].texts[row], _on_next_day(minutes[at][row])
    if not ends:
        first = _on_next_day(evening - DAY)
        cause = f"{text} is read as earlier than {first} of the same day; for the next day"
        columns[at].warn(row, f"{cause}, write {later} or give dates")
        return 0.0
    moved = early or ends
    others = f", as are {len(moved) - 1} more times" if len(moved) > 1 else ""
    columns[at].warn(row, f"{text} is read as {later}, after midnight{others}")
    for at, row in moved:
        minutes[at][row] += DAY
    return float(evening or max(of_day[cell] for cell in moved) + 1)


def _ends_past_midnight(of_day: dict[Cell, Number], starts: int, ends: int) -> list[Cell]:
    return [
        (at, row)
        for (at, row), time in of_day.items()
        if at == ends and of_day.get((starts, row), 0) - time > _HALF_DAY
    ]


def _start_of_night_shift(times: list[Number]) -> Number:
    """The first time after a pause of more than half a day, or 0."""
    return next((late for early, late in pairwise(times) if late - early > _HALF_DAY), 0)


def _on_next_day(minutes: Number) -> str:
    hours, rest = divmod(int(minutes) + DAY, 60)
    return f"{hours}:{rest:02}"
