"""Ordering for discounted profit within the working capital."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.inventory import checker, file_format, order
from optbench.problems.inventory.types import Instance, Settings, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Inventory(Problem[Instance, Solution, Settings]):
    title = "Ordering for discounted profit"
    paper = "Malakh and Servakh, 2020, doi:10.31857/S0005231020050074"
    suffix = ".csv"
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

    def features(self, instance: Instance) -> dict[str, Any]:
        return {"products": len(instance.catalogue.names), "due": len(instance.due.names)}

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return order.summary(instance, solution)

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return [order.order_table(instance, solution)]

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.inventory.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.inventory.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Inventory()
