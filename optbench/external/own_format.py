"""Answers in a problem's own format, such as a ``.sol`` file, as its ``read_solution`` gives them.

That is a solution, or a record's keys ``solution``, ``objective`` and ``status``.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optbench.algorithm import Event
from optbench.errors import InputError, InvalidSolutionError
from optbench.problem import AnyProblem, Evaluation

_PRINTED_PRECISION = 1e-4
"""Of an objective that a solver states beside values which it has rounded, as MIPLIB allows."""


@dataclass(frozen=True)
class OwnFormat:
    problem: AnyProblem
    instance: Any

    def evaluate(self, answer: Mapping[str, Any]) -> Evaluation:
        """Raises InvalidSolutionError, also if the file states another objective."""
        keys = self._as_record_keys(answer)
        if keys["solution"] is None:
            raise InvalidSolutionError("solution", "the file holds none")
        evaluation = self.problem.evaluate(self.instance, keys["solution"])
        stated, objective = keys.get("objective"), evaluation.objective
        allowed = _PRINTED_PRECISION * max(1.0, abs(objective))
        if stated is not None and not abs(stated - objective) <= allowed:
            detail = f"the file states {stated:.12g}, but its solution gives {objective:.12g}"
            raise InvalidSolutionError("objective", detail)
        return evaluation

    def events(self, path: Path, *, is_complete: bool) -> list[Event] | None:
        """None for a JSON file. Half a file may look whole, so only a complete one has claims."""
        try:
            answer = self.problem.read_solution(path)
            return None if answer is None else self._events(answer, is_complete)
        except InputError as error:
            place = f", line {error.line}" if error.line else ""
            reason = f"in its solution file{place}: {error.cause}"
        except InvalidSolutionError as error:
            reason = f"the checker refused its solution: {error}"
        return [{"kind": "refusal", "reason": reason}] if is_complete else []

    def _events(self, answer: Mapping[str, Any], is_complete: bool) -> list[Event]:
        keys = self._as_record_keys(answer)
        status = keys.get("status") if is_complete else None
        if status in ("infeasible", "unbounded"):
            return [{"kind": status, "certificate": None}]
        if keys["solution"] is None:
            return []
        evaluation = self.evaluate(answer)
        events: list[Event] = [{"kind": "solution", "solution": keys["solution"]}]
        if status == "optimal":
            priority = list(evaluation.priority)
            events.append({"kind": "bound", "bound": evaluation.objective, "priority": priority})
        return events

    def _as_record_keys(self, answer: Mapping[str, Any]) -> Mapping[str, Any]:
        is_bare = "solution" not in answer or "solution" in self.problem.solution_type.model_fields
        return {"solution": answer} if is_bare else answer
