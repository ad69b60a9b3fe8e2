"""One node's relaxation: its bound, its fractional plan, and the cuts that this plan breaks.

The cut (customer, surplus, witness) says: if the witness buys at a site and price that would
leave the customer this surplus, then the customer buys with that surplus or more.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..common.market import Floats, Integers, Market
from .bands import Bands
from .cut_kernels import measure_envy, read_sales
from .descent_kernels import descend
from .dual_kernels import Dual, lay_strips, link_cuts, value_bands

_LEAST_WEIGHT = 5e-4
_MOST_BANDS_SEPARATED = 600
_LEAST_ENVY = 0.03
_CUTS_PER_CUSTOMER = 6


@dataclass(frozen=True)
class Multipliers:
    cuts: Integers
    """Rows of customer, surplus and witness, in that order."""
    values: Floats
    """One for each customer, then one for each cut."""

    def renewed(self, found: Integers) -> "Multipliers":
        """With the new cuts, and without those that have no multiplier."""
        of_customers, of_cuts = np.split(self.values, [len(self.values) - len(self.cuts)])
        cuts = np.concatenate([self.cuts[of_cuts > 0], found])
        values = np.concatenate([of_cuts[of_cuts > 0], np.zeros(len(found))])
        order = np.lexsort(cuts.T[::-1])
        order = order[np.diff(cuts[order], axis=0, prepend=-1).any(axis=1)]
        return Multipliers(cuts[order], np.concatenate([of_customers, values[order]]))


class Relaxation:
    def __init__(
        self, market: Market, bands: Bands, multipliers: Multipliers, radius: float
    ) -> None:
        self._market, self.bands = market, bands
        self.multipliers = replace(multipliers, values=multipliers.values.copy())
        reach, cuts, starts = market.reach, multipliers.cuts, bands.starts
        sites, customers = reach.shape
        guaranteed = (reach - bands.largest(bands.high, -1.0)[:, None])[bands.must_open]
        limits = reach - guaranteed.max(axis=0, initial=0)
        strips = np.empty((sites, customers + 1), np.int64)
        cell_count = lay_strips(starts, bands.low, limits, strips)
        self._dual = Dual(
            band_starts=starts,
            high=bands.high,
            limits=limits,
            must_open=bands.must_open,
            spare=market.facilities - int(bands.must_open.sum()),
            radius=radius,
            strips=strips,
            link_starts=np.empty((2, sites + 1), np.int64),
            link_cells=np.empty((2, sites * len(cuts)), np.uint32),
            link_multipliers=np.empty((2, sites * len(cuts)), np.uint32),
            cells=np.empty(cell_count),
            values=np.empty(len(bands)),
            weights=np.empty(len(bands)),
            site_values=np.empty(sites),
            openings=np.empty(sites),
        )
        link_cuts(self._dual, 0, reach, bands.low, cuts, cuts[:, 0].copy())
        link_cuts(self._dual, 1, reach, bands.high, cuts, cuts[:, 2].copy())

    @property
    def weights(self) -> Floats:
        """How much of each band the fractional plan takes, after ``improve``."""
        return self._dual.weights

    def improve(self, blur: float, temperature: float, steps: int) -> tuple[float, Integers]:
        """Move the multipliers. Returns the smoothed dual, and cuts that its plan breaks."""
        value = descend(self._dual, self.multipliers.values, blur, temperature, steps)
        return value, self._broken_cuts()

    def narrowed(self, wanted: float) -> tuple[float, Bands, Floats]:
        """A bound on the profit, and what plans that earn ``wanted`` must open.

        The third result bounds the plans that use each band.
        """
        bands, dual, multipliers = self.bands, self._dual, self.multipliers.values
        value_bands(dual, multipliers, 0.0)
        best = bands.largest(dual.values, 0.0)
        optional = np.sort(np.append(best[~bands.must_open], np.zeros(dual.spare + 1)))[::-1]
        bound = multipliers[: self._market.customer_count].sum() + self._rounding()
        bound += best[bands.must_open].sum() + optional[: dual.spare].sum()
        displaced = np.where(bands.must_open, best, np.maximum(best, optional[dual.spare - 1]))
        is_needed = bound - best + optional[dual.spare] < wanted
        forced = replace(bands, must_open=bands.must_open | is_needed)
        return float(bound), forced, bound - displaced[bands.sites] + dual.values

    def _rounding(self) -> float:
        """No band's value adds up more terms than this counts, or larger ones."""
        market, multipliers = self._market, self.multipliers.values
        terms = len(multipliers) + market.site_count + 4
        size = 2 * (multipliers.sum() + market.total)
        return float((market.facilities + 3) * terms * size * 2.0**-52)

    def _broken_cuts(self) -> Integers:
        bands, customers = self.bands, self._market.customer_count
        used = np.argsort(-self.weights)[:_MOST_BANDS_SEPARATED]
        used = used[self.weights[used] > _LEAST_WEIGHT]
        sales = np.zeros((len(used), customers))
        read_sales(self._dual, used, bands.sites[used], sales)
        reach = np.ascontiguousarray(self._market.reach[bands.sites[used]].T)
        sure, possible = reach - bands.high[used], reach - bands.low[used]
        envy, surpluses = np.zeros((2, customers, customers))
        measure_envy(
            sales, sure, np.argsort(-sure), possible, np.argsort(-possible), envy, surpluses
        )
        count = min(_CUTS_PER_CUSTOMER, customers)
        witnesses = np.argpartition(-envy, count - 1)[:, :count].ravel()
        envious = np.repeat(np.arange(customers), count)
        cuts = np.column_stack([envious, surpluses[envious, witnesses].astype(np.int64), witnesses])
        return cuts[envy[envious, witnesses] > _LEAST_ENVY]
