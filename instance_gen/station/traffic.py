"""Random requests for a station."""

import numpy as np
from pydantic import Field

from optbench.generator import SeededParameters
from optbench.problems.station.types import Port, Request, Station


class TrafficParameters(SeededParameters):
    requests: int = Field(8, ge=0, le=10_000)
    """Number of requests, each between two blocks that a route joins."""
    max_weight: int = Field(5, ge=1, le=10**6)
    """Weights are uniform from 1 to this."""
    period: int = Field(600, ge=0, le=10**9)
    """The requests' times are uniform from 0 to this."""


def random_requests(
    station: Station, parameters: TrafficParameters, rng: np.random.Generator
) -> tuple[Request, ...]:
    """For a station without rings and reversing loops."""
    ends = [end for block in station.blocks for end in station.ends(Port(block))]
    times = np.sort(rng.integers(0, parameters.period, parameters.requests, endpoint=True))
    requests = []
    for number, time in enumerate(times.tolist(), start=1):
        start = ends[rng.integers(len(ends))]
        blocks = _blocks_ahead(station, start)
        destination = Port(blocks[rng.integers(len(blocks))])
        weight = float(rng.integers(1, parameters.max_weight, endpoint=True))
        requests.append(Request(f"r{number}", Port(start.element), destination, weight, time))
    return tuple(requests)


def _blocks_ahead(station: Station, start: Port) -> list[str]:
    entered: set[Port] = set()
    waiting = [start]
    while waiting:
        port = station.across.get(waiting.pop())
        if port and port not in entered:
            entered.add(port)
            waiting += station.beyond(port)
    return sorted(port.element for port in entered if station.is_block(port.element))
