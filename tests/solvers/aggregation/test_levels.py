from itertools import product

import numpy as np
import pytest

from optbench.algorithm import Run
from optbench.solvers.aggregation.levels import dp, tube
from optbench.solvers.aggregation.levels.cycles import COST_ONLY, TIME_ONLY, Cycle
from optbench.solvers.aggregation.levels.layout import Layout
from optbench.solvers.aggregation.levels.line import Line
from optbench.solvers.aggregation.levels.linear_cycles import LinearCycle
from optbench.solvers.aggregation.levels.tact_times import balance
from optbench.solvers.aggregation.outer_approximation.cuts import from_multipliers
from tests.problems.aggregation.examples import one_product
from tests.problems.aggregation.oracle import least_cycle_cost
from tests.support import generated


def endless():
    return Run(lambda event: None, time_limit=1e6)


@pytest.mark.parametrize("seed", range(4))
def test_both_methods_for_the_intensities_agree_with_a_general_solver(seed):
    instance = generated("aggregation", blocks=2, seed=seed)
    line, name = Line(instance), list(instance.groups)[-1]
    cycle = Cycle(line, (False, True), 0, 5)
    linear = LinearCycle(line, (False, True), 0, 5, backend="highs", segments=64)
    quick, cheap = cycle.regime(TIME_ONLY).time, cycle.regime(COST_ONLY).time
    assert cycle.cheapest(0.999 * quick) is None
    for allowed in (quick + share * (cheap - quick) for share in (0.1, 0.6, 1.5)):
        expected = least_cycle_cost(instance, ("B1",), 0, name, allowed)
        for method, error in ((cycle, 1e-7), (linear, 2e-3)):
            regime = method.cheapest(allowed)
            assert regime.cost == pytest.approx(expected, rel=error)
            assert regime.time <= allowed * (1 + 1e-9)


def test_intensities_follow_the_tact_times_and_not_their_upper_limits():
    # 4 z + 1 / z is least at 1/2. The printed z*(tau) is 2 for every tau, which costs 8.5.
    line = Line(one_product([(1, 0.1, 2, 1)], rates={"running_cost": 4}))
    regime = Cycle(line, (), 0, 0).regime(COST_ONLY)
    assert (regime.intensities[0], regime.cost) == pytest.approx((0.5, 4))


def test_a_block_runs_at_the_pace_of_its_largest_operation():
    blocks = {"head": {"operations": ["O0", "O1"]}}
    line = Line(one_product([(1, 0.1, 9, 1), (4, 0.1, 9, 1)], blocks=blocks))
    assert Cycle(line, (False,), 0, 0).cheapest(2).intensities == pytest.approx([0.5])
    assert Cycle(line, (True,), 0, 0).cheapest(2).intensities == pytest.approx([2, 0.5])


@pytest.mark.parametrize("weights", [COST_ONLY, TIME_ONLY, (1.0, 7.0)])
def test_a_cut_is_exact_at_its_design_and_valid_at_all(weights):
    line = Line(generated("aggregation", blocks=4))
    designs = list(product((False, True), repeat=4))
    for group in (0, 4, 5):
        regimes = [Cycle(line, design, 0, group).regime(weights) for design in designs]
        sums = np.array([(regime.cost, regime.time) for regime in regimes]) @ weights
        for at, design in enumerate(designs):
            key = design, 0, group, weights
            constant, slopes = from_multipliers(line, Cycle(line, design, 0, group), *key)
            estimates = constant + np.array(designs) @ slopes
            assert (estimates <= sums * (1 + 1e-12)).all()
            assert estimates[at] == pytest.approx(sums[at], rel=1e-7)


def test_the_tube_improves_on_its_greedy_start_and_never_beats_the_dp():
    gains = []
    for seed in range(4):
        line = Line(generated("aggregation", products=2, intervals=4, output=10, seed=seed))
        layout = Layout(line, (False,) * 8)
        stages = tube.stages_of(layout, endless())
        start = tube.greedy_plan(stages, True)
        plans = start, tube.wander(stages, start, 8, endless()), dp.best_plan(layout, endless())
        greedy, wandered, best = (layout.priced(plan).profit for plan in plans)
        assert greedy - 1e-9 <= wandered <= best + 1e-6
        gains.append(wandered - greedy)
    assert max(gains) > 1


@pytest.mark.parametrize(("counts_production", "count"), [(True, 0), (False, 10)])
def test_the_greedy_start_may_ignore_production_costs(counts_production, count):
    line = Line(one_product([(1, 1, 1, 500)]))
    stages = tube.stages_of(Layout(line, ()), endless())
    assert tube.greedy_plan(stages, counts_production).counts.tolist() == [count]


def test_the_intensities_meet_their_bound_on_badly_scaled_cycles():
    rng = np.random.default_rng(0)
    for _ in range(500):
        tacts, heads = rng.integers(1, 9, 2)
        fastest = 10 ** rng.uniform(-4, 2, heads)
        slowest = fastest * rng.choice([1, 1.001, 3, 100], heads)
        volumes = rng.choice([0, 1, 1, 2, 7.3], (tacts, heads)) / fastest
        volumes[0, 0] = 1 / fastest[0]
        powers = rng.uniform(0, 6, heads)
        factors = fastest**powers * 10 ** rng.uniform(-3, 5, heads) * (rng.random(heads) < 0.8)
        rate = 10 ** rng.uniform(-3, 3)
        intensities, _, bound = balance(
            volumes, fastest, slowest, np.arange(heads), powers, factors, rate
        )
        value = rate * (volumes * intensities).max(axis=1).sum() + factors @ intensities**-powers
        assert -1e-12 <= 1 - bound / value <= 1e-8
