"""Clock times as people type them and as workbooks hold them."""

import re

_CLOCK = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,30})?))?"
    r"\s*(?:([ap])\.?m\.?)?",
    re.IGNORECASE,
)


def clock_time(text: str) -> tuple[int, str] | None:
    """Whole minutes, and the seconds as typed; None for other text. Raises ValueError."""
    clock = _CLOCK.fullmatch(text)
    if not clock:
        return None
    days, hours, minutes = (int(part or 0) for part in clock.groups()[:3])
    if clock[5]:
        if not 1 <= hours <= 12:
            raise ValueError(f"'{text}' is not a time of day")
        hours = hours % 12 + 12 * (clock[5].lower() == "p")
    return 60 * (24 * days + hours) + minutes, clock[4] or "0"
