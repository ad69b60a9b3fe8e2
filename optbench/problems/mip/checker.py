"""Recomputes bounds, integrality, rows, the objective, and the bound that duals prove."""

import math

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats
from optbench.milp.numerics.assessment import Misses
from optbench.problem import Evaluation
from optbench.problems.mip import certificates
from optbench.problems.mip.types import Instance, Solution

_LARGEST_VALUE = 1e20
"""Solvers take this for infinity."""
_LEAST_ALLOWANCE = 1e-12
"""Ranks the misses of rules that allow nothing."""


def check(instance: Instance, solution: Solution) -> Evaluation:
    model, found = instance.model, instance.rules.assess(as_array(instance, solution))
    if count := sum(np.count_nonzero(kind.is_broken) for kind in found.kinds):
        worst = max(found.kinds, key=lambda kind: _shares(kind).max(initial=0.0))
        others = f"; it is the worst of {count:,} violations" if count > 1 else ""
        raise InvalidSolutionError(worst.rule, _describe(instance, worst) + others)
    details = {f"{kind.rule}_violation": float(kind.amounts.max(initial=0)) for kind in found.kinds}
    objective = model.exact_objective(found.point)
    if solution.duals is None:
        return Evaluation(objective, details=details)
    duals, settings = certificates.by_row(instance, solution.duals), instance.settings
    bound, violation = certificates.dual_side_of(instance, found.point, duals)
    if not violation <= (allowed := max(settings.feasibility_tolerance, settings.dual_tolerance)):
        detail = f"they are {violation:.3g} from feasible ({allowed:.3g} is allowed)"
        raise InvalidSolutionError("duals", detail)
    details["dual_violation"] = violation
    if violation > settings.dual_tolerance:
        return Evaluation(objective, details=details, bound=-model.sign * math.inf)
    return Evaluation(objective, details=details | {"dual_bound": bound}, bound=bound)


def as_array(instance: Instance, solution: Solution) -> Floats:
    is_verbatim = solution.values.keys() <= instance.positions.keys()
    known = instance.positions if is_verbatim else instance.written_positions
    try:
        positions = [known[name] for name in solution.values]
    except KeyError as error:
        raise InvalidSolutionError("variable", f"the model has none named {error}") from None
    if len(set(positions)) < len(positions):
        raise InvalidSolutionError("variable", "one is given twice, with and without its spaces")
    values = np.zeros(instance.model.variable_count)
    values[positions] = list(solution.values.values())
    for position in np.flatnonzero(~(np.abs(values) < _LARGEST_VALUE)).tolist():
        detail = f"'{instance.names[position]}' is {values[position]:g}, which counts as infinite"
        raise InvalidSolutionError("variable", detail)
    return values


def _shares(misses: Misses) -> Floats:
    return misses.is_broken * misses.amounts / np.maximum(misses.allowed, _LEAST_ALLOWANCE)


def _describe(instance: Instance, misses: Misses) -> str:
    model, at = instance.model, int(np.argmax(_shares(misses)))
    amount, allowed = misses.amounts[at], misses.allowed[at]
    if misses.subjects is not None:
        missed = f"by {amount:.3g} ({allowed:.3g} is allowed)"
        return f"{_broken_part(instance, misses.rule, int(misses.subjects[at]))} {missed}"
    value, is_row = misses.values[at], misses.rule == "row"
    name = instance.row_name(at) if is_row else instance.names[at]
    lower, upper = (model.row_lower, model.row_upper) if is_row else (model.lower, model.upper)
    if misses.rule == "integrality":
        place = "from a whole number"
    elif value < lower[at]:
        place = f"below its limit of {lower[at]:.15g}"
    else:
        place = f"above its limit of {upper[at]:.15g}"
    return f"'{name}' is {value:.15g}, which is {amount:.3g} {place} ({allowed:.3g} is allowed)"


def _broken_part(instance: Instance, rule: str, subject: int) -> str:
    if rule == "semi":
        return f"'{instance.names[subject]}' misses both 0 and its range"
    if rule == "sos":
        return f"'{instance.names[subject]}' must be 0 in its ordered set, and misses that"
    return f"the row '{instance.model.extras.rows[subject].name or subject + 1}' is missed"
