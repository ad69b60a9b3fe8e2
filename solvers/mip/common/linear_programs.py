"""Solves a linear program, and reports its verdict with a proof that the checker can confirm."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from optbench import milp
from optbench.algorithm import Run
from optbench.errors import InvalidSolutionError
from optbench.milp.backends import BACKENDS
from optbench.milp.model import Floats
from optbench.milp.numerics.strain import is_strained
from optbench.milp.repairing.second_opinion import ask_second_opinion
from optbench.milp.within_run import report_end
from optbench.problems.mip import PROBLEM, certificates
from optbench.problems.mip.types import Instance, Solution

from . import handover

_TIGHT = 1e-9
_NOISE_LEVELS = (0.0, 1e-14, 1e-12, 1e-10)
"""Shares of a ray's largest entry. Below one of them, its entries are a solver's rounding."""
_UNCONFIRMED = "its numbers may mislead a solver, and no ray confirms the solver's verdict"


def solve(instance: Instance, run: Run) -> None:
    """A method that the options choose is judged as it is, by its own tolerances."""
    model, choices = instance.model, handover.choices(instance, instance.model)
    pattern = BACKENDS[run.backend].lp_method_options
    is_as_it_is = any(re.fullmatch(pattern, name) for name in run.options)
    if is_as_it_is:
        choices |= {"mend": False, "rules": instance.rules}
    options = milp.options_for(
        run,
        log=True,
        duals=True,
        on_solution=lambda values: run.report_solution(instance.solution(values)),
        **choices,
    )
    result = milp.solve(model, run.backend, options)
    if result.outcome in (milp.Outcome.INFEASIBLE, milp.Outcome.UNBOUNDED):
        is_believed = not (is_as_it_is and is_strained(model))
        report_end(
            run, result if is_believed else milp.Result(milp.Outcome.LIMIT), run.backend, options
        )
        if not _report_ray(instance, run, result.outcome):
            ask_second_opinion(run, run.backend, model, result, instance.solution)
            run.report_doubt(_UNCONFIRMED)
        return
    is_proved = _report_duals(instance, run, result)
    if not (is_proved or is_as_it_is) and result.bound is not None:
        run.report_bound(result.bound)
    report_end(run, result, run.backend, options)
    if result.is_converged:
        run.report_stop("gap")
    ask_second_opinion(run, run.backend, model, result, instance.solution)


def _report_duals(instance: Instance, run: Run, result: milp.Result) -> bool:
    """Report the solution with its duals, and return whether those prove it optimal."""
    point = result.last_point if result.values is None else result.values
    if point is None or result.duals is None or len(result.duals) != instance.model.row_count:
        return False
    found = instance.rules.assess(point)
    side = certificates.dual_side_of(instance, found.point, result.duals)
    missed = max(kind.amounts.max(initial=0) for kind in found.kinds)
    run.note(primal_violation=float(missed), dual_violation=side.violation)
    if result.values is None:
        run.report_doubt(f"it misses a row or bound by {missed:.2g}; see feasibility_tolerance")
        return False
    objective = instance.model.exact_objective(found.point)
    allowed = max(PROBLEM.tolerance(objective), PROBLEM.noise(instance, objective))
    gap = instance.model.sign * (objective - side.bound)
    settings = instance.settings
    is_proved = side.violation <= settings.dual_tolerance and abs(gap) <= allowed
    is_last_word = result.last_point is not None or result.outcome is not milp.Outcome.OPTIMAL
    is_valid = side.violation <= settings.feasibility_tolerance and gap >= -allowed
    if is_proved or (is_last_word and is_valid):
        duals = _named(instance.row_positions, result.duals)
        run.report_solution(Solution(values=instance.solution(point).values, duals=duals))
    return is_proved


def _report_ray(instance: Instance, run: Run, outcome: milp.Outcome) -> bool:
    """Find a certificate by further linear programs: few solvers have one after presolving."""
    began, is_infeasible = run.elapsed, outcome is milp.Outcome.INFEASIBLE
    for certificate in (_farkas_rays if is_infeasible else _improving_rays)(instance, run):
        with contextlib.suppress(InvalidSolutionError):
            (PROBLEM.check_certificate if is_infeasible else PROBLEM.check_ray)(
                instance, certificate
            )
            (run.report_infeasible if is_infeasible else run.report_unbounded)(certificate)
            run.note(certificate_seconds=round(run.elapsed - began, 6))
            return True
    return False


def _farkas_rays(instance: Instance, run: Run) -> Iterator[dict[str, Any]]:
    """From the duals of the program that misses the rows by the least."""
    model = instance.model
    misses, identity = np.ones(2 * model.row_count), sparse.eye_array(model.row_count)
    elastic = milp.Model(
        np.append(np.zeros(model.variable_count), misses),
        np.append(model.lower, 0 * misses),
        np.append(model.upper, np.inf * misses),
        np.zeros(model.variable_count + len(misses), bool),
        sparse.hstack([model.matrix, identity, -identity], format="csr"),
        model.row_lower,
        model.row_upper,
    )
    if (duals := _solved(elastic, run).duals) is not None:
        has_side = np.isfinite(np.where(duals > 0, model.row_lower, model.row_upper))
        for weights in _without_noise(duals * has_side):
            yield {"duals": _named(instance.row_positions, weights)}


def _improving_rays(instance: Instance, run: Run) -> Iterator[dict[str, Any]]:
    cone = certificates.recession_cone(instance.model)
    box = replace(cone, lower=np.maximum(cone.lower, -1), upper=np.minimum(cone.upper, 1))
    start, steps = (_solved(each, run).values for each in (instance.model.without_objective(), box))
    if start is not None and steps is not None:
        for ray in _without_noise(steps):
            yield {"values": instance.solution(start).values, "ray": instance.solution(ray).values}


def _solved(model: milp.Model, run: Run) -> milp.Result:
    options = milp.Options(run.remaining, run.threads, run.seed, duals=True, tolerance=_TIGHT)
    return milp.solve(model, run.backend, replace(options, mend=False))


def _without_noise(ray: Floats) -> Iterator[Floats]:
    largest = np.abs(ray).max(initial=0)
    return (np.where(np.abs(ray) > share * largest, ray, 0.0) for share in _NOISE_LEVELS)


def _named(names: Mapping[str, int], amounts: Floats) -> dict[str, float]:
    return {name: amount for name, amount in zip(names, amounts.tolist(), strict=True) if amount}
