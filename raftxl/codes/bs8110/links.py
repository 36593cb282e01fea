"""The punching strength of a perimeter, with or without links (BS 8110-1, 3.7.7.4 and 3.7.7.5).

Strengths are stresses in MPa on the area u d, where u is the perimeter's length and d the effective
depth. `offset` is the perimeter's distance from the face, in effective depths. The links are a
square grid of upright legs, and `links` is the area of the legs over the plan area that they serve.
`concrete` is the concrete's own strength v_c, whose depth factor is at least 1 where links count.
`legs` is the links' force over u d.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.bs8110 import shear
from raftxl.codes.bs8110.shear import FIRST_PERIMETER, PERIMETER_STEP
from raftxl.codes.slab import band_share
from raftxl.lines import Line, figures

CLAUSE = "3.7.7.5"
LEAST_STRESS = 0.4  # MPa: links that carry less than this do not count
_HIGHEST_FYV = 500.0  # MPa: the most of a link's yield strength that counts
_MOST = 2.0  # the greatest strength with links, as a multiple of v_c
_SLOPE, _SHARE = 5, 0.7  # equation 29b asks the links for 5 (0.7v − v_c)
_INNER_ROW = 1.0  # effective depths from the perimeter in to the inner row of legs
_ON_INNER_ROW = 0.4  # the least share of the legs that must be on that row


def zone_share(offset: Real) -> Floats:
    """The plan area whose legs count, over u d.

    The legs are those in the band 1.5d wide inside the perimeter. At least 40% of those that count
    must be on the band's inner row, so the result is at most that row's share divided by 0.4.
    """
    zone = band_share(np.maximum(offset - FIRST_PERIMETER, 0), offset, offset)
    inner_row = PERIMETER_STEP * np.maximum(offset - _INNER_ROW, 0) / offset
    return np.asarray(np.minimum(zone, inner_row / _ON_INNER_ROW))


def link_stress(links: Real, offset: Real, strengths: Strengths) -> Floats:
    """ΣAsv fyv/γs over u d, in MPa."""
    return np.asarray(links * zone_share(offset) * _design_yield(strengths))


def reinforced_strength(concrete: Real, legs: Real) -> Floats:
    """The strength with links: the least of v_c + v_s, (v_c + v_s/5)/0.7 and 2v_c.

    v_c is `concrete` and v_s is `legs`. The first two are equations 29a and 29b solved for v, and
    they meet at 1.6v_c.
    """
    either = np.minimum(concrete + legs, (concrete + legs / _SLOPE) / _SHARE)
    return np.asarray(np.minimum(either, _MOST * concrete))


def punching_strength(section: Section, strengths: Strengths, offset: Real, links: Real) -> Floats:
    """The stress that a perimeter carries with any links, up to the limit at a column's face."""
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
    """The lines of working from the steel ratio to the perimeter's strength."""
    legs = float(link_stress(links, offset, strengths))
    counted = bool(_credit(legs, strengths))
    capacity = float(punching_strength(section, strengths, offset, links))
    yield from shear.working(section, strengths, counted)
    concrete = float(shear.slab_strength(section, strengths, counted) * _enhancement(offset))
    if offset < FIRST_PERIMETER:
        text = f"vc × {FIRST_PERIMETER}/{offset:g}, up to the limit at the face"
        yield Line("Enhanced vc", text, concrete if counted else capacity, "MPa", "3.7.7.4")
    if not links:
        return
    share = float(zone_share(offset))
    text = (
        f"assumed: the legs in the {FIRST_PERIMETER}d inside the perimeter, as round a column of "
        f"no size, with {_ON_INNER_ROW:.0%} of them on the inner row"
    )
    yield Line("Zone of links, over u d", text, share, clause=CLAUSE)
    text = (
        f"ΣAsv fyv/(γs u d) = {figures(links)} × {figures(share)} × "
        f"{figures(_design_yield(strengths))}"
    )
    yield Line("Stress in links, vs", text, legs, "MPa", CLAUSE)
    text = (
        f"the least of {figures(concrete)} + {figures(legs)} (29a), ({figures(concrete)} + "
        f"{figures(legs)}/{_SLOPE})/{_SHARE} (29b), {_MOST:g} × {figures(concrete)} and the limit "
        "at the face"
    )
    if not counted:
        text = f"vc alone, since vs is below the least of {LEAST_STRESS} MPa"
    yield Line("Strength with links", text, capacity, "MPa", CLAUSE)


def _enhancement(offset: Real) -> Floats:
    """The factor 1.5d/a_v on v_c, for a perimeter inside the first (3.7.7.4)."""
    return np.asarray(np.maximum(FIRST_PERIMETER / np.asarray(offset), 1))


def _design_yield(strengths: Strengths) -> Real:
    """The links' design stress in MPa. The cap on their yield strength plays no part in β."""
    fy = strengths.fy if strengths.for_beta else np.minimum(strengths.fy, _HIGHEST_FYV)
    return fy / strengths.gamma_s


def _credit(legs: Real, strengths: Strengths) -> Floats:
    """The share of the links' gain in strength that counts, from 0 to 1.

    It is 0 for links that carry less than `LEAST_STRESS`, and otherwise 1. For β such links count
    in proportion to their stress, so that the strength has no step.
    """
    share = np.clip(legs / LEAST_STRESS, 0, 1)
    return np.asarray(share if strengths.for_beta else np.floor(share + 1e-12))
