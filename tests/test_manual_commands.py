"""Runs the commands that the manual shows, page by page. The tutorials have their own tests."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from optbench.cli import main
from optbench.study.loading import ready_made_studies
from tests.support import ROOT, command, study_here, write
from tests.test_docs import PAGES, blocks

TESTED_ELSEWHERE = ("make ", "source ", ".ci/unpack-slurm", "python scripts/local_slurm.py")
TUTORIALS = (
    "own-algorithm.md",
    "own-models.md",
    "own-problem.md",
    "your-solver.md",
    "tuning.md",
    "job-shop.md",
)
NAMES = [str(page.relative_to(ROOT)) for page in PAGES if page.name not in TUTORIALS]


def own_data(request):
    write("products.csv", blocks("docs/guide/own-data.md", "csv")[0])


def studies(request):
    write("mine.yaml", blocks("docs/guide/studies.md", "yaml")[0])
    study_here("mine.yaml", {"algorithms": ["exact"], "backends": ["highs"]})
    shutil.copytree("results/mine", "before/mine")


def sharing(request):
    write("mine.yaml", blocks("docs/guide/studies.md", "yaml")[0].replace("[highs, scip]", "highs"))
    study_here("mine.yaml")


def pricing(request):
    shutil.copy(request.getfixturevalue("data") / "flpr" / "FLPr_100_40_01.txt", ".")
    write("shops/budgets.csv", "budget\n9\n8\n7\n")
    write("shops/costs.csv", "".join(f"{site},{6 - site},3\n" for site in range(6)))


def ebus(request):
    feed = request.getfixturevalue("data") / "gtfs" / "bigbluebus_20200216-20200523.zip"
    shutil.copy(feed, "feed.zip")


PREPARATIONS = {
    "ebus": ebus,
    "first-study": lambda _: write("first.yaml", blocks("docs/guide/first-study.md", "yaml")[0]),
    "inventory": own_data,
    "own-data": own_data,
    "pricing": pricing,
    "records": lambda _: main(["init"]),
    "sharing": sharing,
    "studies": studies,
}


def carry_out(words, capsys):
    if words[0] == "snakemake":
        extra = ["--snakefile", ROOT / "Snakefile", "--dry-run"]
        done = command(*extra, *words[1:], module="snakemake")
        assert done.returncode == 0, done.stderr
    elif words[0] == "python":
        assert (ROOT / words[1]).exists()
    elif ">" in words:
        capsys.readouterr()
        carry_out(words[:-2], capsys)
        Path(words[-1]).write_text(capsys.readouterr().out)
    else:
        assert words[0] == "optbench"
        if words[1] == "solve":
            words += ["--time-limit", "2"]
        if words[1] == "run" and words[2] in ready_made_studies():
            words.insert(3, "--dry-run")
        assert main(words[1:]) == 0, words


@pytest.mark.slow
@pytest.mark.parametrize("page", [name for name in NAMES if blocks(name, "sh")])
def test_the_commands_work(page, request, capsys):
    if prepare := PREPARATIONS.get(Path(page).stem):
        prepare(request)
    for line in "".join(blocks(page, "sh")).splitlines():
        if not line.startswith(TESTED_ELSEWHERE):
            carry_out(shlex.split(line, comments=True), capsys)


def test_the_make_targets_exist():
    shown = {
        name for page in PAGES for name in re.findall(r"(?:`|^)make (\w+)", page.read_text(), re.M)
    }
    assert (
        {"run", "bench"}
        <= shown
        <= set(re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.M))
    )


@pytest.mark.parametrize("script", sorted(ROOT.glob("benchmarks/*.py")), ids=lambda path: path.stem)
def test_a_benchmark_loads(script):
    assert callable(runpy.run_path(str(script))["main"])
