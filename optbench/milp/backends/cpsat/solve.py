"""Solves a model on CP-SAT."""

from dataclasses import replace

import numpy as np
import ortools

from optbench.milp.backends.cpsat.search import Point, search
from optbench.milp.backends.cpsat.whole_numbers import in_whole_numbers
from optbench.milp.model import Floats, Model
from optbench.milp.options import Options, Result
from optbench.milp.progress import Progress


def version() -> str:
    return ortools.__version__


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model).solve(options, progress)


class Loaded:
    """A model in CP-SAT's terms, for one solve."""

    def __init__(self, model: Model) -> None:
        self._model, whole = model, in_whole_numbers(model)
        self._sat = whole.sat
        if model.cost.any():  # so that its bounds and gaps are in our units
            objective = self._sat.proto.objective
            objective.scaling_factor = 1 / whole.factor
            objective.offset = model.offset * whole.factor
        else:
            self._sat.clear_objective()

    def solve(self, options: Options, progress: Progress) -> Result:
        model, found = self._model, list[Floats]()
        if options.start is not None and np.isfinite(options.start).all():
            hint = self._sat.proto.solution_hint
            hint.vars.extend(range(model.variable_count))
            hint.values.extend(np.round(options.start).astype(np.int64).tolist())

        def on_solution(point: Point, _: float) -> None:
            found[:] = [np.array(point[: model.variable_count], np.float64)]
            progress.solution(found[0])

        def on_bound(bound: float) -> None:
            progress.bound(bound if model.cost.any() else model.offset)

        result = search(self._sat, options, progress, on_solution, on_bound)
        return replace(result, values=found[0] if found else None, bound=progress.best_bound)

    def discard(self) -> None:
        """Nothing is held outside this object."""
