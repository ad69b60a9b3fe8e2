"""Follows docs/guide/own-algorithm.md from top to bottom."""

import csv
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from optbench.cli import main
from tests.support import ROOT, command, write

PAGE = (ROOT / "docs/guide/own-algorithm.md").read_text()
BLOCKS = re.findall(r"(?:^`([\w./]+)`:\n\n)?```(\w+)\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE)


def carry_out(words, monkeypatch):
    if words[0] == "cd":
        monkeypatch.chdir(words[1])
    elif words[0] == "pip":  # as pip would, but into a folder of this test
        build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
        subprocess.run([sys.executable, "-c", build], cwd=words[2], check=True, capture_output=True)
        with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
            wheel.extractall("site-packages")
        monkeypatch.setenv("PYTHONPATH", str(Path("site-packages").absolute()), os.pathsep)
    elif words[0] == "optbench":
        done = command(*words[1:])
        assert done.returncode == 0, done.stdout + done.stderr
    else:
        subprocess.run(words, check=True)


def outcomes(study):
    with Path(f"results/{study}/runs.csv").open() as file:
        return [(row["status"], float(row["objective"])) for row in csv.DictReader(file)]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_tutorial(monkeypatch):
    for name, language, text in BLOCKS:
        if name:
            write(name, text)
        for line in text.splitlines() if language == "sh" else []:
            carry_out(shlex.split(line), monkeypatch)
    assert [status for status, _ in outcomes("study")] == ["optimal", *["feasible"] * 3] * 2
    assert outcomes("versus") == [("optimal", 52), *(("feasible", x) for x in (87, 79, 63, 63))]
    assert (
        len(outcomes("heaps")) == 2 and "Two heaps" in Path("results/heaps/report.html").read_text()
    )

    write("answers", next(text for _, language, text in BLOCKS if language == "json"))
    write("copy.yaml", "command: cp answers {solution}")
    assert (
        "objective  52"
        in command("solve", "tardiness", "jobs.csv", "--algorithm", "copy.yaml").stdout
    )


def test_init_overwrites_nothing(capsys):
    write("my_method.py", "precious")
    assert main(["init"]) == 2 and "my_method.py" in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [
        ("my_method.py", "precious")
    ]
    assert main(["init", "my_method.py/below"]) == 2
