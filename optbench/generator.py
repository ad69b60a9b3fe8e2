"""What a generator of instances is."""

import errno
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from optbench.files.atomic import staged
from optbench.parameters import Parameters
from optbench.problem import AnyProblem


class SeededParameters(Parameters):
    """Base of a generator's parameters."""

    seed: int = Field(0, ge=0)
    """Seed of the random draws."""


@dataclass(frozen=True)
class Generator:
    """A module offers it as ``GENERATOR``. Equal parameters must give an equal instance."""

    build: Callable[..., Any]
    """Called with the resolved parameters, then the source's path if ``adapts`` is set."""
    summary: str
    parameters: type[SeededParameters]
    adapts: bool = False
    """Whether it derives the instance from a file in another format."""
    revision: int = 1
    """Raise it when the same parameters start to give another instance."""

    def write(
        self, problem: AnyProblem, parameters: Parameters, source: Path | None, target: Path
    ) -> None:
        """Build an instance and put it at ``target`` whole or not at all."""
        instance = self.build(parameters, source) if self.adapts else self.build(parameters)
        try:
            with staged(target) as partial:
                problem.write(instance, partial)
        except OSError as error:
            if error.errno != errno.ENOTEMPTY:  # otherwise a parallel job has made the same folder
                raise
