"""A parametric search over list prices, by local search and Lagrangian branch and bound."""

from fractions import Fraction

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.pricing.types import Instance

from .common.market import Market
from .tree.search import Search, warm_up


def solve(instance: Instance, parameters: Parameters, run: Run, *, envy_cuts: bool = True) -> None:
    search = reporting_search(Market(instance), run, envy_cuts=envy_cuts)
    search.guess(run.remaining / 4)
    search.prove(run.remaining, run.threads)
    conclude(search, run)


def reporting_search(market: Market, run: Run, *, envy_cuts: bool = True) -> Search:
    """A search for the instance's own question."""
    return Search(
        market,
        market.threshold,
        run.seed,
        on_offer=lambda offer: run.report_solution(market.solution(offer, market.threshold)),
        on_bound=lambda bound: run.report_bound(float(Fraction(bound) / market.scale)),
        envy_cuts=envy_cuts,
    )


def conclude(search: Search, run: Run) -> None:
    run.note(nodes=search.nodes, rounds=search.rounds)
    if search.is_finished and search.best is None:
        run.report_infeasible()
    elif search.is_finished and search.best is not None:
        run.report_bound(float(search.value(search.best) / search.market.scale))


ALGORITHM = Algorithm(
    solve,
    "branch and bound over prices with envy cuts, in exact fractions",
    "exact",
    warm_up=warm_up,
    revision=2,
)
