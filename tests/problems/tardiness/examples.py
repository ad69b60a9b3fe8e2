import numpy as np

from optbench.problems.tardiness.types import Instance


def jobs(length, release, due=None, weight=None, objective="tardiness"):
    columns = release, due or [0] * len(release), weight or [1] * len(release)
    return Instance(*(np.array(column, np.int64) for column in columns), length, objective)
