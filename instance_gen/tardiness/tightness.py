"""Jobs that are all ready at once, with due dates drawn as for OR-Library's instances."""

import numpy as np
from pydantic import Field

from optbench.generator import Generator, SeededParameters
from optbench.problems.tardiness.types import Instance


class TightnessParameters(SeededParameters):
    jobs: int = Field(40, ge=1, le=100_000)
    """Number of jobs. Weights are uniform from 1 to 10."""
    processing: int = Field(100, ge=1, le=10**9)
    """Lengths are uniform from 1 to this."""
    tardiness: float = Field(0.6, ge=0, le=1)
    """The mean due date lies this share of the total length before the end."""
    spread: float = Field(0.6, ge=0, le=2)
    """Due dates are uniform over a range of this share of the total length, but not below 0."""


def build(parameters: TightnessParameters) -> Instance:
    rng, jobs = np.random.default_rng(parameters.seed), parameters.jobs
    lengths = rng.integers(1, parameters.processing, jobs, endpoint=True)
    shares = 1 - parameters.tardiness + parameters.spread * rng.uniform(-0.5, 0.5, jobs)
    due = np.rint(shares.clip(min=0) * lengths.sum()).astype(np.int64)
    weight = rng.integers(1, 10, jobs, endpoint=True)
    return Instance(np.zeros_like(due), due, weight, 1).with_lengths(lengths)


GENERATOR = Generator(build, "jobs ready at once, with tight or loose dues", TightnessParameters)
