"""Flexural cracks in a slab (BS 8110-2, 3.8.3). Sizes are in mm, for a strip one metre wide."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE, STEEL_MODULUS, CrackedSection
from raftxl.codes.slab import area_per_metre as area_per_metre
from raftxl.lines import Line, figures

CRACK_LIMIT = 0.3  # mm
ELASTIC_SHARE = 0.8  # of fy: the formula holds only up to this stress in the steel
CLAUSE = "Part 2, 3.8.3"


class _Crack(NamedTuple):
    """A crack's mean strain εm, its distance a_cr to the nearest bar in mm, and its width in mm."""

    strain: Real
    to_bar: Real
    width: Real


def cracked_section(steel_area: Real, d: Real, fcu: Real) -> CrackedSection:
    """The cracked section with the long-term modulus, which is half of 20 + 0.2 fcu GPa."""
    return CrackedSection(steel_area, d, 500 * (20 + 0.2 * fcu))


def steel_stress(moment: Real, steel_area: Real, d: Real, fcu: Real) -> Floats:
    """The steel's stress in MPa under a service moment in kNm/m."""
    return cracked_section(steel_area, d, fcu).steel_stress(moment)


def crack_width(
    moment: Real, steel_area: Real, bar: Real, spacing: Real, h: Real, cover: Real, fcu: Real
) -> Floats:
    """w = 3 a_cr ε_m / (1 + 2(a_cr − c_min)/(h − x)) in mm, midway between two bars.

    a_cr is the distance to the nearest bar, ε_m the mean strain at the surface, c_min the `cover`
    and x the depth of the neutral axis. `moment` is in kNm/m, and positive with these bars in
    tension. Where ε_m is below zero the section is uncracked. The width is then negative, and not
    0, so that the search for β still has a slope to follow. It is NaN with no steel or no depth.
    """
    d = h - cover - bar / 2
    width = _crack(moment, Section(steel_area, d, h, bar, spacing), fcu).width
    return np.where((d > 0) & (steel_area > 0), width, np.nan)


def _crack(moment: Real, section: Section, fcu: Real) -> _Crack:
    """The crack midway between two bars, by the formula that `crack_width` gives."""
    area, d, h = section.area, section.d, section.h
    cracked = cracked_section(area, d, fcu)
    x = cracked.neutral_axis
    # The concrete between the cracks carries some tension (equation 13).
    stress = cracked.steel_stress(moment) - METRE * (h - x) / (3 * area)
    strain = stress / STEEL_MODULUS * (h - x) / (d - x)
    to_bar = np.hypot(section.spacing / 2, h - d) - section.bar / 2
    width = 3 * to_bar * strain / (1 + 2 * (to_bar - section.cover) / (h - x))
    return _Crack(strain, to_bar, width)


def working(moment: float, section: Section, fcu: float) -> Iterator[Line]:
    """The lines of working from the cracked section to the crack width."""
    cracked = cracked_section(section.area, section.d, fcu)
    strain, to_bar, width = map(float, _crack(moment, section, fcu))
    yield from cracked.working(moment, CLAUSE)
    h, x = section.h, cracked.neutral_axis
    text = (
        f"[fs − b(h − x)/(3As)] (h − x)/((d − x) Es) = [{figures(cracked.steel_stress(moment))} − "
        f"1000 × {figures(h - x)}/(3 × {figures(section.area)})] × "
        f"{figures(h - x)}/({figures(section.d - x)} × {figures(STEEL_MODULUS)})"
    )
    yield Line("Mean strain, εm", text, strain, clause=CLAUSE)
    text = (
        f"√({figures(section.spacing / 2)}² + {figures(h - section.d)}²) − {figures(section.bar)}/2"
    )
    yield Line("Distance to a bar, acr", text, to_bar, "mm")
    text = (
        f"3 acr εm/(1 + 2(acr − c)/(h − x)) = 3 × {figures(to_bar)} × {figures(strain)} / "
        f"(1 + 2 × ({figures(to_bar)} − {figures(section.cover)})/{figures(h - x)})"
    )
    if width < 0:
        text = "εm is below zero, so the section is not cracked"
    yield Line("Crack width, w", text, max(width, 0.0), "mm", CLAUSE)
