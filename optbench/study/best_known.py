"""Reads a user's best known values: a MIPLIB-style ``.solu`` file, or a table."""

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from optbench.errors import InputError, unknown_name
from optbench.files.numbers import plain_number
from optbench.files.tables.table import read_table
from optbench.files.text import read_text
from optbench.records.record import Status
from optbench.study.instances import InstanceFile

T = TypeVar("T")

_TAGS = {
    "=opt=": Status.OPTIMAL,
    "=best=": Status.FEASIBLE,
    "=inf=": Status.INFEASIBLE,
    "=unbd=": Status.UNBOUNDED,
    "=unkn=": Status.NO_SOLUTION,
    "=feas=": Status.NO_SOLUTION,  # SCIP's files: feasible, with no value
    "=bestdual=": Status.NO_SOLUTION,
}
_STATUS_WORDS = {
    **{tag.strip("="): status for tag, status in _TAGS.items() if tag != "=bestdual="},
    **{str(status): status for status in _TAGS.values()},
    "unknown": Status.NO_SOLUTION,
    "open": Status.NO_SOLUTION,
}
_WITHOUT_VALUE = (Status.INFEASIBLE, Status.UNBOUNDED)
_NO_VALUE = re.compile(r"[-\N{EN DASH}\N{EM DASH}?]?|n/?a|nan|[-+]?inf(inity)?", re.IGNORECASE)
_SOLVER_ERROR = 1e-6
_INFINITE = 1e20
"""As solvers write a missing bound."""


@dataclass(frozen=True)
class Printed:
    """A number of which only some digits are known."""

    value: float
    last_digit: float
    """What one unit in its last place is worth."""

    def covers(self, exact: float) -> bool:
        """Whether ``exact`` prints so: rounded, or with its further decimals cut off.

        A value that is not whole also bears the tolerances of the solver that found it.
        """
        if not self.value.is_integer() and math.isclose(exact, self.value, rel_tol=_SOLVER_ERROR):
            return True
        distance = abs(exact - self.value) / self.last_digit
        may_be_cut = self.last_digit < 1 and abs(exact) > abs(self.value)
        return distance < 1 - 1e-6 if may_be_cut else distance <= 0.5


@dataclass(frozen=True)
class ListedValue:
    """What a file claims of one instance."""

    status: Status
    objective: Printed | None
    bound: Printed | None
    source: str
    """The file's name and the line."""


def read_best_known(path: Path) -> dict[str, ListedValue]:
    """Read the values by the names that the file uses. Raises InputError with the line."""
    if path.is_dir():
        raise InputError("expected a .solu file or a table, not a folder", path)
    return _read_solu(path) if _is_solu(path) else _read_table(path)


def by_case(values: dict[str, T], cases: dict[str, InstanceFile]) -> dict[str, T]:
    """Match values by a case's full name, or its instance's or file's if that is unique."""
    cases_by_name: dict[str, set[str]] = {}
    for case, file in cases.items():
        for name in (file.name, file.path.name):
            cases_by_name.setdefault(name.casefold(), set()).add(case)
    matched = {}
    for name, value in values.items():
        if name not in cases and len(meant := cases_by_name.get(name.casefold(), set())) == 1:
            matched[min(meant)] = value
    return matched | {case: values[case] for case in cases if case in values}


