import numpy as np

from tests.support import generated


def test_draws_keep_to_the_ranges_and_the_order_of_the_paper():
    instance = generated("tardiness", jobs=2000, processing=5)
    assert 0 <= instance.release.min() < 100 and 9800 < instance.release.max() <= 1998 * 5
    assert 0 <= instance.due[0] < 100 and 9800 < instance.due[-1] <= 1999 * 5
    assert (instance.weight[0], instance.weight[-1]) == (1, 120)
    assert (np.diff(instance.due) >= 0).all() and (np.diff(instance.weight) >= 0).all()
    assert (np.diff(generated("tardiness", ordered=False).weight) < 0).any()
