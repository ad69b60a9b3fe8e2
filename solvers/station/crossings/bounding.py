"""Sweeps the flat relaxation of a station, for a bound and for the plans that it suggests."""

from collections.abc import Mapping

from optbench.algorithm import Run
from optbench.problems.station.types import Instance, Route

from ..common.incumbent import Incumbent
from ..common.network import Network, network_of
from ..common.prices import Prices, find_prices
from ..common.reach import short_route
from ..rerouting.annealer import Annealer
from ..sweep.board import layout_of
from ..sweep.search import Sweep
from .flattening import flattened
from .pieces import relaxed

_FLATTENING_SHARE = 0.4
_MOST_ELEMENTS, _MOST_PIECES = 6000, 2_000_000


def sweep_in_pieces(best: Incumbent, network: Network, prices: Prices, patience: int) -> None:
    run, station = best.run, best.instance.station
    deadline = run.elapsed + _FLATTENING_SHARE * run.remaining
    if len(station.elements) > _MOST_ELEMENTS:
        return
    if not (flat := flattened(station, lambda: run.elapsed < deadline)):
        return
    cuts, columns = flat
    if len(best.instance.requests) * len(cuts) ** 2 > _MOST_PIECES:
        return
    instance = relaxed(best.instance, cuts, network, prices.elements)
    if layout := layout_of(instance, columns):
        loose, network = _Relaxed(instance, best), network_of(instance)
        Annealer(network, loose).fill()
        Sweep(layout, find_prices(network, loose), loose).widen(patience)


class _Relaxed(Incumbent):
    """Tells the true incumbent its bounds, and its plans without their pieces."""

    def __init__(self, instance: Instance, true: Incumbent) -> None:
        super().__init__(instance, Run(lambda event: None, time_limit=true.run.remaining))
        self._true = true

    @property
    def is_open(self) -> bool:
        return super().is_open and self._true.is_open

    def prove(self, bound: float) -> None:
        super().prove(bound)
        self._true.prove_estimate(self.bound)

    def offer(self, routes: Mapping[str, Route]) -> None:
        super().offer(routes)
        instance = self._true.instance
        whole = {each.id: routes[each.id] for each in instance.requests if each.id in routes}
        taken = set(instance.unavailable).union(p.element for way in whole.values() for p in way)
        for request in sorted(instance.requests, key=lambda request: -request.weight):
            if not self.run.remaining:
                break
            if whole.keys().isdisjoint([request.id, *instance.rivals[request.id]]) and (
                route := short_route(
                    instance.station, request, taken | instance.occupied_for(request)
                )
            ):
                whole[request.id] = route
                taken.update(passage.element for passage in route)
        self._true.offer(whole)
