"""The last resort of the search for a design point, where gradients fail.

They fail on noise, steps and kinks, and at the edge of a region where the limit state is undefined.
Even there, the distance from the origin to the limit state along a ray can be measured. So this
evolves the ray's direction until that distance is least.
"""

import numpy as np

from raftxl.arrays import Floats
from raftxl.reliability.descent import descend
from raftxl.reliability.surface import Surface, SurfacePoints, lengths, units

# How closely β is known at a point that has no gradient.
ROUGHNESS = 1e-3

# A ray is tried for a crossing at 1 plus each of these, times the distance that is expected.
_OFFSETS = np.array([-0.5, -0.1, -1e-2, -1e-3, -1e-4, -1e-5, 0, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1, 4])
# The search has converged when the best rays' lengths differ by less than this fraction.
_CONVERGED = 2e-7
# Finite differences this many standard deviations wide average out noise.
_WIDE_STEPS = (0.12, 0.31)
# A limit on generations × rays × dimension, which bounds the time.
_MOST_WORK = 1_000_000


def nearest_without_gradient(
    surface: Surface, case: int, start: Floats, iterations: int
) -> SurfacePoints:
    """From a `start` on the limit state, one locally nearest point, or none if the search fails.

    It first searches with two very wide finite differences. If they agree, the surface is only
    noisy, and the point that they give is returned after a short search, converged or not.
    """
    trend = [_through_noise(surface, case, start, step, iterations) for step in _WIDE_STEPS]
    radii = lengths(np.array(trend))
    is_noise = abs(radii[0] - radii[1]) < 5 * ROUGHNESS and radii.min() < lengths(start) + ROUGHNESS
    for point in trend:
        start = point if lengths(point) < lengths(start) else start
    if is_noise:  # the smoothed surface gave a point, so only a short search is needed
        best, _ = _evolve(surface, case, start, angle=0.03, generations=min(iterations, 25))
        return SurfacePoints.rough(case, best)
    best, converged = _evolve(surface, case, start, angle=0.1, generations=6 * iterations)
    return SurfacePoints.rough(case, best) if converged else SurfacePoints.none(surface.dimension)


def _through_noise(
    surface: Surface, case: int, start: Floats, step: float, iterations: int
) -> Floats:
    """The point where the ray to the smoothed design point meets the true limit state, or NaN.

    The smoothing is that of finite differences which are `step` wide.
    """
    own = np.array([case])
    ends, converged = descend(
        surface, start[None], own, iterations=min(iterations, 25), difference=step, tolerance=0.02
    )
    radii = lengths(ends.u)[:, None] * (1 + _OFFSETS)
    crossed_at = surface.crossing(units(ends.u), radii, own, refinements=5)[0]
    return units(ends.u[0]) * (
        float(crossed_at) if converged[0] and np.isfinite(crossed_at) else np.nan
    )


def _evolve(
    surface: Surface, case: int, start: Floats, angle: float, generations: int
) -> tuple[Floats, bool]:
    """Seek the nearest crossing by an evolution strategy that adapts its covariance.

    Each generation scatters rays about a centre, at first by about `angle` radians. The fifth of
    them that cross soonest set the next centre and scatter. Returns the best point [dimension], and
    whether the search converged on it.
    """
    dimension = surface.dimension
    # `size` is the number of rays in a generation. The best fifth are the parents, whose `weights`
    # fall with their rank. `learning` is how much of the covariance each generation replaces.
    size = min(24 + 12 * dimension, 150)
    weights = np.log((size // 5 + 0.5) / np.arange(1, size // 5 + 1))
    weights /= weights.sum()
    learning = min(0.5, 1.5 / (weights @ weights) / dimension**2 + 0.02)
    rng, cases = np.random.default_rng(0), np.full(size, case)
    best = centre = units(start)
    radius, covariance = float(lengths(start)), angle**2 / dimension * np.eye(dimension)
    for _ in range(min(generations, _MOST_WORK // (size * dimension))):
        variances, axes = np.linalg.eigh(covariance)
        noise = rng.standard_normal((size, dimension)) * np.sqrt(np.maximum(variances, 0))
        rays = units(centre + noise @ axes.T)
        radii = np.tile(radius * (1 + _OFFSETS), (size, 1))
        crossed_at = surface.crossing(rays, radii, cases, refinements=3)
        parents = np.argsort(crossed_at)[: len(weights)]
        least, most = crossed_at[parents[[0, -1]]]
        if least < radius:
            best, radius = rays[parents[0]], float(least)
        if not np.isfinite(most):  # too few rays meet the limit state: close in on the best
            centre, covariance = best, covariance / 4
        elif most - least > _CONVERGED * radius:
            moves = rays[parents] - centre
            covariance = (1 - learning) * covariance + learning * (weights * moves.T) @ moves
            centre = units(centre + weights @ moves)
        elif least < radius + ROUGHNESS:
            return radius * best, True
        else:  # it converged to a local minimum that is farther away
            centre, covariance = best, 1e-6 * np.eye(dimension)
    return radius * best, False
