"""A user's highspy model, for ``solve_native``."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from optbench.milp.backends.highs import search
from optbench.milp.model import Floats
from optbench.milp.options import Options, Result
from optbench.milp.progress import Progress
from optbench.milp.proofs import settings_that_matter


class OwnModel:
    doubt = None

    def __init__(self, model: highspy.Highs) -> None:
        self._model, program = model, model.getLp()
        self._cost, self._offset = np.array(program.col_cost_), program.offset_
        continuous = highspy.HighsVarType.kContinuous
        self._is_linear_program = all(kind == continuous for kind in program.integrality_)
        self.variable_count, self.row_count = program.num_col_, program.num_row_
        self.maximise = program.sense_ == highspy.ObjSense.kMaximize

    def settings(self) -> dict[str, Any]:
        """Those that its author changed, of the ones on which a proof depends."""
        own, fresh = self._model.getOptionValue, highspy.Highs().getOptionValue
        names = settings_that_matter("highs")
        return {name: own(name)[1] for name in names if own(name)[1] != fresh(name)[1]}

    def position(self, variable: Any) -> int | None:
        is_variable = isinstance(variable, highspy.highs.highs_var | int | np.integer)
        return int(variable) if is_variable else None

    def objective(self, values: Floats) -> float:
        return float(self._cost @ values + self._offset)

    def solve(self, options: Options, progress: Progress, callback: None) -> Result:
        result = search(self._model, options, progress, is_linear_program=self._is_linear_program)
        if result.values is None:
            return result
        return replace(result, objective=self._model.getObjectiveValue())
