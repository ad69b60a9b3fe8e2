"""Races generations of candidates against the best so far.

The race is a function of the stored records alone, never of the clock or the number of cores. So
it is resumed, or read, by going through it again.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from optbench.errors import InputError, StudyError
from optbench.records.record import COMPLETED, Record
from optbench.study.plan import PlannedRun
from optbench.study.schema import Budget
from optbench.system.messages import logger
from optbench.tuning.proposals import Proposals
from optbench.tuning.scores import Scores
from optbench.tuning.space import Choice, Dimension, applied

Obtain = Callable[[list[PlannedRun]], list[Record]]
"""Gives the records of runs, and carries out those that have none."""

_FIRST_STEPS = 2
_DEFAULT_SHARE, _ABLATION_SHARE = 0.1, 0.2
"""Of the budget, at most."""
_CAP_FACTOR, _CAP_SECONDS = 3.0, 0.3
_LEAST_SECONDS = 0.1
"""What even the shortest run takes of a budget of seconds."""
_LEEWAY = 0.3
"""By how much of its gap to the worst rival a candidate may trail the leader after two steps."""


class UnfinishedError(StudyError):
    """The search needs what is not stored, and nothing may be run."""


@dataclass(eq=False)
class Candidate:
    label: str
    choice: Choice
    records: dict[int, Record] = field(default_factory=dict)
    """By step."""
    fate: str = "dropped"
    runs_so_far: int = 0
    """Of the whole search, when its fate was settled."""


@dataclass
class Race:
    steps: list[PlannedRun]
    dimensions: list[Dimension]
    scores: Scores
    budget: Budget
    obtain: Obtain
    runs: list[PlannedRun] = field(default_factory=list)
    spent: float = 0.0
    """In the budget's unit."""

    def __post_init__(self) -> None:
        self.default = self.leader = Candidate("Default", {}, fate="led")
        self.candidates = [self.default]
        self.changed_back: dict[str, Candidate] = {}

    def carry_out(self, proposals: Proposals) -> None:
        self._run_default()
        generation = 0
        while self._room(self._reserve()) >= _FIRST_STEPS * self._cost_of_a_run():
            tried = [(each.choice, self.lag(each, self.default)) for each in self.candidates]
            if (choices := proposals.of(generation, tried)) is None:
                raise UnfinishedError("the search has not ended")
            before = self.spent
            self._race(choices, generation)
            if self.spent == before and not (choices and generation < len(self.runs)):
                break
            generation += 1
            if proposals.may_propose:
                logger.info(self._progress(generation))
        self._change_back()

    def mean(self, candidate: Candidate, steps: Iterable[int]) -> float:
        return fmean(
            self.scores.of(run.case, candidate.records[at], run.request.limits.time)
            for at in steps
            for run in [self.steps[at]]
        )

    def lag(self, candidate: Candidate, rival: Candidate) -> float:
        """How much worse it is on the steps that it has run; infinite if it may not win."""
        if not candidate.records or (candidate is not self.default and self.is_false(candidate)):
            return math.inf
        return self.mean(candidate, candidate.records) - self.mean(rival, candidate.records)

    def is_false(self, candidate: Candidate) -> bool:
        records = candidate.records.items()
        return any(self.scores.is_false(self.steps[at].case, record) for at, record in records)

    def _run_default(self) -> None:
        """It gets as many steps as a share of the budget allows, and the race is over those."""
        count = 0
        while count < len(self.steps):
            affordable = _DEFAULT_SHARE * self._total / self._cost_of_a_run() if count else 0
            wanted = min(len(self.steps), max(_FIRST_STEPS, min(2 * count, int(affordable))))
            if wanted <= count:
                break
            self._run([self.default], range(count, count := wanted), is_capped=False)
        del self.steps[count:]
        self.default.runs_so_far = len(self.runs)
        if not any(record.status in COMPLETED for record in self.default.records.values()):
            first = self.default.records[0]
            raise StudyError(f"the default fails on every case: {first.status}: {first.reason}")

    def _race(self, choices: list[Choice], generation: int) -> None:
        """Each round doubles the steps, and drops at least the worse half."""
        # Each generation starts on other cases, so that no two of them decide the search.
        order = [
            (_FIRST_STEPS * generation + at) % len(self.steps) for at in range(len(self.steps))
        ]
        alive, done = self._entered(choices), 0
        entered, worst = list(alive), 0.0
        while alive and done < len(order):
            wanted = min(len(order), max(_FIRST_STEPS, 2 * done))
            alive = alive[
                : int(self._room(self._reserve()) / self._cost_of_a_run()) // (wanted - done)
            ]
            self._run(alive, order[done : (done := wanted)])
            lags = {each: self.lag(each, self.leader) for each in alive}
            worst = worst or max(filter(math.isfinite, lags.values()), default=0.0)
            leeway = _LEEWAY * max(worst, 0) * _FIRST_STEPS / done
            best_half = sorted(alive, key=lags.__getitem__)[: math.ceil(len(alive) / 2)]
            alive = [each for each in best_half if lags[each] < leeway]
        if alive and self.lag(winner := alive[0], self.leader) < 0:
            self._challenge(winner)
        for each in entered:
            each.runs_so_far = len(self.runs)
            if not each.records:
                self.candidates.remove(each)

    def _entered(self, choices: list[Choice]) -> list[Candidate]:
        entered = []
        for choice in choices:
            self.candidates.append(candidate := Candidate(f"Trial {len(self.candidates)}", choice))
            if self._is_allowed(choice):
                entered.append(candidate)
            else:
                candidate.fate, candidate.runs_so_far = "refused", len(self.runs)
        return entered

    def _challenge(self, winner: Candidate) -> None:
        """It leads only once its runs that were cut short have had their whole time."""
        cut = [
            at
            for at, record in winner.records.items()
            if record.time_limit < self.steps[at].request.limits.time
            and not self.scores.is_solved(record)
        ]
        if len(cut) * self._cost_of_a_run() <= self._room(0):
            self._run([winner], cut, is_capped=False)
            if self.lag(winner, self.leader) < 0:
                self.leader, winner.fate = winner, "led"

    def _change_back(self) -> None:
        """Run the leader with each of its values in turn as the default has it."""
        if self.is_false(self.leader):  # which a later solution has shown
            leaders = (each for each in self.candidates if each.fate == "led")
            self.leader = min(leaders, key=lambda each: self.lag(each, self.default))
        choice = self.leader.choice
        for key in choice:
            if self._is_allowed(rest := {other: choice[other] for other in choice if other != key}):
                self.changed_back[key] = Candidate(f"Without {key}", rest)
        if self.changed_back:
            count = int(self._room(0) / self._cost_of_a_run()) // len(self.changed_back)
            steps = range(min(count, len(self.steps)))
            self._run(list(self.changed_back.values()), steps, is_capped=False)

    def _run(self, who: Sequence[Candidate], steps: Sequence[int], is_capped: bool = True) -> None:
        pairs = [(candidate, at) for at in steps for candidate in who]
        runs = [self._planned(candidate, at, is_capped) for candidate, at in pairs]
        for (candidate, at), run, record in zip(pairs, runs, self.obtain(runs), strict=True):
            candidate.records[at] = record
            self.scores.learn(run.case, record)
            self.spent += self._cost(record)
        self.runs += runs

    def _planned(self, candidate: Candidate, at: int, is_capped: bool) -> PlannedRun:
        step = self.steps[at]
        request = applied(candidate.choice, self.dimensions, step.request)
        if is_capped and self.scores.measure == "seconds" and self.scores.is_exact:
            to_beat = self.leader.records[at]
            cap = math.ceil(10 * (_CAP_FACTOR * to_beat.seconds + _CAP_SECONDS)) / 10
            if self.scores.is_solved(to_beat) and cap < request.limits.time:
                request = replace(request, limits=request.limits.model_copy(update={"time": cap}))
        return replace(step, method=candidate.label, request=request)

    def _is_allowed(self, choice: Choice) -> bool:
        try:
            applied(choice, self.dimensions, self.steps[0].request)
        except InputError:
            return False
        return True

    @property
    def _total(self) -> float:
        return self.budget.runs or self.budget.seconds or 0

    def _cost(self, record: Record) -> float:
        return 1 if self.budget.runs else max(record.seconds, _LEAST_SECONDS)

    def _cost_of_a_run(self) -> float:
        return self.spent / len(self.runs)

    def _room(self, reserve: float) -> float:
        return max(0.0, self._total - self.spent - reserve)

    def _reserve(self) -> float:
        """What changing the leader's values back will take."""
        wanted = len(self.dimensions) * len(self.steps) * self._cost_of_a_run()
        return min(wanted, _ABLATION_SHARE * self._total)

    def _progress(self, generation: int) -> str:
        every = range(len(self.steps))
        own, first = (self.scores.shown(self.mean(c, every)) for c in (self.leader, self.default))
        return (
            f"Generation {generation}: {self.spent:,.0f} of {self._total:,.0f} "
            f"{'runs' if self.budget.runs else 'seconds'} spent. {self.leader.label} leads, with "
            f"{self.scores.measure} {own:.4g} against the default's {first:.4g}."
        )
