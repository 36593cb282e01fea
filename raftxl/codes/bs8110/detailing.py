"""Rules for the amount and spacing of a slab's bars (BS 8110-1, 3.12). Sizes are in mm."""

import numpy as np

from raftxl.arrays import Bools, Floats, Real
from raftxl.codes.slab import maximum_steel as maximum_steel
from raftxl.codes.slab import narrowest_gap as narrowest_gap

_ANCHORAGE_DIAMETERS = 40.0  # Table 3.27, for deformed bars in C25 concrete or better
# Table 3.25: the least steel, in per cent of the section, by the steel's grade in MPa.
LEAST_PER_CENT = {250: 0.24, 460: 0.13}
CENTRAL_SHARE = 2 / 3  # of a wide footing's steel, which lies in the band under its column


def minimum_steel(h: Real, fy: Real) -> Floats:
    """The least steel each way in mm²/m: 0.13% for fy = 460, and 0.24% for 250 (Table 3.25).

    Grades between these are interpolated. One per cent of a strip 1000 mm wide is 10h mm².
    """
    return np.asarray(10 * h * np.interp(fy, list(LEAST_PER_CENT), list(LEAST_PER_CENT.values())))


def widest_gap(d: Real) -> Floats:
    """The greatest clear distance between bars: the lesser of 3d and 750 mm (3.12.11.2.7)."""
    return np.asarray(np.minimum(3 * d, 750.0))


def anchorage(bar: Real, h: Real) -> Floats:
    """How far a bar runs past the last section that counts on it."""
    return np.asarray(np.maximum(_ANCHORAGE_DIAMETERS * bar, h))


def needs_central_band(to_edge: Real, column: Real, d: Real) -> Bools:
    """Whether two thirds of a footing's steel must lie within 1.5d of its column (3.11.3.2).

    It must if l_c > 3c/4 + 9d/4. `to_edge` is l_c, from the column's centre to the farther edge,
    and `column` is its width c. All three arguments may be in any one unit.
    """
    return np.asarray(to_edge > 3 * column / 4 + 9 * d / 4)
