"""Checks a common point, or a certificate that there is none."""

from fractions import Fraction
from typing import Any

import numpy as np
from pydantic import ValidationError

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.balls.types import Certificate, Instance, Solution


def check(instance: Instance, solution: Solution) -> Evaluation:
    """The objective is the largest ``|x - centre|^2 - radius^2``."""
    if len(solution.point) != instance.dimension:
        detail = f"the point has {len(solution.point)} coordinates, the balls {instance.dimension}"
        raise InvalidSolutionError("dimension", detail)
    with np.errstate(over="ignore"):
        squares = ((instance.centres - solution.point) ** 2).sum(axis=1)
    outside = np.sqrt(squares) - instance.radii
    worst = int(np.argmax(outside - instance.tolerances))
    if outside[worst] > instance.tolerances[worst]:
        detail = f"the point lies {outside[worst]:.6g} outside ball {worst + 1}"
        raise InvalidSolutionError("inside every ball", detail)
    objective = float((squares - instance.radii**2).max())
    return Evaluation(objective, details={"clearance": 0.0 - float(outside.max())})


def check_certificate(instance: Instance, data: Any) -> None:
    """The weighted sum of ``|x - centre|^2 - radius^2`` must be positive even at its minimum.

    That minimum lies at the weighted mean of the centres. The arithmetic is exact.
    """
    try:
        weights = Certificate.model_validate(data).weights
    except ValidationError as error:
        raise InvalidSolutionError("format", error.errors()[0]["msg"]) from None
    if max(weights, default=0) > len(instance.radii):
        raise InvalidSolutionError("known balls", f"there is no ball {max(weights)}")
    total = constant = Fraction(0)
    moment = [Fraction(0)] * instance.dimension
    for row, value in weights.items():
        weight, radius = Fraction(value), Fraction(instance.radii[row - 1])
        centre = list(map(Fraction, instance.centres[row - 1]))
        total += weight
        constant += weight * (sum(part**2 for part in centre) - radius**2)
        moment = [so_far + weight * part for so_far, part in zip(moment, centre, strict=True)]
    if constant * total <= sum(part**2 for part in moment):
        raise InvalidSolutionError("certificate", "some point meets the weighted inequality")
