"""What every backend must do alike, those of installed plugins too: choose one with -k."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp import ModelBuilder, Options, Outcome, backends
from optbench.milp.within_run import round_bound
from tests.support import command, write

WITHOUT_PROPOSALS = {"cpsat"}


@pytest.fixture
def backend(any_backend):
    return any_backend


@pytest.fixture
def continuous_backend(backend):
    builder = ModelBuilder()
    builder.add_variables(upper=0.5)
    try:
        milp.solve(builder.build(), backend)
    except UnavailableError as error:
        pytest.skip(str(error))
    return backend


def knapsack():
    """The optimum takes items 1 and 2: 100 + 120 + 5."""
    builder = ModelBuilder()
    items = builder.add_binaries(3, cost=[60, 100, 120])
    builder.add_terms(builder.add_rows(upper=50), items, [10, 20, 30])
    return builder.build(maximise=True, offset=5)


def market_split(rows=6, whole=True):
    """Tiny, but far too hard to prove within a test. Also returns a perfect solution."""
    rng = np.random.default_rng(0)
    weights = rng.integers(100, size=(rows, 10 * (rows - 1)))
    planted = rng.integers(2, size=weights.shape[1])
    builder = ModelBuilder()
    chosen = builder.add_binaries(weights.shape[1])
    slack = builder.add_variables(
        (rows, 2), cost=1, upper=5000 if whole else math.inf, integer=whole
    )
    equations = builder.add_equations((rows, 1), (weights @ planted)[:, None])
    builder.add_terms(equations, chosen, weights)
    builder.add_terms(equations, slack, [1, -1])
    return builder.build(), np.concatenate([planted, np.zeros(2 * rows)])


def node_limit(nodes):
    names = {"highs": "mip_max_nodes", "scip": "limits/nodes", "gurobi": "NodeLimit"}
    names |= {"cplex": "mip.limits.nodes", "xpress": "maxnode", "copt": "NodeLimit"}
    names["cpsat"] = "max_number_of_conflicts"
    return {backend: {name: nodes} for backend, name in names.items()}


def test_a_maximum_with_an_offset(backend):
    result = milp.solve(knapsack(), backend)
    assert result.outcome is Outcome.OPTIMAL
    assert (result.objective, result.bound) == pytest.approx((225, 225))
    assert result.values == pytest.approx([0, 1, 1])


def test_every_kind_of_variable_and_row(continuous_backend, backend):
    builder = ModelBuilder()
    general = builder.add_variables(integer=True, cost=-1)
    free = builder.add_variables(lower=-math.inf, cost=1)
    builder.add_variables(lower=-math.inf, upper=-2, cost=-1)
    builder.add_variables(lower=-7.5, upper=-2, cost=1, integer=True)
    builder.add_variables(lower=3, upper=3)
    builder.add_variables(upper=0)
    builder.add_terms(builder.add_rows(lower=1, upper=15), [general, general])
    builder.add_terms(builder.add_rows(lower=-1 / 3, upper=9), free)
    builder.add_terms(builder.add_rows(), free)
    builder.add_rows(lower=-1, upper=1)
    result = milp.solve(builder.build(), backend)
    assert result.values == pytest.approx([7, -1 / 3, -2, -7, 3, 0], abs=1e-9)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(("upper", "outcome"), [(-1, Outcome.INFEASIBLE), (1, Outcome.UNBOUNDED)])
def test_infeasible_and_unbounded_are_told_apart(
    continuous_backend, backend, integer, upper, outcome
):
    builder = ModelBuilder()
    builder.add_variables(cost=-1, integer=integer)
    builder.add_terms(builder.add_rows(upper=upper), builder.add_variables(2, integer=integer))
    result = milp.solve(builder.build(), backend)
    assert (result.outcome, result.values, result.bound) == (outcome, None, None)


def test_models_without_rows_or_variables(backend):
    builder = ModelBuilder()
    assert milp.solve(builder.build(offset=2), backend).objective == 2
    builder.add_binaries(cost=-1)
    assert milp.solve(builder.build(), backend).objective == -1


@pytest.mark.parametrize("maximise", [False, True])
def test_duals_are_the_slopes_of_the_optimum(continuous_backend, backend, maximise):
    rng = np.random.default_rng(1)
    for _ in range(5):
        builder = ModelBuilder()
        amounts = builder.add_variables(6, lower=-5, upper=5, cost=rng.normal(size=6))
        rows = builder.add_rows(
            5, lower=[-1, -math.inf, -2, 0.5, -1], upper=[1, 2, math.inf, 0.5, 1]
        )
        builder.add_terms(rows[:4, None], amounts, rng.normal(size=(4, 6)))
        builder.add_terms(rows[4], amounts[0], 2)
        model = builder.build(maximise=maximise)
        result = milp.solve(model, backend, Options(duals=True))
        for row, shift in enumerate(1e-4 * np.eye(5)):
            moved = replace(
                model, row_lower=model.row_lower + shift, row_upper=model.row_upper + shift
            )
            slope = (milp.solve(moved, "highs").objective - result.objective) / 1e-4
            assert result.duals[row] == pytest.approx(slope, abs=1e-4)
        is_basic = np.abs(result.values) < 5 - 1e-6
        assert result.reduced_costs[is_basic] == pytest.approx(0, abs=1e-7)


@pytest.mark.slow
def test_the_time_limit_stops_a_stream_of_improvements(backend):
    model, _ = market_split()
    objectives, bounds = [], []
    options = Options(
        time_limit=1.5,
        on_solution=lambda values: objectives.append(model.objective(values)),
        on_bound=bounds.append,
    )
    result = milp.solve(model, backend, options)
    assert result.outcome is Outcome.LIMIT
    assert len(objectives) > 1 and all(old > new for old, new in pairwise(objectives))
    assert objectives[-1] == pytest.approx(result.objective)
    assert bounds == sorted(bounds) and bounds[-1] == result.bound == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("callback", ["on_solution", "on_bound", "propose"])
def test_callbacks_run_during_the_search_and_their_errors_come_through(backend, callback):
    def refuse(*_):
        raise ZeroDivisionError

    if callback == "propose" and backend in WITHOUT_PROPOSALS:
        pytest.skip("it takes no solutions during its search")
    # Were it called only at the end, this would take the whole hour.
    with pytest.raises(ZeroDivisionError):
        milp.solve(market_split()[0], backend, Options(time_limit=3600, **{callback: refuse}))


def test_a_warm_start_is_used_and_a_bad_one_ignored(backend):
    model, perfect = market_split()
    result = milp.solve(model, backend, Options(time_limit=20, start=perfect))
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, 0)
    assert milp.solve(knapsack(), backend, Options(start=np.ones(3))).objective == 225


def test_proposals_reach_a_presolved_model_and_are_counted(backend):
    if backend in WITHOUT_PROPOSALS:
        pytest.skip("it takes no solutions during its search")
    split, perfect = market_split()
    # Presolving removes these two, so the solver's space is no longer ours.
    model = replace(
        split,
        cost=np.append(split.cost, [1, 0]),
        lower=np.append(split.lower, [0, 2]),
        upper=np.append(split.upper, [1, 2]),
        integer=np.append(split.integer, [True, True]),
        matrix=sparse.hstack([split.matrix, np.zeros((split.row_count, 2))], format="csr"),
    )
    infeasible = np.append(np.zeros_like(perfect), [0, 2])
    proposals = iter([None, infeasible - np.eye(len(infeasible))[-2], np.append(perfect, [0, 2])])
    options = Options(time_limit=20, heuristics=False, propose=lambda: next(proposals, None))
    result = milp.solve(model, backend, options)
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, 0)
    assert (result.proposed, result.accepted) == (2, 1)


def test_without_heuristics_the_root_finds_fewer_solutions(backend):
    if backend in WITHOUT_PROPOSALS:
        pytest.skip("its search is all there is on one thread")

    def incumbents(heuristics):
        found = []
        options = Options(heuristics=heuristics, native=node_limit(1), on_solution=found.append)
        milp.solve(market_split()[0], backend, options)
        return len(found)

    assert incumbents(False) < incumbents(True)


def test_no_time_gives_no_proof(backend):
    assert milp.solve(market_split()[0], backend, Options(time_limit=0)).outcome is Outcome.LIMIT


@pytest.mark.slow
def test_the_seed_decides_the_search(backend):
    def incumbents(seed):
        found = []
        options = Options(seed=seed, native=node_limit(50), on_solution=found.append)
        milp.solve(market_split()[0], backend, options)
        return str(found)

    first = incumbents(0)
    assert incumbents(0) == first
    assert any(incumbents(seed) != first for seed in (1, 2, 3))


def test_threads_may_change_between_solves(backend):
    for threads in (2, 1):
        assert milp.solve(knapsack(), backend, Options(threads=threads)).objective == 225


def test_native_parameters_reach_their_solver(backend):
    native = node_limit(1)
    assert milp.solve(market_split()[0], backend, Options(native=native)).outcome is Outcome.LIMIT


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_another_solver_reads_an_exported_model(tmp_path, suffix):
    import pyscipopt

    milp.export(knapsack(), tmp_path / f"model{suffix}")
    scip = pyscipopt.Model()
    scip.readProblem(str(tmp_path / f"model{suffix}"))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(225)


def test_a_model_beyond_the_free_gurobi_licence_is_unavailable():
    if backends.licences("gurobi") == {"gurobi": "full"}:
        pytest.skip("this machine has a full Gurobi licence")
    builder = ModelBuilder()
    builder.add_binaries(2001)
    with pytest.raises(UnavailableError, match=r"2,001 variables.*GRB_LICENSE_FILE"):
        milp.solve(builder.build(), "gurobi")


@pytest.mark.slow
def test_a_broken_gurobi_licence_is_unavailable(diamond, monkeypatch):
    monkeypatch.setenv("GRB_LICENSE_FILE", str(write("gurobi.lic", "nonsense").absolute()))
    done = command("solve", "rppdp", diamond, "--algorithm", "a1", "--backend", "gurobi")
    assert done.returncode == 1
    assert "unavailable" in done.stdout and "GRB_LICENSE_FILE" in done.stdout


def test_rounding_a_bound_forgives_noise_only():
    assert [round_bound(bound) for bound in (6.9999999, 7.0000001, 7.02)] == [7, 7, 8]
    assert [round_bound(bound, True) for bound in (6.98, 6.9999999, 7.5)] == [6, 7, 7]
