"""Settlement of a free raft on an elastic layer, for one case or a million.

Pressure and the two moduli cost nothing once a raft's shape is solved. Where the shape varies
too (its proportions, the Poisson's ratios or the point), a few shapes are solved one by one, and
many are read from a polynomial fitted over their range.
"""

import functools
import math

import numpy as np
from numpy.polynomial import chebyshev

from raftxl.analysis.uniform_load.interpolation import Interpolant, interpolate
from raftxl.analysis.uniform_load.uniform_raft import Modes, modes
from raftxl.arrays import Bools, Floats, Ints, Real
from raftxl.caching import remembered
from raftxl.errors import NoAnswer

MAX_SHAPES = 2_000  # solved one by one in a call
MAX_FIT_ERROR = 3e-3

# A shape is ln(B/L), ln(1 + (h/L)/0.2), the slab's and the soil's Poisson's ratios, ln(1 + L/H),
# and the point's two fractions of the way from the centre to the edges. Polynomials fit well in
# these, even where a thickness nears zero or a depth grows without end.
_THICK = 0.2
_LOWEST = np.array([-9.0, 1e-6, -0.9, -0.9, 0.0, 0.0, 0.0])
_HIGHEST = np.array([9.0, 8.0, 0.9, 0.5, 10.0, 1.0, 1.0])
_LEAST_STEP = np.array([0.125, 0.125, 0.125, 0.25, 0.125, 0.0625, 0.0625])
_LOG_RATIOS = -40.0, 20.0  # beyond these the slab is wholly flexible or rigid
# By the number of varying parts of the shape: the fit's tolerance and its most evaluations.
_FITS = {1: (1e-10, 40), 2: (1e-8, 120), 3: (1e-6, 200)}
_WIDE_FIT = 1e-5, 400
_SAMPLE = 4_000  # this many cases are a sample, whose range is taken from its quantiles
_TRIALS = 24
_BLOCK = 4_096

Box = tuple[tuple[float, float], ...]


def elastic_settlement(
    pressure: Real,
    Es: Real,
    soil_poisson: Real,
    E: Real,
    length: Real,
    width: Real,
    thickness: Real,
    poisson: Real = 0.2,
    soil_depth: Real | None = None,
    x: Real | None = None,
    y: Real | None = None,
    *,
    fit: bool = True,
) -> Floats:
    """Settlement in mm at (x, y), or at the centre; NaN where the raft or ground is undefined.

    `pressure` is in kPa, moduli in MPa and lengths in m. No `soil_depth` means a half-space.
    Without `fit`, every shape is solved, up to `MAX_SHAPES` of them.
    """
    with np.errstate(all="ignore"):
        depth = math.inf if soil_depth is None else soil_depth
        soil = np.divide(Es, 1 - np.square(soil_poisson))
        slab = np.divide(E, 12 * (1 - np.square(poisson)))
        ratio = slab / soil * (thickness / np.sqrt(length * width)) ** 3
        shape = [
            np.log(np.divide(width, length)),
            np.log1p(np.divide(thickness, length) / _THICK),
            poisson,
            0.0 if soil_depth is None else soil_poisson,  # a half-space needs only `soil`
            0.0 if soil_depth is None else np.log1p(np.divide(length, depth)),
            _from_centre(x, length),
            _from_centre(y, width),
        ]
        least = functools.reduce(np.minimum, (Es, E, length, thickness, depth))
        sound = np.greater(least, 0) & np.isfinite(ratio + sum(shape)) & (np.abs(poisson) <= 0.9)
        sound &= np.greater_equal(soil_poisson, -0.9) & np.less_equal(soil_poisson, 0.5)
        sound &= np.maximum(shape[5], shape[6]) <= 1 + 1e-8
        influence = np.full(np.shape(sound), np.nan)
        if sound.any():
            coordinates = [_where_sound(coordinate, sound) for coordinate in shape]
            ratios = np.broadcast_to(ratio, influence.shape)[sound]
            influence[sound] = _influences(coordinates, np.clip(np.log(ratios), *_LOG_RATIOS), fit)
        return np.asarray(influence * pressure * length / soil)


def _from_centre(at: Real | None, side: Real) -> Real:
    return 0.0 if at is None else np.abs(2 * np.divide(at, side) - 1)


def _where_sound(coordinate: Real, sound: Bools) -> Floats:
    return (
        np.broadcast_to(coordinate, sound.shape)[sound]
        if np.ndim(coordinate)
        else np.array([coordinate])
    )


def _influences(coordinates: list[Floats], log_ratio: Floats, fit: bool) -> Floats:
    coordinates = [np.clip(*each) for each in zip(coordinates, _LOWEST, _HIGHEST, strict=True)]
    if all(coordinate.min() == coordinate.max() for coordinate in coordinates):
        return _solved([coordinate[0] for coordinate in coordinates], log_ratio)
    shapes = np.array(np.broadcast_arrays(*coordinates))
    influence = np.full(len(log_ratio), np.nan)
    if fit:
        _read_from_fit(shapes, log_ratio, influence)
    left = np.flatnonzero(np.isnan(influence))
    for cases in _by_shape(shapes[:, left]):
        own = left[cases]
        influence[own] = _solved(shapes[:, own[0]].tolist(), log_ratio[own])
    return influence


