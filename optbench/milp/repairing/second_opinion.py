"""Has other backends try to refute a proof about a model whose numbers may mislead a solver."""

import itertools
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from optbench.algorithm import Answer, Run
from optbench.milp.backends import BACKENDS
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.feasibility import StrictRules
from optbench.milp.numerics.proofs import is_closed
from optbench.milp.numerics.scaling import scaling_for
from optbench.milp.numerics.strain import is_strained
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.repairing.repairs import Solve

_WITNESS_TOLERANCE = 1e-8
"""Far below a solver's, so that no witness wins by using more of a tolerance than the claim."""

Decode = Callable[[Floats], Answer]


def ask_second_opinion(
    run: Run, claimant: str | None, model: Model, claim: Result | None, decode: Decode
) -> None:
    """If ``claim`` is a proof and the model is strained, have it tested once the run has ended.

    Without a ``claim`` the judges solve the model from nothing.
    """
    claim = claim or Result(Outcome.INFEASIBLE)
    is_proof = claim.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE)
    if is_proof and not model.extras and is_strained(model):
        run.after_the_clock(partial(_refute, run, claimant, model, claim, decode))


def _refute(
    run: Run, claimant: str | None, model: Model, claim: Result, decode: Decode, seconds: float
) -> None:
    """The judges take turns, until one of them finds nothing better."""
    deadline = time.monotonic() + seconds
    rules = StrictRules(model, _WITNESS_TOLERANCE, units=scaling_for(model).columns)
    options = Options(threads=run.threads, rules=rules)

    def testify(judge: str, values: Floats, bound: float | None = None) -> None:
        run.report_witness(judge, decode(values), bound)

    judges = (
        name
        for name, backend in BACKENDS.items()
        if not (backend.needs_licence or backend.is_optional)
    )
    for judge in itertools.cycle(sorted(judges, key=lambda name: name == claimant)):
        left = max(0.0, deadline - time.monotonic())
        options = replace(options, time_limit=left, on_solution=partial(testify, judge))
        found = Solve(model, judge, options).improve(claim.values)
        if found.values is None or is_closed(claim.objective, found.objective, options):
            return
        testify(judge, found.values, found.bound)
        claim = found
