"""Closes a small gap with one MILP over every route that a better schedule could use.

A schedule costs at least the bound plus what each of its routes exceeds its demand's cheapest
price by. So a route that exceeds it by more than the gap is in no better schedule, and the MILP
over all the others is a proof, which one over the generated routes alone would not be.
"""

import numpy as np

from optbench import milp
from optbench.errors import UnavailableError
from optbench.problems.freight.types import Floats

from ..routing.scaling import LEAST_TRUSTED_CRITERION
from .generation import Generation, Prices
from .incumbent import Incumbent
from .master import NOISE, Master

MOST_ROUTES = 40_000


def close_by_listing(
    incumbent: Incumbent, generation: Generation, prices: Prices, seconds: float
) -> None:
    listed = _listed_master(incumbent, generation, prices)
    if listed is None:
        return
    model, goal, run = listed.integer_model(), listed.goal, incumbent.run
    first_route = model.variable_count - len(listed.routes)

    def take(values: Floats) -> bool:
        return incumbent.offer(listed.assignment(np.round(values[first_route:])))

    options = milp.options_for(
        run,
        time_limit=max(0.0, min(seconds, incumbent.seconds_left())),
        absolute_gap=0.9 * (incumbent.value(goal) - incumbent.cutoff(goal)),
        start=listed.integer_values(incumbent.routes),
    )
    try:
        result = milp.solve(model, run.backend, options)
    except UnavailableError:
        return  # too large for the licence; branching needs smaller programs
    is_valid = result.values is not None and take(result.values)
    if 0 < incumbent.value(goal) < LEAST_TRUSTED_CRITERION:
        return
    if is_valid and result.outcome is milp.Outcome.OPTIMAL:
        incumbent.prove(goal, incumbent.value(goal))
    elif result.bound is not None:
        incumbent.prove(goal, result.bound)


def _listed_master(incumbent: Incumbent, generation: Generation, prices: Prices) -> Master | None:
    """None if the routes are too many."""
    root = generation.master
    gap = incumbent.cutoff(root.goal) - prices.bound + NOISE
    market = generation.market(prices.point, root.room)
    columns = incumbent.columns(root.demands)
    for demand, items in enumerate(root.demands):
        limit = min(prices.cheapest[demand], prices.point.refusal_price) + gap
        offers = incumbent.router.all_below(items[0], market, limit, MOST_ROUTES - len(columns))
        if offers is None or incumbent.seconds_left() <= 0:
            return None
        columns += [(demand, offer.route, offer.cost) for offer in offers]
    listed = Master(root.network, root.demands, root.room, root.goal, incumbent.run)
    listed.add_rows(*root.priced_rows(prices.point))
    listed.add_columns(columns)
    return listed
