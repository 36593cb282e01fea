"""One-way shear and punching (EN 1992-1-1, 6.2.2 and 6.4). Sizes are in mm and stresses in MPa.

A punching strength is a stress on the area u d, where u is the perimeter's length. `offset` is the
perimeter's distance from a column's face, in effective depths. Links are a square grid of upright
legs, and `links` is the area of the legs over the plan area that they serve.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.eurocode.annexes import GAMMA_STEEL, Annex
from raftxl.codes.slab import METRE, band_share, rounded_maximum
from raftxl.codes.stress_block import GAMMA_CONCRETE
from raftxl.lines import Line, figures

BASIC_PERIMETER = 2.0  # effective depths from the face
LINKS_FROM, LINKS_TO = 0.3, 1.5  # the legs that count, in depths from the face
# Only legs within this share of a perimeter's offset count. The perimeters just inside it are not
# tried, and they enclose fewer legs, so this reduction allows for them. It is not from the code.
_WELL_INSIDE = 0.88
# The factors in v_Rd,c and in v_min. The second already includes γc, and the first does not.
_COEFFICIENT, _FLOOR = 0.18, 0.035
_BASE_DEPTH, _HIGHEST_K, _HIGHEST_RATIO = 200, 2.0, 0.02  # of the size factor k, and of ρ
_WITH_LINKS = 0.75  # the share of the concrete's strength that counts where there are links
_LINK_STRESS, _LINK_STRESS_PER_MM = 250, 0.25  # f_ywd,ef = 250 + 0.25d, which includes γs
_NU, _NU_STRENGTH = 0.6, 250  # ν = 0.6 (1 − fck/250), for concrete that is cracked in shear


def shear_strength(ratio: Real, d: Real, fck: Real, gamma_c: Real) -> Floats:
    """The strength with no links, v_Rd,c (6.2a and 6.2b), where `ratio` is As/bd.

    It is the greater of (0.18/γc) k (100ρ fck)^⅓ and v_min = 0.035 k^1.5 √fck. v_min is multiplied
    by 1.5/γc here, so that a `gamma_c` of 1 removes every partial factor.
    """
    return np.asarray(np.maximum(*_terms(ratio, d, fck, gamma_c)))


def slab_strength(section: Section, strengths: Strengths) -> Floats:
    """v_Rd,c of a strip of slab. For β the corner where v_min takes over is rounded."""
    terms = _terms(_ratio(section), section.d, strengths.concrete, strengths.gamma_v)
    return _greater(*terms, strengths)


def face_strength(strengths: Strengths, annex: Annex) -> Floats:
    """The greatest stress at a column's face, v_Rd,max (6.4.5(3))."""
    fck = strengths.concrete
    return np.asarray(annex.face * _NU * (1 - fck / _NU_STRENGTH) * fck / strengths.gamma_v)


def enhancement(offset: Real) -> Floats:
    """The factor 2d/a on v_Rd,c, inside the basic perimeter of a column base (6.50)."""
    return np.asarray(np.maximum(BASIC_PERIMETER / np.asarray(offset), 1))


def link_yield(d: Real, strengths: Strengths) -> Floats:
    """The stress that a leg can reach, f_ywd,ef, which is less in a thin slab (6.4.5(1))."""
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
    """The strength with links, v_Rd,cs (6.52), and at most k_max times that without.

    `concrete` is the strength without links, and `legs` is the force in the links over u d.
    """
    return np.asarray(np.minimum(_WITH_LINKS * concrete + legs, annex.k_max * concrete))


def punching_strength(
    section: Section, strengths: Strengths, offset: Real, links: Real, annex: Annex
) -> Floats:
    """The stress that a perimeter carries: with its links, or without them if that is more."""
    concrete = slab_strength(section, strengths) * enhancement(offset)
    if not np.any(links):
        return np.asarray(concrete + np.zeros_like(links))
    legs = _link_stress(section, strengths, offset, links)
    reinforced = _greater(reinforced_strength(concrete, legs, annex), concrete, strengths)
    return np.where(links > 0, reinforced, concrete)


def working(section: Section, strengths: Strengths, clause: str) -> Iterator[Line]:
    """The lines of working from the steel ratio to v_Rd,c, each citing `clause`."""
    d, fck, gamma = section.d, strengths.concrete, strengths.gamma_v
    ratio, k = float(np.minimum(_ratio(section), _HIGHEST_RATIO)), float(_size_factor(d))
    text = (
        f"100 × {figures(section.area)} / (1000 × {figures(d)}), at most {100 * _HIGHEST_RATIO:g}"
    )
    yield Line("Steel ratio, 100ρ", text, 100 * ratio, "%", clause)
    text = f"1 + √({_BASE_DEPTH}/{figures(d)}), at most {_HIGHEST_K:g}"
    yield Line("Size factor, k", text, k, clause=clause)
    floor = float(_terms(ratio, d, fck, gamma)[1])
    text = f"{figures(_FLOOR * GAMMA_CONCRETE / gamma)} × {figures(k)}^1.5 × √{figures(fck)}"
    yield Line("Least strength, vmin", text, floor, "MPa", clause)
    text = (
        f"{_COEFFICIENT}/{gamma:g} × {figures(k)} × ({figures(100 * ratio)} × {figures(fck)})^⅓, "
        "at least vmin"
    )
    strength = float(slab_strength(section, strengths))
    yield Line("Shear strength, vRd,c", text, strength, "MPa", clause)


