"""The bearing resistance of a level base (EN 1997-1, Annex D), in kPa of effective area.

Lengths are in m and forces in kN. Strengths come already divided by any partial factor.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from raftxl.arrays import Floats, Real

UNDRAINED_FACTOR = np.pi + 2
_TINY = 1e-6
_STEEPEST = 4.0  # tan φ′: no soil comes near it, and N_q stays finite
_SLIPPING = 0.02


@dataclass(frozen=True)
class EffectiveArea:
    """The rectangle that is centred on the load, and the horizontal force along each side.

    Either side may be the shorter.
    """

    side_a: Real
    side_b: Real
    force_a: Real = 0.0
    force_b: Real = 0.0

    @cached_property
    def width(self) -> Floats:
        return np.asarray(np.maximum(np.minimum(self.side_a, self.side_b), _TINY))

    @cached_property
    def length(self) -> Floats:
        return np.asarray(np.maximum(np.maximum(self.side_a, self.side_b), _TINY))

    @property
    def area(self) -> Floats:
        return self.width * self.length

    @property
    def ratio(self) -> Floats:
        return self.width / self.length

    @cached_property
    def horizontal(self) -> Floats:
        return np.asarray(np.hypot(self.force_a, self.force_b))

    @property
    def exponent(self) -> Floats:
        """m, which lies between m_B and m_L according to the direction of the force."""
        across = np.where(self.side_a <= self.side_b, self.force_a, self.force_b)
        share = (across / np.maximum(self.horizontal, _TINY)) ** 2
        along_width = (2 + self.ratio) / (1 + self.ratio)
        return np.asarray(share * along_width + (1 - share) * (3 - along_width))  # m_B + m_L = 3


class BearingTerm(NamedTuple):
    """One term of the resistance: a stress in kPa, and its three factors."""

    stress: Real
    bearing: Real
    shape: Real
    inclination: Real

    @property
    def value(self) -> Real:
        return self.stress * self.bearing * self.shape * self.inclination


def drained_terms(
    base: EffectiveArea, tan_phi: Real, cohesion: Real, overburden: Real, weight: Real, load: Real
) -> tuple[BearingTerm, BearingTerm, BearingTerm]:
    """Those of cohesion, overburden and the soil's weight (D.4). All stresses are effective."""
    tan, cohesion = np.clip(tan_phi, _TINY, _STEEPEST), np.maximum(cohesion, 0)
    sin = tan / np.hypot(1, tan)
    nq = np.exp(np.pi * tan) * (1 + sin) / (1 - sin)
    sq = 1 + base.ratio * sin
    holding = np.maximum(load + base.area * cohesion / tan, _TINY)
    upright = np.maximum(1 - base.horizontal / holding, 0)
    iq = upright**base.exponent
    ic = np.maximum(iq - (1 - iq) / (nq - 1), 0)
    return (
        BearingTerm(cohesion, (nq - 1) / tan, (sq * nq - 1) / (nq - 1), ic),
        BearingTerm(overburden, nq, sq, iq),
        BearingTerm(
            weight * base.width / 2, 2 * (nq - 1) * tan, 1 - 0.3 * base.ratio, iq * upright
        ),
    )


def undrained_terms(
    base: EffectiveArea, cu: Real, overburden: Real
) -> tuple[BearingTerm, BearingTerm]:
    """Those of the clay's strength and of the total overburden (D.3).

    Once H passes A′cu the base slips and has no resistance. That is reached over a further 2%
    of H, so that a search for β meets no step.
    """
    cu = np.maximum(cu, _TINY)
    used = base.horizontal / (base.area * cu)
    holds = np.clip(1 - (used - 1) / _SLIPPING, 0, 1)
    ic = (1 + np.sqrt(np.maximum(1 - used, 0))) / 2
    strength = BearingTerm(cu, UNDRAINED_FACTOR, 1 + 0.2 * base.ratio, ic * holds)
    return strength, BearingTerm(overburden, 1.0, 1.0, holds)


def resistance(terms: tuple[BearingTerm, ...]) -> Floats:
    return np.asarray(sum(term.value for term in terms))
