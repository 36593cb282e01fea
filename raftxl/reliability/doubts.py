"""Warns where FORM has found the design point, but its pf may be far from the true one."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from raftxl.notices import warn
from raftxl.reliability import undefined
from raftxl.reliability.estimate import FARTHEST_SAMPLED, SingleLimitState
from raftxl.reliability.rare_events import quick_check
from raftxl.reliability.surface import SurfacePoints, lengths

_RIVAL_SHARE = 0.05  # of the nearest point's probability
_MISLEADING = 1.5  # the ratio of a sampled pf to FORM's


def warn_of_doubts(g: SingleLimitState, points: SurfacePoints, beta: float) -> None:
    """`points` are all the design points found, nearest first."""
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
    """For a β by FORM that is known not to be too high, but may be needlessly low."""
    if abs(beta) > FARTHEST_SAMPLED:
        return
    check, cov, _ = quick_check(g, points.u, beta < 0)
    form = float(special.ndtr(-abs(beta)))
    margin = _MISLEADING * math.exp(min(cov, 0.5))
    is_cautious = check > form * margin if beta < 0 else check < form / margin
    if is_cautious:
        warn(
            f"The limit state has strong curvature or a corner, so FORM's β of {beta:.3f} errs on "
            f"the safe side. method={'is' if check < 0.9 else 'subset'} gives a higher one."
        )


def warn_of_steps(cells: Sequence[str]) -> None:
    if cells:
        listed = ", ".join(cells[:4]) + (", …" if len(cells) > 4 else "")
        warn(
            f"The lookup in {listed} depends on a variable, so the margin moves in steps, which "
            "FORM may misjudge. Use sampling (method=subset or method=mc), or interpolate."
        )


def warn_of_undefined(g: SingleLimitState, dimension: int, beta: float) -> None:
    probability = undefined.undefined_probability(g, dimension, beta)
    if undefined.matters(probability, beta):
        worst = -special.ndtri(min(probability + special.ndtr(-beta), 0.999))
        warn(
            f"{undefined.describe(probability, beta)} If those points fail, β is about {worst:.1f}."
        )


def _warn_of_curvature(
    g: SingleLimitState, points: SurfacePoints, beta: float, has_rivals: bool
) -> None:
    if abs(beta) > FARTHEST_SAMPLED:
        return
    check, cov, _ = quick_check(g, points.u, beta < 0)
    form = float(special.ndtr(-abs(beta)))
    flat = float(special.ndtr(-lengths(points.u)).sum()) if has_rivals else form
    margin = _MISLEADING * math.exp(min(cov, 0.5))
    if form / margin <= check <= flat * margin:
        return
    what = "1 − pf" if beta < 0 else "pf"
    found = f"about {min(check, 1):.2g}" if check else "far less"
    warn(
        f"The limit state has strong curvature, so FORM's {what} of {form:.2g} is misleading: a "
        f"sampling check gives {found}. Use method={'is' if check < 0.9 else 'subset'}."
    )


def warn_of_impossible(name: str, mean: float, sd: float, pf: float) -> None:
    """For a normal variable that makes no physical sense below zero."""
    probability = float(np.asarray(special.ndtr(-mean / sd)))
    if mean > 0 and (probability > 1e-5 or probability > 0.05 * pf > 0):
        warn(
            f"{name} is normal, so it is negative with a probability of {probability:.2g}, "
            "which is physically impossible. Make it lognormal, or a truncated normal."
        )
