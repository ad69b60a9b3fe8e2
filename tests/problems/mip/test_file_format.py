import bz2
import gzip
import lzma
import os
import signal
import time
from pathlib import Path

import psutil
import pytest

from optbench import InputError, registry
from optbench.milp.backends import model_reader
from tests.files.samples import as_zip, plain
from tests.problems.mip.examples import PLAN, PLAN_AS_LP, bounds, card, one_variable, read

PROBLEM = registry.problem("mip")
SPELLINGS = {
    "plan.MPS.GZ": gzip.compress(PLAN.encode()),
    "plan.gz": gzip.compress(PLAN_AS_LP.encode()),
    "plan.mps.bz2": bz2.compress(PLAN.encode()),
    "plan.lp.xz": lzma.compress(PLAN_AS_LP.encode()),
    "plan.zip": as_zip({"folder/plan.mps": PLAN}),
    "plan": PLAN.replace("\n", "\r"),
    "plan.txt": PLAN_AS_LP.replace("\n", "\r\n").encode("utf-16"),
    "plan.Mps": PLAN.lower().rstrip(),
    "plan.lp": "\N{ZERO WIDTH NO-BREAK SPACE}" + PLAN,
    "plan.mps": "\n".join("\t".join(line.split()) for line in PLAN.split("\n")),
    "plan.fmps": PLAN.replace(" G  order", "LAZYCONS\n G  order"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_any_name_packing_case_and_line_ending(name):
    assert plain(read(SPELLINGS[name], name)) == plain(read(PLAN, "clean.mps"))
    assert PROBLEM.instance_name(Path(name)) == "plan"


def test_features_and_names():
    assert PROBLEM.features(read(PLAN)) == {"variables": 2, "integers": 1, "rows": 2, "nonzeros": 3}
    assert PROBLEM.instance_name(Path("a/pcu_0.01.lp.gz")) == "pcu_0.01"


@pytest.mark.parametrize("name", ["x[a-b,2]", "flow[3][4]", "x[Köln]"])
def test_an_lp_file_may_index_its_names(name):
    assert read(PLAN_AS_LP.replace("x[1]", name), "plan.lp").names == [name, "y"]


def with_lp_lines(*lines):
    return PLAN_AS_LP.replace("Bounds", "\n".join([*lines, "Bounds"]))


REFUSALS = [
    (one_variable(tail=["QUADOBJ", card("x", "x", 2)]), "line 9: it has quadratic terms"),
    (one_variable(tail=["QCMATRIX cap", card("x", "x", 2)]), "quadratic terms"),
    (one_variable() + "NAME\nQUADOBJ\n x x 2\nENDATA\n", "line 11: it has quadratic terms"),
    (one_variable(tail=["SOS", " S1 SOS s 1", "    x 1"]), "special ordered sets"),
    (one_variable(tail=["INDICATORS", " IF cap x 1"]), "indicator constraints"),
    (one_variable(tail=bounds(("SC", 5))), "semi-continuous .* 'x'"),
    (one_variable(x="x 1", tail=["BOUNDS", card("B", "x 1", 5, kind="SC")]), "semi-continuous"),
    (one_variable(tail=["BRANCH", " UP x 1"]), "line 9: unknown section 'BRANCH'"),
    (one_variable(head=["OBJSENSE", "  UP"]), "line 2: OBJSENSE must be MAX or MIN"),
    (one_variable(sides=["7,5"]), r"line 8: .*7,5"),
    (one_variable(cost="1e25"), "cost of 'x'"),
    (one_variable(entries=[card("y", "cost", 1, "cap")]), "line 7: .* coefficient is missing"),
    (one_variable(entries=[card("name", "cap", 1)]), "line 7: .* variable 'name'"),
    (one_variable(entries=[card("y", "cap", 1), card("x", "cap", 2)]), 'same name "x"'),
    (one_variable(entries=["name cap 1"]), "line 7: .* 'NAME' for a section"),
    (one_variable().removesuffix("ENDATA\n"), "without ENDATA"),
    (one_variable() * 2, "a second model"),
    (PLAN_AS_LP.replace("+ y\n", "+ y + [ y ^ 2 ] / 2\n"), "quadratic terms"),
    (with_lp_lines(" q: [y^2] <= 4"), "line 7: it has quadratic constraints"),
    (with_lp_lines(" q: x[1] = 1 -> y <= 4"), "line 7: it has indicator constraints"),
    (with_lp_lines(" q: y + 1 <= 4"), "line 7: a row has a constant"),
    (with_lp_lines("Lazy Constraints", " q: y <= 4"), "line 7: .*'Lazy Constraints'"),
    (PLAN_AS_LP.replace("End", "SOS\n s: S1:: x[1]:1 y:2\nEnd"), "SOS"),
    (PLAN_AS_LP.replace("End", "Semi-continuous\n y\nEnd"), "semi-continuous"),
    (PLAN_AS_LP.replace("17.5", ""), "line 6: cannot be read as LP"),
    (" \n", "it is empty"),
    ("jobs,due\n1,2\n", "neither MPS nor LP"),
    (gzip.compress(PLAN.encode())[:-20], "cannot be unpacked"),
    (as_zip({"a.mps": PLAN, "b.mps": PLAN}), "holds 2 files"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(InputError, match=f"^model.*{cause}"):
        read(content, "model")


def test_unpacking_has_a_limit(monkeypatch):
    monkeypatch.setattr("optbench.problems.mip.compression.LARGEST_MODEL_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(gzip.compress(b"*\n" * 6000 + PLAN.encode()))


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        (lambda _: os.kill(os.getpid(), signal.SIGSEGV), "crashed .*Segmentation"),
        (lambda _: os.kill(os.getpid(), signal.SIGKILL), "lack of memory"),
        (lambda _: [][0], "failed on it: list index"),
        (lambda _: time.sleep(60), "had not finished"),
    ],
)
def test_a_reader_that_crashes_or_hangs_gives_an_error(mishap, cause, monkeypatch):
    monkeypatch.setattr(model_reader, "_read_here", mishap)
    if "finished" in cause:
        monkeypatch.setattr(model_reader, "LEAST_SECONDS", 0.1)
    with pytest.raises(InputError, match=f"^model.mps: HiGHS's reader .*{cause}"):
        read(PLAN)


def test_reading_leaves_no_thread_process_or_open_file():
    process = psutil.Process()
    before = {thread.id for thread in process.threads()}, process.children(), process.num_fds()
    read(PLAN)
    assert {thread.id for thread in process.threads()} <= before[0]
    assert (process.children(), process.num_fds()) == before[1:]


@pytest.mark.parametrize("name", ["copy.mps", "copy.lp", "copy"])
def test_a_written_file_says_the_same(name):
    instance = read(PLAN.replace("17.5", "123.45678901234568").replace("x[1]", "x"))
    PROBLEM.write(instance, Path(name))
    assert plain(read(Path(name).read_bytes(), name)) == plain(instance)


@pytest.mark.slow
def test_miplib_has_the_sizes_of_its_catalogue(data):
    library, catalogue = registry.library("miplib3"), (data / "miplib3/miplib3.cat").read_text()
    listed = map(str.split, catalogue.partition("Explanation")[0].splitlines())
    sizes = {row[0]: row[1:4] for row in listed if len(row) == 8}
    for name, file in library.instance_files().items():
        features = PROBLEM.features(PROBLEM.read(library.locate(file), PROBLEM.settings_type()))
        assert [str(features[key]) for key in ("rows", "variables", "integers")] == sizes[name], (
            name
        )
