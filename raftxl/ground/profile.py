"""The mean and scatter of a hole's readings over a zone of depth.

A *reading* is an SPT blow count or a cone's resistance. Each stands for the ground halfway to its
neighbours. A *void* is a long gap with no readings. It lowers the `coverage`, but not the weights
of the readings beside it. Depths are in m.
"""

from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats

# m. A reading on the zone's edge is inside it, however the edge's depth was rounded.
_ON_THE_EDGE = 1e-9
# Readings are evenly spaced if their gaps differ by less than this fraction.
_EVEN = 0.02
# m. How far a reading may reach beyond the ends of the hole, and in `coverage` toward a void. It is
# half the usual SPT interval.
_LONGEST_REACH = 0.75
# m. How far a lone reading stands for on each side: half the SPT's test drive.
_TEST_REACH = 0.15
# A gap is a break in a sounding if it is longer than the depth spanned by this many readings above
# it, and by as many below it.
_CLOSE_RUN = 10


@dataclass(frozen=True)
class Zone:
    """The readings within a zone, with weights that add up to 1."""

    values: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.values)

    @property
    def cov(self) -> float:
        """The coefficient of variation of single readings.

        With equal weights it is the sample COV, whose variance divides by n − 1. It needs at least
        two readings.
        """
        spread = self.weights @ (self.values - self.mean) ** 2
        return float(np.sqrt(spread / (1 - self.weights @ self.weights)) / self.mean)


class Profile:
    """Readings against depth, given in any order. Readings at one depth share its weight.

    `levels` holds the distinct depths, in rising order.
    """

    def __init__(self, depths: Floats, values: Floats) -> None:
        order = np.argsort(depths, kind="stable")
        self._values = values[order]
        self.levels, self._level_of, self._sharing = np.unique(
            depths[order], return_inverse=True, return_counts=True
        )
        # Each level stands for the depths between two of `_bounds`, which lie midway between
        # levels.
        gaps = np.diff(self.levels)
        ends = np.minimum(gaps[[0, -1]] / 2, _LONGEST_REACH) if gaps.size else [_TEST_REACH] * 2
        middles = self.levels[:-1] + gaps / 2
        self._bounds = np.r_[self.levels[0] - ends[0], middles, self.levels[-1] + ends[1]]
        self._voids = _voids(self.levels)

    def zone(self, top: float, bottom: float) -> Zone:
        """Return the readings from `top` to `bottom`, with their weights.

        Evenly spaced readings weigh the same. Otherwise each weighs as the thickness of the zone
        that is nearest to it.
        """
        first, last = np.searchsorted(self.levels, [top - _ON_THE_EDGE, bottom + _ON_THE_EDGE])
        gaps = np.diff(self.levels[first:last])
        if gaps.size and np.ptp(gaps) > _EVEN * gaps.max():
            lengths = np.diff(np.clip(self._bounds[first : last + 1], top, bottom))
        else:
            lengths = np.ones(last - first)
        inside = slice(*np.searchsorted(self._level_of, [first, last]))
        level = self._level_of[inside]
        weights = lengths[level - first] / self._sharing[level]
        return Zone(self._values[inside], weights / (weights.sum() or 1.0))

    def coverage(self, top: float, bottom: float) -> float:
        """Return the fraction of the zone that the readings reach, less any voids between them."""
        reached = np.ptp(np.clip(self._bounds[[0, -1]], top, bottom))
        missing = np.diff(np.clip(self._voids, top, bottom)).sum()
        return float((reached - missing) / (bottom - top))


def _voids(levels: Floats) -> Floats:
    """Return the voids between readings, as [void, top and bottom].

    A void is a break in a closely spaced sounding, or the middle of any other gap over 3 m long.
    """
    gaps = np.diff(levels)
    at = np.arange(len(gaps))
    # The depth spanned by the `_CLOSE_RUN` readings on each side, or infinity if there are fewer.
    above = levels[at] - np.r_[[-np.inf] * _CLOSE_RUN, levels][at]
    below = np.r_[levels, [np.inf] * _CLOSE_RUN][at + 1 + _CLOSE_RUN] - levels[at + 1]
    broken = gaps > np.maximum(np.maximum(above, below), 2 * _TEST_REACH)
    void = broken | (gaps > 4 * _LONGEST_REACH)
    reach = np.where(broken, 0.0, _LONGEST_REACH)
    return np.asarray(np.c_[levels[:-1] + reach, levels[1:] - reach][void])
