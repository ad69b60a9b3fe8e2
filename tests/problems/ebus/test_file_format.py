import re

import pytest

from optbench.display.style import save
from optbench.errors import InputError
from optbench.problems.ebus import PROBLEM
from tests.problems.ebus.examples import TOWN, plan, town
from tests.support import ROOT, solve_here


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("min_spend: 1", "min_spend: 9", 2, "exceeds the budget"),
        ("range_km", "range", 11, "did you mean 'range_km'"),
        ("plug: 60", "plugg: 60", 12, "did you mean 'plug'"),
        ("West: 10000", "Wst: 10000", 17, "did you mean 'West'"),
        ("limit: 2", "limit: 2, existing: 3", 18, "below the number"),
        ("depot: Garage", "depot: Market", 22, "unknown depot"),
        ("[Market, Harbour]", "[Market, Market]", 24, "appears twice"),
        ("[10, 10]", "[10]", 25, "needs 2 distances"),
        ("[480, 500]", "[400, 500]", 29, "up to the demand"),
        ("[480, 500]", "[200, 500]", 29, "must rise"),
        (
            "energy_cost: 10000",
            "existing: {buses: 1, frequency: 1, charges: {Garage: plug}}",
            31,
            "no existing charger",
        ),
    ],
)
def test_a_refusal_names_line_and_cause(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        town((old, new))
    assert refusal.value.line == line


def test_a_measure_needs_its_curves():
    with pytest.raises(InputError, match=r"routes\.7\.fuel"):
        town(measure="fuel")


def test_the_least_spending_follows_the_budget_unless_it_is_set():
    assert town(budget=2e6).min_spend == pytest.approx(4e5)
    assert town(budget=2e6, min_spend=5).min_spend == 5
    with pytest.raises(InputError, match="exceeds the budget"):
        town(min_spend=6e6)


def test_a_town_without_positions_is_drawn(tmp_path):
    figure = PROBLEM.draw(town(), PROBLEM.parse_solution(plan()))
    save(figure, tmp_path / "town.svg")
    assert "Route 7: 67%" in [text.get_text() for text in figure.legends[0].texts]


def test_the_manual_shows_this_town_and_its_best_plan():
    page = (ROOT / "docs/problems/ebus.md").read_text()
    assert re.findall(r"```yaml(.*?)```", page, re.DOTALL)[0] == TOWN
    best = 1e6 * 480 / (7 * 530_000 + 2 * 41_000 + 205_000 + 40_000)
    assert solve_here("ebus", town()).objective == pytest.approx(best)
    assert f"{best:.2f}" in page
