"""Brute force from sections 2 to 4 of the paper, with Q and Z integrated numerically."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
from hypothesis import strategies as st

from optbench.problems.inventory.types import Instance, Products

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(30)


def optimum(instance):
    values = []
    for order in product(*_choices(instance)):
        payment = math.fsum(paid for paid, _ in order)
        profit = math.fsum(earned for _, earned in order)
        credit = max(0.0, payment - instance.capital)
        if instance.credit_rate is not None:
            growth = (1 + instance.credit_rate) / (1 + instance.discount_rate)
            values.append(profit - (credit * growth - credit))
        elif credit <= 1e-14 * payment:
            values.append(profit)
    return max(values, default=None)


def _choices(instance):
    """For each product that is due, the payment and U of every cycle."""
    goods = instance.catalogue
    longest = instance.max_periods
    if goods.is_uneven:
        longest = min(longest, goods.demand.shape[1])
    cycle = _uneven_cycle if goods.is_uneven else _steady_cycle
    for row, stock in enumerate(goods.stock):
        if stock < goods.demand[row, 0]:
            choices = []
            for periods in range(1, longest + 1):
                units, net_sales = cycle(goods, row, periods, 1 + instance.discount_rate)
                cost = goods.order_cost[row] + goods.unit_cost[row] * units
                payment = goods.order_cost[row] + goods.unit_cost[row] * (units - stock)
                choices.append((payment, (net_sales - cost) / periods))
            yield choices


def _steady_cycle(goods, row, periods, growth):
    """The units sold, and Q - Z."""
    rate, times = goods.demand[row, 0], (_NODES + 1) * periods / 2
    flow = goods.price[row, 0] * rate - goods.holding_cost[row, 0] * rate * (periods - times)
    return rate * periods, float(_WEIGHTS @ (flow / growth**times)) * periods / 2


def _uneven_cycle(goods, row, periods, growth):
    demand, net_sales = goods.demand[row, :periods], 0.0
    for at, sold in enumerate(demand):
        held = demand[at + 1 :].sum() + sold / 2
        flow = goods.price[row, at] * sold - goods.holding_cost[row, at] * held
        net_sales += flow / growth ** (at + 1)
    return demand.sum(), net_sales


def _products(demand, price, holding_cost, unit_cost, order_cost, stock):
    by_period = [np.array(part, float).reshape(len(stock), -1) for part in (demand, price)]
    holding = np.array(holding_cost, float).reshape(len(stock), -1)
    once = [np.array(part, float) for part in (unit_cost, order_cost, stock)]
    names = tuple(f"p{row}" for row in range(len(stock)))
    return Products(names, *by_period, holding, *once, is_uneven=holding.shape[1] > 1)


@st.composite
def instances(draw):
    def several(values, count):
        return draw(st.lists(st.sampled_from(values), min_size=count, max_size=count))

    count, horizon = draw(st.integers(1, 3)), draw(st.sampled_from([1, 3]))
    goods = _products(
        *(several(values, count * horizon) for values in ([2, 1, 4, 0], [5, 1, 0], [0.25, 0])),
        *(several(values, count) for values in ([1, 0.25, 0], [6, 0.5, 0], [0, 0.5, 1])),
    )
    rate = draw(st.sampled_from([0.1, 0.0003, 0]))
    credit_rate = draw(st.sampled_from([None, rate + 0.2, rate]))
    free = Instance(goods, rate, math.inf, credit_rate, draw(st.sampled_from([3, 2, 1])))
    met_exactly = math.fsum(draw(st.sampled_from(choices))[0] for choices in _choices(free))
    capitals = [met_exactly, max(0, met_exactly - 0.125), 0, math.inf]
    return replace(free, capital=draw(st.sampled_from(capitals)))


def cases():
    goods = _products(
        [3, 1, 4, 2],
        [9, 14, 5, 8],
        [0.2, 0.3, 0.1, 0.2],
        [4, 7, 2, 3],
        [20, 11, 17, 9],
        [1, 0, 0, 0],
    )
    return [Instance(goods, 0.01, 160.0, None, 6), Instance(goods, 0.01, 120.0, 0.15, 6)]
