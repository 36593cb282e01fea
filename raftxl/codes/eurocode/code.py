"""Eurocode 2 as a design code. `base.DesignCode` says what each method returns, and its units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes import base, slab
from raftxl.codes.base import GroundFactors, Pair, Purpose, Section, Strengths
from raftxl.codes.eurocode import cracking, perimeters, shear
from raftxl.codes.eurocode.annexes import ANNEXES, GAMMA_STEEL, HIGHEST_FCK, Annex
from raftxl.codes.eurocode.combinations import (
    ON_PERMANENT,
    ON_VARIABLE,
    Combinations,
    category_named,
    equation_named,
)
from raftxl.codes.slab import METRE
from raftxl.codes.stress_block import GAMMA_CONCRETE
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.lines import Line
from raftxl.model.combination import Combination

_SPELLINGS = re.compile(
    r"(?P<before>uk|bs)?(ec2|eurocode2?|en1992(11)?)(2004)?(with)?"
    r"(?P<annex>.*?)(na|nationalannex|annex|values)?"
)
_OUTER_PERIMETER = 1.5  # the most depths from the last links to the perimeter that needs none
_ANCHORAGE_DIAMETERS = 40.0  # 8.4, for grade 500 in C25/30 with good bond
_CLAUSES = {
    "combinations": "EN 1990 Table A1.2(B)",
    "stability": "EN 1997-1 2.4.7.4",
    "overturning": "EN 1990 Table A1.2(A)",
    "flexure": "6.1",
    "whole width": "6.1",
    "central band": "6.1",
    "ductility": "5.5, 5.6.3",
    "beam shear": "6.2.2",
    "bearing stress": "6.7",
    "punching face": "6.4.5(3)",
    "punching": "6.4.4",
    "effective shear": "6.4.3",
    "links": "6.4.5",
    "link detailing": "9.3.2, 9.4.3",
    "cracking": cracking.CLAUSE,
    "steel stress": "7.2(5)",
    "minimum steel": "9.2.1.1, 9.3.1.1",
    "maximum steel": "9.2.1.1(3)",
    "widest gap": "9.3.1.1(3)",
    "narrowest gap": "8.2",
    "cover": "4.4.1.2, 4.4.1.3",
    "bearing": "EN 1997-1 6.5.2, Annex D",
    "sliding": "EN 1997-1 6.5.3",
}
_MODEL_FACTORS = {
    "moment_model": base.MOMENT_MODEL,
    "shear_model": (1.14, 0.24, "TNO's calibration by Slobbe, Rózsás and Yang"),
    "punching_model": (0.9, 0.15, base.PUNCHING_TESTS),
}


@dataclass(frozen=True)
class Eurocode(base.DesignCode):
    """EN 1992-1-1:2004 with one national annex.

    Attributes:
        name: a key of `ANNEXES`.
        category: the use of the floors, which sets ψ for imposed load.
        equation: which equations of EN 1990 give the ultimate combinations, "6.10" or "6.10ab".
    """

    name: str = "EC2"
    category: str = "office"
    equation: str = "6.10"

    names = tuple(ANNEXES)
    concrete_row = "fck"
    punching = base.PunchingRules(
        basic=shear.BASIC_PERIMETER,
        offsets=perimeters.INNER_OFFSETS + perimeters.OUTER_OFFSETS,
        rounded=True,
        closed=1.15,
        edge=1.4,
        corner=1.5,
        both_moments=True,
        steel_width=3.0,
    )
    shear_in_tension = base.TensionRule(0.15, "6.2.2(1), equation 6.2a")
    punching_in_tension = base.TensionRule(0.1, "6.4.4(1), equation 6.47")
    crack_limit = cracking.CRACK_LIMIT
    cover_deviation = 10.0
    clauses = _CLAUSES
    model_factors = _MODEL_FACTORS
    gravity_factors = (ON_PERMANENT, ON_VARIABLE)

    def __post_init__(self) -> None:
        if self.name not in ANNEXES:
            raise RaftError(f"code is {quoted(self.name)}. {suggestion(self.name, ANNEXES)}")
        object.__setattr__(self, "category", category_named(self.category))
        object.__setattr__(self, "equation", equation_named(self.equation))

    @classmethod
    def spelt(cls, letters: str, category: str, equation: str) -> Self | None:
        if found := _SPELLINGS.fullmatch(letters):
            # BS EN 1992 is the British edition, which is used with the UK's annex.
            asked = found["annex"] or ("uk" if found["before"] else "recommended")
            for name, annex in ANNEXES.items():
                if annex.name.casefold() == asked:
                    return cls(name, category, equation)
        return None

    @property
    def annex(self) -> Annex:
        return ANNEXES[self.name]

    @property
    def edition(self) -> str:
        return f"EN 1992-1-1:2004, {self.annex.title}"

    def combinations(
        self, purpose: Purpose, cases: Sequence[str], gamma_water: float | None = None
    ) -> list[Combination]:
        return self._combining(cases).of(purpose, gamma_water)

    def ground_factors(self, cases: Sequence[str]) -> list[GroundFactors]:
        return self._combining(cases).ground()

    def _combining(self, cases: Sequence[str]) -> Combinations:
        return Combinations(self.annex, self.category, self.equation, tuple(cases))

    def strengths(self, concrete: float, fy: float, gamma_s: float | None = None) -> Strengths:
        if concrete > HIGHEST_FCK:
            raise RaftError(
                f"fck is {concrete:g} MPa, but the formulas used hold only up to {HIGHEST_FCK:g}. "
                f"Give the cylinder strength, and {HIGHEST_FCK:g} for any stronger concrete."
            )
        if gamma_s is not None and gamma_s < GAMMA_STEEL:
            raise RaftError(
                f"gamma_s is {gamma_s:g}, but {self.name} needs at least {GAMMA_STEEL}. "
                f"Set it to {GAMMA_STEEL}, or leave it out."
            )
        return Strengths(concrete, fy, gamma_s or GAMMA_STEEL, GAMMA_CONCRETE, GAMMA_CONCRETE)

    def moment_capacity(self, section: Section, strengths: Strengths) -> Floats:
        return self.annex.block.slab_capacity(section, strengths)

    def ductility(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        return self.annex.block.ductility(moment, section, strengths)

    def shear_strength(self, section: Section, strengths: Strengths) -> Floats:
        return shear.slab_strength(section, strengths)

    def mean_steel_ratio(self, along_x: Real, along_y: Real) -> Floats:
        return np.asarray(np.sqrt(along_x * along_y))

    def punching_strength(
        self, section: Section, strengths: Strengths, offset: Real, links: Real = 0.0
    ) -> Floats:
        return shear.punching_strength(section, strengths, offset, links, self.annex)

    def face_strength(self, strengths: Strengths) -> Floats:
        return shear.face_strength(strengths, self.annex)

    def bearing_strength(self, strengths: Strengths) -> Floats:
        return np.asarray(self.annex.alpha_cc * strengths.concrete / strengths.gamma_c)

    def face_length(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        return perimeters.face_length(length, across, along, edges, d / METRE)

    def edge_factor(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        return perimeters.edge_factor(length, across, along, edges, d / METRE)

    def moment_shear(self, length: Real, side: Real, column_ratio: Real, modulus: Real) -> Floats:
        """k u/W, with k from Table 6.1 (6.4.3)."""
        return np.asarray(perimeters.moment_share(column_ratio) * length / modulus)

    def link_extent(self, outer: Real) -> Floats:
        """To within 1.5d of the perimeter that needs no links, and at least 1.5d from the face."""
        return np.asarray(np.maximum(outer - _OUTER_PERIMETER, shear.LINKS_TO))

    def link_rules(
        self, bar: Real, pitch: Real, section: Section, strengths: Strengths
    ) -> dict[str, tuple[Real, Real, str]]:
        needed, leg = shear.least_links(strengths), slab.link_ratio(bar, pitch)
        least = (needed * pitch**2, leg * pitch**2, "mm²")
        return {"Minimum links": least, **slab.link_layout(bar, pitch, section)}

    def crack_width(self, moment: Real, section: Section, strengths: Strengths) -> Floats:
        rounded = strengths.for_beta
        return cracking.crack_width(moment, section, strengths.concrete, rounded=rounded)

    def steel_stress(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        stress = cracking.cracked_section(section, strengths.concrete).steel_stress(moment)
        return stress, cracking.ELASTIC_SHARE * strengths.fy

    def minimum_steel(self, section: Section, strengths: Strengths) -> Floats:
        """0.26 (f_ctm/f_yk) b d, and at least 0.0013 b d (9.2.1.1)."""
        ratio = 0.26 * cracking.tensile_strength(strengths.concrete) / strengths.fy
        return np.asarray(np.maximum(ratio, 0.0013) * METRE * section.d)

    def maximum_steel(self, h: Real) -> Floats:
        return slab.maximum_steel(h)

    def widest_gap(self, section: Section, *, under_load: bool) -> Floats:
        """The greatest spacing of main bars (9.3.1.1(3)), less the bars' diameter.

        That spacing is the lesser of 3h and 400 mm, or under a load of 2h and 250 mm. The bars in
        both directions of a raft count as main bars.
        """
        thicknesses, most = (2, 250) if under_load else (3, 400)
        return np.asarray(np.minimum(thicknesses * section.h, most) - section.bar)

    def narrowest_gap(self, bar: Real) -> Floats:
        return slab.narrowest_gap(bar)

    def anchorage(self, bar: Real, h: Real) -> Floats:
        """40 diameters, which begin one thickness h past the section (9.2.1.3, 9.3.1.1(4))."""
        return np.asarray(_ANCHORAGE_DIAMETERS * bar + h)

    def central_band(self, to_edge: Real, column: Real, d: Real) -> Floats:
        """Always 0, since no central band is asked for under a Eurocode."""
        return np.zeros(np.broadcast(to_edge, column, d).shape)

    def working(
        self,
        limit_state: str,
        effect: float,
        section: Section,
        strengths: Strengths,
        offset: float = 0.0,
        links: float = 0.0,
    ) -> Iterator[Line]:
        fck = float(strengths.concrete)
        match limit_state:
            case "flexure" | "whole width" | "central band":
                yield from self.annex.block.working(effect, section, strengths)
            case "ductility":
                yield self.annex.block.k_line(effect, section, strengths)
            case "beam shear":
                yield from shear.working(section, strengths, self.clauses[limit_state])
            case "punching face":
                yield from shear.face_working(strengths, self.annex)
            case "punching" | "links":
                offset = offset or shear.BASIC_PERIMETER
                yield from shear.punching_working(section, strengths, offset, links, self.annex)
            case "cracking":
                yield from cracking.working(effect, section, fck)
            case "steel stress":
                yield from cracking.stress_working(effect, section, fck)
                limit = float(self.steel_stress(effect, section, strengths)[1])
                clause = self.clauses[limit_state]
                yield Line("Limit", f"{cracking.ELASTIC_SHARE} fyk", limit, "MPa", clause)
            case _:
                raise ValueError(f"{self.name} has no working for {limit_state}.")


CODE = Eurocode
