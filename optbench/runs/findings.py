"""The best checked solution and the best bound among what a run has reported."""

import math
from collections import deque
from typing import Any

from optbench.algorithm import Event
from optbench.errors import InvalidSolutionError
from optbench.problem import AnyProblem, Evaluation
from optbench.records.claims import check_proof, is_confirmed
from optbench.records.ranking import Rank, compare, rank
from optbench.records.record import Status
from optbench.runs.refutation import refuting_witness
from optbench.runs.trace import Trace

_MOST_WITNESSES = 10
_ROUNDING = 1e-6


class Findings:
    def __init__(self, problem: AnyProblem, instance: Any) -> None:
        self.problem, self.instance = problem, instance
        self.sense = problem.sense(instance)
        self.solution: dict[str, Any] | None = None
        self.evaluation: Evaluation | None = None
        self.solution_rank: Rank | None = None
        self.refusal: str | None = None
        self.witnesses: deque[Event] = deque(maxlen=_MOST_WITNESSES)
        self.trace = Trace()
        self.withdraw_claims()

    def withdraw_claims(self) -> None:
        self.bound: Event = {}
        self.bound_rank: Rank | None = None
        self.claims_infeasible = self.claims_unbounded = False
        self.certificate: dict[str, Any] | None = None
        self.trace.drop_bounds()

    def take(self, event: Event) -> None:
        if event["kind"] == "refusal":
            self.refusal = self.refusal or event["reason"]
            return
        if event["kind"] == "infeasible":
            self.claims_infeasible, self.certificate = True, event["certificate"]
            return
        if event["kind"] == "unbounded":
            self.claims_unbounded, self.certificate = True, event.get("certificate")
            return
        take = self._take_solution if event["kind"] == "solution" else self._take_bound
        if take(event) | (event["kind"] == "solution" and self._take_proved_bound()):
            objective = self.evaluation.objective if self.evaluation else None
            self.trace.add(event["seconds"], objective, self.bound.get("bound"))

    def contradiction(self) -> str | None:
        if refusal := self._refusal_of_certificate():
            return refusal
        if self.claims_unbounded and (self.claims_infeasible or self.bound):
            other = "infeasibility" if self.claims_infeasible else "a bound"
            return f"it claimed both unboundedness and {other}"
        if self.evaluation is None:
            return None
        objective = self.evaluation.objective
        if self.claims_infeasible:
            return f"it claimed infeasibility but found a solution of {objective:.10g}"
        if self.bound and len(self.bound["priority"]) != len(self.evaluation.priority):
            return f"its bound must come with {len(self.evaluation.priority)} priority values"
        if self._solution_against_bound() == -1:
            return f"its solution of {objective:.10g} beats its bound of {self.bound['bound']:.10g}"
        if self.status() is Status.OPTIMAL and not is_confirmed(
            self.problem, self.instance, self.evaluation
        ):
            return "it claimed an optimum, which the proof in its solution does not show"
        return None

    def refutation(self) -> dict[str, Any] | None:
        """The keys of a record whose claim a witness refutes."""
        if not (self.claims_infeasible or self.bound):
            return None
        bound = None if self.claims_infeasible else self.bound_rank
        if (
            witness := refuting_witness(self.problem, self.instance, self.witnesses, bound)
        ) is None:
            return None
        kind = "an optimum" if self.status() is Status.OPTIMAL else "a bound"
        claim = "infeasibility" if bound is None else f"{kind} of {self.bound['bound']:.12g}"
        found = f"{witness.backend} found a solution of {witness.objective:.12g}"
        reason = f"it claimed {claim}, but {found}"
        return {"status": Status.INVALID, "reason": reason, "witness": witness}

    def status(self) -> Status:
        if self.claims_unbounded:
            return Status.UNBOUNDED
        if self.evaluation is None:
            return Status.INFEASIBLE if self.claims_infeasible else Status.NO_SOLUTION
        return Status.OPTIMAL if self._solution_against_bound() == 0 else Status.FEASIBLE

    def is_within(self, gap: float) -> bool:
        """Whether the bound lies within this share of the best solution."""
        if self.solution_rank is None or self.bound_rank is None:
            return False
        (priority, cost), (bound_priority, floor) = self.solution_rank, self.bound_rank
        return priority == bound_priority and cost - floor <= gap * abs(cost) * (1 + _ROUNDING)

    def as_record_keys(self, *, keeps_bound: bool) -> dict[str, Any]:
        """Unless it ``keeps_bound``, an optimal run's bound becomes its objective."""
        keys: dict[str, Any] = {"trace": self.trace.points, "solution": self.solution}
        keys["certificate"] = self.certificate
        if self.bound and not self.claims_infeasible:
            keys |= {"bound": self.bound["bound"], "bound_priority": self.bound["priority"]}
        if self.evaluation and self.solution_rank:
            keys |= {
                "objective": self.evaluation.objective,
                "priority": list(self.evaluation.priority),
                "details": dict(self.evaluation.details),
            }
            is_kept = keeps_bound and self.bound_rank and self.bound_rank < self.solution_rank
            if self.status() is Status.OPTIMAL and not is_kept:
                keys |= {"bound": keys["objective"], "bound_priority": keys["priority"]}
        return keys

    def _solution_against_bound(self) -> int | None:
        if self.evaluation is None or self.solution_rank is None or self.bound_rank is None:
            return None
        noise = self.problem.noise(self.instance, self.evaluation.objective)
        return compare(self.problem, self.solution_rank, self.bound_rank, noise)

    def _refusal_of_certificate(self) -> str | None:
        try:
            if self.certificate is not None:
                check_proof(self.problem, self.instance, self.certificate, self.claims_unbounded)
        except InvalidSolutionError as error:
            return f"the checker refused its proof: {error}"
        except Exception as error:
            return f"the checker failed on its proof: {error!r}"
        return None

    def _take_solution(self, event: Event) -> bool:
        try:
            evaluation = self.problem.evaluate(self.instance, event["solution"])
        except InvalidSolutionError as error:
            self.refusal = self.refusal or f"the checker refused its solution: {error}"
            return False
        except Exception as error:  # one odd solution must not end the runs that follow it
            self.refusal = self.refusal or f"the checker failed on its solution: {error!r}"
            return False
        new = rank(evaluation.objective, evaluation.priority, self.sense)
        if self.solution_rank is not None and new > self.solution_rank:
            return False
        improves = new != self.solution_rank
        # Of equal solutions the last is kept: it may carry a certificate or a tie-break.
        self.solution, self.evaluation, self.solution_rank = event["solution"], evaluation, new
        return improves

    def _take_proved_bound(self) -> bool:
        found = self.evaluation
        if found is None or found.bound is None or not math.isfinite(found.bound):
            return False
        return self._take_bound({"bound": found.bound, "priority": list(found.priority)})

    def _take_bound(self, event: Event) -> bool:
        new = rank(event["bound"], event["priority"], self.sense)
        if self.bound_rank is not None and new <= self.bound_rank:
            return False
        self.bound, self.bound_rank = event, new
        return True