def _by_shape(shapes: Floats) -> list[Ints]:
    labels, counts = np.unique(shapes, axis=1, return_inverse=True, return_counts=True)[1:]
    if len(counts) > MAX_SHAPES:
        raise NoAnswer(
            f"RAFT_ELASTIC_SETTLEMENT would need to solve {len(counts):,} different rafts; the "
            f"limit is {MAX_SHAPES:,}. Vary fewer of the dimensions, or vary them less."
        )
    return np.split(np.argsort(labels.ravel()), np.cumsum(counts))[:-1]


def _modes(shape: list[float]) -> Modes:
    width, thickness, poisson, soil_poisson, depth, across_x, across_y = map(float, shape)
    deep = 1 / math.expm1(depth) if depth else math.inf
    slab = math.exp(width), _THICK * math.expm1(thickness), poisson
    return modes(*slab, soil_poisson, deep, across_x, across_y)


def _solved(shape: list[float], log_ratio: Floats) -> Floats:
    """The influence factors of one shape. The stiffness ratios are on the plan's mean side."""
    solved = _modes(shape)
    blocks = np.split(np.exp(log_ratio + 1.5 * shape[0]), range(_BLOCK, len(log_ratio), _BLOCK))
    return np.concatenate([solved.influence(block) for block in blocks])


def _read_from_fit(shapes: Floats, log_ratio: Floats, influence: Floats) -> None:
    """Fill `influence` where a fit covers the case, if a fit is accurate and saves work."""
    box = _box(shapes)
    low, high = np.array(box).T[:, :, None]
    varying = (low < high).ravel()
    if not varying.any() or not _worth_fitting(shapes, int(varying.sum())):
        return
    ratios = 4 * math.floor(log_ratio.min() / 4), 4 * math.floor(log_ratio.max() / 4) + 4
    fitted = _fit(box, ratios)
    covered = np.flatnonzero(((low <= shapes) & (shapes <= high)).all(axis=0))
    for cases in np.split(covered, range(_BLOCK, len(covered), _BLOCK)):
        points = (2 * shapes[:, cases] - low - high)[varying] / (high - low)[varying]
        along = (2 * log_ratio[cases] - sum(ratios)) / (ratios[1] - ratios[0])
        series = chebyshev.chebval(along, fitted(points), tensor=False)
        influence[cases] = series * _scale(shapes[:, cases])
    if not fitted.error <= MAX_FIT_ERROR:  # the estimate is cautious, so try some of the cases
        tried = covered[:: len(covered) // _TRIALS + 1]
        exact = [_solved(shapes[:, i].tolist(), log_ratio[i : i + 1])[0] for i in tried]
        if not np.allclose(influence[tried], exact, rtol=MAX_FIT_ERROR, atol=0):
            influence[:] = np.nan


def _worth_fitting(shapes: Floats, varying: int) -> bool:
    evaluations = _FITS.get(varying, _WIDE_FIT)[1]
    distinct = len(np.unique(np.sqrt(np.arange(2, 9)) @ shapes[:, :_SAMPLE]))
    return varying == 1 or distinct > evaluations / 5 or shapes.shape[1] > _SAMPLE


def _box(shapes: Floats) -> Box:
    """The shapes' range, rounded outward so that the next call is likely to share its fit."""
    low, high = shapes.min(axis=1), shapes.max(axis=1)
    varying = low < high
    if shapes.shape[1] >= _SAMPLE:
        lower, middle, upper = np.quantile(shapes[:, :_SAMPLE], [0.05, 0.5, 0.95], axis=1)
        spread = varying & (lower < middle) & (middle < upper)
        # Five standard deviations, unless the cases stop well short of that, as a search's do.
        far_low, far_high = middle + 3 * (lower - middle), middle + 3 * (upper - middle)
        low = np.where(spread & (low < lower + 0.3 * (far_low - lower)), far_low, low)
        high = np.where(spread & (high > upper + 0.3 * (far_high - upper)), far_high, high)
    step = np.maximum(2 ** np.ceil(np.log2((high - low) / 4)), _LEAST_STEP)
    low = np.where(varying, np.maximum(np.floor(low / step) * step, _LOWEST), low)
    high = np.where(varying, np.minimum(np.ceil(high / step) * step, _HIGHEST), high)
    return tuple(zip(low.tolist(), high.tolist(), strict=True))


@remembered(32)
def _fit(box: Box, ratios: tuple[int, int]) -> Interpolant:
    """A polynomial over `box`, whose outputs are a Chebyshev series over `ratios`."""
    low, high = np.array(box).T
    varying = low < high
    half = (ratios[1] - ratios[0]) / 2
    along = chebyshev.chebpts1(int(8 + 7 * half))
    to_series = np.linalg.inv(chebyshev.chebvander(along, len(along) - 1))

    def series(point: Floats) -> Floats:
        shape = low.copy()
        shape[varying] += (point + 1) / 2 * (high - low)[varying]
        values = _solved(shape.tolist(), ratios[0] + half * (along + 1))
        return np.asarray(to_series @ values / _scale(shape))

    count = int(varying.sum())
    return interpolate(series, count, *_FITS.get(count, _WIDE_FIT))


def _scale(shapes: Floats) -> Floats:
    """Roughly the influence factor, so that what is fitted stays near 1."""
    return np.asarray(1 / (np.exp(-shapes[0] / 2) + np.exp(shapes[4])))
