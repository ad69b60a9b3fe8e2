"""A solution as a modeller reads it."""

import math
from itertools import islice

import numpy as np

from optbench.display.items import Column, Table
from optbench.problems.mip import checker
from optbench.problems.mip.types import Instance, Solution

FILES = ("variables.csv", "rows.csv", "solution.sol")
_MOST_VALUES_LISTED = 8


def summarise(instance: Instance, solution: Solution) -> list[str]:
    details = checker.check(instance, solution).details
    used = {name: value for name, value in solution.values.items() if value}
    listed = [f"{name} = {value:.10g}" for name, value in islice(used.items(), _MOST_VALUES_LISTED)]
    rest = ", ..." if len(used) > _MOST_VALUES_LISTED else ""
    misses = [
        f"{key.removesuffix('_violation')} {value:.2g}"
        for key, value in details.items()
        if key != "dual_bound"
    ]
    return [
        f"not zero   {len(used):,} of {instance.model.variable_count:,} variables",
        f"values     {', '.join(listed) or 'all 0'}{rest}",
        f"violation  {', '.join(misses)}",
    ]


def tables(instance: Instance, solution: Solution) -> list[Table]:
    model, found = instance.model, instance.rules.assess(checker.as_array(instance, solution))
    values, activities = found.point, found.rows.values
    slacks = np.minimum(activities - model.row_lower, model.row_upper - activities)
    kinds = np.where(model.integer, "integer", "continuous").tolist()
    variables = zip(
        instance.names,
        kinds,
        *map(_cells, (values, model.lower, model.upper, model.cost)),
        strict=True,
    )
    rows = zip(
        map(instance.row_name, range(model.row_count)),
        *map(_cells, (activities, model.row_lower, model.row_upper, slacks)),
        strict=True,
    )
    variable_columns = [Column("variable"), Column("type"), *_numbers("value lower upper cost")]
    return [
        Table("variables", "Variables", variable_columns, [*variables]),
        Table("rows", "Rows", [Column("row"), *_numbers("value lower upper slack")], [*rows]),
    ]


def _numbers(headings: str) -> list[Column]:
    return [Column(heading, ".12g") for heading in headings.split()]


def _cells(numbers: np.ndarray) -> list[float | None]:
    """An infinite limit is an empty cell."""
    return [number if math.isfinite(number) else None for number in numbers.tolist()]
