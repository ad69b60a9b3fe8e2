"""An instance as arrays. Wherever an axis has two entries, they are cost and time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.milp.model import Floats, Indices
from optbench.problems.aggregation.magnitudes import most_made
from optbench.problems.aggregation.types import Instance, Rates

Design = tuple[bool, ...]
"""For each candidate block, whether its operations stay separate (q)."""
Weights = tuple[float, float]
"""Of cost and of time."""

TIME_SLACK = 1 + 5e-9
"""A lot that fills its interval exactly must not be lost to rounding."""
_FAR_OUT_OF_REACH = 10


class Workload(NamedTuple):
    """What one cycle of a group asks of the operations."""

    volumes: Floats
    """By tact and operation."""
    term_operations: Indices
    term_powers: Floats
    term_factors: Floats
    """Two rows; a term adds ``factor / intensity ** power`` to the cycle."""


class Plan(NamedTuple):
    groups: Indices
    counts: Indices


class Line:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.durations = np.array(instance.durations)
        self.intervals = len(self.durations)
        self._read_operations()
        self._read_products()
        self._read_groups()

    def _read_operations(self) -> None:
        instance = self.instance
        ranges = [
            np.array([work.intensity for work in operation.products.values()])
            for operation in instance.operations.values()
        ]
        self.fastest = np.array([ends[:, 0].max() for ends in ranges])
        self.slowest = np.array([ends[:, 1].min() for ends in ranges])
        index = {name: at for at, name in enumerate(instance.operations)}
        blocks = instance.blocks.values()
        self.members = [np.array([index[name] for name in block.operations]) for block in blocks]
        self.investments = np.array([block.investment for block in blocks])
        rates = [self._rates(part) for part in (instance.rates, *(b.rates for b in blocks))]
        # Intervals with equal rates share a tariff, and so all work on the intensities.
        by_interval = np.array(rates).transpose(3, 0, 1, 2)
        self.tariffs, tariff_of = np.unique(by_interval, axis=0, return_inverse=True)
        self.tariff_of: list[int] = tariff_of.ravel().tolist()

    def _read_products(self) -> None:
        products = self.instance.products.values()
        asked = self._columns([product.demand for product in products]).cumsum(axis=0)
        # Opening stock meets the first demand whatever the plan; the line is left with the rest.
        opening = np.array([product.opening_stock for product in products])
        from_stock = np.minimum(asked, opening)
        demanded = asked - from_stock
        # Demand far out of reach only adds a constant, beside which the profit would lose digits.
        reach = [float(most_made(self.instance, name)) for name in self.instance.products]
        self.demanded = np.minimum(demanded, _FAR_OUT_OF_REACH * np.array(reach))
        self.holding = self._columns([product.holding for product in products])
        self.backlog = self._columns([product.backlog for product in products])
        values = np.array([product.value for product in products])
        unavoidable = self.instance.investment + (self.backlog * (demanded - self.demanded)).sum()
        unavoidable += (self.holding * (opening - from_stock)).sum()
        self.backlog[-1] += values  # what is still owed at the end is lost
        self.profit_at_no_cost = float(values @ (self.demanded[-1] + from_stock[-1]) - unavoidable)

    def _read_groups(self) -> None:
        instance, groups = self.instance, self.instance.groups.values()
        self.workloads = [self._workload(group.products) for group in groups]
        self.contents = np.array(
            [[group.products.count(name) for name in instance.products] for group in groups]
        )
        changeovers = [
            [instance.changeover_between(before, after) for after in instance.groups]
            for before in (*instance.groups, instance.initial_group)
        ]
        # Row -1 is the state before the first interval.
        self.change_costs = np.array([[change.cost for change in row] for row in changeovers])
        self.change_times = np.array([[change.time for change in row] for row in changeovers])

        # A lot never needs to exceed the whole demand for each of its products.
        enough = np.ceil(self.demanded[-1] / np.maximum(self.contents, 1)) * (self.contents > 0)
        limits = self._columns([group.max_count or [np.inf] for group in groups])
        self.max_counts = np.minimum(limits, enough.max(axis=1)).astype(np.int64)

        numbers = range(1, self.intervals + 1)
        viable = np.array(
            [[g.intervals is None or n in g.intervals for g in groups] for n in numbers]
        )
        for interval in range(self.intervals - 1, 0, -1):
            fits = self.change_times[:-1] <= self.durations[interval]
            viable[interval - 1] &= (fits & viable[interval]).any(axis=1)
        viable[0] &= self.change_times[-1] <= self.durations[0]
        self.viable: NDArray[np.bool_] = viable
        """By interval and group: it is allowed, and some plan can go on from it."""

    @property
    def is_feasible(self) -> bool:
        return bool(self.viable[0].any())

    def carrying(self, product: int) -> Floats:
        """A unit's holding or backlog, by interval made and due. The extra last ones mean never."""
        held = np.append(0, self.holding[:, product].cumsum())
        owed = np.append(0, self.backlog[:, product].cumsum())
        return np.maximum(held - held[:, None], owed[:, None] - owed)

    def rates(self, design: Design, tariff: int) -> Floats:
        """Rows: per tact (E) and per unit of working time (R)."""
        return self.tariffs[tariff][[True, *design]].sum(axis=0)

    def heads(self, design: Design) -> Indices:
        """For each operation, the number of the tool head that sets its intensity."""
        leaders = np.arange(len(self.fastest))
        for members, is_separate in zip(self.members, design, strict=True):
            if not is_separate:
                leaders[members] = members[0]
        return np.unique(leaders, return_inverse=True)[1]

    def _columns(self, series: list) -> Floats:
        return np.column_stack([np.broadcast_to(part, self.intervals) for part in series]) * 1.0

    def _rates(self, rates: Rates) -> Floats:
        series = [rates.tact_cost, rates.tact_time, rates.running_cost, rates.running_time]
        return self._columns(series).T.reshape(2, 2, -1)

    def _workload(self, products: list[str]) -> Workload:
        volumes = np.zeros((len(products), len(self.fastest)))
        factors: dict[tuple[int, float], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for at, operation in enumerate(self.instance.operations.values()):
            for place, product in enumerate(products):
                if work := operation.products.get(product):
                    volumes[(place + operation.station - 1) % len(products), at] = work.volume
                    for kind, terms in enumerate((work.cost, work.time)):
                        for term in terms:
                            factors[at, term.power][kind] += work.volume * term.factor
        return Workload(
            volumes,
            np.array([at for at, _ in factors], np.int64),
            np.array([power for _, power in factors], np.float64),
            np.array(list(factors.values())).reshape(-1, 2).T.copy(),
        )
