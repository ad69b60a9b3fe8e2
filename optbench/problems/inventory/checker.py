"""Checks an order against the capital and recomputes its profit."""

import math

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.inventory import economics
from optbench.problems.inventory.types import CAPITAL_TOLERANCE, Indices, Instance, Solution


def check(instance: Instance, solution: Solution) -> Evaluation:
    """The objective is the sum of U, less the cost of credit; the paper's loss is a detail."""
    periods = ordered_periods(instance, solution)
    rows = np.arange(len(periods))
    payment = math.fsum(economics.payments(instance, rows, periods))
    credit = 0.0
    if payment > instance.capital * (1 + CAPITAL_TOLERANCE):
        if instance.credit_rate is None:
            detail = f"the order costs {payment:.15g}, the capital is {instance.capital:.15g}"
            raise InvalidSolutionError("capital", detail)
        credit = payment - instance.capital
    credit_cost = credit * economics.credit_price(instance) if credit else 0.0
    profit = math.fsum(economics.profits(instance, rows, periods)) - credit_cost
    best = economics.best_periods(instance)
    details = {
        "payment": payment,
        "credit": credit,
        "loss": math.fsum(economics.profits(instance, rows, best)) - profit,
        "trimmed": int((periods < best).sum()),
    }
    return Evaluation(profit, details=details)


def ordered_periods(instance: Instance, solution: Solution) -> Indices:
    """In the order of ``instance.due``."""
    for name in sorted(solution.periods.keys() - set(instance.due.names)):
        raise InvalidSolutionError("only products that are due", f"'{name}' is not among them")
    for name in instance.due.names:
        if name not in solution.periods:
            raise InvalidSolutionError("demand is met", f"'{name}' runs out but is not ordered")
        if not 1 <= solution.periods[name] <= instance.max_periods:
            detail = f"'{name}' has {solution.periods[name]}, outside 1 to {instance.max_periods}"
            raise InvalidSolutionError("number of periods", detail)
    return np.array([solution.periods[name] for name in instance.due.names], np.int64)
