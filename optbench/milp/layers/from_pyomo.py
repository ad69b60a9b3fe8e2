"""Pyomo's models, through its compiler of standard forms."""

from functools import partial
from typing import Any

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.core import maximize
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler
from scipy import sparse

from optbench.milp.layers.translation import Translation, idle_value, refusal
from optbench.milp.model import Floats, Model, ModelBuilder
from optbench.milp.names import BlockNames


def translate(block: Any) -> Translation:
    if not block.is_constructed():
        raise refusal("Pyomo", "it is abstract; pass its create_instance()")
    try:
        form = LinearStandardFormCompiler().write(block, mixed_form=True, set_sense=None)
    except InfeasibleConstraintException:  # a row without variables does not hold
        (builder := ModelBuilder()).add_rows(lower=1)
        return Translation(builder.build(), lambda values: partial(_value, {}, values))
    except ValueError as error:
        raise refusal("Pyomo", error) from None
    if len(form.objectives) > 1:
        raise refusal("Pyomo", f"it has the objectives {', '.join(map(str, form.objectives))}")
    columns, rows = form.columns, form.rows
    for variable in columns:
        if not (variable.is_continuous() or variable.is_integer()):
            raise refusal("Pyomo", f"the domain of {variable.name} has gaps")
    bounds = np.array([variable.bounds for variable in columns], np.float64).reshape(-1, 2)
    kinds, sides = np.array([int(row[1]) for row in rows]), np.array(form.rhs, np.float64)
    model = Model(
        form.c.toarray()[0].astype(np.float64) if form.objectives else np.zeros(len(columns)),
        np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        np.array([variable.is_integer() for variable in columns], bool),
        sparse.csr_array(form.A, dtype=np.float64),
        np.where(kinds <= 0, sides, -np.inf),
        np.where(kinds >= 0, sides, np.inf),
        float(sum(form.c_offset)),
        any(objective.sense == maximize for objective in form.objectives),
        BlockNames([(lambda at: columns[at].name, (len(columns),))]),
        BlockNames([(lambda at: rows[at][0].name, (len(rows),))]),
    )
    positions = {id(variable): at for at, variable in enumerate(columns)}
    return Translation(model, lambda values: partial(_value, positions, values))


def _value(positions: dict[int, int], values: Floats, thing: Any) -> Any:
    if (at := positions.get(id(thing))) is not None:
        return float(values[at])
    if not hasattr(thing, "is_variable_type"):
        return None
    if thing.is_indexed():
        return {index: _value(positions, values, entry) for index, entry in thing.items()}
    if not thing.is_variable_type():
        return None
    return float(thing.value) if thing.fixed else idle_value(thing.lb, thing.ub, thing.is_integer())
