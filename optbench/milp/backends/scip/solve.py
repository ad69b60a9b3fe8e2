"""Solves a model on SCIP."""

import itertools
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT, SCIP_STAGE
from scipy import sparse

from optbench.milp.backends.contract import OBJECTIVE_LIMIT, HeldModel
from optbench.milp.exporting.mps import write_mps
from optbench.milp.model import Floats, Model
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.system.collector import paused_collector
from optbench.system.measuring import clock

_LONGEST_TIME_LIMIT = 1e20
_MOST_THREADS = 64
_PROCESSOR_CLOCK = 1
_MEGABYTES_BESIDE = 150
"""What Python and its libraries take of a run's memory."""
_HUGE_COEFFICIENT = 1e7
_OUTCOMES = {
    "optimal": Outcome.OPTIMAL,
    "gaplimit": Outcome.OPTIMAL,
    "infeasible": Outcome.INFEASIBLE,
    "unbounded": Outcome.UNBOUNDED,
    "inforunbd": Outcome.INFEASIBLE_OR_UNBOUNDED,
}
_BOUND_EVENTS = (
    [SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
    if hasattr(SCIP_EVENTTYPE, "DUALBOUNDIMPROVED")  # since SCIP 10
    else [SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.LPEVENT]
)
_handler_numbers = itertools.count()


def version() -> str:
    scip = pyscipopt.Model()
    if not hasattr(scip, "getMajorVersion"):  # before PySCIPOpt 5.4
        return "{}.{}".format(*divmod(round(100 * scip.version()), 100))
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return (_LinearProgram(model) if options.duals else Loaded(model)).solve(options, progress)


def hold(model: Model) -> HeldModel:
    return _LinearProgram(model) if model.is_linear_program else Loaded(model)


def avoid_endless_propagation(scip: pyscipopt.Model, model: Model) -> None:
    """On a two-sided row of huge integer terms, SCIP can loop for hours and heed no limit."""
    huge = model.matrix.indices[np.abs(model.matrix.data) >= _HUGE_COEFFICIENT]
    if model.integer[huge].any():
        scip.setParam("constraints/linear/rangedrowpropagation", False)


class Search:
    """One search of a model that is inside SCIP."""

    def __init__(
        self,
        scip: pyscipopt.Model,
        options: Options,
        progress: Progress,
        read_best: Callable[[], Floats],
    ) -> None:
        self.scip, self.options, self.progress = scip, options, progress
        self.read_best = read_best
        self.is_under_way = False

    def run(self) -> Result:
        self._listen()
        self._configure()
        self.is_under_way = True
        try:
            self.scip.optimize()
        except Exception as error:  # pyscipopt has no class of its own for this
            if "error in LP solver" not in str(error):
                raise
            return Result(Outcome.LIMIT, doubt="SCIP gave up, with an error in its LP solver")
        finally:
            self.is_under_way = False
        return self._final_state()

    def _listen(self) -> None:
        if self.options.on_solution or self.options.propose:
            self._on(SCIP_EVENTTYPE.BESTSOLFOUND, lambda: self.progress.solution(self.read_best()))
        if self.options.on_bound:
            for event in _BOUND_EVENTS:
                self._on(event, self._report_bound)
        if self.progress.awaits_interrupt:
            for event in (SCIP_EVENTTYPE.PRESOLVEROUND, SCIP_EVENTTYPE.LPEVENT):
                self._on(event, lambda: None)

    def _on(self, event: int, action: Callable[[], None]) -> None:
        def handle(*_: Any) -> None:
            # SCIP also raises events when a stopped search is freed, long after it has returned.
            if self.is_under_way and not self.progress.survives(action):
                self.scip.interruptSolve()

        name = f"optbench-{next(_handler_numbers)}"
        self.scip.attachEventHandlerCallback(handle, [event], name=name)

    def _report_bound(self) -> None:
        # While a restart clears the tree, the bound is that of the nodes not yet cleared.
        if self.scip.getStage() == SCIP_STAGE.SOLVING:
            # These nodes are counted anew after a restart, which works on the root again.
            self.progress.bound(self.scip.getDualbound(), at_root=self.scip.getNNodes() <= 1)

    def _configure(self) -> None:
        options = self.options
        settings = {
            "limits/time": min(self.progress.remaining, _LONGEST_TIME_LIMIT),
            "limits/gap": options.relative_gap,
            "limits/absgap": options.absolute_gap,
            "lp/threads": min(options.threads, _MOST_THREADS),
            "randomization/randomseedshift": options.seed,
            # Otherwise SCIP swallows Ctrl-C and the run looks finished.
            "misc/catchctrlc": False,
        }
        if clock.is_processor_time():
            settings["timing/clocktype"] = _PROCESSOR_CLOCK
        if limit := options.memory_limit:
            # From four fifths of what is left for it, SCIP searches in a way that saves memory.
            settings["limits/memory"] = max(limit - _MEGABYTES_BESIDE, limit / 2)
        if options.tolerance:
            settings["numerics/feastol"] = options.tolerance
        settings |= options.native_for("scip")
        if OBJECTIVE_LIMIT in settings:
            self.scip.setObjlimit(settings.pop(OBJECTIVE_LIMIT))
        self.scip.setParams(settings)

    def _final_state(self) -> Result:
        scip, status = self.scip, self.scip.getStatus()
        if status == "memlimit":
            raise MemoryError("SCIP ran out of memory")
        is_known = status in _OUTCOMES or status.endswith(("limit", "userinterrupt"))
        has_solved = scip.getStage() in (SCIP_STAGE.SOLVING, SCIP_STAGE.SOLVED)
        return Result(
            _OUTCOMES.get(status, Outcome.LIMIT),
            values=self.read_best() if scip.getNSols() else None,
            bound=scip.getDualbound(),
            nodes=scip.getNTotalNodes(),
            iterations=scip.getNLPIterations() if has_solved else 0,
            doubt=None if is_known else f"SCIP gave up, with '{status}'",
        )


class Loaded:
    """One of our models inside SCIP, with the mapping between its variables and ours."""

    def __init__(self, model: Model) -> None:
        """Load the model through a file, since PySCIPOpt takes coefficients one call at a time."""
        self.model = model
        self.scip = pyscipopt.Model()
        self.scip.hideOutput()
        with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
            path = Path(folder) / "model.mps"
            write_mps(replace(model, variable_names=None, row_names=None), path)
            self.scip.setParam("reading/dynamicconss", False)
            self.scip.readProblem(str(path))
        with paused_collector():
            self.variables = self.scip.getVars()
        if model.extras:  # for which SCIP adds variables of its own
            self.variables = [each for each in self.variables if each.name[1:].isdigit()]
        self.columns = np.array([int(variable.name[1:]) for variable in self.variables], np.int64)
        avoid_endless_propagation(self.scip, model)

    def solve(self, options: Options, progress: Progress) -> Result:
        scip = self.scip
        scip.hideOutput(not options.log)
        if options.start is not None and not self.model.extras:
            scip.addSol(self.to_solution(options.start))
        if not options.heuristics:
            scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        if options.propose:
            timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP
            proposals = _Proposals(self, progress)
            scip.includeHeur(proposals, "optbench", "proposals", "P", timingmask=timing)
        return Search(scip, options, progress, self.best_values).run()

    def discard(self) -> None:
        self.scip.freeProb()

    def to_solution(self, values: Floats, finder: pyscipopt.Heur | None = None) -> Any:
        """In the original space: presolving may have fixed a variable to another value."""
        solution = self.scip.createOrigSol(finder)
        ordered = values[self.columns]
        for position in np.flatnonzero(ordered):
            self.scip.setSolVal(solution, self.variables[position], ordered[position])
        return solution

    def best_values(self) -> Floats:
        best = self.scip.getBestSol()
        values = np.zeros(self.model.variable_count)
        values[self.columns] = [self.scip.getSolVal(best, variable) for variable in self.variables]
        return values


class _Proposals(pyscipopt.Heur):
    """Hands the caller's solutions to SCIP."""

    def __init__(self, search: Loaded, progress: Progress) -> None:
        self.search, self.progress = search, progress
        self.is_stored = False

    def heurexec(self, heurtiming: Any, nodeinfeasible: Any) -> dict[str, Any]:
        self.is_stored = False
        if not self.progress.survives(self.hand_over):
            self.search.scip.interruptSolve()
        return {"result": SCIP_RESULT.FOUNDSOL if self.is_stored else SCIP_RESULT.DIDNOTFIND}

    def hand_over(self) -> None:
        values = self.progress.proposal()
        if values is not None:
            solution = self.search.to_solution(values, self)
            self.is_stored = self.search.scip.trySol(solution, printreason=False)


class _LinearProgram:
    """SCIP has duals only for the rows that reach its LP solver unchanged."""

    def __init__(self, model: Model) -> None:
        # It makes a bound of a row with one variable; two more, fixed to zero, prevent that.
        self._model, self._loaded = model, Loaded(_with_idle_variables(model))

    def solve(self, options: Options, progress: Progress) -> Result:
        model, scip = self._model, self._loaded.scip
        if options.duals:
            scip.setPresolve(SCIP_PARAMSETTING.OFF)
            scip.setHeuristics(SCIP_PARAMSETTING.OFF)
            scip.setSeparating(SCIP_PARAMSETTING.OFF)
            scip.disablePropagation()
            scip.setParam("misc/scaleobj", False)
        rows = scip.getConss()
        unpadded = replace(options, on_solution=None, propose=None, start=None)
        result = self._loaded.solve(unpadded, progress)
        if result.values is not None:
            result = replace(result, values=result.values[:-2])
        if result.outcome is not Outcome.OPTIMAL or not options.duals:
            return result
        duals = np.zeros(model.row_count)
        for row in rows:
            duals[int(row.name[1:].removesuffix("_upper"))] += scip.getDualsolLinear(row)
        return replace(result, duals=-duals if model.maximise else duals)

    def discard(self) -> None:
        self._loaded.discard()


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
