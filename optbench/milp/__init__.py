"""One MILP layer over sparse arrays, for Gurobi, SCIP and HiGHS."""

from optbench.milp.model import Model, ModelBuilder
from optbench.milp.solving import NearMiss, Options, Outcome, Result, export, solve
from optbench.milp.within_run import options_for, solve_and_report

__all__ = [
    "Model",
    "ModelBuilder",
    "NearMiss",
    "Options",
    "Outcome",
    "Result",
    "export",
    "options_for",
    "solve",
    "solve_and_report",
]
