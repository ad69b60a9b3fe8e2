"""Runs that are told a listed value."""

import csv
import json

import pytest

import optbench
from optbench.study.plan import plan_study
from tests.support import study_here, write

PLANTS = {"generator": "random", "parameters": {"clusters": 3, "hubs": 2, "seed": [0, 1]}}
TOLD = {"name": "milp", "cutoff": True}


def study(*algorithms, **keys):
    content = {"problem": "rppdp", "instances": PLANTS, "algorithms": algorithms, **keys}
    return write("study.yaml", json.dumps(content))


def values_of_the_first_case():
    case = plan_study(study("milp"), {}).runs[0].case
    return str(write("values.csv", f'instance,objective\n"{case}",7\n'))


def test_only_a_listed_case_gets_a_cutoff():
    plan = plan_study(study("milp", TOLD, best_known=values_of_the_first_case()), {})
    assert [(run.method, run.request.parameters["objective_cutoff"]) for run in plan.runs] == [
        ("milp / highs", None),
        ("milp with cutoff / highs", 7),
        ("milp / highs", None),
        ("milp with cutoff / highs", None),
    ]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [(TOLD, "needs a 'best_known' file"), (TOLD | {"name": "a1"}, "a1 has no parameter")],
)
def test_a_cutoff_that_cannot_be_given_is_refused(entry, cause):
    with pytest.raises(optbench.InputError, match=cause):
        plan_study(study(entry), {})


@pytest.mark.slow
def test_a_run_with_a_cutoff_enters_no_comparison():
    told = {"name": "milp", "parameters": {"objective_cutoff": 1e6}, "label": "told"}
    folder = study_here(study("milp", "a1", told)).parent
    for name in ("summary", "pairs", "times", "results"):
        assert "told" not in (folder / "tables" / f"rppdp-{name}.csv").read_text()
    (row,) = csv.DictReader((folder / "tables/rppdp-confirmations.csv").read_text().splitlines())
    assert list(row.values()) == ["told / highs", "2", "0", "2", "0"]
    runs = optbench.load(folder)
    assert runs.charged_seconds.isna().tolist() == (runs.untimed == "cutoff").tolist()
    assert (runs.untimed == "cutoff").sum() == 2
