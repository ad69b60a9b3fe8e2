"""The paper's procedures PC and RC, and the scan of a neighbourhood of locations.

Subtracting a radius from all budgets is the same as pricing at that ``radius``.
"""

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Integers, Whole
from ..common.price_kernels import (
    RELATIVE_NOISE,
    best_price,
    choose,
    descend_prices,
    new_work,
    outcome,
)


@kernel
def _next_subset(subset: Integers, count: int) -> bool:
    for at in range(len(subset) - 1, -1, -1):
        if subset[at] < count - len(subset) + at:
            subset[at] += 1
            for later in range(at + 1, len(subset)):
                subset[later] = subset[later - 1] + 1
            return True
    return False


@kernel
def _flip_prices(
    reach: Floats, sites: Integers, prices: Floats, radius: float, size: Whole, work: Floats
) -> bool:
    """Withdraw ``size`` prices, set them anew one by one, and descend; keep the first gain."""
    profit, _ = outcome(reach, sites, prices, radius, work)
    subset, trial = np.arange(size), prices.copy()
    while True:
        for first in range(size):
            for at in range(len(sites)):
                trial[at] = prices[at]
            for withdrawn in subset:
                trial[withdrawn] = np.inf
            for step in range(size):
                at = subset[(first + step) % size]
                choose(reach, sites, trial, at, radius, work)
                trial[at], _gain = best_price(reach, sites[at], radius, work)
            descend_prices(reach, sites, trial, radius, work)
            if outcome(reach, sites, trial, radius, work)[0] > profit * (1 + RELATIVE_NOISE):
                for at in range(len(sites)):
                    prices[at] = trial[at]
                return True
        if not _next_subset(subset, len(sites)):
            return False


@kernel
def _find_prices(
    reach: Floats, sites: Integers, prices: Floats, radius: float, flip: int, work: Floats
) -> tuple[float, int]:
    """PC: descent over neighbourhoods that change 1 to ``flip`` prices; profit and buyers."""
    for at in range(len(sites)):
        prices[at] = np.inf
    descend_prices(reach, sites, prices, radius, work)
    size: Whole = np.int64(2)
    while size <= min(flip, len(sites)):
        size = 2 if _flip_prices(reach, sites, prices, radius, size, work) else size + 1
    return outcome(reach, sites, prices, radius, work)


@kernel
def _find_radius(
    reach: Floats,
    sites: Integers,
    prices: Floats,
    radius: float,
    threshold: float,
    flip: int,
    trial: Floats,
    work: Floats,
) -> float:
    """RC, from ``radius`` on. A location that misses the threshold there gets a smaller one."""
    is_first = True
    while True:
        profit, buyers = _find_prices(reach, sites, trial, radius, flip, work)
        if profit < threshold and not is_first:
            return radius
        step, cheapest = (profit - threshold) / max(buyers, 1), np.inf
        for at in range(len(sites)):
            prices[at] = trial[at]
            cheapest = min(cheapest, trial[at] - radius)
        radius, is_first = radius + step, False
        if step < cheapest:
            return radius


@kernel
def best_location(
    reach: Floats,
    locations: Integers,
    radius: float,
    threshold: float,
    by_radius: bool,
    flip: int,
    to_beat: float,
    takes_first: bool,
    best_prices: Floats,
) -> tuple[int, float]:
    """The row of ``locations`` that beats ``to_beat`` by radius or by revenue, or -1; its score."""
    work = new_work(reach.shape[1])
    prices, trial = best_prices.copy(), best_prices.copy()
    best = -1
    for row in range(len(locations)):
        sites = locations[row]
        if by_radius:
            score = _find_radius(reach, sites, prices, radius, threshold, flip, trial, work)
        else:
            score, _ = _find_prices(reach, sites, prices, radius, flip, work)
        if score > to_beat:
            best, to_beat = row, score
            for at in range(len(sites)):
                best_prices[at] = prices[at]
            if takes_first:
                break
    return best, to_beat
