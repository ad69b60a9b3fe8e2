"""Imports all that a solve needs, so that none of it happens on a run's clock."""

from optbench import milp
from optbench.milp import backends, layers


def preload(backend: str) -> None:
    """Raises UnavailableError if the backend is not installed."""
    for name in dir(milp):
        getattr(milp, name)
    layers.preload()
    backends.load(backend)
