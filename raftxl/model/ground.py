"""The ground under a raft, with the declarations of its inputs.

Its stiffness, for the analysis, is `Springs` or `ElasticGround`. Its strength and its water, for
bearing, sliding and flotation, are a `GroundStrength`. Layers are counted from the raft's underside
down, and their depths are measured from there. The founding depth and the depth of the water are
measured from the ground's surface.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Self, TypeAlias

import numpy as np

from raftxl.errors import BlankInput, RaftError, quoted
from raftxl.ground.layers import surface_compliance
from raftxl.ground.strata import WATER_WEIGHT as WATER_WEIGHT
from raftxl.model.fields import check_inputs, store, unchecked
from raftxl.model.input_spec import Flag, Group, Number
from raftxl.model.quantities import POISSONS_RATIO

__all__ = ["ElasticGround", "Ground", "GroundStrength", "Layer", "SoilLayer", "Springs"]

MAX_LAYERS = 30

K = Number(
    "k",
    "Modulus of subgrade reaction",
    "kN/m³",
    100,
    5e6,
    group=Group.GROUND,
    label="Subgrade modulus",
    remark="For springs. Blank it to use elastic ground",
    details="Give `k` for springs, or `Es` for elastic ground.",
)

# Each layer has its own value of these.
ES = Number(
    "Es",
    "Young's modulus of the soil",
    "MPa",
    0.1,
    50_000,
    group=Group.GROUND,
    remark="For elastic ground. Add Es2 in a spare row",
)
MV = Number(
    "mv",
    "Coefficient of volume compressibility, in place of Es",
    "m²/MN",
    1e-4,
    10,
    group=Group.GROUND,
    has_cell=False,
    details="It gives Es = (1 + ν)(1 − 2ν)/((1 − ν) mv), with ν at most 0.45.",
).optional()
SOIL_POISSON = POISSONS_RATIO.named(
    "soil_poisson", "Poisson's ratio of the soil", group=Group.GROUND
)
SOIL_DEPTH = Number(
    "soil_depth",
    "Depth from the raft's underside to the bottom of the layer",
    "m",
    0.05,
    5_000,
    group=Group.GROUND,
    label="Depth to its bottom",
    remark="Below the raft. Blank for a half-space",
    details="The last elastic layer is on a rigid base if it has a depth, "
    "and is a half-space if not.",
).optional()
SOIL_WEIGHT = Number(
    "soil_weight",
    "Bulk unit weight of the soil",
    "kN/m³",
    5,
    35,
    group=Group.GROUND,
    label="Unit weight of the soil",
    details="A layer with a strength needs it.",
).optional()
PHI = Number(
    "phi",
    "Effective angle of friction",
    "degrees",
    1,
    55,
    group=Group.GROUND,
    label="Angle of friction",
    remark="Give phi or cu to check bearing failure",
    details="Give `phi` or `cu`, or both, to check bearing failure.",
).optional()
COHESION = Number("cohesion", "Effective cohesion", "kPa", 0, 2_000, group=Group.GROUND).optional(
    0.0
)
CU = Number(
    "cu",
    "Undrained shear strength",
    "kPa",
    1,
    5_000,
    group=Group.GROUND,
    label="Undrained strength",
).optional()

# The whole site has one value of these.
FOUNDING_DEPTH = Number(
    "founding_depth",
    "Depth of the underside below ground",
    "m",
    0,
    100,
    group=Group.GROUND,
    label="Founding depth",
    remark="Below ground",
).optional()
WATER_DEPTH = Number(
    "water_depth",
    "Depth of the highest groundwater below ground",
    "m",
    -50,
    1_000,
    group=Group.GROUND,
    label="Depth to groundwater",
    remark="Below ground. Blank is at the surface",
    details="Water above the ground is negative. With `founding_depth`, the uplift is the "
    "greater of their head and `water_pressure`. The checks have [their own rule](ground.md) for "
    "a blank.",
).optional()
UNDERDRAINED = Flag(
    "underdrained",
    "Whether a drain under the slab relieves the uplift",
    group=Group.GROUND,
    label="Drained under the slab",
    remark="yes if a drain relieves the uplift",
).optional(False)
ARTESIAN = Flag(
    "artesian",
    "Whether water above the ground is a head within it, and no flood",
    group=Group.GROUND,
    has_cell=False,
    label="Artesian",
    remark="no for a flood, whose weight presses on the ground",
).optional(False)
PHI_BASE = Number(
    "phi_base",
    "Angle of friction for sliding",
    PHI.unit,
    PHI.low,
    PHI.high,
    group=Group.GROUND,
    remark="Blank for the lesser of phi and 30",
    details="Blank takes the lesser of `phi` and 30°, which is an assumption.",
).optional()


@dataclass(frozen=True)
class Layer:
    """A layer of elastic ground. `ElasticGround` checks it, so that a message can give its number.

    Args:
        Es: Young's modulus in MPa.
        poisson: Poisson's ratio.
        bottom: m from the raft's underside to the layer's bottom. Infinity makes a half-space.
    """

    Es: Annotated[float, ES]
    poisson: Annotated[float, SOIL_POISSON]
    bottom: Annotated[float, SOIL_DEPTH] = math.inf


@dataclass(frozen=True)
class Springs:
    """Winkler ground, with the modulus of subgrade reaction `k` in kN/m³."""

    k: Annotated[float, K]

    def __post_init__(self) -> None:
        check_inputs(self)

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
    """Bonded elastic layers from the top down, on a rough rigid base or ending in a half-space.

    Each is `Layer(Es, poisson, bottom)`: MPa, Poisson's ratio, and m below the raft's underside.
    The last is a half-space if its `bottom` is infinite.
    """

    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        store(self, layers=(self.layers,) if isinstance(self.layers, Layer) else tuple(self.layers))
        _check_layers(self.layers, Layer)
        for number, layer in enumerate(self.layers, 1):
            _check_elastic_layer(layer, layer_suffix(number))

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
        is what (D/k)^¼ means on springs. `k` is ignored: it is there to match `Springs`.
        """
        # Tabulate the ratio of the two stiffnesses from 1 mm to 10 km, and interpolate on log
        # scales for the length at which it is 1.
        lengths = np.geomspace(1e-3, 1e4, 141)
        slab_over_soil = rigidity / lengths**4 * surface_compliance(self.layers, 1 / lengths)
        return float(np.exp(np.interp(0.0, -np.log(np.abs(slab_over_soil)), np.log(lengths))))

    def scaled(self, factor: float) -> Self:
        """The same ground, `factor` times as stiff."""
        layers = tuple(replace(layer, Es=layer.Es * factor) for layer in self.layers)
        return unchecked(self, layers=layers)


