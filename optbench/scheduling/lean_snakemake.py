"""A script that starts Snakemake for a local study, without what only its other uses need.

Snakemake imports all its plugins. The ILP scheduler brings PuLP, which loads every solver that it
finds, and the SLURM executor brings pandas.
"""

import gc
import os
import signal
import sys
from types import ModuleType

_EFFICIENCY_REPORT = "snakemake_executor_plugin_slurm.efficiency_report"
_OBJECTS_PER_COLLECTION = 50_000


def forgo_late_imports() -> None:
    """Call it after planning, which imports the user's files and whatever they need.

    Snakemake would load pandas to see whether a rule's parameter is a frame, and nbformat before
    it sees that a script is no notebook.
    """
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
    sys.modules.setdefault("nbformat", ModuleType("nbformat"))


def start() -> None:
    """The command passes on one SIGINT and soon kills what is left, so a lost one does no harm."""
    try:
        from optbench.system.interrupts import silence_lost_interrupts

        silence_lost_interrupts()
        _run_snakemake()
    except KeyboardInterrupt:  # Snakemake catches it only while it runs jobs
        raise SystemExit(128 + signal.SIGINT) from None


def _run_snakemake() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Snakemake sets it anew for each job
    unused = ModuleType(_EFFICIENCY_REPORT)
    vars(unused)["create_efficiency_report"] = None
    sys.modules[_EFFICIENCY_REPORT] = unused
    sys.modules["pulp"] = None  # type: ignore[assignment]
    gc.disable()
    from snakemake.cli import main

    import optbench.scheduling.snakefile_view  # noqa: F401

    del sys.modules["pulp"]  # a user's algorithm may import it
    gc.freeze()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
