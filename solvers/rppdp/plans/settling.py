"""Iterates on sibling nodes until each bound passes the target, or is unlikely to."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bounds import primal_dual
from ..bounds.first_order import Restarts
from ..bounds.program import AT_ZERO
from ..bounds.reduced_costs import ROUNDING
from .evaluation import evaluate, fix_beyond_gaps
from .iterations import iterate, prepare, put_lanes, restart, take_lanes
from .lanes import WIDTH
from .node_bound import NodeBound
from .tables import (
    COST,
    COST_LENGTH,
    DUAL_DISTANCE,
    GAP,
    LENGTH,
    MAGNITUDE,
    PRIMAL_DISTANCE,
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
_UNSTEADY, _UNSETTLED = 0.3, 2
"""In gaps: how far the latest bound may lie below the best, and the point's cost above it."""
_DRAGGING, _MOST_RISE = 160, 10


def pairs_at_once(plans: int) -> int:
    """How many pairs of nodes take no longer than one."""
    return max(1, WIDTH // (2 * plans))


@dataclass
class _Progress:
    lanes: slice
    history: list[float]
    """The best bound after each round of steps."""
    restarts: Restarts
    is_settled: bool = False


class Settler:
    """Threads may share it."""

    def __init__(self, least_weight: float, between_steps: Callable[[], None]) -> None:
        self._least_weight, self._between_steps = least_weight, between_steps
        self._workspace = Workspace()

    def settle(self, nodes: list[NodeBound], target: float) -> list[NodeBound]:
        """The nodes, which differ in their states only, with new bounds."""
        open_nodes = [node for node in nodes if node.bound <= target]
        settled = iter(self._settle(open_nodes, target) if open_nodes else [])
        return [next(settled) if node.bound <= target else node for node in nodes]

    def _settle(self, nodes: list[NodeBound], target: float) -> list[NodeBound]:
        sheet = nodes[0].sheet
        tables, progress = self._load(nodes)
        iterations = 0
        while not all(node.is_settled for node in progress):
            if tables.figures[RESTARTS].any():
                restart(sheet, tables)
                for node in progress:
                    self._rebalance(tables.figures[:, node.lanes], iterations)
            iterate(sheet, tables, _STEPS)
            evaluate(sheet, tables)
            iterations += _STEPS
            for node in progress:
                _review(nodes[0], tables.figures[:, node.lanes], node, target, iterations)
            if iterations >= _LEAST_ITERATIONS and (tables.figures[GAP] < math.inf).any():
                fix_beyond_gaps(sheet, tables)
            self._between_steps()
        pairs = zip(nodes, progress, strict=True)
        return [_unload(node, tables, its_progress, target) for node, its_progress in pairs]

    def _load(self, nodes: list[NodeBound]) -> tuple[Tables, list[_Progress]]:
        first, plans = nodes[0], nodes[0].sheet.plans
        tables, progress = self._workspace.tables(first.sheet, len(nodes)), []
        tables.states[:], tables.figures[WEIGHT] = AT_ZERO, first.weight
        tables.figures[GAP] = math.inf
        for at, node in enumerate(nodes):
            lanes = slice(at * plans, (at + 1) * plans)
            put_lanes(tables.states, lanes.start, node.states)
            tables.figures[[SHARE, SHARE_IMAGE], lanes] = first.shares
            tables.figures[RESTARTS, lanes] = True
            progress.append(_Progress(lanes, [node.bound], Restarts()))
        prepare(first.sheet, tables, first.point, first.duals)
        return tables, progress

    def _rebalance(self, figures: NDArray[np.float64], iterations: int) -> None:
        """The weight only rises, and only if the steps drag on: the first say little about it."""
        if not figures[RESTARTS, 0]:
            return
        lines = figures.tolist()
        figures[SHARE_STEP] = primal_dual.SHARE_STEP / max(1e-3, *lines[COST_LENGTH])
        primal, dual = sum(lines[PRIMAL_DISTANCE]), sum(lines[DUAL_DISTANCE])
        if iterations >= _DRAGGING and min(primal, dual) > 1e-7:
            moved = lines[WEIGHT][0] ** 0.7 * (dual / primal) ** 0.3
            figures[WEIGHT] = min(max(moved, self._least_weight), _MOST_RISE * self._least_weight)


def _review(
    parent: NodeBound, figures: NDArray[np.float64], node: _Progress, target: float, iterations: int
) -> None:
    """Take in a node's latest figures, and leave there its gap and whether it restarts."""
    lines, unit = figures.tolist(), parent.sheet.unit
    offset, value = float(parent.sheet.program.offsets[0]), unit * sum(lines[VALUE])
    magnitude = unit * sum(lines[MAGNITUDE]) + abs(offset) + abs(value)
    latest = sum(lines[SHARE_IMAGE]) * offset + value - ROUNDING * magnitude
    bound = max(node.history[-1], latest)
    node.history.append(bound)
    gap, is_closed = target - bound, bound > target
    figures[GAP] = math.inf if is_closed else (target - latest) / unit
    figures[RESTARTS] = not is_closed and node.restarts.is_due(
        math.sqrt(sum(lines[LENGTH])), _STEPS, iterations
    )
    node.is_settled |= (
        is_closed
        or iterations >= _MOST_ITERATIONS
        or (
            iterations >= _LEAST_ITERATIONS
            and bound - node.history[len(node.history) // 2] < _LEAST_PROGRESS * gap
            and bound - latest < _UNSTEADY * gap
            and offset + unit * max(lines[COST]) - bound < _UNSETTLED * gap
        )
    )


def _unload(node: NodeBound, tables: Tables, progress: _Progress, target: float) -> NodeBound:
    lanes, bound = progress.lanes, progress.history[-1]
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
        weight=float(tables.figures[WEIGHT, lanes.start]),
        bound=bound,
    )
