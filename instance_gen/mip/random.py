"""Knapsack problems with several sparse rows, whose profits follow their weights."""

import numpy as np
from pydantic import Field

from optbench import milp
from optbench.generator import Generator, SeededParameters
from optbench.problems.mip.types import Instance

_LARGEST_WEIGHT = 100


class RandomParameters(SeededParameters):
    variables: int = Field(30, ge=1, le=5_000_000)
    """Each lies between 0 and 1."""
    rows: int = Field(5, ge=1, le=5_000_000)
    """Each has room for half the weight of its variables."""
    entries: int = Field(3, ge=1, le=100)
    """Non-zeros of each variable; at most one in each row."""
    integer_share: float = Field(0.8, ge=0, le=1)
    """The share of the variables that are binary."""


def build(parameters: RandomParameters) -> Instance:
    rng = np.random.default_rng(parameters.seed)
    count, entries = parameters.variables, min(parameters.entries, parameters.rows)
    # One row from each of as many bands, so that no row is drawn twice.
    bands = np.arange(entries + 1) * parameters.rows // entries
    rows = rng.integers(bands[:-1], bands[1:], (count, entries))
    weights = rng.integers(1, _LARGEST_WEIGHT, (count, entries), endpoint=True)
    profits = weights.sum(axis=1) // entries + rng.integers(1, _LARGEST_WEIGHT // 2, count)
    room = np.bincount(rows.ravel(), weights.ravel(), parameters.rows) // 2

    builder = milp.ModelBuilder()
    is_integer = np.arange(count) < round(parameters.integer_share * count)
    items = builder.add_variables(count, upper=1, cost=profits, integer=is_integer, name="x")
    capacities = builder.add_rows(parameters.rows, upper=room, name="capacity")
    builder.add_terms(capacities[rows], items[:, None], weights)
    return Instance(builder.build(maximise=True))


GENERATOR = Generator(build, "a knapsack problem with several rows", RandomParameters)
