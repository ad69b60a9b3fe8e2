"""The optimum by listing every design and plan; SLSQP finds the intensities."""

from functools import cache
from itertools import combinations, count, product, takewhile

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import minimize

from optbench.problems.aggregation.types import Instance
from tests.support import generated


def in_interval(series, interval):
    return series[interval % len(series)]


def least_cycle_cost(instance, aggregated, interval, group, time_allowed):
    """Infinite if the cycle cannot be that quick."""
    products = instance.groups[group].products
    names, tacts = list(instance.operations), len(products)
    head = {name: name for name in names}
    for block in aggregated:
        members = instance.blocks[block].operations
        head |= dict.fromkeys(members, members[0])
    heads = sorted(set(head.values()))
    ranges = {name: [] for name in heads}
    for name, operation in instance.operations.items():
        ranges[head[name]] += [work.intensity for work in operation.products.values()]
    low = np.array([max(ends[0] for ends in ranges[name]) for name in heads])
    high = np.array([min(ends[1] for ends in ranges[name]) for name in heads])
    jobs = []
    for tact, (name, operation) in product(range(1, tacts + 1), instance.operations.items()):
        place = (tacts + tact - operation.station % tacts) % tacts  # the paper's chi, less 1
        if work := operation.products.get(products[place]):
            jobs.append((tact - 1, heads.index(head[name]), work))
    rates = [instance.rates, *(b.rates for n, b in instance.blocks.items() if n not in aggregated)]

    def total(point, kind):
        fixed, running = (
            sum(in_interval(getattr(rate, f"{key}_{kind}"), interval) for rate in rates)
            for key in ("tact", "running")
        )
        wear = sum(
            work.volume * term.factor * (point[tacts + at] * low[at]) ** -term.power
            for _, at, work in jobs
            for term in getattr(work, kind)
        )
        return tacts * fixed + running * point[:tacts].sum() + wear

    matrix = np.zeros((len(jobs), tacts + len(heads)))
    for row, (tact, at, work) in enumerate(jobs):
        matrix[row, [tact, tacts + at]] = 1, -work.volume * low[at]
    within_tacts = {"type": "ineq", "fun": lambda point: matrix @ point, "jac": lambda _: matrix}
    in_time = {"type": "ineq", "fun": lambda point: time_allowed - total(point, "time")}
    bounds = [(0, None)] * tacts + [(1, ratio) for ratio in high / low]
    common = {"method": "SLSQP", "bounds": bounds, "options": {"ftol": 1e-12, "maxiter": 300}}
    start = np.ones(len(bounds))
    quickest = minimize(total, start, ("time",), constraints=[within_tacts], **common)
    if quickest.fun > time_allowed * (1 + 1e-9):
        return np.inf
    time_allowed = max(time_allowed, quickest.fun)
    return minimize(total, quickest.x, ("cost",), constraints=[within_tacts, in_time], **common).fun


def lots(instance, interval, cycle_cost, design, before):
    """(3), (5) and (6): every group and count that fits, with its changeover and running cost."""
    for name, group in instance.groups.items():
        if group.intervals is not None and interval + 1 not in group.intervals:
            continue
        change = instance.changeovers.get(before, {}).get(name)
        change = change or (instance.changeover if before not in (None, name) else None)
        cost, time = (change.cost, change.time) if change else (0, 0)
        available = instance.durations[interval] - time
        if available < 0:
            continue
        yield name, 0, cost
        most = in_interval(group.max_count, interval) if group.max_count else np.inf
        for number in takewhile(lambda number, most=most: number <= most, count(1)):
            each = cycle_cost(design, interval, name, available / number)
            if each == np.inf:
                break
            yield name, number, cost + number * each


def sales_less_logistics(instance, plan):
    """(1) less L."""
    total = 0
    for name, item in instance.products.items():
        made, asked = item.opening_stock, 0
        for interval, (group, number, _) in enumerate(plan):
            made += number * instance.groups[group].products.count(name)
            asked += in_interval(item.demand, interval)
            rate = in_interval(item.holding if made > asked else item.backlog, interval)
            total -= rate * abs(made - asked)
        total += item.value * min(made, asked)
    return total


def optimum(instance):
    cycle_cost = cache(lambda *key: least_cycle_cost(instance, *key))
    blocks, profits = instance.blocks, []
    for design in (c for size in range(len(blocks) + 1) for c in combinations(blocks, size)):
        plans = [[]]
        for interval in range(len(instance.durations)):
            plans = [
                [*plan, lot]
                for plan in plans
                for before in [plan[-1][0] if plan else instance.initial_group]
                for lot in lots(instance, interval, cycle_cost, design, before)
            ]
        invested = instance.investment + sum(blocks[n].investment for n in blocks.keys() - design)
        for plan in plans:
            spent = invested + sum(cost for *_, cost in plan)
            profits.append(sales_less_logistics(instance, plan) - spent)
    return max(profits, default=None)


def tiny_line(pick):
    """``pick`` chooses one of its arguments; round values make limits that are met exactly."""
    intervals, products = pick(1, 2), ["A", "B"][: pick(1, 2)]

    def series(*values):
        return [pick(*values) for _ in range(pick(1, intervals))]

    def work():
        return {
            "volume": pick(1, 2),
            "intensity": pick([1, 2], [1, 1], [0.5, 3]),
            "cost": {"factor": pick(1, 0, 4), "power": pick(1, 2, 0)},
            "time": {"factor": pick(0, 0.3), "power": 1},
        }

    operations = {
        name: {"station": pick(1, 2), "products": {product: work() for product in own}}
        for name, own in [("drill", products), ("ream", products[: pick(2, 1)])][: pick(2, 1)]
    }
    rates = {"tact_cost": series(0, 0.5), "tact_time": series(0, 0.5)}
    block = {"operations": list(operations), "investment": pick(1, 0, 5), "rates": rates}
    groups = {
        name: {
            "products": own,
            "max_count": pick([3], [2], [0]),
            "intervals": pick(None, None, [1]),
        }
        for name, own in [("one", products[:1]), ("mix", [*products, "A"][:2])][: pick(2, 1)]
    }
    content = {
        "durations": [pick(6, 4, 2, 9) for _ in range(intervals)],
        "investment": pick(0, 10),
        "rates": {"tact_time": series(0, 1), "running_cost": series(1, 0)},
        "products": {
            name: {
                "value": pick(10, 0, 3),
                "demand": series(2, 0, 3, 1.5),
                "holding": series(0, 1),
                "backlog": series(0, 2),
            }
            for name in products
        },
        "operations": operations,
        "blocks": {"head": block} if len(operations) > 1 else {},
        "groups": groups,
        "initial_group": pick(None, "one"),
        "changeover": {"cost": pick(0, 2), "time": pick(0, 2, 4)},
    }
    for item in content["products"].values():
        item["opening_stock"] = pick(0, 0, 1, 2.5, 9)
    return Instance.model_validate(content)


def seeded_line(seed):
    rng = np.random.default_rng(seed)
    return tiny_line(lambda *values: values[rng.integers(len(values))])


@st.composite
def instances(draw):
    return tiny_line(lambda *values: values[draw(st.integers(0, len(values) - 1))])


def cases():
    sizes = {"products": 2, "intervals": 2, "blocks": 1, "groups": 3, "output": 4}
    return [generated("aggregation", **sizes, load=1.3, seed=0)]
