"""Writes docs/reference/ and the study's schema from the code. A test fails when they are stale."""

import argparse
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from api_page import api
from pydantic import BaseModel

import optbench
from optbench.cli import build_parser
from optbench.milp.backends import BACKENDS
from optbench.study import schema
from optbench.study.json_schema import study_schema
from optbench.study.loading import find_study, load_study

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
SCHEMA = FOLDER.parent.parent / "workflow" / "schemas" / "study.schema.json"
_NOTICE = "<!-- Written by `make docs` from the code; edit that instead. -->"


def commands() -> Iterator[str]:
    yield "# Command reference"
    yield "[Commands](../guide/commands.md) gives the exit codes and the Python API."
    parser = build_parser()
    (choice,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in choice.choices.items():
        usage = " ".join(command.format_usage().split()).removeprefix("usage: ")
        yield f"## `{name}`"
        yield " ".join(filter(None, [_sentence(command.description), command.epilog]))
        yield f"    {usage.replace(' [-h]', '')}"
        yield _table(
            ["Argument", "Meaning"],
            (
                [_code(*(action.option_strings or [action.metavar])), _sentence(action.help)]
                for action in command._actions
                if action.dest != "help"
            ),
        )


def study_file() -> Iterator[str]:
    yield "# Study file reference"
    yield "[Studies](../guide/studies.md) shows how the keys work together."
    levels = [
        ("In a study, an experiment or an algorithm", schema.RunChoices, BaseModel),
        ("In a study or an experiment", schema.Experiment, schema.RunChoices),
        ("In a study only", schema.Study, schema.Experiment),
        ("In an entry of `instances`", schema.InstanceSet, BaseModel),
        ("In an entry of `algorithms`", schema.AlgorithmEntry, schema.RunChoices),
        ("In an entry of `environments`", schema.EnvironmentEntry, BaseModel),
        ("In `tune`", schema.Tuning, BaseModel),
        ("In `analysis`", schema.Analysis, BaseModel),
        ("In `limits` and `prerequisite_limits`", schema.LimitChoices, BaseModel),
    ]
    for title, level, base in levels:
        inherited = base.model_fields if base is not BaseModel else {}
        own = {key: field for key, field in level.model_fields.items() if key not in inherited}
        yield f"## {title}"
        yield _table(["Key", "Meaning"], ([_code(k), f.description] for k, f in own.items()))
    yield "## Default spaces of `tune`"
    yield "Each option's first value is the solver's default."
    spaces = {name: facts.tuning_space for name, facts in BACKENDS.items() if facts.tuning_space}
    yield _table(["Backend", "Options"], ([_code(name), _space(s)] for name, s in spaces.items()))
    yield "## Ready-made studies"
    names = optbench.catalogue()["studies"]
    titles = ([_code(name), load_study(find_study(name), {}).study.title] for name in names)
    yield _table(["Name", "Title"], titles)


def _space(space: Mapping[str, Any]) -> str:
    return "; ".join(f"`{name}` {', '.join(map(str, values))}" for name, values in space.items())


def parameters() -> Iterator[str]:
    yield "# Settings, algorithms and generators"
    yield "What `optbench list` shows. Values go into `--set`, or `settings` and `parameters`."
    for name, problem in optbench.catalogue()["problems"].items():
        yield f"## [`{name}`](../problems/{name}.md)"
        rows = list(_parameter_rows("Setting", problem["settings"]))
        for kind in ("algorithm", "generator"):
            for entry_name, entry in problem[f"{kind}s"].items():
                label = f"{kind.capitalize()} `{entry_name}`"
                rows += [[label, "", "", _sentence(entry["summary"])]]
                rows += _parameter_rows("", entry["parameters"])
        yield _table(["Of", "Key", "Default", "Meaning"], rows)
        yield f"Tables: {_code(*problem['tables'])}."


def _parameter_rows(label: str, described: Mapping[str, Any]) -> Iterator[list[str]]:
    for key, entry in described.items():
        default = entry["default"]
        if isinstance(default, tuple):
            default = ",".join(map(str, default))
        shown = "" if default is None else str(default).lower()
        yield [label, _code(key), shown, entry["help"]]


def _table(headings: list[str], rows: Iterable[list[Any]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    cells = ([" ".join(cell.split()).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _code(*names: str) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _sentence(text: str) -> str:
    is_name = text.split()[0].strip(",:") in ("exact", "vnd2")
    return (text if is_name else text[0].upper() + text[1:]) + "."


def pages() -> dict[Path, str]:
    writers = {"commands": commands, "study-file": study_file, "parameters": parameters, "api": api}
    return {
        FOLDER / f"{name}.md": "\n\n".join([_NOTICE, *blocks()]) + "\n"
        for name, blocks in writers.items()
    } | {SCHEMA: study_schema()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text)
