"""Instances, settings and solutions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from pydantic import Field

from optbench.files.solution_numbers import Whole
from optbench.parameters import Parameters
from optbench.problem import SolutionModel

NodeType = Literal["bop", "op", "and", "mul", "red", "get1", "get2", "put"]
OPERATIONS = ("bop", "op")
DEFAULT_ITEMS = 12


class Settings(Parameters):
    items: int = Field(DEFAULT_ITEMS, ge=1, le=10**7)
    """How many finished items the reported times and the timetable cover; the rate ignores it."""


@dataclass(frozen=True)
class Node:
    name: str
    type: NodeType
    after: tuple[str, ...] = ()
    duration: Fraction = Fraction(0)
    """p."""
    factor: int = 1
    """q, of mul and red."""
    needs: Mapping[str, Fraction] = field(default_factory=dict)
    """a: what one kit takes of each resource."""
    kits: int | None = None
    """x, if it is not open to choice."""
    efficiency: Fraction = Fraction(1)
    """g: the operation's speed, as a multiple of what its duration says."""

    @property
    def run_time(self) -> Fraction:
        """p / g, so that the timetable reaches the paper's rate g x / (p omega)."""
        return self.duration if self.efficiency == 1 else self.duration / self.efficiency


@dataclass(frozen=True, eq=False)
class Instance:
    """Made by ``structure.assemble``, which validates the graph."""

    nodes: Mapping[str, Node]
    """By name, in the order of the file."""
    resources: Mapping[str, Fraction]
    order: tuple[Node, ...]
    """Each node after its inputs."""
    multiplicities: Mapping[str, Fraction]
    """Omega: the runs of each node per run of the final one."""
    items: int = DEFAULT_ITEMS

    @property
    def final(self) -> Node:
        return self.order[-1]

    @cached_property
    def operations(self) -> list[Node]:
        return [node for node in self.nodes.values() if node.type in OPERATIONS]


class Solution(SolutionModel):
    kits: dict[str, Whole]
    """For every operation, by name."""
