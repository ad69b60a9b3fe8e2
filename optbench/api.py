"""The verbs of the command line as functions. Imports are local to keep start-up short."""

import json
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench import registry
from optbench.commands.pipes import read_once
from optbench.errors import InputError, unknown_name
from optbench.files.written import writing
from optbench.milp.backends import DEFAULT_BACKEND
from optbench.parameters import Parameters, describe, resolve
from optbench.problem import Evaluation
from optbench.records.record import FAILED, Record, Status
from optbench.records.summaries import Comparison, Merge, Progress, Recheck
from optbench.runs.request import Limits, Seed

if TYPE_CHECKING:
    from pandas import DataFrame

_DEFAULT_LIMITS = Limits()
_RETRIED = (*FAILED, Status.UNAVAILABLE)


class _SeedChoice(Parameters):
    seed: Seed


def run(
    study: str | Path | None = None,
    *,
    config: Mapping[str, Any] | None = None,
    cores: int | None = None,
    dry_run: bool = False,
    snakemake_arguments: Sequence[str] = (),
    profile: str = "local",
    retry: Sequence[str] = (),
    force: bool = False,
    fail_on: Sequence[str] = (),
) -> Path:
    """Run a study, given as a file or a ready-made name, and return the path of its report.

    ``config`` overrides its keys, nested or dotted. ``profile`` is ``local`` or ``slurm``.
    ``retry`` names the statuses whose runs are repeated. ``force`` replaces files in the study's
    folder that are not its own report's. Raises InputError, or StudyError, also if in the end a
    run has a status in ``fail_on``.
    """
    from optbench.scheduling.snakemake.launch import launch

    statuses, forbidden = _words(retry), _words(fail_on)
    for name in set(statuses).difference(_RETRIED):
        raise InputError(unknown_name("status to retry", name, _RETRIED))
    for name in set(forbidden).difference(Status):
        raise InputError(unknown_name("status to fail on", name, Status))
    choices = _checked(cores), dry_run, snakemake_arguments, profile
    path = launch(study, config or {}, *choices, retry=statuses, force=force)
    if forbidden and not dry_run:
        from optbench.scheduling.progress import require_none_with
        from optbench.study.lookup import plan_of

        require_none_with(forbidden, plan_of(study, config or {}))
    return path


def tune(
    study: str | Path | None = None,
    *,
    config: Mapping[str, Any] | None = None,
    cores: int | None = None,
    snakemake_arguments: Sequence[str] = (),
    profile: str = "local",
    force: bool = False,
) -> Path:
    """Tune a study's one method, test it against the default, and return the path of the report.

    ``tuned.yaml`` lies beside that. The other arguments are as for ``run``.
    """
    from optbench.study.loading import find_study, load_study
    from optbench.study.lookup import as_overrides
    from optbench.tuning.command import tune as tune_loaded

    loaded = load_study(find_study(study), as_overrides(config or {}))
    return tune_loaded(loaded, _checked(cores), profile, snakemake_arguments, force=force)


def _words(given: Sequence[str]) -> list[str]:
    return given.replace(",", " ").split() if isinstance(given, str) else list(given)


def status(
    study: str | Path | None = None,
    *,
    config: Mapping[str, Any] | None = None,
    cores: int | None = None,
) -> Progress:
    """How far a study has got, whether it is running or not.

    ``cores`` is what the time left assumes; by default, those of the running study or this machine.
    """
    from optbench.scheduling.progress import progress_of
    from optbench.tuning.study import stored_plan

    return progress_of(stored_plan(study, config or {}, must_be_over=False), _checked(cores))


def report(
    study: str | Path | None = None, *, config: Mapping[str, Any] | None = None, force: bool = False
) -> Path:
    """Build a study's report from the records that exist, and return its path. Nothing is run.

    It is marked as unfinished if some are missing. Raises InputError, or StudyError if there are
    none or the cross-check fails.
    """
    from optbench.reporting.build import build_report
    from optbench.tuning.study import stored_plan

    plan = stored_plan(study, config or {}, must_be_over=True)
    build_report(replace(plan, force=force), may_be_unfinished=True)
    return plan.report


