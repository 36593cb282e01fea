"""A short sampling run that clears the cases whose β by FORM is plainly not too high.

FORM counts as failure all that lies beyond the tangent plane at the design point. This samples only
the *excess* over that: points that fail on the safe side of the plane, less points that are safe
beyond it. Where the plane fits there are few of either, so a few hundred points settle the matter.
Half of them lie near the plane, and see curvature, corners and steps. The others are spread widely
about the median, and see other ways to fail.

The excess is measured against the *tolerated rise*, which is the rise in the probability of failure
that would lower β by `TOLERANCE`. Points u lie among the standard normals. A *case* is one set of
numbers for the variables, and an array `case` lists those to work on.
"""

import functools
import math

import numpy as np
from scipy import special

from raftxl.arrays import Bools, Floats, Ints
from raftxl.reliability.search import DesignPoints
from raftxl.reliability.surface import LimitState, lengths

# FORM's β may be too high by this much, and still stand.
TOLERANCE = 0.1

# The samples in the first run, and in the second, which a case gets if the first leaves it in
# doubt.
_SIZES = (512, 4_096)
# The excess must be below the tolerated rise by this many standard errors.
_STANDARD_ERRORS = 3.0
# The scale of the points' logistic scatter about the plane, in standard deviations.
_NEARNESS = 0.25
# Failure that is more than this many standard deviations short of every tangent plane is not
# explained by the design points, so the case needs a full run.
_NEAR_PLANE = 1.0
# The most coordinates that are held at once.
_BATCH = 1 << 17


