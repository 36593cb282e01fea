"""Settlement of a free raft on an elastic layer, for one case or a million.

The settlement is I p L (1 − νs²)/Es. The *influence factor* I depends on the raft's *shape*, and on
the *stiffness ratio* D (1 − νs²)/(Es (L B)^1.5). A shape is seven numbers, listed below, that fix
the raft's proportions, the two Poisson's ratios and the point. L, B and h are the raft's length,
width and thickness, and H is the layer's depth.

`uniform_raft` solves one shape for every stiffness ratio at once, so pressure and the two moduli
cost nothing to vary. Where the shape varies too, a few shapes are solved one by one, and many are
read from a polynomial fitted over their range. An array of shapes is [7, case].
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

# The most shapes that one call may solve one by one.
MAX_SHAPES = 2_000
# The greatest relative error at which a fitted polynomial is used.
MAX_FIT_ERROR = 3e-3

# A shape is ln(B/L), ln(1 + (h/L)/0.2), the slab's and the soil's Poisson's ratios, ln(1 + L/H),
# and the point's two fractions of the way from the centre to the edges. Polynomials fit well in
# these, even where a thickness nears zero or a depth grows without end.
_THICK = 0.2
# The range to which each of the seven numbers is clipped, and the least step to which a fit's range
# is rounded.
_LOWEST = np.array([-9.0, 1e-6, -0.9, -0.9, 0.0, 0.0, 0.0])
_HIGHEST = np.array([9.0, 8.0, 0.9, 0.5, 10.0, 1.0, 1.0])
_LEAST_STEP = np.array([0.125, 0.125, 0.125, 0.25, 0.125, 0.0625, 0.0625])
# Beyond these values of ln(stiffness ratio), the slab is wholly flexible or wholly rigid.
_LOG_RATIOS = -40.0, 20.0
# A fit's tolerance and its most evaluations, by how many of the shape's numbers vary.
_FITS = {1: (1e-10, 40), 2: (1e-8, 120), 3: (1e-6, 200)}
# The same where more than three vary.
_WIDE_FIT = 1e-5, 400
# This many cases or more are taken to be a random sample, whose range is judged from its quantiles.
_LEAST_SAMPLE = 4_000
# A doubtful fit is tested by solving about this many of the cases.
_TRIALS = 24
# This many cases are evaluated at a time.
_BLOCK = 4_096

# The low and the high end of a range, for each of the seven numbers of a shape.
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
    """Settlement in mm at (x, y), or at the centre. It is NaN for an impossible raft or ground.

    `pressure` is in kPa, moduli in MPa and lengths in m. x and y run from a corner. No `soil_depth`
    means a half-space. All the arguments broadcast against each other. Without `fit`, every shape
    is solved, up to `MAX_SHAPES` of them.
    """
    with np.errstate(all="ignore"):
        depth = math.inf if soil_depth is None else soil_depth
        soil_modulus = np.divide(Es, 1 - np.square(soil_poisson))
        slab_modulus = np.divide(E, 12 * (1 - np.square(poisson)))
        ratio = slab_modulus / soil_modulus * (thickness / np.sqrt(length * width)) ** 3
        shape = [
            np.log(np.divide(width, length)),
            np.log1p(np.divide(thickness, length) / _THICK),
            poisson,
            0.0 if soil_depth is None else soil_poisson,  # a half-space needs only `soil_modulus`
            0.0 if soil_depth is None else np.log1p(np.divide(length, depth)),
            _from_centre(x, length),
            _from_centre(y, width),
        ]
        # A case is valid if its inputs are possible and its point is on the raft.
        least = functools.reduce(np.minimum, (Es, E, length, thickness, depth))
        is_valid = np.greater(least, 0) & np.isfinite(ratio + sum(shape)) & (np.abs(poisson) <= 0.9)
        is_valid &= np.greater_equal(soil_poisson, -0.9) & np.less_equal(soil_poisson, 0.5)
        is_valid &= np.maximum(shape[5], shape[6]) <= 1 + 1e-8
        influence = np.full(np.shape(is_valid), np.nan)
        if is_valid.any():
            coordinates = [_where_valid(coordinate, is_valid) for coordinate in shape]
            ratios = np.broadcast_to(ratio, influence.shape)[is_valid]
            influence[is_valid] = _influences(
                coordinates, np.clip(np.log(ratios), *_LOG_RATIOS), fit
            )
        return np.asarray(influence * pressure * length / soil_modulus)


def _from_centre(at: Real | None, side: Real) -> Real:
    """The fraction of the way from the middle of a side to its end at which `at` lies."""
    return 0.0 if at is None else np.abs(2 * np.divide(at, side) - 1)


def _where_valid(coordinate: Real, is_valid: Bools) -> Floats:
    """The values for the valid cases, as a flat array. A scalar gives an array of length 1."""
    return (
        np.broadcast_to(coordinate, is_valid.shape)[is_valid]
        if np.ndim(coordinate)
        else np.array([coordinate])
    )


def _influences(coordinates: list[Floats], log_ratio: Floats, fit: bool) -> Floats:
    """Each case's influence factor, from its shape's seven numbers and ln(stiffness ratio)."""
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
    """The indices of the cases that share each distinct shape."""
    labels, counts = np.unique(shapes, axis=1, return_inverse=True, return_counts=True)[1:]
    if len(counts) > MAX_SHAPES:
        raise NoAnswer(
            f"RAFT_ELASTIC_SETTLEMENT would need to solve {len(counts):,} different rafts; the "
            f"limit is {MAX_SHAPES:,}. Vary fewer of the dimensions, or vary them less."
        )
    return np.split(np.argsort(labels.ravel()), np.cumsum(counts))[:-1]


def _modes(shape: list[float]) -> Modes:
    """Solve the raft that has this shape."""
    log_width, log_thickness, poisson, soil_poisson, log_depth, across_x, across_y = map(
        float, shape
    )
    # Undo the logarithms, to get B/L, h/L and H/L.
    width, thickness = math.exp(log_width), _THICK * math.expm1(log_thickness)
    depth = 1 / math.expm1(log_depth) if log_depth else math.inf
    return modes(width, thickness, poisson, soil_poisson, depth, across_x, across_y)


def _solved(shape: list[float], log_ratio: Floats) -> Floats:
    """The influence factors of one shape, at each ln(stiffness ratio)."""
    solved = _modes(shape)
    # `Modes` takes the stiffness ratio on L³, so multiply by (B/L)^1.5.
    blocks = np.split(np.exp(log_ratio + 1.5 * shape[0]), range(_BLOCK, len(log_ratio), _BLOCK))
    return np.concatenate([solved.influence(block) for block in blocks])


def _read_from_fit(shapes: Floats, log_ratio: Floats, influence: Floats) -> None:
    """Fill in `influence` for the cases that a fit covers, if one is accurate and saves work.

    The other cases are left as NaN.
    """
    box = _box(shapes)
    low, high = np.array(box).T[:, :, None]
    varying = (low < high).ravel()
    if not varying.any() or not _worth_fitting(shapes, int(varying.sum())):
        return
    # Round the range of ln(stiffness ratio) outward to multiples of 4, so that the fit is reused.
    ratios = 4 * math.floor(log_ratio.min() / 4), 4 * math.floor(log_ratio.max() / 4) + 4
    fitted = _fit(box, ratios)
    covered = np.flatnonzero(((low <= shapes) & (shapes <= high)).all(axis=0))
    for cases in np.split(covered, range(_BLOCK, len(covered), _BLOCK)):
        # The fit takes each variable scaled to run from −1 to 1.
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
    """Whether a fit in so many `varying` numbers is better than solving each distinct shape."""
    evaluations = _FITS.get(varying, _WIDE_FIT)[1]
    # A sum with irrational weights tells shapes apart more quickly than comparing them whole.
    distinct = len(np.unique(np.sqrt(np.arange(2, 9)) @ shapes[:, :_LEAST_SAMPLE]))
    return varying == 1 or distinct > evaluations / 5 or shapes.shape[1] > _LEAST_SAMPLE


def _box(shapes: Floats) -> Box:
    """The range to fit over, as a low and a high for each of the shape's seven numbers.

    It is rounded outward, so that the next call is likely to find the same fit in the cache.
    """
    low, high = shapes.min(axis=1), shapes.max(axis=1)
    varying = low < high
    if shapes.shape[1] >= _LEAST_SAMPLE:
        lower, middle, upper = np.quantile(shapes[:, :_LEAST_SAMPLE], [0.05, 0.5, 0.95], axis=1)
        spread = varying & (lower < middle) & (middle < upper)
        # Reach out to about five standard deviations, so that later samples fit in the same box.
        # But keep the cases' own range if they stop well short of that, as an optimiser's do.
        far_low, far_high = middle + 3 * (lower - middle), middle + 3 * (upper - middle)
        low = np.where(spread & (low < lower + 0.3 * (far_low - lower)), far_low, low)
        high = np.where(spread & (high > upper + 0.3 * (far_high - upper)), far_high, high)
    step = np.maximum(2 ** np.ceil(np.log2((high - low) / 4)), _LEAST_STEP)
    low = np.where(varying, np.maximum(np.floor(low / step) * step, _LOWEST), low)
    high = np.where(varying, np.minimum(np.ceil(high / step) * step, _HIGHEST), high)
    return tuple(zip(low.tolist(), high.tolist(), strict=True))


@remembered(32)
def _fit(box: Box, ratios: tuple[int, int]) -> Interpolant:
    """Fit the influence factor, divided by `_scale`, over the shapes in `box`.

    The polynomial's outputs are the coefficients of a Chebyshev series in ln(stiffness ratio),
    between the two values of `ratios`.
    """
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
    """A rough influence factor, 1/(√(L/B) + 1 + L/H). The fit is to the true one over this."""
    return np.asarray(1 / (np.exp(-shapes[0] / 2) + np.exp(shapes[4])))
