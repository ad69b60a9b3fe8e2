"""The command line: parses arguments, calls the API and chooses the exit code."""

import argparse
import json
import signal
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from optbench import api, registry
from optbench.cli import listing, text
from optbench.cli.precheck import refuse_early
from optbench.cli.user_commands import add_commands
from optbench.errors import FetchError, InputError, InvalidSolutionError, StudyError
from optbench.files.folders import short_path
from optbench.records.record import COMPLETED
from optbench.runs.request import Limits
from optbench.system.machine import versions

EXIT_FAILED, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if words[:1] == ["run"] and "--" in words else len(words)
    options = build_parser().parse_args(words[:split])
    options.snakemake_arguments = words[split + 1 :]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return options.command(options)
    except (InputError, FetchError, StudyError, OSError) as error:
        print(f"optbench: error: {error}", file=sys.stderr)
        return EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED
    except KeyboardInterrupt:
        print("optbench: interrupted", file=sys.stderr)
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
    _add_study(run)
    run.add_argument("--cores", "-c", type=int, metavar="N", help="cores to use; default: all")
    run.add_argument(
        "--dry-run", "-n", action="store_true", help="only show what would run, and its cost"
    )
    run.add_argument(
        "--profile", default="local", metavar="local|slurm", help="where to run; default: local"
    )

    status = add("status", _status, "show how far a study has got, and the time left at worst")
    _add_study(status)
    status.add_argument("--cores", "-c", type=int, metavar="N", help="assumed for the time left")
    _add_json(status)

    _add_study(add("report", _report, "build a study's report, even if it is unfinished"))

    compare = add("compare", _compare, "show what changed between two folders of results")
    for name in ("old", "new"):
        hint = "a study's folder, or a whole folder of results"
        compare.add_argument(name, type=Path, metavar=name.upper(), help=hint)
    _add_json(compare)

    limits = Limits()
    solve = add("solve", _solve, "solve one instance")
    _add_instance(solve)
    for flag, default, unit, meaning in (
        ("--algorithm", registry.DEFAULT_ALGORITHM, "NAME", "a name, or the path of your own"),
        ("--backend", "highs", "scip|highs|gurobi", "the solver, if the algorithm uses one"),
        ("--time-limit", limits.time, "SECONDS", "wall time"),
        ("--memory-limit", limits.memory, "MB", "resident memory"),
        ("--threads", limits.threads, "N", "the most threads"),
        ("--seed", 0, "N", "of the algorithm's random choices"),
    ):
        hint = f"{meaning}; default: {str(default).removesuffix('.0')}"
        solve.add_argument(flag, type=type(default), default=default, metavar=unit, help=hint)
    _add_assignments(solve, "--set", "a setting of the problem or a parameter of the algorithm")
    _add_assignments(solve, "--option", "an option of the backend, under its own name")
    solve.add_argument("--json", action="store_true", help="print the result record only")
    solve.add_argument("--plot", type=Path, metavar="FILE", help="draw it: .svg, .pdf or .png")
    solve.add_argument("--export", type=Path, metavar="FOLDER", help="save it as CSV tables")

    check = add("check", _check, "check a solution or a result record")
    _add_instance(check)
    check.add_argument("solution", type=Path, metavar="SOLUTION", help="a JSON file")
    _add_assignments(check, "--set", "a setting of the problem")

    recheck = add("recheck", _recheck, "check the published solutions against their instances")
    recheck.add_argument("problems", nargs="*", metavar="PROBLEM", help="which; default: all")

    generate = add("generate", _generate, "write a seeded instance")
    _add_problem(generate)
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
    _add_assignments(generate, "--set", "a parameter of the generator")

    fetch = add("fetch", _fetch, "download a public library at its pinned commit")
    fetch.add_argument("library", metavar="LIBRARY", help="a name from `optbench list`")

    names = add("list", _list, "show problems, algorithms, parameters, backends and studies")
    _add_json(names)
    add_commands(add)
    return parser


def _add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", metavar="STUDY", help="a file or a ready-made name")
    _add_assignments(parser, "--config", "override a key of the study, such as limits.time=30")


def _add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead")


def _add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a name from `optbench list`")


def _add_instance(parser: argparse.ArgumentParser) -> None:
    _add_problem(parser)
    parser.add_argument("path", type=Path, metavar="PATH", help="the instance's file or folder")


def _add_assignments(parser: argparse.ArgumentParser, flag: str, hint: str) -> None:
    parser.add_argument(
        flag, nargs="+", action="extend", type=_pair, default=[], metavar="KEY=VALUE", help=hint
    )


def _pair(word: str) -> tuple[str, str]:
    key, separator, value = word.partition("=")
    if not separator or not key:
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, found '{word}'")
    return key.strip(), value.strip()


def _config(options: argparse.Namespace) -> dict[str, Any]:
    from optbench.study.loading import nest, parse_override

    return nest((key, parse_override(key, value)) for key, value in options.config)


def _run(options: argparse.Namespace) -> int:
    report = api.run(
        options.study,
        config=_config(options),
        cores=options.cores,
        dry_run=options.dry_run,
        snakemake_arguments=options.snakemake_arguments,
        profile=options.profile,
    )
    if not options.dry_run:
        print(f"Report: {short_path(report)}")
    return 0


def _status(options: argparse.Namespace) -> int:
    status = api.status(options.study, config=_config(options), cores=options.cores)
    print(json.dumps(asdict(status), indent=2) if options.json else text.progress(status))
    return 0


def _report(options: argparse.Namespace) -> int:
    print(f"Report: {short_path(api.report(options.study, config=_config(options)))}")
    return 0


def _compare(options: argparse.Namespace) -> int:
    found = api.compare(options.old, options.new)
    print(json.dumps(asdict(found), indent=2) if options.json else text.differences(found))
    return 0


def _solve(options: argparse.Namespace) -> int:
    if options.plot:
        text.require_plot_target(options.plot)
    refuse_early(options.problem, options.path, dict(options.set))
    record = api.solve(
        options.problem,
        options.path,
        algorithm=options.algorithm,
        backend=options.backend,
        time_limit=options.time_limit,
        memory_limit=options.memory_limit,
        threads=options.threads,
        seed=options.seed,
        parameters=dict(options.set),
        options=dict(options.option),
    )
    print(record.model_dump_json() if options.json else text.summary(record, options.path))
    if options.plot:
        text.plot(record, options.path, options.plot)
    if options.export:
        text.export(record, options.path, options.export)
    return 0 if record.status in COMPLETED else EXIT_FAILED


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


def _recheck(options: argparse.Namespace) -> int:
    found = api.recheck(*options.problems)
    print(*map(text.recheck, found), sep="\n")
    return EXIT_FAILED if any(problem.failures for problem in found) else 0


def _generate(options: argparse.Namespace) -> int:
    path = api.generate(
        options.problem,
        options.generator,
        output=options.output,
        source=options.source,
        seed=options.seed,
        parameters=dict(options.set),
    )
    print(path)
    return 0


def _fetch(options: argparse.Namespace) -> int:
    print(api.fetch(options.library))
    return 0


def _list(options: argparse.Namespace) -> int:
    found = api.catalogue()
    print(json.dumps(found, indent=2, default=str) if options.json else listing.everything(found))
    return 0
