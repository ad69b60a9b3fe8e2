import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.station import PROBLEM
from optbench.problems.station.types import route_from
from tests.problems.station.examples import REVERSING_LOOP, asking

B1_B3 = ["b1.2", "c1.1", "c1.2", "b3.1"]
B3_B2 = ["b3.2", "c2.2", "c2.1", "b2.1"]
B5_B4 = ["b5.2", "c3.3", "c3.1", "c5.1", "c5.2", "b4.1"]


def broken(instance, **solution):
    with pytest.raises(InvalidSolutionError) as refusal:
        PROBLEM.evaluate(instance, {"routes": {}} | solution)
    return refusal.value.constraint


def test_the_objective_is_the_weight_served():
    instance = asking(("b1 b3", {"weight": 2.5}), "b5.2 b4.1", "b3 b2")
    evaluation = PROBLEM.evaluate(instance, {"routes": {"r1": B1_B3, "r2": B5_B4}})
    assert (evaluation.objective, evaluation.details["refused"]) == (3.5, ["r3"])


@pytest.mark.parametrize(
    ("routes", "constraint"),
    [
        ({"r9": B1_B3}, "request"),
        ({"r1": "b1 b3"}, "format"),
        ({"r1": []}, "route"),
        ({"r1": B1_B3[:3]}, "route"),
        ({"r1": ["b1", "b3"]}, "port"),
        ({"r1": ["b1.2", "b3.1"]}, "link"),
        ({"r1": ["b1.2", "c1.1", "c5.2", "b4.1"]}, "passage"),
        ({"r1": ["b3.1", "c1.2", "c1.3", "c3.2"]}, "passage"),
        ({"r1": [*B1_B3, "b3.1", "c1.2"]}, "passage"),
        ({"r1": B1_B3[:2]}, "ends"),
        ({"r1": B3_B2}, "ends"),
        ({"r3": B5_B4}, "ends"),
        ({"r1": B1_B3, "r2": B3_B2}, "compatibility"),
    ],
)
def test_wrong_routes(routes, constraint):
    assert broken(asking("b1 b3", "b3 b2", "b5 b4.2"), routes=routes) == constraint


def test_a_route_must_not_cross_itself():
    links = "b1.2-c1.2 c1.1-c2.1 c2.2-b3.1 b3.2-c2.3 c2.1-c1.1 c1.3-b2.2"
    routes = {"r1": links.replace("-", " ").split()}
    assert broken(asking("b1 b2", station=REVERSING_LOOP), routes=routes) == "simple route"


@pytest.mark.parametrize("taken", [{"closed": ("c1",)}, {"active": (route_from(B3_B2),)}])
def test_unavailable_elements(taken):
    assert broken(asking("b1 b3", **taken), routes={"r1": B1_B3}) == "availability"


def moves(route, locked, arrived):
    return {"route": route, "locked": locked, "arrived": arrived}


DAY = asking(
    ("b1 b3", {"time": 5, "dwell": 10, "train": "A"}),
    ("b3 b2", {"train": "A"}),
    ("b1 b3", {"dwell": 5}),
)


def test_a_timeline_gives_the_waits():
    timeline = {"r1": moves(B1_B3, 5, 9), "r2": moves(B3_B2, 19, 30), "r3": moves(B1_B3, 32, 40)}
    details = PROBLEM.evaluate(DAY, {"routes": {}, "timeline": timeline}).details["timeline"]
    assert details == pytest.approx({"completed": 3, "mean_wait": 17, "longest_wait": 32})


@pytest.mark.parametrize(
    ("timeline", "constraint"),
    [
        ({"r1": moves(B3_B2, 5, 9)}, "ends"),
        ({"r1": moves(B1_B3, 4, 9)}, "times"),
        ({"r1": moves(B1_B3, 9, 9)}, "times"),
        ({"r2": moves(B3_B2, 50, 60)}, "train order"),
        ({"r1": moves(B1_B3, 5, 9), "r2": moves(B3_B2, 18, 30)}, "train order"),
        ({"r1": moves(B1_B3, 5, 9), "r3": moves(B1_B3, 0, 6)}, "occupation"),
        ({"r1": moves(B1_B3, 5, 9), "r3": moves(B1_B3, 0, 1)}, "occupation"),
        ({"r1": moves(B1_B3, 5, 9), "r3": moves(B1_B3, 900, 910)}, "occupation"),
        (
            {"r1": moves(B1_B3, 5, 9), "r2": moves(B3_B2, 90, 99), "r3": moves(B1_B3, 40, 50)},
            "occupation",
        ),
    ],
)
def test_wrong_timelines(timeline, constraint):
    assert broken(DAY, timeline=timeline) == constraint
