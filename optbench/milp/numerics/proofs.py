"""What a solver's answer still proves under native options that loosen or cut off its search."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optbench.milp.backends import BACKENDS
from optbench.milp.options import SOLVER_INFINITY, Options, Outcome, Result

_RELATIVE_NOISE, _LARGEST_NOISE, _LEAST_RELATIVE_NOISE = 5e-7, 5e-4, 1e-9


def with_objective_scaled(
    native: Mapping[str, Mapping[str, Any]], backend: str, factor: float
) -> dict[str, dict[str, Any]]:
    """The backend's options, with those in the objective's units times the factor."""
    facts = BACKENDS[backend]
    amounts = set(map(_key, [facts.cutoff, facts.absolute_gap, *facts.objective_amounts]))

    def scaled(name: str, value: Any) -> Any:
        is_amount = factor != 1 and _key(name) in amounts and abs(float(value)) < SOLVER_INFINITY
        return float(value) * factor if is_amount else value

    return {backend: {name: scaled(name, value) for name, value in native.get(backend, {}).items()}}


class Guard:
    """Holds a solve to the gaps that its caller asked for, whatever is imposed on it."""

    def __init__(self, backend: str, options: Options, *, maximise: bool) -> None:
        self._options, self._sign = options, -1.0 if maximise else 1.0
        imposed = options.imposed.get(backend, {})
        self.doubt = loosened_tolerance(backend, options)
        """Known before the solve: then none of its bounds counts."""
        given = {_key(name): value for name, value in imposed.items()}
        self._cutoff = math.inf
        cutoff = float(given.get(_key(BACKENDS[backend].cutoff), math.inf))
        if abs(cutoff) < SOLVER_INFINITY:
            is_unclear = maximise and not BACKENDS[backend].has_signed_cutoff
            self._cutoff = -abs(cutoff) if is_unclear else self._sign * cutoff
        self._may_stop_early = bool(given)

    def bound(self, bound: float) -> float:
        """Nothing is known of what lies beyond a cutoff."""
        return self._sign * min(self._sign * bound, self._cutoff)

    def judged(self, result: Result) -> Result:
        if result.bound is not None:
            result = replace(result, bound=self.bound(result.bound))
        if result.root_bound is not None:
            result = replace(result, root_bound=self.bound(result.root_bound))
        found_none = result.outcome in (Outcome.INFEASIBLE, Outcome.INFEASIBLE_OR_UNBOUNDED)
        if found_none and self._cutoff < math.inf:
            return replace(result, outcome=Outcome.LIMIT)
        is_open = self._may_stop_early and not is_closed(
            result.objective, result.bound, self._options
        )
        if result.outcome is Outcome.OPTIMAL and is_open:
            return replace(result, outcome=Outcome.LIMIT, is_converged=True)
        return result


def is_closed(objective: float | None, bound: float | None, options: Options) -> bool:
    """Whether the two meet within the gaps of the options, or within a solver's noise."""
    if objective is None or bound is None:
        return False
    size = abs(objective)
    noise = max(min(_RELATIVE_NOISE * size, _LARGEST_NOISE), _LEAST_RELATIVE_NOISE * size)
    return abs(objective - bound) <= max(options.absolute_gap, options.relative_gap * size, noise)


def reaches_its_gap(result: Result, backend: str, options: Options) -> bool:
    """Whether the solve was given a gap, by its options or by native ones, and is within it."""
    facts = BACKENDS[backend]
    given = {_key(name): value for name, value in options.native_for(backend).items()}
    relative = float(given.get(_key(facts.relative_gap), options.relative_gap))
    absolute = float(given.get(_key(facts.absolute_gap), 0.0))
    gaps = Options(relative_gap=relative * (1 + _RELATIVE_NOISE), absolute_gap=absolute)
    return (relative > 0 or absolute > 0) and is_closed(result.objective, result.bound, gaps)


def doubted(result: Result, doubt: str) -> Result:
    return replace(result, outcome=Outcome.LIMIT, bound=None, root_bound=None, doubt=doubt)


def loosened_tolerance(backend: str, options: Options) -> str | None:
    """Why no bound counts under the imposed options, if that is so."""
    facts = BACKENDS[backend]
    defaults = {_key(name): default for name, default in facts.tolerances.items()}
    for name, value in options.imposed.get(backend, {}).items():
        is_looser = _key(name) in defaults and float(value) > defaults[_key(name)]
        if is_looser or (name in facts.infinity_options and float(value) < SOLVER_INFINITY):
            return (
                f"{name}={value} is looser than the solver's default, so its bounds prove nothing"
            )
    return None


def _key(name: str) -> str:
    """Some solvers ignore case and underscores."""
    return name.lower().replace("_", "")
