"""The text of ``optbench list``: one screen of names, or one problem in detail."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

_WIDTH = 100
_NAME_WIDTH = 13
_MOST_ENDINGS = 3


def overview(catalogue: Mapping[str, Any]) -> str:
    lines = []
    for name, problem in catalogue["problems"].items():
        lines += _entry(name, problem["title"])
    states = (f"{name} ({_short(state)})" for name, state in catalogue["backends"].items())
    lines += ["", *_entry("backends", ", ".join(states))]
    lines += _entry("libraries", ", ".join(catalogue["libraries"]))
    lines += _entry("studies", ", ".join(_grouped(catalogue["studies"])))
    hint = "`optbench list PROBLEM` shows its settings, algorithms and tables; `--json` shows all."
    return "\n".join([*lines, hint])


def detail(name: str, problem: Mapping[str, Any]) -> str:
    lines = [f"{name}: {problem['title']}"]
    if problem["settings"]:
        lines += ["  settings", *_parameter_lines(problem["settings"])]
    for kind in ("algorithms", "generators"):
        lines.append(f"  {kind}" if problem[kind] else f"  {kind}: none")
        for entry_name, entry in problem[kind].items():
            lines.append(f"    {entry_name:<16} {entry['summary']}")
            lines += _parameter_lines(entry["parameters"])
    return "\n".join([*lines, f"  tables: {', '.join(problem['tables']) or 'none'}"])


def _short(state: str) -> str:
    """Of a usable backend, its limit alone; `--json` has the rest."""
    limit = re.search(r"up to [\d,]+", state)
    return limit[0] if limit else "not installed" if "pip install" in state else state


def _entry(name: str, text: str) -> list[str]:
    first, rest = f"{name} ".ljust(_NAME_WIDTH), " " * _NAME_WIDTH
    return textwrap.wrap(
        text or "-", _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _grouped(studies: list[str]) -> list[str]:
    """Group the names as a shell would spell them: ``ebus-{paper,sizes}``, or else ``rppdp-*``."""
    endings: dict[str, list[str]] = {}
    for study in studies:
        first, hyphen, ending = study.partition("-")
        endings.setdefault(first + hyphen, []).append(ending)
    return [
        first
        + (own[0] if len(own) == 1 else "*" if own[_MOST_ENDINGS:] else f"{{{','.join(own)}}}")
        for first, own in endings.items()
    ]


def _parameter_lines(parameters: Mapping[str, Any]) -> Iterator[str]:
    for name, entry in parameters.items():
        yield f"      {name + '=' + str(entry['default']):<26} {entry['help']}"
