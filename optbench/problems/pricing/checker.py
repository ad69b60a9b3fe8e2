"""Replays the customers' choices in exact fractions."""

from fractions import Fraction
from typing import Any, NamedTuple

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.pricing.types import Instance, Plan, Solution


class Purchase(NamedTuple):
    site: int
    price: Fraction
    transport: Fraction


def check(instance: Instance, solution: Solution) -> Evaluation:
    if instance.threshold is None and solution.radius != 0:
        detail = f"it is {solution.radius}, but without a threshold the budgets do not fall"
        raise InvalidSolutionError("radius", detail)
    revenue, buyers = _earnings(instance, solution, instance.threshold)
    for number, point in enumerate(solution.curve or [], start=1):
        try:
            _earnings(instance, point, point.threshold)
        except InvalidSolutionError as error:
            raise InvalidSolutionError("curve", f"point {number}: {error}") from None
    details: dict[str, Any] = {"revenue": str(revenue), "buyers": buyers}
    if instance.threshold is None:
        if instance.last_digit != 1:
            details["last_digit"] = str(instance.last_digit)
        return Evaluation(float(revenue), details=details)
    details |= {"radius": str(solution.radius), "threshold": str(instance.threshold)}
    return Evaluation(float(solution.radius), details=details)


def purchases(instance: Instance, plan: Plan) -> list[Purchase | None]:
    """Each customer takes the cheapest site in all, the nearest of equals, if the budget allows."""
    prices = open_sites(instance, plan)
    choices: list[Purchase | None] = []
    for customer, budget in enumerate(instance.budgets):
        options = (
            Purchase(site, price, instance.costs[site - 1][customer])
            for site, price in prices.items()
        )
        best = min(options, key=lambda option: (option.price + option.transport, option.transport))
        choices.append(best if best.price + best.transport <= budget - plan.radius else None)
    return choices


def open_sites(instance: Instance, plan: Plan) -> dict[int, Fraction]:
    """Prices by site number, in rising order of the number."""
    numbers = {str(number): number for number in range(1, instance.site_count + 1)}
    for name, price in plan.prices.items():
        if name not in numbers:
            detail = f"'{name[:40]}' is not a site; they count from 1 to {instance.site_count}"
            raise InvalidSolutionError("site", detail)
        if price < 0:
            raise InvalidSolutionError("price", f"site {name} has the negative price {price}")
    if len(plan.prices) != instance.facilities:
        detail = f"{len(plan.prices)} sites are open instead of {instance.facilities}"
        raise InvalidSolutionError("facilities", detail)
    return dict(sorted((numbers[name], price) for name, price in plan.prices.items()))


def _earnings(instance: Instance, plan: Plan, threshold: Fraction | None) -> tuple[Fraction, int]:
    if plan.radius < 0:
        raise InvalidSolutionError("radius", f"{plan.radius} is negative")
    paid = [purchase.price for purchase in purchases(instance, plan) if purchase]
    revenue = sum(paid, Fraction(0))
    if threshold is not None and revenue < threshold:
        detail = f"with budgets lower by {plan.radius} the revenue is {revenue}, below {threshold}"
        raise InvalidSolutionError("threshold", detail)
    return revenue, len(paid)
