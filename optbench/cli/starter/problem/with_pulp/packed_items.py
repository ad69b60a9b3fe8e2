"""A formulation on PuLP: one binary for each item that is packed."""

from typing import Any

import pulp

from optbench import milp
from optbench.algorithm import Algorithm, Run


def build(instance: Any, parameters: Any) -> Any:
    capacity, weights, profits = instance
    items = range(len(weights))
    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    model.packed = packed = {
        item: model.add_variable(f"packed_{item}", cat="Binary") for item in items
    }
    model += pulp.lpSum(profits[item] * packed[item] for item in items)
    model += pulp.lpSum(weights[item] * packed[item] for item in items) <= capacity, "room"
    return model


def solve(instance: Any, parameters: Any, run: Run) -> None:
    model = build(instance, parameters)

    def decode(value: Any) -> dict[str, Any]:
        return {"items": [item for item, taken in value(model.packed).items() if taken > 0.5]}

    # It applies the run's backend, limits, seed and options, and reports each solution and bound.
    milp.solve_native(run, model, decode)


ALGORITHM = Algorithm(
    solve, "a binary for each packed item", kind="exact", uses_backend=True, model=build
)
