"""Solving a model, the same way on every backend."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from optbench.milp import backends
from optbench.milp.exporting import export
from optbench.milp.model import Floats, Model
from optbench.milp.near_misses import TIGHT_TOLERANCE, Screen
from optbench.milp.options import DEFAULT_ABSOLUTE_GAP, NearMiss, Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.milp.proofs import Guard, doubted, is_closed, with_objective_scaled
from optbench.milp.scaling import Scaling, doubt_about_optimum, scaling_for

__all__ = ["NearMiss", "Options", "Outcome", "Progress", "Result", "export", "hand_over", "solve"]

_LEAST_REPAIR_SECONDS = 0.1
_BOUND_NOISE = 1e-5
_STILL_MISSES = "the solver's best point holds within its tolerances only, and could not be mended"
_CONTRADICTED = "the solver contradicted a solution that it had found"
_CROSSING_NOISE = 1e-6

_handed_over: list[tuple[Model, str, Any]] = []


def solve(model: Model, backend: str, options: Options | None = None) -> Result:
    """Raises UnavailableError if the solver or its licence cannot take the model."""
    options = options or Options()
    if options.duals and not model.is_linear_program:
        raise ValueError("duals exist for linear programs only; solve model.relaxed()")
    deadline = time.monotonic() + options.time_limit
    scaling = scaling_for(model) if options.scale else Scaling.none(model)
    search = _Search(scaling.apply(model), backend, _scaled(options, scaling), deadline)
    result = _unscaled(search.run(scaling), scaling)
    if result.duals is not None:
        result = replace(result, reduced_costs=model.cost - result.duals @ model.matrix)
    return result


def hand_over(model: Model, backend: str) -> None:
    """Load the model into the solver now, for the next solve of it with ``scale=False``."""
    if _handed_over:
        _handed_over.pop()[2].discard()
    if _answer_at_sight(model) is None:
        _handed_over.append((model, backend, backends.load(backend).Loaded(model)))


class _Search:
    """One solve in the solver's units, and a second if the first one's point just misses."""

    def __init__(self, model: Model, backend: str, options: Options, deadline: float) -> None:
        self._model, self._backend, self._options = model, backend, options
        self._deadline = deadline
        self._sign = -1.0 if model.maximise else 1.0
        self._guard = Guard(backend, options, maximise=model.maximise)
        self._passed_on: float | None = None
        self._is_discredited = False

    def run(self, scaling: Scaling) -> Result:
        options, doubt = self._options, self._guard.doubt or scaling.doubt
        is_heard = options.on_bound is not None and doubt is None
        options = replace(options, on_bound=self._pass_on if is_heard else None)
        result = self._screened(options, scaling) if options.scale else self._attempt(options)
        if not (doubt := doubt or result.doubt):
            return result
        if options.on_doubt:
            options.on_doubt(doubt, withdraw=self._is_discredited and self._passed_on is not None)
        return doubted(result, doubt)

    def _pass_on(self, bound: float) -> None:
        bound = self._guard.bound(bound)
        if self._passed_on is None or self._sign * bound > self._sign * self._passed_on:
            self._passed_on = bound
            if self._options.on_bound:
                self._options.on_bound(bound)

    def _screened(self, options: Options, scaling: Scaling) -> Result:
        screen = Screen(self._model, scaling.rows, options.on_solution, self._solve_rest)
        options = replace(options, on_solution=screen.offer if options.on_solution else None)
        result = self._screened_attempt(options, screen)
        if not screen.has_missed or result.doubt or result.outcome is Outcome.UNBOUNDED:
            return result
        if result.outcome is Outcome.OPTIMAL and not is_closed(result, options):
            start = options.start if screen.best is None else screen.best
            tight = replace(options, tolerance=TIGHT_TOLERANCE, start=start)
            result = self._joined(result, self._screened_attempt(tight, screen))
        # Where a point is that near, finding none is no proof that there is none.
        is_open = result.outcome is Outcome.OPTIMAL and not is_closed(result, options)
        if screen.best is None or (screen.has_missed and is_open):
            return replace(result, doubt=result.doubt or _STILL_MISSES)
        return result

    def _screened_attempt(self, options: Options, screen: Screen) -> Result:
        result = self._attempt(options)
        if result.values is not None:
            screen.offer(result.values)
        if screen.best is None or result.outcome is Outcome.UNBOUNDED:
            return replace(result, values=None, objective=None)
        objective = self._model.objective(screen.best)
        excess = 0.0 if result.bound is None else self._sign * (result.bound - objective)
        doubt = result.doubt
        if result.outcome is Outcome.INFEASIBLE or excess > _BOUND_NOISE * max(1, abs(objective)):
            doubt = doubt or _CONTRADICTED
        elif result.outcome is Outcome.OPTIMAL and options.absolute_gap <= DEFAULT_ABSOLUTE_GAP:
            doubt = doubt or doubt_about_optimum(self._model, screen.best)
        self._is_discredited |= doubt is not None
        return replace(result, values=screen.best, objective=objective, doubt=doubt)

    def _joined(self, first: Result, second: Result) -> Result:
        bounds = [result.bound for result in (first, second) if result.bound is not None]
        return replace(
            second,
            bound=max(bounds, key=lambda bound: self._sign * bound, default=None),
            root_bound=first.root_bound,
            nodes=first.nodes + second.nodes,
            iterations=first.iterations + second.iterations,
            proposed=first.proposed + second.proposed,
            accepted=first.accepted + second.accepted,
        )

    def _attempt(self, options: Options) -> Result:
        options = replace(options, time_limit=self._remaining())
        result = self._guard.judged(_solve_once(self._model, self._backend, options))
        self._is_discredited |= result.doubt is not None
        if result.outcome is Outcome.INFEASIBLE_OR_UNBOUNDED:
            return replace(result, outcome=self._settled())
        return result

    def _settled(self) -> Outcome:
        """Without an objective the model cannot be unbounded, so solving that tells which it is."""
        if not self._model.cost.any():
            return Outcome.INFEASIBLE
        aimless = replace(self._model, cost=np.zeros_like(self._model.cost))
        outcome = _solve_once(aimless, self._backend, self._plain(self._remaining())).outcome
        settled = {
            Outcome.OPTIMAL: Outcome.UNBOUNDED,
            Outcome.INFEASIBLE_OR_UNBOUNDED: Outcome.INFEASIBLE,
        }
        return settled.get(outcome, outcome)

    def _solve_rest(self, rest: Model) -> Floats | None:
        options = self._plain(max(self._remaining(), _LEAST_REPAIR_SECONDS))
        return _solve_once(rest, self._backend, replace(options, tolerance=TIGHT_TOLERANCE)).values

    def _plain(self, seconds: float) -> Options:
        return Options(seconds, self._options.threads, self._options.seed)

    def _remaining(self) -> float:
        return max(0.0, self._deadline - time.monotonic())


def _solve_once(model: Model, backend: str, options: Options) -> Result:
    progress = Progress(model, options)
    result = _answer_at_sight(model) or progress.watch(
        lambda: _ask(backend, model, options, progress)
    )
    if result.outcome not in (Outcome.OPTIMAL, Outcome.LIMIT):
        return Result(result.outcome, nodes=result.nodes, iterations=result.iterations)
    if result.values is not None:
        result = replace(result, objective=model.objective(result.values))
        progress.solution(np.asarray(result.values))
    if model.is_linear_program and result.outcome is Outcome.OPTIMAL:
        result = replace(result, bound=result.objective)
    return progress.completed(result)


def _ask(backend: str, model: Model, options: Options, progress: Progress) -> Result:
    is_loaded = any(held is model and where == backend for held, where, _ in _handed_over)
    if is_loaded and not options.duals:
        return _handed_over.pop()[2].solve(options, progress)
    return backends.load(backend).solve(model, options, progress)


def _answer_at_sight(model: Model) -> Result | None:
    """For the models that solvers refuse or misread: without variables, or with crossed limits."""
    for lower, upper in ((model.lower, model.upper), (model.row_lower, model.row_upper)):
        if ((lower > upper + _CROSSING_NOISE) | (lower == np.inf) | (upper == -np.inf)).any():
            return Result(Outcome.INFEASIBLE)
    if model.variable_count:
        return None
    if (model.row_lower > 0).any() or (model.row_upper < 0).any():
        return Result(Outcome.INFEASIBLE)
    return Result(Outcome.OPTIMAL, np.empty(0), duals=np.zeros(model.row_count))


def _scaled(options: Options, scaling: Scaling) -> Options:
    """The options in the solver's units, with callbacks that still speak the caller's."""
    columns, factor = scaling.columns, scaling.objective
    on_solution, on_bound, propose = options.on_solution, options.on_bound, options.propose

    def inward(values: Floats | None) -> Floats | None:
        return None if values is None else values / columns

    is_default = options.absolute_gap == DEFAULT_ABSOLUTE_GAP
    return replace(
        options,
        absolute_gap=options.absolute_gap * (min(factor, 1) if is_default else factor),
        start=inward(options.start),
        on_solution=(lambda values: on_solution(values * columns)) if on_solution else None,
        on_bound=(lambda bound: on_bound(bound / factor)) if on_bound else None,
        propose=(lambda: inward(propose())) if propose else None,
        native=with_objective_scaled(options.native, factor),
        imposed=with_objective_scaled(options.imposed, factor),
    )


def _unscaled(result: Result, scaling: Scaling) -> Result:
    def amount(value: float | None) -> float | None:
        return None if value is None else value / scaling.objective

    return replace(
        result,
        values=None if result.values is None else result.values * scaling.columns,
        duals=None if result.duals is None else result.duals * scaling.rows / scaling.objective,
        objective=amount(result.objective),
        bound=amount(result.bound),
        root_bound=amount(result.root_bound),
    )
