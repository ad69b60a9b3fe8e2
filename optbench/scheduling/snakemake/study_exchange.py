"""The file in which ``optbench run`` offers its study to the Snakefile, which may refuse it."""

import os
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from optbench.errors import InputError
from optbench.study.loaded import LoadedStudy
from optbench.study.plan import Plan

# Snakemake's --config would guess the values' types, and repeat them to every cluster job.
_VARIABLE = "OPTBENCH_OFFER"


@dataclass(frozen=True)
class Offer:
    study: LoadedStudy
    command: int
    """The id of the process that waits for Snakemake."""
    file: Path
    retry: list[str]
    force: bool
    stage: Plan | None
    """One round of a search, in place of the study's own plan."""

    def refuse(self, error: InputError) -> None:
        self.file.write_bytes(pickle.dumps(error))


@contextmanager
def offering(
    study: LoadedStudy, retry: list[str], force: bool, stage: Plan | None = None
) -> Iterator[dict[str, str]]:
    """Give the variables for Snakemake's environment, and afterwards raise its refusal, if any."""
    with tempfile.NamedTemporaryFile(prefix="optbench-") as temporary:
        file = Path(temporary.name)
        file.write_bytes(pickle.dumps(Offer(study, os.getpid(), file, retry, force, stage)))
        yield {_VARIABLE: str(file)}
        if isinstance(answer := pickle.loads(file.read_bytes()), InputError):
            raise answer


def take_offer() -> Offer | None:
    """The command's offer, which no job inherits; None under plain ``snakemake``."""
    file = os.environ.pop(_VARIABLE, None)
    return pickle.loads(Path(file).read_bytes()) if file else None
