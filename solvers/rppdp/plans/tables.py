"""The state of the iterations on several nodes of one sheet, with a lane for each node's plan."""

import math
import threading
from typing import Any, NamedTuple

import numpy as np

from ..bounds.program import States
from ..model.route_arcs import Floats
from .lanes import WIDTH
from .sheet import Sheet, Singles

SHARE, SHARE_ANCHOR, SHARE_IMAGE, SHARE_STEP, WEIGHT, AGE, RESTARTS, GAP = range(8)
"""Lines of ``figures`` that steer the kernels. All but the shares are alike within a node."""
COST, COST_LENGTH, VALUE, MAGNITUDE = range(8, 12)
"""Lines that they fill in, with each plan's part."""
AT_IMAGE, AT_ANCHOR = 1, -1
"""Where a lane restarts; 0 if it goes on."""
_CACHE_LINE = 64


class Tables(NamedTuple):
    """Stacks of tables by column or row and lane. An image is the iterate after a plain step."""

    nodes: int
    figures: Floats
    states: States
    implied: States
    """The states, and what any bound so far has fixed."""
    reflected: Singles
    point_anchor: Singles
    point: Singles
    reduced: Floats
    duals: Singles
    dual_anchor: Singles
    dual_image: Singles
    dual_steps: Singles
    left: Singles
    """Of each row's side, after the fixed columns."""


class Workspace(threading.local):
    """Memory that each thread uses again: fresh pages would cost as much as twenty iterations."""

    def __init__(self) -> None:
        self._memory = np.empty(0, np.uint8)

    def tables(self, sheet: Sheet, nodes: int) -> Tables:
        """Not filled in, but for zeros as figures. They last until the thread's next call."""
        width = math.ceil(nodes * sheet.plans / WIDTH) * WIDTH
        columns, rows = len(sheet.columns), len(sheet.program.sides)
        layout = [(columns, np.dtype(kind)) for kind in ("i1", "i1", "f4", "f4", "f4", "f8")]
        layout += [(rows, np.dtype("f4"))] * 5
        sizes = [lines * width * kind.itemsize for lines, kind in layout]
        if len(self._memory) < (needed := sum(sizes) + _CACHE_LINE * (len(sizes) + 1)):
            self._memory = np.empty(needed, np.uint8)
        tables: list[Any] = []
        at = -self._memory.ctypes.data % _CACHE_LINE
        for (lines, kind), size in zip(layout, sizes, strict=True):
            tables.append(np.ndarray((width // WIDTH, lines, WIDTH), kind, self._memory.data, at))
            at += size + -size % _CACHE_LINE
        return Tables(nodes, np.zeros((MAGNITUDE + 1, width)), *tables)
