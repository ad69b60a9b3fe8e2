"""Raises a node's prices, on the choices that are nearly cheapest, until its estimate settles."""

from .node import Node, Softened

_HEAT, _COLDEST = 0.06, 0.002
"""The temperature as a share of the gap, and its least in typical differences of costs."""
_FIRST_HEAT = 0.015
_WARMING, _COOLING = 1.5, 2.0
_BLUR = 0.5
"""The share of the gap that softening may hide."""
_STEPS, _MOST_ROUNDS = 25, 8
_LEAST_PROGRESS = 0.1
_PULL, _SMALL_PULL = 0.25, 0.005
_STRIDE = 0.2
"""How far prices move against the pull, as a share of a wide gap."""


class Settler:
    def __init__(self, unit: float) -> None:
        """``unit`` is the typical difference between a route's direct arcs."""
        self._unit = unit

    def gap(self, node: Node, horizon: float) -> float:
        return max(horizon - node.estimate, _COLDEST * self._unit)

    def temperature(self, gap: float, most: float) -> float:
        return max(min(_HEAT * gap, most), _COLDEST * self._unit)

    def pull(self, node: Node, gap: float) -> float:
        return (_SMALL_PULL if node.is_small else _PULL) / max(self._unit, _STRIDE * gap)

    def cooled(self, node: Node, temperature: float) -> Node:
        """After all rounds at one temperature."""
        pull = self.pull(node, 0.0)
        for _ in range(_MOST_ROUNDS):
            node, pull, _ = _round(node, temperature, pull)
        return node

    def settled(self, node: Node, horizon: float) -> Node:
        """At better prices, until its estimate has passed the horizon or is unlikely to."""
        # Plans that are not known yet may take back a little.
        aim = horizon if node.is_complete else horizon + self._unit
        gap = self.gap(node, aim)
        temperature = max(_WARMING * node.temperature, _FIRST_HEAT * gap)
        pull = self.pull(node, gap)
        for _ in range(_MOST_ROUNDS):
            if (gap := aim - node.estimate) < 0:
                break
            temperature, before = self.temperature(gap, temperature), node.estimate
            node, pull, near = _round(node, temperature, pull)
            if near and near.cost - node.estimate > _BLUR * (aim - node.estimate):
                temperature /= _COOLING
            elif near and node.estimate - before < _LEAST_PROGRESS * gap:
                break
        return node


def _round(node: Node, temperature: float, pull: float) -> tuple[Node, float, Softened | None]:
    """The better node, the next pull, and the near choices unless they misled the prices."""
    near = node.near().ascended(temperature, _STEPS, pull)
    moved = node.at_prices_of(near.node)
    better = moved if moved.estimate > node.estimate else node
    if moved.estimate >= near.node.estimate - temperature:
        return better, pull / 2, near
    return better, pull if better is moved else 4 * pull, None
