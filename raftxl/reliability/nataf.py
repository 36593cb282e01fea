"""Nataf's model: the correlation of standard normals that gives a wanted Pearson correlation.

Each variable is a function of a standard normal z. Unless that function is linear, two variables
are less correlated than their normals are, so the normals' correlation must be solved for.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import polynomial

from raftxl.arrays import Floats
from raftxl.caching import remembered
from raftxl.errors import RaftError
from raftxl.reliability.distributions import Variable, normal_quadrature

# The number of terms kept of each Hermite series.
_TERMS = 48


def normal_correlation(variables: Sequence[Variable], pearson: Floats) -> Floats:
    """The correlation matrix of the normals, for variables whose own is `pearson`.

    By Mehler's formula a pair's Pearson coefficient is Σ aₖ bₖ ρᵏ, where ρ is their normals'
    coefficient, and a and b are their `_hermite_terms`. Raises `RaftError` if no ρ will give it.
    """
    rows, columns = np.nonzero(np.triu(pearson, 1))
    terms = np.array([_hermite_terms(variable) for variable in variables])
    series, wanted = (terms[rows] * terms[columns]).T, pearson[rows, columns]
    # The least and greatest possible coefficients are those at ρ = −1 and ρ = 1.
    least, most = polynomial.polyval(np.array([-1.0, 1.0]), series).T
    for pair in np.flatnonzero((wanted < least - 1e-6) | (wanted > most + 1e-6)):
        raise RaftError(
            f"{variables[rows[pair]].name} and {variables[columns[pair]].name} cannot have a "
            f"correlation of {wanted[pair]:g}: their distributions allow "
            f"{least[pair]:.3f} to {most[pair]:.3f}."
        )
    normal = np.eye(len(variables))
    normal[rows, columns] = normal[columns, rows] = _invert(series, wanted)
    return normal


def cholesky(correlation: Floats) -> Floats:
    """The lower triangle L with L Lᵀ = correlation. Raises `RaftError` if there is none."""
    if np.linalg.eigvalsh(correlation)[0] < 1e-9:
        raise RaftError(
            "The correlation matrix is not positive definite: its coefficients contradict each "
            "other, or one is ±1. Reduce them, or use one variable for two that move as one."
        )
    return np.linalg.cholesky(correlation).astype(float)


def _invert(series: Floats, wanted: Floats) -> Floats:
    """For each pair, the ρ from −1 to 1 at which its power `series` [term, pair] equals `wanted`.

    It is found by Newton's method, which bisects whenever a step would leave the bracket.
    """
    low, high, root = np.full_like(wanted, -1), np.ones_like(wanted), wanted
    orders = np.arange(_TERMS)[:, None]
    for _ in range(60):
        powers = root**orders
        excess = (series * powers).sum(axis=0) - wanted
        if (np.abs(excess) < 1e-13).all():
            break
        low, high = np.where(excess < 0, root, low), np.where(excess > 0, root, high)
        root = root - excess / (series[1:] * orders[1:] * powers[:-1]).sum(axis=0)
        root = np.where((low <= root) & (root <= high), root, (low + high) / 2)
    return root


@remembered(256)
def _hermite_terms(variable: Variable) -> Floats:
    """The coefficients of (x − mean)/sd in the orthonormal Hermite polynomials of its z."""
    z, weighted = _weighted_hermite()
    mean, sd = variable.moments()
    terms: Floats = weighted @ np.nan_to_num((variable.from_normal(z) - mean) / sd)
    terms[0] = 0
    return terms


@functools.cache
def _weighted_hermite() -> tuple[Floats, Floats]:
    """Quadrature nodes z, and each orthonormal Hermite polynomial times the weights there."""
    z, weights = normal_quadrature()
    rows = [weights, weights * z]
    for k in range(2, _TERMS):
        rows.append((z * rows[-1] - math.sqrt(k - 1) * rows[-2]) / math.sqrt(k))
    return z, np.array(rows)
