"""The last relaxation: a network of starts, whose arcs say which job may follow which.

It shrinks as bounds rule arcs out, and is refined until its cheapest path runs each job once.
Nodes stand in the order of time, from the source to the sink, whose job is one past the last.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats
from .neighbours import Neighbours, cost_at, job_table, least_makespan, may_follow

Indices = NDArray[np.int32]
Arrays = tuple[Indices, Floats, Indices, Indices]
MOST_ARCS = 24_000_000
_ARCS_PER_NODE = 4
"""The nodes are limited to this part of ``MOST_ARCS``."""
NO_JOB = -1


@dataclass(frozen=True)
class Network:
    jobs: Indices
    costs: Floats
    first_arcs: Indices
    heads: Indices

    @property
    def is_empty(self) -> bool:
        return not len(self.heads)

    def cheapest_path(self, prices: Floats) -> tuple[float, Integers]:
        """The bound that the prices give, and the jobs along the path."""
        value, path = _cheapest_path(*self._arrays, np.append(prices, 0.0))
        return value + prices.sum(), path

    def refined(self, prices: Floats, ceiling: float, job: int = NO_JOB) -> "Network | None":
        """Only the paths up to ``ceiling`` that run ``job`` once; None if that is too large."""
        limit = ceiling - prices.sum()
        return _checked(_refine(*self._arrays, np.append(prices, 0.0), limit, job, MOST_ARCS))

    @property
    def _arrays(self) -> Arrays:
        return self.jobs, self.costs, self.first_arcs, self.heads


def network_of(instance: Instance, rest: Floats, prices: Floats, ceiling: float) -> Network | None:
    """It holds an optimal schedule if that costs at most ``ceiling``. None if it is too large.

    ``rest`` bounds, by end and job, what the way on costs at these prices.
    """
    limit = ceiling - prices.sum()
    arrays = _build(job_table(instance), prices, rest, least_makespan(instance), limit, MOST_ARCS)
    network = _checked(arrays)
    return network and network.refined(prices, ceiling)


def _checked(arrays: Arrays) -> Network | None:
    return Network(*arrays) if len(arrays[0]) else None


@kernel
def _too_large() -> Arrays:
    nothing = np.empty(0, np.int32)
    return nothing, np.empty(0), nothing, nothing


@kernel
def _build(
    jobs: Integers,
    prices: Floats,
    rest: Floats,
    least_makespan: int,
    limit: float,
    most_arcs: int,
) -> Arrays:
    """Goes forwards through the cells of start and job; the labels bound what follows."""
    release, lengths, count, last = jobs[0], jobs[3], len(prices), len(rest) - 1
    sink_cell, most_nodes = last * count, most_arcs // _ARCS_PER_NODE
    reached = np.full(sink_cell, np.inf)
    numbers = np.empty(sink_cell + 1, np.int32)
    node_jobs, costs = np.empty(most_nodes + 1, np.int32), np.empty(most_nodes + 1)
    first_arcs, heads = np.empty(most_nodes + 2, np.int32), np.empty(most_arcs, np.int32)
    nodes = arcs = 0
    for cell in range(-1, sink_cell):
        job, start, end, label, cost = count, 0, 0, 0.0, 0
        if cell >= 0:
            label = reached[cell]
            if label == np.inf:
                continue
            start, job = divmod(cell, count)
            end, cost, numbers[cell] = start + lengths[job], cost_at(jobs, job, start), nodes
        if nodes == most_nodes or arcs + count >= most_arcs:
            return _too_large()
        node_jobs[nodes], costs[nodes], first_arcs[nodes] = job, cost, arcs
        nodes += 1
        for other in range(count):
            begins = max(end, release[other])
            ends = begins + lengths[other]
            if other == job or ends > last:
                continue
            value = label + (cost_at(jobs, other, begins) - prices[other])
            if value + rest[ends, other] > limit:
                continue
            if cell < 0 or may_follow(jobs, job, start, other):
                heads[arcs] = head = begins * count + other
                reached[head] = min(reached[head], value)
                arcs += 1
        if end >= least_makespan:
            heads[arcs] = sink_cell
            arcs += 1
    numbers[sink_cell], node_jobs[nodes], costs[nodes] = nodes, count, 0.0
    first_arcs[nodes] = first_arcs[nodes + 1] = arcs
    for arc in range(arcs):
        heads[arc] = numbers[heads[arc]]
    return node_jobs[: nodes + 1], costs[: nodes + 1], first_arcs[: nodes + 2], heads[:arcs]


@kernel
def _cheapest_path(
    jobs: Indices, costs: Floats, first_arcs: Indices, heads: Indices, prices: Floats
) -> tuple[float, Integers]:
    sink = len(jobs) - 1
    rest = np.empty(len(jobs))
    rest[sink] = 0.0
    for node in range(sink - 1, -1, -1):
        best = np.inf
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            label = rest[np.uint32(heads[np.uint32(arc)])]  # unsigned, to spare the wrap-around
            best = label if label < best else best
        rest[node] = best + (costs[node] - prices[jobs[node]])
    path, count, node = np.empty(sink, np.int64), 0, 0
    while rest[0] < np.inf:
        chosen = heads[first_arcs[node]]
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            if rest[heads[arc]] < rest[chosen]:
                chosen = heads[arc]
        if chosen == sink:
            break
        node, path[count] = chosen, jobs[chosen]
        count += 1
    return rest[0], path[:count].copy()


@kernel
def _refine(
    jobs: Indices,
    costs: Floats,
    first_arcs: Indices,
    heads: Indices,
    prices: Floats,
    limit: float,
    job: int,
    most_arcs: int,
) -> Arrays:
    """A node becomes two states: 2 node before ``job`` has run, and 2 node + 1 from then on."""
    sink, most_nodes = len(jobs) - 1, most_arcs // _ARCS_PER_NODE
    least = 1 if job == NO_JOB else 0
    rest = np.full(2 * len(jobs), np.inf)  # with the state's own cost
    rest[2 * sink + 1] = 0.0
    for node in range(sink - 1, -1, -1):
        for done in range(1 if jobs[node] == job else least, 2):
            best = np.inf
            for arc in range(first_arcs[node], first_arcs[node + 1]):
                runs = done + (jobs[heads[arc]] == job)
                if runs < 2:
                    best = min(best, rest[2 * heads[arc] + runs])
            rest[2 * node + done] = best + (costs[node] - prices[jobs[node]])

    before = np.full(len(rest), np.inf)  # without it
    before[least] = before[2 * sink + 1] = 0.0
    numbers, size = np.empty(len(rest), np.int32), min(len(rest), most_nodes)
    new_jobs, new_costs = np.empty(size, np.int32), np.empty(size)
    new_first, new_heads = np.empty(size + 1, np.int32), np.empty(2 * len(heads), np.int32)
    nodes = arcs = 0
    for state in range(len(rest)):
        if before[state] == np.inf:
            continue
        if nodes == size or arcs > most_arcs:
            return _too_large()
        node, done = divmod(state, 2)
        numbers[state], new_first[nodes] = nodes, arcs
        new_jobs[nodes], new_costs[nodes] = jobs[node], costs[node]
        nodes += 1
        label = before[state] + (costs[node] - prices[jobs[node]])
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            runs = done + (jobs[heads[arc]] == job)
            head = 2 * heads[arc] + runs
            if runs < 2 and label + rest[head] <= limit:
                before[head] = min(before[head], label)
                new_heads[arcs] = head
                arcs += 1
    new_first[nodes] = arcs
    for arc in range(arcs):
        new_heads[arc] = numbers[new_heads[arc]]
    return new_jobs[:nodes], new_costs[:nodes], new_first[: nodes + 1], new_heads[:arcs]


def warm_up() -> None:
    zero, prices = np.zeros(1, np.int64), np.zeros(1)
    neighbours = Neighbours(instance := Instance(zero, zero, zero, 1))
    neighbours.cheapest_path(prices)
    if network := network_of(instance, neighbours.rest, prices, 1.0):
        network.cheapest_path(prices)
