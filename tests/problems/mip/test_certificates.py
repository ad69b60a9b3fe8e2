"""A linear program's verdict comes with a proof that the checker confirms without a solver."""

import json

import pandas as pd
import pytest

import optbench
from optbench.algorithm import Run
from optbench.errors import InvalidSolutionError, UnavailableError
from optbench.problems.mip import PROBLEM
from optbench.problems.mip.types import Settings
from optbench.records.claims import check_claims
from optbench.reporting.tables.accuracy import accuracy_table
from tests.support import command, or_skip, solve_here, study_here, write

# The dual of this textbook example has the solution (0, 1.5, 1), and both have the value 36.
GLASS = "max\n 3 x + 5 y\nst\n one: x <= 4\n two: 2 y <= 12\n three: 3 x + 2 y <= 18\nend\n"
BEST = {"x": 2, "y": 6}
NONE = "min\n x\nst\n low: x + y >= 5\n high: x + y <= 3\nend\n"
ENDLESS = "max\n x + y\nst\n near: x - y <= 1\nend\n"
INFEASIBLE = "bgetam box1 ex72a forest6 galenet gams10am klein1 refinery woodinfe"


def read(text):
    return PROBLEM.read(write("m.lp", text), Settings())


def record(**keys):
    return {"problem": "mip", "status": "optimal", "objective": 36} | keys


def test_duals_prove_their_bound():
    found = PROBLEM.evaluate(read(GLASS), {"values": BEST, "duals": {"two": 1.5, "three": 1}})
    assert (found.objective, found.bound, found.details["dual_violation"]) == (36, 36, 0)


@pytest.mark.parametrize(
    "duals",
    [{}, {"two": 1.5, "three": 0.99}, {"two": 3, "three": 2}, {"one": -3, "three": 2.5}, {"4": 1}],
)
def test_duals_that_were_tampered_with_are_refused(duals):
    read(GLASS)
    with pytest.raises(InvalidSolutionError):
        optbench.check("mip", "m.lp", record(solution={"values": BEST, "duals": duals}))


def test_a_tiny_dual_of_a_huge_row_cannot_forge_a_proof():
    instance = read("max\n x\nst\n cap: x <= 4\n huge: 1e9 x >= 0\nend\n")
    with pytest.raises(InvalidSolutionError, match="duals"):
        PROBLEM.evaluate(instance, {"values": {}, "duals": {"huge": 1e-9}})


def test_rays_are_checked():
    PROBLEM.check_certificate(read(NONE), {"duals": {"low": 1, "high": -1}})
    for duals in ({}, {"low": 1}, {"low": -1, "high": 1}, {"low": 1, "high": -2}):
        with pytest.raises(InvalidSolutionError):
            PROBLEM.check_certificate(read(NONE), {"duals": duals})
    PROBLEM.check_ray(read(ENDLESS), {"values": {}, "ray": {"x": 1, "y": 1}})
    for values, ray in (({}, {"x": 1}), ({}, {}), ({}, {"x": -1, "y": 2}), ({"x": 5}, {"y": 1})):
        with pytest.raises(InvalidSolutionError):
            PROBLEM.check_ray(read(ENDLESS), {"values": values, "ray": ray})


@pytest.mark.parametrize(
    ("text", "status"), [(GLASS, "optimal"), (NONE, "infeasible"), (ENDLESS, "unbounded")]
)
def test_every_backend_stores_a_proof(any_backend, text, status):
    try:
        result = solve_here("mip", read(text), backend=any_backend)
    except UnavailableError as error:
        pytest.skip(str(error))
    assert result.status == status
    assert result.certificate or result.solution["duals"] == pytest.approx({"two": 1.5, "three": 1})
    answer = {key: getattr(result, key) for key in ("status", "solution", "certificate")}
    assert optbench.check("mip", "m.lp", answer).objective == pytest.approx(
        {"optimal": 36, "infeasible": float("inf"), "unbounded": float("inf")}[status]
    )


@pytest.mark.slow
def test_all_of_netlib_passes_on_the_simplex_method(data, monkeypatch):
    original = Run.__init__
    monkeypatch.setattr(
        Run,
        "__init__",
        lambda *given, **keys: original(*given, **keys, options={"solver": "simplex"}),
    )
    paths = [p for p in sorted(or_skip(data / "netlib").glob("*.gz")) if p.stat().st_size < 1 << 17]
    for path in paths:
        result = solve_here("mip", PROBLEM.read(path, Settings()))
        assert result.status == "optimal" and result.details["dual_violation"] <= 1e-6, path.name
    assert len(paths) > 75


def test_published_infeasible_and_unbounded_programs_get_rays(data):
    for name in [*INFEASIBLE.split(), "gas11"]:
        path = or_skip(data / "mps-formats/highs" / f"{name}.mps")
        result = solve_here("mip", PROBLEM.read(path, Settings()))
        assert result.status == ("unbounded" if name == "gas11" else "infeasible")
        assert result.certificate, name


def test_a_first_order_method_is_solved_at_its_own_time_with_both_violations(data):
    or_skip(data / "netlib")
    write(
        "s.yaml",
        """
        problem: mip
        instances: {library: netlib, match: [afiro, adlittle, scagr7]}
        algorithms: [{name: exact, options: {highs: {solver: [simplex, pdlp]}}}]
        """,
    )
    folder = study_here("s.yaml").parent
    runs = optbench.load(folder)
    assert runs.solved.all() and (runs.charged_seconds < 60).all() and not runs.repairs.any()
    assert runs.proved[runs.solver == "simplex"].all() and not runs.proved.all()
    assert "Dual violation" in (folder / "tables/mip-accuracy.csv").read_text()


@pytest.mark.slow
def test_check_and_recheck_confirm_a_verdict_and_refuse_a_forged_one():
    instance = read(GLASS)
    solved = optbench.solve("mip", "m.lp")
    check_claims(PROBLEM, instance, solved)
    forged = json.loads(solved.model_dump_json())
    forged["solution"]["duals"]["one"] = 1.0
    with pytest.raises(InvalidSolutionError, match="proves 40"):
        check_claims(PROBLEM, instance, optbench.Record(**forged))
    assert command("check", "mip", "m.lp", write("f.json", json.dumps(forged))).returncode == 1


def test_an_optimum_whose_duals_were_refused_is_not_counted_as_proved_by_them():
    runs = pd.DataFrame(
        {
            "details": [{"dual_violation": 0.0}, {}],
            "statistics": [{}, {"primal_violation": 0.0, "dual_violation": 50.0}],
        }
    )
    (table,) = accuracy_table(runs.assign(method="exact", solved=True, proved=True))
    assert table.rows[0][:4] == ["exact", 2, 2, 1]
