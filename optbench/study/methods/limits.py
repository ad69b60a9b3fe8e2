"""The limits of a method, and of its runs on one case."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optbench.errors import InputError
from optbench.parameters import resolve
from optbench.runs.request import Limits
from optbench.study.methods import arithmetic
from optbench.study.schema import LimitChoices
from optbench.study.sweeps import combination_count, refuse_if_too_many

_FORMS = {"memory": "{} MB", "threads": "{} threads", "clock": "{} clock", "gap": "gap {:g}"}


@dataclass(frozen=True)
class MethodLimits:
    values: dict[str, Any]
    """For every key of ``Limits``. The time may be a formula."""
    own: frozenset[str]
    """The keys that the algorithm's entry sets, and that thus hold on every instance set."""

    def on_case(
        self, of_its_set: Mapping[str, Any], features: Callable[[], Mapping[str, Any] | None]
    ) -> Limits:
        values = self.values | {k: v for k, v in of_its_set.items() if k not in self.own}
        if isinstance(formula := values["time"], str):
            known = features()
            values["time"] = Limits().time if known is None else _seconds(formula, known)
        return Limits(**values)

    def apart_from(self, namesakes: Sequence["MethodLimits"]) -> str:
        """Those in which the namesakes differ, for a label."""
        time = "{} s" if isinstance(self.values["time"], str) else "{:.12g} s"
        return ", ".join(
            form.format(self.values[key])
            for key, form in {"time": time, **_FORMS}.items()
            if len({other.values[key] for other in namesakes}) > 1
        )


def innermost(levels: Sequence[Any], key: str, default: list[Any]) -> list[Any]:
    chosen = (getattr(level, key) for level in reversed(levels))
    return list(dict.fromkeys(next(filter(None, chosen), default)))


def all_limits(levels: Sequence[LimitChoices]) -> list[MethodLimits]:
    """Every combination. The last level is the algorithm's own."""
    choices = {key: innermost(levels, key, [value]) for key, value in Limits().model_dump().items()}
    refuse_if_too_many(combination_count(choices))
    own = frozenset(key for key in choices if getattr(levels[-1], key))
    combinations = itertools.product(*choices.values())
    return [MethodLimits(dict(zip(choices, each, strict=True)), own) for each in combinations]


def of_instance_set(limits: LimitChoices, outer: Sequence[LimitChoices]) -> dict[str, Any]:
    values = {}
    for key, given in limits.model_dump(exclude_none=True).items():
        if len(given) > 1 or len(innermost(outer, key, [])) > 1:
            raise InputError(
                f"a list for {key} makes methods, which are the same on all instance sets; "
                "give one value, or give the list to an algorithm"
            )
        values[key] = given[0]
    return values


def _seconds(formula: str, features: Mapping[str, Any]) -> float:
    try:
        return resolve(Limits, {"time": round(arithmetic.value_of(formula, features), 6)}).time
    except ValueError as error:
        raise InputError(f"'{formula}': {error}") from None
