"""What a bound has to reach, as a loss in the units of a lot model."""

from ..levels.layout import Candidate, Incumbent
from ..outer_approximation.lot_model import LotModel
from ..outer_approximation.settings import CLOSING_SHARE, tolerance_of


class Goal:
    def __init__(self, lots: LotModel, incumbent: Incumbent) -> None:
        self.lots, self.incumbent = lots, incumbent
        self._judged: Candidate | None = None
        self._tolerance = 0.0

    @property
    def cutoff(self) -> float:
        return self.lots.loss(self.incumbent.best.profit)

    @property
    def tolerance(self) -> float:
        """In money. Computing it takes as long as a node, so it is kept for each incumbent."""
        if self._judged is not self.incumbent.best:
            self._judged = self.incumbent.best
            self._tolerance = tolerance_of(self._judged)
        return self._tolerance

    def gap(self, bound: float) -> float:
        """In money."""
        return (self.cutoff - bound) * self.lots.money

    def is_met_by(self, bound: float) -> bool:
        return self.gap(bound) <= CLOSING_SHARE * self.tolerance
