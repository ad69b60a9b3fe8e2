"""The verbs of the command line as functions. Imports are local to keep start-up short."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import InputError
from optbench.parameters import Parameters, describe, resolve
from optbench.problem import Evaluation
from optbench.records.record import Record
from optbench.records.summaries import Comparison, Progress, Recheck
from optbench.runs.request import Limits, Seed

_DEFAULT_LIMITS = Limits()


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
) -> Path:
    """Run a study, given as a file or a ready-made name, and return the path of its report.

    ``config`` overrides its keys, nested or dotted. ``profile`` is ``local`` or ``slurm``.
    Raises InputError or StudyError.
    """
    from optbench.scheduling.launch import launch

    return launch(study, config or {}, _checked(cores), dry_run, snakemake_arguments, profile)


def status(
    study: str | Path | None = None,
    *,
    config: Mapping[str, Any] | None = None,
    cores: int | None = None,
) -> Progress:
    """How far a study has got, whether it is running or not.

    ``cores`` is what the time left assumes; by default, those of the running study or this machine.
    """
    from optbench.scheduling.launch import plan_of
    from optbench.scheduling.progress import progress_of

    return progress_of(plan_of(study, config or {}), _checked(cores))


def report(study: str | Path | None = None, *, config: Mapping[str, Any] | None = None) -> Path:
    """Build a study's report from the records that exist, and return its path. Nothing is run.

    It is marked as unfinished if some are missing. Raises InputError, or StudyError if there are
    none or the cross-check fails.
    """
    from optbench.reporting.build import build_report
    from optbench.scheduling.launch import plan_of

    plan = plan_of(study, config or {})
    build_report(plan, may_be_unfinished=True)
    return plan.report


def compare(old: str | Path, new: str | Path) -> Comparison:
    """What changed between two folders, each a study's own or a whole folder of results."""
    from optbench.reporting.compare import compare_folders

    return compare_folders(Path(old), Path(new))


def _checked(cores: int | None) -> int | None:
    if cores is not None and cores < 1:
        raise InputError("--cores must be at least 1")
    return cores


def solve(
    problem: str,
    path: str | Path,
    *,
    algorithm: str = registry.DEFAULT_ALGORITHM,
    backend: str = "highs",
    time_limit: float = _DEFAULT_LIMITS.time,
    memory_limit: int = _DEFAULT_LIMITS.memory,
    threads: int = _DEFAULT_LIMITS.threads,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Record:
    """Solve one instance in a supervised process and return its checked record.

    ``parameters`` holds the problem's settings and the algorithm's parameters, like ``--set``.
    ``options`` go to the backend, under its own names.
    Raises InputError for bad input; a run that fails is a record.
    """
    from optbench.runs.standalone import SolveCall, run_alone

    limits = resolve(Limits, {"time": time_limit, "memory": memory_limit, "threads": threads})
    seed = resolve(_SeedChoice, {"seed": seed}).seed
    choices = dict(parameters or {}), dict(options or {})
    return run_alone(SolveCall(problem, Path(path), algorithm, backend, seed, limits, *choices))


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
    from optbench.runs.check import check_answer

    return check_answer(problem, Path(path), solution, parameters or {})


def recheck(*problems: str) -> list[Recheck]:
    """Check the published solutions of these problems, or of all, against their instances.

    A library that is not at hand is not downloaded; its cases are listed as failures.
    """
    from optbench.reference.rechecking import recheck_published

    return recheck_published(problems)


def generate(
    problem: str,
    generator: str = "random",
    *,
    output: str | Path | None = None,
    source: str | Path | None = None,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
) -> Path:
    """Write one instance and return its path; ``source`` is the file that an adapter reads.

    Without ``output``, or if that is an existing folder, it is named after its parameters.
    """
    from optbench.study.instances import generated_name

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
    if target.is_dir() and any(target.iterdir()):
        raise InputError("the folder is not empty", target)
    chosen.write(definition, resolved, Path(source) if source else None, target)
    return target


def fetch(library: str) -> Path:
    """Download a public library into the user's cache and return its folder."""
    from optbench.libraries.download import download

    return download(registry.library(library))


def catalogue() -> dict[str, Any]:
    """Problems with their algorithms, generators and tables; backends, libraries and studies."""
    from optbench.milp import backends
    from optbench.study.loading import ready_made_studies

    def entries(offered: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: {"summary": item.summary, "parameters": describe(item.parameters)}
            for name, item in offered.items()
        }

    return {
        "problems": {
            name: {
                "title": registry.problem(name).title,
                "settings": describe(registry.problem(name).settings_type),
                "algorithms": entries(registry.algorithms(name)),
                "generators": entries(registry.generators(name)),
                "tables": list(registry.problem(name).exhibits()),
            }
            for name in registry.problem_names()
        },
        "backends": {name: backends.state(name) for name in backends.PACKAGES},
        "libraries": {name: library.summary for name, library in registry.libraries().items()},
        "studies": list(ready_made_studies()),
    }
