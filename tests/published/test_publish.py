"""Publishing, rechecking and reports, on a reference folder of the test's own."""

import csv
import json
from pathlib import Path

import pytest

import optbench
from optbench.cli import main
from optbench.published.publishing.publish import publish
from optbench.published.values import entries
from optbench.study.plan import plan_study
from tests.support import store_runs_here, write

MARKET = {"generator": "random", "parameters": {"sites": 4, "customers": 6, "facilities": 2}}
JOBS = {"generator": "printed", "parameters": {"case": 1}}
FIRST_COME = """
    from optbench.algorithm import Algorithm

    def solve(instance, parameters, run):
        clock, starts = 0, [0] * instance.job_count
        for job in instance.release.argsort():
            starts[job] = clock = max(clock, int(instance.release[job]))
            clock += instance.processing
        run.report_solution({"starts": starts})

    ALGORITHM = Algorithm(solve, "by release", "heuristic")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(entries, "FOLDER", tmp_path / "published")
    write("first_come.py", FIRST_COME)
    return entries.FOLDER


def planned(name, problem, instances, *algorithms):
    study = {"problem": problem, "instances": instances, "algorithms": algorithms or ["exact"]}
    return plan_study(write(f"{name}.yaml", json.dumps(study)), {})


def finished(*arguments):
    plan = planned(*arguments)
    store_runs_here(plan)
    return plan


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def edit(problem, folder, **values):
    (entry,) = entries.read(problem, folder)
    entries.write(problem, [entry.model_copy(update=values)], folder)


@pytest.mark.slow
def test_the_best_run_is_published_with_its_tables(folder):
    publish([finished("both", "tardiness", JOBS, "first_come.py", "exact")])
    (row,) = rows(folder / "tardiness.csv")
    assert float(row.pop("seconds")) < 60
    assert row == {
        **{"instance": "printed", "objective": "782", "bound": "782"},
        **{"status": "optimal", "algorithm": "exact", "study": "both", "confirmed_by": ""},
    }
    assert "| first_come.py | 1 | 0 | 1 | 0 |" in (folder / "tables/both/README.md").read_text()
    assert main(["recheck"]) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("other", "confirmed_by", "counts"),
    [("subset-dp", "subset-dp", "1 | 1 | 1 | 100"), ("local-search", "", "1 | 1 | 0 | 0")],
)
def test_only_a_second_proof_confirms(folder, other, confirmed_by, counts):
    plans = [finished("second", "tardiness", JOBS, other), finished("main", "tardiness", JOBS)]
    publish(plans, {"second": [other]})
    (row,) = rows(folder / "tardiness.csv")
    assert (row["algorithm"], row["study"], row["confirmed_by"]) == ("exact", "main", confirmed_by)
    assert f"| All | {counts} |" in (folder / "coverage.md").read_text()


@pytest.mark.slow
def test_a_run_does_not_confirm_itself_nor_does_an_unlisted_method(folder):
    plans = [finished(name, "tardiness", JOBS, "exact", "subset-dp") for name in ("one", "two")]
    publish(plans, {"two": ["exact"]})
    assert rows(folder / "tardiness.csv")[0]["confirmed_by"] == ""


@pytest.mark.slow
def test_the_published_time_is_that_of_the_first_run_not_the_fastest(folder):
    plan = planned("seeds", "tardiness", JOBS, {"name": "exact", "seeds": [0, 1, 2]})
    store_runs_here(plan)
    for run, seconds in zip(plan.runs, (7.0, 1.0, 3.0), strict=True):
        path = plan.store().path(plan.store().find(run.request).id)
        path.write_text(json.dumps(json.loads(path.read_text()) | {"seconds": seconds}))
    publish([plan])
    assert rows(folder / "tardiness.csv")[0]["seconds"] == "7"


@pytest.mark.slow
def test_studies_that_prove_different_values_are_not_published(folder):
    claim = """\
        late = (instance.processing - instance.due + starts).clip(0)
        run.report_bound(float(instance.weight @ late))
        run.report_s"""
    write("boast.py", FIRST_COME.replace("        run.report_s", claim))
    plans = [finished("best", "tardiness", JOBS), finished("boast", "tardiness", JOBS, "boast.py")]
    with pytest.raises(optbench.StudyError, match="best and boast disagree on printed"):
        publish(plans)
    assert not folder.exists()


@pytest.mark.slow
@pytest.mark.parametrize("order", [("main", "second"), ("main", "second", "main", "third")])
def test_a_later_study_confirms_a_published_value(folder, order):
    algorithms = {"main": "exact", "second": "subset-dp", "third": "exact"}
    for name in order:
        publish([finished(name, "tardiness", JOBS, algorithms[name])], {"second": ["subset-dp"]})
    (row,) = rows(folder / "tardiness.csv")
    assert (row["algorithm"], row["study"], row["confirmed_by"]) == ("exact", "main", "subset-dp")


@pytest.mark.slow
def test_a_study_keeps_the_cases_of_the_others(folder):
    for case in (10, 2):
        publish([finished(f"case{case}", "tardiness", JOBS | {"parameters": {"case": case}})])
    assert [row["study"] for row in rows(folder / "tardiness.csv")] == ["case2", "case10"]
    assert optbench.recheck("tardiness")[0].valid == 2


@pytest.mark.slow
def test_an_open_case_keeps_its_bound_and_takes_a_better_solution(folder):
    publish([finished("weak", "tardiness", JOBS, "first_come.py")])
    edit("tardiness", folder, bound=700.0)
    publish([finished("better", "tardiness", JOBS, "local-search")])
    (entry,) = entries.read("tardiness", folder)
    assert (entry.study, entry.bound, entry.status) == ("better", 700, "feasible")


@pytest.mark.slow
@pytest.mark.parametrize("objective", [781.0, 783.0])
def test_a_proof_that_differs_from_the_published_one_is_refused(folder, objective):
    publish([finished("best", "tardiness", JOBS)])
    edit("tardiness", folder, objective=objective, bound=objective)
    with pytest.raises(optbench.StudyError, match="the published value disagree on printed"):
        publish([finished("again", "tardiness", JOBS, "subset-dp")])
    assert entries.read("tardiness", folder)[0].objective == objective


@pytest.mark.slow
def test_a_study_may_give_its_tables_alone(folder):
    publish([finished("sizes", "tardiness", JOBS)], without_values=["sizes"])
    assert (folder / "tables/sizes/README.md").exists() and not entries.read("tardiness", folder)


@pytest.mark.slow
@pytest.mark.parametrize("without_values", [[], ["own"]])
@pytest.mark.parametrize("change", [{"backend": "gurobi"}, {"versions": {"gurobi": "14.0.0"}}])
def test_a_run_that_used_gurobi_is_not_published(folder, change, without_values):
    plan = finished("own", "tardiness", JOBS, "first_come.py")
    path = plan.store().path(plan.store().find(plan.runs[0].request).id)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(optbench.StudyError, match=r"own cannot be published: .* used Gurobi"):
        publish([plan], without_values=without_values)
    assert not folder.exists()


@pytest.mark.slow
def test_a_share_is_filed_under_its_threshold(folder):
    publish([finished("shares", "pricing", MARKET | {"settings": {"share": 0.5}})])
    most, half = entries.read("pricing", folder)
    threshold = int(most.objective) // 2
    assert half.instance == f"{most.instance} threshold={threshold}"
    finished("direct", "pricing", MARKET | {"settings": {"threshold": [threshold, 1]}})
    optbench.report("direct.yaml")
    known = [row["Best known"] for row in rows("results/direct/tables/pricing-runs.csv")]
    assert known == [f"{half.objective:.15g}", ""]
    assert optbench.recheck("pricing")[0].valid == 2


@pytest.mark.slow
def test_a_report_measures_against_the_published_value(folder):
    publish([finished("best", "tardiness", JOBS)])
    weak = finished("weak", "tardiness", JOBS, "first_come.py")
    page = optbench.report("weak.yaml").read_text()
    (summary,) = rows("results/weak/tables/tardiness-summary.csv")
    objective = weak.store().find(weak.runs[0].request).objective
    assert float(summary["Mean, % / Excess"]) == pytest.approx(100 * (objective / 782 - 1))
    assert summary["Runs / Best"] == "0" and "Better than the best known" not in page
    publish([weak])
    assert rows(folder / "tardiness.csv")[0]["objective"] == "782"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bound", "remark"), [(None, "proved optimal"), (800, "refutes the published bound")]
)
def test_a_report_points_out_an_improvement(folder, bound, remark):
    publish([finished("weak", "tardiness", JOBS, "first_come.py")])
    edit("tardiness", folder, bound=bound)
    finished("best", "tardiness", JOBS)
    assert "Better than the best known" in optbench.report("best.yaml").read_text()
    (row,) = rows("results/best/tables/improvements.csv")
    assert (row["Objective"], row["Remark"]) == ("782", remark)


@pytest.mark.slow
def test_a_published_solution_refutes_a_false_proof():
    publish([finished("best", "tardiness", JOBS)])
    boast = FIRST_COME.replace(
        "        run.report_s", "        run.report_bound(783)\n        run.report_s"
    )
    write("boast.py", boast)
    finished("boast", "tardiness", JOBS, "boast.py")
    with pytest.raises(optbench.StudyError, match="cross-check"):
        optbench.report("boast.yaml")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"objective": 781.0}, "its solution gives 782"),
        ({"bound": 783.0}, "bound: 783"),
        ({"bound": 700.0}, "does not fit the optimal"),
        ({"solution": {"starts": [40] * 10}}, "printed: "),
        ({"checksum": "0"}, "differs"),
    ],
)
def test_recheck_finds_a_wrong_entry(folder, capsys, change, complaint):
    publish([finished("best", "tardiness", JOBS)])
    edit("tardiness", folder, **change)
    assert main(["recheck", "tardiness"]) == 1
    assert complaint in capsys.readouterr().out


def test_recheck_downloads_no_library(folder, empty_cache, capsys):
    entry = entries.Entry(
        **dict.fromkeys(("objective", "bound", "seconds"), 1),
        **dict.fromkeys(("instance", "algorithm", "checksum"), "x"),
        status="optimal",
        origin={"library": "flpr", "file": "FLPr_100_40_01.txt"},
        solution={"prices": {}},
    )
    entries.write("pricing", [entry, entry.model_copy(update={"instance": "y"})], folder)
    assert main(["recheck"]) == 1
    counts, cause = capsys.readouterr().out.splitlines()
    assert "0 valid, 2 failed" in counts and cause.endswith("optbench fetch flpr (and 1 more)")


@pytest.mark.slow
def test_damaged_and_missing_files_are_named(folder, capsys):
    assert main(["recheck"]) == 2
    publish([finished("best", "tardiness", JOBS)])
    values = folder / "tardiness.csv"
    values.write_text(values.read_text().replace(",782,", ",many,", 1))
    assert main(["recheck"]) == 2 and "tardiness.csv, line 2" in capsys.readouterr().err


def test_an_unfinished_study_is_not_published(folder):
    with pytest.raises(optbench.StudyError, match="lacks"):
        publish([planned("idle", "tardiness", JOBS)])
    assert not folder.exists()


PLANT = {"generator": "random", "parameters": {"clusters": 4, "hubs": 3, "max_cluster_size": 3}}


def told(value):
    """A finished study whose `milp` has that cutoff."""
    (run,) = planned("name", "rppdp", PLANT).runs
    write("values.csv", f'instance,objective\n"{run.case}",{value}\n')
    study = {"problem": "rppdp", "instances": PLANT, "best_known": "values.csv"}
    study["algorithms"] = [{"name": "milp", "cutoff": True}]
    plan = plan_study(write("told.yaml", json.dumps(study)), {})
    store_runs_here(plan)
    return plan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("above", "confirmed_by", "counts"),
    [(0, "milp / highs", "1,1,0,0"), (-1, "", "1,1,0,0"), (5, "milp / highs", "1,0,1,0")],
)
def test_a_run_with_a_cutoff_confirms_only_what_it_reaches(folder, above, confirmed_by, counts):
    publish([finished("main", "rppdp", PLANT)])
    optimum = int(rows(folder / "rppdp.csv")[0]["objective"])
    publish([told(optimum + above)], {"told": ["milp"]})
    (row,) = rows(folder / "rppdp.csv")
    assert (row["study"], row["confirmed_by"]) == ("main", confirmed_by)
    tables = folder / "tables" / "told"
    assert f"milp with cutoff / highs,{counts}" in (tables / "rppdp-confirmations.csv").read_text()
    assert not (tables / "rppdp-summary.csv").exists()


@pytest.mark.slow
def test_a_bound_beyond_a_published_solution_stops_the_publishing(folder):
    publish([finished("main", "rppdp", PLANT)])
    optimum = int(rows(folder / "rppdp.csv")[0]["objective"])
    edit("rppdp", folder, objective=optimum - 1, bound=optimum - 1)
    with pytest.raises(optbench.StudyError, match="told and the published value disagree"):
        publish([told(optimum)], {"told": ["milp"]})
