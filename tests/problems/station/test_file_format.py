import pytest

from optbench.errors import InputError
from optbench.problems.station import PROBLEM
from optbench.problems.station.types import Settings
from tests.support import write

FILE = """\
blocks: [west, 1, 02, Тупик]
switches: [no]
links:
  - [west.2, no.1]
  - [no.2, 1.1]
  - [no.3, 02.1]
  - [02.2, Тупик.1]
requests:
  - {id: in, from: west, to: 1.1, weight: 2.5, train: T, time: 5, dwell: 30}
  - {from: 1, to: west, train: T}
active:
  - [02.2, Тупик.1]
closed: [west]
positions: {west: [0, 0], no: [1, 0], 1: [2, 0], 02: [2, 1], Тупик: [3.5, 1]}
"""


def test_names_stay_text_and_survive_writing(tmp_path):
    instance = PROBLEM.read(write("a.yaml", FILE), Settings())
    assert instance.station.elements == ("west", "1", "02", "Тупик", "no")
    assert [(r.id, r.weight) for r in instance.requests] == [("in", 2.5), ("2", 1)]
    assert instance.unavailable == {"west", "02", "Тупик"}
    PROBLEM.write(instance, tmp_path / "b.yaml")
    assert PROBLEM.read(tmp_path / "b.yaml", Settings()) == instance


def test_counting_ignores_the_weights():
    instance = PROBLEM.read(write("a.yaml", FILE), Settings(objective="count"))
    assert [request.weight for request in instance.requests] == [1, 1]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("[west, 1,", "[west, 1, 1,", 1, "used twice"),
        ("[west, 1,", "[west, 1, a.b,", 1, "a dot"),
        ("switches:", "swiches:", 2, "did you mean 'switches'"),
        ("  - [no.2, 1.1]\n", "", 2, "no.2 has no link"),
        ("[west.2, no.1]", "[wets.2, no.1]", 4, "did you mean 'west'"),
        ("[west.2, no.1]", "[west.3, no.1]", 4, "ports west.1, west.2"),
        ("[west.2, no.1]", "[west.2]", 4, "two ports"),
        ("[west.2, no.1]", "[no.2, no.1]", 4, "to itself"),
        ("[no.2, 1.1]", "[no.1, 1.1]", 5, "no.1 has a link already"),
        ("from: west", "from: no", 9, "is a switch"),
        ("from: west", "from: 1", 9, "starts and ends"),
        ("weight: 2.5", "weight: -1", 9, "weight"),
        ("weight: 2.5", "weight: nan", 9, "weight"),
        ("{from: 1,", "{id: in, from: 1,", 10, "used twice"),
        ("{from: 1,", "{from: 02,", 10, "leaves train 'T' on 1"),
        ("active:\n  - [02.2, Тупик.1]", "active:\n  - [02.2, 1.1]", 12, "no link joins"),
        ("active:\n  - [02.2, Тупик.1]", "active:\n  - [no.3, 02.1]", 12, "on a block"),
        ("closed: [west]", "closed: [02]", 12, "02 is closed"),
        ("closed: [west]", "closed: [east]", 13, "unknown element"),
        ("no: [1, 0], ", "", 14, "no has none"),
    ],
)
def test_a_refusal_names_line_and_cause(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        PROBLEM.read(write("a.yaml", FILE.replace(old, new, 1)), Settings())
    assert refusal.value.line == line
