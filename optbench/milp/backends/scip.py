"""SCIP, through pyscipopt. Its branch and bound uses one thread whatever the limit."""

import gc
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT
from scipy import sparse

from optbench.milp.backends import UNLIMITED, highs
from optbench.milp.model import Floats, Model
from optbench.milp.solving import Options, Outcome, Progress, Result

_LONGEST_TIME_LIMIT = 1e20
_OUTCOMES = {
    "optimal": Outcome.OPTIMAL,
    "gaplimit": Outcome.OPTIMAL,
    "infeasible": Outcome.INFEASIBLE,
    "unbounded": Outcome.UNBOUNDED,
    "inforunbd": Outcome.INFEASIBLE_OR_UNBOUNDED,
}


def version() -> str:
    scip = pyscipopt.Model()
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def capacity() -> str:
    return UNLIMITED


def solve(model: Model, options: Options, progress: Progress) -> Result:
    if options.duals:
        return _solve_with_duals(model, options, progress)
    return _Search(model, options, progress).solve()


class _Search:
    """One model inside SCIP, with the mapping between its variables and ours."""

    def __init__(self, model: Model, options: Options, progress: Progress) -> None:
        self.model, self.options, self.progress = model, options, progress
        self.is_searching = False
        self.scip = pyscipopt.Model()
        self.scip.hideOutput(not options.log)
        # pyscipopt takes coefficients one Python call at a time; a file is many times faster.
        with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
            highs.write(model, Path(folder) / "model.mps")
            self.scip.setParam("reading/dynamicconss", False)
            self.scip.readProblem(str(Path(folder) / "model.mps"))
        self.variables = _variables(self.scip)
        self.columns = np.array([int(variable.name[1:]) for variable in self.variables], np.int64)

    def solve(self) -> Result:
        scip, options = self.scip, self.options
        if options.start is not None:
            scip.addSol(self.to_solution(options.start))
        if not options.heuristics:
            scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        if options.propose:
            timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP
            scip.includeHeur(_Proposals(self), "optbench", "proposals", "P", timingmask=timing)
        if options.on_solution or options.propose:
            self.on(SCIP_EVENTTYPE.BESTSOLFOUND, lambda: self.progress.solution(self.best_values()))
        if options.on_bound:
            self.on(SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self.report_bound)
        if self.progress.awaits_interrupt:
            for event in (SCIP_EVENTTYPE.PRESOLVEROUND, SCIP_EVENTTYPE.LPEVENT):
                self.on(event, lambda: None)
        scip.setParams(
            {
                "limits/time": min(self.progress.remaining, _LONGEST_TIME_LIMIT),
                "limits/gap": options.relative_gap,
                "limits/absgap": options.absolute_gap,
                "lp/threads": options.threads,
                "randomization/randomseedshift": options.seed,
                # Otherwise SCIP swallows Ctrl-C and the run looks finished.
                "misc/catchctrlc": False,
                **({"numerics/feastol": options.tolerance} if options.tolerance else {}),
                **options.native.get("scip", {}),
            }
        )
        self.is_searching = True
        try:
            scip.optimize()
        finally:
            self.is_searching = False
        status = scip.getStatus()
        if status == "memlimit":
            raise MemoryError("SCIP ran out of memory")
        if status not in _OUTCOMES and not status.endswith("limit"):
            raise RuntimeError(f"SCIP ended with '{status}'")
        return Result(
            _OUTCOMES.get(status, Outcome.LIMIT),
            values=self.best_values() if scip.getNSols() else None,
            bound=scip.getDualbound(),
            nodes=scip.getNTotalNodes(),
        )

    def on(self, event: int, action: Callable[[], None]) -> None:
        def handle(*_: Any) -> None:
            if not self.progress.survives(action):
                self.scip.interruptSolve()

        self.scip.attachEventHandlerCallback(handle, [event], name=f"optbench-{event}")

    def report_bound(self) -> None:
        # SCIP also raises the event when it frees a stopped search, whose open nodes are gone.
        if self.is_searching:
            self.progress.bound(self.scip.getDualbound())

    def to_solution(self, values: Floats, finder: pyscipopt.Heur | None = None) -> Any:
        """In the original space: presolving may have fixed a variable to another value."""
        solution = self.scip.createOrigSol(finder)
        ordered = values[self.columns]
        for position in np.flatnonzero(ordered):
            self.scip.setSolVal(solution, self.variables[position], ordered[position])
        return solution

    def best_values(self) -> Floats:
        best = self.scip.getBestSol()
        # The file leaves out variables that appear nowhere and may be zero.
        values = np.zeros(self.model.variable_count)
        values[self.columns] = [self.scip.getSolVal(best, variable) for variable in self.variables]
        return values


class _Proposals(pyscipopt.Heur):
    """Hands the caller's solutions to SCIP."""

    def __init__(self, search: _Search) -> None:
        self.search = search
        self.is_stored = False

    def heurexec(self, heurtiming: Any, nodeinfeasible: Any) -> dict[str, Any]:
        self.is_stored = False
        if not self.search.progress.survives(self.hand_over):
            self.search.scip.interruptSolve()
        return {"result": SCIP_RESULT.FOUNDSOL if self.is_stored else SCIP_RESULT.DIDNOTFIND}

    def hand_over(self) -> None:
        values = self.search.progress.proposal()
        if values is not None:
            solution = self.search.to_solution(values, self)
            self.is_stored = self.search.scip.trySol(solution, printreason=False)


def _variables(scip: pyscipopt.Model) -> list[Any]:
    """With a million variables, the garbage collector would take most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return scip.getVars()
    finally:
        if was_enabled:
            gc.enable()


def _solve_with_duals(model: Model, options: Options, progress: Progress) -> Result:
    """SCIP has duals only for the rows that reach its LP solver unchanged."""
    # It makes a bound of a row with one variable; two more, fixed to zero, prevent that.
    search = _Search(
        _with_idle_variables(model), replace(options, on_solution=None, propose=None), progress
    )
    scip = search.scip
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.disablePropagation()
    scip.setParam("misc/scaleobj", False)
    rows = scip.getConss()
    result = search.solve()
    if result.values is not None:
        result = replace(result, values=result.values[:-2])
    if result.outcome is not Outcome.OPTIMAL:
        return result
    duals = np.zeros(model.row_count)
    for row in rows:
        duals[int(row.name[1:])] = scip.getDualsolLinear(row)
    return replace(result, duals=-duals if model.maximise else duals)


def _with_idle_variables(model: Model) -> Model:
    is_short = (np.diff(model.matrix.indptr) < 2).astype(np.float64)
    padding = sparse.csr_array(np.column_stack([is_short, is_short]))
    return replace(
        model,
        cost=np.append(model.cost, [0.0, 0.0]),
        lower=np.append(model.lower, [0.0, 0.0]),
        upper=np.append(model.upper, [0.0, 0.0]),
        integer=np.append(model.integer, [False, False]),
        matrix=sparse.hstack([model.matrix, padding], format="csr"),
    )
