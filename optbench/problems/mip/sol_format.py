"""Solution files: MIPLIB's ``.sol``, and those that SCIP, Gurobi and CBC write."""

import math
import re
from pathlib import Path
from typing import Any

from optbench.errors import InputError
from optbench.files.text import decode
from optbench.problems.mip import compression
from optbench.problems.mip.types import Solution

_OBJECTIVE = re.compile(r"(?:=obj=|objective value:|# Objective value =)\s*(\S+)", re.IGNORECASE)
_CBC_HEADING = re.compile(r"(.+) - objective value\s+(\S+)")
_SCIP_HEADING = re.compile(r"solution status:\s*(.*)")
_SCIP_REMARK = re.compile(r"\s+\(obj:[^)]*\)$")
_STATUSES = {
    "optimal solution found": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
}
"""CBC's "Unbounded" is missing: it speaks of the relaxation alone."""
_CBC_WITHOUT_SOLUTION = re.compile(r"(?i)infeasible|unbounded|no integer solution|unknown")


def read(path: Path) -> dict[str, Any] | None:
    """The keys ``solution``, ``objective`` and ``status`` of a record; None for a JSON file."""
    if not path.is_file():  # a pipe can be read only once, and is taken for JSON
        return None
    text = decode(compression.unpacked(path), path)
    if text.lstrip().startswith(("{", "[")) or not text.strip():
        return None
    values: dict[str, float] = {}
    objective = status = None
    is_cbc = has_none = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := not values and _CBC_HEADING.fullmatch(line):
            # Its objective is left out: when CBC maximises, the sign depends on the version.
            is_cbc, status = True, _STATUSES.get(heading[1])
            has_none = bool(_CBC_WITHOUT_SOLUTION.search(heading[1]))
        elif heading := _SCIP_HEADING.fullmatch(line):
            status = _STATUSES.get(heading[1])
        elif stated := _OBJECTIVE.fullmatch(line):
            objective = stated[1], number
        elif line in ("=infeas=", "no solution available"):
            has_none = True  # MIPLIB's mark also stands for a search that found nothing
        elif line and not line.startswith("#"):
            name, value = _entry(line, is_cbc, path, number)
            if name in values:
                raise InputError(f"'{name}' is given twice", path, number)
            values[name] = value
    if has_none or status in ("infeasible", "unbounded"):
        return {"solution": None, "objective": None, "status": status or "no_solution"}
    claimed = _number(objective[0], path, objective[1]) if objective else None
    return {"solution": {"values": values}, "objective": claimed, "status": status or "feasible"}


def as_text(solution: Solution, objective: float) -> str:
    lines = [f"{name.replace(' ', '_')} {value!r}" for name, value in solution.values.items()]
    return "\n".join([f"=obj= {objective!r}", *lines, ""])


def _entry(line: str, is_cbc: bool, path: Path, number: int) -> tuple[str, float]:
    # CBC: a mark if the value misses a bound, the position, name, value and reduced cost.
    fields = line.removeprefix("**").split()[1:-1] if is_cbc else _SCIP_REMARK.sub("", line).split()
    if len(fields) < 2:
        raise InputError(f"expected a variable and its value, not '{line[:60]}'", path, number)
    return " ".join(fields[:-1]), _number(fields[-1], path, number)


def _number(text: str, path: Path, line: int) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"'{text[:40]}' is not a finite number", path, line)
