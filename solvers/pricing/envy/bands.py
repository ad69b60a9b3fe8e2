"""The prices that a node still allows, as a list of bands."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..common.market import Floats, Integers

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Bands:
    """Ranges of whole list prices that do not overlap, by site and then by rising price."""

    sites: Integers
    low: Floats
    high: Floats
    must_open: Flags
    """One flag for each site, also for those without a band."""

    @classmethod
    def covering(cls, reach: Floats, radius: float, count: int) -> Self:
        """Every price that earns something, in up to ``count`` bands a site."""
        lowest, highest = math.floor(radius) + 1, reach.max(axis=1)
        width = max(1, math.ceil((highest.max() + 1 - lowest) / count))
        edges = lowest + width * np.arange(count, dtype=np.float64)
        sites, ranks = np.nonzero(edges <= highest[:, None])
        high = np.minimum(edges[ranks] + width - 1, highest[sites])
        return cls(sites.copy(), edges[ranks], high, np.zeros(len(reach), np.bool_))

    def __len__(self) -> int:
        return len(self.sites)

    @property
    def starts(self) -> Integers:
        return np.searchsorted(self.sites, np.arange(len(self.must_open) + 1))

    def largest(self, amounts: Floats, default: float) -> Floats:
        """Each site's largest amount among its bands."""
        largest = np.full(len(self.must_open), default)
        np.maximum.at(largest, self.sites, amounts)
        return largest

    def ranges(self) -> tuple[Floats, Floats]:
        """Each site's lowest and highest price; the first is larger if it is closed."""
        return -self.largest(-self.low, -np.inf), self.largest(self.high, -1.0)

    def only(self, kept: Flags) -> Self:
        return replace(self, sites=self.sites[kept], low=self.low[kept], high=self.high[kept])

    def halved(self, chosen: Flags) -> Self:
        copies = 1 + (chosen & (self.low < self.high))
        low, high = self.low.repeat(copies), self.high.repeat(copies)
        upper = np.cumsum(copies)[copies == 2] - 1
        high[upper - 1] = (low[upper] + high[upper]) // 2
        low[upper] = high[upper - 1] + 1
        return replace(self, sites=self.sites.repeat(copies), low=low, high=high)

    def divided(self, band: int) -> tuple[Self, Self]:
        """The plans that open the band's site in it or below, and all the others."""
        site = self.sites[band]
        here, cheap = self.sites == site, np.arange(len(self)) <= band
        must_open = self.must_open.copy()
        must_open[site] = True
        return replace(self.only(cheap | ~here), must_open=must_open), self.only(~(cheap & here))

    def usable(self, facilities: int, radius: float) -> Self | None:
        """Without the bands that earn nothing or find no facility; None if no plan is left."""
        spare = facilities - self.must_open.sum()
        bands = self.only((self.high > radius) & (self.must_open[self.sites] | (spare > 0)))
        is_stuck = (self.must_open & (np.diff(bands.starts) == 0)).any()
        return None if spare < 0 or is_stuck or not len(bands) else bands
