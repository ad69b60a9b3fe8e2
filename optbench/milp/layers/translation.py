"""A library's model as ours, with the way back to its variables."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from optbench.errors import UnavailableError
from optbench.milp.model import Floats, Model

Reader = Callable[[Any], Any]
"""Gives the value of one of a library's variables, and None for anything else."""


@dataclass(frozen=True)
class Translation:
    model: Model
    reader: Callable[[Floats], Reader]


def refusal(library: str, construct: object) -> UnavailableError:
    cause = " ".join(str(construct).split())[:500]
    return UnavailableError(f"only a linear model of {library} can be passed on: {cause}")


def idle_value(lower: float | None, upper: float | None, is_integer: bool) -> float:
    """For a variable that stands in no row and has no cost: the allowed value nearest to 0."""
    if lower is not None and lower > 0:
        return float(math.ceil(lower) if is_integer else lower)
    if upper is not None and upper < 0:
        return float(math.floor(upper) if is_integer else upper)
    return 0.0
