"""Brute force from sections 2 to 4 of the paper, with Q and Z integrated numerically."""

import math
from dataclasses import replace
from fractions import Fraction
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
    goods, growth = instance.catalogue, 1 + instance.discount_rate
    cycle = _uneven_cycle if goods.is_uneven else _steady_cycle
    for row in range(len(goods.names)):
        lead, longest = _exact(goods.lead_time[row]), instance.max_periods
        if goods.is_uneven:
            lead = math.ceil(lead)
            longest = min(longest, max(1, goods.demand.shape[1] - lead))
        stock = max(0, _exact(goods.stock[row]) - _demand(goods, row, 0, lead))
        reserve, pack = _exact(goods.safety_stock[row]), _exact(goods.pack_size[row])
        if stock - reserve >= _demand(goods, row, lead, 1):
            continue
        choices = []
        for periods in range(1, longest + 1):
            sold = _demand(goods, row, lead, periods)
            bought = sold + reserve - stock
            if pack:
                bought = pack * math.ceil(bought / pack)
                lasts_longer = stock + bought - reserve >= _demand(goods, row, lead, periods + 1)
                if lasts_longer and periods < longest:
                    continue
            left, unit_cost = float(stock + bought - sold), goods.unit_cost[row]
            net_sales = cycle(goods, row, lead, periods, left, growth)
            net_sales += unit_cost * left / growth**periods - unit_cost * left
            cost = goods.order_cost[row] + unit_cost * float(sold)
            payment = goods.order_cost[row] + unit_cost * float(bought)
            choices.append((payment, (net_sales / growth ** float(lead) - cost) / periods))
        yield choices


def _exact(value):
    return Fraction(str(value))


def _in_period(values, at):
    return values[min(at, len(values) - 1)]


def _demand(goods, row, start, periods):
    if not goods.is_uneven:
        return _exact(goods.demand[row, 0]) * periods
    return sum(_exact(_in_period(goods.demand[row], start + at)) for at in range(periods))


def _steady_cycle(goods, row, lead, periods, left, growth):
    """Q - Z at the delivery, if ``left`` units outlast the cycle."""
    rate, times = goods.demand[row, 0], (_NODES + 1) * periods / 2
    held = left + rate * (periods - times)
    flow = goods.price[row, 0] * rate - goods.holding_cost[row, 0] * held
    return float(_WEIGHTS @ (flow / growth**times)) * periods / 2


def _uneven_cycle(goods, row, lead, periods, left, growth):
    demand, price, holding_cost = (
        [_in_period(values[row], lead + at) for at in range(periods)]
        for values in (goods.demand, goods.price, goods.holding_cost)
    )
    net_sales = 0.0
    for at, sold in enumerate(demand):
        held = left + sum(demand[at + 1 :]) + sold / 2
        net_sales += (price[at] * sold - holding_cost[at] * held) / growth ** (at + 1)
    return net_sales


def _products(demand, price, holding_cost, unit_cost, order_cost, stock):
    by_period = [np.array(part, float).reshape(len(stock), -1) for part in (demand, price)]
    holding = np.array(holding_cost, float).reshape(len(stock), -1)
    once = [np.array(part, float) for part in (unit_cost, order_cost, stock)]
    names = tuple(f"p{row}" for row in range(len(stock)))
    return Products(names, *by_period, holding, *once, is_uneven=holding.shape[1] > 1)


def _with_terms(goods, *terms):
    pack_size, lead_time, safety_stock = (np.array(part, float) for part in terms)
    return replace(goods, pack_size=pack_size, lead_time=lead_time, safety_stock=safety_stock)


@st.composite
def instances(draw):
    def several(values, count):
        return draw(st.lists(st.sampled_from(values), min_size=count, max_size=count))

    count, horizon = draw(st.integers(1, 3)), draw(st.sampled_from([1, 3]))
    goods = _products(
        *(several(values, count * horizon) for values in ([2, 1, 4, 0], [5, 1, 0], [0.25, 0])),
        *(several(values, count) for values in ([1, 0.25, 0], [6, 0.5, 0], [0, 0.5, 1])),
    )
    if draw(st.booleans()):
        goods = _with_terms(
            goods, *(several(values, count) for values in ([0, 3, 0.5], [0, 1, 0.5, 4], [0, 1.5]))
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
    packed = _with_terms(goods, [4, 0, 6, 1], [0, 2, 1.5, 0], [1, 0, 0, 2])
    return [
        Instance(goods, 0.01, 160.0, None, 6),
        Instance(goods, 0.01, 120.0, 0.15, 6),
        Instance(packed, 0.01, 170.0, None, 6),
    ]
