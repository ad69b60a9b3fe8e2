"""The Lagrangian bound: elements are sold at a price, and each request buys its cheapest way."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from .incumbent import Incumbent
from .network import NONE, Floats, Labels, Network, cheapest_way, corridor_sizes, labels_for

_STEPS_PER_SLICE, _LEGS_PER_SLICE = 50, 5_000_000
_MEMORY = 0.7
"""The share of the last direction in the next one."""
_FIRST_STRIDE, _LAST_STRIDE = 0.1, 0.0005
_STEPS_PER_REQUEST, _FEWEST_STEPS, _MOST_STEPS, _MOST_LEGS = 4, 50, 2000, 1_000_000_000


class Prices(NamedTuple):
    """No route weighs more than the prices of its elements and the surplus of its request."""

    elements: Floats
    surplus: Floats

    @property
    def total(self) -> float:
        return float(self.elements.sum() + self.surplus.sum())


def find_prices(network: Network, best: Incumbent) -> Prices:
    """Lowers their total by deflected subgradient steps, and reports it as a bound."""
    lowest = Prices(np.zeros(network.element_count), network.weight.copy())
    current = Prices(*map(np.copy, lowest))
    direction, labels = np.zeros(network.element_count), labels_for(network)
    legs = 1 + int(corridor_sizes(network).sum())
    steps = max(
        _FEWEST_STEPS,
        min(_MOST_STEPS, _MOST_LEGS // legs, _STEPS_PER_REQUEST * len(network.weight)),
    )
    # The routes found so far give the scale: a heavy request may have no route at all.
    strides = (
        np.geomspace(_FIRST_STRIDE, _LAST_STRIDE, steps) * best.value / max(1, len(best.routes))
    )
    at_once = min(_STEPS_PER_SLICE, 1 + _LEGS_PER_SLICE // legs)
    for first in range(0, steps, at_once):
        if not best.is_open:
            break
        part = strides[first : first + at_once]
        _descend(network, labels, current, lowest, lowest.total, direction, part)
        best.prove_estimate(lowest.total)
    return lowest


@kernel
def _descend(
    network: Network,
    labels: Labels,
    current: Prices,
    lowest: Prices,
    lowest_total: float,
    direction: Floats,
    strides: Floats,
) -> None:
    prices, surplus = current
    no_extras, demand = np.zeros(len(prices)), np.zeros(len(prices))
    for stride in strides:
        total = 0.0
        for request in range(len(surplus)):
            cost, leg = cheapest_way(network, request, prices, no_extras, labels)
            surplus[request] = max(0.0, network.weight[request] - cost)
            total += surplus[request]
            if surplus[request]:
                demand[network.head[leg]] += 1
                while leg != NONE:
                    demand[network.tail[leg]] += 1
                    leg = labels.previous[leg]
        for price in prices:
            total += price
        if total < lowest_total:
            lowest_total = total
            for element in range(len(prices)):
                lowest.elements[element] = prices[element]
            for request in range(len(surplus)):
                lowest.surplus[request] = surplus[request]
        for element in range(len(prices)):
            excess, demand[element] = demand[element] - 1, 0.0
            direction[element] = _MEMORY * direction[element] + (1 - _MEMORY) * excess
            prices[element] = max(0.0, prices[element] + stride * direction[element])
