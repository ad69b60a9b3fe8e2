"""Instances, settings and solutions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from optbench.milp.exporting.spelling import distinct, for_mps
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.assessment import Rules
from optbench.milp.numerics.dual_bound import DUAL_TOLERANCE
from optbench.milp.numerics.extra_rules import ExtraRules
from optbench.milp.numerics.feasibility import StrictRules
from optbench.parameters import Parameters
from optbench.problem import Sense, SolutionModel
from optbench.problems._settings import omitted_at_default
from optbench.problems.mip.miplib_rules import MiplibRules

INVISIBLE_COEFFICIENT = 1e-9
"""HiGHS and SCIP take a coefficient up to this size for zero."""
_RELATIVE_TOLERANCE = 1e-6
"""SCIP allows itself this share of a row's size, and CBC prints eight digits."""
_TINY_SIDES = 1e-3


Amounts = dict[str, Annotated[float, Field(strict=True)]]


class Settings(Parameters):
    feasibility_tolerance: float = Field(1e-4, ge=1e-9, le=0.1)
    """How far a row or bound may be missed."""
    integrality_tolerance: float = Field(1e-4, ge=1e-9, le=0.1)
    """How far an integer variable may lie from a whole number."""
    dual_tolerance: float = omitted_at_default(DUAL_TOLERANCE, ge=1e-12, le=1e-2)
    """How far the duals of a linear program may be from feasible, and still prove a bound."""
    checker: Literal["strict", "miplib"] = omitted_at_default("strict")
    """`miplib` applies the looser rules of MIPLIB's checker, to compare with its listed values."""
    sense: Sense | None = omitted_at_default(None)
    """`min` or `max`, for a file whose writer dropped it."""


class Solution(SolutionModel):
    values: Amounts
    """By the variables' names; one that is left out is 0."""
    duals: Amounts | None = omitted_at_default(None)
    """Of a linear program, by the rows' names; one that is left out is 0."""


@dataclass(frozen=True, eq=False)
class Instance:
    model: Model
    """Its variables have distinct names."""
    settings: Settings = field(default_factory=Settings)

    @property
    def names(self) -> Sequence[str]:
        return self.model.variable_names or ()

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def row_positions(self) -> dict[str, int]:
        """Of two rows called ``x``, the second is ``x#2``."""
        names = distinct([*map(self.row_name, range(self.model.row_count))])
        return {name: position for position, name in enumerate(names)}

    @cached_property
    def written_positions(self) -> dict[str, int]:
        """Also of each name as free MPS has to spell it, such as ``x_1`` for ``x 1``."""
        return {for_mps(name): at for at, name in enumerate(self.names)} | self.positions

    @cached_property
    def relaxation(self) -> Model:
        return self.model.relaxed()

    @cached_property
    def largest_cost(self) -> float:
        costs = np.append(self.model.cost, self.model.extras.quadratic_cost.coefficients)
        return float(np.abs(costs).max(initial=0.0))

    @cached_property
    def unit(self) -> float:
        """The size of its continuous quantities if their rows' sides are all tiny, or else 1."""
        model = self.model
        is_mixed = model.row_maxima(~model.integer[model.matrix.indices]) > 0
        sides = np.abs(np.append(model.row_lower[is_mixed], model.row_upper[is_mixed]))
        largest = float(sides[np.isfinite(sides)].max(initial=0))
        return largest if 0 < largest < _TINY_SIDES else 1.0

    @cached_property
    def rules(self) -> Rules:
        """The checker's."""
        return self.rules_for(self.model, self.settings.feasibility_tolerance)

    def rules_for(self, model: Model, tolerance: float) -> Rules:
        """The checker's kind of rules, for the model or its relaxation."""
        if model.extras:
            return ExtraRules(model, partial(self.rules_for, tolerance=tolerance), tolerance)
        integrality = self.settings.integrality_tolerance
        if self.settings.checker == "miplib":
            return MiplibRules(model, tolerance, integrality)
        relative = min(tolerance, _RELATIVE_TOLERANCE)
        return StrictRules(model, tolerance, relative, integrality, self.unit)

    def row_name(self, row: int) -> str:
        return (self.model.row_names[row] if self.model.row_names else "") or f"r{row}"

    def permuted(self, permutation: int) -> "Instance":
        """With its rows and variables in another order, under the same names."""
        draws = np.random.RandomState(permutation)  # which no release of NumPy may change
        orders = map(draws.permutation, (self.model.row_count, self.model.variable_count))
        named = replace(self.model, row_names=[*self.row_positions])
        return Instance(named.permuted(*orders), self.settings)

    def solution(self, values: Floats) -> Solution:
        """From a value for each variable, in the model's order."""
        used, names = np.flatnonzero(values), self.names
        pairs = zip([names[at] for at in used.tolist()], values[used].tolist(), strict=True)
        return Solution.model_construct(values=dict(pairs))
