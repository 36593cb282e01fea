"""Worksheet functions for sections and column bases to EN 1992-1-1:2004.

The clauses themselves are in `raftxl.codes.eurocode`. Each `_check_` function sees one case that a
user typed, and refuses it or warns. An *annex* is a set of nationally chosen values.
"""

from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section, Strengths
from raftxl.codes.eurocode import cracking, perimeters, shear
from raftxl.codes.eurocode.annexes import ANNEXES, GAMMA_STEEL, HIGHEST_FCK
from raftxl.codes.slab import METRE, area_per_metre
from raftxl.codes.stress_block import GAMMA_CONCRETE
from raftxl.errors import RaftError
from raftxl.functions import sections
from raftxl.functions.arguments.quantities import FY, PRESSURE
from raftxl.functions.registry import scalar_function
from raftxl.functions.sections import GAMMA_C, GAMMA_S, STEEL_AREA, B, D
from raftxl.model.input_spec import Keyword, Number
from raftxl.model.reinforcement import FCK

CATEGORY = "Eurocode 2"

_ANNEXES = {annex.name.casefold(): annex for annex in ANNEXES.values()}
_BLOCKS = {name: annex.block for name, annex in _ANNEXES.items()}
_ANNEX = Keyword(
    "annex",
    "Whose national values to use",
    tuple(_BLOCKS),
    {code.casefold(): annex.name.casefold() for code, annex in ANNEXES.items()},
).optional("recommended")
_FCK = replace(FCK.mandatory(), high=HIGHEST_FCK)  # the most that these formulas cover
_FYK = FY.named("fyk")
_SIZE = Number("size_x", "Side of the column along x", "m", 0.05, 30)


def _check_capacity(annex: str, fck: float, fyk: float, **section: float) -> None:
    """Refuse an absurd area of steel, and warn if the section is over-reinforced."""
    sections.check_capacity(_BLOCKS[annex], concrete=fck, fy=fyk, **section)


def _check_ductile(moment: float, b: float, d: float, fck: float, fyk: float, annex: str) -> None:
    """Refuse a moment that would need compression steel."""
    sections.check_ductile(_BLOCKS[annex], moment, b, d, fck)


def _check_base(load: float, pressure: float, size_x: float, size_y: float, **_: float) -> None:
    """Refuse a ground pressure that would carry more than the load on the column's own area."""
    if pressure * size_x * size_y > load:
        raise RaftError(
            f"pressure is {pressure:g} kPa, which is more than the load of {load:g} kN on the "
            "column's own area. Give the net pressure of the ground under that load."
        )


def _check_cracking(
    moment: float, bar: float, spacing: float, h: float, cover: float, fck: float, creep: float
) -> None:
    """Refuse bars that do not fit or that yield, and warn if they are near to yielding."""
    sections.check_bars(bar, spacing, h, cover)
    cracked = cracking.cracked_section(_strip(bar, spacing, h, cover), fck, creep)
    sections.check_steel_stress(float(cracked.steel_stress(abs(moment))))


def _strip(bar: Real, spacing: Real, h: Real, cover: Real) -> Section:
    """The section of a strip of slab 1 m wide, with one layer of bars. All the sizes are in mm."""
    return Section(area_per_metre(bar, spacing), h - cover - bar / 2, h, bar, spacing)


@scalar_function(
    CATEGORY,
    *(STEEL_AREA, B, D, _FCK, _FYK, _ANNEX, GAMMA_S.optional(GAMMA_STEEL), GAMMA_C),
    check=_check_capacity,
)
def RAFT_EC2_MOMENT_CAPACITY(
    steel_area: Real,
    b: Real,
    d: Real,
    fck: Real,
    fyk: Real,
    annex: str,
    gamma_s: Real,
    gamma_c: Real,
) -> Floats:
    """Moment capacity of a singly reinforced section to Eurocode 2, in kNm.

    EN 1992-1-1:2004, 6.1, with z at most 0.95d. An over-reinforced section is held at x = 0.45d.
    """
    return _BLOCKS[annex].moment_capacity(steel_area, b, d, fck, fyk, gamma_s, gamma_c)


