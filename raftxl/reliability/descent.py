"""The local search: sequential quadratic programming that advances many points in one call.

It minimises |u|²/2 on h = 0. The first step is that of Hasofer, Lind, Rackwitz and Fiessler;
later ones use a BFGS estimate of the curvature. A step must lower a merit function or set a new
low in the optimality residual, so the search cannot cycle.
"""

from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Bools, Floats, Ints
from raftxl.reliability.surface import Surface, SurfacePoints, lengths

FINE_STEP = 1e-6  # of the finite differences, in standard deviations
FARTHEST = 1_000.0
_TOLERANCE = 5e-5  # on the position; the error in β is of the order of its square
_SHORTEST_FRACTION = 1e-4
_LEAST_CURVATURE = 0.02


@dataclass
class _Iterates:
    """One row for each search that is still running."""

    row: Ints
    u: Floats
    h: Floats
    slope: Floats  # |∇h|
    normal: Floats  # −∇h / |∇h|
    inverse_hessian: Floats
    fraction: Floats  # of the full step to try next
    least_residual: Floats

    def keep(self, chosen: Bools) -> "_Iterates":
        return _Iterates(**{name: value[chosen] for name, value in vars(self).items()})


def descend(
    surface: Surface,
    starts: Floats,
    case: Ints,
    piece: Ints | None = None,
    *,
    iterations: int = 100,
    difference: float = FINE_STEP,
    tolerance: float = _TOLERANCE,
    known: Floats | None = None,
) -> tuple[SurfacePoints, Bools]:
    """Where each start ends, and whether it converged there.

    A search is left unfinished once it `coincides` with its row of `known`.
    """
    count, dimension = starts.shape
    identity = np.eye(dimension)
    stencil = np.vstack([np.zeros(dimension), difference * identity])
    if difference > FINE_STEP:
        stencil = np.vstack([stencil, -difference * identity])

    def linearise(u: Floats, row: Ints) -> tuple[Floats, Floats, Floats]:
        h = surface(u[:, None, :] + stencil, case[row], None if piece is None else piece[row])
        ahead = h[:, 1 : dimension + 1]
        fall = (h[:, dimension + 1 :] - ahead) / 2 if difference > FINE_STEP else h[:, :1] - ahead
        scale = np.abs(fall).max(axis=1)  # squaring a tiny or huge g would under- or overflow
        fall = fall / scale[:, None]
        size = lengths(fall)
        return h[:, 0], size * scale / difference, fall / size[:, None]

    ends, normals, converged = starts.copy(), np.zeros_like(starts), np.zeros(count, bool)
    rows = np.arange(count)
    h, slope, normal = linearise(starts, rows)
    curvature = np.tile(identity, (count, 1, 1))
    iterates = _Iterates(
        rows, starts, h, slope, normal, curvature, np.ones(count), np.full(count, np.inf)
    )
    iterates = iterates.keep(np.isfinite(h / slope))
    for _ in range(iterations):
        if not len(iterates.row):
            break
        step, multiplier = _quadratic_step(iterates)
        residual = _residual(iterates.u, iterates.h / iterates.slope, iterates.normal)
        radius = lengths(iterates.u)
        done = residual < tolerance
        over = done | (iterates.fraction < _SHORTEST_FRACTION) | ~(radius < FARTHEST)
        if known is not None:
            over |= coincides(iterates.u, known[iterates.row])
        if over.any():
            finished = iterates.row[over]
            # Take the last step unchecked, unless a poor estimate of curvature made it long.
            last = done & (lengths(step) < 10 * tolerance)
            onto = np.where(done, iterates.h / iterates.slope, 0)[:, None] * iterates.normal
            ends[finished] = (iterates.u + np.where(last[:, None], step, onto))[over]
            normals[finished], converged[finished] = iterates.normal[over], done[over]
            if over.all():
                return SurfacePoints(case, ends, normals, np.ones(count, bool)), converged
            left = ~over
            iterates, step, multiplier = iterates.keep(left), step[left], multiplier[left]
            residual, radius = residual[left], radius[left]
        iterates.least_residual = np.minimum(iterates.least_residual, residual)
        step *= (iterates.fraction * np.minimum(1, (4 + radius) / lengths(step)))[:, None]
        trial = iterates.u + step
        _advance(
            iterates,
            trial,
            *linearise(trial, iterates.row),
            2 * np.maximum(abs(multiplier), radius),
        )
    ends[iterates.row] = iterates.u
    return SurfacePoints(case, ends, normals, np.ones(count, bool)), converged


def coincides(u: Floats, other: Floats) -> Bools:
    """Whether two points are so near that they stand for one design point."""
    return lengths(u - other) <= 0.05 + 0.05 * lengths(u)


def _residual(u: Floats, gap: Floats, normal: Floats) -> Floats:
    """The distance to the nearest point of the tangent plane: zero at a design point."""
    return lengths((np.vecdot(u, normal) + gap)[:, None] * normal - u)


def _quadratic_step(iterates: _Iterates) -> tuple[Floats, Floats]:
    inverse_times_u = np.matvec(iterates.inverse_hessian, iterates.u)
    inverse_times_normal = np.matvec(iterates.inverse_hessian, iterates.normal)
    multiplier = iterates.h / iterates.slope + np.vecdot(iterates.normal, inverse_times_u)
    multiplier /= np.vecdot(iterates.normal, inverse_times_normal)
    return multiplier[:, None] * inverse_times_normal - inverse_times_u, multiplier


def _advance(
    iterates: _Iterates, trial: Floats, h: Floats, slope: Floats, normal: Floats, penalty: Floats
) -> None:
    """Move to each trial point that is better, and shorten the step of the others."""
    step, gap = trial - iterates.u, h / slope
    rise = (
        np.vecdot(step, iterates.u + step / 2)
        + penalty * (abs(h) - abs(iterates.h)) / iterates.slope
    )
    closer = _residual(trial, gap, normal) < 0.5 * np.minimum(iterates.least_residual, 1)
    taken = ((rise < 0) | closer) & np.isfinite(gap)
    # Normals, not gradients, so that the curvature does not depend on how g is written.
    change = step - np.vecdot(trial, normal)[:, None] * (normal - iterates.normal)
    _update_curvature(iterates.inverse_hessian, step, change, taken & (abs(gap) < 1))
    iterates.u = np.where(taken[:, None], trial, iterates.u)
    iterates.normal = np.where(taken[:, None], normal, iterates.normal)
    iterates.h, iterates.slope = (
        np.where(taken, h, iterates.h),
        np.where(taken, slope, iterates.slope),
    )
    iterates.fraction = np.where(
        taken, np.minimum(1, 4 * iterates.fraction), 0.3 * iterates.fraction
    )


def _update_curvature(inverse: Floats, step: Floats, change: Floats, chosen: Bools) -> None:
    square, product = np.vecdot(step, step), np.vecdot(step, change)
    # Near a saddle the true curvature is negative. A small positive one steps off it.
    chosen = chosen & (square > 0)
    flat = product < _LEAST_CURVATURE * square
    change = np.where(flat[:, None], 0.25 * step, change)
    change = np.where(chosen[:, None], change, 0)
    weight = np.where(chosen, 1 / np.where(flat, 0.25 * square, product), 0)
    inverse_times_change = np.matvec(inverse, change)
    half = ((1 + weight * np.vecdot(change, inverse_times_change)) / 2)[
        :, None
    ] * step - inverse_times_change
    outer = (weight[:, None] * half)[:, :, None] * step[:, None, :]
    inverse += outer + outer.transpose(0, 2, 1)
