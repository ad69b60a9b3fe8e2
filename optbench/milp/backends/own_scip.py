"""A user's PySCIPOpt model, for ``solve_native``."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyscipopt

from optbench.milp.backends.scip import Search
from optbench.milp.model import Floats
from optbench.milp.options import SOLVER_INFINITY, Options, Result
from optbench.milp.progress import Progress
from optbench.milp.proofs import CUTOFFS, settings_that_matter


class OwnModel:
    doubt = None

    def __init__(self, model: pyscipopt.Model) -> None:
        if model.getStage() != pyscipopt.SCIP_STAGE.PROBLEM:
            model.freeTransform()
        self._model, self._variables = model, model.getVars()
        self._positions = {variable.ptr(): at for at, variable in enumerate(self._variables)}
        self.variable_count, self.row_count = len(self._variables), model.getNConss()
        self.maximise = model.getObjectiveSense() == "maximize"

    def settings(self) -> dict[str, Any]:
        """The ones on which a proof depends. The cutoff is no parameter, but counts as one."""
        names = set(settings_that_matter("scip")) - {CUTOFFS["scip"]}
        settings = {name: self._model.getParam(name) for name in sorted(names)}
        if abs(cutoff := self._model.getObjlimit()) < SOLVER_INFINITY:
            settings[CUTOFFS["scip"]] = cutoff
        return settings

    def position(self, variable: Any) -> int | None:
        return self._positions[variable.ptr()] if isinstance(variable, pyscipopt.Variable) else None

    def objective(self, values: Floats) -> float:
        """Of the best solution, which is the only one ever read."""
        return self._model.getSolObjVal(self._model.getBestSol())

    def solve(self, options: Options, progress: Progress, callback: None) -> Result:
        imposed = dict(options.imposed["scip"])
        imposed.pop(CUTOFFS["scip"], None)
        options = replace(options, imposed={"scip": imposed})
        result = Search(self._model, options, progress, self._best_values).run()
        if result.values is None:
            return result
        return replace(result, objective=self.objective(result.values))

    def _best_values(self) -> Floats:
        best = self._model.getBestSol()
        return np.array([self._model.getSolVal(best, variable) for variable in self._variables])
