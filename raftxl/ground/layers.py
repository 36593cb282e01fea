"""How the surface of bonded elastic layers settles under pressure.

A pressure that varies as a cosine wave settles the surface in the same wave. The ratio of the two
is the *compliance*, which depends on the wave's *wavenumber* ξ, in radians per metre.

1. `surface_compliance` finds it for any layers.
2. `gaussian_weights` writes it as a sum of Gaussians. Each smears a load over a certain distance,
   its *spread*.
3. `strip_influences` gives each Gaussian's effect along one side of a grid. The settlement of one
   cell under 1 kN on another, in m, is Σ weight × influence along x × influence along y.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.special import erf

from raftxl.arrays import Floats

# Once ξ times a layer's thickness reaches this, what lies below the layer is not felt.
_DEEP = 25.0
# The step between the logarithms of successive spreads.
_STEP = 0.3
# The Gaussians' spreads, as fractions of the loaded area's size.
SPREADS = np.exp(np.arange(-14.0, 13.0, _STEP))
# The values of ξ × size at which the sum is fitted, and each Gaussian at each of them, scaled as
# the fit needs.
_WAVENUMBERS = np.exp(np.arange(-13.5, 14.0, _STEP / 2))
_GAUSSIANS = np.outer(_WAVENUMBERS, SPREADS) * np.exp(-(np.outer(_WAVENUMBERS, SPREADS) ** 2))


class ElasticLayer(Protocol):
    """What these functions need of a layer, such as `model.ground.Layer`."""

    @property
    def Es(self) -> float:
        """Young's modulus in MPa."""

    @property
    def poisson(self) -> float:
        """Poisson's ratio."""

    @property
    def bottom(self) -> float:
        """The depth in m from the raft's underside to the layer's bottom. It may be infinite."""


def surface_compliance(layers: Sequence[ElasticLayer], wavenumber: Floats) -> Floats:
    """Return settlement over pressure in m/kPa, for a load that varies as cos(wavenumber × x).

    `layers` run from the top down, and the last rests on a rigid base unless it is endless. The
    surface carries no shear. The result has the shape of `wavenumber`, and is also the Hankel
    transform of the settlement under a point load.

    A 2 × 2 flexibility gives the two displacements from the two stresses at a level. It is zero at
    the rigid base, and is carried up one layer at a time.
    """
    unit = layers[0].Es
    flexibility = np.zeros((len(wavenumber), 2, 2))
    tops = [0.0, *(layer.bottom for layer in layers)]
    for layer, top in reversed(list(zip(layers, tops, strict=False))):
        depth = np.minimum(wavenumber * (layer.bottom - top), _DEEP)
        transfer = _upward_transfer(layer.Es / unit, layer.poisson, depth)
        state = transfer[:, :, :2] @ flexibility + transfer[:, :, 2:]
        flexibility = state[:, :2] @ np.linalg.inv(state[:, 2:])
    return np.asarray(-flexibility[:, 1, 1] / (1000 * unit * wavenumber))


def _upward_transfer(modulus: float, poisson: float, depth: Floats) -> Floats:
    """Return the matrices [wave, 4, 4] that carry the state from a layer's bottom to its top.

    The state is (u, w, τ/ξ, σ/ξ): the horizontal and vertical displacements, and the shear and
    vertical stresses. Its derivative with respect to ξz is A times itself. So the result is
    exp(−A t), which has a closed form because (A² − I)² = 0. The code calls A `system`.

    `modulus` is Es over that of the top layer. `depth` is t, which is ξ times the layer's
    thickness.
    """
    lateral = poisson / (1 - poisson)
    system = np.array(
        [
            [0, 1, 2 * (1 + poisson) / modulus, 0],
            [-lateral, 0, 0, (1 + poisson) * (1 - lateral) / modulus],
            [modulus / (1 - poisson**2), 0, 0, lateral],
            [0, 0, -1, 0],
        ]
    )
    excess = system @ system - np.eye(4)
    sinh, cosh = np.sinh(depth), np.cosh(depth)
    factors = np.stack([cosh, -sinh, depth * sinh / 2, (sinh - depth * cosh) / 2], axis=1)
    matrices = np.stack([np.eye(4), system, excess, excess @ system])
    return np.asarray(np.tensordot(factors, matrices, 1), dtype=float)


def gaussian_weights(layers: Sequence[ElasticLayer], size: float) -> Floats:
    """Return weights in m/kPa, one for each of `SPREADS`, that make up the compliance.

    The compliance is Σ weight × exp(−(wavenumber × spread × size)²), where `size` is the loaded
    area's longer side in m. A Gaussian is a product of one in x and one in y, so the flexibility of
    any rectangular grid follows from small matrices along its two sides.
    """
    if len(layers) == 1 and math.isinf(layers[0].bottom):
        # One endless layer has the compliance 2(1 − ν²)/(Es ξ), whose weights have a closed form.
        stiffness = 1000 * layers[0].Es / (2 * (1 - layers[0].poisson ** 2))
        weights: Floats = 2 * _STEP / math.sqrt(math.pi) * SPREADS * size / stiffness
        weights[0] /= -math.expm1(-_STEP)  # it stands for all the narrower ones too
        return weights
    # Otherwise they are fitted by least squares, with a QR factorisation.
    target = surface_compliance(layers, _WAVENUMBERS / size) * _WAVENUMBERS / size
    # The fit is to relative error, except for waves much longer than the loaded area.
    scale = np.abs(target) + abs(target[np.searchsorted(_WAVENUMBERS, 1.0)]) / (1 + _WAVENUMBERS)
    system = np.column_stack([_GAUSSIANS, target]) / scale[:, None]
    triangle = np.asarray(np.linalg.qr(system, mode="r"))[:-1]
    return np.asarray(np.linalg.solve(triangle[:, :-1], triangle[:, -1]) * SPREADS * size)


def strip_influences(settling: Floats, loaded: Floats, size: float) -> Floats:
    """Return each Gaussian's mean over one interval, from a unit force spread over another.

    `settling` and `loaded` are the edges of the intervals along one side of a grid, in m. `size` is
    as for `gaussian_weights`. The result is [Gaussian, settling interval, loaded interval], per m.
    """
    # A mean over both intervals is a double integral. So take the Gaussian's second integral at
    # each pair of edges, and then its differences along both sets of edges.
    spread = (SPREADS * size)[:, None, None]
    z = np.abs(settling[:, None] - loaded) / (2 * spread)
    twice_integrated = spread * (z * erf(z) + np.expm1(-z * z) / math.sqrt(math.pi))
    widths = np.outer(np.diff(settling), np.diff(loaded))
    return np.asarray(np.diff(np.diff(twice_integrated, axis=1), axis=2) / -widths)
