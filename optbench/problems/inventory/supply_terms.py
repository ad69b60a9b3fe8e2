"""Reads the columns on packs, lead times and safety stock.

The first release ignored them, so nothing in them may get a table refused.
"""

import re
from difflib import get_close_matches

import numpy as np

from optbench.files.numbers import in_range
from optbench.files.table import InputTable
from optbench.files.warnings import warn
from optbench.problems.inventory.types import SUPPLY_TERMS, Floats

_LEAST_LIKENESS = 0.85
_OTHER_THAN_DAYS = re.compile(r"week|wk|month|hour|недел|мес|час", re.IGNORECASE)


def read_supply_terms(table: InputTable) -> dict[str, Floats]:
    terms = {name: _amounts(table, name) for name in SUPPLY_TERMS if name in table.columns}
    if effective := [name for name, amounts in terms.items() if amounts.any()]:
        table.use.correction = f"the column '{table.heading(effective[0])}' was ignored"
    _warn_of_doubtful_headings(table)
    return terms


def _amounts(table: InputTable, column: str) -> Floats:
    amounts, slips = np.zeros(len(table)), []
    for row, text in enumerate(table.values(column, str, default="")):
        try:
            amounts[row] = in_range(table.grid.number(text), text, least=0) if text else 0
        except ValueError as error:
            slips.append((table.rows[row][0], error))
    if slips:
        line, slip = slips[0]
        others = f", and so do {len(slips) - 1} more cells" if len(slips) > 1 else ""
        warn(f"{column}: {slip}; it counts as empty{others}", table.grid.path, line)
    return amounts


def _warn_of_doubtful_headings(table: InputTable) -> None:
    causes = []
    if _OTHER_THAN_DAYS.search(heading := table.heading("lead_time")):
        causes.append(f"'{heading}' is read in the periods that demand is given for")
    missing = [name for name in SUPPLY_TERMS if name not in table.columns]
    for name in table.columns:
        if close := get_close_matches(name, missing, 1, _LEAST_LIKENESS):
            causes.append(f"'{table.heading(name)}' is ignored; did you mean '{close[0]}'?")
    for cause in causes:
        warn(cause, table.grid.path, table.header_line)
