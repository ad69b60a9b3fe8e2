"""MPS and LP files. HiGHS reads them for every backend and for the checker."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from optbench import milp
from optbench.errors import InputError
from optbench.files.text import decode
from optbench.files.warnings import warn
from optbench.milp.backends import model_reader
from optbench.milp.backends.model_reader import Reading
from optbench.problems.mip import compression, fixed_mps, lp_text, mps_text
from optbench.problems.mip.mps_text import UNSUPPORTED, MpsText
from optbench.problems.mip.types import INVISIBLE_COEFFICIENT, Instance

_MOST_WARNINGS = 5
_MPS_START = re.compile(rb"(?im)^[ \t]*ROWS[ \t]*(?:$|[*$])")
_LP_START = re.compile(rb"(?i)(?:\s|\\[^\n]*+)*+(?:min|max)")
_PLACE = re.compile(r"--> model:(\d+)")
_SUMMARY = "section: ignored"
"""In a warning that only counts the others."""


def without_endings(name: str) -> str:
    for endings in (compression.ENDINGS, (".mps", ".lp", ".fmps", ".qps", ".sif", ".txt")):
        if Path(name).suffix.lower() in endings:
            name = Path(name).stem
    return name


def read(path: Path) -> milp.Model:
    try:
        content = _plain_text(compression.unpacked(path), path)
        model = (_read_lp if _is_lp(content, path) else _read_mps)(content, path)
    except MemoryError:
        raise InputError("it does not fit into memory", path) from None
    _review_numbers(model, path)
    return _without_free_rows(model)


def write(instance: Instance, path: Path) -> None:
    """As LP if the name ends so, and otherwise as MPS."""
    if path.suffix.lower() in (".mps", ".lp"):
        milp.export(instance.model, path)
    else:
        milp.export(instance.model, staged := path.with_name(f".{path.name}.mps"))
        staged.replace(path)


def _plain_text(content: bytes, path: Path) -> bytes:
    if not content.isascii() or b"\0" in content or b"\r" in content:
        content = decode(content, path).encode()
    if not content or content.isspace():
        raise InputError("it is empty", path)
    return content if content.endswith(b"\n") else content + b"\n"


def _is_lp(content: bytes, path: Path) -> bool:
    if _LP_START.match(content):
        return True
    if _MPS_START.search(content):
        return False
    if ".lp" in map(str.lower, path.suffixes[-2:]):
        return True
    raise InputError("it is neither MPS nor LP: it has no ROWS, nor starts with min or max", path)


def _read_mps(content: bytes, path: Path) -> milp.Model:
    first_refusal = None
    for spelling in _spellings(content):
        text = MpsText(spelling, path)
        reading = _ask_reader(text.for_reader(), ".mps", path)
        if any("switching to fixed format" in line for line in reading.log):
            why = [line for line in reading.log if "with spaces" in line]
            reading = Reading([line.replace("WARNING:", "ERROR:") for line in why])
        if reading.model is not None:
            text.review(reading.model)
            if spelling is not content:
                reading = _respelt(reading, fixed_mps.restored)
            return _accepted(reading, path)
        first_refusal = first_refusal or reading
    assert first_refusal is not None
    raise _refusal(first_refusal, "MPS", content, path)


def _spellings(content: bytes) -> Iterator[bytes]:
    """The file as it is, then as it may be meant if the reader refuses that."""
    yield content
    if (tidy := mps_text.tidied(content)) != content:
        yield tidy
    if (joined := fixed_mps.with_spaces_hidden(tidy)) and joined != tidy:
        yield joined


def _read_lp(content: bytes, path: Path) -> milp.Model:
    reading = _ask_reader(lp_text.for_reader(content, path), ".lp", path)
    if b"[" in content:
        reading = _respelt(reading, lp_text.restored)
    if reading.model is None:
        raise _refusal(reading, "LP", content, path)
    return _accepted(reading, path)


def _respelt(reading: Reading, restore: Callable[[str], str]) -> Reading:
    """With the file's own names in place of those that the reader was given."""
    model = reading.model
    if model is not None:
        variables, rows = (
            restore("\n".join(names)).split("\n") if names else names
            for names in (model.variable_names, model.row_names)
        )
        model = replace(model, variable_names=variables, row_names=rows)
    return replace(reading, model=model, log=[*map(restore, reading.log)])


def _ask_reader(content: bytes, suffix: str, path: Path) -> Reading:
    try:
        return model_reader.read(content, suffix)
    except InputError as error:
        raise InputError(error.cause, path) from None


