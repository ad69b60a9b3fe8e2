"""Looks for a few links without which a station can be drawn flat, and for that drawing's columns.

All of it is guesswork; the sweep's embedding checks the result.
"""

from collections.abc import Callable, Set
from dataclasses import dataclass, field

from optbench.problems.station.direction import eastward_links, west_to_east
from optbench.problems.station.types import Station

from .pieces import Link, stub
from .sides import ordered_links

_MOST_CUTS, _REACH = 24, 4


def flattened(
    station: Station, has_time: Callable[[], bool]
) -> tuple[list[Link], dict[str, int]] | None:
    """The links to cut, and by element and stub its column."""
    links, is_complete = eastward_links(station)
    if not is_complete:
        return None
    plan, cuts = _Plan(station, links), set[int]()
    while (drawing := _Drawing(plan, cuts)).is_stuck:
        reached = {}
        for link in drawing.suspects():
            if len(cuts) == _MOST_CUTS or not has_time():
                return None
            reached[link] = len(_Drawing(plan, cuts | {link}).columns)
        if not reached:
            return None
        cuts.add(max(reached, key=reached.__getitem__))
    for link in sorted(cuts):
        if has_time() and not (simpler := _Drawing(plan, cuts - {link})).is_stuck:
            cuts, drawing = cuts - {link}, simpler
    places = {plan.names[at]: 3 * column for at, column in drawing.columns.items()}
    for west, east in (links[link] for link in cuts):
        places[stub(west).element] = places[west.element] + 1
        places[stub(east).element] = places[east.element] - 1
    numbers = {place: at for at, place in enumerate(sorted(set(places.values())))}
    return [links[it] for it in sorted(cuts)], {name: numbers[at] for name, at in places.items()}


class _Plan:
    def __init__(self, station: Station, links: list[Link]) -> None:
        self.names = list(west_to_east(station, links))
        numbers = {name: at for at, name in enumerate(self.names)}
        self.ends = [(numbers[west.element], numbers[east.element]) for west, east in links]
        self.exits, self.entries = ordered_links(len(numbers), self.ends)
        self.is_block = list(map(station.is_block, self.names))


@dataclass(eq=False)
class _Strip:
    """A connected part of the drawing so far."""

    links: list[int] = field(default_factory=list)
    """Those that leave it eastwards, from the bottom up."""
    elements: list[int] = field(default_factory=list)


class _Drawing:
    """Grows from west to east for as long as no two links must cross."""

    def __init__(self, plan: _Plan, cuts: Set[int]) -> None:
        self._plan, self._cuts = plan, cuts
        self.columns: dict[int, int] = {}
        self._column = 0
        self._strips: dict[int, _Strip] = {}
        self._lacking = [len(self._whole(links)) for links in plan.entries]
        self._due = [at for at, count in enumerate(self._lacking) if not count]
        # Blocks wait for each other, since the sweep is quickest where they share a column.
        while self._advance(blocks=False) or self._nest() or self._advance(blocks=True):
            self._column += 1
        self.is_stuck = bool(self._due)

    def suspects(self) -> list[int]:
        """The links a short way west of the elements at which it is stuck."""
        plan, elements, links = self._plan, self._due, dict[int, None]()
        for _ in range(_REACH):
            entries = [link for at in elements for link in self._whole(plan.entries[at])]
            links |= dict.fromkeys(entries)
            elements = [plan.ends[link][0] for link in entries]
        return list(links)

    def _whole(self, links: list[int]) -> list[int]:
        return [link for link in links if link not in self._cuts]

    def _advance(self, blocks: bool) -> bool:
        """Places in one column all elements of the kind whose entries lie side by side."""
        plan, due, self._due = self._plan, self._due, []
        waits = [plan.is_block[at] and bool(plan.entries[at]) for at in due]
        ready = [wait == blocks and self._fits(at) for at, wait in zip(due, waits, strict=True)]
        for element, is_ready in zip(due, ready, strict=True):
            if is_ready and self._fits(element):
                self._place(element)
            else:
                self._due.append(element)
        return any(ready)

    def _fits(self, element: int) -> bool:
        if len(entries := self._whole(self._plan.entries[element])) < 2:
            return True
        (lower, upper), (below, above) = entries, (self._strips[link] for link in entries)
        if below is above:
            return below.links.index(lower) + 1 == below.links.index(upper)
        return below.links[-1] == lower and above.links[0] == upper

    def _nest(self) -> bool:
        """Moves a strip east, into the gap of a wider one that it joins."""
        for element in self._due:
            if len(entries := self._whole(self._plan.entries[element])) == 2:
                below, above = (self._strips[link] for link in entries)
                is_lower = len(below.elements) < len(above.elements)
                guest, host = (below, above) if is_lower else (above, below)
                if guest is not host and guest.links[-is_lower] == entries[not is_lower]:
                    steps = sorted({self.columns[at] for at in guest.elements})
                    for at in guest.elements:
                        self.columns[at] = self._column + steps.index(self.columns[at])
                    self._column += len(steps)
                    self._join(guest, host, host.links.index(entries[is_lower]) + (not is_lower))
                    return True
        return False

    def _join(self, guest: _Strip, host: _Strip, at: int) -> None:
        host.links[at:at] = guest.links
        host.elements += guest.elements
        self._strips |= dict.fromkeys(guest.links, host)

    def _place(self, element: int) -> None:
        plan = self._plan
        entries, exits = self._whole(plan.entries[element]), self._whole(plan.exits[element])
        strip = self._strips[entries[0]] if entries else _Strip()
        if entries and (above := self._strips[entries[-1]]) is not strip:
            self._join(above, strip, len(strip.links))
        at = strip.links.index(entries[0]) if entries else 0
        strip.links[at : at + len(entries)] = exits
        strip.elements.append(element)
        self.columns[element] = self._column
        for link in exits:
            self._strips[link], head = strip, plan.ends[link][1]
            self._lacking[head] -= 1
            if not self._lacking[head]:
                self._due.append(head)
