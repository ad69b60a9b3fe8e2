"""A formulation on gurobipy: one binary for each item that is packed."""

from typing import Any

import gurobipy as gp

from optbench import milp
from optbench.algorithm import Algorithm, Run


def solve(instance: Any, parameters: Any, run: Run) -> None:
    capacity, weights, profits = instance
    items = range(len(weights))
    model = gp.Model()
    packed = model.addVars(len(items), vtype="B")
    model.addConstr(gp.quicksum(weights[item] * packed[item] for item in items) <= capacity)
    model.setObjective(gp.quicksum(profits[item] * packed[item] for item in items), gp.GRB.MAXIMIZE)

    def decode(value: Any) -> dict[str, Any]:
        return {"items": [item for item in items if value(packed[item]) > 0.5]}

    # It applies the run's limits, seed and options, and reports each solution and bound.
    milp.solve_native(run, model, decode)


ALGORITHM = Algorithm(solve, "a binary for each packed item", kind="exact", uses_backend=True)
