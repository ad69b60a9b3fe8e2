"""The arguments and exit codes that several commands share."""

import argparse
from pathlib import Path
from typing import Any

EXIT_FAILED, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 1, 2, 130


def add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", metavar="STUDY", help="a file or a ready-made name")
    add_assignments(parser, "--config", "override a key of the study, such as limits.time=30")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead")


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem", metavar="PROBLEM", help="a name from `optbench list`, or a Python file"
    )


def add_instance(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("path", type=Path, metavar="PATH", help="the instance's file or folder")


def add_assignments(parser: argparse.ArgumentParser, flag: str, hint: str) -> None:
    parser.add_argument(
        flag, nargs="+", action="extend", type=_pair, default=[], metavar="KEY=VALUE", help=hint
    )


def add_words(parser: argparse.ArgumentParser, flag: str, form: str, hint: str) -> None:
    def words(text: str) -> list[str]:
        return text.replace(",", " ").split()

    parser.add_argument(flag, type=words, action="extend", default=[], metavar=form, help=hint)


def _pair(word: str) -> tuple[str, str]:
    key, separator, value = word.partition("=")
    if not separator or not key:
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, found '{word}'")
    return key.strip(), value.strip()


def overrides(options: argparse.Namespace) -> dict[str, Any]:
    from optbench.study.loading import nest, parse_override

    return nest((key, parse_override(key, value)) for key, value in options.config)


def add_force(parser: argparse.ArgumentParser) -> None:
    hint = "replace a file that optbench did not write, or that was edited since"
    parser.add_argument("--force", action="store_true", help=hint)
