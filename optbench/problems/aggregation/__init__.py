"""Operation blocks, product groups, lot sizes and intensities of the largest profit."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.parameters import Parameters
from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.aggregation import checker, file_format, planner_tables
from optbench.problems.aggregation.types import Instance, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Aggregation(Problem[Instance, Solution, Parameters]):
    title = "Operation blocks, product groups and lot sizes"
    paper = "Dolgui, Levin and Rozin, 2020, doi:10.31857/S0005231020050037"
    suffix = ".yaml"
    solution_type = Solution
    settings_type = Parameters

    def read(self, path: Path, settings: Parameters) -> Instance:
        return file_format.read(path)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def tolerance(self, objective: float) -> float:
        """Relative at any size: tangents only approach the curved costs."""
        return 1e-6 * max(abs(objective), 1.0)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "products": len(instance.products),
            "intervals": len(instance.durations),
            "blocks": len(instance.blocks),
            "groups": len(instance.groups),
            "operations": len(instance.operations),
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        lots = ", ".join(f"{lot.count} x {lot.group}" for lot in solution.intervals)
        amounts = checker.check(instance, solution).details
        money = ", ".join(
            f"{key.removesuffix('_cost').replace('_', ' ')} {amount:.2f}"
            for key, amount in amounts.items()
            if key != "aggregated_blocks"
        )
        return [
            f"aggregated {', '.join(solution.aggregated) or 'none'}",
            f"lots       {lots}",
            f"money      {money}",
        ]

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return planner_tables.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.aggregation.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.aggregation.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Aggregation()
