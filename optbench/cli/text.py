"""What the command line shows a person."""

import math
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.files.tables.cells import TABLE_SUFFIXES
from optbench.files.tables.column_use import ColumnUse, recorded_reading
from optbench.files.warnings import unrepeated
from optbench.parameters import resolve
from optbench.problem import Evaluation
from optbench.records.record import Record
from optbench.records.summaries import Comparison, Progress, Recheck
from optbench.runs.solved import load_solved

_LONGEST_DETAIL = 200
_LONGEST_HEADING = 80
_MOST_LISTED = 20


def summary(record: Record, path: Path) -> str:
    method = record.algorithm + (f" on {record.backend}" if record.backend else "")
    method += "".join(f" {key}={value}" for key, value in record.options.items())
    rows = {
        "instance": f"{record.instance} ({_pairs(record.features)})",
        "method": method,
        "status": record.status + (f": {record.reason}" if record.reason else ""),
        "objective": _number(record.objective),
        "bound": _number(record.bound),
        "time": f"{record.seconds:.2f} s, {record.peak_memory:.0f} MB at the peak",
    }
    lines = [f"{key:<10} {value}" for key, value in rows.items()]
    findings = []
    with unrepeated(), recorded_reading() as reading:
        if record.solution is not None:
            problem, instance, solution = load_solved(record, path)
            findings = problem.summarise(instance, solution)
        elif path.is_dir() or path.suffix.lower() in TABLE_SUFFIXES:
            problem = registry.problem(record.problem)
            settings = resolve(problem.settings_type, record.settings)
            problem.read(path, problem.prerequisite(settings) or settings)
    lines[1:1] = [
        *(line for use in reading.tables.values() for line in _columns(use, path)),
        *(f"{'reading':<10} {_table(file, path)}{what}" for file, what in reading.notes),
    ]
    if record.disturbed and record.waited_seconds:
        lines.append(f"{'disturbed':<10} it waited {record.waited_seconds:.2f} s for a processor")
    lines += findings
    for key, value in (record.certificate or {}).items():
        if isinstance(value, int | float):
            lines.append(f"{'proof':<10} {key.replace('_', ' ')}: {value:.15g}")
    if record.log:
        lines += ["", "End of its log:", record.log.rstrip()]
    return "\n".join(lines)


def _table(file: Path, instance: Path) -> str:
    return "" if file == instance else f"{file.name}: "


def _columns(use: ColumnUse, instance: Path) -> list[str]:
    table = _table(use.path, instance)
    lines = []
    for key, headings in (("columns", use.used), ("ignored", use.ignored)):
        listed = ", ".join(heading[:_LONGEST_HEADING] for heading in headings[:_MOST_LISTED])
        if len(headings) > _MOST_LISTED:
            listed += f" and {len(headings) - _MOST_LISTED} more"
        if headings:
            lines.append(f"{key:<10} {table}{listed}")
    return lines


def verdict(evaluation: Evaluation) -> str:
    if math.isinf(evaluation.objective):
        return f"valid: the certificate proves {evaluation.details['proves']}"
    details = [f"{key}: {value}"[:_LONGEST_DETAIL] for key, value in evaluation.details.items()]
    return "\n".join([f"valid: objective {_number(evaluation.objective)}", *details])


def progress(status: Progress) -> str:
    keys = ("done", "failed", "unavailable", "running", "waiting")
    state = "running" if status.is_running else "not running"
    lines = [f"Study {status.study} ({state}): {status.total} runs"]
    lines += [f"  {key:<12} {getattr(status, key):>7}" for key in keys]
    if status.running or status.waiting:
        cores = "core" if status.cores == 1 else "cores"
        lines.append(
            f"Left at worst: {status.core_hours_left:,.2f} core hours, "
            f"{_duration(status.hours_left)} on {status.cores} {cores}"
        )
    return "\n".join(lines + section("Failed", status.failures))


def differences(comparison: Comparison) -> str:
    changed = comparison.matched - comparison.unchanged
    lines = [f"{comparison.matched} runs in both: {changed} changed, {comparison.unchanged} alike"]
    if comparison.time_ratio is not None:
        lines.append(f"Time of the runs proved in both, new over old: {comparison.time_ratio:.2f}")
    for run, changes in groupby(comparison.changes, key=lambda change: change.run):
        lines.append(run)
        lines += [f"  {c.key:<10} {_number(c.old)} -> {_number(c.new)}" for c in changes]
    lines += section("Only in the old folder", comparison.only_old)
    lines += section("Only in the new folder", comparison.only_new)
    lines += section("Too few cases to tell", comparison.undecided)
    return "\n".join(lines + section("Failed", comparison.failures))


def recheck(found: Recheck) -> str:
    counts = f"{found.valid:>4} valid, {len(found.failures)} failed"
    if found.unverifiable:
        counts += f", {found.unverifiable} infeasible without a certificate"
    lines = []
    for _, alike in groupby(found.failures, key=lambda failure: failure.partition(": ")[2]):
        first, *others = alike
        lines.append(f"  {first} (and {len(others)} more)" if others else f"  {first}")
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = ["  and more"]
    return "\n".join([f"{found.problem:<12}{counts}", *lines])


def section(title: str, entries: list[str]) -> list[str]:
    lines = [f"  {entry}" for entry in entries[:_MOST_LISTED]]
    if len(entries) > _MOST_LISTED:
        lines.append(f"  and {len(entries) - _MOST_LISTED} more, which --json lists")
    return [f"{title}:", *lines] if entries else []


def _duration(hours: float) -> str:
    minutes = math.ceil(hours * 60)
    parts = {"d": minutes // 1440, "h": minutes // 60 % 24, "min": minutes % 60}
    return " ".join(f"{count} {unit}" for unit, count in parts.items() if count) or "0 min"


def _pairs(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in values.items())


def _number(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:.12g}"
    return "none" if value is None else str(value)
