"""Warnings for a β that was found, but that may mislead.

FORM takes the limit state g as flat at one design point, so its probability of failure, pf, can be
far from the true one. Each function here tests for one cause, and warns if it finds it. `points`
are all the design points that the search found, nearest first, and `beta` is the method's answer.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from raftxl.notices import warn
from raftxl.reliability import undefined
from raftxl.reliability.estimate import FARTHEST_SAMPLED, SingleLimitState
from raftxl.reliability.rare_events import quick_check
from raftxl.reliability.surface import SurfacePoints, lengths

# Another design point is worth a warning if it has this share of the nearest one's probability.
_RIVAL_SHARE = 0.05
# FORM's pf misleads if it differs from a sampled one by more than this ratio.
_MISLEADING = 1.5
# A normal variable that makes no sense below zero gets a warning if its probability of being
# negative is above the first of these, or above the second times pf.
_NEGATIVE_PROBABILITY, _NEGATIVE_SHARE = 1e-5, 0.05


def warn_of_doubts(g: SingleLimitState, points: SurfacePoints, beta: float) -> None:
    """Warn of other likely design points, a corner, strong curvature, or an undefined g."""
    distances = lengths(points.u)
    shares = special.log_ndtr(-distances[1:]) - special.log_ndtr(-distances[0])
    rivals = distances[1:][shares > math.log(_RIVAL_SHARE)]
    if len(rivals):
        listed = ", ".join(f"{math.copysign(each, beta):.3f}" for each in rivals[:4])
        warn(
            f"There {'is a rival design point' if len(rivals) == 1 else 'are rival design points'} "
            f"at β = {listed}{', …' if len(rivals) > 4 else ''}. FORM counts only the nearest, "
            "so check pf with method=is."
        )
    if not points.smooth[0]:
        warn(
            "The design point lies at a corner or a jump of the limit state, or on a noisy one, "
            "where FORM's flat surface may not fit. Check pf with method=is."
        )
    _warn_of_curvature(g, points, beta, len(rivals) > 0)
    warn_of_undefined(g, points.u.shape[1], beta)


def warn_of_caution(g: SingleLimitState, points: SurfacePoints, beta: float) -> None:
    """Warn if a short sampling run shows FORM's β to be needlessly low.

    It is for the method auto, which has already found that this β is not too high by more than
    `screening.TOLERANCE`.
    """
    if abs(beta) > FARTHEST_SAMPLED:
        return
    sampled, cov, _ = quick_check(g, points.u, beta < 0)
    form = float(special.ndtr(-abs(beta)))
    allowed_ratio = _MISLEADING * math.exp(min(cov, 0.5))
    is_cautious = sampled > form * allowed_ratio if beta < 0 else sampled < form / allowed_ratio
    if is_cautious:
        warn(
            f"The limit state has strong curvature or a corner, so FORM's β of {beta:.3f} errs on "
            f"the safe side. method={'is' if sampled < 0.9 else 'subset'} gives a higher one."
        )


def warn_of_steps(cells: Sequence[str]) -> None:
    """Warn that lookups in these `cells` make g jump, if there are any."""
    if cells:
        listed = ", ".join(cells[:4]) + (", …" if len(cells) > 4 else "")
        warn(
            f"The lookup in {listed} depends on a variable, so the margin moves in steps, which "
            "FORM may misjudge. Use sampling (method=subset or method=mc), or interpolate."
        )


def warn_of_undefined(g: SingleLimitState, dimension: int, beta: float) -> None:
    """Warn if g is undefined with a probability that matters beside pf."""
    probability = undefined.undefined_probability(g, dimension, beta)
    if undefined.matters(probability, beta):
        worst = -special.ndtri(min(probability + special.ndtr(-beta), 0.999))
        warn(
            f"{undefined.describe(probability, beta)} If those points fail, β is about {worst:.1f}."
        )


def _warn_of_curvature(
    g: SingleLimitState, points: SurfacePoints, beta: float, has_rivals: bool
) -> None:
    """Warn if a short sampling run finds a pf far from FORM's, either way.

    `has_rivals` says that there are other likely design points. Their share of pf is then allowed
    for, since they have a warning of their own.
    """
    if abs(beta) > FARTHEST_SAMPLED:
        return
    sampled, cov, _ = quick_check(g, points.u, beta < 0)
    form = float(special.ndtr(-abs(beta)))
    with_rivals = float(special.ndtr(-lengths(points.u)).sum()) if has_rivals else form
    allowed_ratio = _MISLEADING * math.exp(min(cov, 0.5))
    if form / allowed_ratio <= sampled <= with_rivals * allowed_ratio:
        return
    what = "1 − pf" if beta < 0 else "pf"
    found = f"about {min(sampled, 1):.2g}" if sampled else "far less"
    warn(
        f"The limit state has strong curvature, so FORM's {what} of {form:.2g} is misleading: a "
        f"sampling check gives {found}. Use method={'is' if sampled < 0.9 else 'subset'}."
    )


def warn_of_impossible(name: str, mean: float, sd: float, pf: float) -> None:
    """Warn if a normal variable that makes no sense below zero is negative too often."""
    probability = float(np.asarray(special.ndtr(-mean / sd)))
    if mean > 0 and (probability > _NEGATIVE_PROBABILITY or probability > _NEGATIVE_SHARE * pf > 0):
        warn(
            f"{name} is normal, so it is negative with a probability of {probability:.2g}, "
            "which is physically impossible. Make it lognormal, or a truncated normal."
        )
