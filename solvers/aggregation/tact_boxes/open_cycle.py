"""One group under one tariff, with the design left open."""

from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats

from ..levels.cycles import Cycle
from ..levels.layout import check_time
from ..levels.line import Design, Line, Weights
from .kernels import ABOVE, Options, linearise, search_boxes

MOST_BOXES = 3000
_WORK_PER_CALL = 200_000
"""Boxes times heads times tacts from one look at the clock to the next."""


class Least(NamedTuple):
    bound: float
    """No design is below it."""
    value: float
    """What the design reaches."""
    design: Design
    boxes: int


class OpenCycle:
    def __init__(self, line: Line, run: Run, tariff: int, group: int) -> None:
        self._run = run
        blocks, workload = len(line.members), line.workloads[group]
        self._tact_count = len(workload.volumes)
        self._rates = np.zeros((blocks + 1, 2, 2, 2))
        self._rates[:-1, 1], self._rates[-1] = line.tariffs[tariff][1:], line.tariffs[tariff][0]

        joined, apart = (Cycle(line, (flag,) * blocks, tariff, group) for flag in (False, True))
        parts, joined_parts = np.full(len(line.fastest), blocks), np.full(len(joined.fastest), 0)
        for block, members in enumerate(line.members):
            parts[members] = block
        joined_parts[joined.heads] = parts
        head_options = np.append(2 * joined_parts, 2 * parts + 1)
        fastest = np.append(joined.fastest, apart.fastest)
        slowest = np.append(joined.slowest, apart.slowest)

        # Tacts with the same work last equally long, so one dimension holds their sum.
        works, firsts, repeats = np.unique(
            workload.volumes, axis=0, return_index=True, return_counts=True
        )
        is_busy = works.any(axis=1)
        self._tacts, self._repeats = firsts[is_busy], repeats[is_busy]
        volumes = np.hstack([joined.volumes, apart.volumes])[self._tacts].T * self._repeats
        thresholds = np.zeros((2 * blocks + 2, len(self._tacts)))
        np.maximum.at(thresholds, head_options, volumes * fastest[:, None])
        self._shortest = thresholds[1::2].max(axis=0)
        self._longest = (volumes * slowest[:, None]).max(axis=0) * ABOVE

        heads = np.append(joined.term_heads, apart.term_heads + len(joined.fastest))
        terms = np.column_stack([heads, np.tile(workload.term_powers, 2)])
        terms, merged = np.unique(terms, axis=0, return_inverse=True)
        self._factors = np.zeros((len(terms), 2))
        np.add.at(self._factors, merged.ravel(), np.tile(workload.term_factors, 2).T)
        self._options = Options(
            constants=np.empty((0, 2)),
            rates=np.empty((0, 2)),
            thresholds=thresholds.reshape(blocks + 1, 2, len(self._tacts)),
            head_options=head_options,
            paces=np.divide(1, volumes, out=np.full(volumes.shape, np.inf), where=volumes > 0),
            fastest=fastest,
            slowest=slowest,
            term_starts=np.searchsorted(terms[:, 0], np.arange(len(fastest) + 1)),
            term_powers=terms[:, 1].copy(),
            term_factors=np.empty(0),
        )

    def differences(self, weights: Weights, tact_times: Floats) -> Floats:
        """What separating each block adds to the weighted sum, if the tacts keep their times."""
        options = self._weighted(weights, 0.0)
        values, slopes = np.empty_like(options.constants), np.empty_like(options.thresholds)
        linearise(options, tact_times[self._tacts] * self._repeats, 0.0, values, slopes)
        return values[:-1, 1] - values[:-1, 0]

    def least(
        self, weights: Weights, charges: Floats, tolerance: float, design: Design, value: float
    ) -> Least:
        """Of the weighted cost and time plus the charges of the separate blocks, over all designs.

        The search starts from a design and its value, and ends within ``tolerance`` or when it
        runs out of boxes.
        """
        boxes, bounds = np.empty((MOST_BOXES, 3, len(self._tacts))), np.empty(MOST_BOXES)
        boxes[0, :2] = self._shortest, self._longest
        choices = np.array([*design, 0], np.int64)
        options = self._weighted(weights, charges)
        stride, room, used = _WORK_PER_CALL // options.paces.size + 1, 0, 0
        while used == room < MOST_BOXES:
            check_time(self._run)
            room = min(room + stride, MOST_BOXES)
            value, used = search_boxes(
                options, boxes, bounds[:room], used, value, tolerance, choices
            )
        bound = min(float(bounds[:used].min()), value)
        return Least(bound, value, tuple((choices[:-1] > 0).tolist()), used)

    def _weighted(self, weights: Weights, charges: Floats | float) -> Options:
        rates = self._rates @ weights
        constants = rates[:, :, 0] * self._tact_count
        constants[:-1, 1] += charges
        return self._options._replace(
            constants=constants,
            rates=rates[:, :, 1].copy(),
            term_factors=self._factors @ weights,
        )


def warm_up() -> None:
    vector, matrix, cube = np.ones(1), np.ones((1, 2)), np.ones((1, 2, 1))
    choices, starts = np.zeros(1, np.int64), np.arange(2)
    options = Options(
        matrix, matrix, cube, choices, np.ones((1, 1)), vector, vector, starts, vector, vector
    )
    linearise(options, vector, 0.0, matrix.copy(), cube.copy())
    search_boxes(options, np.ones((1, 3, 1)), np.empty(1), 0, 0.0, 0.0, choices)
