"""The comparing tables and the overview, on cases worked out by hand. The limit is 100 s."""

import csv
import io

import pytest

from optbench.display.formats import to_csv
from optbench.reporting.analysis import subsets
from optbench.reporting.analysis.pairs import Evidence
from optbench.reporting.analysis.variability import variability_tables
from optbench.reporting.page import overview
from optbench.reporting.tables.by_case import objectives_table, times_table
from optbench.reporting.tables.by_method import progress_table, summary_table
from optbench.reporting.tables.pairs import pairs_table, verdicts
from tests.reporting.handmade import comparison, ended, optimal

TIMEOUT = ended("feasible", 100, 12, 6)


def proofs(*seconds, **keys):
    return [optimal(each, **keys) for each in seconds]


def means(results, **keys):
    """Time, gap and excess by method."""
    rows = summary_table(comparison(results, **keys).stored).rows
    return {row[0]: [row[7], *row[9:]] for row in rows}


def test_answering_only_the_easy_case_gives_no_good_mean():
    found = means(
        {"fragile": [optimal(0), ended("no_solution", 0.1)], "sound": [optimal(0), TIMEOUT]}
    )
    assert found["fragile"] == pytest.approx([101**0.5 - 1, 50, 50])
    assert found["sound"] == pytest.approx([101**0.5 - 1, 25, 0])


@pytest.mark.parametrize("status", ["crashed", "out_of_memory", "invalid", "no_solution"])
@pytest.mark.parametrize("heuristics", [(), ("poor", "failing")])
def test_failing_never_improves_a_mean(status, heuristics):
    poor = ended("feasible", 101, 90, -500)
    results = {"best": [optimal()], "poor": [poor], "failing": [ended(status, 0.01)]}
    found = means(results, heuristics=heuristics)
    pairs = zip(found["failing"], found["poor"], strict=True)
    assert all(failing is None or failing >= poor for failing, poor in pairs)
    assert found["failing"][::2] == pytest.approx([100, 100])


def test_an_optimum_of_zero_gives_no_infinite_excess_or_gap():
    results = {
        "a": [optimal(1, 0)],
        "b": [ended("feasible", 1, 3, 0)],
        "c": [ended("feasible", 1, 0, -1)],
    }
    assert comparison(results).runs[["excess", "gap"]].to_numpy().tolist() == [
        [0, 0],
        [100, 100],
        [0, 100],
    ]


def test_unbounded_counts_as_proved():
    (row,) = summary_table(comparison({"a": [ended("unbounded", 3)]}).stored).rows
    assert (row[2], row[7], row[9]) == (1, pytest.approx(3), 0)


def test_the_note_names_every_solver_that_a_run_used():
    versions = {"python": "3", "numpy": "2", "gurobi": "14.0"}
    results = {"a": [optimal(versions=versions)], "b": [optimal(versions={"highs": "1.16"})]}
    assert (
        summary_table(comparison(results).stored)
        .notes[-1]
        .startswith("Ours: gurobi 14.0, highs 1.16; ")
    )


def test_a_pair_is_a_case_with_its_seeds_averaged():
    results = {
        "new": [proofs(0, 2), proofs(3, 11), proofs(1, 1)],
        "old": [proofs(3, 3), proofs(10, 20), [optimal(26), ended("crashed", 1)]],
    }
    own = comparison(results, analysis={"baseline": "old"})
    (table,) = pairs_table(Evidence(own))
    header, row = list(csv.reader(io.StringIO(to_csv(table))))[:2]
    assert (
        ",".join(header) == "method,baseline,measure,cases,ratio,low,high,p,p_holm,wins,losses,ties"
    )
    assert row[:4] + row[7:] == ["new", "old", "seconds", "3", "0.25", "0.25", "3", "0", "0"]
    assert float(row[4]) == pytest.approx(((2 * 8 * 2) ** (1 / 3) - 1) / (16 - 1))
    assert (
        "too few cases to tell for new (3 without a tie, where the test needs at least 6)"
        in table.notes[0]
    )


def test_the_verdict_follows_holms_correction():
    times = range(1, 9)
    results = {
        "base": proofs(*times),
        "half": proofs(*(t / 2 for t in times)),
        "twice": proofs(*(2 * t for t in times)),
        "mixed": proofs(*(t + (-1) ** t / 2 for t in times)),
    }
    own = comparison(results, analysis={"shift": 0})
    pairs = [pair for pair in Evidence(own).against_baseline if pair.measure == "seconds"]
    assert [pair.p_holm for pair in pairs] == pytest.approx([3 / 128, 3 / 128, pairs[2].p])
    assert verdicts(Evidence(own)) == [
        "In time, against base: half (ratio 0.500, interval 0.500 to 0.500) is significantly "
        "better; "
        "twice (ratio 2.000, interval 2.000 to 2.000) is significantly worse; "
        "the cases show no significant difference for mixed."
    ]


def test_a_shorter_time_limit_wins_nothing():
    brief = ended("feasible", 5, 12, 6, time_limit=5)
    own = comparison({"patient": proofs(40, 2), "brief": [brief, optimal(2, time_limit=5)]})
    (pair,) = Evidence(own).against_baseline
    assert (pair.measure, pair.ratio, pair.wins, pair.losses) == ("seconds", 1, 0, 0)


