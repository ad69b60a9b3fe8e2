"""The product of the paper's Figure 1."""

import numpy as np

from optbench.generator import Generator, SeededParameters
from optbench.problems.inventory.types import Instance, Products, Settings


def build(parameters: SeededParameters) -> Instance:
    products = Products(
        names=("example",),
        demand=np.array([[1.0]]),
        price=np.array([[1.0]]),
        holding_cost=np.array([[0.03]]),
        unit_cost=np.array([0.25]),
        order_cost=np.array([2.0]),
        stock=np.zeros(1),
        is_uneven=False,
    )
    return Instance(products, 0.1, np.inf, None, Settings().max_periods)


GENERATOR = Generator(
    build, "the paper's example; solve it with discount_rate=0.1", SeededParameters
)
