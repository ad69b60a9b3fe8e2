"""IBM's CPLEX, through the package cplex."""

from optbench.milp.backends.contract import Backend, Licence, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.cplex.options import Catalogue
    from optbench.milp.backends.cplex.solve import Loaded, capacity, solve, version

    return Solver(version, solve, Catalogue, Loaded, licence=Licence(capacity))


BACKEND = Backend(
    title="CPLEX",
    package="cplex",
    load=_load,
    is_optional=True,
    evaluation_terms=(
        "That licence is the Community Edition's, which comes with the package cplex. Its text, "
        "LI_en.txt, does not mention benchmarks; your own agreement with IBM may."
    ),
    takes=frozenset(Part) - {Part.NONCONVEX_ROWS},
    infinity=1e75,
    cutoff="mip.tolerances.uppercutoff",
    has_signed_cutoff=False,
    relative_gap="mip.tolerances.mipgap",
    absolute_gap="mip.tolerances.absmipgap",
    objective_amounts=("mip.limits.lowerobjstop", "mip.limits.upperobjstop"),
    lp_method_options=r"lpmethod|solutiontype|barrier\.crossover",
    tolerances={
        "simplex.tolerances.feasibility": 1e-6,
        "simplex.tolerances.optimality": 1e-6,
        "mip.tolerances.integrality": 1e-5,
        "mip.tolerances.objdifference": 0.0,
        "mip.tolerances.relobjdifference": 0.0,
        "barrier.convergetol": 1e-8,
        "barrier.qcpconvergetol": 1e-7,
    },
    limit_options={
        "time": "timelimit|clocktype",
        "threads": "threads|cpumask",
        "seed": "randomseed",
    },
    refused_options={
        r"mip\.tolerances\.lowercutoff|simplex\.limits\.(lower|upper)obj": (
            "would cut off solutions unnoticed"
        ),
        "optimalitytarget": "would let a local optimum pass for the best",
    },
)
