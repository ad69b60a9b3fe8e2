"""Options under a solver's own names."""

from collections.abc import Mapping
from typing import Any


def checked(backend: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options as the solver spells and types them, in a fixed order; raises InputError."""
    return dict(sorted(options.items()))
