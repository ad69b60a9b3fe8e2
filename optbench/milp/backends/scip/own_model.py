"""A user's PySCIPOpt model, for ``solve_native``."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pyscipopt

from optbench.milp.backends.contract import OBJECTIVE_LIMIT
from optbench.milp.backends.scip.solve import Search, avoid_endless_propagation
from optbench.milp.model import Floats, Model, ModelBuilder
from optbench.milp.options import SOLVER_INFINITY, Options, Result
from optbench.milp.progress import Progress

_DECIDING_PLUGINS = ("constraints/", "pricers/", "benders/", "propagating/", "presolving/")
"""The prefixes of the parameters of plugins that can change what a solution is."""


class OwnModel:
    def __init__(self, model: pyscipopt.Model, callback: object) -> None:
        if callback:
            raise TypeError("this solver takes no callback=; attach handlers to the model itself")
        if model.getStage() != pyscipopt.SCIP_STAGE.PROBLEM:
            model.freeTransform()
        self._model, self._variables = model, model.getVars()
        self._positions = {variable.ptr(): at for at, variable in enumerate(self._variables)}
        self.row_count = model.getNConss()
        self.maximise = model.getObjectiveSense() == "maximize"
        rows = [row for row in model.getConss() if _is_plain(row)]
        self.linear_part = self._with_rows(rows)
        self.is_linear = len(rows) == self.row_count and not _has_plugins(model)
        is_counting = model.getParam("constraints/countsols/active")
        self.doubt = "the model counts its solutions, and so has no bound" if is_counting else None
        self.is_linear &= not is_counting

    def settings(self, names: Iterable[str]) -> dict[str, Any]:
        given = {name: self._model.getParam(name) for name in names if name != OBJECTIVE_LIMIT}
        settings = {name: value for name, value in given.items() if value != _defaults()[name]}
        if abs(cutoff := self._model.getObjlimit()) < SOLVER_INFINITY:
            settings[OBJECTIVE_LIMIT] = cutoff
        return settings

    def value(self, thing: Any, values: Floats) -> float | None:
        is_variable = isinstance(thing, pyscipopt.Variable)
        return float(values[self._positions[thing.ptr()]]) if is_variable else None

    def objective(self, values: Floats) -> float:
        """Of the best solution, which is the only one ever read."""
        return self._model.getSolObjVal(self._model.getBestSol())

    def solve(self, options: Options, progress: Progress) -> Result:
        avoid_endless_propagation(self._model, self.linear_part)
        result = Search(self._model, options, progress, self._best_values).run()
        if result.values is None:
            return result
        return replace(result, objective=self.objective(result.values))

    def _with_rows(self, rows: list[pyscipopt.Constraint]) -> Model:
        scip, variables, builder = self._model, self._variables, ModelBuilder()
        builder.add_variables(
            len(variables),
            lower=_limits([variable.getLbOriginal() for variable in variables]),
            upper=_limits([variable.getUbOriginal() for variable in variables]),
            cost=[variable.getObj() for variable in variables],
            integer=[variable.vtype() in ("BINARY", "INTEGER") for variable in variables],
        )
        lower, upper = _limits([*map(scip.getLhs, rows)]), _limits([*map(scip.getRhs, rows)])
        members = [*map(scip.getConsVars, rows)]
        builder.add_terms(
            np.repeat(builder.add_rows(len(rows), lower=lower, upper=upper), [*map(len, members)]),
            [self._positions[variable.ptr()] for row in members for variable in row],
            [coefficient for row in rows for coefficient in scip.getConsVals(row)],
        )
        return builder.build(maximise=self.maximise, offset=scip.getObjoffset())

    def _best_values(self) -> Floats:
        best = self._model.getBestSol()
        return np.array([self._model.getSolVal(best, variable) for variable in self._variables])


@cache
def _defaults() -> dict[str, Any]:
    return pyscipopt.Model().getParams()


def _is_plain(row: pyscipopt.Constraint) -> bool:
    return row.isLinear() and row.isChecked() and not row.isModifiable()


def _has_plugins(model: pyscipopt.Model) -> bool:
    added = model.getParams().keys() - _defaults().keys()
    return any(name.startswith(_DECIDING_PLUGINS) for name in added)


def _limits(limits: list[float]) -> Floats:
    return np.where(np.abs(limits) < SOLVER_INFINITY, limits, np.copysign(np.inf, limits))
