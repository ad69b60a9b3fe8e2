"""Turns routes into a solution, with the reason for each refusal."""

from optbench.algorithm import Run
from optbench.problems.freight.types import Reason

from .network import Network, Routes
from .router import Router

_SECONDS_BETWEEN_DRAFTS = 5.0


class Reporter:
    def __init__(self, network: Network, run: Run, router: Router | None = None) -> None:
        self._network, self._run = network, run
        self._router = router or Router(network)
        self._has_route: dict[int, bool] = {}
        self._last_draft = 0.0

    def report_draft(self, routes: Routes) -> None:
        """Now and then, and without reasons, so that a run that is cut short leaves something."""
        if self._run.elapsed > self._last_draft + _SECONDS_BETWEEN_DRAFTS:
            self._last_draft = self._run.elapsed
            self._run.report_solution(self._solution(routes))

    def report(self, routes: Routes) -> None:
        solution, names = self._solution(routes), self._network.instance.cargo.ids
        self._run.report_solution(solution)
        if len(routes) == len(names):
            return
        market = self._router.within(self._network.room(routes))
        reasons: dict[str, Reason] = {}
        for item, name in enumerate(names):
            if item in routes or not self._run.remaining:
                continue
            if not self._is_routable(item):
                reasons[name] = "no route in time"
            else:
                reasons[name] = "not placed" if self._router.cheapest(item, market) else "no room"
        self._run.report_solution(solution | {"reasons": reasons})

    def _is_routable(self, item: int) -> bool:
        """Whether it would have a route if every transport had room for it."""
        if item not in self._has_route:
            market = self._router.within(self._network.capacity + self._network.weight[item])
            self._has_route[item] = self._router.cheapest(item, market) is not None
        return self._has_route[item]

    def _solution(self, routes: Routes) -> dict[str, object]:
        instance, numbers = self._network.instance, self._network.numbers
        names, transports = instance.cargo.ids, instance.transports.ids
        return {
            "routes": {
                names[item]: [transports[numbers[leg]] for leg in routes[item]]
                for item in sorted(routes)
            },
            "refused": [name for item, name in enumerate(names) if item not in routes],
        }
