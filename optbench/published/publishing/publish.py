"""Writes the reference folder from finished studies: the best answers, then the tables."""

import shutil
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from optbench import registry
from optbench.display.formats import to_csv, to_markdown
from optbench.display.items import Column, Table
from optbench.errors import StudyError
from optbench.files.atomic import write_atomically
from optbench.milp.backends import BACKENDS
from optbench.published.publishing.best_answers import best_answers
from optbench.published.values import entries
from optbench.records.licences import licensed_solvers
from optbench.records.record import PROVED
from optbench.reporting.build import build_report
from optbench.study.plan import Plan

_LINKED_ONLY = ("runs", "times", "objectives", "results", "options")
_OF_EXPERIMENT = (
    *("summary", "pairs", "brackets", "progress", "seeds", "repairs", "ranks", "confirmations"),
)


def publish(
    plans: Sequence[Plan],
    confirming: Mapping[str, Collection[str]] | None = None,
    without_values: Collection[str] = (),
) -> None:
    """Write the studies' best answers and tables into the reference folder.

    Raises StudyError for a study that is unfinished, fails its cross-check, or needed a licence.

    ``confirming`` names, for a study, the algorithms whose proofs are independent of the others'.
    Of the studies in ``without_values`` only the tables are written. What other studies have
    published stays, so each can be published as it ends.
    """
    for plan in plans:
        _refuse_licensed_solvers(plan)
    with_values = [plan for plan in plans if plan.name not in without_values]
    for problem, found in best_answers(with_values, confirming or {}).items():
        entries.write(problem, found, entries.FOLDER)
    for plan in plans:
        _write_tables(plan, entries.FOLDER / "tables")
    write_atomically(entries.FOLDER / "coverage.md", _coverage_page(entries.FOLDER))


def _refuse_licensed_solvers(plan: Plan) -> None:
    store = plan.store()
    for run in plan.distinct_runs():
        if (record := store.find(run.request)) and (used := licensed_solvers(record)):
            title = BACKENDS[used[0]].title
            raise StudyError(
                f"{plan.name} cannot be published: {run.method} on {run.case} used {title}, whose "
                "evaluation licence forbids publishing benchmark results"
            )


def _coverage_page(folder: Path) -> str:
    counts: dict[str, tuple[int, ...]] = {}
    for problem in registry.problem_names():
        if cases := entries.read(problem, folder):
            proved = sum(case.status in PROVED for case in cases)
            confirmed = sum(case.confirmed_by is not None for case in cases)
            counts[f"[{problem}]({problem}.csv)"] = len(cases), proved, confirmed
    counts["All"] = tuple(sum(row[at] for row in counts.values()) for at in range(3))
    rows = [
        [name, cases, proved, confirmed, 100 * confirmed / proved if proved else None]
        for name, (cases, proved, confirmed) in counts.items()
    ]
    columns = [
        Column("Problem"),
        *(Column(name, ",d") for name in ("Cases", "Proved", "Confirmed")),
    ]
    columns.append(Column("Share of the proved, %", ".0f"))
    note = "Confirmed: a second, independent method or backend proved the same value."
    table = Table("coverage", "Proved and confirmed values", columns, rows, [note])
    return f"# {table.title}\n{to_markdown(table)}"


def _write_tables(plan: Plan, folder: Path) -> None:
    """Write each table as CSV, and one page that shows them with their notes."""
    tables = build_report(plan)
    shutil.rmtree(folder / plan.name, ignore_errors=True)
    page = [f"# {plan.title}\n"]
    for table in tables:
        write_atomically(folder / plan.name / f"{table.name}.csv", to_csv(table))
        experiment, _, kind = table.name.rpartition("-")
        link = f"[{table.name}.csv]({table.name}.csv)\n"
        if kind in _LINKED_ONLY:
            page.append(f"{table.title}: {link}")
        else:
            title = f"{table.title}: {experiment}" if kind in _OF_EXPERIMENT else table.title
            page.append(f"## {title}\n\n{link}{to_markdown(table)}")
    write_atomically(folder / plan.name / "README.md", "\n".join(page))
