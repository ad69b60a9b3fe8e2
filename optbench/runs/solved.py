"""Turns a record back into the objects that it is about."""

from pathlib import Path
from typing import Any

from optbench import registry
from optbench.parameters import resolve
from optbench.problem import AnyProblem
from optbench.records.record import Record


def load_solved(record: Record, path: Path) -> tuple[AnyProblem, Any, Any]:
    """The problem, instance and solution of a record that has one."""
    problem = registry.problem(record.problem)
    instance = problem.read(path, resolve(problem.settings_type, record.settings))
    return problem, instance, problem.parse_solution(dict(record.solution or {}))
