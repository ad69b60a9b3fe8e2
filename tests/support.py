"""Helpers that tests of all problems share."""

import json
import subprocess
import sys
import textwrap
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

import optbench
from optbench import registry
from optbench.algorithm import Run
from optbench.milp import backends
from optbench.parameters import resolve
from optbench.runs.request import Limits
from optbench.runs.supervision import worker
from optbench.runs.supervision.events import encode
from optbench.runs.supervision.watch import Observation
from optbench.runs.verdict import judge
from optbench.scheduling.jobs.stored_run import run_and_store
from optbench.study.plan import plan_study

ROOT = Path(__file__).parent.parent


@cache
def warm_up_once(warm_up):
    if warm_up:
        warm_up()


def solve_here(problem, instance, algorithm="exact", *, backend="highs", seconds=60, **parameters):
    """Run an algorithm in this process, which is quick, and judge it as the engine would."""
    chosen = registry.algorithm(problem, algorithm)
    warm_up_once(chosen.warm_up)
    events = []
    run = Run(events.append, time_limit=seconds, backend=backend)
    chosen.solve(instance, resolve(chosen.parameters, parameters), run)
    events.append({"kind": "end", "seconds": run.elapsed})
    worker.review_proofs(run, events.append)
    verdict = judge(registry.problem(problem), instance, Limits(time=seconds), Observation(events))
    return as_result(verdict)


def as_result(verdict):
    empty = {"objective": None, "bound": None, "solution": None, "reason": None, "details": {}}
    return SimpleNamespace(**empty | verdict)


def study_here(study, config=None):
    """Like ``optbench.run``, but in this process: without Snakemake, and with no limit enforced."""
    store_runs_here(plan_study(Path(study), config or {}))
    return optbench.report(study, config=config)


def store_runs_here(plan):
    with mock.patch("optbench.runs.execution.supervise", _observe_here):
        for run in plan.runs:
            run.file.generate()
            run_and_store(plan.store(), run.request)


def _observe_here(request, instance, log_path, patience):
    log_path.touch()
    events = []
    with ExitStack() as clean_up:
        worker._run(request, instance, events.append, clean_up)
    events = [json.loads(encode(event)) for event in events]
    return Observation(events, milestones=events)


def generated(problem, generator="random", **parameters):
    chosen = registry.generator(problem, generator)
    return chosen.build(resolve(chosen.parameters, parameters))


def command(*arguments, module="optbench", **options):
    words = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, **options)


def installed(backend):
    try:
        backends.load(backend)
    except optbench.UnavailableError as error:
        pytest.skip(str(error))
    return backend


def or_skip(path):
    """Published data that `optbench fetch` does not bring; without it the test is skipped."""
    if not path.exists():
        pytest.skip(f"needs {path.parent.name}/{path.name} under OPTBENCH_DATA")
    return path


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"))
    return path


def algorithm_file(name, body):
    """A user's algorithm for the diamond instance, with ``BEST`` and ``DIRECT`` at hand."""
    from tests.problems.rppdp.examples import BEST, DIRECT

    lines = [
        "import os, signal, subprocess, sys, time",
        "from optbench.algorithm import Algorithm",
        f"BEST, DIRECT = {BEST}, {DIRECT}",
        "def solve(instance, parameters, run):",
        textwrap.indent(textwrap.dedent(body).strip(), "    "),
        "ALGORITHM = Algorithm(solve, 'for a test', 'exact')",
    ]
    return str(write(f"{name}.py", "\n".join(lines)).absolute())
