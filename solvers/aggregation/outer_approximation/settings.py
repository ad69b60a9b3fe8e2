"""How closely ``exact`` solves its models, and what it asks of a solver."""

from optbench.problems.aggregation import PROBLEM

from ..levels.layout import Candidate

CLOSING_SHARE = 0.9
"""Of the tolerance; the rest is for the checker's rounding."""
UNRESOLVED = "the gap that is left lies within the solver's tolerances"
TIGHT_TOLERANCE = 1e-9
# The start is good and the trees are small, so quick nodes pay more than clever ones.
QUICK_NODES: dict[str, dict[str, float]] = {
    "highs": {
        "mip_heuristic_effort": 0.0,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_allow_restart": False,
        "mip_allow_cut_separation_at_nodes": False,
        "mip_pscost_minreliable": 0,
    },
    "scip": {"separating/maxrounds": 0, "separating/maxroundsroot": 3},
}


def tolerance_of(best: Candidate) -> float:
    """The gap within which this profit counts as optimal."""
    instance = best.layout.line.instance
    return max(PROBLEM.tolerance(best.profit), PROBLEM.noise(instance, best.profit))
