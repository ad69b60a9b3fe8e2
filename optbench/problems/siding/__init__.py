"""Rescheduling two-way traffic on a single track with one siding."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem
from optbench.problems.siding import checker, file_format
from optbench.problems.siding.types import TERMINALS, Instance, Settings, Solution
from optbench.report.exhibits import Column, ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUMMARY = {
    "priority_max_lateness": "priority   largest lateness",
    "ordinary_total_time": "ordinary   total time",
    "ordinary_max_lateness": "ordinary   largest lateness",
    "stops": "stops     ",
}


class Siding(Problem[Instance, Solution, Settings]):
    title = "Rescheduling a single track with one siding"
    paper = (
        "Zinder, Lazarev and Musatova, Avtomatika i Telemekhanika, 2020, "
        "doi:10.31857/S0005231020050062"
    )
    suffix = ""
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def tolerance(self, objective: float) -> float:
        """Objectives and bounds both come from whole ticks, so they differ by no solver's noise."""
        return 1e-12 * abs(objective)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "trains": len(instance.trains),
            "priority_trains": sum(train.is_priority for train in instance.trains),
            "trains_from_a": sum(train.origin == 0 for train in instance.trains),
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        details = checker.check(instance, solution).details
        known = (key for key in _SUMMARY if details[key] is not None)
        return [f"{_SUMMARY[key]} {details[key]:.12g}" for key in known]

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        rows = []
        for train, *times in checker.journeys(instance, solution):
            category = "priority" if train.is_priority else "ordinary"
            ticks = [train.release, train.due, *times, times[-1] - train.due]
            rows.append(
                [train.id, TERMINALS[train.origin], category, *map(instance.in_units, ticks)]
            )
        numbers = "release due departs reaches_siding leaves_siding arrives lateness"
        columns = [Column(name) for name in ("id", "origin", "category")]
        columns += [Column(name, ".12g") for name in numbers.split()]
        return [Table("timetable", "The new timetable", columns, rows)]

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.siding.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.siding.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Siding()
