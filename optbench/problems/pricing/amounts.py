"""Costs and budgets in a file's cells."""

from fractions import Fraction

from optbench.errors import InputError
from optbench.files.grid import Grid
from optbench.files.table import LARGEST_NUMBER


def amount(grid: Grid, line: int, text: str) -> Fraction:
    try:
        if not text:
            raise ValueError("a cell is empty")
        value = grid.number(text)
        if not 0 <= value <= LARGEST_NUMBER:
            raise ValueError(f"{text[:40]} is {'negative' if value < 0 else 'too large'}")
    except ValueError as error:
        raise InputError(str(error), grid.path, line) from None
    return value
