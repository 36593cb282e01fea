"""The local search for a design point, which advances many starts in one call.

It minimises |u|²/2 subject to h(u) = 0, by sequential quadratic programming. u is a point among
independent standard normals, and h is the limit state, signed to be positive at the origin.

The first step is that of Hasofer, Lind, Rackwitz and Fiessler. Later ones use a BFGS estimate of
the curvature. To prevent cycling, a step must lower a merit function, or halve the least
`_residual` so far. The *gap*, h/|∇h|, is the distance from a point to the linearised limit state.
"""

from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Bools, Floats, Ints
from raftxl.reliability.surface import Surface, SurfacePoints, lengths

# The usual step of the finite differences, in standard deviations.
FINE_STEP = 1e-6
# A search that strays this many standard deviations from the origin is given up.
FARTHEST = 1_000.0
# The tolerance on the point's position. The error in β is of the order of its square.
_TOLERANCE = 5e-5
# A search has stalled once its step has been cut to this fraction.
_SHORTEST_FRACTION = 1e-4
# A lower curvature than this along a step is not trusted. A flat limit state gives 1.
_LEAST_CURVATURE = 0.02
# The curvature that is taken in place of one that is not trusted.
_ASSUMED_CURVATURE = 0.25


@dataclass
class _Iterates:
    """The searches that are still running, with a row for each.

    Attributes:
        row: its index among the starts.
        u: [row, dimension], where it is.
        h: the limit state there.
        slope: |∇h|.
        normal: [row, dimension], the unit vector −∇h/|∇h|.
        inverse_hessian: [row, dimension, dimension], the BFGS estimate for the Lagrangian.
        fraction: how much of the full step to try next.
        least_residual: the least `_residual` that it has had.
    """

    row: Ints
    u: Floats
    h: Floats
    slope: Floats
    normal: Floats
    inverse_hessian: Floats
    fraction: Floats
    least_residual: Floats

    def keep(self, chosen: Bools) -> "_Iterates":
        """Only the `chosen` searches."""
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
    """Search from each start. Returns where each search ended, and whether it converged.

    Args:
        surface: the limit state.
        starts: [start, dimension].
        case: the case of each start.
        piece: the smooth piece to which each is held, if any.
        iterations: the most steps.
        difference: the step of the finite differences. Any wider than `FINE_STEP` are central.
        tolerance: the `_residual` below which a search has converged.
        known: [start, dimension], a design point already found. A search is left unfinished once it
            `coincides` with its row of these.
    """
    count, dimension = starts.shape
    identity = np.eye(dimension)
    stencil = np.vstack([np.zeros(dimension), difference * identity])
    if difference > FINE_STEP:
        stencil = np.vstack([stencil, -difference * identity])

    def linearise(u: Floats, row: Ints) -> tuple[Floats, Floats, Floats]:
        """h, |∇h| and the unit normal −∇h/|∇h| at each point, by finite differences."""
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
    inverse_hessian = np.tile(identity, (count, 1, 1))
    iterates = _Iterates(
        rows, starts, h, slope, normal, inverse_hessian, np.ones(count), np.full(count, np.inf)
    )
    iterates = iterates.keep(np.isfinite(h / slope))
    for _ in range(iterations):
        if not len(iterates.row):
            break
        step, multiplier = _quadratic_step(iterates)
        residual = _residual(iterates.u, iterates.h / iterates.slope, iterates.normal)
        radius = lengths(iterates.u)
        # Retire the searches that have converged, stalled, strayed or reached a known point.
        has_converged = residual < tolerance
        has_ended = has_converged | (iterates.fraction < _SHORTEST_FRACTION) | ~(radius < FARTHEST)
        if known is not None:
            has_ended |= coincides(iterates.u, known[iterates.row])
        if has_ended.any():
            finished = iterates.row[has_ended]
            # A converged search takes its last step unchecked. If a poor estimate of curvature made
            # that step long, it only moves along the normal on to the limit state.
            takes_step = has_converged & (lengths(step) < 10 * tolerance)
            gap = np.where(has_converged, iterates.h / iterates.slope, 0)
            last_move = np.where(takes_step[:, None], step, gap[:, None] * iterates.normal)
            ends[finished] = (iterates.u + last_move)[has_ended]
            normals[finished] = iterates.normal[has_ended]
            converged[finished] = has_converged[has_ended]
            if has_ended.all():
                return SurfacePoints(case, ends, normals, np.ones(count, bool)), converged
            left = ~has_ended
            iterates, step, multiplier = iterates.keep(left), step[left], multiplier[left]
            residual, radius = residual[left], radius[left]
        iterates.least_residual = np.minimum(iterates.least_residual, residual)
        # The others try a step, which is never longer than 4 plus their distance from the origin.
        step *= (iterates.fraction * np.minimum(1, (4 + radius) / lengths(step)))[:, None]
        trial = iterates.u + step
        h, slope, normal = linearise(trial, iterates.row)
        _advance(iterates, trial, h, slope, normal, penalty=2 * np.maximum(abs(multiplier), radius))
    ends[iterates.row] = iterates.u
    return SurfacePoints(case, ends, normals, np.ones(count, bool)), converged


