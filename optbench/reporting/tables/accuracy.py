"""How nearly each method's answers to linear programs are feasible, and dual feasible."""

import pandas as pd

from optbench.display.items import Column, Table

_PRIMAL = ("bound_violation", "row_violation")


def accuracy_table(runs: pd.DataFrame) -> list[Table]:
    """``runs`` have their measures. Only those that came with duals count."""
    found = pd.DataFrame(
        [*map(_violations, runs.details, runs.statistics)], runs.index, dtype=float
    )
    if found.empty or not (has_duals := found.dual.notna()).any():
        return []
    # Where the checker refused the duals, a run may still be optimal on its solver's word.
    is_checked = runs.details.map(lambda details: "dual_violation" in details).astype(bool)
    found = found.assign(solved=runs.solved, proved=runs.proved & is_checked)[has_duals]
    rows = [
        [
            *(method, len(own), int(own.solved.sum()), int(own.proved.sum())),
            *(own.primal.median(), own.primal.max(), own.dual.median(), own.dual.max()),
        ]
        for method, own in found.groupby(runs.method, sort=False)
    ]
    columns = [
        Column("Method"),
        *(Column(("Runs", name), "d") for name in ("With duals", "Solved", "Proved")),
        *(
            Column((f"{side} violation", name), ".1e")
            for side in ("Primal", "Dual")
            for name in ("Median", "Max")
        ),
    ]
    note = (
        "Solved: the solver reached its own tolerance, and its point passed the checker. Proved: "
        "the bound from its duals also meets its objective. Primal: the most by which a row or "
        "bound is missed. Dual: the largest dual or reduced cost of a wrong sign, over its cost."
    )
    return [Table("accuracy", "Violations in linear programs", columns, rows, [note])]


def _violations(details: dict[str, object], statistics: dict[str, object]) -> dict[str, object]:
    """The checker's, or the run's own where the checker would have refused its answer."""
    if "dual_violation" in details:
        primal = max(_number(details.get(key)) or 0.0 for key in _PRIMAL)
        return {"primal": primal, "dual": _number(details["dual_violation"])}
    return {side: _number(statistics.get(f"{side}_violation")) for side in ("primal", "dual")}


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) else None
