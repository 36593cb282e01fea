"""The soil that a cone's friction shows, by Robertson's behaviour type index Ic.

qc is the cone's resistance and fs the friction on its sleeve. fs / qc is the friction ratio.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from raftxl.arrays import Floats
from raftxl.ground.holes import Hole, Soil, Stratum
from raftxl.ground.strata import WATER_WEIGHT

# The reference pressure pa, in kPa.
ATMOSPHERE = 100.0
# The soil's unit weight in kN/m³. It is assumed, since a sounding does not give it.
SOIL_WEIGHT = 18.0

# The value of Ic at which each soil ends. Above the last is peat.
_BOUNDS: dict[Soil, float] = {"gravel": 1.31, "sand": 2.6, "silt": 2.95, "clay": 3.6}
_SOILS: tuple[Soil, ...] = (*_BOUNDS, "peat", "unknown")
# The index takes fibrous peat for clay. So a friction ratio of at least this (%), with a resistance
# below this (MPa), is taken as peat whatever the index.
_PEAT_FRICTION, _PEAT_RESISTANCE = 6.0, 1.5
# The sounding is cut into slices of this many m, and each is given one soil. A cone's reading
# depends on about this thickness of ground.
_SLICE = 0.2
# A stratum is not carried across a gap in the readings of more than this many m.
_LONGEST_GAP = 1.0


def behaviour_index(hole: Hole) -> Floats:
    """The soil behaviour type index Ic at each reading, or NaN where there is no friction.

    The result has shape (readings,) and no unit. With σv and σ′v the total and effective vertical
    stresses, and pa the atmosphere's pressure:

        Ic = √((3.47 − log Q)² + (1.22 + log F)²)
        Q = (qc − σv) / pa × (pa / σ′v)ⁿ
        F = 100 fs / (qc − σv)
        n = min(0.381 Ic + 0.05 σ′v / pa − 0.15, 1)

    The logarithms are to base 10. σv comes from SOIL_WEIGHT, and σ′v from hydrostatic water. Where
    the hole records no water, it is taken at the surface. σ′v and qc − σv are kept to at least
    1 kPa, so that the logarithms exist.
    """
    depth, cone, friction = _columns(hole)
    total = SOIL_WEIGHT * depth
    effective = np.maximum(total - WATER_WEIGHT * np.maximum(depth - (hole.water or 0), 0), 1.0)
    net = np.maximum(cone - total, 1.0)
    # The exponent depends on the index, so start with an index high enough to give n = 1, and
    # iterate a fixed number of times.
    index = np.full(len(depth), 4.0)
    for _ in range(20):
        exponent = np.minimum(0.381 * index + 0.05 * effective / ATMOSPHERE - 0.15, 1.0)
        index = _index(net / ATMOSPHERE * (ATMOSPHERE / effective) ** exponent, friction / net)
    return index


def cone_strata(hole: Hole) -> tuple[Stratum, ...]:
    """The strata that a sounding's friction shows, from the top down. Without friction, none.

    Each reading is given a soil by its index. The sounding is then cut into slices of 0.2 m, and
    neighbouring slices of one soil are joined.
    """
    depth, cone, friction = _columns(hole)
    if np.isnan(friction).all():
        return ()
    ratio = friction / np.maximum(cone, 1.0)
    # Near the surface, the index that is normalised for stress can class a clay crust as sand. So
    # it is also found from Q = qc / pa and F = 100 fs / qc. The greater, which is the finer soil,
    # is used.
    index = np.maximum(behaviour_index(hole), _index(np.maximum(cone, 1.0) / ATMOSPHERE, ratio))
    # `soils` has each reading's soil, as an index into _SOILS.
    soils = np.searchsorted(list(_BOUNDS.values()), index)
    is_peat = (100 * ratio >= _PEAT_FRICTION) & (cone < 1000 * _PEAT_RESISTANCE)
    soils[is_peat] = _SOILS.index("peat")
    known = ~np.isnan(friction)
    depth, soils = depth[known], soils[known]
    # Each slice takes the median of its readings' soils, and runs down to the next slice.
    starts = np.unique(np.floor(depth / _SLICE + 1e-9), return_index=True)[1]
    slices = []
    for start, end in zip(starts, [*starts[1:], len(depth)], strict=True):
        runs_on = end < len(depth) and depth[end] - depth[end - 1] <= _LONGEST_GAP
        middle = np.sort(soils[start:end])[(end - start) // 2]
        bottom = depth[end] if runs_on else depth[end - 1]
        slices.append((float(depth[start]), float(bottom), _SOILS[middle]))
    return _joined(slices)


def _columns(hole: Hole) -> tuple[Floats, Floats, Floats]:
    """The readings' depths in m, and their qc and fs in kPa, each of shape (readings,).

    fs is NaN where there is none.
    """
    friction = np.array(hole.friction or [None] * len(hole.depth), dtype=float)
    friction[~(friction > 0)] = np.nan  # a sleeve that reads nothing is not yet in the ground
    return np.array(hole.depth), 1000 * np.array(hole.value), 1000 * friction


def _index(resistance: Floats, ratio: Floats) -> Floats:
    """Ic, from the cone's resistance over the atmosphere's pressure, and its friction ratio.

    `ratio` is a fraction, not a percentage.
    """
    return np.asarray(np.hypot(3.47 - np.log10(resistance), 1.22 + np.log10(100 * ratio)))


def _joined(slices: Sequence[tuple[float, float, Soil]]) -> tuple[Stratum, ...]:
    """Strata from slices of (top, bottom, soil), with those of one soil that touch made one."""
    strata: list[Stratum] = []
    for soil, run in groupby(slices, key=lambda each: each[2]):
        start = len(strata)
        for top, bottom, _ in run:
            if len(strata) > start and strata[-1].bottom == top:
                top = strata.pop().top
            strata.append(
                Stratum(top, bottom, f"{soil.capitalize()}, by the cone's friction", soil)
            )
    return tuple(each for each in strata if each.bottom > each.top)
