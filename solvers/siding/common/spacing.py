"""The rules of the track, as least times between two trains' events at the siding."""

from typing import NamedTuple

from optbench.problems.siding.types import Instance, Train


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
