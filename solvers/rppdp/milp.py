"""Model (1)-(11) on the arcs that are not dominated.

It shares no code with ``exact``, so that its proofs confirm that method's.
"""

import math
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
_DUAL_NOISE = 1e-6
"""As a share of the cutoff."""
_WORTH_ANOTHER_PASS = 0.9


class MilpParameters(Parameters):
    objective_cutoff: float | None = None
    """Look only for cheaper solutions. If there is none, this value is the run's bound."""


def solve(instance: Instance, parameters: MilpParameters, run: Run) -> None:
    arcs = _arcs_by_route(instance)
    is_large = instance.plan_count * _count(arcs) >= _LARGE_MODEL
    work = partial(_solve, instance, arcs, parameters.objective_cutoff)
    detached.carry_out(work, run, is_large=is_large)


def _solve(instance: Instance, arcs: list[Indices], cutoff: float | None, run: Run) -> None:
    is_whole, ceiling = not (instance.payable_costs % 1).any(), math.inf
    if cutoff is not None:
        # Half a unit above the next whole value, so that no rounding error excludes that.
        ceiling = math.ceil(cutoff) - 0.5 if is_whole else cutoff
        arcs = _arcs_within(instance, arcs, math.floor(ceiling) if is_whole else ceiling, run)
    model = _Model(instance, arcs, instance.plan_count, ceiling)
    milp.solve_and_report(
        run,
        model.builder.build(),
        model.decode,
        whole_objective=is_whole,
        cutoff=cutoff,
        heuristics=cutoff is None,
    )


def _arcs_within(
    instance: Instance, arcs: list[Indices], ceiling: float, run: Run
) -> list[Indices]:
    """Leave out the arcs whose reduced costs would lift the plans' mean cost above the ceiling."""
    while True:
        mean = _Model(instance, arcs, 1, math.inf)
        options = milp.options_for(run, duals=True, on_doubt=None)
        result = milp.solve(mean.builder.build().relaxed(), run.backend, options)
        if result.reduced_costs is None or result.bound is None:
            return arcs
        room = ceiling - result.bound + _DUAL_NOISE * abs(ceiling)
        # What one plan uses has at least the value 1/k in the mean.
        rises = result.reduced_costs.clip(min=0) / instance.plan_count
        kept = [
            own[rises[flows[0]] + rises[mean.uses[0, own]].sum(axis=1) <= room]
            for own, flows in zip(arcs, mean.flows, strict=True)
        ]
        if _count(kept) >= _WORTH_ANOTHER_PASS * _count(arcs):
            return kept
        arcs = kept


def _count(arcs: list[Indices]) -> int:
    return sum(map(len, arcs))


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
    """With one plan in place of k, its relaxation bounds the mean cost of the k."""

    def __init__(self, instance: Instance, arcs: list[Indices], plans: int, ceiling: float) -> None:
        self._instance, self._arcs, self.builder = instance, arcs, milp.ModelBuilder()
        builder, hubs = self.builder, instance.hubs
        self.uses = builder.add_binaries((plans, instance.vertex_count))
        self._costs = builder.add_rows((plans, 1), upper=0.0)
        builder.add_terms(self._costs, builder.add_variables(upper=ceiling, cost=1.0), -1.0)
        builder.add_terms(self._costs, self.uses[:, hubs], instance.opening_costs)
        self._loads = builder.add_rows(self.uses.shape, upper=0.0)
        capacities = np.minimum(instance.capacities, len(arcs))
        builder.add_terms(self._loads[:, hubs], self.uses[:, hubs], -capacities)
        self.flows = [self._add_route(*route) for route in zip(instance.order, arcs, strict=True)]
        for vertices in instance.clusters:
            builder.add_terms(builder.add_equations((plans, 1), 1.0), self.uses[:, vertices])
        inner = [instance.clusters[cluster] for cluster in instance.production_clusters]
        contested = np.concatenate([hubs, *inner])
        once = builder.add_rows(len(contested), upper=plans / instance.plan_count)
        builder.add_terms(once, self.uses[:, contested])
        if inner:
            self._order_plans()

    def decode(self, values: Floats) -> Solution:
        plans = [Plan(routes=[]) for _ in self.uses]
        for arcs, flows in zip(self._arcs, self.flows, strict=True):
            for plan, taken in zip(plans, values[flows] > 0.5, strict=True):
                onward = dict(arcs[taken].tolist())
                route = [next(tail for tail in onward if tail not in self._instance.hub_position)]
                while route[-1] in onward:
                    route.append(onward.pop(route[-1]))
                plan.routes.append(route)
        return Solution(plans=plans)

    def _add_route(self, ends: tuple[int, int], arcs: Indices) -> Indices:
        instance, builder, (tails, heads) = self._instance, self.builder, arcs.T
        # A direct arc is whole once all else is, and a solver is faster if it need not see to that.
        is_detour = np.isin(arcs, instance.hubs).any(axis=1)
        flows = builder.add_variables((len(self.uses), len(arcs)), upper=1.0, integer=is_detour)
        builder.add_terms(self._costs, flows, instance.weights[tails, heads])
        firsts, lasts = (instance.clusters[end] for end in ends)
        vertices = np.unique(np.r_[firsts, lasts, tails, heads])
        balances = builder.add_equations((len(self.uses), len(vertices)))
        for side, cluster, sign in ((tails, firsts, 1.0), (heads, lasts, -1.0)):
            builder.add_terms(balances[:, np.searchsorted(vertices, side)], flows, sign)
            rows = balances[:, np.searchsorted(vertices, cluster)]
            builder.add_terms(rows, self.uses[:, cluster], -sign)
        # A route passes a hub at most once, and only if its plan opens it.
        enters = np.isin(heads, instance.hubs)
        hubs, place = np.unique(heads[enters], return_inverse=True)
        visits = builder.add_rows((len(self.uses), len(hubs)), upper=0.0)
        builder.add_terms(visits, self.uses[:, hubs], -1.0)
        builder.add_terms(visits[:, place], flows[:, enters])
        builder.add_terms(self._loads[:, heads[enters]], flows[:, enters])
        return flows

    def _order_plans(self) -> None:
        """Plans are interchangeable, so their vertices may rise in the cluster of most routes."""
        instance = self._instance
        degrees = np.bincount(np.ravel(instance.order), minlength=len(instance.clusters))
        vertices = instance.clusters[max(instance.production_clusters, key=degrees.__getitem__)]
        places = np.arange(len(vertices))
        rows = self.builder.add_rows((len(self.uses) - 1, 1), upper=-1.0)
        self.builder.add_terms(rows, self.uses[:-1, vertices], places)
        self.builder.add_terms(rows, self.uses[1:, vertices], -places)


ALGORITHM = Algorithm(
    solve,
    "model (1)-(11) on the arcs that are not dominated",
    "exact",
    MilpParameters,
    uses_backend=True,
    revision=2,
)