def _refusal(reading: Reading, kind: str, content: bytes, path: Path) -> InputError:
    cause, line = next(iter(_messages(reading.log, "ERROR:")), ("no reason is given", None))
    if "not supported by HiGHS" in cause:
        construct = re.sub(r" (are |is )?not supported.*", "", cause)
        return InputError(f"it has {construct}; {UNSUPPORTED}", path, line)
    if cause.startswith("Anomalous exit"):
        cause = "it ends without ENDATA"
    line = line or _quoted_line(cause, content)
    return InputError(f"cannot be read as {kind}: {cause}", path, line)


def _accepted(reading: Reading, path: Path) -> milp.Model:
    """Refuses what the model does not say in full, and passes the reader's warnings on."""
    model, warnings = reading.model, _messages(reading.log, "WARNING:")
    assert model is not None
    for cause, line in warnings:
        if "have the same name" in cause:
            advice = "a name must be unique, and a variable's entries must follow one another"
            raise InputError(f"{cause}; {advice}", path, line)
        if "constant on the left-hand side" in cause:
            raise InputError("a row has a constant on its left; move it to the right", path, line)
    if reading.is_quadratic:
        raise InputError(f"it has quadratic terms in its objective; {UNSUPPORTED}", path)
    if reading.semi_continuous is not None and model.variable_names:
        name = model.variable_names[reading.semi_continuous]
        cause = f"it has semi-continuous or semi-integer variables, such as '{name}'"
        raise InputError(f"{cause}; {UNSUPPORTED}", path)
    if model.variable_count == 0:
        raise InputError("it has no variables", path)
    warnings = [(cause, line) for cause, line in warnings if _SUMMARY not in cause]
    for cause, line in warnings[:_MOST_WARNINGS]:
        warn(f"HiGHS's reader says: {cause}", path, line)
    if warnings[_MOST_WARNINGS:]:
        warn(f"HiGHS's reader gives {len(warnings) - _MOST_WARNINGS:,} more warnings", path)
    return model


def _messages(log: list[str], mark: str) -> list[tuple[str, int | None]]:
    """Each with its line, which the reader of LP files gives below the message."""
    found = []
    for line, following in zip(log, [*log[1:], ""], strict=False):
        if line.startswith(mark):
            place = _PLACE.search(following)
            found.append((line.removeprefix(mark).strip(), int(place[1]) if place else None))
    return found


def _quoted_line(cause: str, content: bytes) -> int | None:
    """The reader of MPS files quotes parts of a line; this is the only line that has them all."""
    pairs = re.findall(r'"([^"]+)"|\(([^)]+)\)', cause)
    parts = [(quoted or bracketed).strip().encode() for quoted, bracketed in pairs]
    if not parts:
        return None
    lines = enumerate(content.split(b"\n"), 1)
    found = [at for at, line in lines if parts[0] in line and all(part in line for part in parts)]
    return found[0] if len(found) == 1 else None


def _review_numbers(model: milp.Model, path: Path) -> None:
    names = model.variable_names or ()
    for at in np.flatnonzero(~np.isfinite(model.cost)).tolist():
        raise InputError(
            f"the cost of '{names[at]}' is 1e20 or more, which counts as infinite", path
        )
    if not (np.isfinite(model.matrix.data).all() and np.isfinite(model.offset)):
        raise InputError("a coefficient is not a finite number", path)
    if count := np.count_nonzero(np.abs(model.matrix.data) <= INVISIBLE_COEFFICIENT):
        cause = f"some solvers take a coefficient of 1e-9 or less for zero, and it has {count:,}"
        warn(f"{cause}; the checker counts them", path)
    for at in np.flatnonzero(model.lower > model.upper)[:1]:
        lower, upper = model.lower[at], model.upper[at]
        cause = f"'{names[at]}' has the bounds {lower:g} and {upper:g}, so the model is infeasible"
        if lower == 0:
            cause += "; some readers drop the lower bound of 0 here. State the one that is meant"
        warn(cause, path)


def _without_free_rows(model: milp.Model) -> milp.Model:
    """A row whose side is infinite says as little as a further row of type N."""
    kept = np.flatnonzero(np.isfinite(model.row_lower) | np.isfinite(model.row_upper))
    if len(kept) == model.row_count:
        return model
    return replace(
        model,
        matrix=model.matrix[kept],
        row_lower=model.row_lower[kept],
        row_upper=model.row_upper[kept],
        row_names=model.row_names and [model.row_names[at] for at in kept.tolist()],
    )
