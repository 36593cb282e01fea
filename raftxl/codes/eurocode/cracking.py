"""Flexural cracks in a slab (EN 1992-1-1, 7.3.4), under long-term load. Sizes are in mm."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE, STEEL_MODULUS, CrackedSection, rounded_maximum
from raftxl.lines import Line, figures

CLAUSE = "7.3.4"
CRACK_LIMIT = 0.3  # mm, for concrete in the ground (Table 7.1N)
ELASTIC_SHARE = 0.8  # of fyk (7.2(5))
CREEP = 2.0  # the creep coefficient, which is assumed
_KT = 0.4  # k_t for long-term load: the share of f_ctm that stiffens the steel between cracks
_LEAST_STRAIN = 0.6  # of the bare steel's strain, which that stiffening cannot go below
_ON_COVER, _ON_BAR = 3.4, 0.17  # k3, and k1 k2 k4 for ribbed bars in bending
# Where bars are more than 5(c + φ/2) apart, cracks are spaced at 1.3(h − x).
_FAR_APART, _ON_TENSION_ZONE = 5, 1.3


class Crack(NamedTuple):
    """The terms of a crack's width.

    Attributes:
        ratio: ρ_p,eff, the steel over the concrete in tension round it.
        strain: ε_sm − ε_cm, by which the steel's mean strain exceeds the concrete's.
        spacing: s_r,max, the greatest distance between cracks, in mm.
    """

    ratio: Real
    strain: Real
    spacing: Real

    @property
    def width(self) -> Real:
        """w_k in mm."""
        return self.strain * self.spacing


def tensile_strength(fck: Real) -> Floats:
    """The concrete's mean tensile strength f_ctm in MPa (Table 3.1)."""
    return np.asarray(0.3 * np.power(fck, 2 / 3))


def modulus(fck: Real) -> Floats:
    """E_cm in MPa (Table 3.1)."""
    return np.asarray(22_000 * np.power((fck + 8) / 10, 0.3))


def cracked_section(section: Section, fck: Real, creep: Real = CREEP) -> CrackedSection:
    """The cracked section with the long-term modulus, E_cm/(1 + creep)."""
    return CrackedSection(section.area, section.d, modulus(fck) / (1 + creep))


def tension_depth(section: Section, x: Real) -> Floats:
    """h_c,ef in mm: the depth of concrete in tension round the bars (7.3.2(3)).

    `x` is the depth of the neutral axis. The clause's third limit, h/2, never governs in bending.
    """
    return np.asarray(np.minimum(2.5 * (section.h - section.d), (section.h - x) / 3))


def crack(
    stress: Real, x: Real, depth: Real, section: Section, fck: Real, rounded: bool = False
) -> Crack:
    """The terms of the crack width (7.3.4).

    `stress` is the steel's, in MPa. `x` is the depth of the neutral axis, and `depth` is h_c,ef,
    both in mm.

    `rounded` is for β. It spreads the step between the two crack spacings over ±10% of the bars'
    spacing, since a small error in the depth would otherwise cross it.
    """
    ratio = section.area / (METRE * depth)
    stiffened = stress - _KT * tensile_strength(fck) * (1 / ratio + STEEL_MODULUS / modulus(fck))
    greater = rounded_maximum if rounded else np.maximum
    strain = greater(stiffened, _LEAST_STRAIN * stress) / STEEL_MODULUS

    # `far` is 0 for the crack spacing of close bars, and 1 for that of bars far apart. If it is
    # rounded, it follows a smooth S-curve between them.
    apart = _apart(section)
    far = np.clip((apart - 0.9) / 0.2, 0, 1) if rounded else 1.0 * (apart > 1 + 1e-9)
    far = far**2 * (3 - 2 * far)
    close = _ON_COVER * section.cover + _ON_BAR * section.bar / ratio
    return Crack(ratio, strain, (1 - far) * close + far * _ON_TENSION_ZONE * (section.h - x))


def crack_width(
    moment: Real, section: Section, fck: Real, creep: Real = CREEP, rounded: bool = False
) -> Floats:
    """w_k in mm for a moment in kNm/m. The section is taken as cracked under any moment."""
    cracked = cracked_section(section, fck, creep)
    x = cracked.neutral_axis
    found = crack(cracked.steel_stress(moment), x, tension_depth(section, x), section, fck, rounded)
    return np.where((section.d > 0) & (section.area > 0), found.width, np.nan)


def stress_working(moment: float, section: Section, fck: float) -> Iterator[Line]:
    """The lines of working from the long-term modulus to the steel's stress."""
    cracked = cracked_section(section, fck)
    text = f"Ecm/(1 + creep) = {figures(modulus(fck))} / (1 + {CREEP:g}); the creep is assumed"
    yield Line("Long-term modulus, Ec", text, float(cracked.modulus), "MPa", "Table 3.1, 7.4.3")
    yield from cracked.working(moment, "")


def working(moment: float, section: Section, fck: float) -> Iterator[Line]:
    """The lines of working from the long-term modulus to the crack width."""
    yield from stress_working(moment, section, fck)
    cracked = cracked_section(section, fck)
    x, stress = cracked.neutral_axis, cracked.steel_stress(moment)
    depth = float(tension_depth(section, x))
    ratio, strain, spacing = map(float, crack(stress, x, depth, section, fck))
    text = f"the lesser of 2.5 × {figures(section.h - section.d)} and {figures(section.h - x)}/3"
    yield Line("Depth in tension, hc,ef", text, depth, "mm", "7.3.2(3)")
    yield Line("Steel ratio, ρp,eff", f"{figures(section.area)} / (1000 × {figures(depth)})", ratio)
    text = (
        f"[{figures(stress)} − {_KT} × {figures(tensile_strength(fck))} × (1/{figures(ratio)} + "
        f"{figures(STEEL_MODULUS / modulus(fck))})]/Es, at least {_LEAST_STRAIN} × "
        f"{figures(stress)}/Es"
    )
    yield Line("Strain, εsm − εcm", text, strain, clause=CLAUSE)
    text = (
        f"{_ON_COVER} × {figures(section.cover)} + {_ON_BAR} × "
        f"{figures(section.bar)}/{figures(ratio)}"
    )
    if _apart(section) > 1 + 1e-9:
        text = (
            f"{_ON_TENSION_ZONE}(h − x) = {_ON_TENSION_ZONE} × {figures(section.h - x)}, as the "
            f"bars are more than {_FAR_APART}(c + φ/2) apart"
        )
    yield Line("Crack spacing, sr,max", text, spacing, "mm", CLAUSE)
    yield Line(
        "Crack width, wk", f"{figures(spacing)} × {figures(strain)}", spacing * strain, "mm", CLAUSE
    )


def _apart(section: Section) -> Floats:
    """The bars' spacing over 5(c + φ/2). Above 1, the bars count as far apart."""
    return np.asarray(section.spacing / (_FAR_APART * np.maximum(section.h - section.d, 1e-9)))
