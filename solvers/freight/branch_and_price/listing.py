"""Closes a small gap with one MILP over every route that a better schedule could use.

A schedule costs at least the bound plus what each of its routes exceeds its demand's cheapest
price by. So a route that exceeds it by more than the gap is in no better schedule, and the MILP
over all the others is a proof, which one over the generated routes alone would not be.
"""

import math

import numpy as np

from optbench import milp
from optbench.errors import UnavailableError

from ..routing.scaling import LEAST_TRUSTED_CRITERION
from .generation import Generation, Prices
from .incumbent import Incumbent
from .master import NOISE, Master

MOST_ROUTES = 150_000
_FEW_ROUTES = 10_000
_FIRST_SHARE, _WIDENING = 0.1, 10.0
"""Of the gap. The best schedule is mostly among far fewer routes than its proof needs."""
# Cuts close most of the gap at once, and presolve takes longer than the whole search.
_NO_PRESOLVE = {"highs": {"presolve": "off"}}
_PROOF_ONLY = {
    "highs": _NO_PRESOLVE["highs"]
    | {
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_heuristic_run_feasibility_jump": False,
    }
}


class Listing:
    """Each call takes the routes within a wider part of the gap, once the last part is solved."""

    def __init__(self, incumbent: Incumbent, generation: Generation, prices: Prices) -> None:
        self._incumbent, self._generation, self._prices = incumbent, generation, prices
        self._share = _FIRST_SHARE

    def close(self, seconds: float) -> None:
        incumbent, goal = self._incumbent, self._generation.master.goal
        gap = incumbent.cutoff(goal) - self._prices.bound + NOISE
        for share, most in ((1.0, _FEW_ROUTES), (self._share, MOST_ROUTES)):
            if listed := self._listed_master(share * gap, most):
                unlisted = math.inf if share == 1 else self._prices.bound + share * gap
                if self._solve(listed, seconds, unlisted):
                    self._share = min(_WIDENING * self._share, 1.0)
                return

    def _solve(self, listed: Master, seconds: float, unlisted: float) -> bool:
        """Whether it found the best of these routes. Others lead to ``unlisted`` at least."""
        incumbent, model, goal = self._incumbent, listed.integer_model(), listed.goal
        first_route = model.variable_count - len(listed.routes)
        options = milp.options_for(
            incumbent.run,
            time_limit=max(0.0, min(seconds, incumbent.seconds_left())),
            absolute_gap=0.9 * (incumbent.value(goal) - incumbent.cutoff(goal)),
            native=_PROOF_ONLY if self._share == 1 else _NO_PRESOLVE,
            start=listed.integer_values(incumbent.routes),
        )
        try:
            result = milp.solve(model, incumbent.run.backend, options)
        except UnavailableError:
            return False  # too large for the licence; branching needs smaller programs
        is_solved = result.values is not None and incumbent.offer(
            listed.assignment(np.round(result.values[first_route:]))
        )
        is_solved &= result.outcome is milp.Outcome.OPTIMAL
        bound = incumbent.value(goal) if is_solved else result.bound
        if bound is not None and not 0 < incumbent.value(goal) < LEAST_TRUSTED_CRITERION:
            incumbent.prove(goal, min(bound, unlisted))
        return is_solved

    def _listed_master(self, excess: float, most: int) -> Master | None:
        """None if the routes are too many."""
        incumbent, root, prices = self._incumbent, self._generation.master, self._prices
        market = self._generation.market(prices.point, root.room)
        columns = incumbent.columns(root.demands)
        for demand, items in enumerate(root.demands):
            limit = min(prices.cheapest[demand], prices.point.refusal_price) + excess
            offers = incumbent.router.all_below(items[0], market, limit, most - len(columns))
            if offers is None or incumbent.seconds_left() <= 0:
                return None
            columns += [(demand, offer.route, offer.cost) for offer in offers]
        listed = Master(root.network, root.demands, root.room, root.goal, incumbent.run)
        listed.add_rows(*root.priced_rows(prices.point))
        listed.add_columns(columns)
        return listed
