"""A search on which the kernels are compiled."""

import math

from optbench.algorithm import Run
from optbench.problems.station.types import Instance, Port, Request, Station

from .incumbent import Incumbent


def tiny_search() -> Incumbent:
    station = Station(("west", "east"), (), ((Port("west", 2), Port("east", 1)),))
    instance = Instance(station, (Request("train", Port("west"), Port("east")),))
    return Incumbent(instance, Run(lambda event: None, time_limit=math.inf))
