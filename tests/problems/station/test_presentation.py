"""Exported tables, the drawing, the study's tables and the manual's example."""

import csv
import re
from pathlib import Path

import pytest

from optbench.display.style import save
from optbench.problems.station import PROBLEM
from optbench.problems.station.layout import layout
from optbench.problems.station.types import Settings
from tests.problems.station.examples import asking, passing_loops, tangle
from tests.support import ROOT, solve_here, study_here, write


def solved(instance, algorithm="passability"):
    return PROBLEM.parse_solution(solve_here("station", instance, algorithm).solution)


def exported(instance, algorithm="passability"):
    return {t.name: t.rows for t in PROBLEM.solution_tables(instance, solved(instance, algorithm))}


def test_the_exported_tables():
    tables = exported(asking("b5 b4", "b2 b1", "b7 b6"), "lifecycle")
    assert [row[4] for row in tables["requests"]] == ["yes", "yes", "yes"]
    assert tables["settings"][:2] == [
        ["r1", "b5", None, "y2", "x1 x2 y1"],
        ["r1", "c3", "side", "z31", "z12 z13 z21"],
    ]
    assert [row[2] for row in tables["alternatives"] if row[0] == "r2"] == ["yes", "no", "no"]
    assert (len(tables["routes"]), len(tables["compatible"])) == (80, 524)
    assert tables["timeline"][0] == ["r1", None, 0, 0, 55, "b5 c3- c5+ b4"]


@pytest.mark.slow
def test_long_listings_are_cut_and_say_so():
    tables = exported(asking("b0 b40", station=passing_loops(40)))
    assert "not listed" in tables["routes"][-1][3] and "not listed" in tables["alternatives"][-1][1]
    assert "compatible" not in tables


@pytest.mark.parametrize("seed", range(20))
def test_the_layout_gives_each_element_its_own_place(seed):
    station = tangle(seed).station
    assert len(set(layout(station).values())) == len(station.elements)


def test_a_tangled_station_is_drawn_with_its_routes(tmp_path):
    instance = tangle(3)
    solution = solved(instance)
    figure = PROBLEM.draw(instance, solution)
    labels = [text.get_text().partition(":")[0] for text in figure.legends[0].get_texts()]
    assert solution.routes and labels == [*solution.routes, "closed"]
    save(figure, tmp_path / "station.png")


def test_the_manuals_examples():
    page = (ROOT / "docs/problems/station.md").read_text()
    text, code = (re.search(rf"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("yaml", "python"))
    instance = PROBLEM.read(write("station.yaml", text), Settings())
    assert solve_here("station", instance).objective == 4
    assert solve_here("station", instance, "lifecycle").details["timeline"]["completed"] == 3
    names = {}
    exec(code, names)
    assert len(names["options"]) == 2


@pytest.mark.slow
def test_the_studys_tables():
    study = """
        problem: station
        instances: [{generator: paper}]
        algorithms: [exact, passability]
        tables: [terms, methods]
    """
    assert study_here(write("small.yaml", study)).exists()

    def rows(name):
        return list(csv.reader(Path(f"results/small/tables/{name}.csv").read_text().splitlines()))

    assert ["b1.2", "11", "8", "7"] in rows("station-terms")
    assert rows("station-methods")[1][:7] == ["6", "8", "80", "exact / highs", "1", "1", "1"]
