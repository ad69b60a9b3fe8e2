"""A recursive conveyor: share out resource kits so that it finishes items fastest."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.conveyor import checker, file_format, presentation
from optbench.problems.conveyor.types import Instance, Settings, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Conveyor(Problem[Instance, Solution, Settings]):
    title = "Throughput of a recursive conveyor"
    paper = "Kupriyanov, 2020, doi:10.31857/S0005231020050025"
    suffix = ".yaml"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings.items)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def tolerance(self, objective: float) -> float:
        """Relative, since the size of a rate depends on the unit of time."""
        return 1e-12 * abs(objective)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "nodes": len(instance.nodes),
            "operations": len(instance.operations),
            "resources": len(instance.resources),
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return presentation.summarise(instance, solution)

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return presentation.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.conveyor.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.conveyor.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Conveyor()
