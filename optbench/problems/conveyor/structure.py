"""Validates a conveyor's graph, orders it and finds the multiplicities."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from optbench.errors import unknown_name
from optbench.problems.conveyor.types import DEFAULT_ITEMS, Instance, Node

INPUT_COUNTS = {"bop": 0, "op": 1, "and": 2, "mul": 1, "red": 1, "get1": 1, "get2": 1, "put": 2}
_LARGEST_MULTIPLICITY_TERM = 10**12


class StructureError(ValueError):
    """``node`` is where a file's message should point, if anywhere."""

    def __init__(self, cause: str, node: str | None = None) -> None:
        super().__init__(cause)
        self.node = node


def assemble(
    nodes: Iterable[Node], resources: Mapping[str, Fraction], items: int = DEFAULT_ITEMS
) -> Instance:
    by_name = {node.name: node for node in nodes}
    for node in by_name.values():
        _require_known_names(node, by_name, resources)
    order = _ordered(by_name)
    multiplicities = _multiplicities(order)
    if not any(node.duration and (node.kits or any(node.needs.values())) for node in order):
        cause = "nothing limits the rate: give an operation that takes time 'needs' or 'kits'"
        raise StructureError(cause)
    return Instance(by_name, resources, order, multiplicities, items)


def input_runs(node: Node) -> Fraction:
    """The runs of each input per run of the node."""
    match node.type:
        case "mul":
            return Fraction(1, node.factor)
        case "red":
            return Fraction(node.factor)
        case "get1" | "get2":
            return Fraction(2)
        case "put":
            return Fraction(1, 2)
    return Fraction(1)


def _require_known_names(
    node: Node, nodes: Mapping[str, Node], resources: Mapping[str, Fraction]
) -> None:
    count, takes_more = INPUT_COUNTS[node.type], node.type == "and"
    if len(node.after) < count or (len(node.after) > count and not takes_more):
        wanted = ("no node", "one node", "two nodes")[count] + " or more" * takes_more
        cause = f"the type {node.type} comes 'after' {wanted}, not {len(node.after)}"
        raise StructureError(cause, node.name)
    for kind, names, known in (("node", node.after, nodes), ("resource", node.needs, resources)):
        for name in names:
            if name not in known:
                raise StructureError(unknown_name(kind, name, known), node.name)


def _ordered(nodes: Mapping[str, Node]) -> tuple[Node, ...]:
    try:
        order = list(TopologicalSorter({n.name: n.after for n in nodes.values()}).static_order())
    except CycleError as error:
        cycle = error.args[1]
        raise StructureError(f"the nodes form a cycle: {' -> '.join(cycle)}", cycle[0]) from None
    inputs = {name for node in nodes.values() for name in node.after}
    if len(finals := [name for name in nodes if name not in inputs]) > 1:
        cause = f"a conveyor has one final node, but nothing comes after {', '.join(finals)}"
        raise StructureError(cause, finals[0])
    return tuple(nodes[name] for name in order)


def _multiplicities(order: tuple[Node, ...]) -> dict[str, Fraction]:
    found, asked_by = {order[-1].name: Fraction(1)}, {}
    for node in reversed(order):
        runs = found[node.name] * input_runs(node)
        if max(runs.numerator, runs.denominator) > _LARGEST_MULTIPLICITY_TERM:
            raise StructureError("the multiplicities need more than 12 digits here", node.name)
        for name in node.after:
            if name not in found:
                found[name], asked_by[name] = runs, node.name
            elif found[name] != runs:
                raise StructureError(
                    f"inconsistent multiplicities: per finished item, '{asked_by[name]}' takes "
                    f"{found[name]} and '{node.name}' takes {runs} of the runs of '{name}'",
                    name,
                )
    return found
