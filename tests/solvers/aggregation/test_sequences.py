"""The search for lines with many blocks, against all choices of blocks."""

from itertools import product

import numpy as np
import pytest

from optbench.solvers.aggregation import exact
from optbench.solvers.aggregation.levels.cycles import COST_ONLY, TIME_ONLY, Cycle
from optbench.solvers.aggregation.levels.line import Line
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
@pytest.mark.parametrize("seed", range(6))
def test_the_tree_and_the_single_model_prove_the_same_profit(seed, monkeypatch):
    line = generated(
        "aggregation", products=2, intervals=3, blocks=5, load=0.7 + seed % 3 / 3, seed=seed
    )
    single = solve_here("aggregation", line)
    monkeypatch.setattr(exact, "MOST_ENUMERATED_BLOCKS", 0)
    tree = solve_here("aggregation", line, backend=["highs", "scip", "gurobi"][seed % 3])
    assert single.status == tree.status == "optimal" and tree.statistics["boxes"] > 0
    assert tree.objective == pytest.approx(single.objective, rel=2e-6)
