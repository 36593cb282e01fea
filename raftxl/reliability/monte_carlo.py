"""Plain Monte Carlo: draw the variables at random, and count the failures."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from raftxl.arrays import Floats, Real
from raftxl.errors import NoAnswer
from raftxl.reliability.estimate import USELESS_COV, Estimate, Sampling, sampled
from raftxl.reliability.joint import Joint
from raftxl.reliability.undefined import judge_sampled

# Samples are drawn this many at a time, which bounds the memory.
_CHUNK = 16_384
_REMEDY = "Use method=is or method=subset, or raise the option samples."


def monte_carlo(
    g: Callable[[Sequence[Real], int], Floats], joint: Joint, sampling: Sampling
) -> Estimate:
    """β from the fraction of random samples at which g is below zero.

    `g` takes a column for each variable, and the number of points. Sampling stops at the target
    COV, at the budget, or once the budget plainly cannot give a usable estimate. Raises `NoAnswer`
    if one outcome is seen too seldom, or if g is undefined too often.
    """
    rng, budget = np.random.default_rng(sampling.seed), sampling.budget(joint.dimension)
    count = failed = undefined = 0
    while count < budget:
        size = min(_CHUNK, budget - count)
        values = g(joint.draw(rng, size), size)
        failed += int(np.count_nonzero(values < 0))
        undefined += int(np.count_nonzero(np.isnan(values)))
        count += size
        rarer = min(failed, count - failed)
        # A generous guess at how often the whole budget would show the rarer outcome. The COV would
        # be about 1 over its square root.
        most_to_come = (rarer + 3 * math.sqrt(rarer) + 3) * budget / count
        hopeless = most_to_come < max(USELESS_COV, sampling.target) ** -2 and not sampling.samples
        if hopeless or _cov(rarer, count) <= sampling.target:
            break
    of_safety, rarer = failed > count / 2, min(failed, count - failed)
    # If only one outcome was seen, there is no β to judge a very few undefined points against.
    if undefined > 3 or (undefined and rarer):
        judge_sampled(undefined / count, -float(special.ndtri(failed / count)))
    if not rarer:
        raise _none_seen(count, of_safety)
    sampling.judge(_cov(rarer, count), count, _REMEDY)
    return sampled(
        rarer / count,
        _cov(rarer, count),
        count,
        of_safety=of_safety,
        bounds=_clopper_pearson(rarer, count),
    )


def _cov(hits: int, count: int) -> float:
    """The coefficient of variation of the estimate p = hits/count, which is √((1 − p)/hits)."""
    return math.sqrt((1 - hits / count) / hits) if hits else math.inf


def _clopper_pearson(hits: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval on a probability, after `hits` in `count` trials."""
    low = special.betaincinv(hits, count - hits + 1, 0.025)
    return float(low), float(special.betaincinv(hits + 1, count - hits, 0.975))


def _none_seen(count: int, of_safety: bool) -> NoAnswer:
    """The error for samples that all had one outcome, with the bound on pf that this shows."""
    # This is the probability at which `count` trials would all miss one time in twenty.
    bound = -math.expm1(math.log(0.05) / count)
    beta = -special.ndtri(bound)
    if of_safety:
        seen = f"All {count:,} samples failed, so pf is above 1 − {bound:.2g} (β below {-beta:.2f})"
    else:
        seen = f"No failures in {count:,} samples, so pf is below {bound:.2g} (β above {beta:.2f})"
    return NoAnswer(f"{seen} with 95% confidence. {_REMEDY}")
