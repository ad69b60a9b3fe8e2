"""What results/reference holds."""

import csv
import random
from fractions import Fraction

import pytest
import yaml

from optbench import registry
from optbench.reference import entries
from optbench.reference.rechecking import recheck
from optbench.scheduling.launch import plan_of

SAMPLE = 6


def published(problem):
    return {entry.instance: entry for entry in entries.read(problem, entries.FOLDER)}


def recheck_sample(problem, cases):
    sample = random.Random(0).sample(cases, min(SAMPLE, len(cases)))
    found = recheck(problem, sample)
    assert found.failures == [] and found.valid > 0


@pytest.mark.slow
@pytest.mark.parametrize("problem", sorted(set(registry.problem_names()) - {"rppdp", "mip"}))
def test_a_sample_of_generated_cases_is_valid(problem):
    recheck_sample(problem, [e for e in published(problem).values() if e.origin.generator])


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["rppdp", "pricing"])
def test_a_sample_of_library_cases_is_valid(problem, data):
    recheck_sample(problem, [e for e in published(problem).values() if e.origin.library])


def test_the_libraries_are_covered():
    assert len(published("rppdp")) == 132
    names = [name for name in published("pricing") if "threshold=" in name]
    assert sum(name.startswith("FLPr") for name in names) == 100 and len(names) == 190


def test_the_values_agree_with_independent_optima(data):
    def optima(problem):
        path = data.parent / "reference" / f"{problem}.csv"
        if not path.exists():
            pytest.skip("needs the optima beside OPTBENCH_DATA")
        return list(csv.DictReader(path.read_text().splitlines()))

    ours = published("rppdp") | published("pricing")
    theirs = {row["instance"]: row["optimum"] for row in optima("rppdp") if row["optimum"]}
    theirs |= {
        f"{r['instance']} threshold={r['threshold']}": r["radius"] for r in optima("pricing")
    }
    expected = {name: float(Fraction(value)) for name, value in theirs.items()}
    assert {name: ours[name].objective for name in theirs} == pytest.approx(expected, rel=1e-12)


def test_every_listed_study_is_valid_and_has_its_tables():
    for entry in yaml.safe_load((entries.FOLDER / "studies.yaml").read_text()):
        plan = plan_of(entry["study"], entry.get("config", {}))
        assert (entries.FOLDER / "tables" / plan.name / "README.md").exists()
