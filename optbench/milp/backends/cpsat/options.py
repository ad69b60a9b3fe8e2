"""Those of CP-SAT's parameters that take one value."""

from typing import Any

from google.protobuf import text_format
from google.protobuf.descriptor import FieldDescriptor
from ortools.sat.sat_parameters_pb2 import SatParameters

from optbench.milp.backends.contract import Setting

_FIELDS = {field.name: field for field in SatParameters.DESCRIPTOR.fields if not field.is_repeated}


class Catalogue:
    def names(self) -> list[str]:
        return list(_FIELDS)

    def find(self, written: str) -> Setting | None:
        if (field := _FIELDS.get(written)) is None:
            return None
        is_choice = field.type == FieldDescriptor.TYPE_ENUM
        return Setting(written, str if is_choice else type(field.default_value))

    def complaint(self, name: str, value: Any) -> str | None:
        try:
            SatParameters(**{name: value})
        except (ValueError, TypeError) as error:
            choices = _FIELDS[name].enum_type
            return f"it is one of {', '.join(choices.values_by_name)}" if choices else str(error)
        return None


def as_text(settings: dict[str, Any]) -> str:
    """In the form in which a solver's parameters take them."""
    return text_format.MessageToString(SatParameters(**settings))
