"""A problem for trying a tuner: an algorithm's six parameters are a point, and one point is best.

Each instance moves that point a little, and each run misses its aim a little.
"""

import math
import random
from pathlib import Path
from typing import Literal

from optbench.algorithm import Algorithm, Run
from optbench.generator import Generator, SeededParameters
from optbench.problem import Evaluation, Parameters, Problem, SolutionModel

Point = list[float]
PLANTED = (0.8, 0.25, 0.65, 0.3, 1.0, 0.0)
SCATTER = 0.03


class Aim(SolutionModel):
    point: tuple[float, float, float, float, float, float]


class Planted(Problem[Point, Aim, Parameters]):
    title = "A planted point"
    solution_type = Aim

    def read(self, path: Path, settings: Parameters) -> Point:
        return [float(word) for word in path.read_text().split()]

    def write(self, instance: Point, path: Path) -> None:
        path.write_text(" ".join(map(str, instance)))

    def check(self, instance: Point, solution: Aim) -> Evaluation:
        return Evaluation(100 * (1 + math.dist(instance, solution.point) ** 2))


class Choices(Parameters):
    cooling: float = 100
    rate: float = 0.1
    share: float = 0.1
    depth: int = 16
    order: Literal["first", "random", "best"] = "first"
    restarts: bool = True


def draw(parameters: SeededParameters) -> Point:
    draws = random.Random(parameters.seed)
    return [draws.gauss(place, SCATTER) for place in PLANTED]


def solve(instance: Point, parameters: Choices, run: Run) -> None:
    aim = (
        math.log10(parameters.cooling) / 4,
        1 + math.log10(parameters.rate) / 4,
        parameters.share,
        parameters.depth / 20,
        ("first", "random", "best").index(parameters.order) / 2,
        parameters.restarts / 2,
    )
    draws = random.Random(f"{run.seed} {parameters}")
    run.report_solution({"point": [draws.gauss(place, SCATTER) for place in aim]})


PROBLEM = Planted()
GENERATOR = Generator(draw, "the planted point, moved a little", SeededParameters)
ALGORITHM = Algorithm(solve, "the point that its parameters name", "heuristic", Choices)
