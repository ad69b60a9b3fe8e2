"""How an order fares when durations are drawn independently and uniformly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optbench.problems.region.types import Instance

SCENARIOS = 20_000
_BATCH = 1000


class Outcome(NamedTuple):
    optimal_share: float
    mean_regret: float
    """The excess of the sum of completion times over the scenario's optimum, relative to it."""


def simulate(instance: Instance, order: Sequence[int]) -> Outcome:
    """Jobs count from 1. All orders of an instance meet the same scenarios."""
    rng = np.random.default_rng(0)
    lower, upper = np.array(instance.lower, float), np.array(instance.upper, float)
    jobs_delayed = np.arange(instance.job_count, 0, -1)
    optimal, regret = 0, 0.0
    for _ in range(SCENARIOS // _BATCH):
        durations = rng.uniform(lower, upper, (_BATCH, instance.job_count))[:, np.array(order) - 1]
        shortest_first = np.sort(durations, axis=1)
        optimal += int((durations == shortest_first).all(axis=1).sum())
        best = np.maximum(shortest_first @ jobs_delayed, np.finfo(float).tiny)
        regret += float(((durations - shortest_first) @ jobs_delayed / best).sum())
    return Outcome(optimal / SCENARIOS, regret / SCENARIOS)
