"""The rules of the track, as least times between two trains' events at the siding."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optbench.problems.siding.types import Instance, Train

Gap = tuple[int, int, int]
"""An event, a later one, and the least time between them.

Event 2i is train i reaching the siding, and event 2i + 1 its leaving.
"""


class Spacing(NamedTuple):
    """For a train and one that reaches the siding after it."""

    reaching: int
    """Between their reaching it."""
    clearing: int
    """If the first runs on: from its leaving to the second's reaching."""
    following: int
    """If the first runs on: between their leaving."""
    resuming: int
    """If the first lets the second by, which does not stop: from that to the first's leaving."""


def spacing(instance: Instance, first: Train, second: Train) -> Spacing:
    (near, far), (other_near, other_far) = instance.legs(first), instance.legs(second)
    headway = instance.headway
    if first.origin != second.origin:
        clearing = far + headway + other_near
        return Spacing(headway, clearing, clearing, 0)
    return Spacing(
        reaching=headway + max(0, other_near - near),
        clearing=0,
        following=headway + max(0, far - other_far),
        resuming=headway + max(0, other_far - far),
    )


def arrangements(
    instance: Instance, trains: Sequence[Train], first: int, second: int
) -> Iterator[list[Gap]]:
    """The two in which ``first`` reaches the siding first: it runs on, or lets the other by."""
    least = spacing(instance, trains[first], trains[second])
    reaches, leaves, other_reaches, other_leaves = (
        2 * train + event for train in (first, second) for event in (0, 1)
    )
    in_turn, no_stop = (reaches, other_reaches, least.reaching), (other_leaves, other_reaches, 0)
    cleared = leaves, other_reaches, least.clearing
    if trains[first].origin == trains[second].origin:
        yield [in_turn, (leaves, other_leaves, least.following), cleared]
    else:
        yield [cleared]
    yield [in_turn, no_stop, (other_leaves, leaves, least.resuming)]
