"""Cardinal Operations' COPT, through coptpy."""

from optbench.milp.backends.contract import NONCONVEX, Backend, Licence, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.copt.licence import capacity
    from optbench.milp.backends.copt.options import Catalogue
    from optbench.milp.backends.copt.solve import Loaded, solve, version

    return Solver(version, solve, Catalogue, Loaded, licence=Licence(capacity))


BACKEND = Backend(
    title="COPT",
    package="coptpy",
    load=_load,
    is_optional=True,
    evaluation_terms=(
        "Without a licence file, COPT is for non-commercial use. The package coptpy does not hold "
        "the text of its terms, so ask Cardinal Operations before you publish these results."
    ),
    takes=frozenset(Part) - NONCONVEX - {Part.SEMI_CONTINUOUS},
    infinity=1e30,
    relative_gap="RelGap",
    absolute_gap="AbsGap",
    lp_method_options="LpMethod|Crossover",
    tolerances={
        "FeasTol": 1e-6,
        "DualTol": 1e-6,
        "IntTol": 1e-6,
        "MatrixTol": 1e-10,
        "PDLPTol": 1e-6,
    },
    limit_options={
        "time": "TimeLimit|SolTimeLimit",
        "memory": "MemLimit",
        "threads": ".*Threads|GPUMode",
    },
)
