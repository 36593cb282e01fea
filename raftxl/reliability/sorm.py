"""The second-order reliability method (SORM): Hohenbichler and Rackwitz's correction to FORM.

FORM takes the limit state g as flat at a design point. SORM takes it as a paraboloid with the
principal curvatures κ, so that

    pf = Φ(−β) Π (1 + κ φ(β)/Φ(−β))^−½

It raises `NoAnswer` wherever a paraboloid plainly does not fit.
"""

import math

import numpy as np
from scipy import special

from raftxl.arrays import Floats
from raftxl.errors import NoAnswer
from raftxl.reliability.estimate import FARTHEST_SAMPLED, SingleLimitState
from raftxl.reliability.rare_events import quick_check
from raftxl.reliability.surface import SurfacePoints, in_chunks, lengths

# Curvatures are measured over both these widths, in standard deviations. At a kink they differ.
_STEPS = (0.05, 0.3)
# The correction grows without bound as a factor of its product nears 0, so none may be below this.
_LEAST_FACTOR = 0.1
# If SORM's pf and a sampled one differ by more than this ratio, a paraboloid does not fit.
_TOLERATED = 1.35
# Design points count if they are within this many standard deviations beyond the nearest.
_COUNTED_WITHIN = 1.5
# A corner or a jump within this many is an error. One that is farther off is left out.
_SMOOTH_WITHIN = 0.7
# The most by which the logarithm of the product may differ between the two `_STEPS`.
_MOST_DISAGREEMENT = 0.15


def curvatures(g: SingleLimitState, u: Floats, normal: Floats, step: float) -> Floats:
    """The principal curvatures [dimension − 1] of the limit state at the point `u`.

    They are positive where it bends away from the origin, and are per standard deviation. `normal`
    is its unit normal there, pointing away from the origin. The central differences are `step`
    wide.
    """
    # Second differences along each sum of two tangents give the Hessian in the tangent plane.
    tangents = step * np.linalg.svd(normal[None])[2][1:]
    i, j = np.triu_indices(len(tangents))
    moves = np.vstack([0 * normal, step * normal, tangents[i] + tangents[j], 0 * normal])
    ahead, behind = in_chunks(g, u + moves / 2), in_chunks(g, u - moves / 2)
    slope = (behind[1] - ahead[1]) / step
    bends = np.zeros((len(tangents), len(tangents)))
    bends[i, j] = bends[j, i] = (ahead + behind - 2 * ahead[0])[2:-1] * 4 / step**2 / slope
    own = np.diag(bends) / 4
    hessian = (bends - own[:, None] - own) / 2
    if not np.isfinite(hessian).all():
        raise _refusal("the limit state is undefined beside the design point")
    return np.linalg.eigvalsh(hessian).astype(float)


def sorm(g: SingleLimitState, points: SurfacePoints, beta: float) -> float:
    """The generalised β, −Φ⁻¹(pf), where pf adds up the design `points`, given nearest first.

    Remote design points are left out. `beta` is FORM's. Raises `NoAnswer` at a corner or a kink,
    where the curvature is too strong, or if a short sampling run disagrees.
    """
    points = points[lengths(points.u) < abs(beta) + _COUNTED_WITHIN]
    if not points.smooth[lengths(points.u) < abs(beta) + _SMOOTH_WITHIN].all():
        raise _refusal("the design point is at a corner or a jump, or the limit state is noisy")
    points = points[points.smooth]
    logs = [_log_probability(g, points, index) for index in range(len(points))]
    log_total = float(special.logsumexp(logs))
    if log_total >= 0:
        raise _refusal("its formula gives a probability above 1")
    check, cov, _ = quick_check(g, points.u, beta < 0)
    misfit = abs(math.log(check) - log_total) - 2 * min(cov, 0.5) if check else math.inf
    if misfit > math.log(_TOLERATED) and abs(beta) < FARTHEST_SAMPLED:
        raise _refusal(
            f"it gives {math.exp(log_total):.2g}, but a sampling check gives about {check:.2g}"
        )
    return -math.copysign(1, beta) * float(special.ndtri_exp(log_total))


def _log_probability(g: SingleLimitState, points: SurfacePoints, index: int) -> float:
    """The logarithm of the probability beyond one design point, less what nearer ones count."""
    distances, normal = lengths(points.u), points.normal[index]
    log_tail = float(special.log_ndtr(-distances[index]))
    # φ(β)/Φ(−β), which is also the mean distance along the normal of what lies beyond the plane.
    mean_beyond = math.exp(-(distances[index] ** 2) / 2 - log_tail) / math.sqrt(2 * math.pi)
    factors, wider = (1 + mean_beyond * curvatures(g, points.u[index], normal, s) for s in _STEPS)
    if factors.min(initial=1) < _LEAST_FACTOR:
        raise _refusal("the limit state curves toward the median too strongly for its formula")
    if not abs(np.log(factors / wider).sum()) < _MOST_DISAGREEMENT:
        raise _refusal("the limit state has a kink or ripples beside the design point")
    # Leave out the part that a nearer design point has already counted.
    cosines = np.clip(points.normal[:index] @ normal, -0.999, 0.999)
    log_unshared = special.log_ndtr(
        (distances[:index] - cosines * mean_beyond) / np.sqrt(1 - cosines**2)
    )
    return float(log_tail - np.log(factors).sum() / 2 + log_unshared.min(initial=0))


def _refusal(reason: str) -> NoAnswer:
    return NoAnswer(f"SORM does not hold here: {reason}. Use method=is or method=subset.")
