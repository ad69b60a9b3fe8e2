"""A node's fixings and bound, with the point and multipliers from which its children start."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..bounds.program import FREE, States
from ..model.route_arcs import Floats
from .sheet import Sheet, Singles, live_columns, narrowed, propagate

_WORTH_NARROWING = 0.85


@dataclass(frozen=True)
class NodeBound:
    """Its claims hold for solutions within the target that it was bounded for."""

    sheet: Sheet
    states: States
    implied: States
    """The states, and the fixings by reduced costs that have not been propagated yet."""
    point: Singles
    duals: Singles
    shares: Floats
    """Of each plan's cost in the bound."""
    weight: float
    """The balance of the two step sizes with which every node of the tree starts."""
    bound: float

    @property
    def size(self) -> int:
        """The coefficients of the free variables."""
        return int((np.diff(self.sheet.program.by_column[0]) @ (self.states == FREE)).sum())

    @property
    def memory(self) -> int:
        """In bytes, as if it shared its sheet with one other node."""
        tables = self.states, self.implied, self.point, self.duals
        return sum(table.nbytes for table in tables) + 16 * len(self.sheet.program.by_row[1])

    def fixed(self, wanted: States, *, all_rows: bool = False) -> "NodeBound":
        """With these fixings too; the bound is infinite if they contradict each other."""
        states = self.states.copy()
        is_feasible = propagate(self.sheet, states, wanted, all_rows)
        bound = self.bound if is_feasible else math.inf
        return replace(self, states=states, implied=states, bound=bound)

    def tightened(self, *, always: bool = False) -> "NodeBound":
        """With the implied fixings, on a smaller sheet if that pays."""
        node = self.fixed(self.implied)
        is_live = live_columns(node.states)
        pays = always or np.count_nonzero(is_live) < _WORTH_NARROWING * len(is_live)
        if node.bound == math.inf or not pays:
            return node
        sheet, columns, rows = narrowed(node.sheet, node.states, is_live)
        states, point = node.states.take(columns, axis=0), node.point.take(columns, axis=0)
        duals = node.duals.take(rows, axis=0)
        return replace(node, sheet=sheet, states=states, implied=states, point=point, duals=duals)
