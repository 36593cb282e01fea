"""A thick rectangular plate on springs with supported edges, under uniform pressure.

Kuriakose et al., eqs. 1 to 6, give the settlement as a double sine series, whose terms factorise:

    w_mn = a_mn (1 + c s) / (D s² + k c s + k),    s = α_m² + β_n²

Here a_mn is the pressure's term, α_m = mπ/length and β_n = nπ/width. D is the plate's rigidity, and
c = (2 − ν) h²/(10 (1 − ν)) allows for shear strain.

Partial fractions split each term in two, of the form 1/(s + r). Each of those sums to a *membrane*,
which is the solution of −∇²u + r u = 1 with u = 0 on the edges. A membrane is an endless strip,
which has a closed form, less a single series that dies away from the strip's ends. So few terms are
needed, even for a thin, wide plate.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from raftxl.arrays import Floats, Real

# Terms that have decayed by more than exp(−17) are left out.
_DECAY = 17.0
# Near a corner the series dies slowly, so the terms after this many are summed as an integral, with
# `_TAIL_NODES` Gauss points.
_TERMS = 32
_TAIL_NODES = 64
# An end this many widths away has no effect.
_LONG = 7.0
# Equal roots would divide by zero, so they are parted by this fraction. The error is its square.
_ROOT_GAP = 1e-5
# This many cases are taken at a time, so that the work stays in the processor's cache.
_BLOCK = 2048


def plate_settlement(
    pressure: Real,
    k: Real,
    E: Real,
    length: Real,
    width: Real,
    thickness: Real,
    poisson: Real = 0.2,
    x: Real | None = None,
    y: Real | None = None,
) -> Floats:
    """Settlement in mm at (x, y), or at the centre. It is NaN where the plate is undefined.

    `pressure` is in kPa, `k` in kN/m³, `E` in MPa and lengths in m. x and y run from a corner, and
    the centre is used unless both are given. All the arguments broadcast against each other.
    """
    with np.errstate(all="ignore"):
        rigidity = np.multiply(E, 1000 / 12) * thickness**3 / (1 - poisson * poisson)
        shear = np.multiply(thickness, thickness) * (2 - poisson) / (10 - 10 * poisson)
        is_valid = (np.minimum(np.minimum(k, E), thickness) > 0) & (np.abs(poisson) < 1)
        ratio = np.where(is_valid, k / rigidity, np.nan)
        inputs = [ratio, shear, length, width, *([] if x is None or y is None else [x, y])]
        shape = np.broadcast(*inputs).shape
        flat = [_flatten(each, shape) for each in inputs]
        unit = np.empty(math.prod(shape))
        for start in range(0, unit.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            unit[block] = _unit_response(*(v[block] if v.size > 1 else v for v in flat))
        settlement: Floats = unit.reshape(shape) * (pressure * 1000 / rigidity)
    return settlement


def _flatten(value: Real, shape: tuple[int, ...]) -> Floats:
    """`value` broadcast to `shape` and flattened, or left as one number if that is all it has."""
    array = np.asarray(value, dtype=float)
    return (array if array.size == 1 or array.shape == shape else array + np.zeros(shape)).ravel()


def _unit_response(ratio: Floats, c: Floats, *geometry: Floats) -> Floats:
    """The settlement times D over the pressure, in m⁴, for each case.

    `ratio` is k/D in 1/m⁴, and `c` is in m². `geometry` is the length and width, and perhaps x and
    y. With r₁ and r₂ the roots of r² − (k c/D) r + k/D, and u(r) the membrane, it is

        [(c r₁ − 1) u(r₁) − (c r₂ − 1) u(r₂)] / (r₁ − r₂)
    """
    # The roots are mean ± gap if `gap_squared` is positive, and mean ± i gap if it is negative.
    mean = ratio * c / 2
    gap_squared = mean * mean - ratio
    least = _ROOT_GAP**2 * ratio
    gap = np.sqrt(np.maximum(np.abs(gap_squared), least))
    # The roots are usually complex conjugates, and then one membrane serves for both.
    root = mean + 1j * gap
    response: Floats = ((c * root - 1) * _membrane(root, *geometry)).imag / gap
    real = gap_squared > least
    if real.any():
        large = mean + gap
        first, second = ((c * r - 1) * _membrane(r, *geometry) for r in (large, ratio / large))
        response = np.where(real, (first - second) / (2 * gap), response)
    return response


def _membrane(r: Any, length: Floats, width: Floats, *point: Floats) -> Any:
    """The membrane's u in m², at the point (x, y) or else at the centre. `r` may be complex."""
    return _membrane_at(r, length, width, *point) if point else _membrane_centre(r, length, width)


