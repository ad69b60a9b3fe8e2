"""Tells whether a study's report still shows its plan and records."""

import json
from collections.abc import Iterable
from pathlib import Path

from optbench import registry
from optbench.files.atomic import write_atomically
from optbench.files.checksum import checksum, digest
from optbench.files.folders import visible_files
from optbench.published.values import entries
from optbench.study.plan import Plan

_STAMP = ".built.json"
_ENGINE = Path(__file__).parent.parent


def is_current(plan: Plan) -> bool:
    try:
        stamp = json.loads((plan.folder / _STAMP).read_text())
        is_whole = all((plan.folder / name).is_file() for name in stamp["files"])
        can_show_more = any(Path(name).exists() for name in stamp.get("lacked", []))
        return is_whole and not can_show_more and stamp["fingerprint"] == fingerprint(plan)
    except (OSError, ValueError, KeyError, TypeError):
        return False


def stamp(plan: Plan, files: list[str], *, passed: bool, lacked: Iterable[Path] = ()) -> None:
    """Note what the report shows. One that is unfinished or refuted is never current.

    ``lacked`` are the instances for want of which something was left out.
    """
    content = {
        "fingerprint": fingerprint(plan) if passed else None,
        "files": files,
        "lacked": sorted(map(str, lacked)),
    }
    write_atomically(plan.folder / _STAMP, json.dumps(content))


def fingerprint(plan: Plan) -> str:
    store = plan.store()
    runs = []
    for run in plan.runs:
        names = store.attempts(run.request)
        if len(names) > 1 or run.request.is_users_code:  # which counts depends on other files
            names = [record.id] if (record := store.find(run.request)) else []
        run_id = names[0] if names else None
        changed = store.path(run_id).stat().st_mtime_ns if run_id else None
        runs.append([run.experiment, run.case, run.method, run_id, changed])
    code = [*visible_files(_ENGINE / "reporting"), _ENGINE / "display"]
    code += map(registry.problem_source, plan.tables)
    published = [entries.paths(problem, entries.FOLDER)[0] for problem in plan.tables]
    sources = [checksum(path) for path in [*code, *filter(Path.exists, published)]]
    analysis = {name: each.model_dump() for name, each in plan.analysis.items()}
    listed = [path.exists() and checksum(path) for path in plan.value_files]
    labels = {name: list(files) for name, files in plan.literature.items()}
    return digest(
        [plan.title, plan.tables, runs, sources, analysis, listed, labels, list(plan.best_known)]
        + ([repr(plan.search)] if plan.search else [])
    )
