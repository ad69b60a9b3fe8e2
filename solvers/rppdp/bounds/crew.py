"""Lets idle threads share the passes of one kernel over a matrix.

A pass takes microseconds, so the threads meet on a board in memory and not through Python. Each
has its own part of every pass. The leader also takes the parts that nobody has claimed, so it
never waits for a helper that is late.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from optbench.kernels import inner, kernel

from ..model.route_arcs import Floats
from .program import Sparse

T = TypeVar("T")
Board = NDArray[np.int64]
"""By part, the latest pass that is claimed and that is done. The leader's claim opens a pass."""
LEADER, NO_PART = 0, -1
_CLAIMED, _DONE, _BOARD_WIDTH = 0, 8, 16
"""A cache line apart."""
_DISMISSED = np.iinfo(np.int64).max
_LEAST_PART = 10_000
"""Coefficients; on fewer, meeting costs more than it saves."""
_LINE_COST = 3
"""What a line costs beside its coefficients, counted in those."""
_SPINS = 2_000
_yield_processor = types.ExternalFunction("sched_yield", types.int32())


class Crew:
    """Its threads end with the ``with`` block. A crew of one starts none."""

    def __init__(self, threads: int = 1) -> None:
        self._pool = ThreadPoolExecutor(threads - 1) if threads > 1 else None
        self._helpers = threads - 1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def share(
        self,
        work: Callable[[Board, Floats, int], T],
        coefficients: int,
        sums: int,
        idle: int | None = None,
    ) -> T:
        """Calls ``work`` for each member, with a board and room for so many sums of each part."""
        helpers = min(self._helpers if idle is None else idle, coefficients // _LEAST_PART - 1)
        parts = 1 + max(helpers, 0) if self._pool else 1
        board, room = np.zeros((parts, _BOARD_WIDTH), np.int64), np.zeros((parts, sums))
        try:
            for member in range(1, parts):
                assert self._pool
                self._pool.submit(work, board, room, member)
            return work(board, room, LEADER)
        finally:
            board[1:, _CLAIMED] = _DISMISSED
            board[LEADER, _CLAIMED] = _DISMISSED  # last, since it wakes the helpers


ALONE = Crew()


@inner
@kernel
def first_part(board: Board, member: int, number: int) -> int:
    """Passes count from 1. The leader opens this one, and a helper waits for that."""
    if member != LEADER:
        _wait(board, LEADER, _CLAIMED, number)
        return member if _lift(board, member, _CLAIMED, number) < number else NO_PART
    if len(board) > 1:
        _lift(board, LEADER, _CLAIMED, number)
    return LEADER


@inner
@kernel
def next_part(board: Board, member: int, number: int, done: int) -> int:
    """When the leader gets none, the whole pass is done."""
    if done != LEADER:
        _lift(board, done, _DONE, number)
    if member == LEADER:
        for part in range(done + 1, len(board)):
            if _lift(board, part, _CLAIMED, number) < number:
                return part
        for part in range(1, len(board)):
            _wait(board, part, _DONE, number)
    return NO_PART


@inner
@kernel
def first_line(matrix: Sparse, part: int, parts: int) -> int:
    """Parts take about equally long. That after the last begins at the end."""
    starts, low, high = matrix[0], 0, len(matrix[0]) - 1
    before = (np.int64(starts[high]) + _LINE_COST * high) * part // parts
    while low < high:
        middle = (low + high) // 2
        if np.int64(starts[middle]) + _LINE_COST * middle < before:
            low = middle + 1
        else:
            high = middle
    return low


@inner
@kernel
def _wait(board: Board, part: int, place: int, number: int) -> None:
    spins = 0
    while _read(board, part, place) < number:
        spins += 1
        if spins > _SPINS:  # the other thread may be waiting for this processor
            _yield_processor()


def _place(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    board = context.make_array(signature.args[0])(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, signature.args[0], board, values[1:3])


@intrinsic
def _read(_: Any, board: Any, part: Any, place: Any) -> Any:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.load_atomic(_place(context, builder, signature, values), "acquire", 8)

    return types.int64(board, types.intp, types.intp), lower


@intrinsic
def _lift(_: Any, board: Any, part: Any, place: Any, number: Any) -> Any:
    """Raises an entry to the number in one step, and returns what it was."""

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        entry = _place(context, builder, signature, values)
        return builder.atomic_rmw("max", entry, values[3], "acq_rel")

    return types.int64(board, types.intp, types.intp, types.int64), lower
