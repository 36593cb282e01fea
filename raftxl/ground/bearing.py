"""The bearing resistance of a level base (EN 1997-1, Annex D), in kPa of effective area.

Lengths are in m and forces in kN. Strengths come already divided by any partial factor.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from raftxl.arrays import Floats, Real

# Nc for undrained clay.
UNDRAINED_FACTOR = np.pi + 2
# A lower limit on every divisor, which prevents division by zero.
_TINY = 1e-6
# The greatest tan φ′ that is used. No soil comes near it, and it keeps Nq finite.
_STEEPEST = 4.0
# The fraction by which H must pass A′cu for the undrained resistance to fall to nothing.
_SLIPPING = 0.02


@dataclass(frozen=True)
class EffectiveArea:
    """The rectangle A′ that is centred on the load, with the horizontal force along each side.

    Either side may be the shorter. Every field may be an array.
    """

    side_a: Real
    side_b: Real
    force_a: Real = 0.0
    force_b: Real = 0.0

    @cached_property
    def width(self) -> Floats:
        """B′, the shorter side."""
        return np.asarray(np.maximum(np.minimum(self.side_a, self.side_b), _TINY))

    @cached_property
    def length(self) -> Floats:
        """L′, the longer side."""
        return np.asarray(np.maximum(np.maximum(self.side_a, self.side_b), _TINY))

    @property
    def area(self) -> Floats:
        """A′ = B′ L′, in m²."""
        return self.width * self.length

    @property
    def ratio(self) -> Floats:
        """B′/L′, which is at most 1."""
        return self.width / self.length

    @cached_property
    def horizontal(self) -> Floats:
        """H, the size of the horizontal force."""
        return np.asarray(np.hypot(self.force_a, self.force_b))

    @property
    def exponent(self) -> Floats:
        """The exponent m of the inclination factors: m_L cos²θ + m_B sin²θ, for H at θ to L′."""
        # With r = B′/L′, m_B = (2 + r)/(1 + r) and m_L = (1 + 2r)/(1 + r). `share` is sin²θ.
        across = np.where(self.side_a <= self.side_b, self.force_a, self.force_b)
        share = (across / np.maximum(self.horizontal, _TINY)) ** 2
        along_width = (2 + self.ratio) / (1 + self.ratio)
        return np.asarray(share * along_width + (1 - share) * (3 - along_width))  # m_B + m_L = 3


class BearingTerm(NamedTuple):
    """One term of R/A′: a stress in kPa, and its bearing, shape and inclination factors."""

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
    """Return the terms for cohesion, overburden and the soil's weight (D.4).

    R/A′ = c′ Nc sc ic + q′ Nq sq iq + ½ γ′ B′ Nγ sγ iγ, where

        Nq = exp(π tan φ′) (1 + sin φ′)/(1 − sin φ′)    sq = 1 + (B′/L′) sin φ′
        Nc = (Nq − 1) cot φ′                            sc = (sq Nq − 1)/(Nq − 1)
        Nγ = 2 (Nq − 1) tan φ′                          sγ = 1 − 0.3 B′/L′

    Args:
        base: the effective area, and the horizontal force on it.
        tan_phi: tan φ′.
        cohesion: c′, in kPa.
        overburden: q′, the effective stress beside the base, in kPa.
        weight: γ′, the effective unit weight below the base, in kN/m³.
        load: V, the effective vertical load in kN. Only the inclination factors use it.
    """
    tan, cohesion = np.clip(tan_phi, _TINY, _STEEPEST), np.maximum(cohesion, 0)
    sin = tan / np.hypot(1, tan)
    nq = np.exp(np.pi * tan) * (1 + sin) / (1 - sin)
    sq = 1 + base.ratio * sin
    # iq = t^m and iγ = t^(m + 1), where t is `upright` = 1 − H/(V + A′ c′ cot φ′).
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
    """Return the terms for the clay's strength and for the total overburden (D.3).

    R/A′ = (π + 2) cu sc ic + q, with `cu` and the `overburden` q in kPa. Here sc = 1 + 0.2 B′/L′,
    and ic = ½ (1 + √(1 − H/(A′cu))).

    Once H passes A′cu the base slips. Both terms then fall linearly, and reach zero at 1.02 A′cu.
    A sudden drop would hinder the search for the reliability index β.
    """
    cu = np.maximum(cu, _TINY)
    sliding_ratio = base.horizontal / (base.area * cu)
    slip_factor = np.clip(1 - (sliding_ratio - 1) / _SLIPPING, 0, 1)
    ic = (1 + np.sqrt(np.maximum(1 - sliding_ratio, 0))) / 2
    strength = BearingTerm(cu, UNDRAINED_FACTOR, 1 + 0.2 * base.ratio, ic * slip_factor)
    return strength, BearingTerm(overburden, 1.0, 1.0, slip_factor)


def resistance(terms: tuple[BearingTerm, ...]) -> Floats:
    """Return R/A′ in kPa, which is the sum of the terms."""
    return np.asarray(sum(term.value for term in terms))
