"""The paper's integer program: maximise W with W <= c x and the kits within the resources."""

from fractions import Fraction

import numpy as np

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.model import Floats
from optbench.parameters import Parameters
from optbench.problems.conveyor.types import Instance

from .common.demand import Demand

_CEILING_IN_MODEL = 1000
"""W is scaled, so that the solver's absolute tolerances do not depend on the unit of time."""
_SOLVER_NOISE = 1e-6


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    demand = Demand(instance)
    unit = (demand.ceiling() or Fraction(1)) / _CEILING_IN_MODEL
    model = _model(demand, unit)

    def report_solution(values: Floats) -> None:
        kits = [round(value) for value in values[:-1].tolist()]
        if demand.fits(kits):  # the solver's tolerance may let a limit be passed
            run.report_solution(demand.solution(kits))

    def report_bound(bound: float) -> None:
        run.report_bound(float(demand.rate_at_most(Fraction(bound * (1 + _SOLVER_NOISE)) * unit)))

    run.note(variables=model.variable_count, constraints=model.row_count)
    options = milp.options_for(run, log=True, on_solution=report_solution, on_bound=report_bound)
    result = milp.solve(model, run.backend, options)
    if result.outcome is milp.Outcome.INFEASIBLE:
        run.report_infeasible()
    run.note(nodes=result.nodes)


def _model(demand: Demand, unit: Fraction) -> milp.Model:
    builder, operations = milp.ModelBuilder(), demand.operations
    most = [node.kits or np.inf for node in operations]
    kits = builder.add_variables(len(most), lower=demand.fewest_kits, upper=most, integer=True)
    rate = builder.add_variables(cost=1, upper=_CEILING_IN_MODEL)
    capacities = builder.add_rows(len(operations), lower=0)
    builder.add_terms(capacities, kits)
    builder.add_terms(capacities, rate, [-float(load * unit) for load in demand.loads])
    for name, available in demand.resources.items():
        amounts = [float(node.needs.get(name, 0)) for node in operations]
        builder.add_terms(builder.add_rows(upper=float(available)), kits, amounts)
    return builder.build(maximise=True)


ALGORITHM = Algorithm(solve, "the paper's integer program", "exact", uses_backend=True)
