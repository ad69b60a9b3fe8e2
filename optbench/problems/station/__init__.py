"""Routes through a railway station: the heaviest set of requests that can be served at once."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from optbench.problem import Sense
from optbench.problems._base import ShippedProblem
from optbench.problems.station import file_format
from optbench.problems.station.types import Instance, Settings, Solution


class StationRoutes(ShippedProblem[Instance, Solution, Settings]):
    package = __name__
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

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def noise(self, instance: Instance, objective: float) -> float:
        return 1e-6 * min((request.weight for request in instance.requests), default=1.0)

    def features(self, instance: Instance) -> dict[str, Any]:
        return {
            "blocks": len(instance.station.blocks),
            "switches": len(instance.station.switches),
            "requests": len(instance.requests),
        }


PROBLEM = StationRoutes()
