"""The paper's station with random requests."""

import numpy as np

from optbench.generator import Generator
from optbench.problems.station.example import PAPER_STATION
from optbench.problems.station.types import Instance

from .traffic import TrafficParameters, random_requests


def build(parameters: TrafficParameters) -> Instance:
    rng = np.random.default_rng(parameters.seed)
    return Instance(PAPER_STATION, random_requests(PAPER_STATION, parameters, rng))


GENERATOR = Generator(build, "the paper's station with random requests", TrafficParameters)
