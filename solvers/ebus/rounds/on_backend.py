"""Rounds that a backend solves."""

import math
from dataclasses import replace

from optbench import milp
from optbench.milp.model import Floats

from .standing import GAP_MARGIN, OBJECTIVE_UNITS, EffectStanding, Standing

_ROUGH_GAP, _ROUGH_SHARE = 1e-3, 0.3
"""Early rounds only look for a good ratio, so they stop at this gap or share of the time left."""
_POOR_START = 0.95
"""A ratio below this share of the bound is not worth a round that runs to the end."""
_SAME_EFFECT = 1 - 1e-8
_SAVING_GAP, _LEAST_SAVING_SECONDS = 1e-5, 5.0


class BackendRounds:
    def __init__(self, standing: Standing) -> None:
        self._standing, self._run, self._plans = standing, standing.run, standing.plans
        self._start: Floats | None = None
        self._start_ratio, self._guess = -math.inf, max(standing.ratio, 0.0)

    def relax(self) -> None:
        """Finds the linear relaxation's best ratio: a bound, and a guess if plans are poor."""
        standing, model = self._standing, self._plans.model.relaxed()
        while (values := self._round(model, self._guess, gives_plans=False).values) is not None:
            if standing.ratio_of(values) <= self._guess * (1 + _ROUGH_GAP / 10):
                break
            self._guess = standing.ratio_of(values)
            if standing.ratio >= _POOR_START * standing.bound:
                break
        if math.isfinite(standing.bound):
            self._run.note(root_bound=standing.scale * standing.bound)

    def improve(self) -> None:
        """Finds a start for the last rounds."""
        standing, plans, guess = self._standing, self._plans, self._guess
        self._start_from_best()
        if standing.ratio >= _POOR_START * standing.bound:
            return
        # Most of the relaxation's gap lies in fractions of chargers, so they are settled first.
        outline = self._round(plans.equipment_only(), guess, gives_plans=False).values
        if outline is not None:
            guess = self._guess = standing.ratio_of(outline)
            self._round(plans.within_sites_of(outline), guess, gives_bounds=False)
        if standing.ratio < _POOR_START * standing.bound:
            self._round(plans.model, guess)

    def finish(self) -> None:
        standing = self._standing
        while not standing.is_done:
            before = standing.ratio
            guess = before if before >= 0 else self._guess
            result = self._round(self._plans.model, guess, is_final=True)
            if result.outcome is milp.Outcome.INFEASIBLE:
                self._run.report_infeasible()
            if standing.ratio == before:
                return

    def save_money(self, standing: EffectStanding) -> None:
        """Looks for the cheapest plan of the best effect."""
        if standing.ratio < 0 or not self._run.remaining:
            return
        effect = self._plans.effect * OBJECTIVE_UNITS / (standing.ratio or 1.0)
        least = OBJECTIVE_UNITS * _SAME_EFFECT * (standing.ratio > 0)
        self._start_from_best()
        options = milp.options_for(
            self._run,
            time_limit=max(self._run.elapsed, _LEAST_SAVING_SECONDS),
            absolute_gap=OBJECTIVE_UNITS * _SAVING_GAP,
            start=self._start,
            on_solution=self._offer,
            on_doubt=None,  # no proof rests on this round
        )
        cost = self._plans.cost * OBJECTIVE_UNITS / standing.cost
        self._solve(replace(self._plans.with_least(effect, least), cost=effect - cost), options)

    def _start_from_best(self) -> None:
        """Gives the best plan's fleets their best frequencies and equipment."""
        standing = self._standing
        if standing.plan and standing.ratio > self._start_ratio and self._run.remaining:
            options = milp.options_for(
                self._run,
                time_limit=_ROUGH_SHARE * self._run.remaining,
                on_solution=self._offer,
                on_doubt=None,
            )
            model = self._plans.with_fleets_of(standing.plan)
            self._solve(replace(model, cost=standing.objective(standing.ratio)[0]), options)

    def _round(
        self,
        model: milp.Model,
        guess: float,
        *,
        is_final: bool = False,
        gives_plans: bool = True,
        gives_bounds: bool = True,
    ) -> milp.Result:
        standing = self._standing
        if standing.is_done:
            return milp.Result(milp.Outcome.LIMIT)
        gains, unit = standing.objective(guess)
        gap = GAP_MARGIN * standing.gap if is_final else _ROUGH_GAP
        options = milp.options_for(
            self._run,
            absolute_gap=OBJECTIVE_UNITS * gap,
            start=self._start,
            on_solution=self._offer if gives_plans else None,
            on_bound=(lambda bound: standing.prove(guess, bound * unit)) if gives_bounds else None,
            log=is_final,
        )
        if not (is_final or model.is_linear_program):
            options = replace(options, time_limit=_ROUGH_SHARE * options.time_limit)
        return self._solve(replace(model, cost=gains), options)

    def _solve(self, model: milp.Model, options: milp.Options) -> milp.Result:
        result = milp.solve(model, self._run.backend, options)
        self._standing.count(result.nodes, result.iterations or 0)
        return result

    def _offer(self, values: Floats) -> None:
        """If the checker refuses the plan, ``milp.solve`` repairs the point or solves again."""
        ratio = self._standing.offer_values(values)
        if ratio > self._start_ratio:
            self._start, self._start_ratio = values.copy(), ratio
