"""The largest area of a plan that can carry an eccentric load at an even pressure.

This limits the effective area in bearing, on a plan that is not a rectangle. Lengths are in m.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from raftxl.arrays import Floats, Real

if TYPE_CHECKING:
    from shapely import Polygon

# The number of evenly spread directions that are tried.
_DIRECTIONS = 36
# The directions square to this many of the convex hull's longest sides are tried too.
_MOST_SIDES = 12
# In each direction: the number of blocks that are cut, and of steps in the table made from them.
_CUTS, _STEPS = 24, 96


@dataclass(frozen=True, eq=False)
class StressBlocks:
    """A table of *blocks*. A block is all of the plan that lies beyond a straight line.

    No shape of the same area within the plan has its centroid farther out than a block does. So a
    load that is farther out than a block's centroid can bear evenly only on a smaller area.

    Attributes:
        directions: [direction, x and y]. Unit vectors, square to the lines.
        reach: [direction]. The distance from the plan's centroid to its farthest point.
        areas: [direction, step]. The area in m² of the block whose centroid is that many steps out.
            `_STEPS` steps make up the reach.
    """

    directions: Floats
    reach: Floats
    areas: Floats

    @classmethod
    def of(cls, plan: "Polygon") -> Self:
        """Make the table for a plan, whose centroid must be at the origin."""
        import shapely
        from shapely import affinity

        # Points and directions are held as complex numbers, so that a product turns them.
        corners = shapely.get_coordinates(shapely.orient_polygons(plan.convex_hull)) @ [1, 1j]
        sides = np.diff(corners)
        sides = sides[np.argsort(-np.abs(sides).round(6), kind="stable")[:_MOST_SIDES]]
        outward = -1j * sides / np.abs(sides)
        # The even directions turn with the plan, so that its angle to the axes changes nothing.
        turns = np.append(
            outward, outward[0] * np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
        )
        reach, areas, size = [], [], 2 * np.abs(corners).max()
        # Turn the plan so that each direction lies along x, cut its blocks, and tabulate their
        # areas against the positions of their centroids.
        for turn in turns:
            turned = affinity.rotate(plan, -np.angle(turn), origin=(0, 0), use_radians=True)
            low, _, high, _ = turned.bounds
            cuts = np.linspace(low, high, _CUTS, endpoint=False)
            blocks = shapely.intersection(turned, shapely.box(cuts, -size, size, size))
            centroids = np.append(shapely.get_x(shapely.centroid(blocks)), high)
            steps = np.linspace(0, high, _STEPS + 1)
            areas.append(np.interp(steps, centroids, np.append(shapely.area(blocks), 0)))
            reach.append(high)
        return cls(np.column_stack([turns.real, turns.imag]), np.array(reach), np.array(areas))

    def largest_area(self, x: Real, y: Real) -> Floats:
        """Return the most area, in m², that can bear a load at x and y from the centroid.

        It is the least over all the directions, and is next to 0 outside the plan's convex hull.
        """
        offsets = np.stack(np.broadcast_arrays(x, y), axis=-1) @ self.directions.T
        steps = np.clip(np.nan_to_num(offsets / self.reach), 0, 1 - 1e-12) * _STEPS
        below, rows = steps.astype(np.intp), np.arange(len(self.reach))
        nearer, farther = self.areas[rows, below], self.areas[rows, below + 1]
        return np.asarray((nearer + (steps - below) * (farther - nearer)).min(axis=-1))
