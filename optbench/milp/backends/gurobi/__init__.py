"""Gurobi, through gurobipy."""

from optbench.milp.backends.contract import Backend, Part, Solver
from optbench.milp.backends.gurobi.env_file import LICENCE_KEYS


def _load() -> Solver:
    from optbench.milp.backends.gurobi.incremental import Lp
    from optbench.milp.backends.gurobi.licence import LICENCE
    from optbench.milp.backends.gurobi.options import Catalogue
    from optbench.milp.backends.gurobi.own_model import OwnModel
    from optbench.milp.backends.gurobi.solve import Loaded, solve, version

    return Solver(version, solve, Catalogue, Loaded, Lp, OwnModel, licence=LICENCE)


BACKEND = Backend(
    title="Gurobi",
    package="gurobipy",
    load=_load,
    evaluation_terms=(
        "That licence, which comes with gurobipy, allows only internal evaluation outside "
        "production (section 2.1), and forbids publishing benchmark results (section 2.2)."
    ),
    takes=frozenset(Part),
    lp_method_options="Method|Crossover",
    infinity=1e100,
    cutoff="Cutoff",
    relative_gap="MIPGap",
    absolute_gap="MIPGapAbs",
    objective_amounts=("BestObjStop", "BestBdStop", "PoolGapAbs"),
    simplex_options=(
        "Presolve|ScaleFlag|SimplexPricing|NormAdjust|NumericFocus|Quad|Sifting|LPWarmStart"
    ),
    tolerances={
        "FeasibilityTol": 1e-6,
        "IntFeasTol": 1e-5,
        "OptimalityTol": 1e-6,
        "BarConvTol": 1e-8,
        "BarQCPConvTol": 1e-6,
        "PDHGAbsTol": 1e-6,
        "PDHGConvTol": 1e-6,
        "PDHGRelTol": 1e-6,
    },
    tuning_space={
        "MIPFocus": [0, 1, 2, 3],
        "Heuristics": [0.05, 0.0, 0.3],
        "Cuts": [-1, 0, 1, 2],
        "CutPasses": [-1, 1, 5],
        "Presolve": [-1, 0, 1, 2],
        "Aggregate": [1, 0],
        "VarBranch": [-1, 0, 1, 2],
        "BranchDir": [0, -1, 1],
        "Symmetry": [-1, 0, 2],
        "DegenMoves": [-1, 0],
    },
    limit_options={
        "time": "TimeLimit",
        "memory": "MemLimit|SoftMemLimit",
        "threads": "Threads|ThreadLimit|ConcurrentJobs|DistributedMIPJobs",
        "seed": "Seed",
    },
    refused_options={LICENCE_KEYS: "is part of the licence; put it in gurobi.lic"},
)
