"""linopy's models, through its matrices."""

from functools import partial
from typing import Any

import linopy
import numpy as np
from scipy import sparse

from optbench.milp.layers.translation import Translation, refusal
from optbench.milp.model import Floats, Indices, Model
from optbench.milp.names import BlockNames


def translate(given: linopy.Model) -> Translation:
    beyond = {
        "a quadratic objective": given.is_quadratic,
        "special ordered sets": len(getattr(given.variables, "sos", ())),
        "semi-continuous variables": len(getattr(given.variables, "semi_continuous", ())),
        "indicator constraints": len(getattr(given, "indicator_constraints", ())),
        "a scaling of its own": _is_scaled(given),
    }
    if found := [name for name, is_there in beyond.items() if is_there]:
        raise refusal("linopy", f"it has {' and '.join(found)}")
    matrices = given.matrices
    labels, senses, sides = matrices.vlabels, matrices.sense, matrices.b
    matrix = (len(sides), len(labels)) if matrices.A is None else matrices.A
    is_binary = matrices.vtypes == "B"
    model = Model(
        np.array(matrices.c, np.float64),
        np.where(is_binary, np.maximum(matrices.lb, 0), matrices.lb).astype(np.float64),
        np.where(is_binary, np.minimum(matrices.ub, 1), matrices.ub).astype(np.float64),
        is_binary | (matrices.vtypes == "I"),
        sparse.csr_array(matrix, dtype=np.float64),
        np.where(senses == "<", -np.inf, sides),
        np.where(senses == ">", np.inf, sides),
        maximise=given.sense == "max",
        variable_names=BlockNames([(partial(_name, given.variables, labels), labels.shape)]),
        row_names=BlockNames([(partial(_name, given.constraints, matrices.clabels), sides.shape)]),
    )
    return Translation(model, lambda values: partial(_value, _by_label(labels, values)))


def _is_scaled(given: linopy.Model) -> bool:
    """Its matrices would then be in other units than its variables."""
    parts = [each for owner in (given.variables, given.constraints) for _, each in owner.items()]
    return any(
        (np.asarray(getattr(part, "scaling", 1)) != 1).any() for part in [*parts, given.objective]
    )


def _name(owner: Any, labels: Indices, at: int) -> str:
    name, place = owner.get_label_position(int(labels[at]))
    return f"{name}[{','.join(map(str, place.values()))}]" if place else name


def _by_label(labels: Indices, values: Floats) -> Floats:
    """With NaN at the end, which is where the label -1 of a masked entry leads."""
    spread = np.full(labels.max(initial=-1) + 2, np.nan)
    spread[labels] = values
    return spread


def _value(by_label: Floats, thing: Any) -> Any:
    """A number, or an xarray with the variable's coordinates."""
    if isinstance(thing, linopy.variables.ScalarVariable):
        return float(by_label[thing.label])
    if not isinstance(thing, linopy.Variable):
        return None
    found = thing.labels.copy(data=by_label[thing.labels.to_numpy()])
    return found if found.ndim else float(found)
