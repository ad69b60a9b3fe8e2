from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support import generated, solve_here

# Four clusters in a ring: the smallest order with a cycle that avoids s and t.
RING = ((0, 1), (0, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 5), (4, 5))
SEEDS = range(24)


def ring(seed, plans=2, hubs=3):
    sizes = {"clusters": 4, "min_cluster_size": 3, "max_cluster_size": 3, "precedence": 0}
    instance = generated("rppdp", seed=seed, plans=plans, hubs=hubs, max_opening_cost=9, **sizes)
    weights = np.random.default_rng(seed).integers(40, size=instance.weights.shape)
    # Every third case has fractional costs; every other lists its clusters against the order.
    instance = replace(instance, order=RING, weights=weights * (1.0 if seed % 3 else 0.37))
    flipped = tuple(tuple(at if at in (0, 5) else 5 - at for at in arc) for arc in RING)
    return replace(instance, order=flipped) if seed % 2 else instance


@cache
def case(seed):
    instance = ring(seed, plans=1 + (seed // 2 + 1) % 3, hubs=seed % 5)
    return instance, solve_here("rppdp", instance, "a1", backend="gurobi").objective


def prove_all(seeds, backend="highs"):
    counts = Counter()
    for seed in seeds:
        instance, optimum = case(seed)
        result = solve_here("rppdp", instance, backend=backend)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum)), seed
        counts.update({key: result.statistics.get(key, 0) for key in ("nodes", "leaves")})
    return counts
