"""A flat relaxation: links are cut, and a route over them falls into pieces that count singly.

A request has a worth at each cut link on its way: 0 at its origin, its weight at its destination.
A piece weighs what it adds to that worth, so the pieces of a route weigh as much as the whole.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from optbench.problems.station.types import Instance, Port, Request, Station

from ..common.network import GOALS, NONE, STARTS, Floats, Network

Link = tuple[Port, Port]
Places = tuple[Port, ...]


def stub(port: Port) -> Port:
    """The dead end that takes the place of the port's link. No file can spell its name."""
    return Port(f"\0{port}", 1)


def with_stubs(station: Station, cuts: Sequence[Link]) -> Station:
    ports = [port for link in cuts for port in link]
    gone = set(ports)
    links = [link for link in station.links if link[0] not in gone]
    return replace(
        station,
        blocks=(*station.blocks, *(stub(port).element for port in ports)),
        links=(*links, *((port, stub(port)) for port in ports)),
    )


def relaxed(instance: Instance, cuts: Sequence[Link], network: Network, prices: Floats) -> Instance:
    """Its optimum is at least the instance's. The prices only make it tight."""
    exits = [port for link in cuts for port in link]
    heaviest: dict[tuple[Places, Places, bool], float] = {}
    for request, worths in zip(
        instance.requests, _worths(instance, exits, network, prices), strict=True
    ):
        starts = [(request.origins, 0.0, request.standing)]
        starts += [((stub(instance.station.across[it]),), worths[it], False) for it in worths]
        ends = [((stub(port),), worth) for port, worth in worths.items()]
        for at, (origins, before, standing) in enumerate(starts):
            for goals, after in [*ends, (request.destinations, request.weight)] if at else ends:
                key = origins, goals, standing
                heaviest[key] = max(heaviest.get(key, 0.0), after - before)
    pieces = [
        Request(
            f"\0{at}",
            origins[0],
            goals[0],
            weight,
            other_origins=origins[1:],
            other_destinations=goals[1:],
            standing=standing,
        )
        for at, ((origins, goals, standing), weight) in enumerate(heaviest.items())
        if weight > 0
    ]
    station = with_stubs(instance.station, cuts)
    return replace(instance, station=station, requests=(*instance.requests, *pieces))


def _worths(
    instance: Instance, exits: list[Port], network: Network, prices: Floats
) -> Iterator[dict[Port, float]]:
    """By request and port of a cut link that it can leave by: half of its profit goes each way."""
    legs = {port: at for at, port in enumerate(instance.station.across)}
    later, side = np.nonzero(network.before != NONE)
    tolls = prices[network.tail[later]] + np.finfo(float).tiny  # an arc of length 0 would vanish
    graph = sparse.csr_array((tolls, (network.before[later, side], later)), (len(legs),) * 2)
    cut = [legs[port] for port in exits]
    behind = dijkstra(graph.T, indices=cut) + prices[network.tail]
    ahead = dijkstra(graph, indices=cut) + prices[network.head]
    for request, slices in zip(instance.requests, network.slices, strict=True):
        starts, goals = (network.lists[slice(*slices[kind])] for kind in (STARTS, GOALS))
        paid = behind[:, starts].min(axis=1, initial=np.inf)
        due = ahead[:, goals].min(axis=1, initial=np.inf)
        yield {
            exits[at]: min(max((request.weight + paid[at] - due[at]) / 2, 0.0), request.weight)
            for at in np.flatnonzero(np.isfinite(paid + due))
        }
