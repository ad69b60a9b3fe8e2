"""Depth-first branch and bound. Both children are solved at once, and the better goes first."""

import math
from collections.abc import Callable

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats, Indices, Model

from .program import Node, first_node, scaled_program
from .simplex import first_losses, optimise, shrunk

MOST_VARIABLES = 1600
"""The tableau has the square of this many entries."""
_MOST_STORED_ENTRIES = 6e7
_PIVOTS_IN_A_CALL, _PIVOTS_PER_VARIABLE = 200, 10
_WHOLE = 1e-7
_RELIABLE, _MOST_TRIALS = 1, 4
"""A variable is tried out until it has been branched on so often; so many at one node."""
Solved = tuple[float, Node]
Ranges = tuple[float, Floats, Floats]
"""Each with its bound first."""


class TreeSearch:
    """Seeks points worth more than ``cutoff``. What it has ruled out stays so under a new cost."""

    def __init__(self, model: Model, run: Run) -> None:
        self._run = run
        self._program, self._units = scaled_program(model)
        self._losses = np.zeros((2, model.variable_count))
        self._branchings = np.zeros(model.variable_count)
        self._waiting: list[Solved] = []
        self._unsettled: list[Ranges] = [
            (math.inf, model.lower / self._units, model.upper / self._units)
        ]
        """Nodes whose best point is whole, and still worth more than the cutoff."""
        self._unsolved: list[Ranges] = []
        self.cutoff = -math.inf
        self.nodes = self.pivots = 0

    @property
    def bound(self) -> float:
        left: list[Solved | Ranges] = [*self._waiting, *self._unsettled, *self._unsolved]
        return max([self.cutoff, *(each[0] for each in left)])

    def reprice(self, cost: Floats, cutoff: float) -> None:
        """Only once ``search`` has run to its end."""
        self._program = self._program._replace(cost=cost * self._units)
        self._unsolved = [
            (math.inf, lower, upper)
            for bound, lower, upper in self._unsettled
            if bound > self.cutoff
        ]
        self._unsettled, self.cutoff = [], cutoff

    def search(self, seconds: float, take: Callable[[Floats], None]) -> bool:
        """Go on, and say whether the end is reached. ``take`` gets the whole points."""
        waiting, stop = self._waiting, self._run.elapsed + seconds
        while waiting or self._unsolved:
            is_full = sum(node.edges.size for _, node in waiting) > _MOST_STORED_ENTRIES
            if is_full or self._run.elapsed > stop or not self._run.remaining:
                return False
            if not waiting:
                waiting.append(self._solved(first_node(self._program, *self._unsolved.pop()[1:])))
            bound, node = waiting.pop()
            if bound <= self.cutoff:
                continue
            node = shrunk(self._program, node)
            whole = node.free[self._program.integer[node.free]]
            values = np.minimum(np.maximum(node.values, node.lower), node.upper)[whole]
            fractional = whole[abs(values - np.rint(values)) > _WHOLE]
            if len(fractional):
                waiting += sorted(self._branch(bound, node, fractional), key=lambda child: child[0])
            else:
                take(node.values * self._units)
                self._unsettled.append((bound, node.lower, node.upper))
        return True

    def _solved(self, node: Node) -> Solved:
        self.nodes += 1
        for _ in range(1 + _PIVOTS_PER_VARIABLE * len(node.free) // _PIVOTS_IN_A_CALL):
            bound, pivots = optimise(self._program, node, self.cutoff, _PIVOTS_IN_A_CALL)
            self.pivots += pivots
            if pivots < _PIVOTS_IN_A_CALL or bound <= self.cutoff or not self._run.remaining:
                break
        return bound, node

    def _branch(self, bound: float, node: Node, variables: Indices) -> list[Solved]:
        """On the variable with the largest product of its children's expected losses."""
        room, parts = bound - self.cutoff, node.values[variables] % 1
        counts = self._branchings[variables]
        usual = self._losses[:, variables] / np.maximum(counts, 1) * (parts, 1 - parts)
        losses = np.maximum(usual, first_losses(self._program, node, variables))
        scores = np.clip(losses, 1e-3 * room, room).prod(axis=0)
        order = np.argsort(-scores)
        untried = order[counts[order] < _RELIABLE][:_MOST_TRIALS]
        best: list[Solved] = []
        best_score = -1.0
        for at in dict.fromkeys([order[0], *untried]):
            children = self._children(bound, node, variables[at])
            score = math.prod(max(bound - child, 1e-3 * room) for child, _ in children)
            if score > best_score:
                best, best_score = children, score
            if min(child for child, _ in children) <= self.cutoff or not self._run.remaining:
                return children
        return best

    def _children(self, bound: float, node: Node, variable: int) -> list[Solved]:
        value, children = node.values[variable], []
        for up in range(2):
            child = Node._make(part.copy() for part in node)
            (child.lower if up else child.upper)[variable] = math.floor(value) + up
            child_bound = min(bound, self._solved(child)[0])
            self._losses[up, variable] += (bound - child_bound) / max(abs(up - value % 1), 0.05)
            children.append((child_bound, child))
        self._branchings[variable] += 1
        return children


def warm_up(model: Model) -> None:
    program, units = scaled_program(model)
    node = first_node(program, model.lower / units, model.upper / units)
    optimise(program, node, -math.inf, 1)
    node = shrunk(program, node)
    first_losses(program, node, node.free[:0].copy())
