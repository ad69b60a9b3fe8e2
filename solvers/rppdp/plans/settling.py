"""Iterates on sibling nodes until each bound passes the horizon, or is unlikely to."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bounds import primal_dual
from ..bounds.crew import ALONE
from ..bounds.program import AT_ZERO
from ..bounds.reduced_costs import rounding
from .evaluation import evaluate, fix_beyond_gaps
from .iterations import iterate, prepare, put_lanes, restart, take_lanes
from .lanes import WIDTH
from .node_bound import NodeBound
from .tables import (
    AGE,
    AT_ANCHOR,
    AT_IMAGE,
    COST,
    COST_LENGTH,
    GAP,
    MAGNITUDE,
    RESTARTS,
    SHARE,
    SHARE_IMAGE,
    SHARE_STEP,
    VALUE,
    WEIGHT,
    Tables,
    Workspace,
)

_STEPS = 40
_LEAST_ITERATIONS, _MOST_ITERATIONS = 120, 800
_LEAST_PROGRESS = 0.1
"""The share of the gap that the later half of a node's iterations must close to earn more."""
_UNSTEADY, _LOPSIDED = 0.3, 0.25
"""In gaps: how far the bound may lie below the parent's, and the dearest plan above the others."""
_PATIENCE, _BOOST, _MOST_BOOST = 160, 4, 50
"""Plans that stay lopsided need multipliers far from the parent's, and so longer dual steps."""
_RUNAWAY, _CAUTION, _MOST_CAUTION = 2, 4, 64
"""The shares' step is longer than is safe. A fall by so many of the root's gaps is undone."""


def pairs_at_once(plans: int) -> int:
    """How many pairs of nodes take no longer than one."""
    return max(1, WIDTH // (2 * plans))


class Aim(NamedTuple):
    horizon: float
    """A node whose bound passes it can wait."""
    target: float
    """A node whose bound passes it is closed. Fixings hold for solutions within it."""


@dataclass
class _Progress:
    lanes: slice
    history: list[float]
    """The best bound of its own multipliers after each round of steps."""
    is_settled: bool = False
    caution: float = 1.0
    """By which the shares' step is divided."""


class Settler:
    """Threads may share it."""

    def __init__(self, root: NodeBound, between_steps: Callable[[], None]) -> None:
        self._root_bound, self._between_steps = root.bound, between_steps
        self._workspace = Workspace()
        self.crew, self.idle_threads = ALONE, 0
        """Who may help each caller with its next iterations."""

    def settle(self, nodes: list[NodeBound], aim: Aim) -> list[NodeBound]:
        """The nodes, which differ in their states only, with new bounds."""
        open_nodes = [node for node in nodes if node.bound <= aim.horizon]
        settled = iter(self._settle(open_nodes, aim) if open_nodes else [])
        return [next(settled) if node.bound <= aim.horizon else node for node in nodes]

    def _settle(self, nodes: list[NodeBound], aim: Aim) -> list[NodeBound]:
        sheet = nodes[0].sheet
        tables, progress = self._load(nodes)
        work, size = partial(iterate, sheet, tables, _STEPS), len(sheet.program.by_row[1])
        iterations = 0
        restart(sheet, tables)
        while not all(node.is_settled for node in progress):
            for node in progress:
                figures = tables.figures[:, node.lanes]
                length = node.caution * max(1e-3, *figures[COST_LENGTH])
                figures[SHARE_STEP] = primal_dual.SHARE_STEP / length
            self.crew.share(work, size, tables.figures.shape[1], self.idle_threads)
            evaluate(sheet, tables)
            iterations += _STEPS
            for node in progress:
                self._review(nodes[0], tables.figures[:, node.lanes], node, aim)
            if iterations >= _LEAST_ITERATIONS and (tables.figures[GAP] < math.inf).any():
                fix_beyond_gaps(sheet, tables)
            restart(sheet, tables)
            self._between_steps()
        pairs = zip(nodes, progress, strict=True)
        return [_unload(node, tables, its_progress, aim.target) for node, its_progress in pairs]

    def _load(self, nodes: list[NodeBound]) -> tuple[Tables, list[_Progress]]:
        first, plans = nodes[0], nodes[0].sheet.plans
        tables, progress = self._workspace.tables(first.sheet, len(nodes)), []
        tables.states[:], tables.figures[WEIGHT] = AT_ZERO, first.weight
        tables.figures[GAP] = math.inf
        for at, node in enumerate(nodes):
            lanes = slice(at * plans, (at + 1) * plans)
            put_lanes(tables.states, lanes.start, node.states)
            tables.figures[[SHARE, SHARE_IMAGE], lanes] = first.shares
            tables.figures[RESTARTS, lanes] = AT_IMAGE
            progress.append(_Progress(lanes, [-math.inf]))
        prepare(first.sheet, tables, first.point, first.duals)
        return tables, progress

    def _review(
        self, parent: NodeBound, figures: NDArray[np.float64], node: _Progress, aim: Aim
    ) -> None:
        """Take in a node's latest figures, and leave there its gap and whether it restarts.

        A restart sets the bound back by about as many steps as most nodes get, so they are rare.
        """
        lines, unit = figures.tolist(), parent.sheet.unit
        offset, value = float(parent.sheet.program.offsets[0]), unit * sum(lines[VALUE])
        magnitude = unit * sum(lines[MAGNITUDE]) + abs(offset) + abs(value)
        terms = len(parent.sheet.program.sides) + len(parent.sheet.program.cost)
        latest = sum(lines[SHARE_IMAGE]) * offset + value - rounding(terms) * magnitude
        iterations, bound = _STEPS * len(node.history), max(node.history[-1], latest)
        node.history.append(bound)
        gap = aim.horizon - bound
        figures[GAP] = math.inf if bound > aim.target else (aim.target - latest) / unit

        mean_cost = sum(map(operator.mul, lines[SHARE_IMAGE], lines[COST]))
        is_lopsided = unit * (max(lines[COST]) - mean_cost) > _LOPSIDED * gap >= 0
        boosted = _BOOST * lines[WEIGHT][0]
        fall = max(bound, parent.bound) - latest
        if fall > _RUNAWAY * (aim.horizon - self._root_bound) and node.caution < _MOST_CAUTION:
            figures[RESTARTS], node.caution = AT_ANCHOR, _CAUTION * node.caution
        elif is_lopsided and lines[AGE][0] >= _PATIENCE and boosted <= _MOST_BOOST * parent.weight:
            figures[RESTARTS], figures[WEIGHT] = AT_IMAGE, boosted
        node.is_settled |= (
            gap < 0
            or iterations >= _MOST_ITERATIONS
            or (
                iterations >= _LEAST_ITERATIONS
                and not is_lopsided
                and bound - node.history[len(node.history) // 2] < _LEAST_PROGRESS * gap
                and fall < _UNSTEADY * gap
            )
        )


def _unload(node: NodeBound, tables: Tables, progress: _Progress, target: float) -> NodeBound:
    lanes, bound = progress.lanes, max(node.bound, progress.history[-1])
    if bound > target:
        return replace(node, bound=bound)

    def own(stack: NDArray[Any]) -> NDArray[Any]:
        part = np.empty((stack.shape[1], node.sheet.plans), stack.dtype)
        take_lanes(stack, lanes.start, part)
        return part

    return replace(
        node,
        implied=own(tables.implied),
        point=own(tables.point),
        duals=own(tables.dual_image),
        shares=tables.figures[SHARE_IMAGE, lanes].copy(),
        bound=bound,
    )
