"""A recursive conveyor: share out resource kits so that it finishes items fastest."""

from pathlib import Path
from typing import Any

from optbench.problem import Sense
from optbench.problems._base import ShippedProblem
from optbench.problems.conveyor import file_format
from optbench.problems.conveyor.types import Instance, Settings, Solution


class Conveyor(ShippedProblem[Instance, Solution, Settings]):
    package = __name__
    title = "Throughput of a recursive conveyor"
    paper = "Kupriyanov, 2020, doi:10.31857/S0005231020050025"
    suffix = ".yaml"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings.items)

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


PROBLEM = Conveyor()
