"""Decides whether new results are worse than old ones, for a build that is to fail if so."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optbench import registry
from optbench.display.measures import TIME_SHIFT_SECONDS, shifted_logarithms
from optbench.errors import InputError, unknown_name
from optbench.records.record import COMPLETED, PROVED, Status
from optbench.reporting.analysis import significance
from optbench.reporting.analysis.pairs import is_tie

Row = dict[str, Any]
_NOISE_AT_ZERO = 1e-6


@dataclass(frozen=True)
class Pair:
    name: str
    method: str
    old: Row
    new: Row
    is_timed: bool


@dataclass(frozen=True)
class Gate:
    status: bool = False
    objective: bool = False
    time: float | None = None
    """The factor by which a method must be significantly slower."""

    @classmethod
    def of(cls, words: Sequence[str]) -> "Gate":
        chosen: dict[str, Any] = {}
        for word in words:
            name, has_factor, factor = word.partition(":")
            if name not in ("status", "objective", "time") or (has_factor and name != "time"):
                valid = ["status", "objective", "time:FACTOR"]
                raise InputError(unknown_name("thing to fail on", word, valid))
            chosen[name] = _factor(factor or "1") if name == "time" else True
        return cls(**chosen)

    def judge(self, pairs: list[Pair], only_old: list[str]) -> tuple[list[str], list[str]]:
        """What fails the gate, and what it cannot tell. Raises InputError if it sees nothing."""
        if self != Gate() and not pairs:
            raise InputError("the two folders have no run in common, so the gate cannot judge")
        failures, undecided = list[str](), list[str]()
        if self.status:
            failures += [f"{name}: it has no new run" for name in only_old]
            failures += [
                f"{pair.name}: {pair.old['status']} has become {pair.new['status']}"
                for pair in pairs
                if _has_worse_status(pair.old, pair.new)
            ]
        if self.objective:
            failures += [
                f"{pair.name}: the objective {pair.old['objective']} has become "
                f"{pair.new['objective']}"
                for pair in pairs
                if _has_worse_objective(pair.old, pair.new)
            ]
        if self.time is not None:
            for sentence, has_failed in _time_verdicts(pairs, self.time):
                (failures if has_failed else undecided).append(sentence)
        return failures, undecided


def _factor(text: str) -> float:
    try:
        factor = float(text)
    except ValueError:
        factor = math.nan
    if not 1 <= factor < math.inf:
        raise InputError(f"time:{text} needs a factor of at least 1, such as time:1.1")
    return factor


def _has_worse_status(old: Row, new: Row) -> bool:
    def standing(status: str) -> int:
        return sum(status in group for group in (COMPLETED, (Status.FEASIBLE, *PROVED), PROVED))

    before, after = old["status"], new["status"]
    is_contradiction = after in (Status.INFEASIBLE, Status.UNBOUNDED) and standing(before) >= 2
    is_contradiction |= before in PROVED
    is_newly_invalid = after == Status.INVALID
    return before != after and (
        standing(after) < standing(before) or is_contradiction or is_newly_invalid
    )


def _has_worse_objective(old: Row, new: Row) -> bool:
    """A better one counts too, if the old one was called optimal."""
    if old["objective"] is None or new["objective"] is None:
        return old["objective"] is not None
    is_settled = old["status"] == Status.OPTIMAL
    if old["priority"] != new["priority"]:
        return is_settled or new["priority"] > old["priority"]
    loss = (new["objective"] - old["objective"]) * (1 if new["sense"] == "min" else -1)
    return (abs(loss) if is_settled else loss) > _tolerance(old)


def _tolerance(row: Row) -> float:
    if not (size := abs(row["objective"])):
        return _NOISE_AT_ZERO
    if row["problem"] in registry.problem_names():
        return registry.problem(row["problem"]).tolerance(size)
    return row.get("tolerance") or 1e-9 * size


def _time_verdicts(pairs: list[Pair], factor: float) -> Iterator[tuple[str, bool]]:
    """Test each method's times over its cases against the old ones times the factor."""
    cases: dict[str, dict[str, list[Pair]]] = defaultdict(lambda: defaultdict(list))
    for pair in pairs:
        if pair.is_timed and Status.UNAVAILABLE not in (pair.old["status"], pair.new["status"]):
            cases[pair.method][f"{pair.new['instance_checksum']} {pair.new['settings']}"].append(
                pair
            )
    if not cases:
        raise InputError(
            "no time can be compared: the runs were disturbed, or differ in processor or clock; "
            "run both studies on one machine"
        )
    tests = {method: _test([*own.values()], factor) for method, own in cases.items()}
    corrected = significance.holm([p for p, *_ in tests.values()])
    fewest = significance.fewest_cases(len(tests))
    for (method, (_, ratio, low, high)), p in zip(tests.items(), corrected, strict=True):
        if p < significance.LEVEL and low > factor:
            interval = f"interval {low:.3g} to {high:.3g}, p = {p:.2g}"
            yield f"{method}: it takes {ratio:.3g} times as long ({interval})", True
        elif (count := len(cases[method])) < fewest:
            yield f"{method}: the test of time needs {fewest} cases, and has {count}", False


def _test(cases: list[list[Pair]], factor: float) -> tuple[float, float, float, float]:
    """The p of being slower by more than the factor, and the ratio with its interval."""
    old, new = np.array([np.mean([*map(_charged, case)], axis=0) for case in cases]).T
    own, allowed = (shifted_logarithms(times, TIME_SHIFT_SECONDS) for times in (new, factor * old))
    p, rank_sum = significance.signed_rank_test((own - allowed)[~is_tie(new, old, "seconds")])
    return p if rank_sum > 0 else 1.0, *significance.ratio_with_interval(
        new, old, TIME_SHIFT_SECONDS
    )


def _charged(pair: Pair) -> list[float]:
    """A run that failed, or lost a proof that the other has, counts the shorter time limit."""
    rows = pair.old, pair.new
    limit = min(row["time_limit"] for row in rows)
    is_solved = [row["status"] in PROVED or row["stop"] == "gap" for row in rows]
    return [
        min(row["seconds"], limit)
        if solved or (row["status"] in COMPLETED and not any(is_solved))
        else limit
        for row, solved in zip(rows, is_solved, strict=True)
    ]
