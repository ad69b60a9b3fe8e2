"""A time-indexed model over given pairs of job and start, written as a path through time."""

import numpy as np
from numpy.typing import ArrayLike

from optbench import milp
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats

SOLVER_OPTIONS: dict[str, dict[str, object]] = {
    "highs": {"presolve": "off"},
    "scip": {"propagating/probing/maxprerounds": 0},
}
"""The relaxation is nearly whole, and probing its cliques takes far longer than solving it."""


class StartModel:
    """A job starts at its release, or just as another ends."""

    def __init__(self, instance: Instance, jobs: Integers, starts: Integers, costs: ArrayLike):
        self.instance, self.jobs, self.starts = instance, jobs, starts
        builder = self.builder = milp.ModelBuilder()
        self.chosen = builder.add_binaries(len(jobs), cost=costs)
        builder.add_terms(builder.add_equations(instance.job_count, 1)[jobs], self.chosen)

        opens = starts == instance.release[jobs]
        ends = starts + instance.processing
        # The path is either at the end of a job, or idle and waiting for a release.
        moments, releases = np.union1d(ends, starts[~opens]), np.unique(starts[opens])
        at_end = builder.add_equations(len(moments))
        idle = builder.add_rows(len(releases) + 1, upper=np.arange(len(releases) + 1) == 0)
        builder.add_terms(at_end[np.searchsorted(moments, ends)], self.chosen, -1)
        builder.add_terms(at_end[np.searchsorted(moments, starts[~opens])], self.chosen[~opens])
        builder.add_terms(idle[np.searchsorted(releases, starts[opens])], self.chosen[opens])
        stops, waits = builder.add_variables(len(moments)), builder.add_variables(len(releases))
        builder.add_terms(at_end, stops)
        builder.add_terms(idle[np.searchsorted(releases, moments)], stops, -1)
        builder.add_terms(idle[:-1], waits)
        builder.add_terms(idle[1:], waits, -1)

    def order(self, values: Floats) -> Integers:
        taken = values[self.chosen] > 0.5
        return self.jobs[taken][np.argsort(self.starts[taken])]
