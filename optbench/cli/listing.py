"""The text of ``optbench list``."""

from collections.abc import Iterator, Mapping
from typing import Any


def everything(catalogue: Mapping[str, Any]) -> str:
    lines = []
    for name, problem in catalogue["problems"].items():
        lines.append(f"{name}: {problem['title']}")
        if problem["settings"]:
            lines += ["  settings", *_parameter_lines(problem["settings"])]
        for kind in ("algorithms", "generators"):
            lines.append(f"  {kind}")
            for entry_name, entry in problem[kind].items():
                lines.append(f"    {entry_name:<16} {entry['summary']}")
                lines += _parameter_lines(entry["parameters"])
        lines += [f"  tables: {', '.join(problem['tables']) or 'none'}", ""]
    for kind in ("backends", "libraries"):
        lines += [kind, *(f"  {name:<10} {text}" for name, text in catalogue[kind].items()), ""]
    return "\n".join([*lines, "studies", *(f"  {name}" for name in catalogue["studies"])])


def _parameter_lines(parameters: Mapping[str, Any]) -> Iterator[str]:
    for name, entry in parameters.items():
        yield f"      {name + '=' + str(entry['default']):<26} {entry['help']}"
