"""The model's definitions: what an order of T periods costs and earns."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel, gammaincinv

from optbench.problems.inventory.types import AMOUNT_TOLERANCE, Floats, Indices, Instance

_SERIES_BELOW = 1e-3


def quantities(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    """x: the demand of that many periods less the stock, in whole packs, for rows of ``due``."""
    due, demand = instance.due, _covered_demand(instance, rows, periods)
    needed = demand - due.stock[rows]
    if not due.pack_size.any():
        return needed
    size = due.pack_size[rows]
    rounding = AMOUNT_TOLERANCE * (demand + due.safety_stock[rows])
    packs = np.maximum(np.ceil((needed - rounding) / np.where(size > 0, size, 1)), 1)
    return np.where(size > 0, packs * size, needed)


def is_full_cycle(instance: Instance, rows: Indices, periods: Indices) -> NDArray[np.bool_]:
    """False where the same packs cover a further period, so that no order would follow yet."""
    longer = np.minimum(periods + 1, instance.longest_cycles[rows])
    takes_more = quantities(instance, rows, longer) > quantities(instance, rows, periods)
    return takes_more | (longer == periods) | (instance.due.pack_size[rows] == 0)


def full_cycles(instance: Instance, periods: Indices) -> Indices:
    """For each product that is due, how long the packs for that many periods last."""
    rows = np.arange(len(periods))
    bought = quantities(instance, rows, periods)
    low, high = periods, np.where(instance.due.pack_size > 0, instance.longest_cycles, periods)
    while (low < high).any():
        middle = (low + high + 1) // 2
        lasts = quantities(instance, rows, middle) <= bought
        low, high = np.where(lasts, middle, low), np.where(lasts, high, middle - 1)
    return low


def cycles_up_to(instance: Instance, longest: Indices) -> tuple[Indices, Indices]:
    """Every full cycle, as rows of ``instance.due`` and periods, both rising."""
    rows = np.repeat(np.arange(len(longest)), longest)
    periods = np.arange(len(rows)) - (longest.cumsum() - longest)[rows] + 1
    if not instance.due.pack_size.any():
        return rows, periods
    is_full = is_full_cycle(instance, rows, periods)
    return rows[is_full], periods[is_full]


def shortages(instance: Instance) -> Floats:
    """The demand that is lost before the delivery, whatever is ordered."""
    products = instance.catalogue.subset(instance.due_rows)
    lost = products.demand_before_delivery() - products.stock
    return np.where(lost > AMOUNT_TOLERANCE * products.stock, lost, 0.0)


def least_capital(instance: Instance) -> float:
    rows = np.arange(len(instance.due.names))
    return math.fsum(payments(instance, rows, np.ones_like(rows)))


def payments(instance: Instance, rows: Indices, periods: Indices) -> Floats:
    due = instance.due
    return due.order_cost[rows] + due.unit_cost[rows] * quantities(instance, rows, periods)


def profits(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    """U(T): the discounted profit of one cycle, per period. Stock is valued at the unit cost."""
    due = instance.due
    left_over = due.safety_stock[rows]
    if due.pack_size.any():
        needed = _covered_demand(instance, rows, periods) - due.stock[rows]
        left_over = left_over + (quantities(instance, rows, periods) - needed)
    return _profits_leaving(left_over, instance, rows, periods)


def loose_profits(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    """U(T) if packs could be split, which is never less."""
    return _profits_leaving(instance.due.safety_stock[rows], instance, rows, periods)


def _profits_leaving(
    left_over: Floats, instance: Instance, rows: Indices, periods: Indices | Floats
) -> Floats:
    due = instance.due
    if due.is_uneven:
        margin = _uneven_margins(instance)[rows, np.asarray(periods, np.int64) - 1]
    else:
        decay = math.log1p(instance.discount_rate) * np.asarray(periods, np.float64)
        sales = due.price[rows, 0] * exprel(-decay)
        storage = due.holding_cost[rows, 0] * periods * _stock_share(decay)
        margin = due.demand[rows, 0] * periods * (sales - storage)
    if left_over.any():
        margin = margin - left_over * _carrying_costs(instance, rows, periods)
    if due.lead_time.any():
        margin = margin * _delivery_discounts(instance)[rows]
    purchase = due.order_cost[rows] + due.unit_cost[rows] * _covered_demand(instance, rows, periods)
    return (margin - purchase) / periods


def best_cycles(instance: Instance) -> Floats:
    """Theorem 1, for constant demand and no packs: the real T of largest U, which may be inf."""
    due, rate = instance.due, math.log1p(instance.discount_rate)
    carrying = due.demand[:, 0] * (due.price[:, 0] * rate + due.holding_cost[:, 0])
    carrying -= due.safety_stock * rate * (due.unit_cost * rate + due.holding_cost[:, 0])
    carrying *= _delivery_discounts(instance)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = np.where(due.order_cost > 0, due.order_cost / np.abs(carrying), 0.0)
    ratio[carrying < 0] = math.inf
    if rate == 0:
        return np.sqrt(2 * ratio)
    # With z = T ln(1 + r0) the theorem's equation is P(2, z) = alpha / gamma.
    return gammaincinv(2, np.minimum(ratio * rate**2, 1.0)) / rate


def best_periods(instance: Instance) -> Indices:
    """T*: the whole T of largest U, the shortest on a tie."""
    if instance.due.is_uneven:
        # U may fall and rise again, so every T is tried.
        return _best_up_to(instance, instance.longest_cycles)
    rows = np.arange(len(instance.due.names))
    nearest = np.floor(best_cycles(instance))[:, None] + np.array([0, 1])
    candidates = np.clip(nearest, 1, instance.max_periods).astype(np.int64)
    best = candidates[rows, loose_profits(instance, rows[:, None], candidates).argmax(axis=1)]
    if not instance.due.pack_size.any():
        return best
    # From there on U without packs falls, so the search ends where it drops to a known profit.
    longest = full_cycles(instance, best)
    known = profits(instance, rows, longest)
    while (
        may_gain := (loose_profits(instance, rows, longest) > known)
        & (longest < instance.max_periods)
    ).any():
        longest = np.where(may_gain, np.minimum(2 * longest, instance.max_periods), longest)
    return _best_up_to(instance, longest)


def _best_up_to(instance: Instance, longest: Indices) -> Indices:
    rows, periods = cycles_up_to(instance, longest)
    profit, firsts = profits(instance, rows, periods), np.flatnonzero(np.diff(rows, prepend=-1))
    is_best = profit >= np.maximum.reduceat(profit, firsts)[rows]
    return np.minimum.reduceat(np.where(is_best, periods, longest[rows]), firsts)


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


def _delivery_discounts(instance: Instance) -> Floats:
    return (1 + instance.discount_rate) ** -instance.due.wait


def _carrying_costs(instance: Instance, rows: Indices, periods: Indices | Floats) -> Floats:
    """Of a unit that lies through the whole cycle: its storage, and the interest on its cost."""
    due, rate = instance.due, math.log1p(instance.discount_rate)
    if due.is_uneven:
        holding = (due.holding_cost * _period_discounts(instance)).cumsum(axis=1)
        storage = holding[rows, np.asarray(periods, np.int64) - 1]
    else:
        storage = due.holding_cost[rows, 0] * periods * exprel(-rate * periods)
    return storage - due.unit_cost[rows] * np.expm1(-rate * periods)


def _period_discounts(instance: Instance) -> Floats:
    return (1 + instance.discount_rate) ** -np.arange(1.0, instance.due.demand.shape[1] + 1)


def _stock_share(decay: Floats) -> Floats:
    """The discounted mean of a stock that falls from 1 to 0: (z - 1 + exp(-z)) / z^2."""
    series = 1 / 2 - decay / 6 + decay**2 / 24 - decay**3 / 120
    closed = (1 - exprel(-decay)) / np.maximum(decay, _SERIES_BELOW)
    return np.where(decay < _SERIES_BELOW, series, closed)


def _uneven_margins(instance: Instance) -> Floats:
    """Q(T) - Z(T) of section 4 for every T, discounted at the ends of periods."""
    due = instance.due
    discount = _period_discounts(instance)
    holding = due.holding_cost * discount
    # A unit sold in period t is stored through all earlier periods and half of t.
    storage = holding.cumsum(axis=1) - holding / 2
    return (due.demand * (due.price * discount - storage)).cumsum(axis=1)
