import json
import math

import pytest

import optbench
from optbench.cli import main
from tests.support import algorithm_file, write

LENS = "name,x,y,radius\nwest,0,0,2\neast,3,0,2\n"
APART = LENS.replace("3,0", "5,0")


def test_the_objective_is_the_largest_power():
    evaluation = optbench.check("balls", write("b.csv", LENS), {"point": [1.25, 0]})
    assert (evaluation.objective, evaluation.details) == (1.75**2 - 4, {"clearance": 0.25})


@pytest.mark.parametrize(
    ("table", "answer", "constraint"),
    [
        (LENS, {"point": [1.5]}, "dimension"),
        (LENS, {"point": [math.nan, 0]}, "format"),
        (LENS, {"point": [2.00000001, 0]}, "inside every ball"),
        (LENS, {"point": [1e300, 0]}, "inside every ball"),
        (LENS, {"certificate": {"weights": {"1": 1, "2": 1}}}, "certificate"),
        (LENS.replace("3,0", "4,0"), {"certificate": {"weights": {"1": 1, "2": 1}}}, "certificate"),
        (APART, {"certificate": {"weights": {}}}, "certificate"),
        (APART, {"certificate": {"weights": {"1": -1}}}, "format"),
        (APART, {"certificate": {"weights": {"3": 1}}}, "known balls"),
    ],
)
def test_each_rule_can_be_broken(table, answer, constraint):
    with pytest.raises(optbench.InvalidSolutionError) as refusal:
        optbench.check("balls", write("b.csv", table), answer)
    assert refusal.value.constraint == constraint


@pytest.mark.slow
def test_a_record_of_infeasibility_can_be_rechecked(capsys):
    record = optbench.solve("balls", write("b.csv", APART))
    assert (record.status, record.objective, record.solution) == ("infeasible", None, None)
    write("record.json", json.dumps(record.model_dump(mode="json")))
    assert main(["check", "balls", "b.csv", "record.json"]) == 0
    assert "proves that there is no solution" in capsys.readouterr().out


@pytest.mark.slow
def test_a_run_with_a_false_certificate_is_invalid():
    liar = algorithm_file("liar", "run.report_infeasible({'weights': {'1': 1}})")
    assert optbench.solve("balls", write("b.csv", LENS), algorithm=liar).status == "invalid"


@pytest.mark.parametrize(
    ("table", "message"),
    [(LENS.replace("3,0,2", "3,0,-2"), "line 3: radius"), ("radius\n1\n", "line 1: .*coordinate")],
)
def test_a_flawed_table_is_refused(table, message):
    with pytest.raises(optbench.InputError, match=message):
        optbench.check("balls", write("b.csv", table), {"point": [0]})
