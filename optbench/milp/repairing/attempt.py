"""One search by a solver, in units that suit it. Its points are not checked here."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optbench.errors import UnavailableError
from optbench.milp import backends
from optbench.milp.backends.contract import HeldModel
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.convexity import parts_of
from optbench.milp.numerics.dual_bound import dual_bound
from optbench.milp.numerics.proofs import Guard, doubted, with_objective_scaled
from optbench.milp.numerics.scaling import Scaling, doubt_about_optimum
from optbench.milp.options import DEFAULT_ABSOLUTE_GAP, Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.system.measuring import clock

_CROSSING_NOISE = 1e-6

Holder = Callable[[Options, Progress], Result]
"""A solver that holds a model already."""

_handed_over: list[tuple[Model, str, HeldModel]] = []


def hand_over(model: Model, backend: str) -> None:
    """Load the model into the solver now, for the next solve of it with ``scale=False``."""
    if _handed_over:
        _handed_over.pop()[2].discard()
    _require_taken(model, backend)
    hold = backends.load(backend).hold
    if hold and model.variable_count and not _has_crossed_limits(model):
        _handed_over.append((model, backend, hold(model)))


def attempt(
    model: Model, backend: str, options: Options, scaling: Scaling, solver: Holder | None = None
) -> Result:
    """Options and result are in the model's units. A search that is in doubt passes on no bound."""
    deadline = clock.now() + options.time_limit
    model, options = scaling.apply(model), _scaled(options, backend, scaling)
    if _has_crossed_limits(model):  # which solvers refuse or misread
        return Result(Outcome.INFEASIBLE)
    guard, on_bound = Guard(backend, options, maximise=model.maximise), options.on_bound
    doubt = guard.doubt or scaling.doubt
    guarded = (lambda bound: on_bound(guard.bound(bound))) if on_bound and not doubt else None
    options = replace(options, on_bound=guarded)
    result = guard.judged(_solve_once(model, backend, options, solver))
    if result.outcome is Outcome.INFEASIBLE_OR_UNBOUNDED:
        plain = Options(max(0.0, deadline - clock.now()), options.threads, options.seed)
        result = replace(result, outcome=_infeasible_or_unbounded(model, backend, plain))
    is_fine = options.scale and options.absolute_gap <= DEFAULT_ABSOLUTE_GAP
    if (
        is_fine
        and not model.extras
        and result.outcome is Outcome.OPTIMAL
        and result.values is not None
    ):
        doubt = doubt or doubt_about_optimum(model, result.values)
    if doubt := doubt or result.doubt:
        result = doubted(result, doubt)
    return _unscaled(result, scaling)


def _infeasible_or_unbounded(model: Model, backend: str, options: Options) -> Outcome:
    """Without an objective the model cannot be unbounded, so solving that tells which it is."""
    if not (model.cost.any() or model.extras.quadratic_cost):
        return Outcome.INFEASIBLE
    outcome = _solve_once(model.without_objective(), backend, options, None).outcome
    settled = {
        Outcome.OPTIMAL: Outcome.UNBOUNDED,
        Outcome.INFEASIBLE_OR_UNBOUNDED: Outcome.INFEASIBLE,
    }
    return settled.get(outcome, outcome)


def _solve_once(model: Model, backend: str, options: Options, solver: Holder | None) -> Result:
    progress = Progress(model, options)
    result = _answer_without_variables(model) or progress.watch(
        lambda: solver(options, progress) if solver else _ask(backend, model, options, progress)
    )
    if result.outcome not in (Outcome.OPTIMAL, Outcome.LIMIT):
        return Result(result.outcome, nodes=result.nodes, iterations=result.iterations)
    if (values := result.values) is not None:
        progress.solution(values)
        if result.bound is None and result.duals is not None:
            result = replace(result, bound=dual_bound(model.tangent(values), values, result.duals))
        result = replace(result, objective=model.objective(values))
    return progress.completed(result if options.duals else replace(result, duals=None))


def _ask(backend: str, model: Model, options: Options, progress: Progress) -> Result:
    is_loaded = any(held is model and where == backend for held, where, _ in _handed_over)
    if is_loaded:
        return _handed_over.pop()[2].solve(options, progress)
    _require_taken(model, backend)
    return backends.load(backend).solve(model, options, progress)


def _require_taken(model: Model, backend: str) -> None:
    parts = parts_of(model)
    if lacking := sorted(parts - backends.BACKENDS[backend].takes):
        others = [name for name, facts in backends.BACKENDS.items() if parts <= facts.takes]
        raise UnavailableError(
            f"the model has {' and '.join(lacking)}, which {backend} does not take; "
            f"choose one of the backends {', '.join(others)}"
        )


def _has_crossed_limits(model: Model) -> bool:
    return any(
        ((lower > upper + _CROSSING_NOISE) | (lower == np.inf) | (upper == -np.inf)).any()
        for lower, upper in ((model.lower, model.upper), (model.row_lower, model.row_upper))
    )


def _answer_without_variables(model: Model) -> Result | None:
    if model.variable_count:
        return None
    if (model.row_lower > 0).any() or (model.row_upper < 0).any():
        return Result(Outcome.INFEASIBLE)
    return Result(Outcome.OPTIMAL, np.empty(0), duals=np.zeros(model.row_count))


def _scaled(options: Options, backend: str, scaling: Scaling) -> Options:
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
        native=with_objective_scaled(options.native, backend, factor),
        imposed=with_objective_scaled(options.imposed, backend, factor),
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
