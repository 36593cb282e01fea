"""The strength of the layers under a raft, and the stresses in them before it is built.

Stresses are in kPa, unit weights in kN/m³, depths in m and φ′ in degrees. A layer's `bottom` is
measured from the raft's underside, which is called the *base*. The depths of the base and of the
water are measured from the ground's surface. Water at a negative depth is above the ground. It is
either a *flood*, which also weighs on the ground, or an *artesian* head, which does not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from raftxl.arrays import Floats, Real

WATER_WEIGHT = 9.81  # kN/m³
CLAY_SIDE_SHEAR = 0.75  # of cu, round a block that punches through (Brown and Meyerhof)
CAUTIOUS_PHI = 20.0  # degrees: assumed for a clay whose drained strength is not given


class Soil(Protocol):
    """One layer's weight and strengths.

    `soil_weight` is its total unit weight, and `cohesion` is c′. `phi` and `cu` are None where they
    are not given. `model.ground.SoilLayer` is such a class, but this package may not import it.
    """

    @property
    def bottom(self) -> float: ...
    @property
    def soil_weight(self) -> float: ...
    @property
    def phi(self) -> float | None: ...
    @property
    def cohesion(self) -> float: ...
    @property
    def cu(self) -> float | None: ...


class Ground(Protocol):
    """The layers and the depths of base and water, as in `model.ground.GroundStrength`.

    `underdrained` says that a drain under the slab relieves the uplift. `phi_base` is the angle of
    friction between the base and the soil.
    """

    @property
    def founding_depth(self) -> float | None: ...
    @property
    def water_depth(self) -> float | None: ...
    @property
    def layers(self) -> Sequence[Soil]: ...
    @property
    def underdrained(self) -> bool: ...
    @property
    def phi_base(self) -> float | None: ...
    @property
    def artesian(self) -> bool: ...


@dataclass(frozen=True)
class _DrainedClay:
    """A clay for which only cu is known, as it is assumed to behave in the long term."""

    bottom: float
    soil_weight: float
    cu: float | None
    phi: float = CAUTIOUS_PHI
    cohesion: float = 0.0


@dataclass(frozen=True)
class Multipliers:
    """Factors on tan φ′, c′ and cu. They are 1/γ for the code's check, or random values for β."""

    friction: Real = 1.0
    cohesion: Real = 1.0
    undrained: Real = 1.0


class Strata:
    """The stresses in the layers under a raft.

    A `level` is the top of the layer with that index, so level 0 is the base. `tops` holds each
    level's depth below the base. `water` is a depth to the water, as `water_level` gives it. The
    soil above the base is taken to weigh as the first layer does.
    """

    def __init__(self, ground: Ground, *, assume_phi: bool = False) -> None:
        """With `assume_phi`, any layer that has no φ′ takes a cautious one."""
        self.layers: tuple[Soil, ...] = tuple(
            _DrainedClay(layer.bottom, layer.soil_weight, layer.cu)
            if assume_phi and layer.phi is None
            else layer
            for layer in ground.layers
        )
        self.founding_depth = ground.founding_depth or 0.0
        self.water_depth = ground.water_depth or 0.0  # water that is not known is at the surface
        self._underdrained, self._artesian = ground.underdrained, ground.artesian
        self.tops = [0.0, *(layer.bottom for layer in self.layers[:-1])]
        weights = [layer.soil_weight for layer in self.layers]
        above = [weights[0] * self.founding_depth, *(np.diff(self.tops) * weights[:-1])]
        # The weight in kPa of the soil above each level.
        self._soil_above: list[float] = np.cumsum(above).tolist()

    def water_level(self, uplift: Real) -> Floats:
        """The depth to the water that goes with this `uplift` in kPa.

        With no uplift the water has fallen at least to the base. A drain under the slab takes
        away the uplift, but leaves the ground round the raft as wet as it was.
        """
        implied = self.founding_depth - uplift / WATER_WEIGHT
        depth = np.where(uplift > 0, implied, max(self.water_depth, self.founding_depth))
        return np.asarray(np.minimum(depth, self.water_depth) if self._underdrained else depth)

    def total_stress(self, level: int, water: Real) -> Floats:
        """Return the total vertical stress at a level, in kPa.

        It includes the weight of any flood. An artesian head adds none.
        """
        surface = 0.0 if self._artesian else self.water_depth
        flood = np.maximum(-np.maximum(water, surface), 0)
        return np.asarray(self._soil_above[level] + WATER_WEIGHT * flood)

    def effective_stress(self, level: int, water: Real) -> Floats:
        """Return the effective vertical stress at a level, in kPa.

        A flood's weight cancels its own pressure, but an artesian head lifts the soil.
        """
        highest = min(self.water_depth, 0.0) if self._artesian else 0.0
        depth = self.founding_depth + self.tops[level]
        under_water = np.maximum(depth - np.maximum(water, highest), 0)
        return np.asarray(np.maximum(self._soil_above[level] - WATER_WEIGHT * under_water, 0))

    def effective_weight(self, level: int, water: Real, width: Real) -> Floats:
        """Return γ′ of the layer below a level, in kN/m³, for a base of this `width`.

        It is the submerged weight with water at the level. It rises in a straight line to the full
        weight with the water one `width` lower.
        """
        dry = np.clip((water - self.founding_depth - self.tops[level]) / width, 0, 1)
        return np.asarray(np.maximum(self.layers[level].soil_weight - WATER_WEIGHT * (1 - dry), 0))

    def side_shear(self, level: int, water: Real, strengths: Multipliers, *, drained: bool) -> Real:
        """Return the shear that a vertical cut from the base down to a level can carry, in kN/m.

        Each layer gives 0.75cu, or c′ + σ′v tan φ′. It gives the second if it has φ′, and either
        the check is `drained` or it has no cu. That assumes a horizontal stress equal to the
        vertical one.
        """
        total: Real = 0.0
        for index, layer in enumerate(self.layers[:level]):
            shear: Real = CLAY_SIDE_SHEAR * (layer.cu or 0.0) * strengths.undrained
            if layer.phi is not None and (drained or layer.cu is None):
                ends = self.effective_stress(index, water) + self.effective_stress(index + 1, water)
                shear = layer.cohesion * strengths.cohesion + ends / 2 * tan_phi(layer, strengths)
            total = total + np.maximum(shear, 0) * (layer.bottom - self.tops[index])
        return total


def tan_phi(layer: Soil, strengths: Multipliers) -> Real:
    """Return the layer's tan φ′ times its multiplier, or 0 if it has no φ′."""
    return math.tan(math.radians(layer.phi or 0.0)) * strengths.friction