def coincides(u: Floats, other: Floats) -> Bools:
    """Whether two points are so near that they stand for one design point."""
    return lengths(u - other) <= 0.05 + 0.05 * lengths(u)


def _residual(u: Floats, gap: Floats, normal: Floats) -> Floats:
    """The distance from u to the design point of the limit state as linearised at u.

    It is zero only where u is on the limit state and along the normal, as a design point is.
    """
    return lengths((np.vecdot(u, normal) + gap)[:, None] * normal - u)


def _quadratic_step(iterates: _Iterates) -> tuple[Floats, Floats]:
    """Each search's full step, and its Lagrange multiplier λ.

    With H the inverse Hessian and n the normal, the step is H (λ n − u). λ is such that the step
    lands on the linearised limit state.
    """
    inverse_times_u = np.matvec(iterates.inverse_hessian, iterates.u)
    inverse_times_normal = np.matvec(iterates.inverse_hessian, iterates.normal)
    multiplier = iterates.h / iterates.slope + np.vecdot(iterates.normal, inverse_times_u)
    multiplier /= np.vecdot(iterates.normal, inverse_times_normal)
    return multiplier[:, None] * inverse_times_normal - inverse_times_u, multiplier


def _advance(
    iterates: _Iterates, trial: Floats, h: Floats, slope: Floats, normal: Floats, penalty: Floats
) -> None:
    """Move each search to its `trial` point if that is better, or else shorten its next step.

    `h`, `slope` and `normal` are those at the trial points. A point is better if it lowers the
    merit function |u|²/2 + penalty × |h|/|∇h|, or if it halves the least residual so far.
    """
    step, gap = trial - iterates.u, h / slope
    rise = (
        np.vecdot(step, iterates.u + step / 2)
        + penalty * (abs(h) - abs(iterates.h)) / iterates.slope
    )
    closer = _residual(trial, gap, normal) < 0.5 * np.minimum(iterates.least_residual, 1)
    taken = ((rise < 0) | closer) & np.isfinite(gap)
    # The change is taken from normals and not gradients, so that the curvature does not depend on
    # how g is written.
    change = step - np.vecdot(trial, normal)[:, None] * (normal - iterates.normal)
    _update_curvature(iterates.inverse_hessian, step, change, taken & (abs(gap) < 1))
    iterates.u = np.where(taken[:, None], trial, iterates.u)
    iterates.normal = np.where(taken[:, None], normal, iterates.normal)
    iterates.h = np.where(taken, h, iterates.h)
    iterates.slope = np.where(taken, slope, iterates.slope)
    # Lengthen the next step after a success, up to the full step, and shorten it after a failure.
    iterates.fraction = np.where(
        taken, np.minimum(1, 4 * iterates.fraction), 0.3 * iterates.fraction
    )


def _update_curvature(inverse: Floats, step: Floats, change: Floats, chosen: Bools) -> None:
    """Apply the BFGS update, in place, to the `chosen` rows of the `inverse` Hessians.

    `change` is how the Lagrangian's gradient changed over `step`.
    """
    square, product = np.vecdot(step, step), np.vecdot(step, change)
    chosen = chosen & (square > 0)
    # Near a saddle the true curvature is negative. Taking a small positive one steps off it.
    flat = product < _LEAST_CURVATURE * square
    change = np.where(flat[:, None], _ASSUMED_CURVATURE * step, change)
    change = np.where(chosen[:, None], change, 0)
    weight = np.where(chosen, 1 / np.where(flat, _ASSUMED_CURVATURE * square, product), 0)
    inverse_times_change = np.matvec(inverse, change)
    # With s the step, y the change and ρ the weight 1/(s · y), the update adds ρ (v sᵀ + s vᵀ) to
    # the inverse H. Here v, which is `half`, is (1 + ρ y · H y) s/2 − H y.
    on_step = (1 + weight * np.vecdot(change, inverse_times_change)) / 2
    half = on_step[:, None] * step - inverse_times_change
    outer = (weight[:, None] * half)[:, :, None] * step[:, None, :]
    inverse += outer + outer.transpose(0, 2, 1)
