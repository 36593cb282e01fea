"""The ground under a raft: its stiffness, for the analysis, and its strength, for bearing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from raftxl.errors import BlankInput, RaftError, quoted
from raftxl.ground.layers import Layer, surface_compliance
from raftxl.ground.strata import WATER_WEIGHT as WATER_WEIGHT
from raftxl.model import spans
from raftxl.model.spans import check_fields, check_flag, store, unchecked

__all__ = ["ElasticGround", "Ground", "GroundStrength", "Layer", "SoilLayer", "Springs"]

MAX_LAYERS = 30


@dataclass(frozen=True)
class Springs:
    """Winkler ground, with the modulus of subgrade reaction `k` in kN/m³."""

    k: float

    def __post_init__(self) -> None:
        check_fields(self, {"k": spans.K})

    @property
    def is_continuum(self) -> bool:
        """False: each spring settles under its own load alone, so the pressure is k × w."""
        return False

    @property
    def subgrade_modulus(self) -> float:
        """`k`, in kN/m³."""
        return self.k

    @property
    def layers(self) -> tuple[Layer, ...]:
        """No layers, since springs say nothing of what lies below the raft."""
        return ()

    def elastic_length(self, rigidity: float, k: float | None = None) -> float:
        """The distance in m over which a slab of `rigidity` D, in kNm, spreads a load: (D/k)^¼.

        `k` is that of a region with springs of its own.
        """
        return float((rigidity / (k or self.k)) ** 0.25)

    def scaled(self, factor: float) -> Self:
        """The same ground, `factor` times as stiff."""
        return unchecked(self, k=self.k * factor)


@dataclass(frozen=True)
class ElasticGround:
    """Bonded elastic layers from the top down, on a rough rigid base unless the last is endless.

    Each is `Layer(Es, poisson, bottom)`: MPa, Poisson's ratio, and m below the raft's underside.
    """

    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        store(self, layers=(self.layers,) if isinstance(self.layers, Layer) else tuple(self.layers))
        _check_layers(self.layers, Layer)
        for number, layer in enumerate(self.layers, 1):
            spans.ES.check(layer.Es, f"Es{layer_suffix(number)}")
            spans.POISSON.check(layer.poisson, f"soil_poisson{layer_suffix(number)}")

    @property
    def is_continuum(self) -> bool:
        """True: a load settles the ground round it too, so the pressure at an edge is unbounded."""
        return True

    @property
    def subgrade_modulus(self) -> None:
        """None, since pressure is in no fixed ratio to settlement on a continuum."""
        return None

    def elastic_length(self, rigidity: float, k: float | None = None) -> float:
        """The distance L in m over which a slab of `rigidity` D, in kNm, spreads a load.

        Under a load that varies as cos(x/L), the slab's stiffness D/L⁴ equals the ground's. That
        is what (D/k)^¼ means on springs. `k` is not used, since only springs can have zones.
        """
        lengths = np.geomspace(1e-3, 1e4, 141)
        slab_over_soil = rigidity / lengths**4 * surface_compliance(self.layers, 1 / lengths)
        return float(np.exp(np.interp(0.0, -np.log(np.abs(slab_over_soil)), np.log(lengths))))

    def scaled(self, factor: float) -> Self:
        """The same ground, `factor` times as stiff."""
        return unchecked(self, layers=tuple(replace(a, Es=a.Es * factor) for a in self.layers))


# The ground's stiffness. Both classes answer the same questions, so ask them, not their type.
Ground: TypeAlias = Springs | ElasticGround


@dataclass(frozen=True)
class SoilLayer:
    """The strength of a layer whose `bottom` is so many m below the raft's underside.

    `soil_weight` is the bulk weight in kN/m³, `phi` is in degrees, and `cohesion` and the
    undrained strength `cu` are in kPa. It needs `phi` or `cu`, and may have both.
    """

    bottom: float
    soil_weight: float
    phi: float | None = None
    cohesion: float = 0.0
    cu: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, {"soil_weight": spans.SOIL_WEIGHT, "cohesion": spans.COHESION})
        check_fields(self, {"phi": spans.PHI, "cu": spans.CU}, optional=True)
        if self.phi is None and self.cu is None:
            raise RaftError("A layer of soil has neither phi nor cu. Give one, or both.")


@dataclass(frozen=True)
class GroundStrength:
    """What flotation, bearing and sliding need to know of the ground.

    Args:
        founding_depth: m from the ground's surface down to the raft's underside.
        water_depth: m from the surface down to the highest groundwater. With None, the checks
            take the water to be at the surface.
        layers: each a `SoilLayer`, from the underside down. With none, the allowable pressure
            stands for bearing.
        underdrained: whether a drain under the slab relieves the groundwater's uplift.
        phi_base: the angle of friction for sliding, in degrees. None takes the lesser of the first
            layer's `phi` and 30.
        has_unknown_layer: whether a layer of unknown strength lies next below `layers`.
        artesian: whether a negative `water_depth` is a head within the ground, and not a flood.
    """

    founding_depth: float | None
    water_depth: float | None
    layers: tuple[SoilLayer, ...] = ()
    underdrained: bool = False
    phi_base: float | None = None
    has_unknown_layer: bool = False
    artesian: bool = False

    def __post_init__(self) -> None:
        store(self, layers=tuple(self.layers))
        optional = {
            "founding_depth": spans.FOUNDING_DEPTH,
            "water_depth": spans.WATER_DEPTH,
            "phi_base": spans.PHI,
        }
        check_fields(self, optional, optional=True)
        check_flag(self.underdrained, "underdrained")
        check_flag(self.artesian, "artesian")
        if self.layers:
            _check_layers(self.layers, SoilLayer)

    def uplift(self, water_depth: float) -> float:
        """The pressure in kPa on the raft's underside, with the groundwater at this depth."""
        if self.underdrained:
            return 0.0
        return WATER_WEIGHT * max((self.founding_depth or 0.0) - water_depth, 0.0)


def layer_suffix(number: int) -> str:
    """What follows the names of a layer's rows: nothing for the first, then 2, 3 and so on."""
    return "" if number == 1 else str(number)


def _check_layers(layers: Sequence[Layer | SoilLayer], kind: type) -> None:
    if strange := [each for each in layers if not isinstance(each, kind)]:
        raise RaftError(f"layers holds {quoted(strange[0])}, which is not a {kind.__name__}.")
    bottoms = [layer.bottom for layer in layers]
    if not 1 <= len(bottoms) <= MAX_LAYERS:
        raise RaftError(f"The ground has {len(bottoms)} layers. Give from 1 to {MAX_LAYERS}.")
    top = 0.0
    for number, bottom in enumerate(bottoms, 1):
        name = f"In raft, soil_depth{layer_suffix(number)}"
        if bottom == math.inf and number < len(bottoms):
            raise BlankInput(
                f"{name} is blank or missing, but a layer lies below it. Give the depth from the "
                "underside of the raft to the bottom of this layer."
            )
        if bottom != math.inf and spans.SOIL_DEPTH.check(bottom, name) <= top:
            raise RaftError(
                f"{name} is {bottom:.10g} m, no deeper than the layer above at {top:.10g} m. Each "
                "runs from the underside of the raft to the bottom of its layer, so it is a depth "
                "and not a thickness."
            )
        top = bottom
