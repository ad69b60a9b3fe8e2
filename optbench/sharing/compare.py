"""What changed between two folders of results."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from optbench.display.items import solvers_of
from optbench.display.measures import shifted_geometric_mean
from optbench.errors import InputError
from optbench.records.record import PROVED, repeat_name
from optbench.records.summaries import Change, Comparison
from optbench.reporting.data import runs_csv
from optbench.sharing.gate import Gate, Pair, Row
from optbench.store.folder import Store
from optbench.system.messages import logger

_METHOD = (
    *("problem", "settings", "algorithm", "parameters", "options", "backend", "environment"),
    *("seed", "permutation"),
)
_LIMITS = ("time_limit", "memory_limit", "threads", "clock", "gap_limit")
_MATCHINGS = (
    (*_METHOD, "instance_checksum", *_LIMITS),
    (*_METHOD, "instance_checksum"),
    (*_METHOD, "instance"),
)
"""Runs that the first leaves alone are paired by the next: other limits, an edited instance."""
_RESULTS = ("status", "priority", "objective", "bound_priority", "bound")
_COMPARED = (*_RESULTS, "seconds", "revision", *_LIMITS, "instance_checksum")
_KEYS = {
    *_METHOD,
    *_COMPARED,
    "id",
    "instance",
    "started_at",
    "versions",
    "machine",
    "disturbed",
    "attempt_of",
    *("sense", "stop", "tolerance"),
}
_ROUNDING = 1e-9
_NOTABLE_FACTOR = 2.0
_NOTABLE_SECONDS = 1.0


def compare_folders(old_folder: Path, new_folder: Path, fail_on: Sequence[str] = ()) -> Comparison:
    gate = Gate.of(fail_on)
    old, new = _latest_runs(old_folder), _latest_runs(new_folder)
    methods = _method_names([*old, *new])
    names = {row["id"]: _run_name(row, methods[row["id"]]) for row in [*old, *new]}
    pairs: list[tuple[Row, Row]] = []
    for keys in _MATCHINGS:
        olds, news = _grouped(old, keys), _grouped(new, keys)
        for key in [key for key in olds if len(olds[key]) == len(news.get(key, [])) == 1]:
            pairs.append((olds.pop(key)[0], news.pop(key)[0]))
        old, new = ([row for rows in left.values() for row in rows] for left in (olds, news))
    changes = [
        [
            Change(run=names[after["id"]], key=key, old=before[key], new=after[key])
            for key in _COMPARED
            if _differ(key, before[key], after[key])
            and (key != "seconds" or _is_timed(before, after))
        ]
        + _changes_of_setup(names[after["id"]], before, after)
        for before, after in pairs
    ]
    proved = [
        pair for pair in pairs if all(row["status"] in PROVED for row in pair) and _is_timed(*pair)
    ]
    old_time, new_time = (
        shifted_geometric_mean([pair[side]["seconds"] for pair in proved]) for side in (0, 1)
    )
    only_old = sorted(names[row["id"]] for row in old)
    failures, undecided = gate.judge(
        [
            Pair(names[b["id"]], f"{b['problem']} {methods[b['id']]}", a, b, _is_timed(a, b))
            for a, b in pairs
        ],
        only_old,
    )
    return Comparison(
        matched=len(pairs),
        unchanged=changes.count([]),
        changes=sorted((c for of_run in changes for c in of_run), key=lambda change: change.run),
        only_old=only_old,
        only_new=sorted(names[row["id"]] for row in new),
        time_ratio=new_time / old_time if old_time > 0 else None,
        failures=failures,
        undecided=undecided,
    )


def _is_timed(before: Row, after: Row) -> bool:
    is_alike = _setup(before)["processor"] == _setup(after)["processor"]
    is_alike &= before["clock"] == after["clock"]
    return is_alike and not (before["disturbed"] or after["disturbed"])


def _setup(row: Row) -> dict[str, Any]:
    solvers = {f"{name} version": row["versions"].get(name) for name in solvers_of(row["versions"])}
    return {"processor": row["machine"].get("processor"), **solvers}


def _changes_of_setup(run: str, before: Row, after: Row) -> list[Change]:
    old, new = _setup(before), _setup(after)
    keys = (key for key in old if new.get(key, old[key]) != old[key])
    return [Change(run=run, key=key, old=old[key], new=new[key]) for key in keys]


def _differ(key: str, old: Any, new: Any) -> bool:
    if key == "seconds":
        quicker, slower = sorted([old, new])
        return slower > _NOTABLE_FACTOR * quicker and slower - quicker > _NOTABLE_SECONDS
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
    return old != new


def _grouped(rows: list[Row], keys: tuple[str, ...]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[json.dumps([row[key] for key in keys], sort_keys=True)].append(row)
    return dict(groups)


def _run_name(row: Row, method: str) -> str:
    repeat = repeat_name(row["seed"], row["permutation"])
    return f"{row['problem']} {row['instance']}, {method}, {repeat}, {row['time_limit']:g} s"


def _method_names(rows: list[Row]) -> dict[str, str]:
    """Each run's method by id, with the choices in which an algorithm's runs differ."""
    choices = [row["settings"] | row["parameters"] | row["options"] for row in rows]
    seen = {
        (row["problem"], row["algorithm"], key, repr(value))
        for row, chosen in zip(rows, choices, strict=True)
        for key, value in chosen.items()
    }
    variety = Counter(entry[:3] for entry in seen)
    names = {}
    for row, chosen in zip(rows, choices, strict=True):
        problem, algorithm = row["problem"], row["algorithm"]
        varied = [f"{k}={v}" for k, v in chosen.items() if variety[problem, algorithm, k] > 1]
        varied += [f"({row['environment']})"] if row["environment"] else []
        varied += ["/", row["backend"]] if row["backend"] else []
        names[row["id"]] = " ".join([algorithm, *varied])
    return names


def _latest_runs(folder: Path) -> list[Row]:
    """The latest record of each run; a store keeps those of older revisions too."""
    groups = _grouped(list(_rows(folder)), _MATCHINGS[0])
    if not groups:
        raise InputError("holds neither a study's runs.csv nor records", folder)
    return [
        max(rows, key=lambda row: (row["started_at"], bool(row["attempt_of"])))
        for rows in groups.values()
    ]


def _rows(folder: Path) -> Iterator[Row]:
    if not folder.is_dir():
        raise InputError("no such folder", folder)
    if (folder / runs_csv.FILE_NAME).is_file():
        yield from runs_csv.read_rows(folder, _KEYS)
        return
    store = Store(folder / "runs" if (folder / "runs").is_dir() else folder)
    for path in sorted(store.folder.glob("[!.]*.json")):
        if record := store.read(path.stem):
            yield record.model_dump(mode="json", include=_KEYS)
        else:
            logger.warning("optbench: left out %s, which is no intact record", path)