def cleared(g: LimitState, found: DesignPoints, case: Ints, seed: int) -> Bools:
    """For each of `case`, whether FORM's β is shown to be too high by less than `TOLERANCE`.

    False means only that the case needs a full run of sampling. A point where g is undefined counts
    as a failure. Every case gets the same random numbers, so its outcome does not depend on the
    cases that it is screened with.
    """
    beta, direction = found.beta[case], found.direction[case]
    dimension = direction.shape[1]
    rivals = np.array([_share_of_rivals(found, each) for each in case])
    clear = np.zeros(len(case), bool)
    doubtful = np.flatnonzero((rivals < 1) & _is_sound_on_axes(g, found, case))
    # `rivals`, `excess` and `error` are shares of the tolerated rise, so the limit is 1. A case
    # goes on to the larger run only if it is `hopeful`, which means that it might yet be cleared.
    for size in _SIZES:
        draws = _draws(dimension, size, seed)
        step = max(1, _BATCH // (size * dimension))
        hopeful = np.zeros(len(case), bool)
        for first in range(0, len(doubtful), step):
            rows = doubtful[first : first + step]
            excess, error = _excess(g, case[rows], beta[rows], direction[rows], draws)
            clear[rows] = rivals[rows] + excess + _STANDARD_ERRORS * error < 1
            hopeful[rows] = rivals[rows] + excess - error < 1
        doubtful = np.flatnonzero(hopeful & ~clear)
    return clear


def _is_sound_on_axes(g: LimitState, found: DesignPoints, case: Ints) -> Bools:
    """Whether g is defined far along each axis, and fails there only near a known tangent plane.

    g is tried at |β| + 1 both ways along each axis. Random points seldom take any one variable so
    far out, and the search can miss a step.
    """
    dimension = found.surface.dimension
    axes = np.vstack([np.eye(dimension), -np.eye(dimension)])
    sound = np.ones(len(case), bool)
    step = max(1, _BATCH // axes.size)
    for first in range(0, len(case), step):
        batch = case[first : first + step]
        beta = found.beta[batch]
        u = (np.abs(beta) + 1)[:, None, None] * axes
        values = g(u.reshape(-1, dimension), batch.repeat(len(axes))).reshape(len(batch), -1)
        short_of_plane = beta[:, None] - np.vecdot(u, found.direction[batch, None])
        unexplained = (values < 0) & (short_of_plane > _NEAR_PLANE) & (beta[:, None] > 0)
        for row in np.flatnonzero(unexplained.any(axis=1) & (found.counts[batch] > 1)):
            points = found.points(batch[row])
            short_of_planes = lengths(points.u) - u[row] @ points.normal.T
            unexplained[row] &= short_of_planes.min(axis=1) > _NEAR_PLANE
        sound[first : first + step] = ~(unexplained | np.isnan(values)).any(axis=1)
    return sound


def _log_tolerated(beta: Floats) -> Floats:
    """The logarithm of the rise in pf that lowers β by `TOLERANCE`."""
    nearer = np.where(beta > 0, TOLERANCE - beta, beta)
    larger, smaller = special.log_ndtr(nearer), special.log_ndtr(nearer - TOLERANCE)
    return np.asarray(larger + np.log1p(-np.exp(smaller - larger)))


def _share_of_rivals(found: DesignPoints, case: int) -> float:
    """What the other design points add to pf, as a share of the rise that is tolerated."""
    # If the median fails, other design points lead to safety, and so add nothing to pf.
    if found.counts[case] < 2 or found.beta[case] < 0:
        return 0.0
    tails = special.log_ndtr(-lengths(found.points(case).u[1:]))
    return float(np.exp(tails - _log_tolerated(found.beta[case])).sum())


@functools.lru_cache(maxsize=8)
def _draws(dimension: int, size: int, seed: int) -> tuple[Floats, Floats]:
    """Standard normal points [size, dimension], and offsets from the plane for the first half."""
    normals = np.random.default_rng(seed).standard_normal((size, dimension))
    quantiles = (np.arange(size // 2) + 0.5) / (size // 2)
    return normals, _NEARNESS * special.logit(quantiles)


def _excess(
    g: LimitState, case: Ints, beta: Floats, direction: Floats, draws: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """For each case, the true pf less FORM's, and the standard error of that estimate.

    Both are shares of the tolerated rise. `direction` [case, dimension] is the unit normal toward
    failure at the design point, and `draws` are from `_draws`.
    """
    normals, offsets = draws
    (size, dimension), half = normals.shape, len(offsets)
    # This spread adds β² to the mean square of a point's distance from the origin.
    spread = np.sqrt(1 + beta**2 / dimension)
    along = direction @ normals.T  # by case and point, the distance toward failure
    # Slide the first half of the points along the normal until they lie about the plane, and spread
    # the second half out.
    u = np.empty((len(case), size, dimension))
    shift = beta[:, None] + offsets - along[:, :half]
    u[:, :half] = normals[:half] + shift[:, :, None] * direction[:, None]
    u[:, half:] = normals[half:] * spread[:, None, None]
    along[:, :half] += shift
    along[:, half:] *= spread[:, None]

    # Only the points where g and the plane disagree count.
    fails = ~(g(u.reshape(-1, dimension), case.repeat(size)) >= 0).reshape(len(case), size)
    row, point = np.nonzero(fails != (along > beta[:, None]))
    logs = _log_weights(u[row, point], along[row, point], beta[row], spread[row])
    weights = np.exp(logs - _log_tolerated(beta)[row]) / size
    signed = np.where(fails[row, point], weights, -weights)
    excess, variance = (np.bincount(row, each, len(case)) for each in (signed, weights**2))
    return excess.astype(float), np.sqrt(variance)


def _log_weights(u: Floats, along: Floats, beta: Floats, spread: Floats) -> Floats:
    """The logarithm of the standard normal density over the one that the points came from.

    That one is half logistic about the plane, and half normal with the standard deviation `spread`.
    `along` is each point's distance toward failure, and the plane lies at `beta`.
    """
    offset = np.abs(along - beta) / _NEARNESS
    logistic = -offset - 2 * np.log1p(np.exp(-offset)) - math.log(_NEARNESS)
    near_plane = logistic + along**2 / 2 + math.log(2 * math.pi) / 2
    wide = np.vecdot(u, u) * (1 - spread**-2) / 2 - u.shape[1] * np.log(spread)
    return np.asarray(math.log(2) - np.logaddexp(near_plane, wide))
