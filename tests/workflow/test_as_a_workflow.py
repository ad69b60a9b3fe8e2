"""What someone who knows Snakemake expects: targets, logs, modules, a report and the linter."""

import json
import re
from pathlib import Path

from tests.support import ROOT, algorithm_file, command, write
from tests.test_docs import blocks
from tests.workflow.test_studies import STUDY, records, rows, snakemake


def own_workflow(*arguments):
    done = command("--cores", 2, *arguments, module="snakemake")
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_the_table_of_runs_is_a_target_and_the_report_has_captions(diamond):
    write("study.yaml", STUDY + "algorithms: a1")
    ask = ("--configfile", "study.yaml", "--", "results/study/runs.csv")
    assert snakemake(*ask).count("Study study: ") == 1
    assert [row["status"] for row in rows()] == ["optimal"]
    (log,) = Path(".snakemake/log/optbench").glob("*/run_batch/*.log")
    assert "[1/1] optimal" in log.read_text()

    snakemake("--configfile", "study.yaml", "--report", "snakemake.html")
    page = Path("snakemake.html").read_text()
    captions = json.loads(Path("results/study/.captions.json").read_text())
    assert "rppdp-summary.csv" in page and "rppdp-solution.svg" in page
    assert " ".join(captions["rppdp-summary"][1].split()[:3]) in page


def test_the_manuals_module_feeds_a_rule_and_follows_the_records(diamond):
    (snakefile,) = blocks("docs/guide/snakemake.md", "snakemake")
    write("Snakefile", snakefile)
    own_workflow()
    assert Path("proved.txt").read_text().strip() == "2"
    assert "Nothing to be done" in own_workflow()
    write("Snakefile", snakefile.replace('"seeds": [0, 1]', '"seeds": [0, 1, 2]'))
    own_workflow()
    assert Path("proved.txt").read_text().strip() == "3" and len(records()) == 3


def test_two_modules_name_their_studies_and_a_contradiction_stops_what_follows(diamond):
    algorithm_file("gloomy", "run.report_infeasible()")
    write("study.yaml", STUDY + "algorithms: a1")
    snakefile = f"""
        for name, algorithms in {{"good": ["a1"], "bad": ["a1", "gloomy.py"]}}.items():
            module:
                name: name
                snakefile: "{ROOT}/workflow/Snakefile"
                config: {{"study": "study.yaml", "name": name, "algorithms": algorithms}}
        use rule * from good as good_*
        use rule * from bad as bad_*
        rule copy:
            input: "results/{{study}}/runs.csv"
            output: "{{study}}.copy"
            shell: "cp {{input}} {{output}}"
    """
    write("Snakefile", snakefile)
    done = command("--cores", 2, "--keep-going", "good.copy", "bad.copy", module="snakemake")
    assert done.returncode == 1 and "cross-check failed" in done.stderr, done.stderr
    assert Path("good.copy").exists() and not Path("bad.copy").exists()
    assert "cross-check failed" in Path("results/bad/report.html").read_text()


def test_the_only_lint_is_the_one_that_the_manual_explains(diamond):
    write("config.yaml", STUDY)
    done = command("-s", ROOT / "Snakefile", "--lint", module="snakemake")
    (lint,) = set(re.findall(r"^ +\* (.*?)\.?:$", done.stdout + done.stderr, re.MULTILINE))
    assert lint in " ".join((ROOT / "docs/dev/architecture.md").read_text().split())
