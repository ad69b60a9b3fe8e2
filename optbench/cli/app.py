"""The command line: parses arguments, calls the API and chooses the exit code."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from optbench import api, registry
from optbench.cli import listing, sharing, text
from optbench.cli.arguments import (
    EXIT_BAD_INPUT,
    EXIT_FAILED,
    EXIT_INTERRUPTED,
    add_assignments,
    add_force,
    add_instance,
    add_json,
    add_problem,
    add_study,
    add_words,
    overrides,
)
from optbench.cli.user_commands import add_commands
from optbench.commands.answer_files import AnswerFiles
from optbench.commands.pipes import read_once
from optbench.errors import FetchError, InputError, InvalidSolutionError, StudyError
from optbench.files.folders import short_path
from optbench.milp.backends import BACKENDS, DEFAULT_BACKEND
from optbench.records.record import COMPLETED
from optbench.runs.request import Limits
from optbench.system.interrupts import Interruptible
from optbench.system.machine import versions
from optbench.system.messages import logger


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if words[:1] in (["run"], ["tune"]) and "--" in words else len(words)
    options = build_parser().parse_args(words[:split])
    options.snakemake_arguments = words[split + 1 :]
    try:
        with Interruptible(KeyboardInterrupt, restoring=arguments is not None):
            if getattr(options, "problem", None):
                registry.introduce(options.problem)
            code = options.command(options)
            sys.stdout.flush()
        return code
    except BrokenPipeError:  # as after `| head`: the work is done, and nobody reads on
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, FetchError, StudyError, OSError) as error:
        logger.error(f"optbench: error: {error}")
        return EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED
    except KeyboardInterrupt:
        logger.error("optbench: interrupted")
        return EXIT_INTERRUPTED


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="optbench",
        description="Run optimisation algorithms under hard limits, and check them.",
    )
    parser.add_argument("--version", action="version", version=versions()["optbench"])
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: Any, summary: str, **extra: Any) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, **extra)
        added.set_defaults(command=command)
        return added

    run = add("run", _run, "run a study", epilog="Arguments after -- go to Snakemake.")
    summary = "tune a study's method, and test it against the default"
    tune = add("tune", _tune, summary, epilog="On a cluster, arguments after -- go to Snakemake.")
    for command in (run, tune):
        add_study(command)
        hint = "cores to use; default: all"
        command.add_argument("--cores", "-c", type=int, metavar="N", help=hint)
        hint = "where to run; default: local"
        command.add_argument("--profile", default="local", metavar="local|slurm", help=hint)
        add_force(command)
    run.add_argument(
        "--dry-run", "-n", action="store_true", help="only show what would run, and its cost"
    )
    hint = "repeat the runs that ended crashed, out_of_memory, invalid or unavailable"
    add_words(run, "--retry", "STATUS,...", hint)
    add_words(run, "--fail-on", "STATUS,...", "exit with 1 if a run has one of these statuses")

    status = add("status", _status, "show how far a study has got, and the time left at worst")
    add_study(status)
    status.add_argument("--cores", "-c", type=int, metavar="N", help="assumed for the time left")
    add_json(status)

    report = add("report", _report, "build a study's report, even if it is unfinished")
    add_study(report)
    add_force(report)

    compare = add("compare", _compare, "show what changed between two folders of results")
    for name in ("old", "new"):
        hint = "a study's folder, or a whole folder of results"
        compare.add_argument(name, type=Path, metavar=name.upper(), help=hint)
    hint = "exit with 1 if a status or an objective is worse, or a time significantly so"
    add_words(compare, "--fail-on", "status,objective,time:FACTOR", hint)
    add_json(compare)

    limits = Limits()
    solve = add("solve", _solve, "solve one instance")
    add_instance(solve)
    for flag, default, unit, meaning in (
        ("--algorithm", registry.DEFAULT_ALGORITHM, "NAME", "a name, or the path of your own"),
        ("--backend", DEFAULT_BACKEND, "|".join(BACKENDS), "the solver, if the algorithm uses one"),
        ("--time-limit", limits.time, "SECONDS", "by the clock below"),
        ("--clock", limits.clock, "wall|cpu", "wall time, or the processor time of all threads"),
        ("--memory-limit", limits.memory, "MB", "resident memory"),
        ("--threads", limits.threads, "N", "the most threads"),
        ("--gap", limits.gap, "SHARE", "the relative gap at which a backend stops"),
        ("--seed", 0, "N", "of the algorithm's random choices"),
    ):
        hint = f"{meaning}; default: {str(default).removesuffix('.0')}"
        solve.add_argument(flag, type=type(default), default=default, metavar=unit, help=hint)
    add_assignments(solve, "--set", "a setting of the problem or a parameter of the algorithm")
    add_assignments(solve, "--option", "an option of the backend, under its own name")
    solve.add_argument("--json", action="store_true", help="print the result record only")
    solve.add_argument("--plot", type=Path, metavar="FILE", help="draw it: .svg, .pdf or .png")
    solve.add_argument("--export", type=Path, metavar="FOLDER", help="save it as CSV tables")
    add_force(solve)

    check = add("check", _check, "check a solution or a result record")
    add_instance(check)
    check.add_argument("solution", type=Path, metavar="SOLUTION", help="a JSON file")
    add_assignments(check, "--set", "a setting of the problem")

    export = add("export", _export, "write an algorithm's model of an instance as MPS or LP")
    add_instance(export)
    export.add_argument(
        "--algorithm", default=registry.DEFAULT_ALGORITHM, metavar="NAME", help="whose model"
    )
    export.add_argument(
        "--output", "-o", type=Path, required=True, metavar="FILE", help="it ends in .mps or .lp"
    )
    add_assignments(export, "--set", "a setting of the problem or a parameter of the algorithm")
    add_force(export)

    sharing.add_commands(add)

    generate = add("generate", _generate, "write a seeded instance")
    add_problem(generate)
    generate.add_argument(
        "generator",
        nargs="?",
        default="random",
        metavar="GENERATOR",
        help="its name; default: random",
    )
    generate.add_argument(
        "--output", "-o", type=Path, metavar="PATH", help="default: a name made of its parameters"
    )
    generate.add_argument("--source", type=Path, metavar="FILE", help="what an adapter reads")
    generate.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the random draws; default: 0"
    )
    add_assignments(generate, "--set", "a parameter of the generator")
    add_force(generate)

    fetch = add("fetch", _fetch, "download a public library")
    fetch.add_argument("library", metavar="LIBRARY", help="a name from `optbench list`")

    names = add("list", _list, "show what there is, or one problem's algorithms and parameters")
    names.add_argument("problem", nargs="?", metavar="PROBLEM", help="show this one in detail")
    add_json(names)
    add_commands(add)
    return parser


def _run(options: argparse.Namespace) -> int:
    report = api.run(
        options.study,
        config=overrides(options),
        cores=options.cores,
        dry_run=options.dry_run,
        snakemake_arguments=options.snakemake_arguments,
        profile=options.profile,
        retry=options.retry,
        fail_on=options.fail_on,
        force=options.force,
    )
    if not options.dry_run:
        print(f"Report: {short_path(report)}")
    return 0


def _tune(options: argparse.Namespace) -> int:
    report = api.tune(
        options.study,
        config=overrides(options),
        cores=options.cores,
        snakemake_arguments=options.snakemake_arguments,
        profile=options.profile,
        force=options.force,
    )
    print(report.with_name("tuned.yaml").read_text("utf-8").removeprefix("# "))
    print(f"Report: {short_path(report)}")
    return 0


def _status(options: argparse.Namespace) -> int:
    status = api.status(options.study, config=overrides(options), cores=options.cores)
    print(json.dumps(asdict(status), indent=2) if options.json else text.progress(status))
    return 0


def _report(options: argparse.Namespace) -> int:
    report = api.report(options.study, config=overrides(options), force=options.force)
    print(f"Report: {short_path(report)}")
    return 0


def _compare(options: argparse.Namespace) -> int:
    found = api.compare(options.old, options.new, fail_on=options.fail_on)
    print(json.dumps(asdict(found), indent=2) if options.json else text.differences(found))
    return EXIT_FAILED if found.failures else 0


def _solve(options: argparse.Namespace) -> int:
    with read_once(options.path) as path:
        code = _code_files(options) if options.plot or options.export else []
        files = AnswerFiles(
            options.problem, path, options.plot, options.export, code, options.force
        )
        files.require_free()
        record = api.solve(
            options.problem,
            path,
            algorithm=options.algorithm,
            backend=options.backend,
            time_limit=options.time_limit,
            memory_limit=options.memory_limit,
            threads=options.threads,
            gap=options.gap,
            clock=options.clock,
            seed=options.seed,
            parameters=dict(options.set),
            options=dict(options.option),
        )
        print(record.model_dump_json() if options.json else text.summary(record, path))
        files.save(record)
    return 0 if record.status in COMPLETED else EXIT_FAILED


def _code_files(options: argparse.Namespace) -> list[Path]:
    if not registry.is_file_name(options.algorithm):
        return []
    return registry.algorithm_version(options.problem, options.algorithm).files


def _check(options: argparse.Namespace) -> int:
    try:
        evaluation = api.check(
            options.problem, options.path, options.solution, parameters=dict(options.set)
        )
    except InvalidSolutionError as error:
        print(f"invalid: {error}")
        return EXIT_FAILED
    print(text.verdict(evaluation))
    return 0


def _generate(options: argparse.Namespace) -> int:
    path = api.generate(
        options.problem,
        options.generator,
        output=options.output,
        source=options.source,
        seed=options.seed,
        parameters=dict(options.set),
        force=options.force,
    )
    print(path)
    return 0


def _fetch(options: argparse.Namespace) -> int:
    print(api.fetch(options.library))
    return 0


def _export(options: argparse.Namespace) -> int:
    choices = {"algorithm": options.algorithm, "parameters": dict(options.set)}
    print(api.export(options.problem, options.path, options.output, force=options.force, **choices))
    return 0


def _list(options: argparse.Namespace) -> int:
    name = options.problem
    found = api.catalogue() if name is None else api.described(name)
    if options.json:
        print(json.dumps(found, indent=2, default=str))
    else:
        print(listing.overview(found) if name is None else listing.detail(name, found))
    return 0
