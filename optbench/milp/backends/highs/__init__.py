"""HiGHS, through highspy."""

from optbench.milp.backends.contract import Backend, Part, Solver


def _load() -> Solver:
    from optbench.milp.backends.highs.incremental import Lp
    from optbench.milp.backends.highs.options import Catalogue
    from optbench.milp.backends.highs.own_model import OwnModel
    from optbench.milp.backends.highs.solve import Loaded, free_thread_pool, solve, version

    return Solver(version, solve, Catalogue, Loaded, Lp, OwnModel, before_fork=free_thread_pool)


BACKEND = Backend(
    title="HiGHS",
    package="highspy",
    load=_load,
    is_default=True,
    takes=frozenset({Part.SEMI_CONTINUOUS, Part.CONVEX_OBJECTIVE}),
    lp_method_options="solver|run_crossover",
    infinity=1e100,
    cutoff="objective_bound",
    has_signed_cutoff=False,
    relative_gap="mip_rel_gap",
    absolute_gap="mip_abs_gap",
    objective_amounts=("objective_target",),
    infinity_options=("infinite_cost", "infinite_bound"),
    simplex_options=r"presolve|simplex_(scale|crash|price|(primal|dual)_edge_weight)_strategy",
    tolerances={
        "mip_feasibility_tolerance": 1e-6,
        "primal_feasibility_tolerance": 1e-7,
        "dual_feasibility_tolerance": 1e-7,
        "primal_residual_tolerance": 1e-7,
        "dual_residual_tolerance": 1e-7,
        "optimality_tolerance": 1e-7,
        "kkt_tolerance": 1e-7,
        "ipm_optimality_tolerance": 1e-8,
        "pdlp_optimality_tolerance": 1e-7,
        "small_matrix_value": 1e-9,
    },
    tuning_space={
        "presolve": ["choose", "off"],
        "mip_heuristic_effort": [0.05, 0.0, 0.3],
        "mip_heuristic_run_feasibility_jump": [True, False],
        "mip_heuristic_run_rins": [True, False],
        "mip_heuristic_run_rens": [True, False],
        "mip_heuristic_run_root_reduced_cost": [True, False],
        "mip_allow_restart": [True, False],
        "mip_allow_cut_separation_at_nodes": [True, False],
        "mip_detect_symmetry": [True, False],
        "mip_pscost_minreliable": [8, 0, 2],
        "mip_pool_soft_limit": [10000, 1, 100],
        "mip_lp_age_limit": [10, 2, 30],
    },
    limit_options={"time": "time_limit", "threads": "threads", "seed": "random_seed"},
    refused_options={
        "solve_relaxation|mip_root_presolve_only": "would solve another model than the algorithm's",
        "user_(objective|cost|bound)_scale": "would change the units of the reported bounds",
    },
)
