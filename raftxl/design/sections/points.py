"""Points all over the slab, for what may pass its limit anywhere."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from raftxl.arrays import Floats, Ints, numbered
from raftxl.design import geometry
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import Layout

_FEWEST_POINTS, _MOST_POINTS = 300, 900
_AROUND = np.mgrid[-2:3, -2:3].reshape(2, -1).T / 4  # in steps of the grid


@dataclass(frozen=True, eq=False)
class Points:
    layout: Layout
    step: float
    points: Floats

    @classmethod
    def over(cls, layout: Layout, step: float, places: Sequence[Sequence[float]]) -> Self:
        """A grid, the slab's edges, the loads' centres and any `places` given."""
        step = np.clip(step, *np.sqrt(layout.slab.area / np.array([_MOST_POINTS, _FEWEST_POINTS])))
        lines = [np.linspace(a, b, int((b - a) / step) + 2)[1:-1] for a, b in layout.bounds]
        grid = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
        counts = np.ceil(geometry.lengths(layout.edges) / step).astype(np.intp)
        rim = geometry.divided(layout.edges, counts)[0][:, 0]
        inner = grid[shapely.contains_xy(layout.slab, *grid.T)]
        points = np.vstack([np.reshape(places, (-1, 2)), layout.centres, rim, inner])
        return cls(layout, step, points)

    def finer_around(self, chosen: Ints) -> Self:
        """With closer points round these, since a peak can lie between those of the grid."""
        near = (self.points[chosen, None] + self.step * _AROUND).reshape(-1, 2)
        near = near[shapely.contains_xy(self.layout.slab, *near.T)]
        return replace(self, points=np.vstack([self.points, near]))

    def patches(self, count: int) -> Ints:
        """The number of the patch that holds each point, with `count` along each side."""
        bounds = self.layout.bounds
        shares = (self.points - bounds.mean(axis=1)) / np.ptp(bounds, axis=1)
        return numbered(*np.round(shares * (count - 0.01)).T)

    def settlement(self, parts: Parts) -> Floats:
        """[point, component, part], as are the others."""
        return parts.solution.at("settlement", self.points)[:, None]

    def distortion(self, parts: Parts) -> Floats:
        return parts.solution.distortion_at(self.points)

    def pressure(self, parts: Parts) -> Floats:
        """On elastic ground, where it has no bound at an edge, it is a mean over a square metre."""
        return parts.solution.bearing_pressure_at(self.points)[:, None]


def size_of(components: Floats) -> Floats:
    """The one component, or the length of the two."""
    return np.hypot(*components.swapaxes(0, 1)) if components.shape[1] == 2 else components[:, 0]
