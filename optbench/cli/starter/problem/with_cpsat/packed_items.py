"""A formulation on CP-SAT: one binary for each item that is packed."""

from typing import Any

from ortools.sat.python import cp_model

from optbench import milp
from optbench.algorithm import Algorithm, Run


def solve(instance: Any, parameters: Any, run: Run) -> None:
    capacity, weights, profits = instance
    items = range(len(weights))
    model = cp_model.CpModel()
    packed = [model.new_bool_var(f"packed_{item}") for item in items]
    model.add(sum(weights[item] * packed[item] for item in items) <= capacity)
    model.maximize(sum(profits[item] * packed[item] for item in items))

    def decode(value: Any) -> dict[str, Any]:
        return {"items": [item for item in items if value(packed[item])]}

    # It applies the run's limits, seed and options, and reports each solution and bound.
    milp.solve_native(run, model, decode)


ALGORITHM = Algorithm(solve, "a binary for each packed item", kind="exact", uses_backend=True)
