"""The paper's variable neighbourhood descent (Algorithms 2 and 3), with multistart."""

import itertools
import math
import time
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from pydantic import Field

from optbench.algorithm import Run
from optbench.parameters import Parameters
from optbench.problems.pricing.types import Instance

from ..common.market import Integers, Market, Offer
from ..common.pace import Pace
from .vnd_kernels import best_location

_LEAST_GAIN = 1e-11


class DescentParameters(Parameters):
    k: int = Field(2, ge=1, le=10)
    """k-Improve exchanges up to this many sites at once."""
    flip: int = Field(2, ge=1, le=10)
    """The price search PC changes up to this many prices at once."""
    starts: int = Field(1, ge=1)
    """Descents from random locations; the best result counts."""
    iterations: int = Field(100, ge=0)
    """Most moves of k-Improve in one descent (I_max)."""


def multistart(
    instance: Instance, parameters: DescentParameters, run: Run, *, by_radius: bool, subtracts: bool
) -> None:
    """``by_radius`` chooses criterion 2 over criterion 1; without a threshold, revenue decides."""
    descent = _Descent(Market(instance), parameters, run, by_radius, subtracts)
    rng = np.random.default_rng(run.seed)
    for start in range(1, parameters.starts + 1):
        descent.run_from(rng.choice(instance.site_count, instance.facilities, replace=False))
        run.note(starts=start, locations=descent.evaluated)
        if not run.remaining:
            break


def warm_up() -> None:
    best_location(
        np.ones((1, 1)), np.zeros((1, 1), np.int64), 0.0, 1.0, True, 1, 0.0, True, np.ones(1)
    )


class _Descent:
    def __init__(
        self,
        market: Market,
        parameters: DescentParameters,
        run: Run,
        by_radius: bool,
        subtracts: bool,
    ) -> None:
        self.market, self.parameters, self.run = market, parameters, run
        self.has_threshold = market.threshold is not None
        self.by_radius = by_radius and self.has_threshold
        self.subtracts = subtracts and self.has_threshold
        self.evaluated = 0
        self._pace = Pace()
        self._reported: Fraction | None = None

    def run_from(self, sites: Integers) -> None:
        self.subtracted = 0.0
        self._move(sites, self._priced(sites, flip=1))
        self._settle()
        for _ in range(self.parameters.iterations + 1):
            while self._improve(1, takes_first=False):
                if self.by_radius:
                    self._subtract()
            self._settle()
            sizes = range(2, self.parameters.k + 1)
            if not any(self._improve(size, takes_first=True) for size in sizes):
                break
            if self.by_radius:
                self._subtract()
            else:
                self._settle()

    def _settle(self) -> None:
        """RC with the full ``flip`` on the present location, then the subtraction."""
        if self.run.remaining:
            offer = self._priced(self.sites, self.parameters.flip)
            if self._merit(offer) > self._merit(self.offer):
                self._move(self.sites, offer)
        self._subtract()

    def _subtract(self) -> None:
        if self.subtracts:
            self.subtracted = max(0.0, float(self.market.value(self.offer, self.market.threshold)))

    def _merit(self, offer: Offer) -> Fraction:
        """Orders offers by objective; under criterion 1, those below the threshold by revenue."""
        threshold = self.market.threshold
        if threshold is not None and not self.by_radius and offer.takings < threshold:
            return offer.takings - threshold
        return self.market.value(offer, threshold)

    def _priced(self, sites: Integers, flip: int) -> Offer:
        _, _, offer = self._scan(sites[None], self.has_threshold, flip, -math.inf, takes_first=True)
        return offer

    def _improve(self, size: int, *, takes_first: bool) -> bool:
        """Move to a better location that exchanges ``size`` sites, if there is one."""
        if self.by_radius:
            to_beat = float(self._merit(self.offer))
        else:
            to_beat = self.offer.takings - self.subtracted * self.offer.buyers
        to_beat += _LEAST_GAIN * (1 + abs(to_beat))
        best = None
        for locations in self._neighbours(size):
            if not self.run.remaining:
                break
            before = time.monotonic()
            row, to_beat, offer = self._scan(locations, self.by_radius, 1, to_beat, takes_first)
            if row >= 0:
                best = locations[row], offer
                if takes_first:
                    break
            self._pace.adapt(len(locations), time.monotonic() - before)
        if best:
            self._move(*best)
        return best is not None

    def _neighbours(self, size: int) -> Iterator[Integers]:
        closed = np.setdiff1d(np.arange(self.market.site_count), self.sites).tolist()
        for leaving in itertools.combinations(range(len(self.sites)), size):
            entering = itertools.combinations(closed, size)
            while batch := list(itertools.islice(entering, self._pace.amount)):
                locations = np.tile(self.sites, (len(batch), 1))
                locations[:, leaving] = batch
                yield locations

    def _scan(
        self, locations: Integers, by_radius: bool, flip: int, to_beat: float, takes_first: bool
    ) -> tuple[int, float, Offer]:
        market = self.market
        prices, threshold = np.full(market.facilities, np.inf), float(market.threshold or 0)
        row, score = best_location(
            market.reach,
            locations,
            self.subtracted,
            threshold,
            by_radius,
            flip,
            to_beat,
            takes_first,
            prices,
        )
        self.evaluated += row + 1 if takes_first and row >= 0 else len(locations)
        return row, score, market.offer_at(locations[row], prices)

    def _move(self, sites: Integers, offer: Offer) -> None:
        self.sites, self.offer = sites, offer
        value = self.market.value(offer, self.market.threshold)
        if value >= 0 and (self._reported is None or value > self._reported):
            self._reported = value
            self.run.report_solution(self.market.solution(offer, self.market.threshold))
