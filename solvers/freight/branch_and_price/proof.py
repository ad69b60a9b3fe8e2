"""Pursues one goal: the bound of column generation, a dive, then listing and branching."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from .branching import Tree
from .demands import interchangeable
from .diving import dive
from .generation import Generation, Prices
from .incumbent import Incumbent
from .listing import Listing
from .master import NOISE, Goal, Master, Point

_FIRST_TOLERANCE = 1e-4
_ROOT_SHARE, _DIVE_SHARE = 0.4, 0.85
_FIRST_LISTING_SECONDS = 3.0
_LISTING_GROWTH = 4.0
_BRANCHING_PER_LISTING = 0.2
_MOST_PENALTY_GROWTHS = 4


class Proof:
    def __init__(self, incumbent: Incumbent, goal: Goal, counters: Counter[str]) -> None:
        self.incumbent, self.goal, self._counters = incumbent, goal, counters
        network = incumbent.network
        demands = interchangeable(network, incumbent.alone)
        self._master = Master(network, demands, network.capacity, goal, incumbent.run)
        self._master.add_columns(incumbent.columns(demands))
        self._generation = Generation(self._master, incumbent.router, incumbent.seconds_left)
        self._best: Prices | None = None
        self._latest: Point | None = None

    def steps(self) -> Iterator[None]:
        """Yields between pieces of work. Raises TimeoutError.

        All but the first need a schedule that refuses no more than the goal allows.
        """
        self._start()
        yield
        self._finish_root()
        yield
        yield from self._close()

    def _start(self) -> None:
        """A rough bound and a dive, each leaving time for what follows."""
        self._grant(_ROOT_SHARE)
        with suppress(TimeoutError):  # the dive then starts from the last point
            self._latest = self._converge(_FIRST_TOLERANCE)
        if self._latest and not self._is_closed():
            self._grant(_DIVE_SHARE)
            self.incumbent.offer(dive(self._generation, self._latest))
        self._grant(1.0)
        if self._best:
            self.incumbent.prove(self.goal, self._best.bound)

    def _finish_root(self) -> None:
        master = self._master
        master.add_columns(self.incumbent.columns(master.demands))
        for _ in range(_MOST_PENALTY_GROWTHS):
            point = self._converge(0.0)
            if self._is_closed() or not self.goal.scale or point.excess < NOISE:
                break
            master.set_penalty(10 * master.goal.penalty)
        if not self._is_closed():
            self._grant(_DIVE_SHARE)
            self.incumbent.offer(dive(self._generation, point))
            self._grant(1.0)
        assert self._best is not None
        self.incumbent.prove(self.goal, self._best.bound)

    def _close(self) -> Iterator[None]:
        """Listing gets ever more time, and branching goes on in between."""
        assert self._best is not None
        run, seconds = self.incumbent.run, _FIRST_LISTING_SECONDS
        listing, nodes = Listing(self.incumbent, self._generation, self._best), None
        while True:
            self._counters["listings"] += 1
            listing.close(seconds)
            yield
            nodes = nodes or Tree(self.incumbent, self._master, self._best).search()
            pause = run.elapsed + _BRANCHING_PER_LISTING * seconds
            seconds *= _LISTING_GROWTH
            for _ in nodes:
                self._counters["nodes"] += 1
                yield
                if run.elapsed > pause:
                    break
            else:
                return

    def _converge(self, tolerance: float) -> Point:
        scope = self._generation.whole_scope()
        return self._generation.converge(scope, self._take, tolerance=tolerance)

    def _take(self, prices: Prices) -> bool:
        self._counters["rounds"] += 1
        self._latest = prices.point
        if self._best is None or prices.bound > self._best.bound:
            self._best = prices
            self.incumbent.prove(self.goal, prices.bound)
            if self.goal.scale:
                factor = self.incumbent.network.criterion_factor
                self.incumbent.root_bound = prices.bound / factor
        return self._is_closed()

    def _is_closed(self) -> bool:
        return self._best is not None and self._best.bound >= self.incumbent.cutoff(self.goal)

    def _grant(self, share: float) -> None:
        reserve = (1 - share) * self.incumbent.seconds_left()
        self._generation.seconds_left = lambda: self.incumbent.seconds_left() - reserve
