"""The lower level (B1) by linear programming: chords stand in for each term of wear."""

import numpy as np

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp.model import Floats

from .cycles import Cycle
from .line import Design, Line, Weights


class LinearCycle(Cycle):
    """Its regimes are priced by the true functions, so they are feasible but not quite best."""

    def __init__(
        self,
        line: Line,
        design: Design,
        tariff: int,
        group: int,
        *,
        backend: str,
        segments: int,
        options: milp.Options | None = None,
    ) -> None:
        super().__init__(line, design, tariff, group)
        self._backend, self._options = backend, options
        breakpoints = np.geomspace(self.fastest, self.slowest, segments + 1, axis=1)
        self._widths = np.maximum(np.diff(breakpoints), 0)
        unit_wear = breakpoints[self.term_heads] ** -self.workload.term_powers[:, None]
        self._term_drops = np.diff(unit_wear)

    def best_intensities(self, weights: Weights) -> Floats:
        drops = np.zeros_like(self._widths)
        factors = weights @ self.workload.term_factors
        np.add.at(drops, self.term_heads, factors[:, None] * self._term_drops)
        least_times = self.volumes * self.fastest
        time_unit = least_times.max()
        rate = self.running @ weights * time_unit
        money_unit = max(rate, -drops.min()) or 1.0

        builder = milp.ModelBuilder()
        used = builder.add_variables(drops.shape, upper=1.0, cost=drops / money_unit)
        tact_times = builder.add_variables(len(self.volumes), cost=rate / money_unit)
        rows = builder.add_rows(self.volumes.shape, lower=least_times / time_unit)
        builder.add_terms(rows, tact_times[:, None])
        lengthening = self.volumes[:, :, None] * self._widths / time_unit
        builder.add_terms(rows[:, :, None], used, -lengthening)
        values = milp.solve(builder.build(), self._backend, self._options).values
        if values is None:
            raise UnavailableError("the solver's options stop a linear program before its answer")
        intensities = self.fastest + (values[used] * self._widths).sum(axis=1)
        return np.clip(intensities, self.fastest, self.slowest)
