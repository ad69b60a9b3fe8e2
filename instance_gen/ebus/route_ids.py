"""Some feeds give each direction of a route an id of its own. They are joined again."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import pandas as pd

Ends = tuple[str, str]
Nearness = Callable[[str, str], bool]


@dataclass
class _Part:
    """The trips of one route id."""

    name: str
    short_name: str
    one_way: Ends | None
    terminals: set[str]


def joined_directions(
    trips: pd.DataFrame, one_way_ends: Callable[[pd.DataFrame], Ends | None], is_near: Nearness
) -> pd.DataFrame:
    """The trips, with one ``route`` for ids that belong together and no ``direction_id`` there."""
    groups: list[list[_Part]] = []
    for _, of_agency in trips.groupby("agency_id", sort=False):
        parts = [
            _Part(
                str(name),
                own.short_name.iloc[0],
                one_way_ends(own),
                {stops[end] for stops in own.stops for end in (0, -1)},
            )
            for name, own in of_agency.groupby("route", sort=False)
        ]
        groups += _with_mirrors(_namesakes(parts, is_near), is_near)
    short = [" + ".join(dict.fromkeys(part.short_name for part in group)) for group in groups]
    uses = Counter([*short, *set(trips.route) - set(short)])
    names = {
        part.name: name if uses[name] == 1 else " + ".join(each.name for each in group)
        for name, group in zip(short, groups, strict=True)
        if len(group) > 1
        for part in group
    }
    is_joined = trips.route.isin(names)
    return trips.assign(
        route=trips.route.mask(is_joined, trips.route.map(names)),
        direction_id=trips.direction_id.mask(is_joined, ""),
    )


def _namesakes(parts: list[_Part], is_near: Nearness) -> list[list[_Part]]:
    """An id that runs one way joins those of its short name with which it shares a terminal."""

    def belong_together(part: _Part, other: _Part) -> bool:
        pairs = product(part.terminals, other.terminals)
        return bool(part.one_way or other.one_way) and any(is_near(*pair) for pair in pairs)

    by_name: dict[str, list[list[_Part]]] = {}
    for part in parts:
        joined, apart = [], []
        for group in by_name.get(part.short_name, []):
            if any(belong_together(part, other) for other in group):
                joined += group
            else:
                apart.append(group)
        by_name[part.short_name] = [*apart, [*joined, part]]
    return [group for groups in by_name.values() for group in groups]


def _with_mirrors(groups: list[list[_Part]], is_near: Nearness) -> list[list[_Part]]:
    """Of the rest, two ids are one route if each starts where the other ends."""
    joined: list[list[_Part]] = []
    waiting: list[tuple[Ends, list[_Part]]] = []
    for group in groups:
        ends = group[0].one_way if len(group) == 1 else None
        mirrors = (
            at
            for at, (other, _) in enumerate(waiting if ends else [])
            if ends and is_near(ends[0], other[1]) and is_near(ends[1], other[0])
        )
        if (at := next(mirrors, None)) is not None:
            waiting.pop(at)[1].extend(group)
            continue
        joined.append(group)
        if ends:
            waiting.append((ends, group))
    return joined
