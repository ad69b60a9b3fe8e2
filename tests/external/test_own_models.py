"""Follows the pages on users' own models and problems from top to bottom."""

import re
import shlex
from pathlib import Path

import pytest

import optbench
from optbench.cli import main
from tests.support import ROOT, write

pytestmark = pytest.mark.slow


def follow(page, monkeypatch):
    text = (ROOT / "docs/guide" / page).read_text()
    pattern = r"(?:^`([\w./]+)`:\n\n)?```(\w+)\n(.*?)```"
    for name, language, block in re.findall(pattern, text, re.DOTALL | re.MULTILINE):
        if name:
            write(name, block)
        for first, *words in map(shlex.split, block.splitlines() if language == "sh" else []):
            if first == "cd":
                monkeypatch.chdir(*words)
            elif first == "mkdir":
                Path(*words).mkdir()
            else:
                assert first == "optbench" and main(words) == 0, words


def test_a_folder_of_models_gives_a_report_in_under_ten_lines(monkeypatch):
    follow("own-models.md", monkeypatch)
    assert len(Path("presolve.yaml").read_text().splitlines()) < 10
    runs = optbench.load("results/presolve")
    assert len(runs) == 3 * 4 * 3 and runs.proved.all() and runs.method.nunique() == 4
    assert "No presolve / scip" in Path("results/presolve/tables/mip-pairs.csv").read_text()


def test_the_starter_compares_two_formulations_of_its_own_problem(monkeypatch, capsys):
    follow("own-problem.md", monkeypatch)
    runs = optbench.load("results/study")
    assert set(runs.status) == {"optimal"} and runs.method.nunique() == 3
    assert set(runs[runs.case == "items5"].objective) == {51}
    assert optbench.solve("mip", "left.lp").objective == 51
    assert "valid: objective 0" in capsys.readouterr().out
