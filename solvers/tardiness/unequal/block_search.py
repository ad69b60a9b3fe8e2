"""Successive refinement of a Lagrangian dynamic program, for one block of jobs.

Its stages are generators, which pause wherever there may be something to report.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from optbench.problems.tardiness.types import Instance

from ..common.incumbent import Incumbent
from ..common.schedules import heaviest_first, horizon, job_costs
from ..local_search import descend
from ..subset_dp import prove_by_subsets
from . import priced_subsets
from .ascent import Ascent, Relaxation, marginal_costs
from .grid import Grid
from .neighbours import Neighbours, suits_neighbours
from .network import NO_JOB, Network, network_of

FEW_JOBS = 14
"""Up to here the program over subsets is the quicker one."""
MOST_CELLS = 50_000_000
"""Jobs times units of time."""
_MOST_PRICED_JOBS = 2000
_COARSE_TIMES, _COARSE_TIMES_PER_JOB = 8000, 30
_FINE_CELLS = 2_000_000
_ROUNDED_STAGES = ((30, 8), (90, 3))
"""Units of time per job, and rounds of the ascent."""
_SECONDS_PER_LABEL = 2e-8
_MANY_LABELS, _FAIR_GAP = 10**7, 0.004
"""With so many labels, a wider gap leaves a network that is too large."""
_MOST_REPAIRS, _REPAIRED_SHARE = 3, 0.08
_LEAST_STEP, _CLOSE = 4, 2e-4
_STEPS_PER_ROUND, _STEPS_PER_REFINEMENT = 50, 25
_ROUNDS_COMPARED, _LEAST_GAIN = 3, 0.05
"""The ascent has stalled once that many rounds close less than this share of the gap."""
_JOBS_PER_KICK, _KICK_WIDTH = 4, 8


class BlockSearch:
    def __init__(self, best: Incumbent) -> None:
        self.best, instance = best, best.instance
        best.offer(heaviest_first(instance))
        jobs = np.arange(instance.job_count)
        best.raise_bound(int(job_costs(instance, jobs, instance.release).sum()))
        self.ascent = Ascent(best)
        self.obstacle: str | None = None
        """Why there is no proof, if it is not time."""
        self._rng, self._lacks_time = np.random.default_rng(0), False

    @property
    def is_over(self) -> bool:
        return self.best.is_proved or not self.best.run.remaining

    def find_schedule(self) -> Iterator[None]:
        best = self.best
        if best.instance.job_count <= FEW_JOBS:
            prove_by_subsets(best)
        else:
            descend(best, best.order)
            yield
            descend(best, np.argsort(np.maximum(best.instance.due, best.instance.release)))
        yield

    def find_bound(self) -> Iterator[None]:
        if self.best.instance.job_count <= _MOST_PRICED_JOBS:
            self.ascent = Ascent(self.best)
            yield from self._ascend(self._grid(_COARSE_TIMES))

    def prove(self) -> Iterator[None]:
        """Networks are the strongest, but grow with the units of time. Subsets do not."""
        best, count = self.best, self.best.instance.job_count
        yield from self._kick(count // _JOBS_PER_KICK)
        if self.is_over or count > _MOST_PRICED_JOBS:
            return
        has_network = count * horizon(best.instance) <= MOST_CELLS
        has_subsets, prices = count <= priced_subsets.MOST_JOBS, self.ascent.prices
        if is_paired := has_network and suits_neighbours(best.instance):
            yield from self._price_rounded()
            yield from self._search_networks(Neighbours(best.instance))
        if not self.is_over and (has_subsets or not is_paired):
            self.ascent.prices, grid = prices, self._grid(_FINE_CELLS // count)
            if grid.step < self._grid(_COARSE_TIMES).step:
                yield from self._ascend(grid)
            prices, noise = self.ascent.prices, self.ascent.noise
            if has_network and not is_paired:
                yield from self._search_networks(Grid(best.instance))
            if has_subsets and not self.is_over:
                yield from priced_subsets.search_priced_subsets(best, grid, prices, noise)
        if not (self.is_over or self._lacks_time):
            cause = "needs a larger network" if has_network else "spans too many units of time"
            self.obstacle = f"a proof {cause}; round the times"

    def _grid(self, times: int) -> Grid:
        instance = self.best.instance
        times = max(times, _COARSE_TIMES_PER_JOB * instance.job_count)
        return Grid(instance, math.ceil(horizon(instance) / times))

    def _kick(self, times: int) -> Iterator[None]:
        """Shuffles a stretch of the incumbent, moves one job anywhere, and descends."""
        for _ in range(times):
            if self.is_over:
                return
            order = self.best.order.copy()
            first, source, target = self._rng.integers(len(order), size=3)
            self._rng.shuffle(order[max(first - _KICK_WIDTH, 0) : first + 1])
            descend(self.best, np.insert(np.delete(order, source), target, order[source]))
            yield

    def _ascend(self, relaxation: Relaxation) -> Iterator[None]:
        ascent, gaps = self.ascent, [math.inf] * _ROUNDS_COMPARED
        ascent.restart(relaxation)
        while not self.is_over and ascent.gap < (1 - _LEAST_GAIN) * gaps[-_ROUNDS_COMPARED]:
            gaps.append(ascent.gap)
            ascent.climb(relaxation, _STEPS_PER_ROUND)
            self.best.raise_bound(ascent.bound)
            yield

    def _price_rounded(self) -> Iterator[None]:
        """Takes prices from copies with rounded times, whose bounds are their own."""
        best, ascent = self.best, self.ascent
        for times, rounds in _ROUNDED_STAGES:
            step = horizon(best.instance) // (times * best.instance.job_count)
            if step < _LEAST_STEP or self.is_over:
                return
            rough, own = Ascent(_rounded(best, step)), marginal_costs(best)
            # Each price keeps its distance from what the incumbent would save without the job.
            shift = own / step - rough.prices
            rough.prices = ascent.prices / step - shift
            rough.restart(neighbours := Neighbours(rough.best.instance))
            for _ in range(rounds):
                if not self.is_over and rough.gap > _CLOSE * rough.best.cost:
                    rough.climb(neighbours, _STEPS_PER_REFINEMENT)
                    descend(best, rough.best.order)
                    yield
            ascent.prices = (rough.prices + shift) * step
            if rough.gap <= _CLOSE * rough.best.cost:
                return

    def _search_networks(self, labels: Grid | Neighbours) -> Iterator[None]:
        """Where the network outgrows its room, a lower ceiling still gives a better bound."""
        best, ascent = self.best, self.ascent
        # Neither labelling nor building can be interrupted.
        self._lacks_time = best.run.remaining < labels.rest.size * _SECONDS_PER_LABEL
        if self.is_over or self._lacks_time:
            return
        ascent.restart(labels)
        best.raise_bound(ascent.bound)
        yield
        if isinstance(labels, Neighbours) and labels.rest.size > _MANY_LABELS:
            yield from self._repair(labels)
        rest = labels.rest if isinstance(labels, Neighbours) else labels.rest_by_job()
        prices, ceiling, too_high = ascent.prices, best.cost - 1, best.cost
        seconds = 0.0
        while not self.is_over and best.bound <= ceiling < too_high:
            if best.run.remaining < seconds:
                self._lacks_time = True
                return
            ascent.prices, began = prices, best.run.elapsed
            network = network_of(best.instance, rest, prices, ceiling + ascent.noise)
            seconds = best.run.elapsed - began
            if not (yield from self._refine(network, ceiling)):
                too_high = ceiling
            ceiling = min((best.bound + too_high) // 2, best.cost - 1)

    def _repair(self, labels: Neighbours) -> Iterator[None]:
        """Moves the prices on a network of the few cheapest paths, and labels anew."""
        best, ascent = self.best, self.ascent
        for _ in range(_MOST_REPAIRS):
            has_time = best.run.remaining > 2 * labels.rest.size * _SECONDS_PER_LABEL
            if self.is_over or not has_time or ascent.gap < _FAIR_GAP * best.cost:
                return
            ceiling = ascent.value + _REPAIRED_SHARE * ascent.gap
            if not (network := network_of(best.instance, labels.rest, ascent.prices, ceiling)):
                return
            ascent.restart(network)
            ascent.climb(network, 2 * _STEPS_PER_ROUND)
            ascent.restart(labels)
            best.raise_bound(ascent.bound)
            yield

    def _refine(self, network: Network | None, ceiling: int) -> Generator[None, None, bool]:
        """Whether it found the best schedule up to ``ceiling``, or that there is none."""
        best, ascent = self.best, self.ascent
        gaps, is_stalled = [math.inf] * _ROUNDS_COMPARED, False
        if network and not network.is_empty:
            ascent.restart(network)
        while network and not self.is_over:
            if network.is_empty:
                best.raise_bound(ceiling + 1)
                return True
            ascent.climb(network, _STEPS_PER_REFINEMENT if is_stalled else _STEPS_PER_ROUND)
            best.raise_bound(min(ascent.bound, ceiling + 1))
            yield
            ceiling = min(ceiling, best.cost - 1)
            if best.bound > ceiling:
                return True
            is_stalled |= ascent.gap >= (1 - _LEAST_GAIN) * gaps[-_ROUNDS_COMPARED]
            gaps.append(ascent.gap)
            job = self._job_to_hold(network) if is_stalled else NO_JOB
            if (is_stalled and job == NO_JOB) or self.is_over:
                break
            network = network.refined(ascent.prices, ceiling + ascent.noise, job)
        return False

    def _job_to_hold(self, network: Network) -> int:
        """Of the jobs that the path omits or repeats, the one with the fewest nodes."""
        wrong = np.flatnonzero(self.ascent.shortfall(self.ascent.path))
        nodes = np.bincount(network.jobs)
        return int(wrong[nodes[wrong].argmin()]) if len(wrong) else NO_JOB


def _rounded(best: Incumbent, step: int) -> Incumbent:
    """With times in whole steps. Along the incumbent, the lengths' errors do not add up."""
    instance, lengths = best.instance, np.empty_like(best.order)
    ends = np.rint(instance.lengths[best.order].cumsum() / step)
    lengths[best.order] = np.maximum(np.diff(ends, prepend=0), 1)
    release, due = (np.rint(t / step).astype(np.int64) for t in (instance.release, instance.due))
    rounded = Instance(release, due, instance.weight, 1).with_lengths(lengths)
    copy = Incumbent(rounded, best.run, is_part=True)
    copy.offer(best.order)
    return copy
