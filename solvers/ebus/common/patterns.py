"""The ways to charge on a route that have no charge to spare."""

import math
from dataclasses import dataclass
from itertools import islice, product

from .candidates import DEPOT, NOISE, Candidate

_MOST_STOP_SETS, _MOST_PATTERNS = 500, 120
Pattern = dict[int, str]
"""Charger type by position on the route."""


@dataclass
class Patterns:
    candidate: Candidate
    listed: list[Pattern]
    """The first ones, where there are too many."""


def find_patterns(candidate: Candidate) -> Patterns:
    listed = (
        pattern
        for stops in _least_stop_sets(candidate)
        for pattern in _with_charger_types(candidate, stops)
    )
    return Patterns(candidate, list(islice(listed, _MOST_PATTERNS)))


def _least_stop_sets(candidate: Candidate) -> list[list[int]]:
    """A drive that is out of reach stays until the bus charges at one of the stops on its way."""
    allowed = _allowed_minutes(candidate)
    waiting, found = [frozenset(candidate.required)], []
    seen = set(waiting)
    for _ in range(_MOST_STOP_SETS):
        if not waiting:
            break
        stops = waiting.pop()
        if _least_minutes(candidate, sorted(stops)) > allowed:
            continue
        arc = next((arc for arc in candidate.arcs(stops) if not candidate.reaches(*arc)), None)
        if arc is None:
            found.append(stops)
            continue
        # The farthest stop within reach is tried first, so a list that is cut short is still good.
        for at in sorted(candidate.between(*arc), key=lambda at: candidate.reaches(arc[0], at)):
            if candidate.minutes[at] and (more := stops | {at}) not in seen:
                seen.add(more)
                waiting.append(more)
    least = [sorted(stops) for stops in found if not any(other < stops for other in found)]
    return sorted(least, key=lambda stops: (len(stops), stops))


def _with_charger_types(candidate: Candidate, stops: list[int]) -> list[Pattern]:
    """Those within the charging time (7), as many as can be listed."""
    patterns: list[tuple[Pattern, float]] = [({}, _allowed_minutes(candidate))]
    for done, at in enumerate(stops, start=1):
        to_come = _least_minutes(candidate, stops[done:])
        longer = (
            (pattern | {at: charger}, rest)
            for (pattern, left), (charger, minutes) in product(
                patterns, candidate.minutes[at].items()
            )
            if (rest := left - minutes * (at != DEPOT)) >= to_come
        )
        patterns = list(islice(longer, _MOST_PATTERNS))
    return [pattern for pattern, _ in patterns]


def _least_minutes(candidate: Candidate, stops: list[int]) -> float:
    return sum(min(candidate.minutes[at].values()) for at in stops if at != DEPOT)


def _allowed_minutes(candidate: Candidate) -> float:
    allowed = candidate.terms.max_charge_minutes
    return math.inf if allowed is None else allowed * (1 + NOISE)
