"""What results/reference holds."""

import csv
import random
from fractions import Fraction

import pytest

from optbench import registry
from optbench.published.publishing.listed import listed_studies
from optbench.published.values import entries
from optbench.published.values.rechecking import recheck
from optbench.records.record import PROVED
from optbench.study.lookup import plan_of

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
    cases = [e for e in published(problem).values() if e.origin.library]
    # Of RPPDP's library, the data folder need hold only replica 0.
    recheck_sample(problem, [e for e in cases if problem != "rppdp" or e.instance.endswith(".0")])


def test_the_libraries_are_covered():
    rppdp = published("rppdp").values()
    assert len(rppdp) == 1320 and all(entry.solution for entry in rppdp)
    assert sum(entry.status == "optimal" for entry in rppdp) >= 1240
    names = [name for name in published("pricing") if "threshold=" in name]
    assert sum(name.startswith("FLPr") for name in names) == 100
    assert sum("max_budget=200" in name for name in names) == 90 and len(names) == 280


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


def test_the_tables_and_values_are_those_of_the_listed_studies():
    names = {plan_of(each.source, each.config).name for each in listed_studies()}
    assert {page.parent.name for page in entries.FOLDER.glob("tables/*/README.md")} == names
    sources = {e.study for problem in registry.problem_names() for e in published(problem).values()}
    assert sources <= names | {None}


def test_no_listed_study_runs_on_gurobi():
    plans = (plan_of(each.source, each.config) for each in listed_studies())
    assert {run.request.backend for plan in plans for run in plan.runs} == {None, "highs", "scip"}


def test_nothing_published_stems_from_a_run_on_gurobi():
    """Our runs name a backend in lower case; a note on a paper's printed figures says "Gurobi"."""
    pages = [*entries.FOLDER.rglob("*.md"), *entries.FOLDER.rglob("*.csv")]
    assert pages and [page for page in pages if "gurobi" in page.read_text()] == []


def test_the_folder_stays_small():
    assert sum(path.stat().st_size for path in entries.FOLDER.rglob("*")) < 15e6


def test_three_quarters_of_the_proofs_have_a_second():
    every = [e for problem in registry.problem_names() for e in published(problem).values()]
    proved = [entry for entry in every if entry.status in PROVED]
    assert sum(entry.confirmed_by is not None for entry in proved) >= 0.75 * len(proved)
