"""The reliability of a series system, which can fail in any of many correlated ways.

Each of those *modes* of failure is given by its design point among the standard normals u: its
index `beta` [mode], and its unit vector toward failure `alpha` [mode, dimension]. Its *half-space*
is alpha · u > beta, which is FORM's picture of where it fails. The samples are seeded, so a result
is repeatable.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri, ndtri_exp

from raftxl.arrays import Bools, Floats, Ints, ranks

# The raft's checks limit β to between minus this and plus this.
LARGEST_BETA = 10.0
# The samples that `beta_of_any` takes, and that `beta_by_sampling` takes.
_PLANE_SAMPLES, _FULL_SAMPLES = 3_000, 1_200
# Above this β, the half-spaces serve in place of the true limit state.
_WORTH_SAMPLING = 4.5
# A mode is not sampled if its probability is below this fraction of the likeliest one's, or if this
# many others are likelier.
_NEGLIGIBLE, _MOST_PLANES = 1e-3, 400


def beta_of_any(beta: Floats, alpha: Floats) -> float:
    """The system's β, taking each mode to fail in its half-space. It is at most the least `beta`.

    Each sample is drawn within one half-space, and counts as 1 over the number of half-spaces that
    hold it. The mean of that, times the sum of their probabilities, is the probability of their
    union (Owen, Maximov and Chertkov's estimator).

    Only the modes that `_likeliest` keeps are sampled, and the others are taken to overlap as those
    do. But if it keeps just one, that mode's β is returned, and the others add nothing.
    """
    total = ndtr(-beta[beta < LARGEST_BETA]).sum()
    beta, alpha = _likeliest(beta, alpha)
    if len(beta) == 1 or abs(beta[0]) >= LARGEST_BETA:
        return float(beta[0])
    rng, chances = np.random.default_rng(0), ndtr(-beta)
    # z holds each sample's distance along every alpha. It is drawn freely, and then moved so that
    # it lies at `depth` along the alpha of the half-space that it is `within`.
    correlation = alpha @ alpha.T
    values, vectors = np.linalg.eigh(correlation)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    within, rows = _shared_out(chances, _PLANE_SAMPLES), np.arange(_PLANE_SAMPLES)
    depth = -ndtri_exp(np.log(1 - rng.random(_PLANE_SAMPLES)) + log_ndtr(-beta[within]))
    z = rng.standard_normal((len(beta), _PLANE_SAMPLES)).T @ root
    z += (depth - z[rows, within])[:, None] * correlation[within]
    holding = np.maximum((z >= beta - 1e-7).sum(axis=1), 1)
    # Those too many or too remote to sample are taken to overlap as the rest do.
    chance = min(max(total, chances.sum()) * np.mean(1 / holding), 1.0)
    return float(np.clip(-ndtri(chance), -LARGEST_BETA, beta[0]) if chance < 1 else beta[0])


def beta_by_sampling(
    beta: Floats, alpha: Floats, fails: Callable[[Floats], Bools], order: Ints
) -> float:
    """The system's β by importance sampling of its true failure, round these design points.

    `fails` says whether the system fails at each of some points [point, dimension]. Only the
    difference from the nearest half-space is sampled, so a flat limit state gives its exact β.
    `order` [dimension] says which stream of random numbers each normal takes. The probability is
    kept above a quarter of the nearest half-space's, and so is the probability of safety.

    Modes that `_likeliest` drops get no samples of their own. If the least β is not between −3 and
    `_WORTH_SAMPLING`, the result is `beta_of_any` of the modes that it keeps.
    """
    beta, alpha = _likeliest(beta, alpha)
    if not -3 < beta[0] < _WORTH_SAMPLING:
        return beta_of_any(beta, alpha)
    centres = np.vstack([np.maximum(beta, 0)[:, None] * alpha, 0 * alpha[0]])
    # Sharing the samples by the square roots of the chances guards against a mode that FORM has
    # underrated. Where failure is common it comes from all sides, so some samples are drawn round
    # the median too.
    shares, median_share = np.sqrt(ndtr(-beta)), min(ndtr(-beta).sum(), 0.5)
    within = _shared_out(
        np.append((1 - median_share) * shares / shares.sum(), median_share), _FULL_SAMPLES
    )
    noise = np.random.default_rng(0).standard_normal((len(order), _FULL_SAMPLES))
    u = noise[order].T + centres[within]
    drawn_shares = np.bincount(within, minlength=len(centres)) / _FULL_SAMPLES
    weights = np.exp(
        -logsumexp(u @ centres.T - np.vecdot(centres, centres) / 2, axis=1, b=drawn_shares)
    )
    # `beyond` is 1 where the system fails outside the nearest half-space, and −1 where it is safe
    # inside.
    beyond = fails(u) * 1.0 - (u @ alpha[0] > beta[0])
    nearest = float(ndtr(-beta[0]))
    chance = np.clip(nearest + np.mean(weights * beyond), nearest / 4, (3 + nearest) / 4)
    return float(-ndtri(chance))


def _likeliest(beta: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """The modes that are likely enough to matter, with the likeliest first."""
    order = np.argsort(ranks(beta), kind="stable")[:_MOST_PLANES]
    order = order[log_ndtr(-beta[order]) > log_ndtr(-beta[order[0]]) + np.log(_NEGLIGIBLE)]
    return beta[order], alpha[order]


def _shared_out(weights: Floats, count: int) -> Ints:
    """For each of `count` samples an index into `weights`, shared out in proportion to them."""
    return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(count) + 0.5) / count)
