"""A point common to n balls."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.parameters import Parameters
from optbench.problem import Evaluation, Problem
from optbench.problems.balls import checker, file_format
from optbench.problems.balls.types import Instance, Solution
from optbench.report.exhibits import Column, ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Balls(Problem[Instance, Solution, Parameters]):
    title = "A point common to n balls"
    paper = "Lushchakova, 2020, doi:10.31857/S0005231020050098"
    suffix = ".csv"
    solution_type = Solution
    settings_type = Parameters

    def read(self, path: Path, settings: Parameters) -> Instance:
        return file_format.read(path)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def check_certificate(self, instance: Instance, certificate: Any) -> None:
        checker.check_certificate(instance, certificate)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {"balls": len(instance.radii), "dimension": instance.dimension}

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        pairs = zip(instance.axes, solution.point, strict=True)
        clearance = checker.check(instance, solution).details["clearance"]
        return [
            f"point      {', '.join(f'{axis} = {value:.10g}' for axis, value in pairs)}",
            f"clearance  {clearance:.6g} to the nearest sphere",
        ]

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        columns = [Column(axis, "g") for axis in instance.axes]
        return [Table("point", "The common point", columns, [solution.point])]

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.balls.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.report.growth import growth_exhibits

        sizes = {"dimension": "Dimension", "balls": "Balls"}
        return {"growth": lambda runs: growth_exhibits(runs, sizes)}


PROBLEM = Balls()
