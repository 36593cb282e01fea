"""Importance sampling from a mixture of normal densities, among the standard normals u.

Samples are drawn where failure is likely. Each then counts by its *weight*, which is the standard
normal density over the density that it was drawn from.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from raftxl.arrays import Bools, Floats
from raftxl.reliability.surface import lengths

# Samples are drawn this many at a time.
_CHUNK = 5_000
# The fewest samples after which the COV is trusted to stop the sampling.
_FEWEST_SAMPLES = 4 * _CHUNK
# Drawing this share of the samples about the origin bounds every weight.
_AT_ORIGIN = 0.1
# The share that is drawn from the density which `covering` adds.
_FITTED = 0.35


@dataclass(frozen=True)
class Mixture:
    """A density to sample from: a sum of normal densities, each with unit variance but the last.

    Attributes:
        centres: [density, dimension].
        shares: the probability of drawing from each. They add up to 1.
        axes: [dimension, axis], orthonormal axes along which the last density is stretched.
        stretch: its standard deviation along each of those axes.
    """

    centres: Floats
    shares: Floats
    axes: Floats
    stretch: Floats

    @classmethod
    def about(cls, points: Floats) -> Self:
        """A density about each of `points` [point, dimension], and one about the origin.

        A point's share goes as the square root of Φ(−distance), so that remote ones still
        get some samples.
        """
        shares = special.softmax(special.log_ndtr(-lengths(points)) / 2)
        dimension = points.shape[1]
        return cls(
            np.vstack([np.zeros(dimension), points]),
            np.append(_AT_ORIGIN, (1 - _AT_ORIGIN) * shares),
            np.empty((dimension, 0)),
            np.empty(0),
        )

    def covering(self, sample: Floats) -> Self:
        """This mixture with one more density, fitted to the points of `sample` [point, dimension].

        It is as wide as the sample along any axis where that is clearly wider than 1. Along the
        others it takes the sample's median width, but at least 1.
        """
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(sample.T)))
        wide = variances > (1 + 3 * math.sqrt(sample.shape[1] / len(sample))) ** 2
        stretch = np.sqrt(np.where(wide, variances, max(1, np.median(variances))))
        return replace(
            self,
            centres=np.vstack([self.centres, sample.mean(axis=0)]),
            shares=np.append((1 - _FITTED) * self.shares, _FITTED),
            axes=axes,
            stretch=stretch,
        )

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` random points, as [point, dimension]."""
        counts = rng.multinomial(count, self.shares)
        u = rng.standard_normal((count, self.centres.shape[1]))
        last = u[count - counts[-1] :]
        last += (last @ self.axes * (self.stretch - 1)) @ self.axes.T
        u += self.centres.repeat(counts, axis=0)
        return u

    def log_weights(self, u: Floats) -> Floats:
        """The logarithm of each point's weight: the standard normal density over this one."""
        # [density, point]: the logarithm of each density over the standard normal one.
        ratios = self.centres @ u.T - np.vecdot(self.centres, self.centres)[:, None] / 2
        along = (u - self.centres[-1]) @ self.axes
        ratios[-1] += along**2 @ (1 - self.stretch**-2) / 2 - np.log(self.stretch).sum()
        return -_log_of_sum(ratios + np.log(self.shares)[:, None])


def _log_of_sum(logs: Floats) -> Floats:
    """The log of the sum of exp(logs) down the first axis, several times faster than SciPy's."""
    greatest = logs.max(axis=0)
    return np.asarray(greatest + np.log(np.exp(logs - greatest).sum(axis=0)))


def weighted_mean(
    event: Callable[[Floats], Bools],
    mixture: Mixture,
    rng: np.random.Generator,
    budget: int,
    target: float = 0.0,
) -> tuple[float, float, int]:
    """Estimate the probability of an `event`, which says of each point whether it holds there.

    Sampling stops after `budget` samples. It stops sooner, though not before `_FEWEST_SAMPLES`,
    once the estimate's coefficient of variation is down to `target`. Returns the probability, its
    coefficient of variation, and the number of samples taken. If the event was never seen, the
    first two are 0 and infinity.
    """
    # The sums of the weights and of their squares are kept as logarithms, lest they underflow.
    count, total, squares, cov = 0, -math.inf, -math.inf, math.inf
    while count < budget and not (cov <= target and count >= _FEWEST_SAMPLES):
        u = mixture.draw(rng, min(_CHUNK, budget - count))
        logs = mixture.log_weights(u[event(u)])
        if len(logs):
            total = float(np.logaddexp(total, _log_of_sum(logs)))
            squares = float(np.logaddexp(squares, _log_of_sum(2 * logs)))
        count += len(u)
        if total > -math.inf:
            cov = math.sqrt(max(math.exp(squares - 2 * total) - 1 / count, 1 / count**2))
    return math.exp(total) / count, cov, count
