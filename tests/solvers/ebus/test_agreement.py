import pytest

from tests.problems.ebus.examples import town
from tests.solvers.ebus.enumeration import best_by_enumeration, tiny_city
from tests.support import generated, solve_here


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_against_enumeration(seed):
    city = tiny_city(seed)
    best, result = best_by_enumeration(city), solve_here("ebus", city)
    drawn = solve_here("ebus", city, "a", draws=200)
    if best is None:
        assert (result.status, drawn.status) == ("infeasible", "no_solution")
        return
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert drawn.status in ("feasible", "no_solution")
    assert (drawn.objective or 0) <= best * (1 + 1e-9)
    assert (solve_here("ebus", city, "annealing").objective or 0) <= best * (1 + 1e-6)
    free = solve_here("ebus", city.model_copy(update={"headways": "any"}))
    assert free.status == "optimal" and free.objective >= best * (1 - 1e-6)


def test_every_backend_proves_the_same_optimum(backend):
    result = solve_here("ebus", town(measure="emissions"), backend=backend)
    effect = 300 + (80 * 4 * 60 / 70 - 240) * 200 / 240
    best = max(effect / (4 * 0.53 + 0.286), 300 / 240 * (80 * 3 * 60 / 70) / (3 * 0.53 + 0.286))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("headways", ["any", "whole"])
def test_algorithm_a_finds_the_optimum_of_the_town(headways):
    city = town(headways=headways)
    best = solve_here("ebus", city).objective
    assert solve_here("ebus", city, "a", draws=50).objective == pytest.approx(best)


def test_algorithm_a_repeats_itself():
    city = generated("ebus", routes=8, links_per_site=2, existing_share=0.3)
    first, second = (solve_here("ebus", city, "a", draws=300) for _ in range(2))
    assert first.status == "feasible" and first.solution == second.solution


def test_algorithm_a_drops_a_plan_whose_links_break_the_budget():
    city = town(budget=3_450_000)  # six buses and their chargers fit, but not with the links
    assert solve_here("ebus", city, "a", draws=50).status in ("feasible", "no_solution")
    assert solve_here("ebus", city).details["buses"] == 5


@pytest.mark.parametrize("factor", [1e-3, 1e5])
def test_the_currency_does_not_matter(factor):
    def rescaled(value, is_money=False):
        if isinstance(value, dict):
            money = ("cost", "links", "budget", "spend")
            return {k: rescaled(v, is_money or k.endswith(money)) for k, v in value.items()}
        return value * factor if is_money and isinstance(value, float) else value

    city = town()
    result = solve_here("ebus", type(city).model_validate(rescaled(city.model_dump())))
    assert result.status == "optimal"
    assert result.objective * factor == pytest.approx(solve_here("ebus", city).objective)


def test_no_demand_is_infeasible_and_no_weight_is_optimal_at_zero():
    assert solve_here("ebus", town(("demand: 480", "demand: 0"))).status == "infeasible"
    result = solve_here("ebus", town(("demand: 480", "demand: 480\n    weight: 0")))
    assert (result.status, result.objective) == ("optimal", 0)


@pytest.mark.slow
def test_a_gap_stops_the_search_with_a_valid_bound():
    city = generated("ebus", routes=3)
    best, rough = solve_here("ebus", city), solve_here("ebus", city, gap=0.5)
    assert (best.status, rough.status) == ("optimal", "feasible")
    assert rough.objective <= best.objective < rough.bound <= 1.5 * rough.objective
