"""The three maxima: a depth-first search through the active schedules."""

from collections.abc import Iterator

import numpy as np

from optbench.algorithm import Run
from optbench.problems.tardiness.types import Instance, Solution

from ..common.schedules import heaviest_first, starts_by_job

_MOST_REMEMBERED_BITS = 2_000_000_000
_BITS_PER_STATE = 1600


def search_active_orders(instance: Instance, run: Run) -> None:
    _Search(instance, run).run_through()


class _Search:
    """A state is the set of jobs left, as bits, and the time from which the machine is free."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run, self.objective = instance, run, instance.objective
        self.release, self.due = instance.release.tolist(), instance.due.tolist()
        self.lengths = instance.lengths.tolist()
        self.scale = 1 if self.objective == "max-late" else instance.time_scale
        self.shortest_first = np.argsort(instance.lengths, kind="stable").tolist()
        self.best = -1

    def run_through(self) -> None:
        count, run = self.instance.job_count, self.run
        self._offer(heaviest_first(self.instance).tolist())
        ceiling = self._bound(self.shortest_first, 0, 0)
        run.report_bound(ceiling / self.scale)
        room = _MOST_REMEMBERED_BITS // (_BITS_PER_STATE + count)
        seen: dict[tuple[int, int], int] = {}
        order, nodes = [0] * count, 0
        stack = [((1 << count) - 1, 0, self._branches(self.shortest_first, 0))]
        while stack and self.best < ceiling and run.remaining:
            left, value, branches = stack[-1]
            if (branch := next(branches, None)) is None:
                stack.pop()
                continue
            end, job = branch
            order[len(stack) - 1], nodes = job, nodes + 1
            left, value = left ^ (1 << job), self._after(value, job, end)
            if not left:
                if value > self.best:
                    self._offer(order)
            elif seen.get((left, end), -1) < value:
                if len(seen) < room:
                    seen[left, end] = value
                jobs = [job for job in self.shortest_first if left >> job & 1]
                if self._bound(jobs, end, value) > self.best:
                    stack.append((left, value, self._branches(jobs, end)))
        run.note(nodes=nodes)
        if not stack:
            run.report_bound(self.best / self.scale)

    def _branches(self, jobs: list[int], time: int) -> Iterator[tuple[int, int]]:
        """A job may come next if it starts before any could end. The latest end goes first."""
        starts = {job: max(time, self.release[job]) for job in jobs}
        soonest = min(start + self.lengths[job] for job, start in starts.items())
        ends = [(at + self.lengths[job], job) for job, at in starts.items() if at < soonest]
        if self.objective == "max-late":
            ends.sort(key=lambda pair: (pair[0] > self.due[pair[1]], self.due[pair[1]]))
        else:
            ends.sort()
        return reversed(ends)

    def _after(self, value: int, job: int, end: int) -> int:
        if self.objective == "max-late":
            return value + (end > self.due[job])
        return end if self.objective == "max-makespan" else value + end

    def _bound(self, jobs: list[int], time: int, value: int) -> int:
        """As if all ``jobs``, which come shortest first, waited for the last release."""
        release, lengths = self.release, self.lengths
        work = sum(lengths[job] for job in jobs)
        end = max(time, max(release[job] for job in jobs)) + work
        if self.objective == "max-makespan":
            return end
        for job in jobs:
            if self.objective == "max-late":
                value += end > self.due[job]
            else:
                value, end = value + end, end - lengths[job]
        return value

    def _offer(self, order: list[int]) -> None:
        starts = starts_by_job(self.instance, np.array(order, np.int64))
        ends, self.best = (starts + self.instance.lengths).tolist(), 0
        for job in order:
            self.best = self._after(self.best, job, ends[job])
        self.run.report_solution(Solution(starts=self.instance.file_times(starts)))
