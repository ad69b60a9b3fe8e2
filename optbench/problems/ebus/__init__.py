"""Which bus routes to electrify: the largest effect for the money."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.ebus import checker, file_format, plan_tables
from optbench.problems.ebus.types import Instance, Settings, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Ebus(Problem[Instance, Solution, Settings]):
    title = "Converting bus routes to electric"
    paper = "Kovalyov, Rozin and Guschinsky, 2020, doi:10.31857/S0005231020050049"
    suffix = ".yaml"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def tolerance(self, objective: float) -> float:
        """Relative, because the ratio's size depends on the units of effect and money."""
        return checker.SLACK * abs(objective) + 1e-15

    def features(self, instance: Instance) -> dict[str, Any]:
        parts = ("routes", "sites", "bus_types", "charger_types", "transformers")
        sizes = {part: len(getattr(instance, part)) for part in parts}
        return sizes | instance.model_dump(include={"budget", "min_spend", "measure", "headways"})

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return plan_tables.summary(instance, solution)

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return plan_tables.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.ebus.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.ebus.study_exhibits import EXHIBITS

        return EXHIBITS


PROBLEM = Ebus()
