from fractions import Fraction

import pytest

from optbench.errors import InputError
from optbench.problems.conveyor.file_format import read
from tests.support import write

LINE = """
resources: {workers: 5}
nodes:
  cut: {type: bop, duration: 1.5, needs: {workers: 1/2}}
  split: {type: mul, after: cut, factor: 3}
  paint: {type: op, after: split, duration: 2, kits: 4}
"""


def test_numbers_are_exact_and_multiplicities_count_per_finished_item():
    instance = read(write("line.yaml", LINE))
    cut = instance.nodes["cut"]
    assert (cut.duration, cut.needs) == (Fraction(3, 2), {"workers": Fraction(1, 2)})
    assert instance.multiplicities == {"cut": Fraction(1, 3), "split": 1, "paint": 1}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("after: cut", "after: paint", "line 4: .*cycle: split -> paint -> split"),
        (
            "kits: 4}",
            "kits: 4}\n  join: {type: and, after: [cut, paint]}",
            "line 3: .*inconsistent multiplicities: .*'join' takes 1 and 'split' takes 1/3 .*'cut'",
        ),
        ("after: split", "after: cut", "nothing comes after split, paint"),
        ("after: split", "after: splt", "line 5: .*did you mean 'split'"),
        ("after: split", "after: [split, cut]", "one node, not 2"),
        ("{workers: 1/2}", "{worker: 1}", "line 3: .*unknown resource 'worker'"),
        ("1/2", "1/0", "divides by zero"),
        ("1.5", "-1", "line 3: .*must be 0 or lie between"),
        ("1.5", "soon", "not a number"),
        (", factor: 3", "", "line 4: .*needs a 'factor'"),
        ("factor: 3", "factor: 3, duration: 1", "takes no 'duration'"),
        ("kits: 4", "kit: 4", "did you mean 'kits'"),
        ("type: mul", "type: or", "line 4"),
    ],
)
def test_a_flaw_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        read(write("line.yaml", LINE.replace(old, new)))


def test_a_rate_without_limit_is_refused():
    with pytest.raises(InputError, match="nothing limits the rate"):
        read(write("line.yaml", "nodes: {cut: {type: bop, duration: 1}}"))
