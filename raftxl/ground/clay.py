"""One-dimensional settlement of clay under the centre of a flexible rectangle, in mm.

The stress is Boussinesq's. Lengths are in m, depths run from the base, and pressures are in kPa.
"""

import numpy as np

from raftxl.arrays import Floats, Real

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(128)
# The position and share of each of 128 slices, as fractions of a layer's thickness. They are Gauss
# points, cubed to crowd them toward the top, where the stresses change fastest.
_SLICES = tuple(zip(((_NODES + 1) / 2) ** 3, 1.5 * _WEIGHTS * ((_NODES + 1) / 2) ** 2, strict=True))


def centre_influence(width: Real, length: Real, depth: Real) -> Floats:
    """Return Δσ/q: the added vertical stress at `depth` under the centre, over the pressure.

    It is four times the stress under the corner of a quarter of the rectangle.
    """
    a, b = width / 2, length / 2
    radius = np.sqrt(a**2 + b**2 + depth**2)
    sides = a * b * depth / radius * (1 / (a**2 + depth**2) + 1 / (b**2 + depth**2))
    return np.asarray(2 / np.pi * (np.arctan2(a * b, depth * radius) + sides))


def settlement_by_mv(
    pressure: Real, width: Real, length: Real, top: Real, bottom: Real, mv: Real
) -> Floats:
    """Return ∫ mv Δσ dz in mm, for the layer from `top` to `bottom`, with `mv` in m²/MN.

    Any of the layer that is above the base is left out. A side that is not above zero gives NaN.
    """
    top = np.maximum(top, 0)
    upper, lower = (_integral(width, length, depth) for depth in (top, np.maximum(bottom, top)))
    return np.where((width > 0) & (length > 0), mv * pressure * (lower - upper), np.nan)


def consolidation(
    pressure: Real,
    width: Real,
    length: Real,
    top: Real,
    bottom: Real,
    cc: Real,
    e0: Real,
    overburden: Real,
    weight: Real,
    cr: Real,
    ocr: Real,
) -> Floats:
    """Return the consolidation of the layer from `top` to `bottom`, in mm.

    Each slice of thickness H settles by H Δe/(1 + e0). The void ratio falls by Cr for each tenfold
    rise in effective stress up to the preconsolidation stress, and by Cc beyond it.

    Args:
        pressure: the net pressure on the base.
        width, length: the sides of the base.
        top, bottom: the layer's depths below the base.
        cc: the compression index.
        e0: the void ratio before loading.
        overburden: the effective stress at the base before loading.
        weight: the effective unit weight in kN/m³, by which that stress grows with depth.
        cr: the recompression index.
        ocr: the preconsolidation stress over the effective stress before loading.
    """
    top = np.maximum(top, 0)
    thickness, cycles_to_yield = np.maximum(bottom - top, 0), np.log10(np.maximum(ocr, 1))
    # A cycle is a tenfold rise in stress. `void_change` is the mean Δe over the layer.
    void_change: Real = 0.0
    for position, share in _SLICES:  # one at a time, so that many samples need little memory
        depth = top + position * thickness
        before = np.maximum(overburden + weight * depth, 1e-12)
        added = pressure * centre_influence(width, length, depth)
        cycles = np.log10(np.maximum(1 + added / before, 1e-12))
        void_change += share * (
            cr * np.minimum(cycles, cycles_to_yield) + cc * np.maximum(cycles - cycles_to_yield, 0)
        )
    is_valid = (width > 0) & (length > 0) & (e0 > -1)
    return np.where(is_valid, 1000 * thickness * void_change / (1 + e0), np.nan)


def _integral(width: Real, length: Real, depth: Real) -> Floats:
    """Return an integral of `centre_influence` over depth, in m, to within a constant."""
    a, b = width / 2, length / 2
    radius = np.sqrt(a**2 + b**2 + depth**2)
    sides = b * np.arcsinh(a / np.hypot(b, depth)) + a * np.arcsinh(b / np.hypot(a, depth))
    return np.asarray(2 / np.pi * (depth * np.arctan2(a * b, depth * radius) - 2 * sides))
