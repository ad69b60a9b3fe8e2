"""What keeps generated folders to a readable size."""

import numpy as np

from optbench.problems.freight.types import Floats, Indices

MOST_TRANSPORTS = 5_000_000
MOST_CARGO = 100_000
_MOST_PLACES_IN_FULL = 300


def expected_pairs(
    travel: Floats, wait: Floats, destinations: Indices
) -> dict[tuple[int, int], tuple[float, float]]:
    """All pairs, or in a large network those that the criterion uses."""
    places = range(len(travel))
    targets = places if len(places) <= _MOST_PLACES_IN_FULL else np.unique(destinations).tolist()
    return {
        (origin, target): (float(travel[origin, target]), float(wait[origin, target]))
        for origin in places
        for target in targets
        if origin != target
    }
