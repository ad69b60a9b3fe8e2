"""optbench: run optimisation algorithms under hard limits and check every answer.

The names in ``__all__`` are the public API. Everything else may change between releases.
"""

from optbench.api import catalogue, check, fetch, generate, run, solve
from optbench.errors import FetchError, InputError, InvalidSolutionError, StudyError
from optbench.problem import Evaluation
from optbench.runs.record import Record, Status

__all__ = [
    "Evaluation",
    "FetchError",
    "InputError",
    "InvalidSolutionError",
    "Record",
    "Status",
    "StudyError",
    "catalogue",
    "check",
    "fetch",
    "generate",
    "run",
    "solve",
]
