"""Checks anyone's solution, or the solution and claims of a result record."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.commands.solve import SolveCall, run_alone
from optbench.errors import InputError, InvalidSolutionError
from optbench.external.own_format import OwnFormat
from optbench.files.yaml.structured import read_json
from optbench.milp.backends import DEFAULT_BACKEND
from optbench.parameters import resolve
from optbench.problem import AnyProblem, Evaluation
from optbench.records.claims import check_proof, require_confirmed
from optbench.records.record import Record, Status
from optbench.runs.request import Limits


def check_answer(
    problem_name: str,
    path: Path,
    answer: str | Path | Mapping[str, Any] | Record,
    values: Mapping[str, Any],
) -> Evaluation:
    problem = registry.problem(problem_name)
    file = Path(answer) if isinstance(answer, str | Path) else None
    if file and (own := problem.read_solution(file)) is not None:
        return OwnFormat(problem, read_instance(problem_name, path, values)).evaluate(own)
    data: Any = read_json(file) if file else answer
    if isinstance(data, Record):
        data = data.model_dump(mode="json")
    if not (isinstance(data, Mapping) and ("solution" in data or "certificate" in data)):
        return problem.evaluate(read_instance(problem_name, path, values), data)

    if data.get("problem", problem_name) != problem_name:
        raise InputError(f"it is a record of {data['problem']}, not of {problem_name}", file)
    stored = data.get("settings")
    instance = read_instance(
        problem_name, path, values or (stored if isinstance(stored, dict) else {})
    )
    is_unbounded = data.get("status") == Status.UNBOUNDED
    if (is_unbounded or data.get("solution") is None) and data.get("certificate") is not None:
        check_proof(problem, instance, data["certificate"], is_unbounded)
        is_high = (problem.sense(instance) == "min") != is_unbounded
        proves = "that there is no best solution" if is_unbounded else "that there is no solution"
        return Evaluation(math.inf if is_high else -math.inf, details={"proves": proves})
    if data.get("solution") is None:
        raise InvalidSolutionError("solution", f"the record ({data.get('status')}) holds none")
    evaluation = problem.evaluate(instance, data["solution"])
    _check_claims(problem, data, evaluation)
    require_confirmed(problem, instance, evaluation, data.get("status"))
    return evaluation


def read_instance(problem_name: str, path: Path, values: Mapping[str, Any]) -> Any:
    problem = registry.problem(problem_name)
    settings = resolve(problem.settings_type, values)
    if (first := problem.prerequisite(settings)) is not None:
        asked = first.model_dump(mode="json")
        call = SolveCall(
            problem_name, path, registry.DEFAULT_ALGORITHM, DEFAULT_BACKEND, 0, Limits(), asked
        )
        record = run_alone(call)
        if record.status is not Status.OPTIMAL:
            raise InputError(f"the run that these settings refer to ended {record.status}", path)
        settings = problem.complete(settings, record)
    return problem.read(path, settings)


def _check_claims(problem: AnyProblem, record: Mapping[str, Any], evaluation: Evaluation) -> None:
    claimed, objective = record.get("objective"), evaluation.objective
    if claimed is None:
        return
    if not isinstance(claimed, int | float) or not (
        abs(claimed - objective) <= problem.tolerance(objective)
    ):
        detail = f"the record claims {claimed}, but its solution gives {objective:.12g}"
        raise InvalidSolutionError("objective", detail)
