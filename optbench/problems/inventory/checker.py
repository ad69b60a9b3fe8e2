"""Checks an order against the capital and recomputes its profit."""

import math
from typing import Any

import numpy as np
from pydantic import ValidationError

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.inventory import economics
from optbench.problems.inventory.types import (
    CAPITAL_TOLERANCE,
    Certificate,
    Indices,
    Instance,
    Solution,
)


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


def check_certificate(instance: Instance, data: Any) -> None:
    try:
        needed = Certificate.model_validate(data).capital_needed
    except ValidationError:
        raise InvalidSolutionError("certificate", "it needs the number 'capital_needed'") from None
    least = economics.least_capital(instance)
    if not math.isclose(needed, least):
        raise InvalidSolutionError("certificate", f"the smallest order costs {least:.15g}")
    if instance.credit_rate is not None or least <= instance.capital * (1 + CAPITAL_TOLERANCE / 2):
        raise InvalidSolutionError("certificate", "capital or credit pays for the smallest order")


def ordered_periods(instance: Instance, solution: Solution) -> Indices:
    """In the order of ``instance.due``. A cycle goes on for as long as its packs last."""
    for name in sorted(solution.periods.keys() - set(instance.due.names)):
        raise InvalidSolutionError("only products that are due", f"'{name}' is not among them")
    for name, longest in zip(instance.due.names, instance.longest_cycles.tolist(), strict=True):
        if name not in solution.periods:
            raise InvalidSolutionError("demand is met", f"'{name}' runs out but is not ordered")
        if not 1 <= solution.periods[name] <= longest:
            detail = f"'{name}' has {solution.periods[name]}, outside 1 to {longest}"
            raise InvalidSolutionError("number of periods", detail)
    periods = np.array([solution.periods[name] for name in instance.due.names], np.int64)
    return economics.full_cycles(instance, periods)
