"""What a job asks of a scheduler, and how many runs a machine takes at once."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from optbench.errors import InputError
from optbench.runs.request import Limits
from optbench.runs.supervision.watch import GRACE_SECONDS, WARM_UP_SECONDS
from optbench.system.machine import free_memory, usable_cores, usable_threads

_START_UP_SECONDS = 300
_CHECKING_SECONDS = 10
_CHECKING_SHARE = 0.05
_SUPERVISOR_MEGABYTES = 256
_CLUSTER_MEGABYTES = 1024
"""The MB for the supervisor and the two Snakemake processes beside it on a node."""
_OVERSHOOT_SHARE = 0.1
"""What a run may allocate between two samples of its memory."""


@dataclass(frozen=True)
class Machine:
    """The cores and MB that a local study may fill."""

    cores: int
    memory: int

    @classmethod
    def here(cls, cores: int | None = None) -> "Machine":
        usable = usable_cores()
        return cls(min(cores or usable, usable), free_memory())

    @property
    def most_threads(self) -> int:
        """One run alone may also use the further hardware threads of the cores."""
        return usable_threads() * self.cores // usable_cores()

    def reserved(self, megabytes: int) -> int:
        """The MB to set aside for a run: at most all, so that a larger one still goes, alone."""
        return min(megabytes + _SUPERVISOR_MEGABYTES, self.memory)

    def runs_at_once(self, limits: Limits) -> int:
        by_memory = self.memory // self.reserved(limits.memory)
        return max(1, min(self.cores // limits.threads, by_memory))


def require_cores(machine: Machine, threads: int) -> None:
    """Refuse runs with more threads than cores, which Snakemake would start all the same."""
    if threads > (cores := machine.most_threads):
        raise InputError(
            f"the study asks for {threads} threads a run, but only {cores} cores are at hand; "
            f"lower limits.threads, for example with --config 'limits={{threads: {cores}}}'"
        )


def cluster_megabytes(limit: int) -> int:
    return math.ceil(limit * (1 + _OVERSHOOT_SHARE)) + _CLUSTER_MEGABYTES


def cluster_minutes(time_limits: Iterable[float]) -> int:
    """A job's minutes, enough for runs that all overrun, their checks and a slow compilation."""
    seconds = sum(
        limit * (1 + _CHECKING_SHARE) + GRACE_SECONDS + _CHECKING_SECONDS for limit in time_limits
    )
    return math.ceil((_START_UP_SECONDS + WARM_UP_SECONDS + seconds) / 60)


def core_hours(all_limits: Iterable[Limits]) -> float:
    """The core hours of runs that all take their whole time limit."""
    return sum(limits.time * limits.threads for limits in all_limits) / 3600
