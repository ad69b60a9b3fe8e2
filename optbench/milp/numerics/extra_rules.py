"""Whether a point satisfies a model that has parts beside its matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from optbench.milp.extras import Extras, linear_parts
from optbench.milp.model import Floats, Indices, Model
from optbench.milp.numerics.assessment import Assessment, Misses, Rules
from optbench.milp.numerics.feasibility import StrictRules

_RELATIVE_TOLERANCE = 1e-6
"""Of a quadratic row, as a share of its terms."""


@dataclass(frozen=True, eq=False)
class ExtraRules:
    """What counts as 0 is set to 0 before any row is computed, so that it opens no big M."""

    model: Model
    linear_rules: Callable[[Model], Rules] = StrictRules
    tolerance: float = 1e-5

    def assess(self, values: Floats) -> Assessment:
        model, extras = self.model, self.model.extras
        semi, least = self._thresholds
        idle, moved = self._outside_windows(values), values.copy()
        moved[semi] = np.where(values[semi] < least / 2, 0, np.maximum(values[semi], least))
        semi_misses = np.abs(values - moved)[semi]
        moved[idle] = 0
        active = self._active(values)
        found = self.linear_rules(self._with_rows(active)).assess(moved)
        own, added = slice(model.row_count), slice(model.row_count, None)
        others = []
        if extras.thresholds:
            allowed = np.minimum(found.bounds.allowed[semi], self.tolerance * least)
            others.append(Misses("semi", values[semi], semi_misses, allowed, semi))
        if extras.ordered_sets:
            allowed = np.where(model.integer, found.integrality.allowed, found.bounds.allowed)
            others.append(Misses("sos", values[idle], np.abs(values[idle]), allowed[idle], idle))
        if extras.indicators:
            others.append(replace(found.rows.within(added), rule="indicator", subjects=active))
        if extras.quadratic_rows:
            others.append(self._quadratic_rows(found.point))
        return replace(found, rows=found.rows.within(own), others=tuple(others))

    def decided(self, values: Floats) -> Model:
        """The linear model that is left once each choice is made as this point makes it."""
        model, (semi, least) = self._with_rows(self._active(values)), self._thresholds
        lower, upper, is_on = model.lower.copy(), model.upper.copy(), values[semi] >= least / 2
        lower[semi[is_on]] = least[is_on]
        idle = np.append(semi[~is_on], self._outside_windows(values))
        lower[idle], upper[idle] = np.maximum(lower[idle], 0), np.minimum(upper[idle], 0)
        return replace(model, lower=lower, upper=upper)

    def with_every_row(self) -> Model:
        """A linear model with all the numbers of this one's rows, to judge their sizes by."""
        return self._with_rows(np.arange(len(self.model.extras.rows)))

    def _active(self, values: Floats) -> Indices:
        rows = enumerate(self.model.extras.rows)
        active = (
            at
            for at, row in rows
            if row.switch is not None and round(values[row.switch]) == row.holds_at
        )
        return np.fromiter(active, np.int64)

    def _outside_windows(self, values: Floats) -> Indices:
        """The members of ordered sets other than the neighbours with the largest values."""
        outside = [np.empty(0, np.int64)]
        for width, members in self.model.extras.ordered_sets:
            if len(members) > width:
                start = np.convolve(np.abs(values[members]), np.ones(width), "valid").argmax()
                outside += [members[:start], members[start + width :]]
        return np.unique(np.concatenate(outside))

    def _with_rows(self, chosen: Indices) -> Model:
        model, (matrix, lower, upper) = self.model, self._side_rows
        return replace(
            model,
            matrix=sparse.vstack([model.matrix, matrix[chosen]], format="csr"),
            row_lower=np.append(model.row_lower, lower[chosen]),
            row_upper=np.append(model.row_upper, upper[chosen]),
            row_names=None,
            extras=Extras(),
        )

    def _quadratic_rows(self, point: Floats) -> Misses:
        rows, (_, lower, upper) = self.model.extras.rows, self._side_rows
        chosen = np.flatnonzero([row.switch is None for row in rows])
        levels, allowed = np.zeros((2, len(chosen)))
        for at, row in enumerate(self.model.extras.quadratic_rows):
            terms = np.append(row.coefficients * point[row.variables], row.products.terms(point))
            largest = np.abs(np.append(row.coefficients, row.products.coefficients)).max()
            levels[at] = terms.sum()
            allowed[at] = self.tolerance * min(largest, 1)
            allowed[at] += min(self.tolerance, _RELATIVE_TOLERANCE) * np.abs(terms).sum() / 2
        amounts = np.maximum(np.maximum(lower[chosen] - levels, levels - upper[chosen]), 0)
        return Misses("quadratic", levels, amounts, allowed, chosen)

    @cached_property
    def _side_rows(self) -> tuple[sparse.csr_array, Floats, Floats]:
        return linear_parts(list(self.model.extras.rows), self.model.variable_count)

    @cached_property
    def _thresholds(self) -> tuple[Indices, Floats]:
        thresholds = self.model.extras.thresholds
        return np.fromiter(thresholds, np.int64), np.fromiter(thresholds.values(), np.float64)
