"""FICO's Xpress, through the package xpress."""

from optbench.milp.backends.contract import NONCONVEX, Backend, Licence, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.xpress.licence import capacity
    from optbench.milp.backends.xpress.options import Catalogue
    from optbench.milp.backends.xpress.solve import Loaded, solve, version

    return Solver(version, solve, Catalogue, Loaded, licence=Licence(capacity))


BACKEND = Backend(
    title="Xpress",
    package="xpress",
    load=_load,
    is_optional=True,
    evaluation_terms=(
        "That licence, the Community licence that comes with the package xpress, is for internal "
        "use (section 2.1.3), and forbids publishing benchmark results without FICO's written "
        "consent (section 2.4)."
    ),
    takes=frozenset(Part) - NONCONVEX,
    infinity=1e40,
    cutoff="mipabscutoff",
    relative_gap="miprelstop",
    absolute_gap="mipabsstop",
    lp_method_options="defaultalg|lpflags|baralg|crossover",
    tolerances={
        "feastol": 1e-6,
        "miptol": 5e-6,
        "optimalitytol": 1e-6,
        "matrixtol": 1e-9,
        "miprelcutoff": 0.0,
        "bargapstop": 0.0,
        "barprimalstop": 0.0,
        "bardualstop": 0.0,
    },
    limit_options={
        "time": "timelimit|maxtime|soltimelimit|cputime",
        "memory": "maxmemory(hard|soft)",
        "threads": ".*threads",
        "seed": "randomseed",
    },
    refused_options={"mipaddcutoff": "would cut off solutions unnoticed"},
)
