"""Adds to a Gurobi model the parts that lie beside the matrix."""

import gurobipy

from optbench.milp.extras import Products
from optbench.milp.model import Model

SENSES = {"E": "=", "G": ">", "L": "<"}


def add_extras(gurobi: gurobipy.Model, variables: list[gurobipy.Var], model: Model) -> None:
    def quadratic(products: Products) -> gurobipy.QuadExpr:
        return gurobipy.quicksum(c * variables[i] * variables[j] for i, j, c in products.listed())

    extras = model.extras
    if extras.quadratic_cost:
        gurobi.update()
        gurobi.setObjective(gurobi.getObjective() + quadratic(extras.quadratic_cost))
    for row in extras.rows:
        terms = gurobipy.LinExpr(row.coefficients.tolist(), [variables[at] for at in row.variables])
        if row.switch is None:
            gurobi.addQConstr(terms + quadratic(row.products), SENSES[row.sense], row.side)
        else:
            switch = variables[row.switch]
            gurobi.addGenConstrIndicator(switch, row.holds_at, terms, SENSES[row.sense], row.side)
    for width, members in extras.ordered_sets:
        gurobi.addSOS(width, [variables[at] for at in members], range(1, len(members) + 1))
