import pytest

from optbench import InputError
from optbench.study.best_known import Printed, read_best_known
from tests.support import write


def claims(name, text):
    return {
        instance: (each.status, *(x and x.value for x in (each.objective, each.bound)))
        for instance, each in read_best_known(write(name, text)).items()
    }


@pytest.mark.parametrize("name", ["values.solu", "values.txt"])
def test_every_tag(name):
    text = """
        # a comment
        =opt=  a   7.50
        =best= b   -12   # found in 2020
        =bestdual= b -1.4e1
        =inf=  c
        =unbd= d -1e+20
        =unkn= e
        =OPT=\tmy model 0
        =bestdual= f 3
        =opt=  a   7.50
    """
    assert claims(name, text) == {
        "a": ("optimal", 7.5, 7.5),
        "b": ("feasible", -12, -14),
        "c": ("infeasible", None, None),
        "d": ("unbounded", None, None),
        "e": ("no_solution", None, None),
        "my model": ("optimal", 0, 0),
        "f": ("no_solution", None, 3),
    }


def test_a_table_claims_no_optimum_unless_it_says_so():
    assert claims("t.csv", "Instance;Objective\na;7,5\nb;\nc;infeasible") == {
        "a": ("feasible", 7.5, None),
        "b": ("no_solution", None, None),
        "c": ("infeasible", None, None),
    }
    assert claims("t.csv", "instance,objective,bound,status\na,7,,optimal\nb,9,8,") == {
        "a": ("optimal", 7, 7),
        "b": ("feasible", 9, 8),
    }


def test_the_printed_digits_are_kept():
    values = read_best_known(write("v.solu", "=opt= a 7.50\n=opt= b 12\n=opt= c 1.25e3"))
    assert [each.objective.last_digit for each in values.values()] == [0.01, 1, 10]
    assert values["c"].source == "v.solu, line 3"


@pytest.mark.parametrize(
    ("printed", "covered", "others"),
    [
        (Printed(7.5, 0.1), [7.46, 7.5, 7.599], [7.44, 7.6]),
        (Printed(-7.5, 0.1), [-7.46, -7.599], [-7.44, -7.6]),
        (Printed(12.0, 1), [11.6, 12.4], [11, 12.6, 13]),
        (Printed(1e7, 1), [1e7], [1e7 + 1]),
        (Printed(1000.123456789, 1e-9), [1000.1235], [1000.125]),
    ],
)
def test_a_value_may_be_rounded_and_decimals_may_be_cut(printed, covered, others):
    assert all(map(printed.covers, covered)) and not any(map(printed.covers, others))


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("v.solu", "=opt= a 1\n=optt= b 2", "line 2: unknown tag '=optt='"),
        ("v.solu", "=opt= a", "line 1: expected '=opt= NAME VALUE'"),
        ("v.solu", "=opt= a many", "line 1: 'many' is not a number"),
        ("v.solu", "=opt= a nan", "line 1: an optimum needs a finite value"),
        ("v.solu", "=opt= a 1\n=opt= a 2", "line 2: 'a' has another value in v.solu, line 1"),
        ("v.solu", "=opt= a 1\n=inf= a", "line 2: 'a' has another value"),
        ("v.solu", "# nothing", "line 1: it lists no instance"),
        ("v.csv", "instance,value\na,1", "line 1: the header lacks the column 'objective'"),
        ("v.csv", "instance,objective\na,1\nb,x", "line 3: 'x' is not a number"),
        ("v.csv", "instance,objective,status\na,1,optimall", "line 2: unknown status"),
    ],
)
def test_a_bad_file_is_named_with_its_line(name, text, complaint):
    with pytest.raises(InputError, match=f"{name}, {complaint}"):
        read_best_known(write(name, text))
