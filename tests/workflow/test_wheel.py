import os
import shutil
import subprocess
import sys
import zipfile

from tests.support import ROOT, write

SOURCES = ["optbench", "solvers", "instance_gen", "workflow"]


def test_the_wheel_holds_every_file_and_runs_a_study_alone(tmp_path):
    copy, installed = tmp_path / "copy", tmp_path / "installed"
    for folder in SOURCES:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=copy, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    for folder in SOURCES:
        target = installed / ("" if folder == "optbench" else "optbench")
        for path in (copy / folder).rglob("*"):
            assert (target / path.relative_to(copy)).exists()

    study = "problem: rppdp\ninstances: {generator: random, parameters: {clusters: 2}}"
    # -S leaves out the editable install's finder.
    paths = os.pathsep.join([str(installed), *(p for p in sys.path if p.endswith("-packages"))])
    words = [sys.executable, "-S", "-m", "optbench", "run", write("small.yaml", study)]
    environment = os.environ | {"PYTHONPATH": paths}
    subprocess.run(words, env=environment, check=True)
    assert (tmp_path / "results" / "small" / "report.html").exists()
    subprocess.run([*words[:4], "recheck", "station"], env=environment, check=True)

    # A checkout's own folder `optbench` must not hide the installed package.
    shutil.copy(ROOT / "Snakefile", copy)
    write(copy / "config.yaml", study)
    snakemake = [*words[:3], "snakemake", "--cores", "2"]
    subprocess.run(snakemake, cwd=copy, env=environment, check=True)
    assert (copy / "results" / "quick" / "report.html").exists()
