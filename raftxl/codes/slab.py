"""What the codes have in common for a strip of slab one metre wide. Sizes are in mm."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Section
from raftxl.lines import Line, figures

METRE = 1000.0  # mm
STEEL_MODULUS = 200_000.0  # MPa
_AGGREGATE = 20.0  # mm: the largest stone, which is assumed
_LINK_PITCH = 0.75  # of d: the most between one perimeter of links and the next
_THINNEST_WITH_LINKS = 200.0  # mm: links cannot be anchored in a thinner slab


def area_per_metre(bar: Real, spacing: Real) -> Floats:
    """The steel in mm²/m of bars with this diameter and spacing."""
    return np.asarray(np.pi * bar**2 / 4 * METRE / spacing)


def link_ratio(bar: Real, pitch: Real) -> Floats:
    """The area of a square grid's legs over the plan area that they serve."""
    return np.asarray(np.pi * bar**2 / 4 / pitch**2)


def maximum_steel(h: Real) -> Floats:
    """The most steel in one layer, in mm²/m, which is 4% of the section."""
    return np.asarray(0.04 * METRE * h)


def narrowest_gap(bar: Real) -> Floats:
    """The least clear distance: the bar's size, or 5 mm more than the aggregate's."""
    return np.asarray(np.maximum(bar, _AGGREGATE + 5))


def link_layout(bar: Real, pitch: Real, section: Section) -> dict[str, tuple[Real, Real, str]]:
    """The rules on links that the codes share, in the form of `DesignCode.link_rules`."""
    return {
        "Pitch of links": (pitch, _LINK_PITCH * section.d, "mm"),
        "Gap between links": (narrowest_gap(bar), pitch - bar, "mm"),
        "Thickness for links": (_THINNEST_WITH_LINKS, section.h, "mm"),
    }


def band_share(inner: Real, outer: Real, offset: Real) -> Floats:
    """The plan area of a band round a column, divided by u d of the perimeter at `offset`.

    u is the perimeter's length, and the band runs from `inner` to `outer`. All three arguments are
    in effective depths from the face. The share is least for a column of no size, and that is the
    one taken, so it is safe for any column.
    """
    return np.asarray(np.maximum(outer**2 - inner**2, 0) / (2 * offset))


def rounded_maximum(first: Real, second: Real, excess: float = 0.0009) -> Floats:
    """The greater of two values, with the corner where they cross rounded off.

    A sharp corner traps the search for β. The result is never below the true maximum. It is
    farthest above it where the two values are equal, by `excess` times `second`.
    """
    return np.asarray((first + second + np.hypot(first - second, 2 * excess * second)) / 2)


@dataclass(frozen=True)
class CrackedSection:
    """An elastic strip whose concrete takes no tension.

    Attributes:
        area: the tension steel in mm²/m.
        d: the effective depth in mm.
        modulus: the concrete's long-term modulus in MPa.
    """

    area: Real
    d: Real
    modulus: Real

    @cached_property
    def neutral_axis(self) -> Floats:
        """Its depth in mm: x = d (√(mρ (2 + mρ)) − mρ), with m = Es/Ec and ρ = As/bd."""
        ratio = STEEL_MODULUS / self.modulus * self.area / (METRE * self.d)
        return np.asarray(self.d * (np.sqrt(ratio * (2 + ratio)) - ratio))

    def steel_stress(self, moment: Real) -> Floats:
        """The stress M/(As (d − x/3)) in MPa, under a moment in kNm/m."""
        return np.asarray(moment * 1e6 / (self.area * (self.d - self.neutral_axis / 3)))

    def working(self, moment: float, clause: str) -> Iterator[Line]:
        """The lines of working from the modular ratio to the steel's stress."""
        modular, x = float(STEEL_MODULUS / self.modulus), float(self.neutral_axis)
        text = f"Es over the long-term Ec = {figures(STEEL_MODULUS)} / {figures(self.modulus)}"
        yield Line("Modular ratio, m", text, modular, clause=clause)
        ratio = figures(modular * self.area / (METRE * self.d))
        text = f"d (√(mρ (2 + mρ)) − mρ), with d = {figures(self.d)} and mρ = {ratio}"
        yield Line("Neutral axis, x", text, x, "mm")
        text = (
            f"M/(As (d − x/3)) = {figures(moment)} × 10⁶ / ({figures(self.area)} × "
            f"{figures(self.d - x / 3)})"
        )
        yield Line("Steel stress, fs", text, float(self.steel_stress(moment)), "MPa", clause)
