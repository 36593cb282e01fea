"""Where the extra bars of different loads lie in the same place.

A *set* is one load's extra bars along one axis. Sets of the same size and spacing are *like*. Like
sets that overlap are laid as one, and so count once. Any others lie side by side, and must all fit
between the bars of the mat. Sets in slabs of different thickness are at different levels, and never
meet.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from raftxl.arrays import Bools, Floats, Ints
from raftxl.codes.slab import METRE
from raftxl.design import geometry
from raftxl.design.job import Job
from raftxl.design.limit_states.provided_steel import BarLayer

_TOUCHING = 1e-6  # m: sets that overlap by no more than this only touch
_MOST_NAMED = 4  # loads in the name of one place


def anchored_boxes(job: Job, load: Ints, axis: Ints | int, diameter: Floats) -> Floats:
    """The rectangles that loads' extra bars along `axis` fill, with their anchorage at each end.

    `load` holds the loads' indices, and `diameter` is the bars' in mm. The arguments broadcast. The
    result is [..., axis, low and high end] in m, along each load's own axes. Those are x and y,
    except for a skew wall.
    """
    layout = job.layout
    beyond = job.code.anchorage(diameter, METRE * layout.h[load]) / METRE
    added = beyond[..., None] * layout.bar_ends[load, axis]
    return np.asarray(layout.zones[load, axis] + added[..., None] * [-1, 1])


def named(job: Job, loads: Ints) -> str:
    """The names of the loads at these indices, as "A + B" or "A + B + C + 5 more"."""
    names = [job.loads[index].name for index in loads]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    return " + ".join(names)


class Overlaps:
    """Which sets of extra bars along one axis overlap.

    Args:
        loads: the indices of the loads to consider.
        extras: the extra bars of each of them.

    Attributes:
        loads: the index of the load of each set. A load with no such bars is left out.
    """

    def __init__(self, job: Job, axis: int, loads: Ints, extras: BarLayer) -> None:
        layout = job.layout
        is_laid = (extras.bar > 0) & layout.runs[loads, axis]
        self.loads, self._extras = loads[is_laid], extras[is_laid]

        # `_meet` is [set, set]. Two sets can meet only if their bounding boxes along x and y, which
        # are `_bounds`, overlap.
        boxes = anchored_boxes(job, self.loads, axis, self._extras.bar)
        axes = layout.axes[self.loads]
        middles = (boxes.mean(axis=-1)[:, None] @ axes)[:, 0]
        halves = np.diff(boxes)[..., 0] / 2
        reach = (halves[:, None] @ np.abs(axes))[:, 0]
        self._bounds = middles[..., None] + reach[..., None] * [-1, 1]
        self._meet = geometry.overlap(self._bounds[:, None], self._bounds).min(axis=-1) > _TOUCHING
        self._meet &= layout.h[self.loads, None] == layout.h[self.loads]

        # A skew wall's set fills only part of its box. Two rectangles are apart if a side of
        # either one separates them.
        for skew in np.flatnonzero(layout.is_skew[self.loads]):
            offsets = np.abs((middles - middles[skew]) @ axes[skew].T)
            others = (halves[:, None] @ np.abs(axes @ axes[skew].T))[:, 0]
            apart = (offsets > halves[skew] + others - _TOUCHING).any(axis=1)
            self._meet[skew, apart] = self._meet[apart, skew] = False
        bar, spacing = self._extras.bar, self._extras.spacing
        self._like = (bar[:, None] == bar) & (spacing[:, None] == spacing)

    def joined(self) -> list[Ints]:
        """The indices of the loads in each group whose bars are laid as one.

        Like sets are in one group if they overlap, directly or through other like sets. A set that
        overlaps no like set is a group by itself.
        """
        count, run = connected_components(self._meet & self._like, directed=False)
        return [self.loads[run == each] for each in range(count)]

    def crowds(self) -> tuple[Bools, BarLayer]:
        """The places where unlike sets lie together, as arrays [place, set].

        The first says which sets are at each place. The second has their bars, with like sets
        counted once and no bars for the rest. A place may be listed more than once.
        """
        if not (self._meet & ~self._like).any():
            return np.zeros((0, len(self.loads)), dtype=bool), self._extras[None][:0]
        # The area common to any number of boxes has its low x from one box and its low y from at
        # most one other. So it is enough to test a point just inside the low corner of each pair's
        # overlap, and to see which sets are present there.
        first, second = np.nonzero(np.triu(self._meet, 1))
        low, high = self._bounds[..., 0], self._bounds[..., 1]
        corner = np.maximum(low[first], low[second])[:, None] + _TOUCHING
        present = ((corner > low) & (corner < high)).all(axis=-1)
        present &= self._meet[first] & self._meet[second]
        # A set does not count where a like set that comes before it is present too.
        counted = present & (1.0 * present @ np.triu(self._like, 1) == 0)
        unlike = counted.sum(axis=1) > 1
        counted, extras = counted[unlike], self._extras
        bars = BarLayer.of(extras.bar * counted, np.where(counted, extras.spacing, np.inf))
        return present[unlike], bars
