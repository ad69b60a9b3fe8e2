"""Irregular multigraphs with real-valued times, unequal weights and per-transport dwell limits."""

import numpy as np
from pydantic import Field
from scipy.sparse import csgraph

from optbench.generator import Generator, SeededParameters
from optbench.problems.freight.types import (
    MOST_PLACES,
    Cargo,
    Floats,
    Indices,
    Instance,
    Transports,
)

from .limits import MOST_CARGO, MOST_TRANSPORTS, expected_pairs

_MINUTES_APART = 60.0
_SHORTEST_RIDE = 15.0
_NEIGHBOURS = 3
_SECOND_TRACK_SHARE = 0.3
_WEIGHTS = (1.0, 0.8, 0.6, 0.5, 1.2, 30.0)


class RandomParameters(SeededParameters):
    places: int = Field(8, ge=2, le=MOST_PLACES)
    """Points in a square, each linked to its nearest neighbours by one or two tracks."""
    cargo: int = Field(12, ge=1, le=MOST_CARGO)
    """Number of cargo; weights are uniform from 1 to 3."""
    transports: int = Field(200, ge=1, le=MOST_TRANSPORTS)
    """Number of transports, spread evenly over the tracks and at random over time."""
    horizon: float = Field(480.0, ge=1, le=10**6)
    """Minutes."""
    capacity: float = Field(4.0, gt=0)
    """Mean capacity; each transport's is within half of it."""
    max_legs: int = Field(6, ge=1)
    """J; a cargo's destination is at most this many links from its origin."""
    dwell_overrides: int = Field(3, ge=0, le=100)
    """Transports per cargo after which it has other dwell limits."""


def build(parameters: RandomParameters) -> Instance:
    random = np.random.default_rng(parameters.seed)
    points = random.uniform(0, _MINUTES_APART * parameters.places**0.5, (parameters.places, 2))
    distance = ((points[:, None] - points) ** 2).sum(axis=-1) ** 0.5 + _SHORTEST_RIDE
    links = _links(distance)
    transports = _transports(parameters, links, distance, random)
    headway = parameters.horizon * links.sum() / parameters.transports
    headway = min(headway, parameters.horizon / 2)
    travel = csgraph.dijkstra(np.where(links, distance + headway / 2, 0)).round(1)
    cargo = _cargo(parameters, links, travel, headway, random)
    wait = random.uniform(0, min(headway / 2, _SHORTEST_RIDE), travel.shape).round(1)
    dwell = {}
    for item in range(parameters.cargo):
        for leg in random.integers(parameters.transports, size=parameters.dwell_overrides):
            least = random.uniform(0, 30)
            dwell[item, int(leg)] = (
                round(least, 1),
                round(least + random.uniform(0, 3 * headway), 1),
            )
    return Instance(
        [f"P{place + 1}" for place in range(parameters.places)],
        cargo,
        transports,
        parameters.horizon,
        parameters.max_legs,
        _WEIGHTS,
        expected_pairs(travel, wait, cargo.destination),
        dwell,
    )


def _links(distance: Floats) -> Indices:
    """A spanning tree keeps the network connected."""
    links = csgraph.minimum_spanning_tree(distance).toarray() > 0
    nearest = np.argsort(distance, axis=1)[:, 1 : _NEIGHBOURS + 1]
    np.put_along_axis(links, nearest, True, axis=1)
    return (links | links.T).astype(np.int64)


def _transports(
    parameters: RandomParameters, links: Indices, distance: Floats, random: np.random.Generator
) -> Transports:
    count = parameters.transports
    tracks = [(*link, 1) for link in np.argwhere(links)]
    doubled = np.triu(random.random(links.shape) < _SECOND_TRACK_SHARE)
    tracks += [(*link, 2) for link in np.argwhere(links & (doubled | doubled.T))]
    origin, destination, edge = np.resize(random.permutation(tracks), (count, 3)).T.copy()
    departs = np.floor(random.uniform(0, 100 * parameters.horizon, count)) / 100
    slowness = random.uniform(0.8, 1.3, count)
    length = distance[origin, destination]
    return Transports(
        [f"T{number + 1}" for number in range(count)],
        origin,
        destination,
        departs,
        (departs + slowness * length).round(2),
        (parameters.capacity * random.uniform(0.5, 1.5, count)).round(1),
        (length / slowness / 5).round(2),
        list(map(str, edge)),
    )


def _cargo(
    parameters: RandomParameters,
    links: Indices,
    travel: Floats,
    headway: float,
    random: np.random.Generator,
) -> Cargo:
    count = parameters.cargo
    hops = csgraph.dijkstra(links, unweighted=True, limit=parameters.max_legs)
    pairs = np.argwhere(np.isfinite(hops) & (hops > 0))
    origin, destination = random.choice(pairs, count).T.copy()
    min_dwell = random.uniform(0, 10, count)
    return Cargo(
        [f"C{number + 1}" for number in range(count)],
        origin,
        destination,
        np.floor(random.uniform(0, 10 * parameters.horizon, count)) / 10,
        (headway * random.uniform(1.5, 4, count)).round(1),
        (travel[origin, destination] * random.uniform(1.3, 2.5, count) + headway).round(1),
        random.uniform(1, 3, count).round(1),
        min_dwell.round(1),
        (min_dwell + headway * random.uniform(1.5, 4, count)).round(1),
    )


GENERATOR = Generator(build, "An irregular multigraph with real-valued times", RandomParameters)
