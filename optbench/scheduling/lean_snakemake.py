"""A script that starts Snakemake for a local study, without what only its other uses need.

Snakemake imports all its plugins. The ILP scheduler brings PuLP, which loads every solver that it
finds, and the SLURM executor brings pandas.
"""

import gc
import sys
from types import ModuleType

_EFFICIENCY_REPORT = "snakemake_executor_plugin_slurm.efficiency_report"


def _main() -> None:
    unused = ModuleType(_EFFICIENCY_REPORT)
    vars(unused)["create_efficiency_report"] = None
    sys.modules[_EFFICIENCY_REPORT] = unused
    sys.modules["pulp"] = None  # type: ignore[assignment]
    gc.disable()
    from snakemake.cli import main

    import optbench.scheduling.snakefile_view  # noqa: F401

    del sys.modules["pulp"]  # a user's algorithm may import it
    gc.freeze()
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    _main()
