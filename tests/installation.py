"""A private copy of optbench, laid out as a wheel installs it."""

import os
import shutil
import subprocess
import sys

from tests.support import ROOT


def install(folder):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "optbench", folder / "optbench", ignore=ignore)
    for name in ("solvers", "instance_gen", "workflow"):
        shutil.copytree(ROOT / name, folder / "optbench" / name, ignore=ignore)
    return folder / "optbench"


def python_with(package, *arguments, **options):
    """-S leaves out the finder of the editable install."""
    installed = [entry for entry in sys.path if entry.endswith("-packages")]
    paths = os.pathsep.join([str(package.parent), *installed])
    words = [sys.executable, "-S", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": paths}
    return subprocess.run(words, env=environment, capture_output=True, text=True, **options)
