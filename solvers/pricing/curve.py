"""The whole curve of radius against threshold, up to the instance's threshold or maximum revenue.

Each plan is a line, radius = (R - V) / N, and the curve is the upper envelope of all of them.
It is convex, so it is known between two thresholds once one plan is optimal at both. Hence only
the corners of the envelope found so far need a search, until none of them moves.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.pricing.types import CurvePoint, Instance

from .common.market import Market, Offer
from .exact import conclude, reporting_search
from .tree.search import Search, warm_up


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    market = Market(instance)
    top = reporting_search(market, run)
    top.guess(run.remaining / 8)
    top.prove(run.remaining / 3, run.threads)
    envelope = _Envelope(market, top, run)
    envelope.refine(lambda search: search.guess(run.remaining / 4), seconds=run.remaining / 2)
    envelope.refine(
        lambda search: search.prove(run.remaining * 0.9, run.threads), run.remaining * 0.9
    )
    if not top.is_finished:
        top.prove(run.remaining * 0.9, run.threads)
        envelope.report()
    conclude(top, run)


class _Envelope:
    def __init__(self, market: Market, top: Search, run: Run) -> None:
        self.market, self.top, self.run = market, top, run
        self.lines: dict[int, Offer] = {}
        """The highest takings found for each number of buyers."""
        self.proved: set[Fraction] = set()
        site = market.reach.max(axis=1).argmax()
        # As the threshold nears 0, the customer with most to spare is all that is needed.
        self._add(market.offer_at(np.array([site]), market.reach[site].max(keepdims=True).clip(0)))

    def refine(self, work: Callable[[Search], None], seconds: float) -> None:
        """Search at each corner, the low thresholds first since they are the easy ones."""
        visited: set[Fraction] = set()
        deadline = self.run.elapsed + seconds
        while self.run.elapsed < deadline:
            corner = next((pair for pair in self._corners() if pair[0] not in visited), None)
            if corner is None:
                break
            threshold, offer = corner
            visited.add(threshold)
            if self._is_proved(threshold):
                continue
            search = Search(self.market, threshold, self.run.seed, self._add)
            search.consider(offer)
            work(search)
            if search.is_finished:
                self.proved.add(threshold)
        self.report()

    def report(self) -> None:
        market, points, is_proved = self.market, [], True
        for threshold, offer in self._corners():
            plan = market.solution(offer, threshold)
            is_proved = is_proved and self._is_proved(threshold)
            points.append(
                CurvePoint(
                    threshold=threshold / market.scale,
                    radius=plan.radius,
                    prices=plan.prices,
                    proved=is_proved,
                )
            )
        if self.top.best is not None:
            solution = market.solution(self.top.best, market.threshold)
            self.run.report_solution(solution.model_copy(update={"curve": points}))
            self.run.note(corners=len(points), curve_proved=is_proved and self.top.is_finished)

    def _is_proved(self, threshold: Fraction) -> bool:
        is_own_question = threshold == self.market.threshold and self.top.is_finished
        return threshold == 0 or threshold in self.proved or is_own_question

    def _add(self, offer: Offer) -> None:
        known = self.lines.get(offer.buyers)
        if offer.takings and (known is None or offer.takings > known.takings):
            self.lines[offer.buyers] = offer
            self.top.consider(offer)

    def _corners(self) -> list[tuple[Fraction, Offer]]:
        """Thresholds from 0 to the end, each with the plan that is best just below it."""
        if self.top.best is not None:
            self._add(self.top.best)
        if self.top.best is None or not self.lines:
            return []
        end = self.market.threshold or Fraction(self.top.best.takings)
        line = max(self.lines.values(), key=lambda offer: (offer.radius(Fraction(0)), offer.buyers))
        corners = [(Fraction(0), line)]
        while True:
            flatter = [offer for offer in self.lines.values() if offer.buyers > line.buyers]
            crossings = [(_crossing(line, offer), -offer.buyers) for offer in flatter]
            threshold, negated_buyers = min(crossings, default=(end, 0))
            corners.append((min(threshold, end), line))
            if threshold >= end:
                return corners
            line = self.lines[-negated_buyers]


def _crossing(first: Offer, second: Offer) -> Fraction:
    difference = first.takings * second.buyers - second.takings * first.buyers
    return Fraction(difference, second.buyers - first.buyers)


ALGORITHM = Algorithm(
    solve,
    "exact, and the radius for every lower threshold too",
    "exact",
    warm_up=warm_up,
    revision=2,
)
