"""The punching strength of a perimeter, with or without links (BS 8110-1, 3.7.7.4 and 3.7.7.5).

The links are a square grid of upright legs. `offset` is in effective depths from the face.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.bs8110 import shear
from raftxl.codes.bs8110.shear import FIRST_PERIMETER, PERIMETER_STEP
from raftxl.codes.slab import band_share
from raftxl.lines import Line
from raftxl.lines import figures as n

CLAUSE = "3.7.7.5"
LEAST_STRESS = 0.4  # MPa
_HIGHEST_FYV = 500.0
_MOST = 2.0  # of v_c
_SLOPE, _SHARE = 5, 0.7  # equation 29b
_INNER_ROW, _ON_INNER_ROW = 1.0, 0.4  # its depths inside the perimeter, and its least share


def zone_share(offset: Real) -> Floats:
    """The plan area whose legs count, over u d.

    The zone is the 1.5d inside the perimeter, and 40% of what counts must be on its inner row.
    """
    zone = band_share(np.maximum(offset - FIRST_PERIMETER, 0), offset, offset)
    inner_row = PERIMETER_STEP * np.maximum(offset - _INNER_ROW, 0) / offset
    return np.asarray(np.minimum(zone, inner_row / _ON_INNER_ROW))


def link_stress(links: Real, offset: Real, strengths: Strengths) -> Floats:
    """ΣAsv fyv/γs over u d, in MPa."""
    return np.asarray(links * zone_share(offset) * _design_yield(strengths))


def reinforced_strength(concrete: Real, legs: Real) -> Floats:
    """Equations 29a and 29b solved for v, up to 2v_c. They meet at 1.6v_c."""
    either = np.minimum(concrete + legs, (concrete + legs / _SLOPE) / _SHARE)
    return np.asarray(np.minimum(either, _MOST * concrete))


def punching_strength(section: Section, strengths: Strengths, offset: Real, links: Real) -> Floats:
    enhancement = _enhancement(offset)
    strength = shear.slab_strength(section, strengths) * enhancement
    legs = link_stress(links, offset, strengths)
    gain: Real = np.zeros_like(legs)
    if legs.any():
        concrete = shear.slab_strength(section, strengths, links=True) * enhancement
        gain = (reinforced_strength(concrete, legs) - strength) * _credit(legs, strengths)
    limit = shear.crushing_strength(strengths.concrete, strengths.gamma_v)
    return np.asarray(np.minimum(strength + gain, limit))


def working(section: Section, strengths: Strengths, offset: float, links: float) -> Iterator[Line]:
    legs = float(link_stress(links, offset, strengths))
    counted = bool(_credit(legs, strengths))
    capacity = float(punching_strength(section, strengths, offset, links))
    yield from shear.working(section, strengths, counted)
    concrete = float(shear.slab_strength(section, strengths, counted) * _enhancement(offset))
    if offset < FIRST_PERIMETER:
        sums = f"vc × {FIRST_PERIMETER}/{offset:g}, up to the limit at the face"
        yield Line("Enhanced vc", sums, concrete if counted else capacity, "MPa", "3.7.7.4")
    if not links:
        return
    share = float(zone_share(offset))
    sums = (
        f"assumed: the legs in the {FIRST_PERIMETER}d inside the perimeter, as round a column of "
        f"no size, with {_ON_INNER_ROW:.0%} of them on the inner row"
    )
    yield Line("Zone of links, over u d", sums, share, clause=CLAUSE)
    sums = f"ΣAsv fyv/(γs u d) = {n(links)} × {n(share)} × {n(_design_yield(strengths))}"
    yield Line("Stress in links, vs", sums, legs, "MPa", CLAUSE)
    sums = (
        f"the least of {n(concrete)} + {n(legs)} (29a), ({n(concrete)} + {n(legs)}/{_SLOPE})/"
        f"{_SHARE} (29b), {_MOST:g} × {n(concrete)} and the limit at the face"
    )
    if not counted:
        sums = f"vc alone, since vs is below the least of {LEAST_STRESS} MPa"
    yield Line("Strength with links", sums, capacity, "MPa", CLAUSE)


def _enhancement(offset: Real) -> Floats:
    return np.asarray(np.maximum(FIRST_PERIMETER / np.asarray(offset), 1))


def _design_yield(strengths: Strengths) -> Real:
    fy = strengths.fy if strengths.for_beta else np.minimum(strengths.fy, _HIGHEST_FYV)
    return fy / strengths.gamma_s


def _credit(legs: Real, strengths: Strengths) -> Floats:
    """Fewer than the least links count for nothing. For β they count in part, to leave no step."""
    share = np.clip(legs / LEAST_STRESS, 0, 1)
    return np.asarray(share if strengths.for_beta else np.floor(share + 1e-12))
