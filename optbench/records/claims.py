"""Holds what a stored answer claims against what its problem's checker finds."""

from typing import Any

from optbench.errors import InvalidSolutionError
from optbench.problem import AnyProblem, Evaluation
from optbench.records.ranking import compare, rank
from optbench.records.record import Status


def check_claims(problem: AnyProblem, instance: Any, answer: Any) -> None:
    """Check a record or a published entry. Raises InvalidSolutionError."""
    if answer.certificate is not None:
        check_proof(problem, instance, answer.certificate, answer.status == Status.UNBOUNDED)
    if answer.solution is None:
        if answer.objective is not None or answer.status in (Status.OPTIMAL, Status.FEASIBLE):
            raise InvalidSolutionError("solution", f"it is {answer.status}, but holds none")
        return
    found, sense = problem.evaluate(instance, answer.solution), problem.sense(instance)
    own = rank(found.objective, found.priority, sense)

    def order(value: float | None, priority: list[float]) -> int:
        """-1, 0 or 1 as the solution beats, meets or misses the value; it misses a missing one."""
        if value is None or len(priority) != len(own.priority):
            return 1
        noise = problem.noise(instance, found.objective)
        return compare(problem, own, rank(value, priority, sense), noise)

    if getattr(answer, "sense", sense) != sense or order(answer.objective, answer.priority):
        detail = f"it claims {answer.objective}, but its solution gives {found.objective:.12g}"
        raise InvalidSolutionError("objective", detail)
    require_confirmed(problem, instance, found, answer.status)
    gap = order(answer.bound, getattr(answer, "bound_priority", answer.priority))
    is_refuted = gap < 0 and answer.status not in (Status.CRASHED, Status.INVALID)
    if is_refuted or (gap > 0 and answer.status is Status.OPTIMAL):
        detail = f"{answer.bound} does not fit the {answer.status} value {found.objective:.12g}"
        raise InvalidSolutionError("bound", detail)


def check_proof(problem: AnyProblem, instance: Any, certificate: Any, is_unbounded: bool) -> None:
    (problem.check_ray if is_unbounded else problem.check_certificate)(instance, certificate)


def is_confirmed(problem: AnyProblem, instance: Any, found: Evaluation) -> bool:
    """Whether the proof inside a solution, if it has one, shows that it is optimal."""
    allowed = max(problem.tolerance(found.objective), problem.noise(instance, found.objective))
    return found.bound is None or abs(found.objective - found.bound) <= allowed


def require_confirmed(problem: AnyProblem, instance: Any, found: Evaluation, status: Any) -> None:
    if status == Status.OPTIMAL and not is_confirmed(problem, instance, found):
        detail = f"it claims an optimum of {found.objective:.12g}, but proves {found.bound:.12g}"
        raise InvalidSolutionError("bound", detail)
