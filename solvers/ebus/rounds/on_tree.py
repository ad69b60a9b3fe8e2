"""Rounds on our own tree. Each takes up only the nodes that the last one left unsettled."""

from contextlib import suppress

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats

from ..tree.search import TreeSearch
from .standing import Standing


class TreeRounds:
    """Needs a plan of a positive ratio."""

    def __init__(self, standing: Standing) -> None:
        self._standing, self._tree = standing, TreeSearch(standing.plans.model, standing.run)
        self._begin_round()

    def advance(self, seconds: float) -> None:
        standing, tree = self._standing, self._tree
        stop, nodes, pivots = standing.run.elapsed + seconds, tree.nodes, tree.pivots
        while not standing.is_done:
            self._raise_cutoff()
            has_ended = tree.search(stop - standing.run.elapsed, self._take)
            standing.prove(self._guess, tree.bound * self._unit)
            if not has_ended or standing.ratio == self._guess:
                break
            self._begin_round()
        standing.count(tree.nodes - nodes, tree.pivots - pivots)

    def _begin_round(self) -> None:
        self._guess = self._standing.ratio
        gains, self._unit = self._standing.objective(self._guess)
        self._tree.reprice(gains, self._standing.least_surplus(self._guess) / self._unit)

    def _raise_cutoff(self) -> None:
        self._tree.cutoff = self._standing.least_surplus(self._guess) / self._unit

    def _take(self, values: Floats) -> None:
        with suppress(InvalidSolutionError):  # its node then stays in the bound
            self._standing.offer_values(values)
        self._raise_cutoff()
