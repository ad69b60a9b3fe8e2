"""Names of variables and rows, which are spelt out only when somebody reads them."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

Name = str | Callable[..., str] | None
"""``"x"`` names a block ``x[0,0]``, ``x[0,1]``, ...; a function gets the indices of each entry."""


class BlockNames(Sequence[str]):
    """An empty text stands for an entry without a name."""

    def __init__(self, blocks: Sequence[tuple[Name, tuple[int, ...]]]) -> None:
        self._blocks = tuple(blocks)

    def __len__(self) -> int:
        return sum(math.prod(shape) for _, shape in self._blocks)

    def __getitem__(self, position: Any) -> Any:
        return self._spelt[position]

    def __iter__(self) -> Iterator[str]:
        return iter(self._spelt)

    def __reduce__(self) -> tuple[Any, ...]:
        """A naming function may be a lambda, which cannot be sent to another process."""
        return list, (self._spelt,)

    @cached_property
    def _spelt(self) -> list[str]:
        return [_spell(name, index) for name, shape in self._blocks for index in np.ndindex(shape)]


def _spell(name: Name, index: tuple[int, ...]) -> str:
    if callable(name):
        return name(*index)
    return f"{name}[{','.join(map(str, index))}]" if name and index else name or ""
