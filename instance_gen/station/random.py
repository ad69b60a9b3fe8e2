"""Parallel tracks with groups of blocks, and throats of random crossovers between them."""

import math

import numpy as np
from pydantic import Field

from optbench.generator import Generator
from optbench.problems._settings import omitted_at_default
from optbench.problems.station.types import CENTRE, SIDE, STRAIGHT, Instance, Port, Station

from .traffic import TrafficParameters, random_requests


class RandomParameters(TrafficParameters):
    switches: int = Field(12, ge=0, le=5000)
    """Two make a crossover; an odd one leads to a siding."""
    tracks: int | None = Field(None, ge=2, le=500)
    """Parallel tracks; by default the square root of the switches."""
    throats: int = Field(2, ge=1, le=100)
    """Groups of crossovers. Each track has a block before, between and after them."""
    flyovers: int = omitted_at_default(0, ge=0, le=100)
    """Places at which two tracks, up to three apart, change over on bridges."""
    diamonds: int = omitted_at_default(0, ge=0, le=100)
    """Places at which two neighbouring tracks change over on a diamond crossing."""


class _Yard:
    """Grows from west to east."""

    def __init__(self, tracks: int) -> None:
        self.blocks: list[str] = []
        self.switches: list[str] = []
        self.crossings: list[str] = []
        self.links: list[tuple[Port, Port]] = []
        self.positions: dict[str, tuple[float, float]] = {}
        self.open_ends: dict[int, Port] = {}
        self.columns = [0] * (tracks + 1)

    def add(self, track: int, column: int, west: int, east: int, *, is_switch: bool) -> str:
        names = self.switches if is_switch else self.blocks
        name = f"{'c' if is_switch else 'b'}{len(names) + 1}"
        names.append(name)
        if track in self.open_ends:
            self.links.append((self.open_ends[track], Port(name, west)))
        self.open_ends[track], self.columns[track] = Port(name, east), column
        self.positions[name] = column, track
        return name

    def add_blocks(self, tracks: int) -> None:
        column = max(self.columns) + 1
        for track in range(tracks):
            self.add(track, column, 1, 2, is_switch=False)

    def add_crossover(self, leaves: int, joins: int) -> None:
        column = max(self.columns[leaves], self.columns[joins]) + 1
        facing = self.add(leaves, column, CENTRE, STRAIGHT, is_switch=True)
        trailing = self.add(joins, column + 1, STRAIGHT, CENTRE, is_switch=True)
        self.links.append((Port(facing, SIDE), Port(trailing, SIDE)))

    def add_siding(self, track: int) -> None:
        column = self.columns[track] + 1
        switch = self.add(track, column, CENTRE, STRAIGHT, is_switch=True)
        siding = self.add(track + 1, column + 1, 1, 2, is_switch=False)
        self.links.append((Port(switch, SIDE), Port(siding, 1)))

    def change_over(self, tracks: tuple[int, int], column: float, *, is_diamond: bool) -> None:
        """Does nothing where a track has changed over at that column already."""
        found = []
        for link in self.links:
            (left, track), (right, other) = (self.positions[port.element] for port in link)
            if track == other and track in tracks and left < column < right:
                found.append(link)
        if len(found) < 2:
            return
        self.links = [link for link in self.links if link not in found]
        swapped = [(found[0][0], found[1][1]), (found[1][0], found[0][1])]
        if not is_diamond:
            self.links += swapped
            return
        self.crossings.append(name := f"x{len(self.crossings) + 1}")
        self.positions[name] = column, sum(tracks) / 2
        for number, (west, east) in zip((1, 3), swapped, strict=True):
            self.links += [(west, Port(name, number)), (Port(name, number + 1), east)]


def build(parameters: RandomParameters) -> Instance:
    rng = np.random.default_rng(parameters.seed)
    tracks = parameters.tracks or max(2, math.isqrt(parameters.switches))
    yard = _Yard(tracks)
    yard.add_blocks(tracks)
    if parameters.switches % 2:
        yard.add_siding(tracks - 1)
    for throat in np.array_split(np.arange(parameters.switches // 2), parameters.throats):
        # Every pair of neighbouring tracks gets a crossover before any gets another.
        lower_tracks: list[int] = []
        while len(lower_tracks) < len(throat):
            lower_tracks += rng.permutation(tracks - 1).tolist()
        for lower in lower_tracks[: len(throat)]:
            yard.add_crossover(*rng.permutation([lower, lower + 1]).tolist())
        yard.add_blocks(tracks)
    for is_diamond in [False] * parameters.flyovers + [True] * parameters.diamonds:
        apart = 1 if is_diamond else min(3, tracks - 1)
        lower, column = rng.integers([0, 1], [tracks - apart, max(yard.columns)]).tolist()
        yard.change_over((lower, lower + apart), column + 0.5, is_diamond=is_diamond)
    elements = tuple(yard.blocks), tuple(yard.switches)
    station = Station(*elements, tuple(yard.links), yard.positions, tuple(yard.crossings))
    return Instance(station, random_requests(station, parameters, rng))


GENERATOR = Generator(build, "parallel tracks joined by random crossovers", RandomParameters)
