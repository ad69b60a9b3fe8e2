"""The refusals that all formats share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optbench.errors import InputError

LOOSE_PRODUCTS = "quadratic terms outside the square brackets of CPLEX's LP format"
LOOSE_SETS = "special ordered sets outside the section SOS of MPS or of CPLEX's LP format"
LOOSE_INDICATORS = "an indicator in another form than 'z = 1 -> x <= 4'"
EQUIVALENCES = "an indicator that holds both ways"
PARTIAL_INTEGERS = "partial integers"
GENERAL_CONSTRAINTS = "general constraints"
PIECEWISE = "piecewise linear functions"
USER_CUTS = "user cuts"
SEVERAL_OBJECTIVES = "several objectives"
SCENARIOS = "several scenarios"
_LONGEST_QUOTE = 60


def refusal(cause: str, line: int | np.integer) -> InputError:
    return InputError(cause, line=int(line))


def unsupported(construct: str, line: int | np.integer) -> InputError:
    """The refusal of a part that no model here can hold."""
    scope = (
        "one objective and rows that are linear or quadratic, indicators, ordered sets, and "
        "continuous, integer and semi-continuous variables"
    )
    return refusal(f"it has {construct}; optbench takes only {scope}", line)


def refuse_first(
    is_wrong: NDArray[np.bool_], lines: NDArray[np.integer], cause: str | Callable[[int], str]
) -> None:
    """Raises for the first wrong entry, if there is one. A function gets that entry's position."""
    if is_wrong.any():
        at = int(is_wrong.argmax())
        raise refusal(cause if isinstance(cause, str) else cause(at), lines[at])


def quoted(word: bytes) -> str:
    text = word[:_LONGEST_QUOTE].decode(errors="ignore")
    return f"'{text}...'" if len(word) > _LONGEST_QUOTE else f"'{text}'"
