"""Whole studies through Snakemake."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import optbench
from tests.runs.test_supervision import is_dead, wait_until
from tests.support import ROOT, algorithm_file, command, write

STUDY = "problem: rppdp\ninstances: [{files: '*.rppdp'}]\nlimits: {time: 30}\n"


def records():
    return {path: path.stat().st_mtime_ns for path in Path("results/runs").glob("*.json")}


def rows(study="study"):
    with Path(f"results/{study}/runs.csv").open() as file:
        return list(csv.DictReader(file))


def run(*arguments, code=0):
    done = command("run", "study.yaml", *arguments)
    assert done.returncode == code, done.stderr
    return done


def snakemake(*arguments):
    done = command("-s", ROOT / "Snakefile", "--cores", 2, *arguments, module="snakemake")
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_only_what_is_new_runs(diamond):
    write("study.yaml", STUDY)
    run("--dry-run")
    assert not Path("results").exists()
    assert run().stdout.splitlines()[-1] == "Report: results/study/report.html"
    first, report = records(), Path("results/study/report.html")
    written = report.stat().st_mtime_ns
    assert "Nothing to be done" in snakemake("--configfile", "study.yaml", "--dry-run")
    run()
    assert (records(), report.stat().st_mtime_ns) == (first, written)

    run("--config", "tables=table1")
    assert records() == first and Path("results/study/tables/rppdp-table1.tex").exists()

    write("copy.rppdp", diamond.read_text())
    optbench.generate("rppdp", parameters={"clusters": 2})
    run("--config", "seeds=[0, 1]", "algorithms=[exact, lp]")
    assert len(rows()) == 3 * 2 * 2 and len(records()) == 2 * 2 * 2
    assert first.items() < records().items()
    assert not Path("results/study/tables/rppdp-table1.tex").exists()

    before = records()
    damaged = next(iter(first))
    damaged.write_text("{")
    run()
    assert {path for path, _ in records().items() - before.items()} == {damaged}


def test_plain_snakemake_runs_config_yaml_and_types_nested_values():
    study = "problem: rppdp\ninstances: {generator: random, parameters: {clusters: 2}}\n"
    write("config.yaml", study)
    output = snakemake("--config", "limits={time: 7}", "seeds=[3]")
    assert "results/quick/report.html" in output and "profiles/default" in output
    assert [(row["time_limit"], row["seed"]) for row in rows("quick")] == [("7.0", "3")]
    first = records()
    optbench.run(write("study.yaml", study + "limits: {time: 7}\nseeds: [3]"))
    assert records() == first
    assert set(json.loads(next(iter(first)).read_text())) < set(rows()[0])


def test_failures_are_reported_and_a_licence_gets_a_second_try(diamond, monkeypatch):
    algorithm_file("broken", "raise ValueError('<script>bad</script>')")
    write("study.yaml", STUDY + "algorithms: [a1, broken.py]\nbackends: [highs, gurobi]")
    with monkeypatch.context() as patch:
        patch.setenv("GRB_LICENSE_FILE", str(write("gurobi.lic", "nonsense").absolute()))
        run()
        assert [row["status"] for row in rows()] == ["optimal", "unavailable", "crashed"]
        page = Path("results/study/report.html").read_text()
        assert "GRB_LICENSE_FILE" in page and "&lt;script&gt;bad" in page
        assert "0 to do" in run().stderr
    assert "1 to do" in run().stderr
    assert [row["status"] for row in rows()] == ["optimal", "optimal", "crashed"]


def test_a_contradicted_claim_fails_the_study_every_time(diamond):
    algorithm_file("boastful", "run.report_solution(DIRECT); run.report_bound(22)")
    algorithm_file("gloomy", "run.report_infeasible()")
    write("study.yaml", STUDY + "algorithms: [exact, boastful.py, gloomy.py]")
    for _ in range(2):
        assert "contradict 2 claims" in run(code=1).stderr
    top = Path("results/study/report.html").read_text().partition("</header>")[0]
    assert "cross-check failed" in top and "boastful.py" in top and "gloomy.py" in top


def test_bad_input_stops_before_any_solving(diamond):
    write("study.yaml", STUDY + "seed: [1]")
    assert "line 4: seed: unknown key 'seed'; did you mean 'seeds'" in run(code=2).stderr
    write("study.yaml", STUDY)
    assert "only 1 cores" in run("--cores", 1, "--config", "limits.threads=2", code=2).stderr
    write("bad.rppdp", diamond.read_text().replace(" 30 ", " x "))
    assert "bad.rppdp, line 11" in run(code=1).stderr
    assert not records()


def test_a_stopped_study_leaves_no_worker_and_no_record(diamond):
    algorithm_file("slow", "print(os.getpid()); time.sleep(600)")
    write("study.yaml", STUDY + "algorithms: slow.py")

    def logs():
        return [log for log in Path().glob("results/runs/*.log") if log.read_text()]

    with subprocess.Popen([sys.executable, "-m", "optbench", "run", "study.yaml"]) as study:
        wait_until(logs)
        study.terminate()
        assert study.wait() == 130
    wait_until(lambda: is_dead(int(logs()[0].read_text())))
    assert not records()
