from optbench.problems.conveyor.structure import INPUT_COUNTS
from tests.support import generated


def test_random_conveyors_have_their_size_all_types_and_forks():
    for size in range(1, 30):
        assert len(generated("conveyor", nodes=size, seed=size).nodes) == size
    nodes = generated("conveyor", nodes=300).order
    inputs = [name for node in nodes for name in node.after]
    assert {node.type for node in nodes} == set(INPUT_COUNTS) and len(inputs) > len(set(inputs))


def test_examples_have_the_multiplicities_of_tables_2_and_4():
    for number, final, printed in [(3, 6, [1, 2, 6]), (5, 2, [2, 6, 3, 3, 3, 6, 6, 2])]:
        instance = generated("conveyor", "example", number=number)
        assert [final * instance.multiplicities[n.name] for n in instance.operations] == printed
