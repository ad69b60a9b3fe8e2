import pytest

from optbench.errors import InputError
from optbench.problems.tardiness import PROBLEM
from optbench.problems.tardiness.types import Settings
from tests.support import solve_here, write

HEADER = "release,due,weight,processing\n"


def test_decimals_and_ids_reach_the_schedule_and_survive_rewriting(tmp_path):
    path = write("a.csv", f"id,{HEADER}axle,0.1,0.3,0.5,0.2\nbolt,0.1,0.4,0.25,0.2\n")
    PROBLEM.write(PROBLEM.read(path, Settings()), tmp_path / "b.csv")
    assert (tmp_path / "b.csv").read_text() == path.read_text()
    instance = PROBLEM.read(path, Settings())
    result = solve_here("tardiness", instance)
    assert (result.status, result.objective) == ("optimal", 0.025)
    assert PROBLEM.evaluate(instance, {"starts": [0.1, 0.1 + 0.2]}).objective == 0.025
    [table] = PROBLEM.solution_tables(instance, PROBLEM.parse_solution(result.solution))
    assert table.rows[1] == ["bolt", 0.1, 0.4, 0.25, 0.3, 0.5, 0.1, 0.025]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,5,1,3", "line 3: processing: 3 differs from the first job's 2"),
        ("0,5,1,0", "line 3: processing: it must be above 0"),
        ("-1,5,1,2", "line 3: release: -1 is below 0"),
        ("0,5,-1,2", "line 3: weight: -1 is below 0"),
        ("0,,1,2", "line 3: due: the cell is empty"),
        ("1e12,5,1e9,2", "more than 15 digits"),
    ],
)
def test_a_bad_row_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        PROBLEM.read(write("a.csv", f"{HEADER}0,5,1,2\n{row}\n"), Settings())