# The ground's stiffness. The two classes have the same properties and methods, so use those (such
# as `is_continuum`) in place of a test of the type.
Ground: TypeAlias = Springs | ElasticGround


@dataclass(frozen=True)
class SoilLayer:
    """The strength of a layer whose `bottom` is so many m below the raft's underside.

    `soil_weight` is the bulk weight in kN/m³, `phi` is in degrees, and `cohesion` and the
    undrained strength `cu` are in kPa. It needs `phi` or `cu`, and may have both.
    """

    bottom: Annotated[float, SOIL_DEPTH]
    soil_weight: Annotated[float, SOIL_WEIGHT]
    phi: Annotated[float | None, PHI] = None
    cohesion: Annotated[float, COHESION] = COHESION.default
    cu: Annotated[float | None, CU] = None

    def __post_init__(self) -> None:
        check_inputs(self, skip=["bottom"])  # `GroundStrength` checks the depths together
        if self.phi is None and self.cu is None:
            raise RaftError("A layer of soil has neither phi nor cu. Give one, or both.")


@dataclass(frozen=True)
class GroundStrength:
    """What flotation, bearing and sliding need to know of the ground.

    Args:
        founding_depth: m from the ground's surface down to the raft's underside.
        water_depth: m from the surface down to the highest groundwater. With None, the checks
            take the water to be at the surface.
        layers: each a `SoilLayer`, from the underside down. With none, bearing is checked
            only against the allowable pressure.
        underdrained: whether a drain under the slab relieves the groundwater's uplift.
        phi_base: the angle of friction for sliding, in degrees. None takes the lesser of the first
            layer's `phi` and 30.
        has_unknown_layer: whether a layer of unknown strength lies next below `layers`.
        artesian: whether a negative `water_depth` is a head within the ground, and not a flood.
    """

    founding_depth: Annotated[float | None, FOUNDING_DEPTH]
    water_depth: Annotated[float | None, WATER_DEPTH]
    layers: tuple[SoilLayer, ...] = ()
    underdrained: Annotated[bool, UNDERDRAINED] = UNDERDRAINED.default
    phi_base: Annotated[float | None, PHI_BASE] = None
    has_unknown_layer: bool = False
    artesian: Annotated[bool, ARTESIAN] = ARTESIAN.default

    def __post_init__(self) -> None:
        store(self, layers=tuple(self.layers))
        check_inputs(self)
        if self.layers:
            _check_layers(self.layers, SoilLayer)

    def uplift(self, water_depth: float) -> float:
        """The pressure in kPa on the raft's underside, with the water so many m below ground.

        It is γw × (founding depth − `water_depth`), and not below 0. It is 0 if the slab is
        underdrained. A founding depth that is not given counts as 0.
        """
        if self.underdrained:
            return 0.0
        return WATER_WEIGHT * max((self.founding_depth or 0.0) - water_depth, 0.0)


def layer_suffix(number: int) -> str:
    """What follows the names of a layer's rows: nothing for the first, then 2, 3 and so on."""
    return "" if number == 1 else str(number)


def _check_elastic_layer(layer: Layer, suffix: str) -> None:
    """Check a layer's values. `suffix` is its number, as a message adds it to a row's name."""
    check_inputs(layer, lambda name: name + suffix, skip=["bottom"])


def _check_layers(layers: Sequence[Layer | SoilLayer], kind: type) -> None:
    """Refuse layers that are not all of the class `kind`, or are too few or too many.

    Each bottom must be deeper than the last, and only the lowest may be infinite.
    """
    if wrong_type := [each for each in layers if not isinstance(each, kind)]:
        raise RaftError(f"layers holds {quoted(wrong_type[0])}, which is not a {kind.__name__}.")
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
        if bottom != math.inf and SOIL_DEPTH.check(bottom, name) <= top:
            raise RaftError(
                f"{name} is {bottom:.10g} m, no deeper than the layer above at {top:.10g} m. Each "
                "runs from the underside of the raft to the bottom of its layer, so it is a depth "
                "and not a thickness."
            )
        top = bottom
