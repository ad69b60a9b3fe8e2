"""Ordering for discounted profit within the working capital."""

from pathlib import Path
from typing import Any

from optbench.problem import Sense
from optbench.problems._base import ShippedProblem
from optbench.problems.inventory import file_format
from optbench.problems.inventory.types import Instance, Settings, Solution


class Inventory(ShippedProblem[Instance, Solution, Settings]):
    package = __name__
    title = "Ordering for discounted profit"
    paper = "Malakh and Servakh, 2020, doi:10.31857/S0005231020050074"
    suffix = ".csv"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return file_format.read(path, settings)

    def sense(self, instance: Instance) -> Sense:
        return "max"

    def features(self, instance: Instance) -> dict[str, Any]:
        return {"products": len(instance.catalogue.names), "due": len(instance.due.names)}


PROBLEM = Inventory()
