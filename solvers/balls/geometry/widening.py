"""One margin for all methods, so that they agree on balls that only just touch."""

from optbench.problems.balls.types import Floats, Instance

_SHARE_OF_TOLERANCE = 0.02


def widened_radii(instance: Instance) -> Floats:
    """Far more than rounding and far less than the checker allows.

    Balls that share a point then share a region, and if these share none, nor do the given ones.
    """
    return instance.radii + _SHARE_OF_TOLERANCE * instance.tolerances
