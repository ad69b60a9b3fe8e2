"""A complete node as a model for the backend, with a variable for each arc of its graphs."""

from dataclasses import replace

import numpy as np

from optbench import milp
from optbench.problems.rppdp.types import Solution

from ..model.cost_scale import has_small_whole_costs
from ..model.route_arcs import Floats, Indices
from .choices import Choices
from .node import Node
from .rounding import cheapest_routes


class PlanLeaf:
    def __init__(self, node: Node) -> None:
        self._node, self.bound = node, node.estimate
        self._graphs = [node.graphs[part] for part in node.part_of]
        self.size = sum(
            len(graph.tails) + len(graph.cost) for graph in (*self._graphs, node.claims)
        )

    def round(self) -> None:
        """The search has rounded it already."""

    def model(self, target: float) -> milp.Model:
        node, network, builder = self._node, self._node.network, milp.ModelBuilder()
        instance = network.instance
        self._uses = builder.add_binaries(node.prices.shape)
        claimed = builder.add_binaries(node.allowed.shape)
        is_whole = has_small_whole_costs(instance)
        costs = builder.add_rows(node.plans, upper=0.0)
        builder.add_terms(
            costs, builder.add_variables(upper=target, cost=1.0, integer=is_whole), -1
        )
        builder.add_terms(costs[:, None], claimed[:-1, instance.hubs], instance.opening_costs)
        for row, graph, uses in zip(costs, self._graphs, self._uses, strict=True):
            builder.add_terms(row, _add_choices(builder, graph, uses), graph.cost)
        _add_choices(builder, node.claims, claimed.ravel())
        visits = self._uses[:, instance.vertex_count :]
        builder.add_terms(rows := builder.add_rows(visits.shape, upper=0.0), visits)
        builder.add_terms(rows, claimed[:-1, instance.vertex_count :], -1.0)
        rows = builder.add_rows(len(network.plants), upper=1.0)
        builder.add_terms(rows, self._uses[:, network.plants])
        return builder.build()

    def solution(self, values: Floats) -> Solution:
        allowed = self._node.allowed.copy()
        allowed[:-1] = values[self._uses] > 0.5
        solution, _ = cheapest_routes(replace(self._node, allowed=allowed))
        assert solution
        return solution


def _add_choices(builder: milp.ModelBuilder, graph: Choices, leaves: Indices) -> Indices:
    """Each leaf and node is used as often as the taken arcs need it, and the root once."""
    arcs, count = builder.add_binaries(len(graph.cost)), len(leaves) + len(graph.first_arc) - 1
    rows = builder.add_equations(count, np.arange(count) == count - 1)
    builder.add_terms(rows[: len(leaves)], leaves)
    builder.add_terms(np.repeat(rows[len(leaves) :], np.diff(graph.first_arc)), arcs)
    builder.add_terms(rows[graph.tails], np.repeat(arcs, np.diff(graph.first_tail)), -1.0)
    return arcs
