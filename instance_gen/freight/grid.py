"""The paper's grid. The defaults give its example."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from optbench.generator import Generator, SeededParameters
from optbench.problems.freight.types import (
    MOST_PLACES,
    Cargo,
    Floats,
    Indices,
    Instance,
    Transports,
)

from .limits import MOST_CARGO, MOST_TRANSPORTS, expected_pairs

_HEADWAY, _CARGO_INTERVAL = 30.0, 60.0
_STRAIGHT_MINUTES, _DIAGONAL_MINUTES, _EXPECTED_DIAGONAL_MINUTES = 60.0, 85.0, 90.0
_STRAIGHT_COST, _DIAGONAL_COST = 10.0, 20.0
_MAX_WAIT, _MAX_TRANSIT, _MAX_DWELL = 180.0, 960.0, 120.0
_MAX_LEGS = 12
_BLOCK = 10


class GridParameters(SeededParameters):
    rows: int = Field(10, ge=2)
    """Rows of places, which are numbered from 1, row by row."""
    columns: int = Field(10, ge=2)
    """Places in a row."""
    flows: int = Field(2, ge=1)
    """Origin-destination pairs. Each two cross a window of up to 10 x 10 places as the paper's
    do; the first window is in the corner and the others are placed at random."""
    batch: int = Field(5, ge=1)
    """Cargo that becomes ready in each flow every hour."""
    horizon: int = Field(1440, ge=1)
    """Minutes."""
    capacity: float = Field(2.0, gt=0)
    """Capacity of every transport."""
    weight_spread: float = Field(0.0, ge=0, lt=1)
    """Weights are uniform within this distance of 1, to two decimals."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        places = self.rows * self.columns
        if places > MOST_PLACES or 8 * places * self.horizon / _HEADWAY > MOST_TRANSPORTS:
            raise ValueError(f"at most {MOST_PLACES:,} places and {MOST_TRANSPORTS:,} transports")
        if self.flows * self.batch * np.ceil(self.horizon / _CARGO_INTERVAL) > MOST_CARGO:
            raise ValueError(f"at most {MOST_CARGO:,} cargo")
        return self


def build(parameters: GridParameters) -> Instance:
    row, column = np.divmod(np.arange(parameters.rows * parameters.columns), parameters.columns)
    down, across = abs(row[:, None] - row), abs(column[:, None] - column)
    is_diagonal = (down == 1) & (across == 1)
    travel = np.where(is_diagonal, _EXPECTED_DIAGONAL_MINUTES, _STRAIGHT_MINUTES * (down + across))
    cargo = _cargo(parameters)
    return Instance(
        [str(place + 1) for place in range(len(row))],
        cargo,
        _transports(parameters, np.where(np.maximum(down, across) == 1, down + across, 0)),
        float(parameters.horizon),
        _MAX_LEGS,
        expected=expected_pairs(travel, np.zeros_like(travel), cargo.destination),
    )


def _transports(parameters: GridParameters, steps: Indices) -> Transports:
    """``steps`` is 1 between straight neighbours, 2 between diagonal ones and otherwise 0."""
    times = np.arange(0.0, parameters.horizon, _HEADWAY)
    origin, destination = (np.repeat(ends, len(times)) for ends in np.nonzero(steps))
    departs = np.resize(times, len(origin))
    is_diagonal = steps[origin, destination] == 2
    return Transports(
        [f"T{number + 1}" for number in range(len(origin))],
        origin,
        destination,
        departs,
        departs + np.where(is_diagonal, _DIAGONAL_MINUTES, _STRAIGHT_MINUTES),
        np.full(len(origin), parameters.capacity),
        np.where(is_diagonal, _DIAGONAL_COST, _STRAIGHT_COST),
        np.where(origin < destination, "1", "2").tolist(),
    )


def _cargo(parameters: GridParameters) -> Cargo:
    random = np.random.default_rng(parameters.seed)
    times = np.arange(0.0, parameters.horizon, _CARGO_INTERVAL)
    ends = np.tile(np.repeat(_flows(parameters, random), parameters.batch, axis=0), (len(times), 1))
    count, spread = len(ends), parameters.weight_spread

    def same(value: float) -> Floats:
        return np.full(count, value)

    return Cargo(
        [f"C{number + 1}" for number in range(count)],
        ends[:, 0].copy(),
        ends[:, 1].copy(),
        np.repeat(times, count // len(times)),
        same(_MAX_WAIT),
        same(_MAX_TRANSIT),
        np.maximum(random.uniform(1 - spread, 1 + spread, count).round(2), 0.01),
        same(0.0),
        same(_MAX_DWELL),
    )


def _flows(parameters: GridParameters, random: np.random.Generator) -> Indices:
    """From a window's upper corners to two thirds of the way along its last row."""
    height, width = min(parameters.rows, _BLOCK) - 1, min(parameters.columns, _BLOCK) - 1
    last_row, shift = height * parameters.columns, round(2 * width / 3)
    pair = np.array([[0, last_row + shift], [width, last_row + width - shift]])
    windows = (parameters.flows + 1) // 2
    free_columns = parameters.columns - width
    positions = (parameters.rows - height) * free_columns
    order = np.resize(np.append(0, 1 + random.permutation(positions - 1)), windows)
    corners = order // free_columns * parameters.columns + order % free_columns
    return (corners[:, None, None] + pair).reshape(-1, 2)[: parameters.flows]


GENERATOR = Generator(build, "The paper's grid; the defaults give its example", GridParameters)
