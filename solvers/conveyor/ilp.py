"""The paper's integer program: maximise W with W <= c x and the kits within the resources."""

import math
from fractions import Fraction

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.model import Floats
from optbench.parameters import Parameters
from optbench.problems.conveyor.types import Instance

from .common.demand import Demand

_CEILING_IN_MODEL = 1000
"""W is scaled, so that the solver's absolute tolerances do not depend on the unit of time."""
_SOLVER_NOISE = 1e-6
_LARGEST_WHOLE_AMOUNT = 10**4
"""Beyond this, whole coefficients only add to the solver's rounding errors."""


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    demand = Demand(instance)
    if not demand.fits(demand.fewest_kits):  # which a solver's tolerance could hide
        run.report_infeasible()
        return
    unit = _ceiling(demand) / _CEILING_IN_MODEL
    model = _model(demand, unit)

    def report_solution(values: Floats) -> None:
        kits = [round(value) for value in values[:-1].tolist()]
        if not demand.fits(kits):  # within the solver's tolerance; spare kits may be the cause
            kits = demand.kits_for(demand.rate(kits))
        if demand.fits(kits):
            run.report_solution(demand.solution(kits))
            return
        slower = demand.kits_for(demand.rate_below(demand.rate(kits)))
        run.report_solution(demand.solution(slower if demand.fits(slower) else demand.fewest_kits))
        raise milp.NearMiss("the kits take a little more of a resource than there is")

    def report_bound(bound: float) -> None:
        with_noise = Fraction(bound + _SOLVER_NOISE * max(bound, 1))
        run.report_bound(float(demand.rate_at_most(with_noise * unit)))

    run.note(variables=model.variable_count, constraints=model.row_count)
    options = milp.options_for(run, log=True, on_solution=report_solution, on_bound=report_bound)
    result = milp.solve(model, run.backend, options)
    run.note(nodes=result.nodes, iterations=result.iterations)
    if result.root_bound is not None:
        run.note(root_bound=result.root_bound * float(unit))
    if result.outcome is milp.Outcome.INFEASIBLE:
        run.report_doubt(
            "the solver found no allocation, though the fewest kits fit", withdraw=True
        )
        run.report_solution(demand.solution(demand.fewest_kits))


def whole_model(instance: Instance, parameters: Parameters) -> milp.Model:
    return _model(Demand(instance), Fraction(1))


def _ceiling(demand: Demand) -> Fraction:
    """No rate is higher: with kits split at will, or with all spare resources at one operation."""
    spare = dict(demand.resources)
    for node, count in zip(demand.operations, demand.fewest_kits, strict=True):
        for name, amount in node.needs.items():
            spare[name] -= amount * count
    alone = [
        (count + max(0, spare[name] // amount)) / load
        for node, count, load in zip(
            demand.operations, demand.fewest_kits, demand.loads, strict=True
        )
        for name, amount in node.needs.items()
        if amount and load
    ]
    return min([demand.ceiling(), *alone])


def _model(demand: Demand, unit: Fraction) -> milp.Model:
    """W counts in multiples of ``unit``."""
    builder, ceiling = milp.ModelBuilder(), _ceiling(demand)
    names, most = [node.name for node in demand.operations], demand.kits_for(ceiling)
    kits = builder.add_variables(
        len(names),
        lower=demand.fewest_kits,
        upper=most,
        integer=True,
        name=lambda at: f"kits[{names[at]}]",
    )
    rate = builder.add_variables(cost=1, upper=float(ceiling / unit), name="rate")
    # Where the fewest kits reach the ceiling, a row would only add a tiny coefficient.
    short = [at for at, fewest in enumerate(demand.fewest_kits) if fewest < most[at]]
    rows = builder.add_rows(len(short), lower=0, name=lambda at: f"capacity[{names[short[at]]}]")
    builder.add_terms(rows, kits[short])
    builder.add_terms(rows, rate, [-float(demand.loads[at] * unit) for at in short])
    for name, available in demand.resources.items():
        needs = [node.needs.get(name, Fraction(0)) for node in demand.operations]
        if sum(need * count for need, count in zip(needs, most, strict=True)) > available:
            amounts, limit = _in_own_unit(needs, available)
            builder.add_terms(builder.add_rows(upper=limit, name=f"use[{name}]"), kits, amounts)
    return builder.build(maximise=True)


def _in_own_unit(needs: list[Fraction], available: Fraction) -> tuple[list[float], float]:
    """Counts in the largest amount that divides all needs, so that a miss is a whole unit."""
    step = Fraction(
        math.gcd(*(need.numerator for need in needs)),
        math.lcm(*(need.denominator for need in needs)),
    )
    unit = max(step, max(needs) / _LARGEST_WHOLE_AMOUNT)
    return [float(need / unit) for need in needs], float(available // step * step / unit)


ALGORITHM = Algorithm(
    solve,
    "the paper's integer program",
    "exact",
    uses_backend=True,
    revision=2,
    model=whole_model,
)
