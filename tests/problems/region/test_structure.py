from optbench.problems.region import structure
from tests.support import generated


def test_the_segments_that_the_paper_reads_from_its_first_figure():
    segments = structure.segments(generated("region", "example", number=1).intervals)
    assert segments[2] == [
        ("non-optimal", 2, 3),
        ("conditional", 3, 5),
        ("optimal", 5, 6),
        ("non-optimal", 6, 8),
    ]
    assert segments[3] == [("non-optimal", 7, 9)]
    assert segments[4] == [("non-optimal", 2, 7), ("non-optimal", 6, 10)]


def test_example_2_has_only_optimal_segments_and_example_3_only_conditional_ones():
    for number, kind in ((2, "optimal"), (3, "conditional")):
        intervals = generated("region", "example", number=number).intervals
        assert structure.segments(intervals) == [[(kind, *interval)] for interval in intervals]


def test_the_sections_of_example_3():
    intervals = generated("region", "example", number=3).intervals
    assert structure.sections(structure.reduce(intervals)) == [range(7), range(7, 10)]
