"""Jobs that arrive over time at a machine with a given load, each due soon after."""

import numpy as np
from pydantic import Field

from optbench.generator import Generator, SeededParameters
from optbench.problems.tardiness.types import Instance


class ArrivalsParameters(SeededParameters):
    jobs: int = Field(40, ge=1, le=100_000)
    """Number of jobs. Weights are uniform from 1 to 10."""
    processing: int = Field(100, ge=1, le=10**6)
    """Lengths are uniform from 1 to this."""
    load: float = Field(0.8, ge=0.01, le=100)
    """Releases are uniform from 0 to the total length over this."""
    slack: int = Field(150, ge=0, le=10**9)
    """A job is due up to this long after it could end."""


def build(parameters: ArrivalsParameters) -> Instance:
    rng, jobs = np.random.default_rng(parameters.seed), parameters.jobs
    lengths = rng.integers(1, parameters.processing, jobs, endpoint=True)
    release = rng.integers(0, round(int(lengths.sum()) / parameters.load), jobs, endpoint=True)
    due = release + lengths + rng.integers(0, parameters.slack, jobs, endpoint=True)
    weight = rng.integers(1, 10, jobs, endpoint=True)
    return Instance(release, due, weight, 1).with_lengths(lengths)


GENERATOR = Generator(build, "jobs that arrive over time, at a given load", ArrivalsParameters)
