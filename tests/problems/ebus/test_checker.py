import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.ebus import PROBLEM
from tests.problems.ebus.examples import plan, town

COST = 5 * 530_000 + 41_000 + 205_000 + 10_000 + 30_000
TERMS = "min_frequency: 2"
BOTH = {"Garage": "plug", "Market": "fast", "Harbour": "fast"}
OLD_PLUG = ("{plug: {}}, links: {West: 10000}", "{plug: {existing: 1}}, existing_links: [West]")
OLD_FAST = ("{fast: {}}", "{fast: {existing: 1}}")


def with_terms(text):
    return TERMS, f"{TERMS}, {text}"


def old_buses(count, charges="Garage: plug"):
    return with_terms(f"existing: {{buses: {count}, frequency: 1, charges: {{{charges}}}}}")


@pytest.mark.parametrize(("measure", "effect"), [("passengers", 320), ("emissions", 300 + 200 / 3)])
def test_the_ratio(measure, effect):
    assert PROBLEM.evaluate(town(measure=measure), plan()).objective == pytest.approx(
        1e6 * effect / COST
    )


def test_a_new_transformer_is_paid_for():
    details = PROBLEM.evaluate(town(), plan(links={"Market": ["East"]})).details
    assert details["capital_cost"] + details["operating_cost"] == COST + 90_000


@pytest.mark.parametrize(
    ("constraint", "changes", "wrong"),
    [
        ("services", [], {"services": []}),
        ("services", [], plan(route="8")),
        ("services", [], plan() | {"services": 2 * plan()["services"]}),
        ("budget (1)", [("5000000", "2000000")], plan()),
        ("budget (1)", [("min_spend: 1", "min_spend: 4")], plan()),
        ("demand (2)", [("demand: 480", "demand: 300")], plan()),
        ("transformer power (3)", [("600", "499")], plan()),
        ("transformer power (3)", [("600", "499"), OLD_PLUG], plan(links={"Garage": []})),
        ("frequency (4)", [], plan(frequency=1, buses=2)),
        ("frequency (4)", [with_terms("max_frequency: 3")], plan()),
        ("charger type (5)", [], plan(charges={"Garage": "fast"})),
        ("charger type (5)", [], plan(charges={"Moon": "fast"})),
        ("charger type (5)", [("limit: 2", "closed_to: [e12]")], plan()),
        ("range (6)", [], plan(charges={"Garage": "plug"})),
        ("range (6)", [with_terms("range_km: 19")], plan()),
        ("range (6)", [with_terms("unreachable: [[Market, Market]]")], plan()),
        ("charging time (7)", [], plan(charges=BOTH)),
        ("fleet (8)", [with_terms("max_buses: 4")], plan()),
        ("fleet (8)", [with_terms("max_buses: 5"), OLD_PLUG, old_buses(1)], plan()),
        ("chargers (9)", [], plan({"Market": {"fast": 3}})),
        ("chargers (9)", [], plan({"Moon": {"fast": 1}})),
        ("mandatory site (10)", [], plan(charges={"Market": "fast"})),
        ("mandatory site (10)", [("Harbour: {", "Harbour: {mandatory_for: [e12], ")], plan()),
        ("charger load (11)", [], plan(frequency=6, buses=7)),
        ("charger load (11)", [OLD_PLUG, old_buses(2)], plan({"Garage": {}}, {"Garage": []})),
        ("links (12)", [], plan(links={"Market": []})),
        ("links (12)", [], plan(links={"Garage": ["East"]})),
        ("links (12)", [], plan(links={"Harbour": ["East"]})),
        ("links (12)", [], plan(links={"Moon": []})),
        (
            "existing buses",
            [OLD_PLUG, OLD_FAST, old_buses(1, "Garage: plug, Harbour: fast")],
            plan(),
        ),
        ("buses", [], plan(buses=6)),
        ("buses", [], plan(frequency=6, buses=8)),
    ],
)
def test_each_rule_can_be_broken(constraint, changes, wrong):
    with pytest.raises(InvalidSolutionError) as refusal:
        PROBLEM.evaluate(town(*changes), wrong)
    assert refusal.value.constraint == constraint


def test_rounding_down_as_printed_serves_neither_the_frequency_nor_the_load():
    with pytest.raises(InvalidSolutionError, match=r"needs 4\.666"):
        PROBLEM.evaluate(town(), plan(buses=4))
    with pytest.raises(InvalidSolutionError, match=r"keep 0\.4 of 'fast' busy"):
        PROBLEM.evaluate(town(), plan({"Market": {"fast": 0}}, {"Market": []}))


def test_headways_are_whole_only_on_request():
    uneven = plan(frequency=60 / 14.5)
    assert PROBLEM.evaluate(town(), uneven).objective > 0
    with pytest.raises(InvalidSolutionError, match=r"headway \(19\)"):
        PROBLEM.evaluate(town(headways="whole"), uneven)
