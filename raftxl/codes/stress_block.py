"""Bending of a singly reinforced rectangular section, by a rectangular stress block.

The section is `b` wide with an effective depth `d`, both in mm, and `steel_area` is in mm².
`concrete` and `fy` are strengths in MPa, which `gamma_c` and `gamma_s` divide. Moments are in kNm.
K is M/(f b d²), and K′ is the most that it may be with no compression steel.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Pair, Section, Strengths
from raftxl.codes.slab import METRE
from raftxl.lines import Line, figures

GAMMA_CONCRETE = 1.5
_LONGEST_LEVER = 0.95  # of d


@dataclass(frozen=True)
class StressBlock:
    """A code's rectangular stress block. `stress` and `k_limit` include a γc of 1.5.

    Attributes:
        stress: the block's stress, as a share of the concrete's strength.
        depth: the block's depth, as a share of the depth to the neutral axis.
        k_limit: K′.
        strength: the symbol of the concrete's strength in the working, "fcu" or "fck".
        clause: the clause that the working cites.
    """

    stress: float
    depth: float
    k_limit: float
    strength: str
    clause: str

    def lever_arm(
        self,
        steel_area: Real,
        b: Real,
        d: Real,
        concrete: Real,
        fy: Real,
        gamma_s: Real,
        gamma_c: Real = GAMMA_CONCRETE,
    ) -> Floats:
        """The lever arm z in mm when the steel yields: d less half the block, and at most 0.95d."""
        block = steel_area * fy / gamma_s / (self.stress * GAMMA_CONCRETE / gamma_c * concrete * b)
        return np.asarray(np.minimum(d - block / 2, _LONGEST_LEVER * d))

    def ductile_limit(
        self, b: Real, d: Real, concrete: Real, gamma_c: Real = GAMMA_CONCRETE
    ) -> Floats:
        """The greatest moment in kNm with no compression steel: K′ f b d²."""
        return np.asarray(self.k_limit * GAMMA_CONCRETE / gamma_c * concrete * b * d**2 / 1e6)

    def moment_capacity(
        self,
        steel_area: Real,
        b: Real,
        d: Real,
        concrete: Real,
        fy: Real,
        gamma_s: Real,
        gamma_c: Real = GAMMA_CONCRETE,
    ) -> Floats:
        """The moment As (fy/γs) z in kNm, or NaN if a size or the strength is not positive.

        Steel beyond K′ adds nothing, as the concrete then governs.
        """
        # A lever of d/2 is already past K′; without this floor the moment would fall again.
        lever = np.maximum(self.lever_arm(steel_area, b, d, concrete, fy, gamma_s, gamma_c), d / 2)
        limit = self.ductile_limit(b, d, concrete, gamma_c)
        moment = np.minimum(steel_area * fy / gamma_s * lever / 1e6, limit)
        return np.where((b > 0) & (d > 0) & (concrete > 0), moment, np.nan)

    def steel_required(
        self, moment: Real, b: Real, d: Real, concrete: Real, fy: Real, gamma_s: Real
    ) -> Floats:
        """The tension steel in mm² for a moment of either sign, or NaN above K′.

        It is M γs/(fy z), with z = d (0.5 + √(0.25 − K/(2 × `stress`))) and at most 0.95d.
        """
        newton_mm = np.abs(moment) * 1e6
        k = newton_mm / (concrete * b * d**2)
        ductile = (k >= 0) & (k <= self.k_limit * (1 + 1e-12)) & (d > 0)
        lever = 0.5 + np.sqrt(0.25 - np.where(ductile, k, np.nan) / (2 * self.stress))
        return np.asarray(newton_mm * gamma_s / (fy * np.minimum(lever, _LONGEST_LEVER) * d))

    def slab_capacity(self, section: Section, strengths: Strengths) -> Floats:
        """The moment capacity of a strip of slab, in kNm/m."""
        return self.moment_capacity(*_strip(section, strengths))

    def ductility(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        """K for a strip of slab under a moment in kNm/m, and K′."""
        return 1e6 * moment / (strengths.concrete * METRE * section.d**2), self.k_limit

    def k_line(self, moment: float, section: Section, strengths: Strengths) -> Line:
        """The line of working that gives K."""
        text = (
            f"M/({self.strength} b d²) = {figures(moment)} × 10⁶ / ({figures(strengths.concrete)} "
            f"× 1000 × {section.d:g}²); K′ = {self.k_limit:.3f}"
        )
        return Line(
            "K", text, float(self.ductility(moment, section, strengths)[0]), "", self.clause
        )

    def working(self, moment: float, section: Section, strengths: Strengths) -> Iterator[Line]:
        """The lines of working from K to a strip's moment capacity."""
        area, d, concrete, fy = section.area, section.d, strengths.concrete, strengths.fy
        yield self.k_line(moment, section, strengths)
        force = float(area * fy / strengths.gamma_s / 1000)
        text = f"As fy/γs = {figures(area)} × {figures(fy)} / {strengths.gamma_s:g}"
        yield Line("Steel force, T", text, force, "kN/m")
        stress = self.stress * GAMMA_CONCRETE / strengths.gamma_c
        block = float(force / (stress * concrete))
        text = (
            f"T/({figures(stress)} {self.strength} b) = {figures(force)} × 10³ / "
            f"({figures(stress)} × {figures(concrete)} × 1000)"
        )
        yield Line(f"Stress block, {self.depth:g}x", text, block, "mm", self.clause)
        lever = float(self.lever_arm(*_strip(section, strengths)))
        text = f"the lesser of {d:g} − {figures(block)}/2 and {_LONGEST_LEVER} × {d:g}"
        yield Line("Lever arm, z", text, lever, "mm", self.clause)
        capacity = float(self.slab_capacity(section, strengths))
        text = f"T z = {figures(force)} × {figures(lever)} / 1000"
        if capacity >= self.ductile_limit(METRE, d, concrete, strengths.gamma_c):
            text = (
                f"held at K′ {self.strength} b d² = {figures(self.k_limit)} × {figures(concrete)} "
                f"× 1000 × {d:g}² / 10⁶"
            )
        yield Line("Moment capacity", text, capacity, "kNm/m", self.clause)


def _strip(
    section: Section, strengths: Strengths
) -> tuple[Real, Real, Real, Real, Real, Real, Real]:
    """The arguments of `moment_capacity` and `lever_arm` for a strip one metre wide."""
    concrete, fy = strengths.concrete, strengths.fy
    return section.area, METRE, section.d, concrete, fy, strengths.gamma_s, strengths.gamma_c
