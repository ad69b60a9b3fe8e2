"""A dynamic programme over the order in which trains reach the siding.

One train has the siding. The next to come either runs past it, or takes the siding over once it
has left. Trains of one direction and category are of one kind, and the past restricts the future
only through the earliest times at which each kind may reach and leave the siding.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import le
from typing import NamedTuple

from optbench.problems.siding.types import Train

from ..common.spacing import spacing
from ..common.stage import Stage, Times

_NOBODY = -1


class Label(NamedTuple):
    bound: int
    cost: int
    """Of the trains that have left the siding."""
    leaves: int
    """The earliest time for the train that has the siding."""
    earliest_reaching: tuple[int, ...]
    earliest_leaving: tuple[int, ...]
    """Both by kind."""
    placed: int
    """A bit for each train that has reached the siding."""
    holder: int
    """The train that has the siding."""
    last: int
    reached: int
    """When the train ``last`` did."""
    parent: "Label | None"


class Sequencing:
    def __init__(self, stage: Stage) -> None:
        self.states = 0
        instance = stage.instance
        self._stage, self._is_sum, self._headway = stage, stage.is_sum, instance.headway
        trains = self._trains = sorted(stage.trains, key=lambda train: (train.release, train.due))
        samples = {(train.origin, train.is_priority): train for train in trains}
        self._kinds = [list(samples).index((t.origin, t.is_priority)) for t in trains]
        self._spacings = [
            [spacing(instance, first, second) for second in samples.values()]
            for first in samples.values()
        ]
        self._ready = [train.release + instance.legs(train)[0] for train in trains]
        self._to_excess = [instance.legs(train)[1] - stage.reference(train) for train in trains]
        self._counts = list(map(stage.counts, trains))
        self._before = [
            sum(1 << at for at, other in enumerate(trains[:own]) if self._goes_first(other, train))
            for own, train in enumerate(trains)
        ]

    def _goes_first(self, earlier: Train, later: Train) -> bool:
        """Two trains of a kind can swap their paths, or their parts from the siding onwards."""
        if (earlier.origin, earlier.is_priority) != (later.origin, later.is_priority):
            return False
        return earlier.due <= later.due or (self._is_sum and self._stage.counts(later))

    def sweep(self, width: int, cutoff: int, has_time: Callable[[], bool]) -> tuple[Times, int]:
        """The best schedule found below ``cutoff``, or an empty one, and a bound on the optimum.

        Keeps ``width`` labels for each number of trains. Raises TimeoutError.
        """
        dawn, floor = (min(self._ready),) * len(self._spacings), self._stage.unhindered_value
        cost = 0 if self._is_sum else floor
        layer = [Label(floor, cost, dawn[0], dawn, dawn, 0, _NOBODY, _NOBODY, dawn[0], None)]
        bound = cutoff
        for _ in self._trains:
            groups: dict[tuple[int, int], list[Label]] = defaultdict(list)
            for label in layer:
                if not has_time():
                    raise TimeoutError
                for child in self._children(label):
                    if child.bound < cutoff:
                        _insert(groups[child.placed, child.holder], child)
            layer = [label for group in groups.values() for label in group]
            layer.sort(key=lambda label: (label.bound, label.reached))
            if len(layer) > width:
                bound = min(bound, layer[width].bound)
                del layer[width:]
            self.states += len(layer)
        return (self._times(layer[0]), min(bound, layer[0].bound)) if layer else ({}, bound)

    def _children(self, label: Label) -> Iterator[Label]:
        holder, placed = label.holder, label.placed
        coming = [at for at in range(len(self._trains)) if not placed >> at & 1]
        vacated = label if holder == _NOBODY else self._after_leaving(label, holder, label.leaves)
        for train in coming:
            if self._before[train] & ~placed:
                continue
            kind = self._kinds[train]
            reaches = max(self._ready[train], vacated.earliest_reaching[kind])
            leaves = max(reaches, vacated.earliest_leaving[kind])
            options = [self._after_reaching(vacated, train, reaches, train, leaves)]
            passes = max(
                self._ready[train], label.earliest_reaching[kind], label.earliest_leaving[kind]
            )
            if holder != _NOBODY and not self._is_overdue(train, passes):
                resumes = passes + self._spacings[self._kinds[holder]][kind].resuming
                past = self._after_reaching(
                    label, train, passes, holder, max(label.leaves, resumes)
                )
                options.append(self._after_leaving(past, train, passes))
            for option in options:
                if child := self._bounded(option, label, coming):
                    yield child

    def _after_reaching(
        self, label: Label, train: int, time: int, holder: int, leaves: int
    ) -> Label:
        gaps = zip(label.earliest_reaching, self._spacings[self._kinds[train]], strict=True)
        return label._replace(
            earliest_reaching=tuple(max(old, time + gap.reaching) for old, gap in gaps),
            placed=label.placed | 1 << train,
            holder=holder,
            leaves=leaves,
            last=train,
            reached=time,
        )

    def _after_leaving(self, label: Label, train: int, time: int) -> Label:
        gaps = self._spacings[self._kinds[train]]
        reaching = zip(label.earliest_reaching, gaps, strict=True)
        leaving = zip(label.earliest_leaving, gaps, strict=True)
        return label._replace(
            cost=self._charged(label.cost, train, time),
            earliest_reaching=tuple(max(old, time + gap.clearing) for old, gap in reaching),
            earliest_leaving=tuple(max(old, time + gap.following) for old, gap in leaving),
        )

    def _is_overdue(self, train: int, leaves: int) -> bool:
        return not self._counts[train] and leaves + self._to_excess[train] > 0

    def _charged(self, cost: int, train: int, leaves: int) -> int:
        if not self._counts[train]:
            return cost
        excess = leaves + self._to_excess[train]
        return cost + excess if self._is_sum else max(cost, excess)

    def _bounded(self, label: Label, parent: Label, coming: list[int]) -> Label | None:
        """As if the kinds did not hinder each other from here on; None if a deadline is lost."""
        if self._is_overdue(label.holder, label.leaves):
            return None
        bound = self._charged(label.cost, label.holder, label.leaves)
        earliest = list(map(max, label.earliest_reaching, label.earliest_leaving))
        first_ready: dict[int, int] = {}
        for train in coming:
            if train == label.last:
                continue
            kind = self._kinds[train]
            first_ready.setdefault(kind, self._ready[train])
            leaves = max(self._ready[train], earliest[kind])
            if self._is_overdue(train, leaves):
                return None
            bound = self._charged(bound, train, leaves)
            if self._is_sum and self._counts[train]:
                earliest[kind] = leaves + self._headway
        # Times that can hold up no train are levelled, so that more labels dominate each other.
        reaching = tuple(
            max(time, first_ready[kind]) if kind in first_ready else 0
            for kind, time in enumerate(label.earliest_reaching)
        )
        leaving = tuple(
            max(time, reaching[kind]) if kind in first_ready else 0
            for kind, time in enumerate(label.earliest_leaving)
        )
        return label._replace(
            bound=max(bound, parent.bound),
            cost=label.cost if self._is_sum else max(bound, parent.bound),
            earliest_reaching=reaching,
            earliest_leaving=leaving,
            parent=parent,
        )

    def _times(self, label: Label) -> Times:
        times = {}
        leavings: dict[int, int] = {}
        while label.parent:
            leavings.setdefault(label.holder, label.leaves)
            train = self._trains[label.last]
            departs = label.reached - self._stage.instance.legs(train)[0]
            times[train] = departs, leavings.get(label.last, label.reached)
            label = label.parent
        return times


def _insert(group: list[Label], label: Label) -> None:
    if not any(_dominates(other, label) for other in group):
        group[:] = [*(other for other in group if not _dominates(label, other)), label]


def _dominates(one: Label, other: Label) -> bool:
    return (
        one.cost <= other.cost
        and one.leaves <= other.leaves
        and all(map(le, one.earliest_reaching, other.earliest_reaching))
        and all(map(le, one.earliest_leaving, other.earliest_leaving))
    )
