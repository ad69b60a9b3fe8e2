"""Named values that users set: settings of a problem, parameters of an algorithm or generator."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from optbench.errors import InputError, unknown_name


class Parameters(BaseModel):
    """Base of every parameter set. A field's docstring is its help text.

    Values arrive as text, whether they come from a study, ``--config`` or ``--set``.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


ParametersT = TypeVar("ParametersT", bound=Parameters)


class ParameterError(InputError):
    """A refused value; ``key`` lets a study point at its line."""

    def __init__(self, cause: str, key: str | None) -> None:
        super().__init__(cause)
        self.key = key


def resolve(model: type[ParametersT], values: Mapping[str, Any]) -> ParametersT:
    """Validate ``values`` and fill in the defaults."""
    for key in values:
        if key not in model.model_fields:
            raise ParameterError(unknown_name("parameter", key, model.model_fields), key)
    try:
        return model.model_validate({key: _as_text(value) for key, value in values.items()})
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        if not first["loc"]:
            raise ParameterError(cause, None) from None
        key = str(first["loc"][0])
        given = f"={values[key]}" if key in values else ""
        raise ParameterError(f"{key}{given}: {cause}", key) from None


def _as_text(value: Any) -> str | None:
    """One spelling for all sources, so that 0.9 and "0.9" cannot become different runs."""
    if value is None or (isinstance(value, str) and value in ("null", "~", "")):
        return None
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value)


def describe(model: type[Parameters]) -> dict[str, dict[str, Any]]:
    """Default and help text of each parameter."""
    return {
        name: {
            "default": "(required)" if field.is_required() else field.default,
            "help": " ".join((field.description or "").split()),
        }
        for name, field in model.model_fields.items()
    }


def _split_at_commas(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


comma_separated = BeforeValidator(_split_at_commas)
"""Marks a tuple typed as ``1,2,3``; a YAML list would be swept instead."""
