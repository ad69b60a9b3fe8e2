"""Finds the runs whose times cannot be compared with the others on their case."""

import pandas as pd

from optbench.algorithm import CUTOFF
from optbench.milp.backends import BACKENDS
from optbench.records.record import Status

DISTURBED, TOLD = "disturbed", "cutoff"
_THREADS_FACTOR, _JITTER_SECONDS = 1.2, 0.25


def with_untimed(runs: pd.DataFrame) -> pd.DataFrame:
    """Add ``untimed``: None, or why a run's time cannot be compared.

    The causes are ``cutoff``, ``disturbed``, ``threads``, ``processor``, ``clock`` and a backend's
    name. Where a case's runs differ in one of the last three, the largest group keeps its times.
    """
    is_told = runs.parameters.map(lambda values: values.get(CUTOFF) is not None).astype(bool)
    untimed = pd.Series(None, runs.index, object).mask(is_told, TOLD)
    setups = {"processor": [machine.get("processor") for machine in runs.machine]}
    setups["clock"] = runs.clock.tolist()
    # In an environment, another version is what the study asks for.
    installed = runs.versions.where(runs.environment.isna(), None).map(lambda found: found or {})
    setups |= {name: [versions.get(name) for versions in installed] for name in BACKENDS}
    for cause, values in setups.items():
        setup = pd.Series(values, runs.index, object)
        setup = setup[setup.notna() & untimed.isna() & (runs.status != Status.UNAVAILABLE)]
        if setup.nunique() > 1:
            untimed[setup.index[setup != _prevailing(runs.loc[setup.index], setup)]] = cause
    # Only a run that got no cores of its own can take more.
    allowed = _THREADS_FACTOR * runs.threads * runs.seconds + _JITTER_SECONDS
    untimed = untimed.mask((runs.cpu_seconds > allowed) & (runs.clock == "wall"), "threads")
    untimed = untimed.mask(runs.disturbed.astype(bool), DISTURBED)
    return runs.assign(untimed=untimed.mask(is_told, TOLD))


def _prevailing(runs: pd.DataFrame, setup: pd.Series) -> pd.Series:
    """For each run, the setup that most of its case's methods have; of equal ones, the latest."""
    case = [runs.experiment, runs.case, runs.is_prerequisite]
    weights = pd.DataFrame(
        {
            "methods": runs.method.groupby([*case, setup]).transform("nunique"),
            "runs": runs.method.groupby([*case, setup]).transform("size"),
            "latest": runs.started_at.groupby(setup).transform("max"),
            "setup": setup,
        }
    )
    return weights.sort_values(list(weights)).setup.groupby(case).transform("last").loc[runs.index]
