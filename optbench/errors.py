"""The errors that reach a user as a message rather than a traceback."""

import difflib
from collections.abc import Iterable
from pathlib import Path

_MOST_NAMES_LISTED = 25


class InputError(ValueError):
    """A file, option or name from the user cannot be used."""

    def __init__(self, cause: str, file: Path | str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        place = str(self.file) if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class InvalidSolutionError(ValueError):
    """The checker refuses a solution; ``constraint`` names the broken rule."""

    def __init__(self, constraint: str, detail: str) -> None:
        super().__init__(constraint, detail)
        self.constraint = constraint
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.constraint}: {self.detail}"


class UnavailableError(RuntimeError):
    """A solver or its licence cannot take the run; the message names the remedy."""


class CrashError(RuntimeError):
    """A user's executable failed; the message says how."""


class FetchError(RuntimeError):
    """A library could not be downloaded intact."""


class StudyError(RuntimeError):
    """A job of the study failed, or two of its runs contradict each other."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> str:
    """The complaint about a mistyped name, with the nearest valid one if that is near."""
    names = sorted(valid)
    if not names:
        return f"unknown {kind} '{name}'; there are none to choose from"
    by_lower = {valid_name.lower(): valid_name for valid_name in names}
    typed = str(name).lower()
    near = difflib.get_close_matches(typed, by_lower, n=1)
    near += [other for other in by_lower if len(typed) > 2 and other.startswith(typed)]
    guess = f"; did you mean '{by_lower[near[0]]}'?" if near else ""
    listing = f" (valid: {', '.join(names)})" if len(names) <= _MOST_NAMES_LISTED else ""
    return f"unknown {kind} '{name}'{guess}{listing}"
