"""Importance sampling and subset simulation, each checked by a short run of the other.

Either can miss the part of the failure region that matters, and its own scatter does not show that.
They miss for different reasons, so each refuses, by raising `NoAnswer`, when the other finds a
clearly higher probability. Subset simulation has that check only if a design point is known.

`g` is the limit state at points u [point, dimension] among the standard normals. Both methods
estimate the probability of the rarer outcome, which is failure unless `of_safety`. A COV is the
standard error of that estimate over the estimate itself.
"""

import math

import numpy as np
from scipy import special

from raftxl.arrays import Floats
from raftxl.errors import NoAnswer
from raftxl.reliability.estimate import (
    FARTHEST_SAMPLED,
    USELESS_COV,
    Estimate,
    Sampling,
    SingleLimitState,
    crossed,
    sampled,
)
from raftxl.reliability.importance import Mixture, weighted_mean
from raftxl.reliability.subset import SubsetRun, subset_run
from raftxl.reliability.undefined import judge_sampled, undefined_probability

# The points at each level of subset simulation, in the pilot run and in a full one.
_PILOT = 3_000
_SUBSET_SIZE = 10_000
# Subset simulation does not stop at its target COV before this many runs, since fewer give a poor
# estimate of their scatter. It may stop after three if the budget is spent, or cannot be enough.
_FEWEST_RUNS = 20
# The most samples that each method takes, unless the user gives a number.
_IMPORTANCE_BUDGET = 2_000_000
_SUBSET_BUDGET = 12_000_000
# The number of samples in `quick_check`.
_QUICK_SAMPLES = 6_000


