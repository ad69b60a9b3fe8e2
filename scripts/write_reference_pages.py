"""Writes docs/reference/ and the study's schema from the code. A test fails when they are stale."""

import argparse
from collections import Counter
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
_SHARED_FROM = 3
_NOTICE = "<!-- Written by `make docs` from the code; edit that instead. -->"


def commands() -> Iterator[str]:
    yield "# Command reference"
    yield "[Commands](../guide/commands.md) gives the exit codes and the Python API."
    parser = build_parser()
    (choice,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    arguments = {name: _arguments(command) for name, command in choice.choices.items()}
    shared = _shared(arguments.values())
    yield "## Arguments that several commands take"
    yield "\n".join(shared)
    for name, command in choice.choices.items():
        usage = " ".join(command.format_usage().split()).removeprefix("usage: ")
        yield f"## `{name}`"
        yield " ".join(filter(None, [_sentence(command.description), command.epilog]))
        yield f"    {usage.replace(' [-h]', '')}"
        if own := [line for line in arguments[name] if line not in shared]:
            yield "\n".join(own)


def _arguments(command: argparse.ArgumentParser) -> list[str]:
    return [
        f"- {_code(*(action.option_strings or [action.metavar]))}: {_sentence(action.help)}"
        for action in command._actions
        if action.dest != "help"
    ]


def _shared(lists: Iterable[list[str]]) -> list[str]:
    """The lines that so many lists have that they are better given once."""
    counts = Counter(line for lines in lists for line in lines)
    return [line for line, count in counts.items() if count >= _SHARED_FROM]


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
    yield (
        "This page lists what `optbench list` shows, with each default in brackets. Give values by "
        "`--set`, or under `settings` and `parameters` in a study. Every generator takes a `seed`."
    )
    problems = optbench.catalogue()["problems"]
    settings = {name: _parameter_lines(problem["settings"]) for name, problem in problems.items()}
    shared = _shared(settings.values())
    yield "## Settings that several problems take"
    yield "\n".join(shared)
    for name, problem in problems.items():
        yield f"## `{name}`"
        lines = dict(zip(problem["settings"], settings[name], strict=True))
        common = [key for key, line in lines.items() if line in shared]
        yield " ".join(
            [
                f"[The problem](../problems/{name}.md) has the tables {_code(*problem['tables'])}.",
                *([f"It takes the shared settings {_code(*common)}."] if common else []),
            ]
        )
        items = [f"- Setting {line[2:]}" for line in settings[name] if line not in shared]
        for kind in ("algorithm", "generator"):
            for entry_name, entry in problem[f"{kind}s"].items():
                items.append(f"- {kind.capitalize()} `{entry_name}`: {_sentence(entry['summary'])}")
                own = {key: value for key, value in entry["parameters"].items() if key != "seed"}
                items += [f"    {line}" for line in _parameter_lines(own)]
        yield "\n".join(items)


def _parameter_lines(described: Mapping[str, Any]) -> list[str]:
    lines = []
    for key, entry in described.items():
        default = entry["default"]
        if isinstance(default, tuple):
            default = ",".join(map(str, default))
        shown = "" if default is None else f" ({str(default).lower()})"
        lines.append(f"- `{key}`{shown}: {' '.join(entry['help'].split())}")
    return lines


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
