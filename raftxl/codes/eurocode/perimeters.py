"""The lengths of perimeters and the shear that moments add (EN 1992-1-1, 6.4.3 to 6.4.5).

Lengths are in m, and that includes the effective depth `d`. A column measures `across` at right
angles to its nearest free edge and `along` parallel to it, and `edges` is the number of free edges
that it stands at. `offset` is a perimeter's distance from the face, in effective depths.
"""

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.eurocode.shear import BASIC_PERIMETER, enhancement

# These are close enough to find the worst perimeter of a base within 1%.
INNER_OFFSETS = (0.25, 0.3, 0.37, 0.45, 0.55, 0.67, 0.82, 1.0, 1.2, 1.42, 1.7, BASIC_PERIMETER)
OUTER_OFFSETS = (2.5, 3.0, 3.5, 4.0, 5.0, 6.0)  # to find where links may end
_GOLDEN = (np.sqrt(5) - 1) / 2  # the share of its interval that a golden-section step keeps


def moment_share(column_ratio: Real) -> Floats:
    """k of Table 6.1: the share of a moment that uneven shear carries.

    `column_ratio` is c1/c2, where c1 is the column's side along the eccentricity.
    """
    return np.asarray(np.interp(column_ratio, [0.5, 1, 2, 3], [0.45, 0.6, 0.7, 0.8]))


def face_length(length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
    """u0: the length of a column's face that counts in punching (6.4.5(3)).

    It is at most `length`, which is how much of the face lies within the slab.
    """
    at_edge, at_corner = along + np.minimum(3 * d, 2 * across), np.minimum(3 * d, across + along)
    counted = np.where(edges > 1, at_corner, np.where(edges > 0, at_edge, np.inf))
    return np.asarray(np.minimum(length, counted))


def edge_factor(length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
    """The factor u1/u1* on the shear at an edge or a corner (6.44 and 6.46).

    `length` is the basic perimeter u1. In the reduced perimeter u1*, each leg that meets a free
    edge runs beside the column for only the lesser of 1.5d and half the column's side.
    """
    first, second = (side - np.minimum(side / 2, 1.5 * d) for side in (across, along))
    lost = np.where(edges > 1, first + second, np.where(edges > 0, 2 * first, 0))
    # Openings may already have cut the perimeter short. So u1* is kept at no less than half the
    # column's shorter side, or than u1 if that is less.
    left = np.maximum(length - lost, np.minimum(length, np.minimum(across, along) / 2))
    return np.asarray(length / np.maximum(left, 1e-9))


def base_stress(
    load: Real, pressure: Real, c1: Real, c2: Real, d: Real, moment: Real, offset: Real
) -> Floats:
    """v_Ed in MPa at `offset` depths from an inner column on a base (6.48 and 6.51).

    The column is `c1` by `c2`, and its `load` is in kN. The `moment`, in kNm, acts along c1. The
    net `pressure` inside the perimeter, in kPa, relieves the load.
    """
    a = offset * d
    length = 2 * (c1 + c2) + 2 * np.pi * a
    area = c1 * c2 + 2 * a * (c1 + c2) + np.pi * a**2
    modulus = c1**2 / 2 + c1 * c2 + 2 * c2 * a + 4 * a**2 + np.pi * a * c1
    direct = np.maximum(load - pressure * area, 0) / length
    return np.asarray((direct + moment_share(c1 / c2) * np.abs(moment) / modulus) / (1000 * d))


def worst_base_stress(
    load: Real, pressure: Real, c1: Real, c2: Real, d: Real, moment: Real
) -> Floats:
    """The greatest v_Ed a/2d in MPa of any perimeter out to 2d, to be compared with v_Rd,c.

    a is the perimeter's distance from the face. The arguments are those of `base_stress`.
    """

    def reduced(offset: Real) -> Floats:
        return base_stress(load, pressure, c1, c2, d, moment, offset) / enhancement(offset)

    # A moment can give a second peak, so a scan picks the peak that golden sections then refine.
    scan = np.geomspace(0.01, BASIC_PERIMETER, 24)
    stresses = np.array([reduced(offset) for offset in scan])
    best = stresses.argmax(axis=0)
    low, high = scan[np.maximum(best - 1, 0)], scan[np.minimum(best + 1, len(scan) - 1)]
    for _ in range(16):
        step = _GOLDEN * (high - low)
        rises = reduced(low + step) > reduced(high - step)
        low, high = np.where(rises, high - step, low), np.where(rises, high, low + step)
    return np.asarray(np.maximum(reduced((low + high) / 2), stresses.max(axis=0)))
