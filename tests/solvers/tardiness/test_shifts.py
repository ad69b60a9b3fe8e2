"""Property 6, and section 7.2."""

import random
from itertools import permutations

import numpy as np
import pytest

from optbench.errors import UnavailableError
from optbench.solvers.tardiness.early_shifts import exchanged
from optbench.solvers.tardiness.left_shifts import best_left_shifts
from tests.problems.tardiness.examples import jobs
from tests.problems.tardiness.oracle import is_active, optimum, starts_of, value
from tests.solvers.tardiness.draws import random_jobs
from tests.support import solve_here


def is_left_shift(moved, order, shifted):
    others = [job for job in order if job not in shifted]
    return (
        [job for job in moved if job in shifted] == shifted
        and [job for job in moved if job in others] == others
        and all(
            moved.index(job) < moved.index(other)
            for job in shifted
            for other in others
            if order.index(job) < order.index(other)
        )
    )


def test_the_best_left_shifts_agree_with_enumeration():
    for seed in range(100):
        instance, rng = random_jobs(seed), random.Random(seed)
        order = rng.sample(range(instance.job_count), instance.job_count)
        shifted = rng.sample(order, rng.randint(1, len(order)))
        found = best_left_shifts(instance, np.array(order), shifted).tolist()
        allowed = [moved for moved in permutations(order) if is_left_shift(moved, order, shifted)]
        assert tuple(found) in allowed
        assert value(instance, found) == min(value(instance, moved) for moved in allowed)


@pytest.mark.parametrize(("shifted", "cost"), [("2", 23), ("3", 23), ("2,3", 22), (None, 22)])
def test_two_shifts_gain_where_neither_does_alone(shifted, cost):
    instance = jobs(2, [0, 1, 1], [1, 1, 1], [1, 4, 2])
    result = solve_here("tardiness", instance, "left-shifts", order="1,2,3", shifted=shifted)
    assert result.objective == cost


@pytest.mark.parametrize("rows", [{"order": "1"}, {"order": "1,1"}, {"shifted": "3"}])
def test_wrong_rows_are_named(rows):
    with pytest.raises(UnavailableError, match=next(iter(rows))):
        solve_here("tardiness", jobs(2, [0, 1]), "left-shifts", **rows)


def test_early_shifts_lie_between_algorithm1_and_the_optimum():
    gains = 0
    for seed in range(60):
        instance = random_jobs(seed, "max-late")
        first, found = (
            solve_here("tardiness", instance, name).objective
            for name in ("algorithm1", "early-shifts")
        )
        assert first <= found <= optimum(instance)
        gains += found > first
    assert gains


def test_property_18_holds_as_its_words_have_it():
    applied = 0
    for seed in range(12):
        rng = random.Random(seed)
        release = [
            0,
            3,
            rng.randint(0, 8),
            rng.randint(12, 13),
            rng.randint(5, 7),
            rng.randint(0, 25),
        ]
        due = [rng.randint(5, 30) for _ in release]
        instance = jobs(4, release, [*due[:4], 40, due[5]], objective="max-late")
        for order in permutations(range(6)):
            moved = exchanged(instance, np.array(order), order.index(4))
            if moved is not None and is_active(instance, starts_of(instance, order)):
                applied += 1
                assert is_active(instance, starts_of(instance, moved.tolist()))
                assert value(instance, moved.tolist()) >= value(instance, order)
    assert applied > 10


def test_the_printed_order_of_property_18_is_not_active():
    instance = jobs(2, [0, 0, 0, 6, 3], [20] * 5, objective="max-late")
    assert is_active(instance, starts_of(instance, range(5)))
    assert not is_active(instance, starts_of(instance, [4, 2, 3, 0, 1]))
    assert exchanged(instance, np.arange(5), 4).tolist() == [0, 4, 3, 1, 2]
