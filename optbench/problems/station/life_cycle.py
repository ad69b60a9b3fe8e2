"""The life-cycle automaton of a route (the paper's section 7), for all trains of a station."""

import math
from dataclasses import dataclass
from enum import IntEnum

from optbench.problems.station.passability import (
    IS_STRAIGHT,
    Term,
    Variable,
    barred,
    initial_function,
    product,
    route_function,
    signals,
)
from optbench.problems.station.routes import alternatives
from optbench.problems.station.types import Instance, Port, Route


class State(IntEnum):
    """Numbered as in the paper."""

    IDLE = 1
    SEARCHING = 2
    ASSEMBLING = 3
    READY = 4
    MOVING = 5
    DISMANTLING = 6


@dataclass
class Train:
    state: State = State.IDLE
    element: str | None = None
    """Where it is; None outside the station."""
    wanted: tuple[Port, Port] | None = None
    route: Route = ()
    function: Term | None = None
    passed: int = 0
    """Its index in the route."""


class Controller:
    """Each event returns whether it was accepted; a refused one changes nothing.

    A route is locked from the moment it is chosen until it is dismantled, and a standing train
    keeps its block. A faulty element stays in position and cannot turn a signal green.
    """

    def __init__(self, instance: Instance) -> None:
        self.station = instance.station
        self.trains: dict[str, Train] = {}
        self.faulty: set[str] = set()
        self._fixed = initial_function(instance)
        self._unavailable = instance.unavailable
        straight = {(switch, IS_STRAIGHT) for switch in self.station.switches}
        self.ones: set[Variable] = (straight | self._fixed.ones) - self._fixed.zeros
        """The equipment: green signals and straight switches."""

    def place(self, name: str, block: str) -> bool:
        """A new train stands on a free block."""
        held = {passage.element for train in self.trains.values() for passage in train.route}
        is_free = block not in held.union(
            self._unavailable, (t.element for t in self.trains.values())
        )
        if name in self.trains or not is_free:
            return False
        self.trains[name] = Train(element=block)
        return True

    def request(self, name: str, origin: Port, destination: Port) -> bool:
        """State 1 to 2. A train in the station must start where it stands."""
        train = self.trains.get(name, Train())
        if train.state is not State.IDLE or train.element not in (None, origin.element):
            return False
        train.state, train.wanted = State.SEARCHING, (origin, destination)
        self.trains[name] = train
        return True

    def search(self, name: str, deadline: float = math.inf) -> bool:
        """State 2 to 3, locking the first compatible route; back to 1 if there is none."""
        if not (train := self._in_state(name, State.SEARCHING)):
            return False
        assert train.wanted
        others = [other for other in self.trains.values() if other is not train]
        standing = [other.element for other in others if other.element and not other.route]
        locked = [other.function for other in others if other.function]
        active = product([self._fixed, barred(self.station, standing), *locked])
        route = next(alternatives(self.station, *train.wanted, active, deadline), None)
        if route is None:
            train.state = State.IDLE
            return True
        train.state, train.route, train.passed = State.ASSEMBLING, route, 0
        train.element, train.function = route[0].element, route_function(self.station, route)
        return True

    def assemble(self, name: str) -> bool:
        """Command the switches and signals: state 3 to 4 if all obey, otherwise to 6."""
        if not (train := self._in_state(name, State.ASSEMBLING)):
            return False
        commanded = _before_departure(train)
        self._command(commanded)
        obeyed = commanded.ones <= self.ones and commanded.zeros.isdisjoint(self.ones)
        train.state = State.READY if obeyed else State.DISMANTLING
        return True

    def permit(self, name: str) -> bool:
        """State 4 to 5: the exit signal of the first block turns green."""
        train = self._in_state(name, State.READY)
        if not train or train.element in self.faulty:
            return False
        self.ones.add(_starting_signal(train.route))
        train.state = State.MOVING
        return True

    def advance(self, name: str) -> bool:
        """The train enters the next element and the signals it passes turn red; 6 at the last."""
        if not (train := self._in_state(name, State.MOVING)):
            return False
        left, entered = train.route[train.passed : train.passed + 2]
        train.element, train.passed = entered.element, train.passed + 1
        self.ones -= signals(self.station, left.element)
        self.ones -= signals(self.station, entered.element) - {(train.element, f"y{entered.exit}")}
        if entered == train.route[-1]:
            train.state = State.DISMANTLING
        return True

    def cancel(self, name: str) -> bool:
        """State 3 or 4 to 6. A train that may be moving keeps its route."""
        if not (train := self._in_state(name, State.ASSEMBLING, State.READY)):
            return False
        train.state = State.DISMANTLING
        return True

    def dismantle(self, name: str) -> bool:
        """State 6 to 1: all signals of the route turn red and its locks go."""
        if not (train := self._in_state(name, State.DISMANTLING)):
            return False
        self._command(barred(self.station, (passage.element for passage in train.route)))
        train.state, train.route, train.function = State.IDLE, (), None
        return True

    def leave(self, name: str) -> bool:
        """A train without a route leaves the model and frees its block."""
        if not self._in_state(name, State.IDLE):
            return False
        del self.trains[name]
        return True

    def throw(self, switch: str) -> bool:
        """Move a switch to its other position by hand, unless it is locked, closed or faulty."""
        is_locked = any(p.element == switch for train in self.trains.values() for p in train.route)
        is_fixed = switch in self._unavailable or switch in self.faulty
        if is_locked or is_fixed or not self.station.is_switch(switch):
            return False
        self.ones ^= {(switch, IS_STRAIGHT)}
        return True

    def _in_state(self, name: str, *states: State) -> Train | None:
        train = self.trains.get(name)
        return train if train and train.state in states else None

    def _command(self, term: Term) -> None:
        self.ones |= {variable for variable in term.ones if variable[0] not in self.faulty}
        self.ones -= term.zeros - {(element, IS_STRAIGHT) for element in self.faulty}


def _starting_signal(route: Route) -> Variable:
    return route[0].element, f"y{route[0].exit}"


def _before_departure(train: Train) -> Term:
    assert train.function
    held = {_starting_signal(train.route)}
    return Term(train.function.ones - held, train.function.zeros | held)
