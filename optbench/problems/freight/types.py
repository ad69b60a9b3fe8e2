"""An instance and a solution. Times are minutes; places are positions in ``Instance.places``."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optbench.files.clock import Clock
from optbench.problem import SolutionModel

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Weights = tuple[float, float, float, float, float, float]
Reason = Literal["no route in time", "no room", "not placed"]

TOTAL_TIME: Weights = (1.0, 1.0, 1.0, 0.0, 1.0, 0.0)
MOST_PLACES = 5000
TIME_NOISE = 1e-7
"""Minutes by which a limit on ordinary times may be missed: sums of decimals are not exact."""
LOAD_NOISE = 1e-9
"""Share by which a capacity may be exceeded, for the same reason."""


@dataclass(frozen=True)
class Cargo:
    """One entry per cargo. A limit that was not given is infinite."""

    ids: list[str]
    origin: Indices
    destination: Indices
    ready: Floats
    max_wait: Floats
    """d: the longest stay at the origin."""
    max_transit: Floats
    """T: the longest time from the first departure to the (expected) delivery."""
    weight: Floats
    min_dwell: Floats
    max_dwell: Floats


@dataclass(frozen=True)
class Transports:
    """One entry per transport."""

    ids: list[str]
    origin: Indices
    destination: Indices
    departs: Floats
    arrives: Floats
    capacity: Floats
    unit_cost: Floats
    edge: list[str]
    """Which of the parallel tracks it takes; a label that no constraint uses."""


@dataclass(frozen=True)
class Instance:
    places: list[str]
    cargo: Cargo
    transports: Transports
    horizon: float
    max_legs: int
    """J."""
    weights: Weights = TOTAL_TIME
    """c1 to c6."""
    expected: dict[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    """Origin and destination to the expected travel and wait, tau and eta, where given."""
    dwell: dict[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    """Cargo and transport to the dwell limits that override the cargo's own."""
    clock: Clock = field(default_factory=Clock)

    @cached_property
    def travel(self) -> Floats:
        """tau for all pairs: as given, else the shortest chain of rides, else infinite."""
        from scipy.sparse import csgraph

        rides = np.full((len(self.places),) * 2, np.inf)
        transports = self.transports
        links = transports.origin, transports.destination
        np.minimum.at(rides, links, transports.arrives - transports.departs)
        travel = csgraph.dijkstra(csgraph.csgraph_from_dense(rides, null_value=np.inf))
        for pair, (minutes, _) in self.expected.items():
            travel[pair] = minutes
        return travel

    @cached_property
    def time_noise(self) -> float:
        """TIME_NOISE, less if all happens within a minute, and more where floats are coarser."""
        latest = float(max(self.transports.arrives.max(initial=0), self.cargo.ready.max(initial=0)))
        return max(TIME_NOISE * min(latest, 1.0), 4e-15 * max(latest, self.horizon))

    def expected_wait(self, origin: int, destination: int) -> float:
        return self.expected.get((origin, destination), (0.0, 0.0))[1]

    @cached_property
    def cargo_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.cargo.ids)}

    @cached_property
    def transport_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.transports.ids)}


class Solution(SolutionModel):
    routes: dict[str, list[str]]
    refused: list[str] = []  # noqa: RUF012 (pydantic copies it)
    reasons: dict[str, Reason] = {}  # noqa: RUF012
    """The method's account of why it refused a cargo."""
