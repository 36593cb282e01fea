"""BS 8110 as a design code. `base.DesignCode` says what each method returns, and in what units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes import base, slab
from raftxl.codes.base import GroundFactors, Pair, Purpose, Section, Strengths
from raftxl.codes.bs8110 import combinations, cracking, detailing, flexure, shear
from raftxl.codes.bs8110 import links as punching
from raftxl.codes.bs8110.shear import FIRST_PERIMETER, PERIMETER_STEP
from raftxl.lines import Line
from raftxl.model.combination import Combination

_SPELLINGS = re.compile(r"(bs)?8110(1|part1)?(1997)?")
_ALONG_AN_EDGE = 1.25  # the factor on V beside a moment at an edge column (3.7.6.3)
_MOMENT_FACTOR = 1.5  # on M/x, in the effective shear (3.7.6.2)
_BEARING = 0.4  # of fcu, for a dry bearing on concrete (5.2.3.4). It includes the code's γ.
_CLAUSES = {
    "combinations": "Table 2.1",
    "stability": "Table 2.1",
    "overturning": "Table 2.1",
    "flexure": flexure.BLOCK.clause,
    "whole width": flexure.BLOCK.clause,
    "central band": "3.11.3.2",
    "ductility": flexure.BLOCK.clause,
    "beam shear": "3.5.5, 3.11.3.3",
    "bearing stress": "5.2.3.4, with the spread of EN 1992-1-1 6.7",
    "punching face": "3.7.7.2",
    "punching": "3.7.7.6",
    "effective shear": "3.7.6.2, 3.7.6.3",
    "links": punching.CLAUSE,
    "link detailing": "3.7.7.5, 3.7.7.6",
    "cracking": cracking.CLAUSE,
    "steel stress": cracking.CLAUSE,
    "minimum steel": "3.12.5.3",
    "maximum steel": "3.12.6.1",
    "widest gap": "3.12.11.2.7",
    "narrowest gap": "3.12.11.1",
    "cover": "3.3.1.2, 3.3.1.4",
    "bearing": f"EN 1997-1 Annex D, overall factor {combinations.ON_BEARING:g}",
    "sliding": f"EN 1997-1 6.5.3, overall factor {combinations.ON_SLIDING:g}",
}
_MODEL_FACTORS = {
    "moment_model": base.MOMENT_MODEL,
    "shear_model": (1.4, 0.25, base.JCSS),
    "punching_model": (1.0, 0.15, base.PUNCHING_TESTS),
}


@dataclass(frozen=True)
class BS8110(base.DesignCode):
    """BS 8110-1:1997. It has no options, so all of its instances are equal."""

    name = "BS 8110"
    names = (name,)
    edition = "BS 8110-1:1997"
    concrete_row = "fcu"
    punching = base.PunchingRules(
        basic=FIRST_PERIMETER,
        offsets=tuple(FIRST_PERIMETER + PERIMETER_STEP * step for step in range(7)),
        rounded=False,
        closed=1.15,
        edge=1.4,
        corner=1.25,
        both_moments=False,
    )
    shear_in_tension = base.TensionRule(0.6, "3.4.5.12, equation 6a", by_shear_span=True)
    # The code has no such rule for punching, so the rule for beams is used, with Vh/M taken as 1.
    punching_in_tension = base.TensionRule(0.6, "3.4.5.12, assumed for punching")
    crack_limit = cracking.CRACK_LIMIT
    cover_deviation = 0.0
    clauses = _CLAUSES
    model_factors = _MODEL_FACTORS
    gravity_factors = (combinations.ON_DEAD, combinations.ON_IMPOSED)

    @classmethod
    def spelt(cls, letters: str, category: str, equation: str) -> Self | None:
        return cls() if _SPELLINGS.fullmatch(letters) else None

    def combinations(
        self, purpose: Purpose, cases: Sequence[str], gamma_water: float | None = None
    ) -> list[Combination]:
        return combinations.combinations(purpose, cases, gamma_water)

    def ground_factors(self, cases: Sequence[str]) -> list[GroundFactors]:
        return [combinations.ground_factors(cases)]

    def strengths(self, concrete: float, fy: float, gamma_s: float | None = None) -> Strengths:
        gamma_s = gamma_s or flexure.steel_factor(fy)
        return Strengths(concrete, fy, gamma_s, flexure.GAMMA_CONCRETE, shear.GAMMA_SHEAR)

    def moment_capacity(self, section: Section, strengths: Strengths) -> Floats:
        return flexure.BLOCK.slab_capacity(section, strengths)

    def ductility(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        return flexure.BLOCK.ductility(moment, section, strengths)

    def shear_strength(self, section: Section, strengths: Strengths) -> Floats:
        return shear.slab_strength(section, strengths)

    def mean_steel_ratio(self, along_x: Real, along_y: Real) -> Floats:
        return np.asarray((along_x + along_y) / 2)

    def punching_strength(
        self, section: Section, strengths: Strengths, offset: Real, links: Real = 0.0
    ) -> Floats:
        return punching.punching_strength(section, strengths, offset, links)

    def face_strength(self, strengths: Strengths) -> Floats:
        return shear.crushing_strength(strengths.concrete, strengths.gamma_v)

    def bearing_strength(self, strengths: Strengths) -> Floats:
        return np.asarray(
            _BEARING * flexure.GAMMA_CONCRETE / strengths.gamma_c * strengths.concrete
        )

    def face_length(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        """All of the face that lies within the slab counts. The zeros give the result its shape."""
        return np.asarray(length + np.zeros(np.broadcast(across, along, edges, d).shape))

    def edge_factor(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        """1.25 at one free edge (3.7.6.3), and otherwise 1."""
        shape = np.broadcast(length, across, along, d).shape
        return np.where(np.equal(edges, 1), _ALONG_AN_EDGE, np.ones(shape))

    def moment_shear(self, length: Real, side: Real, column_ratio: Real, modulus: Real) -> Floats:
        """1.5/x, from the term 1.5M/x. x is the perimeter's `side` along the axis of bending."""
        return np.asarray(_MOMENT_FACTOR / side)

    def link_extent(self, outer: Real) -> Floats:
        """Out to the last perimeter that needs links, and at least to the first perimeter."""
        return np.asarray(np.maximum(outer - PERIMETER_STEP, FIRST_PERIMETER))

    def link_rules(
        self, bar: Real, pitch: Real, section: Section, strengths: Strengths
    ) -> dict[str, tuple[Real, Real, str]]:
        legs = punching.link_stress(slab.link_ratio(bar, pitch), FIRST_PERIMETER, strengths)
        least = (punching.LEAST_STRESS, legs, "MPa")
        return {"Minimum links": least, **slab.link_layout(bar, pitch, section)}

    def crack_width(self, moment: Real, section: Section, strengths: Strengths) -> Floats:
        bars = section.area, section.bar, section.spacing
        return cracking.crack_width(moment, *bars, section.h, section.cover, strengths.concrete)

    def steel_stress(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        stress = cracking.steel_stress(moment, section.area, section.d, strengths.concrete)
        return stress, cracking.ELASTIC_SHARE * strengths.fy

    def minimum_steel(self, section: Section, strengths: Strengths) -> Floats:
        return detailing.minimum_steel(section.h, strengths.fy)

    def maximum_steel(self, h: Real) -> Floats:
        return slab.maximum_steel(h)

    def widest_gap(self, section: Section, *, under_load: bool) -> Floats:
        return detailing.widest_gap(section.d)

    def narrowest_gap(self, bar: Real) -> Floats:
        return slab.narrowest_gap(bar)

    def anchorage(self, bar: Real, h: Real) -> Floats:
        return detailing.anchorage(bar, h)

    def central_band(self, to_edge: Real, column: Real, d: Real) -> Floats:
        wide = detailing.needs_central_band(to_edge, column, d / slab.METRE)
        return np.where(wide, detailing.CENTRAL_SHARE, 0.0)

    def working(
        self,
        limit_state: str,
        effect: float,
        section: Section,
        strengths: Strengths,
        offset: float = 0.0,
        links: float = 0.0,
    ) -> Iterator[Line]:
        fcu = float(strengths.concrete)
        match limit_state:
            case "flexure" | "whole width" | "central band":
                yield from flexure.BLOCK.working(effect, section, strengths)
            case "ductility":
                yield flexure.BLOCK.k_line(effect, section, strengths)
            case "beam shear":
                yield from shear.working(section, strengths)
            case "punching face":
                yield from shear.face_working(strengths)
            case "punching" | "links":
                yield from punching.working(section, strengths, offset or FIRST_PERIMETER, links)
            case "cracking":
                yield from cracking.working(effect, section, fcu)
            case "steel stress":
                cracked = cracking.cracked_section(section.area, section.d, fcu)
                yield from cracked.working(effect, cracking.CLAUSE)
                limit = float(self.steel_stress(effect, section, strengths)[1])
                yield Line("Limit", f"{cracking.ELASTIC_SHARE} fy", limit, "MPa", cracking.CLAUSE)
            case _:
                raise ValueError(f"{self.name} has no working for {limit_state}.")


CODE = BS8110
