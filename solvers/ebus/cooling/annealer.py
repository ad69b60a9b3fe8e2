"""The annealing loop. The limits on spending are soft, with prices that adapt."""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.kernels import kernel
from optbench.problems.ebus.types import Instance, Solution

from ..common.candidates import NOISE, Candidate
from ..common.patterns import find_patterns
from .moves import MOST_MOVED, move
from .plan import equip
from .tables import COST, EFFECT, Floats, Layout, Tables

FIRST_EFFORT = 500
_HOT, _COLD = 0.12, 0.006
"""Temperatures, in the effect of one bus."""
_SOFT, _STIFF = 0.004, 0.1
"""A limit's price rises by this share of the efficiency for each bus beyond it."""
_STAGES, _MOST_MOVES_IN_A_CALL = 200, 5000
_PRICE_STEP = 0.02


class Stage(NamedTuple):
    moves: int
    seed: int
    temperature: float
    ratio: float
    """What a unit of money must earn; 0 where only the effect counts."""
    stiffness: float
    shortfall_price: float
    excess_price: float
    min_spend: float
    budget: float
    whole_headways: bool
    seeks_ratio: bool


@kernel
def _merit(plan: Floats, stage: Stage) -> float:
    """An augmented Lagrangian of (1)."""
    short = max(0.0, stage.shortfall_price + stage.stiffness * (stage.min_spend - plan[COST]))
    over = max(0.0, stage.excess_price + stage.stiffness * (plan[COST] - stage.budget))
    penalty = (short * short + over * over) / (2 * stage.stiffness)
    return float(plan[EFFECT] - stage.ratio * plan[COST] - penalty)


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def _walk(
    city: Tables, plan: Floats, best: Floats, record: float, stage: Stage
) -> tuple[float, float]:
    """Returns the objective of ``best``, and the share of the moves spent below the limit."""
    random.seed(stage.seed)
    trial, orders = plan.copy(), np.empty((MOST_MOVED, 3))
    merit, below = _merit(plan, stage), 0
    for _ in range(stage.moves):
        is_sound = move(city, trial, orders, stage.whole_headways)
        while is_sound and random.random() < 0.25:
            is_sound = move(city, trial, orders, stage.whole_headways)
        if is_sound and stage.min_spend <= trial[COST] <= stage.budget:
            objective = trial[EFFECT] / trial[COST] if stage.seeks_ratio else trial[EFFECT]
            if objective > record + NOISE * abs(record) and _has_buses(city, trial):
                record = objective
                _copy(trial, best)
        threshold = merit + stage.temperature * math.log(1 - random.random())
        if is_sound and _merit(trial, stage) >= threshold:
            merit = _merit(trial, stage)
            _copy(trial, plan)
        else:
            _copy(plan, trial)
        below += plan[COST] < (stage.min_spend if stage.seeks_ratio else stage.budget)
    return record, below / stage.moves


@kernel
def _has_buses(city: Tables, plan: Floats) -> bool:
    places = 0.0
    for at in range(len(city.routes)):
        places += plan[city.routes[at].slot]
    return places > 0


class Annealer:
    def __init__(self, city: Instance, candidates: list[Candidate], seed: int) -> None:
        self._city, self._random = city, random.Random(seed)
        self._services = [each for each in map(find_patterns, candidates) if each.listed]
        self._layout = Layout(city, self._services)
        self._best, self._record = np.zeros(self._layout.size), -1.0
        self.moves = 0

    def cool(self, effort: int, run: Run, seconds: float = math.inf) -> Iterator[Solution]:
        """One descent from an empty plan, with ``effort`` moves for each route and bus type.

        It hurries if time is short, and yields each record.
        """
        moves = effort * len(self._services)
        city, tables, plan = self._city, self._layout.tables, np.zeros(self._layout.size)
        sites = tables.sites, tables.bays, tables.links
        if not self._services or not all(equip(*sites, plan, at) for at in range(len(sites[0]))):
            return
        bus_cost = float(np.median(tables.services["bus_cost"]))
        efficiency = self._bus_efficiency()
        seeks_ratio = city.goal == "efficiency"
        min_spend = max(city.min_spend, tables.services["bus_cost"].min()) * (1 - NOISE / 2)
        price = 0.1 if seeks_ratio else 0.7
        batch = min(max(moves // _STAGES, 50), _MOST_MOVES_IN_A_CALL)
        began, seconds = run.elapsed, min(seconds, run.remaining)
        for done in range(0, moves, batch):
            if run.elapsed - began >= seconds:
                return
            progress = max(done / moves, (run.elapsed - began) / seconds)
            if seeks_ratio and self._record > 0:
                efficiency = self._record
            stage = Stage(
                batch,
                self._random.getrandbits(31),
                efficiency * bus_cost * _HOT * (_COLD / _HOT) ** progress,
                efficiency * seeks_ratio,
                efficiency / bus_cost * _SOFT * (_STIFF / _SOFT) ** progress,
                efficiency * price * seeks_ratio,
                efficiency * price * (not seeks_ratio),
                float(min_spend),
                city.budget * (1 + NOISE / 2),
                city.headways == "whole",
                seeks_ratio,
            )
            before = self._record
            self._record, below = _walk(tables, plan, self._best, before, stage)
            self.moves += batch
            price = max(0.0, price + _PRICE_STEP * (2 * below - 1) * (1 if seeks_ratio else -1))
            if self._record > before:
                yield self._layout.decode(self._best)

    def _bus_efficiency(self) -> float:
        """The mean effect of a unit of money in buses, as a first scale for the prices."""
        ratios = []
        for each in self._services:
            candidate = each.candidate
            places, effects = self._city.effect_curve(self._city.routes[candidate.route])
            per_bus = effects[-1] / places[-1] * candidate.capacity / candidate.cycle_hours
            ratios.append(per_bus / candidate.bus_cost)
        return float(np.mean(ratios)) or 1 / self._city.budget
