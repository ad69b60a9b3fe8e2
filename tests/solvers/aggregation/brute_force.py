"""The optimum by listing every design and plan; SLSQP finds the intensities."""

from functools import cache
from itertools import combinations, product

import numpy as np
from scipy.optimize import minimize

from optbench.problems.aggregation.checker import in_interval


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
    if quickest.fun > time_allowed:
        return np.inf
    return minimize(total, quickest.x, ("cost",), constraints=[within_tacts, in_time], **common).fun


def best_profit(instance, most_groups):
    cycle_cost = cache(lambda *key: least_cycle_cost(instance, *key))
    controls = list(product(instance.groups, range(most_groups + 1)))
    blocks = instance.blocks
    designs = [c for size in range(len(blocks) + 1) for c in combinations(blocks, size)]
    best = -np.inf
    for design, plan in product(designs, product(controls, repeat=len(instance.durations))):
        profit = -instance.investment - sum(blocks[n].investment for n in blocks if n not in design)
        before = instance.initial_group
        for interval, (group, count) in enumerate(plan):
            changeover = instance.changeover_between(before, group)
            available = instance.durations[interval] - changeover.time
            profit -= changeover.cost if available >= 0 else np.inf
            if count:
                profit -= count * cycle_cost(design, interval, group, available / count)
            before = group
        for name, item in instance.products.items():
            made = asked = 0
            for interval, (group, count) in enumerate(plan):
                made += count * instance.groups[group].products.count(name)
                asked += in_interval(item.demand, interval)
                rate = in_interval(item.holding if made > asked else item.backlog, interval)
                profit -= rate * abs(made - asked)
            profit += item.value * min(made, asked)
        best = max(best, profit)
    return best
