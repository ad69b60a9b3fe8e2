"""Google's CP-SAT, through OR-Tools. It computes in whole numbers, and takes nothing else."""

from optbench.milp.backends.contract import Backend, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.cpsat.options import Catalogue
    from optbench.milp.backends.cpsat.own_model import OwnModel
    from optbench.milp.backends.cpsat.solve import Loaded, solve, version

    return Solver(version, solve, Catalogue, Loaded, own_model=OwnModel)


BACKEND = Backend(
    title="CP-SAT",
    package="ortools",
    load=_load,
    is_optional=True,
    takes=frozenset({Part.INDICATORS, Part.ORDERED_SETS, Part.SEMI_CONTINUOUS}),
    is_exact=True,
    infinity=1e100,
    relative_gap="relative_gap_limit",
    absolute_gap="absolute_gap_limit",
    limit_options={
        "time": "max_time_in_seconds",
        "memory": "max_memory_in_mb",
        "threads": "num_workers|num_search_workers",
        "seed": "random_seed",
    },
    refused_options={
        "catch_sigint_signal": "would make an interrupted run look finished",
        "fix_variables_to_their_hinted_value|mip_max_bound": (
            "would solve another model than the algorithm's"
        ),
    },
)
