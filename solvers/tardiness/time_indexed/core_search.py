"""Lagrangian bounds rule out most starts; a dynamic program or a model closes the gap."""

import math
from collections import Counter

import numpy as np

from optbench import milp
from optbench.milp.within_run import round_bound
from optbench.problems.tardiness.types import Integers

from ..common.incumbent import Incumbent
from ..common.schedules import candidate_starts, job_costs
from .prefix_search import search_prefixes
from .price_ascent import PriceAscent
from .priced_network import PricedNetwork
from .start_model import SOLVER_OPTIONS, StartModel

RESOLUTION = 10**10
"""A solver's bound is trusted to one part in this many."""
_FIRST_CORE_PAIRS_PER_JOB = 60
_MOST_CORE_PAIRS = 1_000_000
_ROUNDS_COMPARED = 20
_LEAST_GAIN = 0.05
"""The ascent has stalled once that many rounds close less than this share of the gap."""
_FIRST_WIDTH = 32
_MOST_PREFIXES = 10_000_000
_PAIRS_PER_PREFIX = 20
"""A round of the ascent spends as long on that many pairs as the program on one prefix."""
_LEAST_PREFIXES_PER_ROUND = 3000


class _WideningSearch:
    """Repeats the dynamic program, ever wider, in about as much time as the ascent takes."""

    def __init__(self, ascent: PriceAscent) -> None:
        self._ascent, self._width, self._credit = ascent, _FIRST_WIDTH, 0
        self.prefixes = 0

    def keep_pace(self) -> None:
        """Spends what the ascent's next round is worth."""
        ascent, count = self._ascent, self._ascent.best.instance.job_count
        self._credit += _LEAST_PREFIXES_PER_ROUND + ascent.network.pair_count // _PAIRS_PER_PREFIX
        while not ascent.is_over and self._width * count <= min(self._credit, _MOST_PREFIXES):
            kept = search_prefixes(
                ascent.best, ascent.network, ascent.prices, ascent.noise, self._width
            )
            self.prefixes += kept
            self._credit -= kept
            self._width *= 2


def search_cores(best: Incumbent) -> None:
    run = best.run
    network = PricedNetwork(best.instance, candidate_starts(best.instance))
    run.note(starts=len(network.times), pairs=network.pair_count)
    ascent = PriceAscent(network, best)
    search = _WideningSearch(ascent)
    size = _FIRST_CORE_PAIRS_PER_JOB * best.instance.job_count
    effort: Counter[str] = Counter()
    while not ascent.is_over and size <= _MOST_CORE_PAIRS:
        gaps = [math.inf] * _ROUNDS_COMPARED
        while not ascent.is_over and ascent.gap < (1 - _LEAST_GAIN) * gaps[-_ROUNDS_COMPARED]:
            gaps.append(ascent.gap)
            search.keep_pace()
            if not ascent.is_over:
                ascent.advance()
                effort["iterations"] += 1
        if size == _FIRST_CORE_PAIRS_PER_JOB * best.instance.job_count:
            run.note(root_bound=best.in_file_units(best.bound))
        if not ascent.is_over:
            effort["nodes"] += _solve_core(ascent, size)
        size *= 3
    run.note(**effort, prefixes=search.prefixes)


def _solve_core(ascent: PriceAscent, size: int) -> int:
    """Solve the model over the ``size`` pairs of job and start that have the lowest bounds.

    Returns the number of nodes.
    """
    best, instance = ascent.best, ascent.best.instance
    jobs, starts, outside = _core(ascent, size)
    model = StartModel(instance, jobs, starts, job_costs(instance, jobs, starts))
    best.run.note(core_pairs=len(jobs))
    program = model.builder.build()

    def take_bound(bound: float) -> None:
        best.raise_bound(min(round_bound(bound) - int(bound) // RESOLUTION, outside))

    # The relaxation mostly meets the incumbent, yet is so degenerate that a solver takes long to
    # find a whole solution of its own.
    relaxed = milp.solve(program.relaxed(), best.run.backend, milp.options_for(best.run))
    if relaxed.outcome is milp.Outcome.OPTIMAL and relaxed.bound is not None:
        take_bound(relaxed.bound - ascent.noise)
    if best.bound >= outside or ascent.is_over:
        return 0
    options = milp.options_for(
        best.run,
        log=True,
        native=SOLVER_OPTIONS,
        whole_objective=True,
        on_solution=lambda values: best.offer(model.order(values)),
        on_bound=take_bound,
    )
    result = milp.solve(program, best.run.backend, options)
    if result.outcome is milp.Outcome.OPTIMAL and best.cost >= RESOLUTION:
        best.run.report_doubt("the costs have more digits than a solver resolves; round the data")
    elif result.outcome in (milp.Outcome.INFEASIBLE, milp.Outcome.OPTIMAL):
        best.raise_bound(outside)
    return result.nodes


def _core(ascent: PriceAscent, size: int) -> tuple[Integers, Integers, int]:
    """The pairs, and a bound on the schedules that use any other."""
    cut = ascent.best.cost - 0.5 + (noise := ascent.noise)
    jobs, starts, bounds = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)
    for job, own_starts, own_bounds in ascent.network.pair_bounds(ascent.prices):
        is_low = own_bounds < cut
        jobs = np.append(jobs, np.full(is_low.sum(), job))
        starts = np.append(starts, own_starts[is_low])
        bounds = np.append(bounds, own_bounds[is_low])
        if len(bounds) > size:
            cut = np.partition(bounds, size)[size]
            jobs, starts, bounds = jobs[bounds < cut], starts[bounds < cut], bounds[bounds < cut]
    return jobs, starts, math.ceil(cut - noise)
