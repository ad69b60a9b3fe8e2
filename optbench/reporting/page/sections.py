"""Chooses the tables and figures of each problem and experiment, in the page's order."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from optbench import registry
from optbench.display import style
from optbench.display.items import Chart, Column, Exhibit, Table, our_setup
from optbench.display.measures import is_cut_short
from optbench.errors import InputError, InvalidSolutionError
from optbench.records.record import Status
from optbench.reporting.analysis import subsets
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.analysis.pairs import Evidence
from optbench.reporting.analysis.ranks import Ranking, ranking_of, ranks_table
from optbench.reporting.analysis.timing import timing_warnings, with_fair_times
from optbench.reporting.analysis.variability import variability_tables
from optbench.reporting.charts import profiles
from optbench.reporting.charts.convergence import convergence
from optbench.reporting.charts.ranks import rank_diagram
from optbench.reporting.charts.scatter import scatter
from optbench.reporting.charts.solution import best_solution
from optbench.reporting.charts.targets import time_to_target
from optbench.reporting.data.comparability import TOLD
from optbench.reporting.data.listed_values import printed_results
from optbench.reporting.page import overview, tuning
from optbench.reporting.page.exhibit_writer import ExhibitWriter
from optbench.reporting.page.macros import Macros
from optbench.reporting.page.run_browser import RunBrowser
from optbench.reporting.tables import by_case, by_method
from optbench.reporting.tables.accuracy import accuracy_table
from optbench.reporting.tables.confirmations import confirmations_table
from optbench.reporting.tables.pairs import pairs_table, verdicts
from optbench.reporting.tables.results import results_table
from optbench.study.plan import Plan, PlannedRun
from optbench.study.schema import Analysis

_UNEQUAL_LIMITS = "The time limits differ, and a shorter one flatters mean times and integrals."


@dataclass
class Sections:
    """Writes the exhibits, and returns what the page's template needs."""

    plan: Plan
    writer: ExhibitWriter
    browser: RunBrowser
    missing: list[PlannedRun]
    macros: Macros
    lacked: set[Path] = field(default_factory=set)
    """The instances for want of which something is left out."""

    def of_problem(self, name: str, runs: pd.DataFrame) -> dict[str, Any]:
        problem = registry.problem(name)
        analysis = self.plan.analysis.get(runs.experiment.iloc[0], Analysis())
        with style.figure_width(analysis.figure_width):
            tables = self.plan.tables[name]
            asked = [each for table in tables for each in self._asked(name, table, runs)]
            warnings = timing_warnings(runs) if asked else []
            exhibits = [self.writer.add(exhibit, name, warnings) for exhibit in asked]
        return {
            "name": name,
            "title": problem.title or name,
            "paper": problem.paper,
            "exhibits": exhibits,
            "experiments": [
                self._of_experiment(experiment, group)
                for experiment, group in runs.groupby("experiment", sort=False)
            ],
        }

    def _asked(self, problem: str, table: str, runs: pd.DataFrame) -> list[Exhibit]:
        try:
            fair = with_fair_times(runs.drop_duplicates(["id", "case"]))
            return registry.problem(problem).exhibits()[table](fair)
        except Exception as error:  # a paper's table may rest on any of its runs or instances
            absent = {path for path in set(runs.path) if not path.exists()}
            if absent and isinstance(error, InputError | OSError):
                self.lacked |= absent
                note = "It needs instances that are missing."
            elif runs.untimed.notna().any() or any(
                r.request.problem == problem for r in self.missing
            ):
                note = "It needs runs that are missing."
            else:
                raise
            return [Table(table, f"Left out: {table}", [Column("No rows")], [], [note])]

    def _of_experiment(self, name: str, runs: pd.DataFrame) -> dict[str, Any]:
        asked = runs[~runs.is_prerequisite]
        compared = asked[asked.untimed != TOLD]
        has_unequal_limits = (compared.groupby("case").time_limit.nunique() > 1).any()
        section: dict[str, Any] = {
            "name": name,
            "what": f"{overview.what_was_run(asked)} {our_setup(runs)}",
            "failed": overview.what_failed(runs),
            "warning": _UNEQUAL_LIMITS if has_unequal_limits else None,
            "remarks": [],
        }
        warnings = [*timing_warnings(compared), *filter(None, [section["warning"]])]

        def added(*exhibits: Exhibit) -> list[dict[str, Any]]:
            return [self.writer.add(exhibit, name, warnings) for exhibit in exhibits]

        analysis = self.plan.analysis.get(name, Analysis())
        lacking = [r for r in self.missing if r.experiment == name and r.is_compared]
        evidence = None
        section["tables"] = added(*confirmations_table(asked[asked.untimed == TOLD]))
        if not compared.empty:
            section["tables"] += added(by_method.summary_table(compared, lacking, analysis.shift))
        if not asked.empty:
            section["methods"] = self.writer.add(by_method.methods_table(asked), name)
        if ((compared.status != Status.UNAVAILABLE) & ~is_cut_short(compared)).any():
            order = [run.method for run in self.plan.runs if run.experiment == name]
            comparison = Comparison(compared, analysis, lacking, order)
            evidence = Evidence(comparison)
            ranking = ranking_of(evidence)
            section |= {"lead": overview.who_leads(evidence), "verdicts": verdicts(evidence)}
            section["tables"] += added(
                results_table(comparison, printed_results(self.plan, name)),
                *pairs_table(evidence),
                *([ranks_table(ranking)] if ranking else []),
                *subsets.brackets_table(comparison),
                *subsets.group_tables(comparison),
                *variability_tables(comparison),
                *by_method.progress_table(comparison),
                *accuracy_table(comparison.runs),
                *by_method.repairs_table(compared),
            )
            section["browser"] = self.browser.add(comparison)
            section["by_case"] = added(
                by_case.times_table(comparison), *by_case.objectives_table(comparison)
            )
            with style.figure_width(analysis.figure_width):
                section["charts"] = added(*_charts(comparison, ranking))
                section["charts"] += self._drawings(name, compared, section["remarks"])
        if search := self.plan.search:
            sentence = tuning.verdict(search, evidence)
            self.writer.text(tuning.FILE_NAME, tuning.as_yaml(search, sentence))
            section["lead"] = [sentence, *section.get("lead", [])]
            with style.figure_width(analysis.figure_width):
                section["tables"] += [self.writer.add(e, name) for e in tuning.exhibits(search)]
        (section["runs"],) = added(by_method.runs_table(runs))
        self.macros.add(name, compared, evidence)
        return section

    def _drawings(self, name: str, runs: pd.DataFrame, remarks: list[str]) -> list[dict[str, Any]]:
        try:
            return [self.writer.add(drawing, name) for drawing in best_solution(runs)]
        except FileNotFoundError as error:
            self.lacked.add(error.args[0])
            remarks.append("Left out: the drawing, since its instance is missing.")
        except (InputError, InvalidSolutionError) as error:
            remarks.append(f"Left out: the drawing, since {error}.")
        return []


def _charts(comparison: Comparison, ranking: Ranking | None) -> list[Chart]:
    return [
        *profiles.performance_profile(comparison.stored),
        *profiles.solved_against_time(comparison),
        *scatter(comparison),
        *profiles.quality_profile(comparison),
        *time_to_target(comparison),
        *([rank_diagram(ranking)] if ranking else []),
        *convergence(comparison.runs),
    ]
