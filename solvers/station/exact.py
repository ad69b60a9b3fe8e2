"""Annealing and a Lagrangian bound, then a sweep over the tracks or a flow model."""

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.types import Instance

from . import annealing
from .common.incumbent import Incumbent
from .common.network import corridor_sizes, network_of
from .common.prices import find_prices
from .common.warming import tiny_search
from .crossings.bounding import sweep_in_pieces
from .milp import solve_flow_model, whole_model
from .rerouting.annealer import Annealer
from .sweep.board import layout_of
from .sweep.search import Sweep

_MOST_ROUNDS = 7
_LEGS_PER_ROUND_FOR_SWEEP, _LEGS_PER_ROUND_FOR_MODEL = 25_000, 1_000
_SWEEP_WORK_PER_LEG = 20_000
"""A small part of the time that a solver takes for the flow model."""


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    best = Incumbent(instance, run)
    best.prove(sum(request.weight for request in instance.requests))
    network = network_of(instance)
    annealer = Annealer(network, best)
    annealer.fill()
    annealer.cool_until(1)
    prices = find_prices(network, best)
    # The corridors' size stands for what a proof will cost, and so for what a good start is worth.
    legs = int(corridor_sizes(network).sum())
    annealer.cool_until(_rounds(legs // _LEGS_PER_ROUND_FOR_SWEEP))
    if best.is_open and (layout := layout_of(instance)):
        sweep = Sweep(layout, prices, best)
        sweep.widen(patience=_SWEEP_WORK_PER_LEG * legs)
        run.note(nodes=sweep.extended)
    elif best.is_open and legs >= _LEGS_PER_ROUND_FOR_SWEEP:  # else the model is quick
        sweep_in_pieces(best, network, prices, patience=_SWEEP_WORK_PER_LEG * legs)
        annealer.adopt()
    annealer.cool_until(_rounds(legs // _LEGS_PER_ROUND_FOR_MODEL))
    if best.is_open:
        solve_flow_model(best)
    best.shorten()


def _rounds(effort: int) -> int:
    """Each round doubles the annealing's effort."""
    return min(_MOST_ROUNDS, effort.bit_length())


def _warm_up() -> None:
    annealing.warm_up()
    best = tiny_search()
    Annealer(network_of(best.instance), best).adopt()
    prices = find_prices(network_of(best.instance), best)
    if layout := layout_of(best.instance):
        Sweep(layout, prices, best).widen(patience=0)


ALGORITHM = Algorithm(
    solve,
    "a sweep from the bottom track to the top, or else one flow per origin",
    "exact",
    uses_backend=True,
    warm_up=_warm_up,
    revision=3,
    model=whole_model,
)
