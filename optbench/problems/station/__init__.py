"""Routes through a railway station: the heaviest set of requests that can be served at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.station import checker, file_format, planner_tables
from optbench.problems.station.routes import route_text
from optbench.problems.station.types import Instance, Settings, Solution, route_from
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 20


class StationRoutes(Problem[Instance, Solution, Settings]):
    title = "Routes through a railway station"
    paper = "Potekhin, 2020, doi:10.31857/S0005231020050104"
    suffix = ".yaml"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        instance = file_format.read(path)
        if settings.objective == "weight":
            return instance
        return replace(instance, requests=tuple(replace(r, weight=1.0) for r in instance.requests))

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "blocks": len(instance.station.blocks),
            "switches": len(instance.station.switches),
            "requests": len(instance.requests),
        }

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        details = checker.check(instance, solution).details
        total = len(instance.requests)
        lines = [f"{details['served']} of {total} requests served at once"]
        for name, ports in list(solution.routes.items())[:_MOST_LINES]:
            lines.append(f"{name}: {route_text(instance.station, route_from(ports))}")
        if len(solution.routes) > _MOST_LINES:
            lines.append("and more; --export saves them all")
        if timeline := details.get("timeline"):
            lines.append(
                f"over time, {timeline['completed']} of {total} completed; mean wait "
                f"{timeline['mean_wait']:.6g}, longest {timeline['longest_wait']:.6g}"
            )
        return lines

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return planner_tables.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.station.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.station.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = StationRoutes()
