import random
from dataclasses import replace

import pytest

from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.solvers.siding import exact
from optbench.solvers.siding.pairs import pair_model
from tests.problems.siding.examples import track
from tests.problems.siding.oracle import optimum
from tests.support import generated, solve_here

CRITERIA = ["total-time", "max-lateness"]


def any_windows(seed, trains, longest):
    """Releases may tie, windows may nest, and either segment may be the longer."""
    rng = random.Random(seed)
    headway = rng.randint(1, 2)
    running = [rng.randint(headway + 1, longest) for _ in range(2)]
    releases = [rng.randint(-2, trains * longest // 2) for _ in range(trains)]
    rows = [(rng.choice(["Ap", "Ao", "Bp", "Bo"]), r, r + rng.randint(0, 20)) for r in releases]
    return track(*running, headway, *rows, criterion=CRITERIA[seed % 2])


def proved(instance, algorithm="exact", **options):
    result = solve_here("siding", instance, algorithm, **options)
    assert result.status == "optimal", result.reason
    return result.priority, result.objective


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_exact_agrees_with_enumeration(seed):
    instance = any_windows(seed, trains=3 + seed // 20, longest=3)
    assert proved(instance) == optimum(instance)


@pytest.mark.parametrize("seed", range(16))
def test_exact_agrees_with_the_milp(seed):
    instance = any_windows(seed, trains=5, longest=9)
    assert proved(instance) == proved(instance, "milp")


def test_the_milp_runs_on_every_backend(backend):
    instance = generated("siding", trains=4)
    assert proved(instance, "milp", backend=backend) == proved(instance)


@pytest.mark.parametrize("seed", range(24))
def test_pruning_and_narrow_beams_lose_nothing(seed, monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_WIDTH", 1)
    shape = {"interval": [3, 12, 40][seed % 3], "time_a": [3, 12, 30, 8][seed // 6]}
    instance = generated("siding", trains=13, seed=seed, **shape)
    instance = replace(instance, criterion=CRITERIA[seed % 2])
    assert proved(instance) == proved(instance, "dp")


@pytest.mark.parametrize("algorithm", ["exact", "dp", "milp"])
@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        (track(2, 2, 1, ("Ao", 0, 6), ("Ap", 3, 9), ("Bp", 1, 7)), ([0], 6)),
        (track(4, 3, 2, ("Ao", 0, 7), ("Ap", 1, 9), ("Bo", 0, 7), ("Bp", 1, 11)), ([0], 39)),
        (track(4, 3, 2, ("Ao", 0, 7), ("Bo", 0, 7)), ([], 17)),
        (track(2, 2, 1, ("Ap", 0, 4), ("Bp", 0, 4)), ([1], 0)),
    ],
    ids=["rule 6", "the same train waits", "formula (15)", "final states"],
)
def test_the_counter_examples_to_the_printed_programme(algorithm, instance, expected):
    assert proved(instance, algorithm) == expected


def test_nested_windows_are_beyond_the_papers_programme_only():
    instance = track(4, 3, 2, ("Ap", 0, 30), ("Ap", 1, 8))
    assert proved(instance) == ([0], 0)
    with pytest.raises(UnavailableError, match="condition"):
        solve_here("siding", instance, "dp")


@pytest.mark.parametrize("checks", [0, 8, 25, 45])
def test_stopped_early_exact_has_a_schedule_and_a_valid_bound(checks, monkeypatch):
    instance = generated("siding", trains=20, interval=10)
    best = proved(instance)
    seconds = iter([1.0] * checks)
    monkeypatch.setattr(exact, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(Run, "remaining", property(lambda run: next(seconds, 0.0)))
    result = solve_here("siding", instance)
    assert result.status == "feasible"
    assert (result.bound_priority, result.bound) <= best <= (result.priority, result.objective)


@pytest.mark.slow
def test_times_of_nine_digits_are_proved_to_the_last(backend):
    instance = track(
        131037453,
        81848084,
        20222729,
        ("Ap", 134893356, 381067769),
        ("Bp", 20486761, 231772782),
        ("Ao", 8263817, 234553910),
        ("Bo", 406635119, 704047481),
        ("Ao", 456377788, 731921833),
    )
    assert proved(instance, "milp", backend=backend)[1] == proved(instance)[1] == 1043588046


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_milp_is_exact_however_coarse_its_steps(seed, monkeypatch):
    monkeypatch.setattr(pair_model, "_MOST_STEPS", [3, 25, 60][seed % 3])
    instance = any_windows(seed, trains=3 + (seed % 3 > 0), longest=9)
    assert proved(instance, "milp") == proved(instance)
