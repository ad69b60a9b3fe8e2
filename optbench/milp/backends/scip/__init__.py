"""SCIP, through PySCIPOpt. Its branch and bound uses one thread whatever the limit."""

import contextlib

from optbench.milp.backends.contract import Backend, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.scip.options import Catalogue
    from optbench.milp.backends.scip.own_model import OwnModel
    from optbench.milp.backends.scip.solve import hold, solve, version

    solver = Solver(version, solve, Catalogue, hold, own_model=OwnModel)
    with contextlib.suppress(ImportError):  # before 5.5, PySCIPOpt cannot set up its LP solver
        from optbench.milp.backends.scip.incremental import Lp

        solver.incremental_lp = Lp
    return solver


BACKEND = Backend(
    title="SCIP",
    package="pyscipopt",
    load=_load,
    infinity=1e20,
    takes=frozenset(Part),
    lp_method_options="lp/initalgorithm",
    relative_gap="limits/gap",
    absolute_gap="limits/absgap",
    objective_amounts=("limits/primal", "limits/dual"),
    infinity_options=("numerics/infinity",),
    simplex_options="lp/(scaling|presolving)",
    tolerances={
        "numerics/feastol": 1e-6,
        "numerics/dualfeastol": 1e-7,
        "numerics/epsilon": 1e-9,
        "numerics/sumepsilon": 1e-6,
        "numerics/barrierconvtol": 1e-10,
        "numerics/lpfeastolfactor": 1.0,
        "numerics/checkfeastolfac": 1.0,
    },
    tuning_space={
        "presolving/maxrounds": [-1, 0, 2],
        "presolving/maxrestarts": [-1, 0],
        "propagating/probing/maxprerounds": [-1, 0],
        "separating/maxroundsroot": [-1, 0, 5],
        "separating/maxrounds": [-1, 0],
        "separating/aggregation/freq": [10, -1],
        "separating/gomory/freq": [10, -1],
        "branching/relpscost/maxreliable": [5.0, 1.0],
        "branching/pscost/priority": [2000, 20000],
        "conflict/enable": [True, False],
        "heuristics/rens/freq": [0, -1],
        "heuristics/alns/freq": [20, -1],
    },
    limit_options={
        "time": "limits/time|timing/(clocktype|enabled)",
        "memory": "limits/memory",
        "threads": "lp/threads|parallel/m(in|ax)nthreads",
        "seed": "randomization/randomseedshift(multiplier)?",
    },
    refused_options={
        "constraints/countsols/active": "would count solutions instead, and give a false bound",
        "misc/catchctrlc": "would make an interrupted run look finished",
    },
)
