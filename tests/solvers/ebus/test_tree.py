"""The annealing and our own branch and bound, against a backend on the same model."""

import math

import numpy as np
import pytest

from optbench import milp
from optbench.solvers.ebus.common.plan_model import PlanModel
from optbench.solvers.ebus.common.warming import untimed
from optbench.solvers.ebus.cooling.annealer import Annealer
from optbench.solvers.ebus.rounds.on_backend import BackendRounds
from optbench.solvers.ebus.tree import search
from tests.support import generated, solve_here


def mixed_program(seed):
    rng, builder = np.random.default_rng(seed), milp.ModelBuilder()
    for is_whole in (True, False):
        builder.add_variables(
            7, upper=rng.integers(0, 5, 7), cost=rng.integers(-9, 30, 7), integer=is_whole
        )
    upper = rng.integers(0, 25, 6)
    rows = builder.add_rows(6, lower=upper - rng.choice([0, 3, math.inf], 6), upper=upper)
    builder.add_terms(rows[:, None], np.arange(14), rng.choice([-3, 0, 0, 1, 2, 7], (6, 14)))
    return builder.build(maximise=True)


@pytest.mark.slow
def test_the_tree_solves_any_bounded_program():
    solved = 0
    for model in map(mixed_program, range(90)):
        expected, tree = milp.solve(model, "highs"), search.TreeSearch(model, untimed())

        def take(values, tree=tree, model=model):
            tree.cutoff = max(tree.cutoff, model.cost @ values)

        tree.reprice(model.cost, -1e4)
        assert tree.search(math.inf, take)
        best = -1e4 if expected.values is None else model.cost @ expected.values
        assert (tree.cutoff, tree.bound) == pytest.approx((best, best), abs=1e-3)
        solved += expected.values is not None
    assert 20 < solved < 60


def city_of(seed):
    city = generated("ebus", routes=3, seed=seed, links_per_site=1 + seed % 2, existing_share=0.3)
    measure = ["passengers", "emissions", "fuel"][seed % 3]
    return city.model_copy(update={"measure": measure, "goal": ["efficiency", "effect"][seed // 6]})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_from_a_poor_plan_the_tree_proves_the_optimum_of_the_plain_model(seed, monkeypatch):
    city, cool = city_of(seed), Annealer.cool
    with monkeypatch.context() as plain:
        plain.setattr(search, "MOST_VARIABLES", 0)
        plain.setattr(PlanModel, "_round_fleets", lambda *_: None)
        plain.setattr(Annealer, "cool", lambda *_: ())
        optimum = solve_here("ebus", city).objective
    assert 0.9 * optimum < solve_here("ebus", city, "annealing").objective <= optimum * (1 + 1e-6)

    def first_plan(self, *arguments):
        return [] if self.moves else [next(cool(self, *arguments))]

    monkeypatch.setattr(Annealer, "cool", first_plan)
    monkeypatch.delattr(BackendRounds, "finish")
    result = solve_here("ebus", city)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.slow
def test_a_tree_without_room_leaves_the_proof_to_the_backend(monkeypatch):
    optimum = solve_here("ebus", city_of(0)).objective
    monkeypatch.setattr(search, "_MOST_STORED_ENTRIES", 1)
    result = solve_here("ebus", city_of(0))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.slow
def test_the_annealing_repeats_itself():
    city = generated("ebus", routes=8, links_per_site=2, existing_share=0.3)
    first, second = (solve_here("ebus", city, "annealing", rounds=2) for _ in range(2))
    assert first.status == "feasible" and first.solution == second.solution
