"""The chance that any one of many correlated things fails. The samples are seeded."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri, ndtri_exp

from raftxl.arrays import Bools, Floats, Ints, ranks

LARGEST_BETA = 10.0  # stands for any more than this, and its negative for any less
_PLANE_SAMPLES, _FULL_SAMPLES = 3_000, 1_200
_WORTH_SAMPLING = 4.5  # above this β, the planes through the design points serve
_NEGLIGIBLE, _MOST_PLANES = 1e-3, 400  # of the likeliest way to fail


def beta_of_any(beta: Floats, alpha: Floats) -> float:
    """β of the union of the half-spaces beyond these design points.

    Each sample is drawn within one of them, and counts once over the number that hold it
    (Owen, Maximov and Chertkov's estimator).
    """
    total = ndtr(-beta[beta < LARGEST_BETA]).sum()
    beta, alpha = _likeliest(beta, alpha)
    if len(beta) == 1 or abs(beta[0]) >= LARGEST_BETA:
        return float(beta[0])
    rng, chances = np.random.default_rng(0), ndtr(-beta)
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
    """β of a failure anywhere, by importance sampling round these design points.

    Only the difference from the nearest half-space is sampled, so a flat surface is exact.
    `order` says which random number each normal takes.
    """
    beta, alpha = _likeliest(beta, alpha)
    if not -3 < beta[0] < _WORTH_SAMPLING:
        return beta_of_any(beta, alpha)
    centres = np.vstack([np.maximum(beta, 0)[:, None] * alpha, 0 * alpha[0]])
    # A flatter mix than the chances' own guards against a place that FORM has underrated. Where
    # failure is common it comes from all sides, so some samples are drawn round the median too.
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
    beyond = fails(u) * 1.0 - (u @ alpha[0] > beta[0])
    nearest = float(ndtr(-beta[0]))
    chance = np.clip(nearest + np.mean(weights * beyond), nearest / 4, (3 + nearest) / 4)
    return float(-ndtri(chance))


def _likeliest(beta: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(ranks(beta), kind="stable")[:_MOST_PLANES]
    order = order[log_ndtr(-beta[order]) > log_ndtr(-beta[order[0]]) + np.log(_NEGLIGIBLE)]
    return beta[order], alpha[order]


def _shared_out(weights: Floats, count: int) -> Ints:
    """An index for each sample, in proportion to the weights."""
    return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(count) + 0.5) / count)