@scalar_function(CATEGORY, sections.MOMENT, B, D, _FCK, _FYK, _ANNEX, check=_check_ductile)
def RAFT_EC2_STEEL_REQUIRED(
    moment: Real, b: Real, d: Real, fck: Real, fyk: Real, annex: str
) -> Floats:
    """Tension steel needed for a moment to Eurocode 2, in mm².

    EN 1992-1-1:2004, 6.1, with z at most 0.95d. There is no answer above x = 0.45d. Minimum steel
    is not applied.
    """
    return sections.steel_or_infinity(_BLOCKS[annex], moment, b, d, fck, fyk, GAMMA_STEEL)


@scalar_function(CATEGORY, STEEL_AREA, B, D, _FCK, GAMMA_C, check=sections.check_steel)
def RAFT_EC2_SHEAR_STRENGTH(steel_area: Real, b: Real, d: Real, fck: Real, gamma_c: Real) -> Floats:
    """Shear strength with no links to Eurocode 2, v_Rd,c, in MPa.

    EN 1992-1-1:2004, 6.2.2. The steel counts as at most 2%. `gamma_c` divides v_min too, which is
    the code's at 1.5.
    """
    return shear.shear_strength(steel_area / (b * d), d, fck, gamma_c)


@scalar_function(
    CATEGORY,
    Number("load", "Ultimate column load", "kN", 0, 500_000),
    PRESSURE.named("pressure", "Net ultimate pressure of the ground, without the base's weight"),
    *(_SIZE, _SIZE.named("size_y", "Side of the column along y")),
    *(D.named("d", "Mean effective depth of both layers"), _FCK),
    Number("steel_ratio", "√(ρx ρy), as a fraction", "", 0, 0.04),
    sections.MOMENT.named("moment", "Ultimate column moment, acting along x").optional(0.0),
    _ANNEX,
    check=_check_base,
)
def RAFT_EC2_PUNCHING_RATIO(
    load: Real,
    pressure: Real,
    size_x: Real,
    size_y: Real,
    d: Real,
    fck: Real,
    steel_ratio: Real,
    moment: Real,
    annex: str,
) -> Floats:
    """v_Ed/v_Rd on the worst perimeter of an inner column on a base, to Eurocode 2.

    EN 1992-1-1:2004, 6.4.4(2) and 6.4.5(3), with no links. The column's face is tried, and every
    perimeter out to 2d, as if the base reached that far. With no moment the load is central: for a
    column of a frame, give its moment, or 1.15 times its load as RAFT_CHECKS takes.
    """
    column = size_x, size_y, d / METRE  # all in m
    # The worst of the perimeters, against v_Rd,c. Stresses are in MPa.
    stress = perimeters.worst_base_stress(load, pressure, *column, moment)
    strength = shear.shear_strength(steel_ratio, d, fck, GAMMA_CONCRETE)
    # The column's face, against crushing. It takes no relief from the ground's pressure, and the
    # same factor for the moment as the basic perimeter does. So its stress is the basic perimeter's
    # times u1/u0, where u0 is the face's length and u1 = u0 + 2π × 2d.
    at_basic = perimeters.base_stress(load, 0.0, *column, moment, shear.BASIC_PERIMETER)
    face_length = 2 * (size_x + size_y)
    at_face = at_basic * (1 + 2 * np.pi * shear.BASIC_PERIMETER * d / METRE / face_length)
    # The steel's strength is not needed here, so it is NaN.
    strengths = Strengths(fck, np.nan, GAMMA_STEEL, GAMMA_CONCRETE, GAMMA_CONCRETE)
    return np.maximum(stress / strength, at_face / shear.face_strength(strengths, _ANNEXES[annex]))


@scalar_function(
    CATEGORY,
    sections.SERVICE_MOMENT.named("moment", "Quasi-permanent moment, of either sign"),
    *sections.BARS,
    _FCK,
    Number("creep", "Creep coefficient", "", 0, 10).optional(cracking.CREEP),
    check=_check_cracking,
)
def RAFT_EC2_CRACK_WIDTH(
    moment: Real, bar: Real, spacing: Real, h: Real, cover: Real, fck: Real, creep: Real
) -> Floats:
    """Width of a flexural crack in a slab to Eurocode 2, w_k, in mm.

    EN 1992-1-1:2004, 7.3.4, for long-term load and ribbed bars. The section is taken as cracked,
    however small the moment. Cracks from restraint are not covered.
    """
    return cracking.crack_width(np.abs(moment), _strip(bar, spacing, h, cover), fck, creep)
