"""Points all over the slab, at which settlement, distortion and bearing pressure are read.

These results have no section of their own, since they may pass their limit anywhere. Each is read
for every *part*, which is a set of loads that was analysed by itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from raftxl.arrays import Floats, Ints, numbered
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import Layout

# The grid's step is adjusted if need be, so that it has between about these numbers of points.
_FEWEST_POINTS, _MOST_POINTS = 300, 900
# The offsets of a finer grid of 5 × 5 points round one point, in steps of the main grid.
_AROUND = np.mgrid[-2:3, -2:3].reshape(2, -1).T / 4


@dataclass(frozen=True, eq=False)
class Points:
    """The `points` [point, x and y] on a slab, and the `step` of their grid, all in m."""

    layout: Layout
    step: float
    points: Floats

    @classmethod
    def over(cls, layout: Layout, step: float, places: Sequence[Sequence[float]]) -> Self:
        """Return a grid about `step` apart, with points on the edges and at each load's centre.

        The step is changed if it would give too few points or too many. `places` are further points
        to include, as x and y. They come first.
        """
        step = np.clip(step, *np.sqrt(layout.slab.area / np.array([_MOST_POINTS, _FEWEST_POINTS])))
        lines = [np.linspace(a, b, int((b - a) / step) + 2)[1:-1] for a, b in layout.bounds]
        grid = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
        counts = np.ceil(geometry.lengths(layout.edges) / step).astype(np.intp)
        rim = geometry.divided(layout.edges, counts)[0][:, 0]
        inner = grid[shapely.contains_xy(layout.slab, *grid.T)]
        points = np.vstack([np.reshape(places, (-1, 2)), layout.centres, rim, inner])
        return cls(layout, step, points)

    def finer_around(self, chosen: Ints) -> Self:
        """Return a copy with closer points added round those at the indices `chosen`.

        A peak can lie between the points of the grid. The new points come last.
        """
        near = (self.points[chosen, None] + self.step * _AROUND).reshape(-1, 2)
        near = near[shapely.contains_xy(self.layout.slab, *near.T)]
        return replace(self, points=np.vstack([self.points, near]))

    def patches(self, count: int) -> Ints:
        """Divide the plan into patches, and return the number of the patch that holds each point.

        There are about `count` along each side. They are laid out from the middle of the slab.
        """
        bounds = self.layout.bounds
        shares = (self.points - bounds.mean(axis=1)) / np.ptp(bounds, axis=1)
        return numbered(*np.round(shares * (count - 0.01)).T)

    def settlement(self, parts: Parts) -> Floats:
        """Return the settlement in mm, as [point, 1, part]."""
        return parts.solution.at("settlement", self.points)[:, None]

    def distortion(self, parts: Parts) -> Floats:
        """Return the slab's slope less the raft's tilt, as [point, along x and y, part]."""
        return parts.solution.distortion_at(self.points)

    def pressure(self, parts: Parts) -> Floats:
        """Return the bearing pressure in kPa, as [point, 1, part].

        On elastic ground the pressure has no bound at an edge, so it is a mean over about 1 m².
        """
        return parts.solution.bearing_pressure_at(self.points)[:, None]


def size_of(components: Floats) -> Floats:
    """Reduce [point, component, ...] to [point, ...].

    Two components are a vector, and give its length. A single one is returned with its sign.
    """
    return np.hypot(*components.swapaxes(0, 1)) if components.shape[1] == 2 else components[:, 0]
