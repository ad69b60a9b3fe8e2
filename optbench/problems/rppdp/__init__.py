"""Reliable production process design: k disjoint plans whose dearest is cheapest."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.parameters import Parameters
from optbench.problem import Evaluation, Problem
from optbench.problems.rppdp import checker, file_format
from optbench.problems.rppdp.types import Instance, Solution
from optbench.report.exhibits import Column, ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Rppdp(Problem[Instance, Solution, Parameters]):
    title = "Reliable production process design"
    paper = (
        "Ogorodnikov, Khachay and co-authors, Zhurnal Vychislitel'noi Matematiki i "
        "Matematicheskoi Fiziki 64(6), 2024"
    )
    suffix = ".rppdp"
    solution_type = Solution
    settings_type = Parameters

    def read(self, path: Path, settings: Parameters) -> Instance:
        return file_format.read(path)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "vertices": instance.vertex_count,
            "clusters": len(instance.clusters),
            "order_arcs": len(instance.order),
            "hubs": len(instance.hubs),
            "plans": instance.plan_count,
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        details = checker.check(instance, solution).details
        return [
            f"plan {number:<5} cost {cost:.12g}, hubs {', '.join(map(str, hubs)) or 'none'}"
            for number, (cost, hubs) in enumerate(
                zip(details["plan_costs"], details["plan_hubs"], strict=True), start=1
            )
        ]

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        columns = [Column(name) for name in ("plan", "from_vertex", "hubs", "to_vertex")]
        rows = [
            [number, route[0], " ".join(map(str, route[1:-1])), route[-1]]
            for number, plan in enumerate(solution.plans, start=1)
            for route in plan.routes
        ]
        return [Table("routes", "Routes", columns, rows)]

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.rppdp.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.rppdp.move_chart import moves
        from optbench.problems.rppdp.paper_tables import EXHIBITS

        return EXHIBITS | {"moves": moves}


PROBLEM = Rppdp()
