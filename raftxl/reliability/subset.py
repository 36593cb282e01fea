"""One run of subset simulation (Au and Beck), with adaptive conditional sampling.

A small probability is found as a product of larger ones. At each *level*, the tenth of the points
that are nearest to failure are kept as *seeds*. Markov chains grow them into a new sample that lies
wholly within that subset. The levels go on until a tenth or more of the sample fails.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from raftxl.arrays import Floats
from raftxl.reliability.estimate import SingleLimitState, crossed

# Each level keeps one in this many of its points as seeds, so this is the length of a chain.
_CHAIN = 10
_MOST_LEVELS = 80
# The size of the moves is adjusted until about this fraction of them is accepted.
_BEST_ACCEPTANCE = 0.4


@dataclass(frozen=True)
class SubsetRun:
    """What one run found of the event, which is failure or else safety.

    Attributes:
        probability: the event's. It is 0 if the event was never reached.
        last_level: the probability of the last subset, which is a bound on the event's.
        variance: a rough figure for that of log(probability).
        evaluations: at how many points g was evaluated.
        hits: [point, dimension], the last level's points that lie within the event.
    """

    probability: float
    last_level: float
    variance: float
    evaluations: int
    hits: Floats


def subset_run(
    g: SingleLimitState, dimension: int, size: int, rng: np.random.Generator, *, of_safety: bool
) -> SubsetRun:
    """Estimate the probability that g < 0, with `size` standard normal points at each level.

    If `of_safety`, the event is g ≥ 0 instead.
    """
    sign = -1.0 if of_safety else 1.0
    u = _latin_hypercube(rng, size, dimension)
    values, subset_probability, variance, evaluations, spread = g(u), 1.0, 0.0, size, 0.7
    for level in range(_MOST_LEVELS):
        hit = crossed(values, of_safety)
        ordered = np.sort(sign * values)  # undefined points sort last
        threshold = ordered[size // _CHAIN - 1]
        inside = sign * values <= threshold
        if inside.mean() > 0.5:  # a plateau: step below it if anything lies there
            inside = sign * values < threshold
            threshold = np.nextafter(threshold, -np.inf)
        if hit.sum() >= inside.sum():
            inside = hit
        share = float(inside.mean())
        # After the first level the points come from chains, and four are worth about one.
        variance += (4 if level else 1) * (1 - share) / max(share * size, 1)
        if inside is hit:
            return SubsetRun(
                subset_probability * share, subset_probability, variance, evaluations, u[hit]
            )
        subset_probability *= share
        seeds = rng.permutation(np.flatnonzero(inside))
        u, values, spread = _grow(g, u[seeds], values[seeds], sign, threshold, size, spread, rng)
        evaluations += size - len(seeds)
    return SubsetRun(0.0, subset_probability, math.inf, evaluations, u[:0])


def _latin_hypercube(rng: np.random.Generator, size: int, dimension: int) -> Floats:
    """Standard normal points [size, dimension], stratified so that the first level varies less."""
    strata = rng.permuted(np.tile(np.arange(size), (dimension, 1)), axis=1)
    return np.asarray(special.ndtri((strata + rng.random(strata.shape)) / size)).T


def _grow(
    g: SingleLimitState,
    u: Floats,
    values: Floats,
    sign: float,
    threshold: float,
    size: int,
    spread: float,
    rng: np.random.Generator,
) -> tuple[Floats, Floats, float]:
    """Grow the seeds `u`, where g has `values`, into `size` points of the same subset.

    The subset is where sign × g ≤ threshold. Each chain tries the move
    √(1 − spread²) u + spread × noise, which keeps the standard normal density, and stays put if
    that leaves the subset. Returns the points, their g, and the `spread` adjusted for the next
    level.
    """
    points, results, accepted = [u], [values], []
    for _ in range(math.ceil(size / len(u)) - 1):
        trial = math.sqrt(1 - spread**2) * u + spread * rng.standard_normal(u.shape)
        trial_values = g(trial)
        inside = sign * trial_values <= threshold
        u, values = np.where(inside[:, None], trial, u), np.where(inside, trial_values, values)
        points.append(u)
        results.append(values)
        accepted.append(inside.mean())
    spread = min(0.95, spread * math.exp(2 * (np.mean(accepted) - _BEST_ACCEPTANCE)))
    return np.vstack(points)[:size], np.concatenate(results)[:size], spread
