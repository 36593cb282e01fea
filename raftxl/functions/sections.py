"""Worksheet functions for sections and rigid footings to BS 8110.

The clauses themselves are in `raftxl.codes.bs8110`. Each check sees one case that a user typed, and
refuses it or warns. The public ones serve `eurocode` too, so they take the code's stress `block`,
and `concrete` is the strength in MPa that the code uses (fcu or fck). K is M/(b d² × that
strength), and K′ is the most that a section carries with no compression steel.
"""

from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.bs8110 import cracking, flexure, footing, shear
from raftxl.codes.stress_block import StressBlock
from raftxl.errors import NoAnswer, RaftError
from raftxl.functions.arguments.quantities import FCU, FY
from raftxl.functions.registry import scalar_function
from raftxl.functions.steel_grade import factor_on_steel
from raftxl.model.input_spec import Flag, Number
from raftxl.model.raft import LENGTH, WIDTH
from raftxl.model.reinforcement import BAR, COVER, GAMMA_STEEL, SPACING
from raftxl.notices import warn

CATEGORY = "BS 8110"

STEEL_AREA = Number("steel_area", "Area of tension steel", "mm²", 10, 1e8, or_zero=True)
B = Number("b", "Breadth of the section", "mm", 50, 500_000)
D = Number("d", "Effective depth", "mm", 20, 15_000)
# The range is wider than a raft's, since a study of one section may solve for a factor below 1.
GAMMA_S = replace(GAMMA_STEEL, low=0.5, high=3).optional(flexure.GAMMA_STEEL)
_GAMMA_S_OF_GRADE = GAMMA_S.named(
    "gamma_s", "Material factor on steel; if blank, 1.05, or 1.15 above fy = 460"
).optional()
GAMMA_C = GAMMA_S.named("gamma_c", "Material factor on concrete").optional(flexure.GAMMA_CONCRETE)
GAMMA_V = GAMMA_S.named("gamma_v", "Material factor on shear").optional(shear.GAMMA_SHEAR)
MOMENT = Number("moment", "Ultimate moment, of either sign", "kNm", -5e6, 5e6)
SERVICE_MOMENT = Number("moment", "Service moment, of either sign", "kNm/m", -200_000, 200_000)
BARS = (
    # These ranges are wider than a raft's, since the section may be of any member.
    replace(BAR, low=3, high=80),
    replace(SPACING, low=10, high=2_000),
    Number("h", "Overall depth", "mm", 30, 15_000),
    COVER.named("cover", "Cover to these bars", low=5, high=500).mandatory(),
)
_FOOTING = (
    Number("load", "Column load; no load factor is applied to it", "kN", 0, 500_000),
    LENGTH.named("length", "Length of the footing, along the span"),
    WIDTH.named("width", "Width of the footing"),
    Number("column", "Side of the square column", "m", 0.05, 30),
    STEEL_AREA.named("steel_area", "Tension steel across the whole width"),
    D,
    FCU,
)
_HIGHEST_GRADE = 500  # MPa: the crack functions have no argument fy, so their checks assume this
_HIGHEST_ELASTIC_STRESS = cracking.ELASTIC_SHARE * _HIGHEST_GRADE


def check_steel(steel_area: float, b: float, d: float, **_: object) -> None:
    """Refuse an area of steel (mm²) above half of b × d (mm), as a likely mistake of units."""
    if steel_area > b * d / 2:
        raise RaftError(
            f"steel_area is {steel_area:g} mm², more than half of a section {b:g} by {d:g} mm. "
            "Check the units of all three."
        )


def check_capacity(
    block: StressBlock, steel_area: float, b: float, d: float, concrete: float, **steel: float
) -> None:
    """Refuse an absurd area of steel, and warn if the section is over-reinforced.

    `steel` holds `fy`, `gamma_s` and `gamma_c`.
    """
    check_steel(steel_area, b, d)
    capacity = block.moment_capacity(steel_area, b, d, concrete, **steel)
    if capacity >= block.ductile_limit(b, d, concrete, steel["gamma_c"]):
        warn(
            "The section is over-reinforced, so its capacity is held at the concrete's limit, "
            f"K′ = {block.k_limit:.3f}. More steel adds nothing: deepen it."
        )


