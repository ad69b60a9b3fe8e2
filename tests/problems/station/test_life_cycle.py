"""The automaton's transitions, and its safety under arbitrary events."""

import copy
import random
from collections import Counter

import pytest

from optbench.problems.station.life_cycle import Controller, State
from optbench.problems.station.passability import Term
from optbench.problems.station.types import Port, route_from
from tests.problems.station.examples import asking, port, tangle

TRAIN_EVENTS = ["search", "assemble", "permit", "advance", "dismantle"]


def with_route(*wanted):
    controller = Controller(asking())
    for name, ends in zip("AB", wanted, strict=False):
        assert controller.request(name, *map(port, ends.split())) and controller.search(name)
    return controller


def greens(controller):
    return {f"{name}({element})" for element, name in controller.ones if name != "s"}


def test_a_route_goes_through_the_six_states():
    controller = with_route("b5 b4")
    train = controller.trains["A"]
    assert train.state is State.ASSEMBLING
    assert controller.assemble("A") and train.state is State.READY
    assert greens(controller) == {"z31(c3)", "z12(c5)", "x1(b4)"}
    assert not controller.advance("A")
    assert controller.permit("A") and "y2(b5)" in greens(controller)
    assert controller.advance("A") and greens(controller) == {"z12(c5)", "x1(b4)"}
    assert not (controller.cancel("A") or controller.dismantle("A") or controller.throw("c5"))
    assert controller.advance("A") and controller.advance("A")
    assert (train.state, train.element, greens(controller)) == (State.DISMANTLING, "b4", set())
    assert controller.dismantle("A") and train.state is State.IDLE and controller.throw("c5")


def test_a_stuck_switch_leads_to_dismantling():
    controller = with_route("b5 b4")
    controller.faulty.add("c3")
    assert controller.assemble("A") and controller.trains["A"].state is State.DISMANTLING
    assert ("c3", "s") in controller.ones and not controller.permit("A")
    assert controller.dismantle("A") and not greens(controller)


def test_a_route_is_locked_before_it_is_assembled():
    assert with_route("b5 b4", "b1 b7").trains["B"].state is State.IDLE


def test_a_standing_train_keeps_its_block():
    controller = with_route("b1 b3")
    for event in ("assemble", "permit", "advance", "advance", "dismantle"):
        assert getattr(controller, event)("A")
    assert controller.request("B", port("b1"), port("b2")) and controller.search("B")
    assert "b4" in {passage.element for passage in controller.trains["B"].route}
    assert not controller.request("A", port("b5"), port("b7"))


def run_random_events(instance, seed, steps=1500):
    """Asserts safety after every event, from the trains' places and the equipment alone."""
    rng, station, controller = random.Random(seed), instance.station, Controller(instance)
    accepted = Counter()
    initial = set(controller.ones)
    for _ in range(steps):
        name = rng.choice("ABCD")
        before = {key: copy.copy(train) for key, train in controller.trains.items()}
        equipment = set(controller.ones)
        event = rng.choice([*TRAIN_EVENTS * 3, "request", "request", "cancel", "leave", "throw"])
        arguments = [name]
        if event == "request":
            here = before[name].element if name in before and rng.random() < 0.8 else None
            arguments += [
                Port(here or rng.choice(station.blocks)),
                Port(rng.choice(station.blocks)),
            ]
        elif event == "throw":
            arguments = [rng.choice(station.switches)]
        if rng.random() < 0.05:
            controller.faulty = set(rng.sample(station.elements, rng.randrange(3)))
        if not getattr(controller, event)(*arguments):
            assert (controller.trains, controller.ones) == (before, equipment), "refused, yet done"
            continue
        accepted[event] += 1

        held = list(instance.unavailable)
        for train in controller.trains.values():
            held += {train.element, *(passage.element for passage in train.route)} - {None}
        assert len(held) == len(set(held)), "one element, two trains"
        assert all(element in held for element, signal in controller.ones if signal != "s")
        assert not {element for element, _ in initial ^ controller.ones} & instance.unavailable
        moved = {element for element, variable in equipment ^ controller.ones if variable == "s"}
        for key, train in before.items():
            if (event, key) != ("assemble", name):
                assert not moved & {p.element for p in train.route}, "a locked switch moved"
        if event == "advance":
            old, new = before[name], controller.trains[name]
            element, entry = station.across[Port(old.element, old.route[old.passed].exit)]
            assert new.element == element
            if element in station.switches:
                leg, exit_ = 2 if (element, "s") in equipment else 3, new.route[new.passed].exit
                assert {entry, exit_} == {1, leg} and (element, f"z{entry}{exit_}") in equipment
            else:
                assert (element, f"x{entry}") in equipment
    return accepted


@pytest.mark.parametrize("seed", range(24))
def test_no_events_give_two_trains_one_element_or_move_a_locked_switch(seed):
    active = (route_from(["b2.2", "a2.1"]),) if seed % 4 else ()
    accepted = run_random_events(tangle(seed) if seed % 2 else asking(active=active), seed)
    assert accepted.keys() == {*TRAIN_EVENTS, "request", "cancel", "leave", "throw"}


def test_the_property_fails_without_the_product_test(monkeypatch):
    monkeypatch.setattr(Term, "admits", lambda self, other: True)
    with pytest.raises(AssertionError, match="two trains"):
        run_random_events(asking(), 0)


def test_the_property_fails_without_the_lock(monkeypatch):
    def throw(self, switch):
        self.ones ^= {(switch, "s")}
        return True

    monkeypatch.setattr(Controller, "throw", throw)
    with pytest.raises(AssertionError, match="locked switch"):
        run_random_events(asking(), 0)
