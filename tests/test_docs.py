"""The manual's examples work, and its links lead somewhere."""

import re
import shlex

import pytest

from optbench import registry
from optbench.cli import main
from optbench.runs.record import Record
from optbench.study.model import Study
from optbench.study.plan import plan_study
from tests.support import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_readme_commands():
    lines = "".join(blocks("README.md", "sh")).splitlines()
    commands = [line for line in lines if re.match("optbench (generate|solve)", line)]
    assert [main(shlex.split(line)[1:]) for line in commands] == [0, 0]


def test_the_example_study():
    study = write("mine.yaml", blocks("docs/studies.md", "yaml")[0])
    assert len(plan_study(study, {}).runs) == 4 * 4


def test_the_python_example():
    (usage,) = blocks("docs/commands.md", "python")
    exec(usage)


@pytest.mark.parametrize(("page", "model"), [("records.md", Record), ("studies.md", Study)])
def test_every_key_is_documented(page, model):
    text = (ROOT / "docs" / page).read_text()
    assert [key for key in model.model_fields if f"`{key}`" not in text] == []


def test_links_resolve_and_every_problem_has_its_page():
    for page in PAGES:
        for target in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
    for problem in registry.problem_names():
        assert f"docs/problems/{problem}.md" in PAGES[0].read_text()
