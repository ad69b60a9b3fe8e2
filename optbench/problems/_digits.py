"""The last decimal digit of data that are held as floats."""

import numpy as np
from numpy.typing import ArrayLike

_MOST_DECIMALS = 40
_ROUNDING = 1e-15


def decimals_of(values: ArrayLike, noise: ArrayLike = 0.0) -> int:
    """The fewest decimals that give every value to within its ``noise`` or a float's rounding."""
    numbers = np.asarray(values, np.float64)
    allowed = np.maximum(noise, _ROUNDING * np.abs(numbers))
    for decimals in range(_MOST_DECIMALS):
        if (np.abs(numbers.round(decimals) - numbers) <= allowed).all():
            return decimals
    return _MOST_DECIMALS