def importance_sampling(
    g: SingleLimitState, points: Floats, beta: float, sampling: Sampling
) -> Estimate:
    """β by sampling about the design `points` [point, dimension]. `beta` is FORM's.

    A pilot run of subset simulation shows where else failure lies. The sampling is widened to cover
    that, and its result is tested against the pilot's. Raises `NoAnswer` if it cannot be trusted.
    """
    rng, of_safety, dimension = np.random.default_rng(sampling.seed), beta < 0, points.shape[1]
    cannot = "Importance sampling cannot serve here:"
    remedy = "Use method=subset or method=mc."
    if abs(beta) > FARTHEST_SAMPLED:
        raise NoAnswer(f"{cannot} FORM's β of {beta:.3g} is beyond any probability it can hold.")
    pilot = subset_run(g, dimension, _PILOT, rng, of_safety=of_safety)
    if pilot.probability > 0.9:
        raise NoAnswer(f"{cannot} nearly all points lie beyond the design point. {remedy}")
    mixture = Mixture.about(points)
    if len(pilot.hits) > 1:
        mixture = mixture.covering(pilot.hits)
    budget = sampling.samples or min(_IMPORTANCE_BUDGET, sampling.budget(dimension) // 10)
    probability, cov, count = weighted_mean(
        lambda u: crossed(g(u), of_safety), mixture, rng, budget, sampling.target
    )
    if not 0 < probability < 1:
        raise NoAnswer(
            f"{cannot} no failures were seen in {count:,} samples about the design point, so pf "
            f"is likely below FORM's {special.ndtr(-beta):.2g}. {remedy}"
        )
    if _clearly_more(pilot.probability, pilot.variance, probability, cov**2):
        raise NoAnswer(
            f"{cannot} it gives {probability:.2g}, but a check by subset simulation finds "
            f"{pilot.probability:.2g}, away from the design points. {remedy}"
        )
    if cov > max(0.1, 2 * sampling.target) and not sampling.samples:
        raise NoAnswer(f"{cannot} its weights are too uneven to settle. {remedy}")
    sampling.judge(cov, count, remedy)
    return _unless_undefined(g, dimension, sampled(probability, cov, count, of_safety=of_safety))


def subset_simulation(
    g: SingleLimitState, dimension: int, points: Floats, sampling: Sampling
) -> Estimate:
    """β from the mean of independent runs of subset simulation, whose scatter gives the COV.

    `points` [point, dimension] are any design points that are known, and serve only to test the
    result. Raises `NoAnswer` if it cannot be trusted.
    """
    rng = np.random.default_rng(sampling.seed)
    of_safety = bool((g(rng.standard_normal((1_000, dimension))) < 0).mean() > 0.5)
    budget = sampling.samples or min(_SUBSET_BUDGET, sampling.budget(dimension))
    size = int(np.clip(budget // 100, 500, _SUBSET_SIZE))
    runs: list[SubsetRun] = []
    count, cov = 0, math.inf
    while len(runs) < 3 or (count < budget and (len(runs) < _FEWEST_RUNS or cov > sampling.target)):
        runs.append(subset_run(g, dimension, size, rng, of_safety=of_safety))
        count += runs[-1].evaluations
        if not runs[-1].probability:
            raise _never_reached(runs[-1], size, len(points) > 0, of_safety)
        cov = _cov_of_mean(runs)
        if len(runs) > 2 and not sampling.samples and cov**2 * count / budget > USELESS_COV**2:
            break  # the whole budget would not be enough
    probability = float(np.mean([run.probability for run in runs]))
    if len(points):
        check, check_cov, _ = quick_check(g, points, of_safety)
        if _clearly_more(check, check_cov**2, probability, cov**2):
            raise NoAnswer(
                f"Subset simulation cannot serve here: it gives {probability:.2g}, but sampling "
                f"about the design points finds {check:.2g}, which it missed. Use method=is."
            )
    sampling.judge(cov, count, "Use method=is, or raise the option samples.")
    return _unless_undefined(g, dimension, sampled(probability, cov, count, of_safety=of_safety))


def quick_check(g: SingleLimitState, points: Floats, of_safety: bool) -> tuple[float, float, int]:
    """A short run of importance sampling about the design `points`, to test another method.

    Returns the probability of the rarer outcome, its COV, and the number of samples.
    """
    rng = np.random.default_rng(0)
    return weighted_mean(
        lambda u: crossed(g(u), of_safety), Mixture.about(points), rng, _QUICK_SAMPLES
    )


def _cov_of_mean(runs: list[SubsetRun]) -> float:
    """The COV of the mean of the runs' probabilities."""
    if len(runs) < 2:
        return math.inf
    relative = np.array([run.probability for run in runs]) / runs[0].probability
    scatter = float(relative.var(ddof=1) / relative.mean() ** 2)
    # A few runs can agree by chance, so never claim less than theory expects.
    return math.sqrt(max(scatter, runs[0].variance) / len(runs))


def _clearly_more(check: float, check_variance: float, value: float, variance: float) -> bool:
    """Whether the probability `check` is above `value` by more than 4.5 standard errors.

    The variances are those of the two probabilities' logarithms.
    """
    return check > 0 and math.log(check / value) > 4.5 * math.sqrt(check_variance + variance)


def _never_reached(run: SubsetRun, size: int, can_be_reached: bool, of_safety: bool) -> NoAnswer:
    """The error for a run, with `size` points at each level, that never saw the outcome.

    `can_be_reached` says that the search for design points did see it.
    """
    outcome, probability = ("safe points", "1 − pf") if of_safety else ("failures", "pf")
    if can_be_reached:
        return NoAnswer(
            f"Subset simulation cannot serve here: it saw no {outcome}, though the search "
            "found some. Use method=is."
        )
    # An outcome that n trials never showed has a probability below 3 / n, at 95% confidence.
    bound = 3 * run.last_level / size
    return NoAnswer(
        f"Subset simulation saw no {outcome} in {run.evaluations:,} samples, so {probability} is "
        f"below about {bound:.1g}. Check the limit state's sign, and the variables' bounds."
    )


def _unless_undefined(g: SingleLimitState, dimension: int, estimate: Estimate) -> Estimate:
    """Return the estimate, unless g is undefined with a probability that matters beside it."""
    judge_sampled(undefined_probability(g, dimension, estimate.beta), estimate.beta)
    return estimate
