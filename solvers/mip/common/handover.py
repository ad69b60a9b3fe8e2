"""How a file's model goes to a backend: untouched, unless its numbers are too small to be seen."""

from typing import Any

import numpy as np

from optbench import milp
from optbench.milp.numerics.scaling import scaling_for
from optbench.problems.mip.types import INVISIBLE_COEFFICIENT, Instance

_SOLVER_TOLERANCE = 1e-6
_CLOSED_GAP = 1e-7
_SMALLEST_TRUSTED_COSTS = 1e-3
"""Solvers take a reduced cost of about 1e-7 for zero, whatever the costs' size."""
_OWN_TOLERANCE = 1e-5
"""A point that uses more of the checker's tolerance can beat the optimum noticeably."""


def needs_scaling(instance: Instance) -> bool:
    if 0 < instance.largest_cost < _SMALLEST_TRUSTED_COSTS or instance.unit < 1:
        return True
    # Where no scaling brings all within range, the solver gets what any user would give it.
    is_hidden = np.abs(instance.model.matrix.data).min(initial=1.0) <= INVISIBLE_COEFFICIENT
    return bool(is_hidden) and scaling_for(instance.model).doubt is None


def prepare(instance: Instance, model: milp.Model, backend: str | None) -> None:
    """Load the model before the clock starts."""
    if backend and not (needs_scaling(instance) or model.extras):
        milp.hand_over(model, backend)


def choices(instance: Instance, model: milp.Model) -> dict[str, Any]:
    """Fields of ``milp.Options``. A checker that is stricter than the solvers tightens them."""
    settings = instance.settings
    strictest = min(settings.feasibility_tolerance, settings.integrality_tolerance)
    return {
        "scale": needs_scaling(instance),
        "tolerance": strictest if strictest < _SOLVER_TOLERANCE else None,
        "absolute_gap": _CLOSED_GAP * min(1.0, instance.largest_cost),
        "rules": instance.rules_for(model, min(settings.feasibility_tolerance, _OWN_TOLERANCE)),
    }
