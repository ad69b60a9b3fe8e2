"""Any linear, quadratic or mixed-integer program, from an MPS or LP file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from optbench.algorithm import Run
from optbench.display.items import ExhibitBuilder
from optbench.problem import OwnAnswer, Permuted, Sense
from optbench.problems._base import ShippedProblem
from optbench.problems.mip import certificates, file_format, sol_format
from optbench.problems.mip.types import Instance, Settings, Solution


class Mip(ShippedProblem[Instance, Solution, Settings]):
    package = __name__
    title = "Linear and mixed-integer programs from MPS and LP files"
    paper = "Any model; it has no paper"
    suffix = ".mps"
    solution_suffix = ".sol"
    solution_type = Solution
    settings_type = Settings

    def read(self, path: Path, settings: Settings) -> Instance:
        return Instance(file_format.read(path, settings.sense), settings)

    def instance_name(self, path: Path) -> str:
        return file_format.without_endings(path.name)

    def sense(self, instance: Instance) -> Sense:
        return "max" if instance.model.maximise else "min"

    def tolerance(self, objective: float) -> float:
        """Solvers' optima differ by their tolerances; yet below 5e7 a whole unit always counts."""
        size = abs(objective)
        return max(min(1e-6 * size, 0.5), 2e-8 * size)

    def noise(self, instance: Instance, objective: float) -> float:
        return 1e-6 * min(1.0, instance.largest_cost)

    def features(self, instance: Instance) -> dict[str, Any]:
        model = instance.model
        return {
            "variables": model.variable_count,
            "integers": int(np.count_nonzero(model.integer)),
            "rows": model.row_count,
            "nonzeros": int(model.matrix.nnz),
        }

    def check_certificate(self, instance: Instance, certificate: Any) -> None:
        certificates.check_farkas(instance, certificate)

    def check_ray(self, instance: Instance, certificate: Any) -> None:
        ray = certificates.parsed_ray(certificate)
        self.check(instance, Solution(values=ray.values))
        certificates.check_direction(instance, ray.ray)

    def permuted(self, instance: Instance, permutation: int) -> Permuted:
        return Permuted(instance.permuted(permutation))

    def plain(self, settings: Settings) -> Settings:
        return settings.model_copy(
            update=dict(Settings()) | settings.model_dump(exclude={"checker", "dual_tolerance"})
        )

    def read_solution(self, path: Path) -> OwnAnswer | None:
        return sol_format.read(path)

    def solution_files(self, instance: Instance, solution: Solution) -> Mapping[str, str]:
        objective = self.check(instance, solution).objective
        return {"solution.sol": sol_format.as_text(solution, objective)}

    def ask_second_opinion(self, instance: Instance, run: Run) -> None:
        from optbench.milp.repairing.second_opinion import ask_second_opinion

        ask_second_opinion(run, None, instance.model, None, instance.solution)

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        return {}


PROBLEM = Mip()