def compare(old: str | Path, new: str | Path, *, fail_on: Sequence[str] = ()) -> Comparison:
    """What changed between two folders, each a study's own or a whole folder of results.

    ``fail_on`` takes ``status``, ``objective`` and ``time:FACTOR``, and fills in ``failures``.
    """
    from optbench.sharing.compare import compare_folders

    return compare_folders(Path(old), Path(new), _words(fail_on))


def _located(problem: str | Path) -> str:
    """The problem's name, or the full path of its file, by which another process finds it."""
    name = registry.introduce(str(problem))
    return str(registry.problem_source(name)) if registry.is_problem_file(name) else name


def _checked(cores: int | None) -> int | None:
    if cores is not None and cores < 1:
        raise InputError("--cores must be at least 1")
    return cores


def solve(
    problem: str,
    path: str | Path,
    *,
    algorithm: str = registry.DEFAULT_ALGORITHM,
    backend: str = DEFAULT_BACKEND,
    time_limit: float = _DEFAULT_LIMITS.time,
    memory_limit: int = _DEFAULT_LIMITS.memory,
    threads: int = _DEFAULT_LIMITS.threads,
    gap: float = _DEFAULT_LIMITS.gap,
    clock: str = _DEFAULT_LIMITS.clock,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Record:
    """Solve one instance in a supervised process and return its checked record.

    ``parameters`` holds the problem's settings and the algorithm's parameters, like ``--set``.
    ``options`` go to the backend, under its own names.
    Raises InputError for bad input; a run that fails is a record.
    """
    from optbench.commands.solve import SolveCall, run_alone

    limits = resolve(
        Limits,
        {
            "time": time_limit,
            "memory": memory_limit,
            "threads": threads,
            "clock": clock,
            "gap": gap,
        },
    )
    seed = resolve(_SeedChoice, {"seed": seed}).seed
    choices = dict(parameters or {}), dict(options or {})
    problem = _located(problem)
    with read_once(Path(path)) as file:
        return run_alone(SolveCall(problem, file, algorithm, backend, seed, limits, *choices))


def check(
    problem: str,
    path: str | Path,
    solution: str | Path | Mapping[str, Any] | Record,
    *,
    parameters: Mapping[str, Any] | None = None,
) -> Evaluation:
    """Check a solution or a whole record, given as such or as a JSON file.

    ``parameters`` holds the problem's settings. Raises InvalidSolutionError or InputError.
    A valid certificate of infeasibility has an infinite objective.
    """
    from optbench.commands.check import check_answer

    with ExitStack() as copies:
        file = copies.enter_context(read_once(Path(path)))
        if isinstance(solution, str | Path):
            solution = copies.enter_context(read_once(Path(solution)))
        return check_answer(registry.introduce(str(problem)), file, solution, parameters or {})


def export(
    problem: str,
    path: str | Path,
    output: str | Path,
    *,
    algorithm: str = registry.DEFAULT_ALGORITHM,
    parameters: Mapping[str, Any] | None = None,
    force: bool = False,
) -> Path:
    """Write the algorithm's model of an instance as ``.mps`` or ``.lp``, and return its path.

    ``parameters`` is as for ``solve``. Raises InputError, also if it has no single model.
    """
    from optbench.commands.export import export_model

    name = registry.introduce(str(problem))
    with read_once(Path(path)) as file:
        export_model(name, file, algorithm, parameters or {}, Path(output), force)
    return Path(output)


def recheck(*problems: str | Path, run_code: bool = False) -> list[Recheck]:
    """Check archives, or the published solutions of these problems, or those of all problems.

    No library is downloaded: published cases that need one fail, and archived ones stay unchecked.
    An archive's own problem files are run only with ``run_code``.
    """
    from optbench.published.values.rechecking import recheck_published

    archives = [name for name in problems if Path(name).suffix or Path(name).name != str(name)]
    names = [str(name) for name in problems if name not in archives]
    found = recheck_published(names) if names or not archives else []
    for path in archives:
        from optbench.sharing.rechecking import recheck_archive

        found += recheck_archive(Path(path), run_code=run_code)
    return found


def archive(
    study: str | Path | None = None,
    *,
    output: str | Path | None = None,
    config: Mapping[str, Any] | None = None,
    include: Sequence[str | Path] = (),
    force: bool = False,
) -> Path:
    """Pack a study with all that a reviewer needs into one zip file, and return its path.

    ``include`` adds files and folders that are otherwise left out. Nothing is run.
    Raises InputError, or StudyError as ``report`` does.
    """
    from optbench.sharing.packing import pack
    from optbench.tuning.study import stored_plan

    plan = stored_plan(study, config or {}, must_be_over=True)
    target = Path(output or f"{plan.name}.zip")
    overrides = json.loads(json.dumps(config or {}, default=str))
    pack(plan, overrides, target, [Path(path).expanduser() for path in include], force=force)
    return target


def merge(*sources: str | Path, into: str | Path = "results") -> Merge:
    """Add the records of archives and of folders of results to ``into``, overwriting none.

    Raises InputError, before anything is written, if one of them is refused.
    """
    from optbench.sharing.merging import merge as merge_sources

    return merge_sources([Path(source) for source in sources], Path(into))


def load(folder: str | Path) -> "DataFrame":
    """A study's folder of results, or an archive, as a pandas frame with one row a run."""
    from optbench.reporting.data.loading import load_frame

    return load_frame(Path(folder))


def traces(folder: str | Path) -> "DataFrame":
    """A study's traces as a pandas frame, with one row for each improvement."""
    from optbench.reporting.data.loading import trace_frame

    return trace_frame(Path(folder))


def generate(
    problem: str,
    generator: str = "random",
    *,
    output: str | Path | None = None,
    source: str | Path | None = None,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    force: bool = False,
) -> Path:
    """Write one instance and return its path; ``source`` is the file that an adapter reads.

    Without ``output``, or if that is an existing folder, it is named after its parameters.
    """
    from optbench.study.instances import generated_name

    problem = registry.introduce(str(problem))
    definition = registry.problem(problem)
    chosen = registry.generator(problem, generator)
    if chosen.adapts != (source is not None):
        raise InputError(f"'{generator}' {'needs a' if chosen.adapts else 'takes no'} --source")
    resolved = resolve(chosen.parameters, {"seed": seed, **(parameters or {})})
    target = Path(output or ".")
    if target.is_dir() and (definition.suffix or output is None):
        stem = Path(source).stem if source else generator
        name = generated_name(problem, generator, resolved.model_dump(mode="json"), stem)
        target /= name + definition.suffix
    with ExitStack() as held:
        origin = held.enter_context(read_once(Path(source))) if source else None
        partial = target
        if not target.is_dir():
            inputs = filter(None, [origin, registry.problem_source(problem)])
            partial = held.enter_context(writing(target, force=force, inputs=inputs))
        elif any(target.iterdir()):
            raise InputError("the folder is not empty", target)
        chosen.write(definition, resolved, origin, partial)
    return target


def fetch(library: str) -> Path:
    """Download a public library into the user's cache and return its folder."""
    from optbench.libraries.download import download

    return download(registry.library(library))


def catalogue() -> dict[str, Any]:
    """Problems with their algorithms, generators and tables; backends, libraries and studies."""
    from optbench.milp import backends
    from optbench.study.loading import ready_made_studies

    return {
        "problems": {name: described(name) for name in registry.problem_names()},
        "backends": {name: backends.state(name) for name in backends.BACKENDS},
        "libraries": {name: library.summary for name, library in registry.libraries().items()},
        "studies": list(ready_made_studies()),
    }


def described(problem: str) -> dict[str, Any]:
    """One problem's entry of the catalogue."""

    def entries(offered: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: {"summary": item.summary, "parameters": describe(item.parameters)}
            for name, item in offered.items()
        }

    definition = registry.problem(problem)
    return {
        "title": definition.title,
        "settings": describe(definition.settings_type),
        "algorithms": entries(registry.algorithms(problem)),
        "generators": entries(registry.generators(problem)),
        "tables": list(definition.exhibits()),
    }
