"""Time limits that follow an instance's features, and limits of one instance set."""

import json
from pathlib import Path

import pytest

import optbench
from optbench.errors import InputError
from optbench.study.methods.arithmetic import value_of
from optbench.study.plan import plan_study
from tests.support import study_here, write

SETS = [
    {"generator": "random", "parameters": {"variables": [10, 20]}},
    {"generator": "random", "parameters": {"variables": 12}, "limits": {"time": 7, "memory": 999}},
]


def study(**keys):
    return write("s.yaml", json.dumps({"problem": "mip", "instances": SETS} | keys, indent=1))


def limits(**keys):
    return [
        (r.request.limits.time, r.request.limits.memory) for r in plan_study(study(**keys), {}).runs
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [("10 + 0.01 * n", 11), ("2 * n^2 / 1e3", 20), ("min(60, max(1, -n))", 1), ("sqrt(n)", 10)],
)
def test_arithmetic(text, value):
    assert value_of(text, {"n": 100, "name": "x"}) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').system('touch pwned')", "no arithmetic"),
        ("variables.real", "no arithmetic"),
        ("60 s", "neither a number nor arithmetic"),
        ("9 ** 9 ** 9 ** rows", "cannot be worked out"),
        ("1 / (rows - rows)", "cannot be worked out"),
        ("rows - 100", "greater than 0"),
        ("nonzero", "did you mean 'nonzeros'"),
        ("(" * 300, "200 characters"),
        ("-5", "greater than 0"),
    ],
)
def test_what_is_no_time_is_refused_at_its_line(text, cause):
    with pytest.raises(InputError, match=rf"s.yaml, line \d+.*{cause}"):
        limits(limits={"time": text})
    assert not Path("pwned").exists()


def test_the_innermost_limit_holds_and_planning_writes_no_results(empty_cache):
    assert limits(limits={"time": "1 + variables / 10"}) == [(2, 4096), (3, 4096), (7, 999)]
    own = {"name": "exact", "limits": {"time": "variables"}}
    assert limits(algorithms=own, limits={"time": "30"}) == [(10, 4096), (20, 4096), (12, 999)]
    assert not Path("results").exists()
    with pytest.raises(InputError, match="makes methods"):
        limits(limits={"time": [1, 2]})


def test_the_means_cover_all_cases():
    folder = study_here(study(limits={"time": "variables"}, backends=["highs", "scip"])).parent
    runs = optbench.load(folder)
    assert runs.method.nunique() == 2 and set(runs.time_limit) == {7, 10, 20}
    assert "limits differ" not in (folder / "report.html").read_text()
    assert ",seconds,3," in (folder / "tables/mip-pairs.csv").read_text()
    assert optbench.status("s.yaml").done == 6
