"""The soil that a cone's friction shows, by Robertson's behaviour type index Ic."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from raftxl.arrays import Floats
from raftxl.ground.holes import Hole, Soil, Stratum

ATMOSPHERE = 100.0  # kPa
SOIL_WEIGHT, WATER_WEIGHT = 18.0, 9.81  # kN/m³; the first is assumed

# The index at which each soil ends.
_BOUNDS: dict[Soil, float] = {"gravel": 1.31, "sand": 2.6, "silt": 2.95, "clay": 3.6}
_SOILS: tuple[Soil, ...] = (*_BOUNDS, "peat", "unknown")
# The index takes fibrous peat for clay, but its friction is high (%) and its resistance low (MPa).
_PEAT_FRICTION, _PEAT_RESISTANCE = 6.0, 1.5
_SLICE = 0.2  # m: a cone feels about this much soil at once
_LONGEST_GAP = 1.0  # m


def behaviour_index(hole: Hole) -> Floats:
    """Ic at each reading, with the stress exponent iterated. NaN where there is no friction."""
    depth, cone, friction = _columns(hole)
    total = SOIL_WEIGHT * depth
    effective = np.maximum(total - WATER_WEIGHT * np.maximum(depth - (hole.water or 0), 0), 1.0)
    net = np.maximum(cone - total, 1.0)
    index = np.full(len(depth), 4.0)
    for _ in range(20):
        exponent = np.minimum(0.381 * index + 0.05 * effective / ATMOSPHERE - 0.15, 1.0)
        index = _index(net / ATMOSPHERE * (ATMOSPHERE / effective) ** exponent, friction / net)
    return index


def cone_strata(hole: Hole) -> tuple[Stratum, ...]:
    """Each slice of the sounding takes the middle soil of its readings."""
    depth, cone, friction = _columns(hole)
    if np.isnan(friction).all():
        return ()
    ratio = friction / np.maximum(cone, 1.0)
    # Near the surface the normalised index takes a clay crust for sand, and the plain one does not.
    index = np.maximum(behaviour_index(hole), _index(np.maximum(cone, 1.0) / ATMOSPHERE, ratio))
    soils = np.searchsorted(list(_BOUNDS.values()), index)
    is_peat = (100 * ratio >= _PEAT_FRICTION) & (cone < 1000 * _PEAT_RESISTANCE)
    soils[is_peat] = _SOILS.index("peat")
    known = ~np.isnan(friction)
    depth, soils = depth[known], soils[known]
    starts = np.unique(np.floor(depth / _SLICE + 1e-9), return_index=True)[1]
    slices = []
    for start, end in zip(starts, [*starts[1:], len(depth)], strict=True):
        runs_on = end < len(depth) and depth[end] - depth[end - 1] <= _LONGEST_GAP
        middle = np.sort(soils[start:end])[(end - start) // 2]
        slices.append((float(depth[start]), float(depth[end - (not runs_on)]), _SOILS[middle]))
    return _joined(slices)


def _columns(hole: Hole) -> tuple[Floats, Floats, Floats]:
    """Depth in m, and resistance and friction in kPa."""
    friction = np.array(hole.friction or [None] * len(hole.depth), dtype=float)
    friction[~(friction > 0)] = np.nan  # a sleeve that reads nothing is not yet in the ground
    return np.array(hole.depth), 1000 * np.array(hole.value), 1000 * friction


def _index(resistance: Floats, ratio: Floats) -> Floats:
    return np.asarray(np.hypot(3.47 - np.log10(resistance), 1.22 + np.log10(100 * ratio)))


def _joined(slices: Sequence[tuple[float, float, Soil]]) -> tuple[Stratum, ...]:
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
