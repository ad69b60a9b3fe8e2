"""PuLP's models, through the dictionary that it exports."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
import pulp

from optbench.milp.layers.translation import Translation, idle_value, refusal
from optbench.milp.model import Floats, ModelBuilder


def translate(problem: pulp.LpProblem) -> Translation:
    if getattr(problem, "sos1", None) or getattr(problem, "sos2", None):
        raise refusal("PuLP", "it has special ordered sets")
    if problem.objective is None:
        (problem := problem.copy()).setObjective(pulp.LpAffineExpression())
    try:
        stated = problem.toDict()
    except pulp.PulpError as error:
        raise refusal("PuLP", _repeated_name(problem) or error) from None
    variables, rows, builder = stated["variables"], stated["constraints"], ModelBuilder()
    positions = {variable["name"]: at for at, variable in enumerate(variables)}
    cost = np.zeros(len(variables))
    for term in stated["objective"]["coefficients"]:
        cost[positions[term["name"]]] += term["value"]
    builder.add_variables(
        len(variables),
        lower=[-np.inf if each["lowBound"] is None else each["lowBound"] for each in variables],
        upper=[np.inf if each["upBound"] is None else each["upBound"] for each in variables],
        cost=cost,
        integer=[each["cat"] != pulp.LpContinuous for each in variables],
        name=lambda at: variables[at]["name"],
    )
    added = builder.add_rows(
        len(rows),
        lower=[
            -np.inf if row["sense"] == pulp.LpConstraintLE else -row["constant"] for row in rows
        ],
        upper=[np.inf if row["sense"] == pulp.LpConstraintGE else -row["constant"] for row in rows],
        name=lambda at: rows[at]["name"] or "",
    )
    terms = [term for row in rows for term in row["coefficients"]]
    builder.add_terms(
        np.repeat(added, [len(row["coefficients"]) for row in rows]),
        [positions[term["name"]] for term in terms],
        [term["value"] for term in terms],
    )
    is_maximum = problem.sense == pulp.LpMaximize
    model = builder.build(maximise=is_maximum, offset=float(problem.objective.constant))
    return Translation(model, lambda values: partial(_value, positions, values))


def _repeated_name(problem: pulp.LpProblem) -> str | None:
    """PuLP's own complaint does not say which."""
    names = Counter(variable.name for variable in problem.variables())
    twice = [name for name, count in names.items() if count > 1]
    return f"several variables are named {twice[0]}; name them apart" if twice else None


def _value(positions: dict[str, int], values: Floats, thing: Any) -> float | None:
    if isinstance(thing, pulp.LpAffineExpression):  # which would pass for a dict
        terms = (factor * (_value(positions, values, each) or 0) for each, factor in thing.items())
        return float(thing.constant + sum(terms))
    if not isinstance(thing, pulp.LpVariable):
        return None
    if thing.name in positions:
        return float(values[positions[thing.name]])
    return idle_value(thing.lowBound, thing.upBound, thing.cat != pulp.LpContinuous)
