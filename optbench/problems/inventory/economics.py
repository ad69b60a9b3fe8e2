"""The model's definitions: what an order of T periods costs and earns."""

import math

import numpy as np
from scipy.special import exprel, gammaincinv

from optbench.problems.inventory.types import Floats, Indices, Instance

_SERIES_BELOW = 1e-3


def quantities(instance: Instance, rows: Indices, periods: Indices) -> Floats:
    """x: the demand of that many periods less the stock, for rows of ``instance.due``."""
    return _covered_demand(instance, rows, periods) - instance.due.stock[rows]


def payments(instance: Instance, rows: Indices, periods: Indices) -> Floats:
    due = instance.due
    return due.order_cost[rows] + due.unit_cost[rows] * quantities(instance, rows, periods)


def profits(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    """U(T): the discounted profit of one cycle, per period. Stock is valued at the unit cost."""
    due = instance.due
    if due.is_uneven:
        margin = _uneven_margins(instance)[rows, np.asarray(periods, np.int64) - 1]
    else:
        decay = math.log1p(instance.discount_rate) * np.asarray(periods, np.float64)
        sales = due.price[rows, 0] * exprel(-decay)
        storage = due.holding_cost[rows, 0] * periods * _stock_share(decay)
        margin = due.demand[rows, 0] * periods * (sales - storage)
    purchase = due.order_cost[rows] + due.unit_cost[rows] * _covered_demand(instance, rows, periods)
    return (margin - purchase) / periods


def best_cycles(instance: Instance) -> Floats:
    """Theorem 1, for constant demand: the real T of largest U, infinite if U rises for ever."""
    due, rate = instance.due, math.log1p(instance.discount_rate)
    carrying = due.demand[:, 0] * (due.price[:, 0] * rate + due.holding_cost[:, 0])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(due.order_cost > 0, due.order_cost / carrying, 0.0)
    if rate == 0:
        return np.sqrt(2 * ratio)
    # With z = T ln(1 + r0) the theorem's equation is P(2, z) = alpha / gamma.
    return gammaincinv(2, np.minimum(ratio * rate**2, 1.0)) / rate


def best_periods(instance: Instance) -> Indices:
    """T*: the whole T of largest U, the shortest on a tie."""
    rows = np.arange(len(instance.due.names))[:, None]
    if instance.due.is_uneven:
        # U may fall and rise again, so every T is tried.
        candidates = np.tile(np.arange(1, instance.max_periods + 1), (len(rows), 1))
    else:
        nearest = np.floor(best_cycles(instance))[:, None] + np.array([0, 1])
        candidates = np.clip(nearest, 1, instance.max_periods).astype(np.int64)
    return candidates[rows[:, 0], profits(instance, rows, candidates).argmax(axis=1)]


def credit_price(instance: Instance) -> float:
    """The discounted cost of borrowing one unit of money; infinite without credit."""
    if instance.credit_rate is None:
        return math.inf
    return (instance.credit_rate - instance.discount_rate) / (1 + instance.discount_rate)


def turnover(instance: Instance) -> float:
    """The size of the sums that make up a profit, which may itself be 0."""
    best = best_periods(instance)
    rows = np.arange(len(best))
    interest = 0.0 if instance.credit_rate is None else credit_price(instance)
    spent = math.fsum(payments(instance, rows, best) * (1 / best + interest))
    return spent + math.fsum(np.abs(profits(instance, rows, best)))


def _covered_demand(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    if instance.due.is_uneven:
        return instance.due.demand.cumsum(axis=1)[rows, np.asarray(periods, np.int64) - 1]
    return instance.due.demand[rows, 0] * periods


def _stock_share(decay: Floats) -> Floats:
    """The discounted mean of a stock that falls from 1 to 0: (z - 1 + exp(-z)) / z^2."""
    series = 1 / 2 - decay / 6 + decay**2 / 24 - decay**3 / 120
    closed = (1 - exprel(-decay)) / np.maximum(decay, _SERIES_BELOW)
    return np.where(decay < _SERIES_BELOW, series, closed)


def _uneven_margins(instance: Instance) -> Floats:
    """Q(T) - Z(T) of section 4 for every T, discounted at the ends of periods."""
    due = instance.due
    discount = (1 + instance.discount_rate) ** -np.arange(1.0, due.demand.shape[1] + 1)
    holding = due.holding_cost * discount
    # A unit sold in period t is stored through all earlier periods and half of t.
    storage = holding.cumsum(axis=1) - holding / 2
    return (due.demand * (due.price * discount - storage)).cumsum(axis=1)
