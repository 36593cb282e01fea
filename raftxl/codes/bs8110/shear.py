"""Shear in a slab (BS 8110-1, 3.5.5 and 3.7.7). Sizes are in mm and stresses in MPa."""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.slab import METRE, rounded_maximum
from raftxl.lines import Line, figures

GAMMA_SHEAR = 1.25
STEEL_PERCENT_RANGE = (0.15, 3.0)  # Table 3.8 goes no further
HIGHEST_FCU = 40.0  # MPa: stronger concrete adds nothing to v_c
FIRST_PERIMETER = 1.5  # effective depths from the column face
PERIMETER_STEP = 0.75  # effective depths from each perimeter to the next
_COEFFICIENT, _BASE_DEPTH, _BASE_FCU = 0.79, 400, 25  # in the formula of `shear_strength`
_LEAST_DEPTH_FACTOR = {False: 0.67, True: 1.0}  # without links and with
_CRUSHING, _HIGHEST_STRESS = 0.8, 5.0  # at a column's face: the factor on √fcu, and the cap in MPa


def depth_factor(d: Real, links: bool = False) -> Floats:
    """(400/d)^¼, which is at least 0.67, or 1 in a member with links."""
    return np.asarray(np.maximum(np.power(_BASE_DEPTH / d, 0.25), _LEAST_DEPTH_FACTOR[links]))


def shear_strength(
    steel_area: Real, b: Real, d: Real, fcu: Real, gamma_v: Real = GAMMA_SHEAR, links: bool = False
) -> Floats:
    """v_c = 0.79 (100As/bd)^⅓ (400/d)^¼ (fcu/25)^⅓ / γ (Table 3.8)."""
    grade = np.minimum(fcu, HIGHEST_FCU) / _BASE_FCU
    root = np.power(_percent(steel_area, b, d) * grade, 1 / 3)
    return np.asarray(_COEFFICIENT * root * depth_factor(d, links) / gamma_v)


def slab_strength(section: Section, strengths: Strengths, links: bool = False) -> Floats:
    """v_c of a strip of slab, in MPa. `links` says whether it has any.

    For β the corner at the least steel ratio is rounded, which adds 0.1% at most.
    """
    area = section.area
    if strengths.for_beta:
        least_area = STEEL_PERCENT_RANGE[0] / 100 * METRE * section.d
        area = rounded_maximum(area, least_area, excess=0.003)
    return shear_strength(area, METRE, section.d, strengths.concrete, strengths.gamma_v, links)


def crushing_strength(fcu: Real, gamma_v: Real = GAMMA_SHEAR) -> Floats:
    """The limit at a column face, 0.8√fcu or 5 MPa (3.7.7.2). Both include a γ of 1.25."""
    return np.asarray(np.minimum(_CRUSHING * np.sqrt(fcu), _HIGHEST_STRESS) * GAMMA_SHEAR / gamma_v)


def shear_stress(force: Real, length: Real, d: Real) -> Floats:
    """V/(u d), for a force in kN on a section or perimeter whose length is in m."""
    return np.asarray(force / (length * d))


def working(section: Section, strengths: Strengths, links: bool = False) -> Iterator[Line]:
    """The lines of working from the steel ratio to v_c."""
    d, (least, most) = section.d, STEEL_PERCENT_RANGE
    percent, depth = float(_percent(section.area, METRE, d)), float(depth_factor(d, links))
    text = f"100 × {figures(section.area)} / (1000 × {figures(d)}), from {least:g} to {most:g}"
    yield Line("Steel ratio, 100As/bd", text, percent, "%", "Table 3.8")
    text = f"({_BASE_DEPTH}/{figures(d)})^¼, at least {_LEAST_DEPTH_FACTOR[links]:g}"
    if links:
        text += " with links"
    yield Line("Depth factor", text, depth, clause="Table 3.8")
    grade = f"({figures(np.minimum(strengths.concrete, HIGHEST_FCU))}/{_BASE_FCU})^⅓"
    text = (
        f"{_COEFFICIENT} × {figures(percent)}^⅓ × {figures(depth)} × {grade} / "
        f"{strengths.gamma_v:g}"
    )
    strength = float(slab_strength(section, strengths, links))
    yield Line("Shear strength, vc", text, strength, "MPa", "Table 3.8")


def face_working(strengths: Strengths) -> Iterator[Line]:
    """The line of working for the limit at a column's face."""
    text = f"the lesser of {_CRUSHING}√{figures(strengths.concrete)} and {_HIGHEST_STRESS:g}"
    limit = float(crushing_strength(strengths.concrete, strengths.gamma_v))
    yield Line("Limit", text, limit, "MPa", "3.7.7.2")


def _percent(steel_area: Real, b: Real, d: Real) -> Floats:
    """100As/bd, held within the range of Table 3.8."""
    return np.asarray(np.clip(100 * steel_area / (b * d), *STEEL_PERCENT_RANGE))
