"""How the surface of bonded elastic layers settles under pressure."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.special import erf

from raftxl.arrays import Floats

_DEEP = 25.0  # at this many radians of a wave, what lies below a layer is not felt
_STEP = 0.3  # between the logarithms of successive Gaussian spreads
SPREADS = np.exp(np.arange(-14.0, 13.0, _STEP))  # as fractions of the loaded area's size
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
    """Settlement over pressure, in m/kPa, for a smooth load that varies as cos(wavenumber × x).

    This is also the Hankel transform of the point-load solution. The 2 × 2 flexibility is
    carried up from the rigid base, one layer at a time.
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
    """exp(−A t) for the state (u, w, τ/ξ, σ/ξ), in closed form since (A² − I)² = 0."""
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
    """The compliance as Σ weight × exp(−(wavenumber × spread × size)²), over `SPREADS`.

    A Gaussian is a product of one in x and one in y, so the flexibility of any rectangular grid
    follows from small matrices along its two sides. `size` is the loaded area's longer side.
    """
    if len(layers) == 1 and math.isinf(layers[0].bottom):
        stiffness = 1000 * layers[0].Es / (2 * (1 - layers[0].poisson ** 2))
        weights: Floats = 2 * _STEP / math.sqrt(math.pi) * SPREADS * size / stiffness
        weights[0] /= -math.expm1(-_STEP)  # it stands for all the narrower ones too
        return weights
    target = surface_compliance(layers, _WAVENUMBERS / size) * _WAVENUMBERS / size
    # The fit is to relative error, except for waves much longer than the loaded area.
    scale = np.abs(target) + abs(target[np.searchsorted(_WAVENUMBERS, 1.0)]) / (1 + _WAVENUMBERS)
    system = np.column_stack([_GAUSSIANS, target]) / scale[:, None]
    triangle = np.asarray(np.linalg.qr(system, mode="r"))[:-1]
    return np.asarray(np.linalg.solve(triangle[:, :-1], triangle[:, -1]) * SPREADS * size)


def strip_influences(settling: Floats, loaded: Floats, size: float) -> Floats:
    """[Gaussian, settling interval, loaded interval]: the mean effect of a unit force.

    The intervals are given by their edges, along one side.
    """
    spread = (SPREADS * size)[:, None, None]
    z = np.abs(settling[:, None] - loaded) / (2 * spread)
    twice_integrated = spread * (z * erf(z) + np.expm1(-z * z) / math.sqrt(math.pi))
    widths = np.outer(np.diff(settling), np.diff(loaded))
    return np.asarray(np.diff(np.diff(twice_integrated, axis=1), axis=2) / -widths)
