"""The searches that a solver makes for one solve: on one clock, and with every point checked."""

import math
from collections.abc import Callable
from dataclasses import replace

from optbench.milp.model import Floats, Model
from optbench.milp.numerics import forms
from optbench.milp.numerics.feasibility import StrictRules
from optbench.milp.numerics.forms import Form
from optbench.milp.numerics.scaling import Scaling, scaling_for
from optbench.milp.numerics.strain import is_strained
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.repairing.attempt import Holder, attempt
from optbench.milp.repairing.findings import CONTRADICTED, Findings, with_integers_kept
from optbench.system.measuring import clock

_CAREFUL_TOLERANCE, _LEAST_TOLERANCE = 1e-7, 1e-9
_LEAST_MENDING_SECONDS = 0.1
_SHARE_OF_A_DOUBTED_SEARCH = 0.1


class MisledError(Exception):
    """Ends a search whose first point is beyond mending: the solver would prune by it."""


class Searches:
    def __init__(self, model: Model, backend: str, options: Options) -> None:
        self._model, self._backend, self._options = model, backend, options
        self._deadline = clock.now() + options.time_limit
        self.is_strained = is_strained(model)
        is_measured = options.scale or (self.is_strained and not model.is_linear_program)
        self._scaling = scaling_for(model) if is_measured else Scaling.none(model)
        rules = options.rules or StrictRules(model, units=self._scaling.columns)
        self.found = Findings(
            model, options, rules, lambda values: with_integers_kept(model, values, self.solve_lp)
        )
        self.results: list[Result] = []
        self.doubts_that_fixing_ends: set[str | None] = {CONTRADICTED}

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - clock.now())

    @property
    def plain_options(self) -> Options:
        return Options(self.remaining, self._options.threads, self._options.seed)

    def first(self, solver: Holder | None) -> Result:
        """Search the model as nearly as it is. Raises MisledError."""
        model, options, scaling = self._model, self._options, self._scaling
        if options.on_bound:
            options = replace(options, on_bound=lambda b: self.found.raise_floor(model.sign * b))
        if scaling.doubt and not model.is_linear_program:
            options = replace(options, time_limit=_SHARE_OF_A_DOUBTED_SEARCH * options.time_limit)
        form = forms.first_form(model) if self.is_strained and not solver else Form.of(model)
        if solver or not options.scale:
            scaling = replace(Scaling.none(form.model), doubt=scaling.doubt)
        elif form.model is not model:
            scaling = scaling_for(form.model)
        result = self._search(form, options, scaling, solver, is_first=True)
        if result.bound is not None:
            self.found.raise_floor(model.sign * result.bound)
        return result

    def careful(
        self,
        part: Model,
        near: Floats | None,
        *,
        on_bound: Callable[[float], None] | None = None,
        relative_gap: float = 0.0,
        is_tight: bool = False,
    ) -> Result:
        """Search a part of the model in its careful form, for what matches the best so far."""
        form = forms.careful_form(part, self.found.objective, near)
        tolerance = _LEAST_TOLERANCE if is_tight else _CAREFUL_TOLERANCE
        options = replace(
            self._options,
            scale=True,
            tolerance=min(self._options.tolerance or math.inf, tolerance),
            start=self.found.best if self.found.lies_in(part) else None,
            on_bound=on_bound,
            relative_gap=max(relative_gap, self._options.relative_gap),
        )
        scaling = scaling_for(form.model)
        if scaling.blames_integers:
            self.doubts_that_fixing_ends.add(scaling.doubt)
        return self._search(form, options, scaling)

    def solve_lp(self, model: Model) -> Floats | None:
        """A linear program on the side, to which none of the caller's options applies."""
        seconds = max(self.remaining, _LEAST_MENDING_SECONDS)
        options = replace(self.plain_options, time_limit=seconds, tolerance=_LEAST_TOLERANCE)
        return attempt(model, self._backend, options, scaling_for(model)).values

    def _search(
        self,
        form: Form,
        options: Options,
        scaling: Scaling,
        solver: Holder | None = None,
        *,
        is_first: bool = False,
    ) -> Result:
        """Have the solver search a form. Its points are checked, and returned as the model's."""
        found, propose = self.found, options.propose
        wide = forms.without_huge_bounds(form.model) if self.is_strained and not solver else None

        def on_solution(values: Floats) -> None:
            if wide is None or form.admits(values):
                found.offer(form.original(values))
                if is_first and self.is_strained and found.best is None:
                    raise MisledError

        def search(model: Model) -> Result:
            timed = replace(options, time_limit=min(options.time_limit, self.remaining))
            self.results.append(attempt(model, self._backend, timed, scaling, solver))
            return self.results[-1]

        options = replace(
            options,
            start=form.own(options.start),
            propose=(lambda: form.own(propose())) if propose else None,
            on_solution=on_solution if options.on_solution or self.is_strained else None,
        )
        result = search(wide or form.model)
        has_strayed = wide and result.values is not None and not form.admits(result.values)
        if has_strayed or (wide and result.outcome is Outcome.UNBOUNDED):
            result = search(form.model)
        if result.values is None:
            return result
        found.offer(form.original(result.values))
        return replace(result, values=found.latest)
