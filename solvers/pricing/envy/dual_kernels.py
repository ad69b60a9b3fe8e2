"""The Lagrangian dual of the model over price bands, exact or smoothed.

A plan takes at most one band of each site. Multipliers on "buys at most once" come first, then
those of the cuts; with both in the objective, each band has a value of its own. A cut pays its
customer for buying in a band that may leave them the cut's surplus, and charges its witness for
buying in a band that surely does. Unsigned indices spare numba its test for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from ..common.market import Floats, Integers

Indices = NDArray[np.uint32]
_FADED = 14.0
"""A band this many temperatures below its site's best has no weight."""
_LEAST_OPENING = 1e-5


class Dual(NamedTuple):
    """A cell is a band with a customer who can buy in it; a strip, one customer's at one site."""

    band_starts: Integers
    """Each site's bands lie from its start to the next site's, by rising price."""
    high: Floats
    limits: Floats
    """The highest price at which each customer (column) can buy at each site (row)."""
    must_open: NDArray[np.bool_]
    spare: int
    """How many further sites may open."""
    radius: float
    strips: Integers
    """The first cell of each site (row) and customer; the last column ends the site."""
    link_starts: Integers
    """Where each site's links begin: one row for the payments, one for the charges."""
    link_cells: Indices
    """The dearest cell of a strip that a cut touches. It touches all the cheaper ones too."""
    link_multipliers: Indices
    cells: Floats
    """After ``smoothed``, the sales up to each cell of a strip, at the sites with an opening."""
    values: Floats
    weights: Floats
    """How much of each band the smoothed plan takes."""
    site_values: Floats
    openings: Floats


@kernel
def lay_strips(band_starts: Integers, low: Floats, limits: Floats, strips: Integers) -> int:
    """Returns the number of cells."""
    sites, customers = limits.shape
    end = 0
    for site in range(sites):
        for customer in range(customers):
            strips[site, customer] = end
            for band in range(np.uint64(band_starts[site]), np.uint64(band_starts[site + 1])):
                end += low[band] <= limits[site, customer]
        strips[site, customers] = end
    return end


@kernel
def link_cuts(
    dual: Dual, side: int, reach: Floats, prices: Floats, cuts: Integers, buyers: Integers
) -> None:
    """Tie each cut to the cells of its buyer whose band's ``prices`` leave the cut's surplus."""
    strips, cells, multipliers = dual.strips, dual.link_cells, dual.link_multipliers
    sites, customers = reach.shape
    end = 0
    for site in range(sites):
        dual.link_starts[side, site] = end
        first, last = dual.band_starts[site], dual.band_starts[site + 1]
        previous, band = -1, last
        for cut in range(len(cuts) if first < last else 0):
            customer, surplus, buyer = cuts[cut, 0], cuts[cut, 1], buyers[cut]
            if customer != previous:
                previous, band = customer, last
            while band > first and prices[band - 1] > reach[site, customer] - surplus:
                band -= 1
            touched = min(band - first, strips[site, buyer + 1] - strips[site, buyer])
            if touched:
                cells[side, end] = strips[site, buyer] + touched - 1
                multipliers[side, end] = customers + cut
                end += 1
    dual.link_starts[side, sites] = end


@kernel
def value_bands(dual: Dual, multipliers: Floats, blur: float) -> None:
    """Each band's value, with the choice to buy blurred over margins from -blur to blur."""
    strips, cells, values, high = dual.strips, dual.cells, dual.values, dual.high
    starts, linked, owners = dual.link_starts, dual.link_cells, dual.link_multipliers
    limits, band_starts = dual.limits, dual.band_starts
    sites, customers = limits.shape
    slope = 0.5 / blur if blur else 0.0
    for at in range(len(values)):
        values[at] = 0.0
    for site in range(sites):
        if band_starts[site] == band_starts[site + 1]:
            continue
        for cell in range(np.uint64(strips[site, 0]), np.uint64(strips[site, customers])):
            cells[cell] = 0.0
        for side in range(2):
            sign = 1.0 - 2 * side
            for link in range(np.uint64(starts[side, site]), np.uint64(starts[side, site + 1])):
                cells[linked[side, link]] += sign * multipliers[owners[side, link]]
        for customer in range(customers):
            first, limit = strips[site, customer], limits[site, customer]
            bonus = blur - dual.radius - multipliers[customer]
            for rank in range(strips[site, customer + 1] - first - 1, -1, -1):
                own, band = np.uint64(first + rank), np.uint64(band_starts[site] + rank)
                bonus += cells[own]
                margin = max(min(high[band], limit) + bonus, 0.0)
                blurred = min(margin, 2 * blur)
                cells[own] = share = blurred * slope
                values[band] += margin - blurred * (1 - 0.5 * share)