def _membrane_centre(r: Any, length: Floats, width: Floats) -> Any:
    """The membrane's u at its centre: a strip across the shorter span, less its ends' effect."""
    span = np.minimum(length, width)
    span = np.where(span > 0, span, np.nan)
    half = np.maximum(length, width) / 2
    m = np.arange(1.0, _DECAY / np.pi * np.fmax.reduce(span / half, initial=0.5), 2)[:, None]
    stiffness = (m * np.pi / span) ** 2 + r
    decay = np.exp(np.sqrt(stiffness) * -half)
    ends = (8 / np.pi) * (2 - m % 4) / m * decay / ((1 + decay * decay) * stiffness)
    sag = np.expm1(np.sqrt(r) * (span / -2))
    return sag * sag / (r * (1 + (1 + sag) ** 2)) - ends.sum(axis=0)


def _membrane_at(r: Any, length: Floats, width: Floats, x: Floats, y: Floats) -> Any:
    """The membrane's u at (x, y). It is NaN off the plate."""
    # By symmetry, measure from the nearest corner.
    x, y = np.minimum(x, length - x), np.minimum(y, width - y)
    on_plate = (np.minimum(x / length, y / width) > -2e-9) & (np.minimum(length, width) > 0)
    x, y = np.maximum(x, 0), np.maximum(y, 0)
    # Shorten a very long plate, whose far end has no effect.
    length, width = np.minimum(length, x + _LONG * width), np.minimum(width, y + _LONG * length)
    # The series runs along whichever side makes it die sooner. Close to a corner it dies slowly
    # either way, so it takes the side along which it oscillates less.
    by_corner = np.maximum(y / length, x / width) * np.pi * 2 * _TERMS < _DECAY
    swap = np.where(by_corner, x > y, x / width > y / length)
    a, b = np.where(swap, width, length), np.where(swap, length, width)
    x, y = np.where(swap, y, x), np.where(swap, x, y)
    # Sum the series for the effect of the two ends, up to the order at which it has died away.
    last = np.where(on_plate & (x > 0), _DECAY * a / (np.pi * y), 0.0)
    m, weights = _summation_rule(last)
    alpha = m * np.pi / a
    stiffness = alpha * alpha + r
    rate = np.sqrt(stiffness)
    near, far = np.exp(rate * -y), np.exp(rate * (y - b))
    ends = weights * 4 / (np.pi * m) * np.sin(alpha * x) * (near + far)
    ends /= (1 + near * far) * stiffness
    # Take that from the closed form for an endless strip of span a.
    rate = np.sqrt(r)
    strip = np.expm1(rate * -x) * np.expm1(rate * (x - a)) / (r * (1 + np.exp(rate * -a)))
    return np.where(on_plate, strip - ends.sum(axis=0), np.nan)


def _summation_rule(last: Floats) -> tuple[Floats, Floats]:
    """Orders m and weights that sum a series over the odd m up to `last`, in bounded work.

    `last` is given for each case. Both results are [term, case], or broadcast to that. Beyond
    `_TERMS` terms the sum is replaced by an integral, so those orders are not whole numbers.
    """
    highest = np.fmax.reduce(last, initial=1.0)
    cut = 2.0 * _TERMS
    m = np.arange(1.0, min(highest, cut) + 2, 2)[:, None]
    if highest <= cut:
        return m, np.ones_like(m)
    # By Euler and Maclaurin's formula, the rest of the sum is an integral from `cut`, plus a term
    # in the slope there. The slope comes from the two neighbouring orders.
    has_tail = last > cut
    weights = np.ones_like(m * last)
    weights[-2], weights[-1] = 1 - has_tail / 24, has_tail / 24
    nodes, node_weights = (each[:, None] for each in leggauss(_TAIL_NODES))
    reach = np.log(np.where(has_tail, np.minimum(last / cut, 1e9), 1.0)) / 2
    tail = cut * np.exp(reach * (nodes + 1))
    return (
        np.vstack([np.broadcast_to(m, weights.shape), tail]),
        np.vstack([weights, node_weights * reach * tail / 2]),
    )