def test_nodes_are_compared_where_both_solve():
    def counted(nodes):
        return optimal(statistics={"nodes": nodes, "root_bound": 8})

    early = ended("crashed", statistics={"nodes": 1})
    own = comparison({"a": [counted(300), counted(9000)], "b": [counted(600), early]})
    (pair,) = (pair for pair in Evidence(own).against_baseline if pair.measure == "nodes")
    assert (pair.cases, pair.ratio) == (1, pytest.approx(2))
    (table,) = progress_table(own)
    assert table.rows[0] == pytest.approx(["a", 1, 1, 1, 1, 300, 20])
    assert table.rows[1] == pytest.approx(["b", *[202**0.5 - 1] * 4, 600, 20])


def test_a_quick_heuristic_is_judged_by_quality():
    own = comparison(
        {"exact": proofs(9), "rule": [ended("feasible", 0.1, 11)]}, heuristics=["rule"]
    )
    judged = [sentence.split(",")[0] for sentence in verdicts(Evidence(own))]
    assert judged == ["In excess", "In primal integral"]
    assert not times_table(own).bold and overview.who_leads(Evidence(own))[1].startswith(
        "rule has a mean excess of 10.000 %"
    )


@pytest.mark.parametrize("heuristics", [[], ["rule"]])
def test_the_pairs_say_that_a_heuristic_chose_its_time(heuristics):
    own = comparison(
        {"exact": proofs(9), "rule": [ended("feasible", 0.1, 11)]}, heuristics=heuristics
    )
    (table,) = pairs_table(Evidence(own))
    assert ("the time that it chose" in " ".join(table.notes)) == bool(heuristics)


def test_a_baseline_that_never_started_is_replaced_aloud():
    results = {"a": [ended("unavailable")], "b": proofs(1), "c": proofs(2)}
    own = comparison(results, analysis={"baseline": "a"})
    assert "so b stands in" in verdicts(Evidence(own))[0]


@pytest.mark.parametrize("baseline", ["a", "b"])
def test_brackets_do_not_depend_on_the_baseline(baseline):
    results = {"a": [*proofs(0, 2, 14), TIMEOUT, TIMEOUT], "b": [*proofs(0, 30, 6, 90), TIMEOUT]}
    analysis = {"baseline": baseline, "brackets": [20, 1], "shift": 10}
    (table,) = subsets.brackets_table(comparison(results, analysis=analysis))
    sizes = {row[0]: row[1] for row in table.rows}
    assert sizes == {"All": 5, "Solved by all": 3, "≥ 1 s": 3, "≥ 20 s": 2}
    assert {row[2]: row[3:5] for row in table.rows if row[0] == "≥ 20 s"} == {
        "a": [1, pytest.approx((12 * 110) ** 0.5 - 10)],
        "b": [2, pytest.approx((40 * 100) ** 0.5 - 10)],
        "Virtual best": [2, pytest.approx((12 * 100) ** 0.5 - 10)],
        "Virtual worst": [1, pytest.approx((40 * 110) ** 0.5 - 10)],
    }
    assert {cell for cell in table.bold if cell[0] >= 12} == {(13, 3), (12, 4)}


def test_groups_by_value_and_by_quartile():
    runs = [optimal(at, features={"rows": 10 * at, "a/b": at < 2}) for at in range(12)]
    own = comparison({"a": runs}, analysis={"group_by": ["rows", "a/b", "rowz"]})
    quartiles, flags, unknown = subsets.group_tables(own)
    assert [row[:2] for row in quartiles.rows] == [[f"{x} to {x + 20}", 3] for x in (0, 30, 60, 90)]
    assert flags.name == "by-a_b" and flags.rows[1][:5] == [
        "True",
        2,
        "a",
        2,
        pytest.approx(2**0.5 - 1),
    ]
    assert "did you mean 'rows'" in unknown.notes[0]


def test_what_the_seed_alone_does():
    (table,) = variability_tables(comparison({"a": [proofs(1, 3), proofs(7, 63)]}))
    assert table.rows == [pytest.approx(["a", 2, 2, 3, 15, 5, 5, 8])]
    assert not variability_tables(comparison({"a": proofs(1, 2)}))


def test_the_best_of_a_case_is_bold_and_an_open_result_marked():
    own = comparison({"a": [optimal(2), TIMEOUT, TIMEOUT], "b": [*proofs(3, 99), ended("crashed")]})
    times, (objectives,) = times_table(own), objectives_table(own)
    assert (times.bold, times.marked) == ({(0, 1), (1, 2)}, {(1, 1), (2, 1), (2, 2)})
    assert objectives.bold == {(0, 1), (0, 2), (1, 2), (2, 1)}


def test_the_lead_goes_to_proofs_before_time():
    own = comparison({"quick": [optimal(0), ended("crashed")], "steady": proofs(15, 15)})
    assert overview.who_leads(Evidence(own)) == [
        "steady leads: it proves 2 of 2 cases, with a mean time (SGM) of 15.000 s. "
        "Next is quick, with 1 and 9.050 s. In time, there are too few cases to test that lead: "
        "2 without a tie, where the test needs at least 6 (ratio 1.657, p = 1.000)."
    ]
    assert overview.what_failed(own.stored) == "Failed: 1 run; 1 of quick (crashed)."
