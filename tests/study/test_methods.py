"""What a study's methods are, and what they are called."""

import json

import pytest

from optbench.errors import InputError
from optbench.study.plan import plan_study
from tests.support import algorithm_file, write

pytestmark = pytest.mark.usefixtures("diamond")


def planned(**keys):
    study = {"problem": "rppdp", "instances": {"files": "*.rppdp"}} | keys
    return plan_study(write("study.yaml", json.dumps(study, indent=1)), {})


def methods(**keys):
    return [run.method for run in planned(**keys).runs]


def identities(**keys):
    return [run.request.identity("instance") for run in planned(**keys).runs]


def test_a_name_shows_every_swept_value_and_a_label_replaces_the_rest():
    swept = {"name": "a1", "parameters": {"gap": [0, 0.5]}}
    assert methods(algorithms=[swept]) == ["a1 gap=0 / highs", "a1 gap=0.5 / highs"]
    assert methods(algorithms=[swept | {"label": "A"}]) == ["A gap=0 / highs", "A gap=0.5 / highs"]
    fixed = {"name": "a1", "parameters": {"gap": 0.5}, "label": "Loose"}
    assert methods(algorithms=["a1", fixed]) == ["a1 / highs", "Loose / highs"]


def test_options_are_swept_named_and_part_of_the_identity_but_labels_are_not():
    options = {"gurobi": {"MIPFocus": [1, 2]}, "scip": {"presolving/maxrounds": 0}}
    algorithms = [{"name": "a1", "label": "Default"}, {"name": "a1", "options": options}]
    keys = {"algorithms": algorithms, "backends": ["gurobi", "scip", "highs"]}
    assert methods(**keys) == [
        *("Default / gurobi", "Default / scip", "Default / highs"),
        *("a1 MIPFocus=1 / gurobi", "a1 MIPFocus=2 / gurobi", "a1 presolving/maxrounds=0 / scip"),
    ]
    assert len(set(identities(**keys))) == 6
    plain = identities(algorithms="a1", backends=keys["backends"])
    assert identities(**keys, analysis={"shift": 10})[:3] == plain


def test_the_innermost_option_wins_and_passes_by_an_algorithm_without_a_backend():
    inner = {"name": "a1", "options": {"HiGHS": {"presolve": "on"}}}
    plan = planned(options={"highs": {"presolve": "off"}}, algorithms=["lp", inner, "alns"])
    assert [run.request.options for run in plan.runs] == [
        {"presolve": "off"},
        {"presolve": "on"},
        {},
    ]


def test_one_algorithm_under_two_names_counts_once():
    algorithm_file("a", "pass")
    again = {"name": "a.py", "seeds": [0, 1]}
    plan = planned(algorithms=["./a.py", again], analysis={"baseline": "a.py"})
    assert [(run.method, run.request.seed) for run in plan.runs] == [("./a.py", 0), ("./a.py", 1)]
    assert plan.analysis["rppdp"].baseline == "./a.py"


def test_a_baseline_may_leave_out_the_only_backend():
    plan = planned(algorithms=["lp", "a1"], analysis={"baseline": "a1"})
    assert plan.analysis["rppdp"].baseline == "a1 / highs"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"analysis": {"baseline": "exakt / highs"}}, "did you mean 'exact / highs'"),
        ({"options": {"skip": {"a": 1}}}, "options.skip: unknown backend"),
        ({"options": {"highs": {"presolve": None}}}, "presolve: the value is empty"),
        ({"algorithms": {"name": "alns", "options": {"highs": {"a": 1}}}}, "uses no backend"),
        ({"algorithms": [{"name": n, "label": "A"} for n in ("a1", "a2")]}, "called 'A / highs'"),
        ({"instances": {"files": "*.rppdp", "exclude": "dia*"}}, "leaves no instance"),
    ],
)
def test_a_mistake_is_refused_at_its_line(keys, cause):
    with pytest.raises(InputError, match=rf"study.yaml, line \d+: .*{cause}"):
        planned(**keys)


@pytest.mark.parametrize("pattern", ["models/huge*", "huge1", "**/huge1.rppdp", "./models/h*"])
def test_exclude_leaves_files_out(diamond, pattern):
    for name in ("small", "huge1"):
        write(f"models/{name}.rppdp", diamond.read_text())
    plan = planned(instances={"files": "models/*.rppdp", "exclude": [pattern]})
    assert [run.case for run in plan.runs] == ["small"]


def test_exclude_leaves_out_a_part_of_a_library():
    entry = {"library": "rppdp", "match": "ESC07.2.1.[01]", "exclude": "*.1"}
    assert [run.case for run in planned(instances=entry).runs] == ["ESC07.2.1.0"]
