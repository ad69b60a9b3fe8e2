"""Whole numbers in solutions, as other programs write them."""

from typing import Annotated, Any

from pydantic import BeforeValidator, StrictInt


def _without_point(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Whole = Annotated[StrictInt, BeforeValidator(_without_point)]
"""Takes 4.0, as modelling tools write the value of an integer variable, but not 4.5 or true."""
