"""The optimality region of an order of jobs whose durations are known only as intervals."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.region import checker, file_format, presentation
from optbench.problems.region.types import Instance, Settings, Solution
from optbench.report.exhibits import ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class OptimalityRegion(Problem[Instance, Solution, Settings]):
    title = "Optimality region of an order under uncertain durations"
    paper = "Sotskov, Avtomatika i Telemekhanika, 2020, doi:10.31857/S0005231020050050"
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

    def tolerance(self, objective: float) -> float:
        """Purely relative, since a volume of 1e-30 is as ordinary as one of 1e30."""
        return 1e-9 * abs(objective)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {"jobs": instance.job_count, "fixed_jobs": instance.job_count - instance.dimension}

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        return presentation.summary(solution, checker.check(instance, solution))

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        return presentation.tables(instance, solution)

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.region.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.region.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = OptimalityRegion()
