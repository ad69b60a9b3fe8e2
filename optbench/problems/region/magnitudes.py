"""Volumes as text and as objectives. They may lie far outside the range of a float."""

import math
import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from enum import IntEnum
from fractions import Fraction

LONGEST_PLAIN_BITS = 14_000
"""Whole numbers up to this size stay below the 4,300 digits that Python's ``int`` reads."""
# Not powers of 2 or 10, which real volumes hit and rounding would put on either side.
_SMALLEST_LOG10, _LARGEST_LOG10 = -307.65, 308.254
_ROUNDED = Context(prec=10, Emax=MAX_EMAX, Emin=MIN_EMIN)
_FRACTION = re.compile(r"(\d+)(?:/(0*[1-9]\d*))?", re.ASCII)
_DECIMAL = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,9})?", re.ASCII)


class Range(IntEnum):
    """A record's priority. Outside a float's range the objective is log10 of the volume."""

    ABOVE_FLOATS = -1
    FLOAT = 0
    BELOW_FLOATS = 1
    ZERO = 2


def as_objective(log10_volume: float) -> tuple[float, Range]:
    if log10_volume == -math.inf:
        return 0.0, Range.ZERO
    if log10_volume > _LARGEST_LOG10:
        return log10_volume, Range.ABOVE_FLOATS
    if log10_volume < _SMALLEST_LOG10:
        return log10_volume, Range.BELOW_FLOATS
    return 10.0**log10_volume, Range.FLOAT


def log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator) if value else -math.inf


def is_short(value: Fraction) -> bool:
    return max(value.numerator, value.denominator).bit_length() <= LONGEST_PLAIN_BITS


def fraction_text(value: Fraction) -> str:
    """Decimal converts whole numbers of any length, which ``str`` refuses."""
    numerator, denominator = (f"{Decimal(part):f}" for part in value.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"


def rounded_text(log10_value: float) -> str:
    """Ten significant digits, always with an exponent, which marks the value as rounded."""
    if log10_value == -math.inf:
        return "0"
    return f"{_ROUNDED.power(10, Decimal(log10_value)):.9e}"


def short_text(value: Fraction) -> str:
    return fraction_text(value) if is_short(value) else rounded_text(log10(value))


def parse(text: str) -> Fraction | float:
    """A fraction as itself, a decimal as its log10. Raises ValueError for anything else."""
    if match := _FRACTION.fullmatch(text):
        return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))
    if _DECIMAL.fullmatch(text):
        return float(Decimal(text).log10(Context(prec=20, Emax=MAX_EMAX, Emin=MIN_EMIN)))
    raise ValueError(f"'{text[:40]}' is neither a fraction nor a decimal of at least 0")
