import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.freight import PROBLEM
from optbench.problems.freight.checker import Terms
from tests.problems.freight.examples import folder, read


def evaluate(instance, **routes):
    refused = [name for name in instance.cargo.ids if name not in routes]
    routes = {name: legs.split() for name, legs in routes.items()}
    return PROBLEM.evaluate(instance, {"routes": routes, "refused": refused})


@pytest.mark.parametrize(
    ("routes", "terms"),
    [
        ({"coal": "ab bc"}, (70, 10, 10, 14, 0, 0)),
        ({"salt": "ab-late bc-late"}, (40, 40, 20, 3, 30, 1)),
        ({"salt": "ab-late"}, (30, 50, 20, 2, 45, 1)),
        ({"salt": ""}, (0, 0, 100, 0, 80, 1)),
    ],
    ids=["delivered", "moving", "parked", "not sent"],
)
def test_the_six_terms(routes, terms):
    evaluation = evaluate(read(folder()), **routes)
    assert tuple(evaluation.details[name] for name in Terms._fields) == terms
    assert evaluation.objective == sum(c * term for c, term in enumerate(terms, start=1))
    assert evaluation.priority == (1,)


@pytest.mark.parametrize(
    ("routes", "edit", "constraint"),
    [
        ({"coal": "ab zz"}, None, "transport (1)"),
        ({"salt": "ab-late bc-after"}, None, "horizon (1), (7)"),
        ({"coal": "ab cd"}, None, "connection (2)-(3)"),
        ({"coal": "ab bc"}, ("max_legs: 3", "max_legs: 1"), "legs (4)"),
        ({"coal": "bc"}, None, "origin (6)"),
        ({"salt": "ab bc"}, None, "departure (8)"),
        ({"coal": "ab-late bc-late"}, None, "departure (8)"),
        ({"coal": ""}, None, "departure (8)"),
        ({"coal": "ab ba ab-again"}, None, "revisit (9)"),
        ({"coal": "ab bd db"}, None, "revisit (10)"),
        ({"coal": "ab bc-soon"}, None, "dwell (11)"),
        ({"coal": "ab bc-late"}, None, "dwell (12)"),
        ({"coal": "ab"}, None, "parking (13)"),
        ({"coal": "ab bc cd"}, None, "destination (14)"),
        ({"coal": "ab bc"}, ("30,200", "30,79"), "transit (17)"),
        ({"salt": "ab-late"}, ("150,200", "150,124"), "transit (17)"),
        ({"salt": ""}, ("150,200", "150,69"), "transit (17)"),
        ({"salt": "ab-late"}, ("200,1,0", "200,1.6,0"), "capacity (19)"),
        ({"coal": "ab bc", "salt": "ab bc"}, ("Cork,100,150", "Cork,0,150"), "capacity (19)"),
        ({"tea": ""}, None, "cargo"),
    ],
)
def test_each_rule_can_be_broken(routes, edit, constraint):
    with pytest.raises(InvalidSolutionError) as caught:
        evaluate(read(folder(*[edit] if edit else [])), **routes)
    assert caught.value.constraint == constraint


@pytest.mark.parametrize(
    "solution",
    [
        {"routes": {}, "refused": ["coal"]},
        {"routes": {"salt": []}, "refused": ["coal", "salt"]},
        {"routes": {"salt": []}, "refused": ["coal"], "reasons": {"salt": "no room"}},
    ],
)
def test_each_cargo_is_routed_or_refused(solution):
    with pytest.raises(InvalidSolutionError, match=r"^cargo"):
        PROBLEM.evaluate(read(folder()), solution)


def test_the_expected_wait_does_not_count_as_transit():
    assert evaluate(read(folder(("150,200", "150,70"))), salt="").details["accepted"] == 1


def test_a_route_may_end_where_it_began():
    instance = read(folder(), horizon=100)
    assert evaluate(instance, coal="ab ba").details["remaining"] == 80


def test_dwell_limits_can_be_overridden():
    instance = read(folder(dwell="cargo,transport,min_dwell,max_dwell\ncoal,ab,0,4\n"))
    assert evaluate(instance, coal="ab bc-soon").details["dwelling"] == 2
    with pytest.raises(InvalidSolutionError, match=r"dwell \(12\)"):
        evaluate(instance, coal="ab bc")


def test_cargo_cannot_park_where_no_way_leads_on():
    instance = read(folder(("db,Doha,Bern,70,170,5,1\n", "")), horizon=100)
    with pytest.raises(InvalidSolutionError, match="no way from Doha"):
        evaluate(instance, coal="ab bd")
