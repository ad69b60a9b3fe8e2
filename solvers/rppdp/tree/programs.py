"""Searches rising horizons with trees of linear programs, and keeps a tree while that pays."""

import math

from ..bounds.relaxation import Relaxation
from ..plans.plan_program import PlanProgram
from .branching import Brancher
from .incumbent import Incumbent
from .leaves import Leaves
from .tree_search import TreeSearch

_LARGEST_PROGRAM = 15_000_000
"""Coefficients of all plans. The tree of a larger program would not fit into 4 GB."""
_KEEPING_SECONDS = 0.25
_AHEAD = 0.7
"""How far a kept tree's target lies beyond its first horizon, in gaps up to that one."""


class TooLargeError(Exception):
    """The program for the next horizon would not fit into memory."""


class ProgramSearch:
    def __init__(
        self,
        relaxation: Relaxation,
        leaves: Leaves,
        incumbent: Incumbent,
        patience: float = math.inf,
    ) -> None:
        """After ``patience`` seconds of its own, it raises ImpatientError."""
        self._relaxation, self._leaves, self._incumbent = relaxation, leaves, incumbent
        self._brancher, self._until = Brancher(relaxation.flows), incumbent.proof_seconds + patience
        self._tree: TreeSearch | None = None
        self._seconds = 0.0

    def exhaust(self, horizon: float) -> float:
        """Like the tree's. Gives the seconds that a new tree would have taken."""
        incumbent = self._incumbent
        began = incumbent.proof_seconds
        if self._tree is None or self._tree.target < (incumbent.lower + horizon) / 2:
            # A tree that takes long is worth keeping for the next horizons.
            is_long = self._seconds > _KEEPING_SECONDS
            ahead = _AHEAD * (horizon - self._relaxation.dual.bound) if is_long else 0.0
            target = incumbent.target(horizon + ahead - incumbent.lower) if ahead else horizon
            self._tree, self._seconds = None, 0.0  # frees its memory
            program = self._program(horizon, target)
            self._tree = TreeSearch(program, self._brancher, self._leaves, incumbent, self._until)
        self._tree.exhaust(horizon)
        self._seconds += incumbent.proof_seconds - began
        return self._seconds

    def _program(self, horizon: float, target: float) -> PlanProgram:
        relaxation, variables = self._relaxation, self._relaxation.variables_within(target)
        self._incumbent.require_time()
        plans = relaxation.flows.instance.plan_count
        if plans * relaxation.coefficients(variables) > _LARGEST_PROGRAM:
            raise TooLargeError
        return PlanProgram(relaxation, variables, target, horizon)
