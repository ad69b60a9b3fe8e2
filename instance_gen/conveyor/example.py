"""The paper's five examples. Operations keep its numbers."""

from fractions import Fraction

from pydantic import Field

from optbench.generator import Generator, SeededParameters
from optbench.problems.conveyor.structure import assemble
from optbench.problems.conveyor.types import Instance, Node


class ExampleParameters(SeededParameters):
    number: int = Field(1, ge=1, le=5)
    """Which of the paper's examples. The seed has no effect."""


def _operation(
    name: str, after: str | None, duration: int, *resources: int, kits: int | None = None
) -> Node:
    needs = {f"r{number}": Fraction(1) for number in resources}
    inputs = (after,) if after else ()
    return Node(name, "op" if after else "bop", inputs, Fraction(duration), needs=needs, kits=kits)


_NODES = {
    1: [
        _operation("1", None, 1, kits=1),
        _operation("2", None, 4, kits=1),
        _operation("3", "1", 2, kits=1),
        Node("4", "and", ("2", "3")),
        _operation("5", "4", 1, kits=1),
    ],
    2: [
        _operation("1", None, 3, 1),
        _operation("2", "1", 1, 1),
        _operation("3", "2", 1, 1),
        _operation("4", "3", 2, 1),
        _operation("5", "4", 2, 1),
    ],
    3: [  # the graph is inferred from the multiplicities of Table 2
        _operation("1", None, 9, 1),
        Node("double", "mul", ("1",), factor=2),
        _operation("2", "double", 4, 1, 2),
        Node("triple", "mul", ("2",), factor=3),
        _operation("3", "triple", 1, 1, 2),
    ],
    4: [
        _operation("1", None, 3, 1),
        _operation("2", None, 1, 1, 2),
        Node("join", "and", ("1", "2")),
        _operation("3", "join", 1, 1, 2),
    ],
    5: [  # one of several graphs that use every trigger and fit Table 4
        _operation("1", None, 3, 1, 2),
        Node("triple", "mul", ("1",), factor=3),
        _operation("2", "triple", 1, 1, 2),
        Node("even", "get1", ("2",)),
        Node("odd", "get2", ("2",)),
        _operation("3", "even", 1, 1, 3),
        _operation("4", "3", 2, 1, 3),
        _operation("5", "odd", 1, 1, 3),
        Node("merge", "put", ("4", "5")),
        _operation("6", None, 1, 1),
        Node("join", "and", ("merge", "6")),
        _operation("7", "join", 2, 1, 2),
        Node("batch", "red", ("7",), factor=3),
        _operation("8", "batch", 1, 1, 2),
    ],
}
# That of example 2 is assumed: the sum of its printed kits.
_LIMITS = {1: [], 2: [9], 3: [13, 10], 4: [5, 2], 5: [44, 26, 12]}


def build(parameters: ExampleParameters) -> Instance:
    limits = enumerate(_LIMITS[parameters.number], start=1)
    return assemble(_NODES[parameters.number], {f"r{at}": Fraction(size) for at, size in limits})


GENERATOR = Generator(build, "the paper's five examples", ExampleParameters)
