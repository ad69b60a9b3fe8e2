"""Other orders of one instance: repeats like seeds, with solutions in the file's own terms."""

import json
from pathlib import Path

import numpy as np
import pytest

import optbench
from optbench.errors import InputError
from optbench.study.plan import plan_study
from tests.support import generated, study_here, write

PICKING = """
    from optbench.algorithm import Algorithm
    from optbench.problem import Evaluation, Permuted, Problem, SolutionModel

    class Pick(SolutionModel):
        at: int

    class Picking(Problem):
        solution_type = Pick

        def read(self, path, settings):
            return [int(word) for word in path.read_text().split()]

        def check(self, instance, solution):
            return Evaluation(instance[solution.at])

        def permuted(self, instance, permutation):
            def restore(solution):
                return {"at": (solution["at"] + permutation) % len(instance)}

            return Permuted(instance[permutation:] + instance[:permutation], restore)

    def solve(instance, parameters, run):
        run.note(first=instance[0])
        run.report_solution({"at": instance.index(min(instance))})

    PROBLEM, ALGORITHM = Picking(), Algorithm(solve, "the least", "heuristic")
"""
FIRST_COLUMN = """#!/bin/sh
printf '{"statistics": {"first": "%s"}}' "$(grep -m1 -o 'x.[0-9]*.' "$1")" > "$2"
"""


def study(**keys):
    optbench.generate("mip", output="m.mps", force=True)
    return write("s.yaml", json.dumps({"problem": "mip", "instances": {"files": "m.mps"}} | keys))


def test_a_permuted_model_is_the_same_model():
    instance = generated("mip")
    model, other = instance.model, instance.permuted(1)
    columns = [instance.positions[name] for name in other.names]
    rows = [instance.row_positions[name] for name in other.row_positions]
    assert columns != sorted(columns) and rows != sorted(rows)
    assert (other.model.matrix != model.matrix[rows][:, columns]).nnz == 0
    assert np.array_equal(other.model.cost, model.cost[columns])
    assert np.array_equal(other.model.row_upper, model.row_upper[rows])
    assert other.names[:3] == ["x[20]", "x[17]", "x[3]"]  # stored runs rest on this order


def test_they_are_repeats_of_one_case_and_the_files_own_order_keeps_its_record():
    study_here(study())
    (first,) = Path("results/runs").glob("*.json")
    folder = study_here(
        study(permutations=[0, 1, 2], seeds=[0, 1], backends=["highs", "scip"])
    ).parent
    runs = optbench.load(folder)
    assert runs.id[0] == first.stem and runs.id.nunique() == 12 and runs.case.nunique() == 1
    assert runs.permutation.tolist()[:3] == [0, 1, 2] and runs.proved.all()
    assert "on 1 case with 2 seeds and 3 permutations" in (folder / "report.html").read_text()
    assert "Orders" in (folder / "tables/mip-permutations.csv").read_text()
    assert optbench.compare(folder, "results").matched == 12


def test_a_users_problem_restores_its_solutions():
    write("picking.py", PICKING)
    write("numbers.txt", "5 3 8")
    keys = {"problem": "picking.py", "instances": {"files": "*.txt"}, "permutations": [0, 1, 2]}
    runs = optbench.load(study_here(write("s.yaml", json.dumps(keys))).parent)
    assert (runs["first"].tolist(), runs.objective.tolist()) == ([5, 3, 8], [3, 3, 3])


@pytest.mark.slow
def test_an_executable_gets_a_permuted_file():
    write("first.sh", FIRST_COLUMN).chmod(0o755)
    write("first.yaml", 'command: [./first.sh, "{instance}", "{solution}"]')
    runs = optbench.load(optbench.run(study(algorithms="first.yaml", permutations=[0, 1])).parent)
    assert runs["first"].tolist() == ["x[0]", "x[20]"]


def test_a_problem_that_cannot_be_permuted_is_refused():
    path = write("s.yaml", "problem: balls\ninstances: {generator: random}\npermutations: [0, 1]")
    with pytest.raises(InputError, match=r"line 3.*cannot be permuted"):
        plan_study(path, {})
