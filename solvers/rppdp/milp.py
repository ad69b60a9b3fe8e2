"""Model (1)-(11) on the arcs that are not dominated.

It shares no code with ``exact``, so that its proofs confirm that method's.
"""

from functools import partial

import numpy as np
from scipy.sparse import csgraph

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp import detached
from optbench.milp.model import Floats, Indices
from optbench.parameters import Parameters
from optbench.problems.rppdp.types import NO_ARC, Instance, Plan, Solution

_LARGE_MODEL = 10_000
"""Flow variables from which on a solver may overrun its limit."""
_LARGEST_WHOLE_COST = 1e6


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    arcs = _arcs_by_route(instance)
    is_large = instance.plan_count * sum(map(len, arcs)) >= _LARGE_MODEL
    detached.carry_out(partial(_solve, instance, arcs), run, is_large=is_large)


def _solve(instance: Instance, arcs: list[Indices], run: Run) -> None:
    model = _Model(instance, arcs)
    milp.solve_and_report(run, model.builder.build(), model.decode, whole_objective=model.is_whole)


def _arcs_by_route(instance: Instance) -> list[Indices]:
    """Each route's direct arcs, and those on a way through hubs that beats the direct arc."""
    costs, hubs = np.where(instance.weights == NO_ARC, np.inf, instance.weights), instance.hubs
    np.fill_diagonal(costs, np.inf)
    via_hubs = np.full_like(costs, np.inf)
    via_hubs[np.ix_(hubs, hubs)] = costs[np.ix_(hubs, hubs)]
    found = []
    for before, after in instance.order:
        firsts, lasts = instance.clusters[before], instance.clusters[after]
        vertices, count = np.r_[firsts, lasts, hubs], len(firsts) + len(lasts)
        ends, inner = slice(len(firsts), count), slice(count, None)
        own = via_hubs[np.ix_(vertices, vertices)]
        own[: len(firsts), inner] = costs[np.ix_(firsts, hubs)]
        own[inner, ends] = costs[np.ix_(hubs, lasts)]
        distances = csgraph.shortest_path(csgraph.csgraph_from_dense(own, null_value=np.inf))
        direct, is_kept = costs[np.ix_(firsts, lasts)], np.zeros(own.shape, bool)
        for first, last in np.ndindex(direct.shape):
            through = distances[first][:, None] + own + distances[:, len(firsts) + last]
            is_kept |= through < direct[first, last]
        is_kept[: len(firsts), ends] = np.isfinite(direct)
        found.append(vertices[np.argwhere(is_kept)])
    return found


class _Model:
    def __init__(self, instance: Instance, arcs: list[Indices]) -> None:
        self._instance, self._arcs, self.builder = instance, arcs, milp.ModelBuilder()
        builder, plans, hubs = self.builder, instance.plan_count, instance.hubs
        costs = instance.payable_costs
        self.is_whole = not (costs % 1).any()
        is_integer = self.is_whole and costs.max(initial=0) <= _LARGEST_WHOLE_COST
        self._uses = builder.add_binaries((plans, instance.vertex_count))
        self._costs = builder.add_rows((plans, 1), upper=0.0)
        builder.add_terms(self._costs, builder.add_variables(cost=1.0, integer=is_integer), -1.0)
        builder.add_terms(self._costs, self._uses[:, hubs], instance.opening_costs)
        self._loads = builder.add_rows(self._uses.shape, upper=0.0)
        capacities = np.minimum(instance.capacities, len(arcs))
        builder.add_terms(self._loads[:, hubs], self._uses[:, hubs], -capacities)
        self._flows = [self._add_route(*route) for route in zip(instance.order, arcs, strict=True)]
        for vertices in instance.clusters:
            builder.add_terms(builder.add_equations((plans, 1), 1.0), self._uses[:, vertices])
        inner = [instance.clusters[cluster] for cluster in instance.production_clusters]
        contested = np.concatenate([hubs, *inner])
        builder.add_terms(builder.add_rows(len(contested), upper=1.0), self._uses[:, contested])
        if inner:
            self._order_plans()

    def decode(self, values: Floats) -> Solution:
        plans = [Plan(routes=[]) for _ in self._uses]
        for arcs, flows in zip(self._arcs, self._flows, strict=True):
            for plan, taken in zip(plans, values[flows] > 0.5, strict=True):
                onward = dict(arcs[taken].tolist())
                route = [next(tail for tail in onward if tail not in self._instance.hub_position)]
                while route[-1] in onward:
                    route.append(onward.pop(route[-1]))
                plan.routes.append(route)
        return Solution(plans=plans)

    def _add_route(self, ends: tuple[int, int], arcs: Indices) -> Indices:
        instance, builder, (tails, heads) = self._instance, self.builder, arcs.T
        flows = builder.add_binaries((instance.plan_count, len(arcs)))
        builder.add_terms(self._costs, flows, instance.weights[tails, heads])
        firsts, lasts = (instance.clusters[end] for end in ends)
        vertices = np.unique(np.r_[firsts, lasts, tails, heads])
        balances = builder.add_equations((instance.plan_count, len(vertices)))
        for side, cluster, sign in ((tails, firsts, 1.0), (heads, lasts, -1.0)):
            builder.add_terms(balances[:, np.searchsorted(vertices, side)], flows, sign)
            rows = balances[:, np.searchsorted(vertices, cluster)]
            builder.add_terms(rows, self._uses[:, cluster], -sign)
        # A route passes a hub at most once, and only if its plan opens it.
        enters = np.isin(heads, instance.hubs)
        hubs, place = np.unique(heads[enters], return_inverse=True)
        visits = builder.add_rows((instance.plan_count, len(hubs)), upper=0.0)
        builder.add_terms(visits, self._uses[:, hubs], -1.0)
        builder.add_terms(visits[:, place], flows[:, enters])
        builder.add_terms(self._loads[:, heads[enters]], flows[:, enters])
        return flows

    def _order_plans(self) -> None:
        """Plans are interchangeable, so their vertices may rise in the cluster of most routes."""
        instance = self._instance
        degrees = np.bincount(np.ravel(instance.order), minlength=len(instance.clusters))
        vertices = instance.clusters[max(instance.production_clusters, key=degrees.__getitem__)]
        places = np.arange(len(vertices))
        rows = self.builder.add_rows((instance.plan_count - 1, 1), upper=-1.0)
        self.builder.add_terms(rows, self._uses[:-1, vertices], places)
        self.builder.add_terms(rows, self._uses[1:, vertices], -places)


ALGORITHM = Algorithm(
    solve, "model (1)-(11) on the arcs that are not dominated", "exact", uses_backend=True
)
