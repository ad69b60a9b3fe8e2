import numpy as np

from optbench.problems.tardiness.types import Instance


def jobs(length, release, due=None, weight=None, objective="tardiness"):
    """``length`` is one for all, or a list."""
    columns = release, due or [0] * len(release), weight or [1] * len(release)
    instance = Instance(*(np.array(column, np.int64) for column in columns), 1, objective)
    return instance.with_lengths(np.full(len(release), length, np.int64))
