import random
from fractions import Fraction

import numpy as np
import pytest

from optbench.problems.conveyor.checker import capacities
from optbench.problems.conveyor.simulation import TooLargeError, item_times, simulate
from optbench.problems.conveyor.steady_state import SteadyState, steady_states
from optbench.problems.conveyor.structure import assemble
from optbench.problems.conveyor.types import Node
from tests.problems.conveyor.recursion import finish_time
from tests.support import generated


def random_cases(count):
    for seed in range(count):
        instance, rng = generated("conveyor", nodes=1 + seed % 16, seed=seed), random.Random(seed)
        yield instance, {node.name: rng.randint(1, 4) for node in instance.operations}


def chain(*durations):
    nodes = [
        Node(str(at), "op" if at else "bop", (str(at - 1),) * (at > 0), Fraction(time), kits=1)
        for at, time in enumerate(durations)
    ]
    return assemble(nodes, {}), {node.name: 1 for node in nodes}


def test_arrays_equal_the_recursion():
    for instance, kits in random_cases(150):
        t = finish_time(instance, kits)
        for items in (1, 13):
            for node, times in simulate(instance, kits, items):
                assert times.tolist() == [t(node.name, k) for k in range(len(times))]
            assert len(times) == items


def test_the_simulated_rate_is_the_predicted_one():
    for instance, kits in random_cases(300):
        state = steady_states(instance, kits)[instance.final.name]
        times = item_times(instance, kits, 3 * state.run + 5 * state.period + 50)
        rate = Fraction(state.period, int(times[-1] - times[-1 - state.period]))
        assert rate == min(capacities(instance, kits).values())


def test_steady_states_hold_and_are_the_least():
    for instance, kits in random_cases(150):
        states = steady_states(instance, kits)
        items = 30 + 20 * max(state.run + state.period for state in states.values())
        for node, times in simulate(instance, kits, items):
            state = states[node.name]
            assert (times[0], times[state.run]) == (state.first_finish, state.time)
            repeats = times[state.period :] - times[: -state.period] == int(state.advance)
            assert repeats[state.run :].all() and not (state.run and repeats[state.run - 1])
            intervals = np.diff(times[state.run :])
            assert all((intervals[s:] != intervals[:-s]).any() for s in range(1, state.period))


@pytest.mark.parametrize(("lead", "run"), [(5_000, 4_999), (5_000_000, None)])
def test_a_long_transient_is_not_taken_for_the_steady_state(lead, run):
    nodes = [
        Node("slow", "bop", (), Fraction(10), kits=1),
        Node("fast", "bop", (), Fraction(9), kits=1),
        Node("oven", "op", ("fast",), Fraction(lead), kits=lead),
        Node("join", "and", ("slow", "oven")),
    ]
    states = steady_states(assemble(nodes, {}), {"slow": 1, "fast": 1, "oven": lead})
    assert (states["join"].run if "join" in states else None) == run


def test_a_deep_chain_needs_no_recursion():
    assert item_times(*chain(*[1] * 3000), 5).tolist() == [3000, 3001, 3002, 3003, 3004]


def test_times_beyond_64_bits_stay_exact():
    instance, kits = chain(Fraction(1, 10**12), 10**9)
    assert item_times(instance, kits, 3).tolist() == [k * 10**21 + 1 for k in (1, 2, 3)]
    assert steady_states(instance, kits)["1"].advance == 10**9


def test_too_many_runs_are_refused():
    with pytest.raises(TooLargeError):
        item_times(*chain(1), 10**8)


def test_example_1_ends_its_third_item_after_three_over_the_rate():
    instance, kits = generated("conveyor", "example", number=1), dict.fromkeys("1235", 1)
    assert item_times(instance, kits, 3).tolist() == [5, 9, 13]
    assert 3 / min(capacities(instance, kits).values()) == 12


def test_the_steady_ray_of_example_3_rises_by_d_every_period():
    instance, kits = generated("conveyor", "example", number=3), dict.fromkeys("123", 1)
    assert steady_states(instance, kits)["3"] == SteadyState(14, 0, 14, advance=9, period=6)
    assert item_times(instance, kits, 7)[6] == 23
