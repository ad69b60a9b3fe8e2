"""Freight scheduling: indivisible cargo on a fixed timetable of transports."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem
from optbench.problems.freight import checker, dispatch, reading, writing
from optbench.problems.freight.settings import Settings
from optbench.problems.freight.types import Instance, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Freight(Problem[Instance, Solution, Settings]):
    title = "Freight scheduling on a fixed timetable"
    paper = "Ignatov, Avtomatika i Telemekhanika, 2023, doi:10.31857/S0005231023090088"
    suffix = ""
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return reading.read(path, settings)

    def write(self, instance: Instance, path: Path) -> None:
        writing.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "places": len(instance.places),
            "cargo": len(instance.cargo.ids),
            "transports": len(instance.transports.ids),
            "horizon": instance.horizon,
            "max_legs": instance.max_legs,
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return dispatch.summarise(instance, solution)

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return dispatch.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.freight.drawing import draw_time_distance

        return draw_time_distance(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.freight.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Freight()
