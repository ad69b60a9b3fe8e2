"""The annealing's schedule, and its plans as routes."""

import numpy as np

from optbench.problems.station.types import Port, Route

from ..common.incumbent import Incumbent
from ..common.network import NONE, Floats, Integers, Network, corridor_sizes, labels_for
from ..common.reach import route_leaving
from .moves import anneal
from .plan import copy_routes, empty_plan

_HOT, _COLD = 0.25, 0.05
"""Temperatures, as shares of the mean weight."""
_FIRST_MOVES_PER_REQUEST = 25
_LEGS_PER_SLICE = 2_000_000
_NOISE_OFFSETS = 1024


class Annealer:
    def __init__(self, network: Network, best: Incumbent) -> None:
        self._rounds = self.moves = 0
        self._network, self._best = network, best
        self._rng = np.random.default_rng(best.run.seed)
        self._plans = empty_plan(network), empty_plan(network), empty_plan(network)
        self._labels = labels_for(network)
        corridors = corridor_sizes(network)
        self._routable = np.flatnonzero(corridors)
        self._slice = 1 + _LEGS_PER_SLICE // corridors.max(initial=1)

    @property
    def _can_gain(self) -> bool:
        is_served = self._plans[2].last[self._routable] != NONE
        return self._best.is_open and not is_served.all()

    def fill(self) -> None:
        """A move for each request, the heaviest first, that must not lose."""
        requests = self._routable[np.argsort(-self._network.weight[self._routable], kind="stable")]
        for first in range(0, len(requests), self._slice):
            part = requests[first : first + self._slice]
            self._advance(part, np.zeros(len(part)))

    def adopt(self) -> None:
        """Goes on from the best routes, whoever found them."""
        network, instance, plan = self._network, self._best.instance, empty_plan(self._network)
        legs = {port: at for at, port in enumerate(instance.station.across)}
        for at, request in enumerate(instance.requests):
            for passage in self._best.routes.get(request.id, ())[:-1]:
                plan.last[at] = leg = legs[Port(passage.element, passage.exit)]
                plan.entry[network.head[leg]] = leg
        for own in self._plans:
            copy_routes(plan, own, network.tail, network.head, np.arange(len(plan.last)))

    def cool_until(self, rounds: int) -> None:
        while self._rounds < rounds and self._can_gain:
            self._cool()

    def _cool(self) -> None:
        """A round from hot to cold. It starts where the last one ended, and is twice as long."""
        moves = _FIRST_MOVES_PER_REQUEST * len(self._routable) * 2**self._rounds
        self._rounds += 1
        for first in range(0, moves, self._slice):
            if not self._can_gain:
                return
            progress = np.arange(first, min(first + self._slice, moves)) / moves
            hot = _HOT * self._network.weight[self._routable].mean()
            temperatures = hot * (_COLD / _HOT) ** progress
            requests = self._rng.choice(self._routable, len(progress))
            self._advance(requests, self._rng.exponential(temperatures))

    def _advance(self, requests: Integers, allowances: Floats) -> None:
        if not self._best.is_open:
            return
        network, record = self._network, self._plans[2]
        noise = self._rng.random(network.element_count + _NOISE_OFFSETS)
        offsets = self._rng.integers(_NOISE_OFFSETS, size=len(requests))
        anneal(network, self._plans, self._labels, noise, requests, offsets, allowances)
        self.moves += len(requests)
        if network.weight[record.last != NONE].sum() > self._best.value:
            self._best.offer(self._routes())

    def _routes(self) -> dict[str, Route]:
        instance, record = self._best.instance, self._plans[2]
        ports = list(instance.station.across)
        routes = {}
        for request, leg in zip(instance.requests, record.last.tolist(), strict=True):
            exits = []
            while leg != NONE:
                exits.append(ports[leg])
                leg = record.entry[self._network.tail[leg]]
            if exits:
                routes[request.id] = route_leaving(instance.station, exits[::-1])
        return routes
