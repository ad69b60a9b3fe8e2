"""optbench: run optimisation algorithms under hard limits and check every answer.

The names in ``__all__`` are the public API. Everything else may change between releases.
"""

# Loading the subpackage `report` binds that name here. It comes first, so that the verb stays.
from optbench.report import exhibits as _exhibits  # noqa: F401  # isort: skip
from optbench.api import (
    catalogue,
    check,
    compare,
    fetch,
    generate,
    recheck,
    report,
    run,
    solve,
    status,
)
from optbench.errors import FetchError, InputError, InvalidSolutionError, StudyError
from optbench.problem import Evaluation
from optbench.runs.record import Record, Status
from optbench.summaries import Change, Comparison, Progress, Recheck

__all__ = [
    "Change",
    "Comparison",
    "Evaluation",
    "FetchError",
    "InputError",
    "InvalidSolutionError",
    "Progress",
    "Recheck",
    "Record",
    "Status",
    "StudyError",
    "catalogue",
    "check",
    "compare",
    "fetch",
    "generate",
    "recheck",
    "report",
    "run",
    "solve",
    "status",
]
