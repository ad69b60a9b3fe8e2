"""One machine, jobs of equal length with release dates, and weighted tardiness."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.problem import Evaluation, Problem, Sense
from optbench.problems.tardiness import checker, file_format
from optbench.problems.tardiness.types import Instance, Settings, Solution
from optbench.report.exhibits import Column, ExhibitBuilder, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_JOBS_LISTED = 30


class Tardiness(Problem[Instance, Solution, Settings]):
    title = "Weighted tardiness of equal-length jobs on one machine"
    paper = "Gafarov, Lazarev, Werner, 2020, doi:10.31857/S0005231020050086"
    suffix = ".csv"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings.objective)

    def write(self, instance: Instance, path: Path) -> None:
        file_format.write(instance, path)

    def check(self, instance: Instance, solution: Solution) -> Evaluation:
        return checker.check(instance, solution)

    def sense(self, instance: Instance) -> Sense:
        return "min" if instance.objective == "tardiness" else "max"

    def tolerance(self, objective: float) -> float:
        """Objectives and bounds are whole multiples of one unit, so only a division rounds."""
        return 4e-16 * abs(objective)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {"jobs": instance.job_count, "processing": instance.processing / instance.time_scale}

    def summarise(self, instance: Instance, solution: Solution) -> list[str]:
        details = checker.check(instance, solution).details
        order = [name for _, name in sorted(zip(solution.starts, instance.names, strict=True))]
        rest = ", ..." if len(order) > _MOST_JOBS_LISTED else ""
        return [
            f"order      {', '.join(order[:_MOST_JOBS_LISTED])}{rest}",
            f"late jobs  {details['late_jobs']} of {instance.job_count}",
            f"makespan   {details['makespan']:.15g}",
        ]

    def solution_tables(self, instance: Instance, solution: Solution) -> list[Table]:
        scale, names, weights = instance.time_scale, instance.names, instance.file_weights()
        releases, dues = instance.file_times(instance.release), instance.file_times(instance.due)
        rows = []
        for start, job in sorted((start, job) for job, start in enumerate(solution.starts)):
            end = round(start * scale, 3) + instance.processing
            delay = max(0, end - int(instance.due[job]))
            cost = delay * int(instance.weight[job]) / (scale * instance.weight_scale)
            given = [names[job], releases[job], dues[job], weights[job]]
            rows.append([*given, start, end / scale, delay / scale, cost])
        numbers = ("release", "due", "weight", "start", "end", "tardiness", "weighted_tardiness")
        columns = [Column("job"), *(Column(name, ".15g") for name in numbers)]
        return [Table("schedule", "Schedule", columns, rows)]

    def draw(self, instance: Instance, solution: Solution) -> Figure:
        from optbench.problems.tardiness.drawing import draw

        return draw(instance, solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        from optbench.problems.tardiness.paper_tables import EXHIBITS

        return EXHIBITS


PROBLEM = Tardiness()
