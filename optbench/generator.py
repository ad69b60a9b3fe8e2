"""What a generator of instances is."""

import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from optbench.parameters import Parameters
from optbench.problem import AnyProblem


class SeededParameters(Parameters):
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
        target.parent.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".partial-", dir=target.parent))
        try:
            problem.write(instance, staging / target.name)
            try:
                (staging / target.name).replace(target)
            except OSError:
                if not target.exists():  # otherwise a parallel job has made the same folder
                    raise
        finally:
            shutil.rmtree(staging)