def _is_solu(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in (".solu", ".xlsx"):
        return suffix == ".solu"
    return bool(re.search(r"^\s*=[a-z]+=\s", read_text(path), re.MULTILINE | re.IGNORECASE))


def _read_solu(path: Path) -> dict[str, ListedValue]:
    values: dict[str, ListedValue] = {}
    for line, text in enumerate(read_text(path).split("\n"), start=1):
        words = re.split(r"(?:^|\s)#(?:\s|$)", text)[0].split()
        if not words or words[0].startswith(("#", "%", "*")):
            continue
        try:
            name, value = _solu_line(words, f"{path.name}, line {line}")
            values[name] = _merged(name, values.get(name), value)
        except ValueError as error:
            raise InputError(str(error), path, line) from None
    if not values:
        raise InputError("it lists no instance; a line reads '=opt= NAME VALUE'", path, 1)
    return values


def _solu_line(words: list[str], source: str) -> tuple[str, ListedValue]:
    tag, rest = words[0].lower(), words[1:]
    if tag not in _TAGS:
        raise ValueError(unknown_name("tag", words[0][:40], _TAGS))
    has_value = tag in ("=opt=", "=best=", "=bestdual=")
    if len(rest) < (2 if has_value else 1):
        raise ValueError(f"expected '{tag} NAME{' VALUE' if has_value else ''}'")
    if not has_value:
        if len(rest) > 1 and re.fullmatch(r"[-+]?(inf(inity)?|[\d.]+e\+?\d+)", rest[-1], re.I):
            rest.pop()  # some files give the infinite value
        return " ".join(rest), ListedValue(_TAGS[tag], None, None, source)
    name, number = " ".join(rest[:-1]), printed_number(rest[-1], None)
    if tag == "=bestdual=":
        return name, ListedValue(Status.NO_SOLUTION, None, number, source)
    return name, _claim(_TAGS[tag], number, None, source)


def _read_table(path: Path) -> dict[str, ListedValue]:
    table = read_table(path, ["instance", "objective"], ["status", "bound"])
    mark = table.grid.decimal_mark
    cells = [table.values(column, str, "") for column in ("objective", "bound", "status")]
    values: dict[str, ListedValue] = {}
    for row, (name, objective, bound, word) in enumerate(
        zip(table.texts("instance"), *cells, strict=True)
    ):
        if _STATUS_WORDS.get(objective.lower()) and objective.lower() != "inf":
            objective, word = "", word or objective
        try:
            source = f"{path.name}, line {table.rows[row][0]}"
            value = _claim(
                _status(word), printed_number(objective, mark), printed_number(bound, mark), source
            )
            values[name] = _merged(name, values.get(name), value)
        except ValueError as error:
            raise table.error(row, str(error)) from None
    return values


def _status(word: str) -> Status:
    key = word.lower().strip("=").replace(" ", "_")
    if key and key not in _STATUS_WORDS:
        raise ValueError(unknown_name("status", word, map(str, set(_TAGS.values()))))
    return _STATUS_WORDS.get(key, Status.NO_SOLUTION)


def _claim(
    status: Status, objective: Printed | None, bound: Printed | None, source: str
) -> ListedValue:
    if status in _WITHOUT_VALUE:
        if objective:
            raise ValueError(f"an {status} instance has no objective")
        return ListedValue(status, None, None, source)
    if status is Status.OPTIMAL:
        if not objective:
            raise ValueError("an optimum needs a finite value")
        return ListedValue(status, objective, objective, source)
    return ListedValue(
        Status.FEASIBLE if objective else Status.NO_SOLUTION, objective, bound, source
    )


def printed_number(text: str, decimal_mark: str | None) -> Printed | None:
    if _NO_VALUE.fullmatch(text):
        return None
    number = Decimal(plain_number(text, decimal_mark))
    if abs(number) >= _INFINITE:
        return None
    last_digit = float(Decimal(1).scaleb(int(number.as_tuple().exponent)))
    return Printed(float(number), max(last_digit, math.ulp(float(number))))


def _merged(name: str, first: ListedValue | None, second: ListedValue) -> ListedValue:
    """Combine an instance's two lines, of which one may give its value and one its bound."""
    if first is None or replace(second, source=first.source) == first:
        return first or second
    for main, other in ((first, second), (second, first)):
        if other.status is Status.NO_SOLUTION:
            if other.bound is None or main.status is Status.OPTIMAL:
                return main
            if main.bound is None and main.status not in _WITHOUT_VALUE:
                return replace(main, bound=other.bound)
    raise ValueError(f"'{name}' has another value in {first.source}")
