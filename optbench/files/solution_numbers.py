"""Whole numbers in solutions, as other programs write them."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictInt

_LARGEST = 2**63 - 1


def _without_point(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


BoundedInt = Annotated[StrictInt, Field(ge=-_LARGEST, le=_LARGEST)]
Whole = Annotated[BoundedInt, BeforeValidator(_without_point)]
"""Takes 4.0, as modelling tools write the value of an integer variable, but not 4.5 or true."""