def check_ductile(block: StressBlock, moment: float, b: float, d: float, concrete: float) -> None:
    """Refuse a moment (kNm) that takes K above K′, and so would need compression steel."""
    most = block.ductile_limit(b, d, concrete)
    if abs(moment) > most * (1 + 1e-12):
        raise NoAnswer(
            f"moment is {moment:g} kNm, so K = {abs(moment) / most * block.k_limit:.4f}, above "
            f"K′ = {block.k_limit:.3f}. The section carries at most {most:.1f} kNm "
            "without compression steel: deepen it."
        )


def steel_or_infinity(
    block: StressBlock, moment: Real, b: Real, d: Real, concrete: Real, fy: Real, gamma_s: Real
) -> Floats:
    """The tension steel in mm² for a moment in kNm, or infinity if K is above K′.

    No area is then enough, and infinity lets a limit state count that as failure, where NaN would
    leave it undefined. A section whose size or strength is not above 0 still gives NaN.
    """
    area = block.steel_required(moment, b, d, concrete, fy, gamma_s)
    is_valid = np.isfinite(moment) & (b > 0) & (d > 0) & (concrete > 0)
    return np.where(np.isnan(area) & is_valid, np.inf, area)


def check_bars(bar: float, spacing: float, h: float, cover: float) -> None:
    """Refuse bars that overlap, or that do not fit within the depth `h`. Sizes are in mm."""
    if cover + bar >= h:
        raise RaftError(f"cover and bar take {cover + bar:g} mm, but h is {h:g} mm. Deepen it.")
    if spacing < bar:
        raise RaftError(f"spacing is {spacing:g} mm, less than the {bar:g} mm bar. Widen it.")


def check_steel_stress(stress: float) -> None:
    """Refuse a service stress above the highest grade, 500 MPa, and warn above 0.8 of that."""
    if stress > _HIGHEST_GRADE:
        raise NoAnswer(
            f"The steel stress is {stress:.0f} MPa, so the bars yield. The crack formula holds "
            "only up to 0.8 fy. Add steel, or deepen the section."
        )
    if stress > _HIGHEST_ELASTIC_STRESS:
        warn(
            f"The steel stress is {stress:.0f} MPa. The crack formula holds only up to 0.8 fy, "
            "so the real crack may be much wider."
        )


def _check_capacity(fcu: float, fy: float, gamma_s: float | None, **section: float) -> None:
    """`check_capacity` for BS 8110, where a blank `gamma_s` follows the grade of the steel."""
    gamma_s = gamma_s or flexure.steel_factor(fy)
    check_capacity(flexure.BLOCK, concrete=fcu, fy=fy, gamma_s=gamma_s, **section)


def _check_ductile(moment: float, b: float, d: float, fcu: float, **_: object) -> None:
    """`check_ductile` for BS 8110."""
    check_ductile(flexure.BLOCK, moment, b, d, fcu)


def _check_cracking(
    moment: float, bar: float, spacing: float, h: float, cover: float, fcu: float
) -> None:
    """Refuse bars that do not fit or that yield, and warn if they are near to yielding."""
    check_bars(bar, spacing, h, cover)
    area = cracking.area_per_metre(bar, spacing)
    check_steel_stress(float(cracking.steel_stress(abs(moment), area, h - cover - bar / 2, fcu)))


def _check_footing(
    length: float, width: float, column: float, steel_area: float, d: float, **_: object
) -> None:
    """Refuse a column that is larger than its footing, or an absurd area of steel."""
    if column > min(length, width):
        raise RaftError(
            f"column is {column:g} m, larger than the {length:g} by {width:g} m footing. "
            "Give its side in m."
        )
    check_steel(steel_area, 1000 * width, d)


def _check_footing_moment(
    load: float, length: float, width: float, column: float, **section: float
) -> None:
    """As `_check_footing`, and also warn if the footing is over-reinforced."""
    _check_footing(length, width, column, **section)
    _check_capacity(b=1000 * width, **section)


@scalar_function(
    CATEGORY, STEEL_AREA, B, D, FCU, FY, _GAMMA_S_OF_GRADE, GAMMA_C, check=_check_capacity
)
def RAFT_MOMENT_CAPACITY(
    steel_area: Real, b: Real, d: Real, fcu: Real, fy: Real, gamma_s: Real | None, gamma_c: Real
) -> Floats:
    """Moment capacity of a singly reinforced section, in kNm.

    BS 8110-1, 3.4.4.4, with z at most 0.95d. An over-reinforced section is held at K′ = 0.156.
    In a limit state a blank `gamma_s` follows the mean of `fy`.
    """
    gamma_s = factor_on_steel(fy, gamma_s)
    return flexure.moment_capacity(steel_area, b, d, fcu, fy, gamma_s, gamma_c)


