import pytest

from optbench.errors import InputError
from optbench.problems.station import PROBLEM, file_format
from tests.support import solve_here, write


def read(first, second):
    text = f"""
        blocks: [west, east]
        links: [[west.2, east.1]]
        requests:
          - {{from: west, to: east, time: {first}, dwell: 0:02}}
          - {{from: east, to: west, Time: {second}}}
        """
    return file_format.read(write("station.yaml", text))


@pytest.mark.parametrize(
    ("first", "second"), [("8:00", 29040), ("4 May 2026 8:00", "2026-05-04 8:04")]
)
def test_clock_times_are_seconds_and_come_back_as_typed(first, second):
    instance = read(first, second)
    assert [(each.time, each.dwell) for each in instance.requests] == [(28800, 120), (29040, 0)]
    solution = PROBLEM.parse_solution(solve_here("station", instance, "lifecycle").solution)
    assert PROBLEM.solution_tables(instance, solution)[-1].rows[0][2:5] == [
        first,
        first,
        f"{first}:25",
    ]


def test_a_bad_time_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"line 5: .*'8:75' is not a time"):
        read("8:00", "8:75")
