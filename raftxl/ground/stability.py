"""Lists the ways in which the ground under a whole raft can fail, in bearing and by sliding.

`Base.of` turns a plan and the ground's strength into those *modes*. Each takes `Actions` and
`Multipliers`, and gives a demand and a capacity. They serve both the design code's check and the
reliability index β.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from raftxl.caching import remembered
from raftxl.ground.footprint import Actions, Rectangle
from raftxl.ground.modes import Adhesion, Bearing, Friction, Mode
from raftxl.ground.strata import CAUTIOUS_PHI, Ground, Multipliers, Strata
from raftxl.lines import Assumption

if TYPE_CHECKING:
    from shapely import Polygon

__all__ = ["Actions", "Base", "Mode", "Multipliers"]

# Degrees, assumed. Sand that slides loses its peak strength, and falls to this critical state.
CRITICAL_ANGLE = 30.0
# The coefficient of friction that is assumed where nothing is known of the ground.
CAUTIOUS_FRICTION = 0.3


@dataclass(frozen=True)
class Base:
    """A raft's underside: the rectangle that stands for its plan, and its modes of failure."""

    rectangle: Rectangle
    bearing_modes: tuple[Bearing, ...]
    sliding_modes: tuple[Mode, ...]

    @classmethod
    def of(cls, plan: "Polygon", ground: Ground | None) -> Self:
        """Return the modes for a plan on this ground.

        Bearing is tried in every layer: drained, and undrained too if it has cu. A layer with no φ′
        takes a cautious one. With no strengths at all there is only sliding.
        """
        rectangle = _equivalent_rectangle(plan)
        if ground is None or not ground.layers:
            return cls(rectangle, (), (_friction(ground),))
        given, assumed = Strata(ground), Strata(ground, assume_phi=True)
        bearing = []
        for index, layer in enumerate(given.layers):
            if layer.cu is not None:
                bearing.append(Bearing(rectangle, given, index, drained=False))
            if layer.phi is not None:
                bearing.append(Bearing(rectangle, given, index, drained=True))
            else:
                assumption = _cautious_phi(index)
                bearing.append(
                    Bearing(rectangle, assumed, index, drained=True, assumption=assumption)
                )
        sliding: list[Mode] = [_friction(ground)]
        if given.layers[0].cu is not None:
            sliding.insert(0, Adhesion(rectangle, given, 0, drained=False))
        return cls(rectangle, tuple(bearing), tuple(sliding))

    def is_far_off_centre(self, actions: Actions) -> bool:
        """Return whether a net downward load acts over a third of a side from the centroid.

        Where `actions` holds arrays, one such load is enough. EN 1997-1, 6.5.4 asks for special
        care there.
        """
        plan = self.rectangle
        across, along = plan.eccentricities(actions, np.maximum(actions.net, 1e-9))
        share = np.maximum(across / plan.width, along / plan.length)
        return bool(np.any((actions.net > 0) & (share > 1 / 3)))


# A design asks for the same plan at every thickness.
_equivalent_rectangle = remembered(4)(Rectangle.of)


def _friction(ground: Ground | None) -> Friction:
    """Return drained sliding, with the coefficient of friction tan δ.

    δ is `phi_base`, but no more than the first layer's φ′ if that is given. Without `phi_base` it
    is that φ′, but no more than `CRITICAL_ANGLE`. With neither, a cautious value is assumed.
    """
    phi_base = ground.phi_base if ground else None
    phi = ground.layers[0].phi if ground and ground.layers else None
    if phi_base is not None and phi is not None and phi < phi_base:
        return Friction(_tan(phi), f"phi = {phi:g}°, since the soil shears before the base slips")
    if phi_base is not None:
        return Friction(_tan(phi_base), f"phi_base = {phi_base:g}°")
    if phi is not None:
        source = f"the lesser of phi = {phi:g}° and a critical state of {CRITICAL_ANGLE:g}°"
        return Friction(_tan(min(phi, CRITICAL_ANGLE)), source)
    if ground and ground.layers:
        assumption = _cautious_phi(0)
        return Friction(_tan(CAUTIOUS_PHI), assumption.value, assumption=assumption)
    assumption = Assumption(
        f"an assumed friction coefficient of {CAUTIOUS_FRICTION:g}",
        "Add phi_base to raft, or the ground's strength as phi or cu.",
    )
    return Friction(CAUTIOUS_FRICTION, assumption.value, assumption=assumption)


def _cautious_phi(layer: int) -> Assumption:
    """Return the assumption for a layer with no φ′, which names the row to add. 0 is the first."""
    row = f"phi{layer + 1}" if layer else "phi"
    remedy = f"Add {row} to raft, which is the clay's drained angle of friction."
    return Assumption(f"an assumed φ′ of {CAUTIOUS_PHI:g}°", remedy)


def _tan(degrees: float) -> float:
    return math.tan(math.radians(degrees))
