"""Recomputes an order's volume and holds the claimed one against it."""

import math
from fractions import Fraction

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.region import magnitudes, structure
from optbench.problems.region.file_format import permutation_fault
from optbench.problems.region.types import Instance, Solution
from optbench.problems.region.volume import Region

_AFFORDABLE_EFFORT = 2 * 10**7
_DECIMAL_LOG10_TOLERANCE = math.log10(1 + 1e-8)


def check(instance: Instance, solution: Solution) -> Evaluation:
    if fault := permutation_fault(solution.order, instance.job_count):
        raise InvalidSolutionError("permutation", fault)
    order = tuple(job - 1 for job in solution.order)
    if instance.order is not None and order != instance.order:
        raise InvalidSolutionError("given order", "it is not the order that was asked about")
    claim = _claim(solution)

    intervals = [instance.intervals[job] for job in order]
    region = Region(intervals)
    tick_volume = Fraction(1, instance.ticks_per_unit**instance.dimension)
    volume = None
    if isinstance(claim, Fraction) or region.exact_effort <= _AFFORDABLE_EFFORT:
        volume = region.exact_volume() * tick_volume
        log10_volume, text = magnitudes.log10(volume), magnitudes.short_text(volume)
    else:
        log10_volume = region.log10_volume() + magnitudes.log10(tick_volume)
        text = magnitudes.rounded_text(log10_volume)
    if not _agrees(claim, volume, log10_volume):
        true = text if len(text) <= 60 else f"about {magnitudes.rounded_text(log10_volume)}"
        detail = f"the order has the volume {true}, not {str(solution.volume)[:60]}"
        raise InvalidSolutionError("volume", detail)

    objective, size = magnitudes.as_objective(log10_volume)
    log10_probability = min(0.0, log10_volume - magnitudes.log10(instance.box_volume))
    probability, probability_size = magnitudes.as_objective(log10_probability)
    if volume is not None:
        probability = float(volume / instance.box_volume)
        objective = float(volume) if size is magnitudes.Range.FLOAT else objective
    reduced = structure.reduce(intervals)
    details = {
        "volume": text,
        "log10_volume": log10_volume if region.has_volume else None,
        "probability": None if probability_size is magnitudes.Range.BELOW_FLOATS else probability,
        "log10_probability": log10_probability if region.has_volume else None,
        "simplex_sum": magnitudes.short_text(
            structure.simplex_sum(reduced, instance.ticks_per_unit)
        ),
        "empty": structure.is_empty(reduced),
        "sections": len(structure.sections(reduced)),
    }
    return Evaluation(objective, (float(size),), details)


def _claim(solution: Solution) -> Fraction | float | None:
    if solution.volume is None:
        return None
    try:
        return magnitudes.parse(str(solution.volume).strip())
    except ValueError as error:
        raise InvalidSolutionError("format", f"volume: {error}") from None


def _agrees(claim: Fraction | float | None, volume: Fraction | None, log10_volume: float) -> bool:
    if isinstance(claim, float):
        return math.isclose(claim, log10_volume, rel_tol=1e-14, abs_tol=_DECIMAL_LOG10_TOLERANCE)
    return claim is None or claim == volume
