import re

import pytest

import optbench
from optbench.errors import InputError
from optbench.problems.aggregation import file_format
from tests.problems.aggregation.examples import LINE
from tests.support import ROOT, write


def test_a_written_line_reads_back(tmp_path):
    line = file_format.read(write("line.yaml", LINE))
    file_format.write(line, tmp_path / "copy.yaml")
    assert file_format.read(tmp_path / "copy.yaml") == line


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("demand: [10, 10]", "demand: [10, 10, 10]", 5, "each of the 2 intervals"),
        ("value: 30", "value: -30", 5, "greater than or equal to 0"),
        ("holding: 1", "holdng: 1", 5, "did you mean 'holding'"),
        ("operations:\n", "  C: {value: 1, demand: 1}\noperations:\n", 7, "no operation works"),
        ("[0.25, 3]", "[2.5, 3]", 8, "no common value"),
        ("[0.5, 2]", "[2, 0.5]", 11, "smaller end first"),
        ("[0.5, 2]", "[1e-9, 2]", 11, "exceeds"),
        ("power: 2", "power: -2", 11, "greater than or equal to 0"),
        ("B: {volume", "b: {volume", 12, "unknown product 'b'"),
        ("[0.5, 4]", "[3, 4]", 18, "no common intensity"),
        ("[drill, ream]", "[drill, reem]", 18, "did you mean 'ream'"),
        ("[drill, ream]", "[drill, drill]", 18, "already in the block"),
        ("intervals: [1]", "intervals: [0]", 20, "from 1 to 2"),
        ("[A, B]", "[A, C]", 21, "unknown product 'C'"),
        ("initial_group: A", "initial_group: B", 22, "unknown group 'B'"),
        ("initial_group: A", "changeovers: {A: {BA: {cost: 1}}}", 22, "unknown group 'BA'"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        file_format.read(write("line.yaml", LINE.replace(old, new)))
    assert refusal.value.line == line


@pytest.mark.slow
def test_the_manuals_example_is_solved():
    page = (ROOT / "docs/problems/aggregation.md").read_text()
    path = write("line.yaml", re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)[0])
    assert optbench.solve("aggregation", path).status == "optimal"
