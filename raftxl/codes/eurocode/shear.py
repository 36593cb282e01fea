"""One-way shear and punching (EN 1992-1-1, 6.2.2 and 6.4). Sizes are in mm and stresses in MPa.

`offset` is in effective depths from a column's face. Links are a square grid of upright legs.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.eurocode.annexes import GAMMA_STEEL, Annex
from raftxl.codes.slab import METRE, band_share, rounded_maximum
from raftxl.codes.stress_block import GAMMA_CONCRETE
from raftxl.lines import Line
from raftxl.lines import figures as n

BASIC_PERIMETER = 2.0
LINKS_FROM, LINKS_TO = 0.3, 1.5  # the legs that count, in depths from the face
# Of the offset. Leaving out the legs nearest a perimeter makes it stand for those just inside it,
# which are not tried and have fewer legs.
_WELL_INSIDE = 0.88
_COEFFICIENT, _FLOOR = 0.18, 0.035  # the floor holds the code's γc, and the coefficient does not
_BASE_DEPTH, _HIGHEST_K, _HIGHEST_RATIO = 200, 2.0, 0.02
_WITH_LINKS = 0.75  # the share of the concrete's strength that is left
_LINK_STRESS, _LINK_STRESS_PER_MM = 250, 0.25  # f_ywd,ef, which holds the code's γs
_NU, _NU_STRENGTH = 0.6, 250


def shear_strength(ratio: Real, d: Real, fck: Real, gamma_c: Real) -> Floats:
    """v_Rd,c (6.2a and 6.2b), where `ratio` is As/bd. γc divides the floor too."""
    return np.asarray(np.maximum(*_terms(ratio, d, fck, gamma_c)))


def slab_strength(section: Section, strengths: Strengths) -> Floats:
    terms = _terms(_ratio(section), section.d, strengths.concrete, strengths.gamma_v)
    return _greater(*terms, strengths)


def face_strength(strengths: Strengths, annex: Annex) -> Floats:
    """v_Rd,max (6.4.5(3))."""
    fck = strengths.concrete
    return np.asarray(annex.face * _NU * (1 - fck / _NU_STRENGTH) * fck / strengths.gamma_v)


def enhancement(offset: Real) -> Floats:
    """2d/a, inside the basic perimeter of a column base (6.50)."""
    return np.asarray(np.maximum(BASIC_PERIMETER / np.asarray(offset), 1))


def link_yield(d: Real, strengths: Strengths) -> Floats:
    """f_ywd,ef (6.4.5(1))."""
    anchored = (_LINK_STRESS + _LINK_STRESS_PER_MM * d) * GAMMA_STEEL
    return np.asarray(np.minimum(anchored, strengths.fy) / strengths.gamma_s)


def least_links(strengths: Strengths) -> Floats:
    """The least area of legs over the plan area that they serve (9.11)."""
    return np.asarray(0.08 * np.sqrt(strengths.concrete) / (1.5 * strengths.fy))


def zone_share(offset: Real) -> Floats:
    """The plan area whose legs count, over u d. Past 2d it is taken as at 2d."""
    offset = np.minimum(offset, BASIC_PERIMETER)
    return band_share(LINKS_FROM, np.minimum(_WELL_INSIDE * offset, LINKS_TO), offset)


def reinforced_strength(concrete: Real, legs: Real, annex: Annex) -> Floats:
    """v_Rd,cs (6.52), where `legs` is the force in the links over u d."""
    return np.asarray(np.minimum(_WITH_LINKS * concrete + legs, annex.k_max * concrete))


def punching_strength(
    section: Section, strengths: Strengths, offset: Real, links: Real, annex: Annex
) -> Floats:
    concrete = slab_strength(section, strengths) * enhancement(offset)
    if not np.any(links):
        return np.asarray(concrete + np.zeros_like(links))
    legs = _link_stress(section, strengths, offset, links)
    reinforced = _greater(reinforced_strength(concrete, legs, annex), concrete, strengths)
    return np.where(links > 0, reinforced, concrete)


def working(section: Section, strengths: Strengths, clause: str) -> Iterator[Line]:
    d, fck, gamma = section.d, strengths.concrete, strengths.gamma_v
    ratio, k = float(np.minimum(_ratio(section), _HIGHEST_RATIO)), float(_size_factor(d))
    sums = f"100 × {n(section.area)} / (1000 × {n(d)}), at most {100 * _HIGHEST_RATIO:g}"
    yield Line("Steel ratio, 100ρ", sums, 100 * ratio, "%", clause)
    sums = f"1 + √({_BASE_DEPTH}/{n(d)}), at most {_HIGHEST_K:g}"
    yield Line("Size factor, k", sums, k, clause=clause)
    floor = float(_terms(ratio, d, fck, gamma)[1])
    sums = f"{n(_FLOOR * GAMMA_CONCRETE / gamma)} × {n(k)}^1.5 × √{n(fck)}"
    yield Line("Least strength, vmin", sums, floor, "MPa", clause)
    sums = f"{_COEFFICIENT}/{gamma:g} × {n(k)} × ({n(100 * ratio)} × {n(fck)})^⅓, at least vmin"
    strength = float(slab_strength(section, strengths))
    yield Line("Shear strength, vRd,c", sums, strength, "MPa", clause)


def face_working(strengths: Strengths, annex: Annex) -> Iterator[Line]:
    fck = n(strengths.concrete)
    sums = (
        f"{annex.face} ν fcd = {annex.face} × {_NU} × (1 − {fck}/{_NU_STRENGTH}) × {fck} / "
        f"{strengths.gamma_v:g}"
    )
    yield Line("Limit, vRd,max", sums, float(face_strength(strengths, annex)), "MPa", "6.4.5(3)")


def punching_working(
    section: Section, strengths: Strengths, offset: float, links: float, annex: Annex
) -> Iterator[Line]:
    yield from working(section, strengths, "6.4.4")
    plain = slab_strength(section, strengths)
    concrete = float(plain * enhancement(offset))
    if offset < BASIC_PERIMETER:
        sums = f"vRd,c × 2d/a = {n(plain)} × {BASIC_PERIMETER:g}/{offset:g}"
        yield Line("Enhanced strength, vRd", sums, concrete, "MPa", "6.4.4(2)")
    if not links:
        return
    stress, share = float(link_yield(section.d, strengths)), float(zone_share(offset))
    sums = f"{_LINK_STRESS} + {_LINK_STRESS_PER_MM} × {n(section.d)}, at most fyk/γs"
    yield Line("Stress in a leg, fywd,ef", sums, stress, "MPa", "6.4.5(1)")
    sums = (
        f"assumed: the legs from {LINKS_FROM}d to the lesser of {_WELL_INSIDE}a and {LINKS_TO}d, "
        "as round a column of no size"
    )
    if offset != BASIC_PERIMETER:
        sums += f". No clause covers links at {offset:g}d, so equation 6.52 and kmax are applied"
    yield Line("Zone of links, over u d", sums, share)
    legs = float(_link_stress(section, strengths, offset, links))
    sums = f"{n(links)} × {n(share)} × {n(stress)}"
    if not _enough(links, strengths):
        sums = f"none, since {n(links)} is below the least ratio of {n(least_links(strengths))}"
    yield Line("Stress in links, vs", sums, legs, "MPa", "6.4.5(1), 9.4.3")
    sums = (
        f"{_WITH_LINKS} × {n(concrete)} + {n(legs)}, from {n(concrete)} to "
        f"{annex.k_max:g} × {n(concrete)}"
    )
    capacity = float(punching_strength(section, strengths, offset, links, annex))
    yield Line("Strength with links, vRd,cs", sums, capacity, "MPa", "6.4.5(1)")


def _ratio(section: Section) -> Real:
    return section.area / (METRE * section.d)


def _size_factor(d: Real) -> Floats:
    return np.asarray(np.minimum(1 + np.sqrt(_BASE_DEPTH / np.asarray(d)), _HIGHEST_K))


def _terms(ratio: Real, d: Real, fck: Real, gamma_c: Real) -> tuple[Floats, Floats]:
    k = _size_factor(d)
    by_steel = _COEFFICIENT * k * np.cbrt(100 * np.minimum(ratio, _HIGHEST_RATIO) * fck)
    return by_steel / gamma_c, _FLOOR * GAMMA_CONCRETE * k * np.sqrt(k * fck) / gamma_c


def _greater(first: Real, second: Real, strengths: Strengths) -> Floats:
    if strengths.for_beta:
        return rounded_maximum(first, second)
    return np.asarray(np.maximum(first, second))


def _enough(links: Real, strengths: Strengths) -> Floats:
    """The least links are a rule for the drawing, and so take no part in β."""
    return np.asarray(strengths.for_beta | (links >= least_links(strengths)), dtype=float)


def _link_stress(section: Section, strengths: Strengths, offset: Real, links: Real) -> Floats:
    counted = links * _enough(links, strengths)
    return np.asarray(counted * zone_share(offset) * link_yield(section.d, strengths))