@kernel
def _weigh_bands(dual: Dual, temperature: float) -> None:
    """A soft maximum over each site's bands."""
    values, weights = dual.values, dual.weights
    for site in range(len(dual.site_values)):
        first, last = np.uint64(dual.band_starts[site]), np.uint64(dual.band_starts[site + 1])
        best, total = -np.inf, 0.0
        for band in range(first, last):
            best = max(best, values[band])
        for band in range(first, last):
            below = (best - values[band]) / temperature
            weights[band] = np.exp(-below) if below < _FADED else 0.0
            total += weights[band]
        for band in range(first, last):
            weights[band] /= total
        dual.site_values[site] = best + temperature * np.log(total) if total else -np.inf


@kernel
def _open_sites(dual: Dual, temperature: float, rent: float) -> tuple[float, float]:
    """A soft choice of the best sites: its value, and the rent at which ``spare`` of them open.

    The rent is found by Newton's method within a bracket, from the one given.
    """
    values, openings, must_open = dual.site_values, dual.openings, dual.must_open
    below, above = -temperature, 0.0
    for value in values:
        above = max(above, value + 40 * temperature)
    rent = min(rent, above)
    for _ in range(100):
        excess, slope = -float(dual.spare), 1e-12
        for site in range(len(values)):
            openings[site] = 1.0
            if not must_open[site]:
                odds = np.exp(min((rent - values[site]) / temperature, 40.0))
                openings[site] = opening = 1 / (1 + odds)
                excess += opening
                slope += opening * (1 - opening)
        if abs(excess) < 1e-7 or (excess < 0 and rent == 0):
            break
        below, above = (rent, above) if excess > 0 else (below, rent)
        rent = max(rent + temperature * excess / slope, 0.0)
        if not below < rent < above:
            rent = max((below + above) / 2, 0.0)
    total = dual.spare * rent
    for site in range(len(values)):
        if must_open[site]:
            total += values[site]
        else:
            larger = max(openings[site], 1 - openings[site])
            total += max(values[site] - rent, 0.0) - temperature * np.log(larger)
    return total, rent


@kernel
def _differentiate(dual: Dual, gradient: Floats, traffic: Floats) -> None:
    strips, cells, weights, band_starts = dual.strips, dual.cells, dual.weights, dual.band_starts
    starts, linked, owners = dual.link_starts, dual.link_cells, dual.link_multipliers
    sites, customers = dual.limits.shape
    for at in range(len(gradient)):
        gradient[at], traffic[at] = at < customers, 0.0
    for site in range(sites):
        opening = dual.openings[site] if dual.openings[site] > _LEAST_OPENING else 0.0
        for band in range(band_starts[site], band_starts[site + 1]):
            weights[band] *= opening
        if not opening:
            continue
        for customer in range(customers):
            first, sales = strips[site, customer], 0.0
            for rank in range(strips[site, customer + 1] - first):
                cell = np.uint64(first + rank)
                sales += cells[cell] * weights[np.uint64(band_starts[site] + rank)]
                cells[cell] = sales
            gradient[customer] -= sales
            traffic[customer] += sales
        for side in range(2):
            sign = 1.0 - 2 * side
            for link in range(np.uint64(starts[side, site]), np.uint64(starts[side, site + 1])):
                sales = cells[linked[side, link]]
                gradient[owners[side, link]] += sign * sales
                traffic[owners[side, link]] += sales


@kernel
def smoothed(
    dual: Dual,
    multipliers: Floats,
    blur: float,
    temperature: float,
    rent: float,
    gradient: Floats,
    traffic: Floats,
) -> tuple[float, float]:
    """The smoothed dual and the rent of a site. ``traffic`` gets the sales in each constraint."""
    value_bands(dual, multipliers, blur)
    _weigh_bands(dual, temperature)
    total, rent = _open_sites(dual, temperature, rent)
    _differentiate(dual, gradient, traffic)
    for customer in range(dual.limits.shape[1]):
        total += multipliers[customer]
    return total, rent