@scalar_function(
    CATEGORY,
    *(MOMENT, B, D, FCU, FY, _GAMMA_S_OF_GRADE),
    check=_check_ductile,
)
def RAFT_STEEL_REQUIRED(
    moment: Real, b: Real, d: Real, fcu: Real, fy: Real, gamma_s: Real | None
) -> Floats:
    """Tension steel needed for a moment, in mm².

    BS 8110-1, 3.4.4.4. There is no answer above K′ = 0.156. Minimum steel is not applied.
    """
    return steel_or_infinity(flexure.BLOCK, moment, b, d, fcu, fy, factor_on_steel(fy, gamma_s))


@scalar_function(
    CATEGORY,
    *(STEEL_AREA, B, D, FCU, GAMMA_V),
    Flag("links", "Whether the member has shear links").optional(False),
    check=check_steel,
)
def RAFT_SHEAR_STRENGTH(
    steel_area: Real, b: Real, d: Real, fcu: Real, gamma_v: Real, links: bool
) -> Floats:
    """Design shear stress of the concrete, v_c, in MPa.

    BS 8110-1, Table 3.8. The steel counts as between 0.15% and 3%, and fcu as at most 40 MPa.
    """
    return shear.shear_strength(steel_area, b, d, fcu, gamma_v, links)


@scalar_function(
    CATEGORY,
    SERVICE_MOMENT,
    *BARS,
    FCU,
    check=_check_cracking,
)
def RAFT_CRACK_WIDTH(
    moment: Real, bar: Real, spacing: Real, h: Real, cover: Real, fcu: Real
) -> Floats:
    """Width of a flexural crack midway between two bars of a slab, in mm.

    BS 8110-2, 3.8.3, with the long-term modulus and tension stiffening.
    """
    area = cracking.area_per_metre(bar, spacing)
    return np.maximum(cracking.crack_width(np.abs(moment), area, bar, spacing, h, cover, fcu), 0)


@scalar_function(CATEGORY, *_FOOTING, FY, _GAMMA_S_OF_GRADE, GAMMA_C, check=_check_footing_moment)
def RAFT_MOMENT_MARGIN(
    load: Real,
    length: Real,
    width: Real,
    column: Real,
    steel_area: Real,
    d: Real,
    fcu: Real,
    fy: Real,
    gamma_s: Real | None,
    gamma_c: Real,
) -> Floats:
    """Moment capacity of a rigid footing less the moment at its column face, in kNm.

    The footing spans along its length. To check the other way, swap length and width.
    """
    gamma_s = factor_on_steel(fy, gamma_s)
    capacity = flexure.moment_capacity(steel_area, 1000 * width, d, fcu, fy, gamma_s, gamma_c)
    return capacity - footing.face_moment(load, length, column)


@scalar_function(CATEGORY, *_FOOTING, GAMMA_V, check=_check_footing)
def RAFT_SHEAR_MARGIN(
    load: Real,
    length: Real,
    width: Real,
    column: Real,
    steel_area: Real,
    d: Real,
    fcu: Real,
    gamma_v: Real,
) -> Floats:
    """v_c less the shear stress in a rigid footing at d from its column face, in MPa.

    Where that section lies past the edge of the footing there is no shear, and the margin is v_c.
    """
    strength = shear.shear_strength(steel_area, 1000 * width, d, fcu, gamma_v)
    return strength - footing.beam_shear_stress(load, length, width, column, d)


@scalar_function(CATEGORY, *_FOOTING, GAMMA_V, check=_check_footing)
def RAFT_PUNCHING_MARGIN(
    load: Real,
    length: Real,
    width: Real,
    column: Real,
    steel_area: Real,
    d: Real,
    fcu: Real,
    gamma_v: Real,
) -> Floats:
    """The lesser punching margin of a rigid footing, at the column face or at 1.5d, in MPa.

    On a narrow footing the perimeter runs out to the edges where that is worse. Both ways are
    taken to have the same ratio of steel. The load is central, and takes no factor for a moment:
    for a column of a frame, give 1.15 times its load, as RAFT_CHECKS takes.
    """
    at_face = shear.crushing_strength(fcu, gamma_v) - footing.face_stress(load, column, d)
    strength = shear.shear_strength(steel_area, 1000 * width, d, fcu, gamma_v)
    return np.minimum(at_face, strength - footing.perimeter_stress(load, length, width, column, d))
