"""The bounds of the tree over the groups, against all choices of blocks and against plans."""

from itertools import product

import numpy as np
import pytest

from optbench.solvers.aggregation.levels import tube
from optbench.solvers.aggregation.levels.cycles import COST_ONLY, TIME_ONLY, Cycle
from optbench.solvers.aggregation.levels.layout import Layout
from optbench.solvers.aggregation.levels.line import Line, Plan
from optbench.solvers.aggregation.sequences.lot_prices import raise_bound
from optbench.solvers.aggregation.sequences.market import market_of
from optbench.solvers.aggregation.tact_boxes import open_cycle
from tests.solvers.aggregation.test_levels import endless
from tests.support import generated, solve_here


@pytest.mark.slow
@pytest.mark.parametrize(("most_boxes", "precision"), [(3, 1.0), (3000, 1e-3)])
@pytest.mark.parametrize("weights", [COST_ONLY, TIME_ONLY, (1.0, 7.0)])
def test_boxes_bound_the_best_of_all_designs(weights, most_boxes, precision, monkeypatch):
    monkeypatch.setattr(open_cycle, "MOST_BOXES", most_boxes)
    designs = list(product((False, True), repeat=5))
    for seed, group in product(range(3), (0, 4, 5)):
        line = Line(generated("aggregation", blocks=5, seed=seed))
        regimes = [Cycle(line, design, 0, group).regime(weights) for design in designs]
        sums = np.array([(regime.cost, regime.time) for regime in regimes]) @ weights
        charges = np.random.default_rng(seed).uniform(-0.01, 0.03, 5) * sums.min()
        sums += np.array(designs) @ charges
        least = open_cycle.OpenCycle(line, endless(), 0, group).least(
            weights, charges, 1e-4 * sums.min(), designs[sums.argmax()], sums.max()
        )
        assert (1 - precision) * sums.min() <= least.bound <= sums.min() * (1 + 1e-9)
        assert sums[designs.index(least.design)] <= least.value * (1 + 1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_prices_bound_a_plan_above_its_loss(seed):
    rng = np.random.default_rng(seed)
    line = Line(generated("aggregation", intervals=4, blocks=3, load=0.5 + seed / 2, seed=seed))
    market, slack = market_of(line, endless()), []
    for _ in range(12):
        layout, stages = Layout(line, tuple((rng.random(3) < 0.5).tolist())), np.arange(4)
        groups = rng.integers(6, size=4)
        plan = Plan(groups, rng.integers(1500, size=4) // line.contents[groups].sum(axis=1))
        if rng.random() < 0.5:
            plan = tube.wander(
                tube.stages_of(layout, endless()), layout.trimmed(plan), 4, endless()
            )
        groups = plan.groups
        loss = line.profit_at_no_cost - layout.priced(plan).profit
        allowed = rng.random(line.viable.shape) < 0.3
        allowed[stages, groups] = True
        prices, bounds = rng.random() * market.carrying[:, -1, :-1], np.zeros(allowed.shape)
        bound = raise_bound(market, allowed, prices, 60, 1.001 * loss, bounds, np.inf)
        assert allowed[stages, groups].all()
        assert max(bound, *bounds[stages, groups]) <= loss * (1 + 1e-9)
        slack.append(1 - bound / loss)
    assert min(slack) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "profit"), [(0, 49440.954466), (1, 56888.118963), (2, 62941.936552)]
)
def test_the_tree_proves_the_profit_that_one_milp_over_all_groups_gives(seed, profit):
    result = solve_here("aggregation", generated("aggregation", seed=seed))
    assert (result.status, result.objective) == ("optimal", pytest.approx(profit, rel=2e-6))
