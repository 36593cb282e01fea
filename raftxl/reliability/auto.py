"""The method auto: FORM's β, unless sampling shows it to be too high, and then the sampled β.

"Too high" means by more than `screening.TOLERANCE`. `screening` clears most cases cheaply, and this
module samples the others in full. A sampler *refuses* by raising `NoAnswer`, and its β is *rough*
if its confidence interval is wide. `g` is the limit state at points u among the standard normals,
and `points` [point, dimension] are its design points, nearest first.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from raftxl.arrays import Floats
from raftxl.errors import NoAnswer
from raftxl.notices import collect_warnings
from raftxl.reliability import rare_events
from raftxl.reliability.estimate import Estimate, Sampling, SingleLimitState
from raftxl.reliability.probes import directions
from raftxl.reliability.problem import OutOfTime
from raftxl.reliability.screening import TOLERANCE
from raftxl.reliability.surface import Surface, lengths

# A sampled β is given only if its 95% interval reaches no more than this to either side.
_ROUGHEST = 0.06
# The fan of rays looks this many standard deviations beyond the nearest design point.
_FAN_REACH = 1.5
# Sampling about one point also covers another that is within this many standard deviations.
_APART = 1.2


def form_or_sampled(
    g: SingleLimitState, form: Estimate, points: Floats, sampling: Sampling
) -> Estimate:
    """FORM's estimate `form`, or the sampled one if its β is lower by more than `TOLERANCE`.

    Raises `NoAnswer` if sampling refuses, or is too rough to say which it should be.
    """
    try:
        estimate = _sample(g, _with_crossings(g, points), form.beta, sampling)
    except OutOfTime:
        raise
    except NoAnswer as refusal:
        raise NoAnswer(
            f"FORM's β of {form.beta:.3f} may be too high, and sampling cannot settle it. {refusal}"
        ) from None
    least, greatest = _interval(estimate)
    if least >= form.beta - TOLERANCE:
        return form
    if greatest - least > 2 * _ROUGHEST:
        raise NoAnswer(
            f"FORM's β of {form.beta:.3f} may be too high: sampling puts it between {least:.2f} "
            f"and {greatest:.2f}, which is too rough to use. Ask for more samples or a smaller cov."
        )
    if estimate.beta >= form.beta - TOLERANCE:
        return form
    return replace(estimate, point=form.point, direction=form.direction)


def without_form(
    g: SingleLimitState, points: Floats, failure: NoAnswer, sampling: Sampling
) -> Estimate:
    """β by subset simulation, where the search met the error `failure` and so FORM has none.

    That error is raised if the sampling refuses too, or is too rough.
    """
    try:
        estimate = _by_subset(g, points, sampling)
    except OutOfTime:
        raise
    except NoAnswer:
        raise failure from None
    least, greatest = _interval(estimate)
    if greatest - least > 2 * _ROUGHEST:
        raise failure
    return estimate


def _with_crossings(g: SingleLimitState, points: Floats) -> Floats:
    """`points`, and the places well away from them where a fan of rays meets the limit state.

    These lead the sampling to steps and long flat ridges, which have no design point of their own.
    """
    dimension, nearest = points.shape[1], float(lengths(points[0]))
    rays = directions(dimension)
    radii = np.tile(nearest + np.linspace(0, _FAN_REACH, 4), (len(rays), 1))
    surface = Surface(lambda u, _: g(u), dimension, cases=1)
    crossed_at = surface.crossing(rays, radii, np.zeros(len(rays), np.intp), refinements=1)
    for ray in np.argsort(crossed_at, kind="stable")[: np.isfinite(crossed_at).sum()]:
        crossing = crossed_at[ray] * rays[ray]
        if lengths(points - crossing).min() > _APART:
            points = np.vstack([points, crossing])
    return points


def _sample(g: SingleLimitState, points: Floats, beta: float, sampling: Sampling) -> Estimate:
    """An estimate by importance sampling, or by the slower subset simulation if that refuses."""
    try:
        with collect_warnings(wanted=False):  # roughness is judged by the caller
            return replace(rare_events.importance_sampling(g, points, beta, sampling), method="is")
    except OutOfTime:
        raise
    except NoAnswer:
        return _by_subset(g, points, sampling)


def _by_subset(g: SingleLimitState, points: Floats, sampling: Sampling) -> Estimate:
    """An estimate by subset simulation, with no warning of roughness, which the caller judges."""
    with collect_warnings(wanted=False):
        estimate = rare_events.subset_simulation(g, points.shape[1], points, sampling)
    return replace(estimate, method="subset")


def _interval(estimate: Estimate) -> tuple[float, float]:
    """The 95% interval on a sampled β, from the COV of the rarer outcome's probability."""
    assert estimate.cov is not None
    # The estimate is taken as lognormal, and 95% of it lies within 1.96 standard deviations.
    log_factor = 1.96 * math.sqrt(math.log1p(estimate.cov**2))
    logs = special.log_ndtr(-abs(estimate.beta)) + np.array([log_factor, -log_factor])
    ends = -math.copysign(1, estimate.beta) * special.ndtri_exp(np.minimum(logs, 0))
    return float(ends.min()), float(ends.max())
