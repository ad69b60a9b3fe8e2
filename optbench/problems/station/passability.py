"""The paper's logic: functions (1)-(7) of the elements, their products, and compatibility."""

from collections.abc import Iterable
from dataclasses import dataclass

from optbench.problems.station.types import STRAIGHT, Instance, Passage, Route, Station

Variable = tuple[str, str]
"""An element and one of its signals, or a switch and IS_STRAIGHT."""

IS_STRAIGHT = "s"
BLOCK_SIGNALS = ("x1", "x2", "y1", "y2")
"""x admits a train at that end and y lets it out there."""
SWITCH_SIGNALS = ("z12", "z13", "z21", "z31")
"""Each admits a train from its first port to its second."""
CROSSING_SIGNALS = ("z12", "z21", "z34", "z43")
"""Likewise. The paper has no crossings; ours is a switch without a position."""


@dataclass(frozen=True)
class Term:
    """A conjunction of variables that must be 1 (green, straight) and 0 (red, side)."""

    ones: frozenset[Variable] = frozenset()
    zeros: frozenset[Variable] = frozenset()

    @property
    def is_zero(self) -> bool:
        return not self.ones.isdisjoint(self.zeros)

    def admits(self, other: "Term") -> bool:
        """Whether the product is non-zero and no green signal would serve both.

        The product alone would admit a second train to an active route.
        """
        return (
            other.ones.isdisjoint(self.zeros)
            and other.zeros.isdisjoint(self.ones)
            and other.ones.isdisjoint(self.ones)
        )

    def __str__(self) -> str:
        return " ".join(
            f"{'' if (element, name) in self.ones else '!'}{name}({element})"
            for element, name in sorted(self.ones | self.zeros)
        )


def product(terms: Iterable[Term]) -> Term:
    ones: set[Variable] = set()
    zeros: set[Variable] = set()
    for term in terms:
        ones |= term.ones
        zeros |= term.zeros
    return Term(frozenset(ones), frozenset(zeros))


def signals(station: Station, element: str) -> frozenset[Variable]:
    names = SWITCH_SIGNALS if station.is_switch(element) else BLOCK_SIGNALS
    if station.is_crossing(element):
        names = CROSSING_SIGNALS
    return frozenset((element, name) for name in names)


def element_function(station: Station, passage: Passage) -> Term:
    """The paper's e, d and p for a block, and q for a switch with its other signals red."""
    element, entry, exit_ = passage
    all_signals = signals(station, element)
    if station.is_block(element):
        green = all_signals & {(element, f"x{entry}"), (element, f"y{exit_}")}
        return Term(green, all_signals - green)
    green = frozenset({(element, f"z{entry}{exit_}")})
    if station.is_crossing(element):
        return Term(green, all_signals - green)
    position = {(element, IS_STRAIGHT)}
    if STRAIGHT in (entry, exit_):
        return Term(green | position, all_signals - green)
    return Term(green, (all_signals - green) | position)


def route_function(station: Station, route: Route) -> Term:
    """The paper's f: every switch position and signal of the route."""
    return product(element_function(station, passage) for passage in route)


def barred(station: Station, elements: Iterable[str]) -> Term:
    """All signals of these elements at red."""
    return Term(zeros=frozenset().union(*(signals(station, element) for element in elements)))


def initial_function(instance: Instance) -> Term:
    """What the active routes and closed elements demand."""
    active = (route_function(instance.station, route) for route in instance.active)
    return product([barred(instance.station, instance.closed), *active])


def are_compatible(station: Station, first: Route, second: Route) -> bool:
    return route_function(station, first).admits(route_function(station, second))