def face_working(strengths: Strengths, annex: Annex) -> Iterator[Line]:
    """The line of working for the limit at a column's face."""
    fck = figures(strengths.concrete)
    text = (
        f"{annex.face} ν fcd = {annex.face} × {_NU} × (1 − {fck}/{_NU_STRENGTH}) × {fck} / "
        f"{strengths.gamma_v:g}"
    )
    yield Line("Limit, vRd,max", text, float(face_strength(strengths, annex)), "MPa", "6.4.5(3)")


def punching_working(
    section: Section, strengths: Strengths, offset: float, links: float, annex: Annex
) -> Iterator[Line]:
    """The lines of working from the steel ratio to a perimeter's strength with any links."""
    yield from working(section, strengths, "6.4.4")
    plain = slab_strength(section, strengths)
    concrete = float(plain * enhancement(offset))
    if offset < BASIC_PERIMETER:
        text = f"vRd,c × 2d/a = {figures(plain)} × {BASIC_PERIMETER:g}/{offset:g}"
        yield Line("Enhanced strength, vRd", text, concrete, "MPa", "6.4.4(2)")
    if not links:
        return
    stress, share = float(link_yield(section.d, strengths)), float(zone_share(offset))
    text = f"{_LINK_STRESS} + {_LINK_STRESS_PER_MM} × {figures(section.d)}, at most fyk/γs"
    yield Line("Stress in a leg, fywd,ef", text, stress, "MPa", "6.4.5(1)")
    text = (
        f"assumed: the legs from {LINKS_FROM}d to the lesser of {_WELL_INSIDE}a and {LINKS_TO}d, "
        "as round a column of no size"
    )
    if offset != BASIC_PERIMETER:
        text += f". No clause covers links at {offset:g}d, so equation 6.52 and kmax are applied"
    yield Line("Zone of links, over u d", text, share)
    legs = float(_link_stress(section, strengths, offset, links))
    text = f"{figures(links)} × {figures(share)} × {figures(stress)}"
    if not _enough(links, strengths):
        text = (
            f"none, since {figures(links)} is below the least ratio of "
            f"{figures(least_links(strengths))}"
        )
    yield Line("Stress in links, vs", text, legs, "MPa", "6.4.5(1), 9.4.3")
    text = (
        f"{_WITH_LINKS} × {figures(concrete)} + {figures(legs)}, from {figures(concrete)} to "
        f"{annex.k_max:g} × {figures(concrete)}"
    )
    capacity = float(punching_strength(section, strengths, offset, links, annex))
    yield Line("Strength with links, vRd,cs", text, capacity, "MPa", "6.4.5(1)")


def _ratio(section: Section) -> Real:
    """The steel ratio ρ = As/bd."""
    return section.area / (METRE * section.d)


def _size_factor(d: Real) -> Floats:
    """k = 1 + √(200/d), and at most 2."""
    return np.asarray(np.minimum(1 + np.sqrt(_BASE_DEPTH / np.asarray(d)), _HIGHEST_K))


def _terms(ratio: Real, d: Real, fck: Real, gamma_c: Real) -> tuple[Floats, Floats]:
    """The two strengths of which v_Rd,c is the greater: that from the steel ratio, and v_min."""
    k = _size_factor(d)
    by_steel = _COEFFICIENT * k * np.cbrt(100 * np.minimum(ratio, _HIGHEST_RATIO) * fck)
    return by_steel / gamma_c, _FLOOR * GAMMA_CONCRETE * k * np.sqrt(k * fck) / gamma_c


def _greater(first: Real, second: Real, strengths: Strengths) -> Floats:
    """The greater of two strengths, with the corner between them rounded for β."""
    if strengths.for_beta:
        return rounded_maximum(first, second)
    return np.asarray(np.maximum(first, second))


def _enough(links: Real, strengths: Strengths) -> Floats:
    """1 where the links count, and 0 where they are fewer than the code's least.

    That minimum is a rule of detailing and not of strength, so for β any links count.
    """
    return np.asarray(strengths.for_beta | (links >= least_links(strengths)), dtype=float)


def _link_stress(section: Section, strengths: Strengths, offset: Real, links: Real) -> Floats:
    """The force in the legs that count, over u d."""
    counted = links * _enough(links, strengths)
    return np.asarray(counted * zone_share(offset) * link_yield(section.d, strengths))
