"""Finds the envy cuts that a smoothed plan breaks."""

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Integers
from .dual_kernels import Dual


@kernel
def read_sales(dual: Dual, bands: Integers, sites: Integers, sales: Floats) -> None:
    """How much each customer (column) buys in each of the ``bands``, which lie at ``sites``."""
    strips, cells = dual.strips, dual.cells
    for at in range(len(bands)):
        site = sites[at]
        rank = bands[at] - dual.band_starts[site]
        for customer in range(sales.shape[1]):
            cell = strips[site, customer] + rank
            if cell < strips[site, customer + 1]:
                sales[at, customer] = cells[cell] - (cells[cell - 1] if rank else 0.0)


@kernel
def measure_envy(
    sales: Floats,
    sure: Floats,
    by_sure: Integers,
    possible: Floats,
    by_possible: Integers,
    envy: Floats,
    surpluses: Floats,
) -> None:
    """For each customer (row) and witness, the worst breach of a cut and that cut's surplus.

    ``sure`` and ``possible`` are the least and the most surplus that each band (column) leaves
    each customer; ``by_sure`` and ``by_possible`` list the bands from the largest down.
    """
    bands, customers = sales.shape
    for customer in range(customers):
        witnessed, worst, levels = np.zeros(customers), envy[customer], surpluses[customer]
        own, counted = 0.0, 0
        for rank in range(bands):
            band = by_sure[customer, rank]
            surplus = sure[customer, band]
            if surplus < 0:
                break
            while counted < bands and possible[customer, by_possible[customer, counted]] >= surplus:
                own += sales[by_possible[customer, counted], customer]
                counted += 1
            for witness in range(customers):
                witnessed[witness] += sales[band, witness]
            if rank + 1 < bands and sure[customer, by_sure[customer, rank + 1]] == surplus:
                continue
            for witness in range(customers):
                breach = witnessed[witness] - own
                levels[witness] = surplus if breach > worst[witness] else levels[witness]
                worst[witness] = max(breach, worst[witness])
