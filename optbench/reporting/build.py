"""Writes a study's folder: runs.csv, tables, figures and the page that holds them all."""

import base64
import sys
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from optbench import registry
from optbench.display import formats, style
from optbench.display.items import Chart, Column, Exhibit, Table
from optbench.errors import StudyError
from optbench.files.atomic import write_atomically
from optbench.files.folders import short_path
from optbench.reporting import captions, comparison_charts, comparison_tables, freshness
from optbench.reporting.cross_check import contradictions
from optbench.reporting.frame import load_runs
from optbench.reporting.improvements import improvements
from optbench.study.plan import Plan, PlannedRun
from optbench.system.locks import lock
from optbench.system.machine import versions


@dataclass
class _Writer:
    """Saves exhibits and returns what the page's template needs of them."""

    folder: Path
    warnings: list[str] = field(default_factory=list)
    """Put on every exhibit, since one may be copied out of the page."""
    files: list[Path] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    captions: dict[str, list[str]] = field(default_factory=dict)

    def add(self, exhibit: Exhibit, prefix: str = "") -> dict[str, Any]:
        name = "-".join(filter(None, [prefix, exhibit.name]))
        exhibit = replace(exhibit, name=name, notes=[*self.warnings, *exhibit.notes])
        self.captions[name] = [exhibit.title, *exhibit.notes]
        parts = self._table(exhibit) if isinstance(exhibit, Table) else self._chart(exhibit)
        return {"name": exhibit.name, "title": exhibit.title, "notes": exhibit.notes, **parts}

    def text(self, name: str, content: str) -> str:
        self.files.append(self.folder / name)
        write_atomically(self.files[-1], content)
        return content

    def _table(self, table: Table) -> dict[str, Any]:
        self.tables.append(table)
        return {
            "headings": formats.heading_rows(table),
            "rows": list(formats.body_rows(table)),
            "is_number": [bool(column.number_format) for column in table.columns],
            "csv": self.text(f"tables/{table.name}.csv", formats.to_csv(table)),
            "latex": self.text(f"tables/{table.name}.tex", formats.to_latex(table)),
        }

    def _chart(self, chart: Chart) -> dict[str, Any]:
        (self.folder / "figures").mkdir(parents=True, exist_ok=True)
        for suffix in (".pdf", ".svg"):
            self.files.append(self.folder / "figures" / f"{chart.name}{suffix}")
            style.save(chart.figure, self.files[-1])
        return {"svg": base64.b64encode(self.files[-1].read_bytes()).decode()}


def build_report(plan: Plan, *, may_be_unfinished: bool = False) -> list[Table]:
    """Returns its tables. Raises StudyError, after writing everything, if the cross-check fails."""
    plan.folder.mkdir(parents=True, exist_ok=True)
    partial = plan.folder / ".runs.csv"
    with (plan.folder / ".writing").open("ab") as turn:
        lock(turn)  # so that an unfinished report cannot overwrite the study's own
        try:
            with partial.open("w", encoding="utf-8", newline="") as runs_csv:
                runs = load_runs(plan, runs_csv)
            stored = set(runs.index)
            missing = [run for at, run in enumerate(plan.runs) if at not in stored]
            if missing and not may_be_unfinished:
                raise StudyError(
                    f"the record of {missing[0].method} on {missing[0].case} is missing or "
                    "damaged; run again to repeat it"
                )
            outdated = freshness.written_files(plan)
            freshness.stamp(plan, outdated, passed=False)  # in case we are killed halfway
            writer = _Writer(plan.folder, files=[partial.replace(plan.folder / "runs.csv")])
        finally:
            partial.unlink(missing_ok=True)
        _write_page(plan, writer, runs, missing, outdated)
    return writer.tables


def _write_page(
    plan: Plan, writer: _Writer, runs: pd.DataFrame, missing: list[PlannedRun], outdated: list[Path]
) -> None:
    title = plan.title
    if missing:
        share = f"{len(runs):,} of {len(plan.runs):,} runs"
        title += f" (unfinished: {share})"
        writer.warnings.append(f"Unfinished study: {share}.")
        print(writer.warnings[0], file=sys.stderr)
        writer.add(comparison_tables.missing_table(missing))
    refuted = contradictions(runs)
    improved = improvements(runs)
    failures = comparison_tables.failures_table(runs)
    distinct = runs.drop_duplicates("id")
    is_bound = (distinct.kind == "relaxation") & (distinct.status == "no_solution")
    is_bound &= distinct.bound.notna()
    page = _template().render(
        plan=replace(plan, title=title),
        run_count=len(distinct),
        statuses=distinct.status.mask(is_bound, "bound only").value_counts().to_dict(),
        date=datetime.now(UTC).date(),
        version=versions()["optbench"],
        contradictions=writer.add(refuted) if refuted.rows else None,
        improvements=writer.add(improved) if improved.rows else None,
        known_count=runs[runs.known.notna()].groupby(["problem", "case"]).ngroups,
        failures=writer.add(failures) if failures.rows else None,
        problems=[
            _problem_section(writer, name, tables, runs[runs.problem == name], missing)
            for name, tables in plan.tables.items()
            if (runs.problem == name).any()
        ],
    )
    writer.text(plan.report.name, page)
    writer.text(captions.FILE_NAME, captions.as_json(writer.captions))
    for path in set(outdated) - set(writer.files):
        path.unlink()
    freshness.stamp(plan, writer.files, passed=not (refuted.rows or missing))
    if refuted.rows:
        raise StudyError(
            f"the cross-check failed: checked solutions contradict {len(refuted.rows)} claims; "
            f"see the top of {short_path(plan.report)}"
        )


def _problem_section(
    writer: _Writer, name: str, tables: list[str], runs: pd.DataFrame, missing: list[PlannedRun]
) -> dict[str, Any]:
    problem = registry.problem(name)
    distinct = runs.drop_duplicates(["id", "case"])
    asked: list[Exhibit] = []
    for table in tables:
        try:
            asked += problem.exhibits()[table](distinct)
        except Exception:  # a paper's table may rest on any of its runs
            if not any(run.request.problem == name for run in missing):
                raise
            notes = ["It needs runs that are missing."]
            asked.append(Table(table, f"Left out: {table}", [Column("No rows")], [], notes))
    return {
        "name": name,
        "title": problem.title,
        "paper": problem.paper,
        "exhibits": [writer.add(exhibit, name) for exhibit in asked],
        "experiments": [
            _experiment_section(writer, experiment, group, missing)
            for experiment, group in runs.groupby("experiment", sort=False)
        ],
    }


def _experiment_section(
    writer: _Writer, name: str, runs: pd.DataFrame, missing: list[PlannedRun]
) -> dict[str, Any]:
    compared = runs[~runs.is_prerequisite]
    exhibits: list[Exhibit] = []
    if not compared.empty:
        lacking = [run for run in missing if run.experiment == name and not run.is_prerequisite]
        exhibits = [
            comparison_tables.summary_table(compared, lacking),
            *comparison_charts.performance_profile(compared),
            *comparison_charts.convergence(compared),
            *comparison_charts.best_solution(compared),
        ]
    return {
        "name": name,
        "exhibits": [writer.add(exhibit, name) for exhibit in exhibits],
        "runs": writer.add(comparison_tables.results_table(runs), name),
    }


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")
