"""The commands ``init``, ``revision`` and ``schema``."""

import argparse
import re
import shlex
from collections.abc import Callable
from pathlib import Path

from optbench import registry
from optbench.cli.starter import LIBRARIES, write_starter
from optbench.errors import InputError
from optbench.fingerprints import ledger


def add_commands(add: Callable[..., argparse.ArgumentParser]) -> None:
    init = add("init", _init, "write a starter folder for your own algorithms")
    init.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="default: the current one",
    )
    hint = "start from a problem of your own, with two formulations to compare"
    init.add_argument("--problem", dest="with_problem", action="store_true", help=hint)
    hint = "write one of that problem's formulations in this library"
    init.add_argument(
        "--with", dest="library", choices=LIBRARIES, metavar="|".join(LIBRARIES), help=hint
    )

    revision = add("revision", _revision, "show an algorithm's revision and the files behind it")
    revision.add_argument("problem", metavar="PROBLEM", help="a name from `optbench list`")
    revision.add_argument("algorithm", metavar="ALGORITHM", help="a name, or the path of your own")
    text = "declare that the code as it is now gives the results and times of that revision"
    revision.add_argument("--same-as", metavar="REVISION", help=text)

    add("schema", _schema, "print the JSON schema of a study file, for an editor's completion")


def _init(options: argparse.Namespace) -> int:
    options.with_problem |= options.library is not None
    study = write_starter(
        options.folder, with_problem=options.with_problem, library=options.library
    )
    parts = (
        "a problem, a study and two formulations"
        if options.with_problem
        else "a study and two algorithms"
    )
    print(f"Wrote {parts}. Next: optbench run {shlex.quote(str(study))}")
    return 0


def _schema(options: argparse.Namespace) -> int:
    from optbench.study.json_schema import study_schema

    print(study_schema(), end="")
    return 0


def _revision(options: argparse.Namespace) -> int:
    registry.problem(options.problem)
    version = registry.algorithm_version(options.problem, options.algorithm)
    if options.same_as is not None:
        if not re.fullmatch(r"\d+|[0-9a-f]{12}", options.same_as):
            raise InputError(f"'{options.same_as}' is no revision; take it from runs.csv")
        ledger.declare(version.folder, version.name, version.fingerprint, options.same_as)
    print(options.same_as or version.revision, *version.files, sep="\n  ")
    return 0
