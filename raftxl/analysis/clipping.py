"""Cuts many lines or convex polygons at once, and integrates over the pieces.

It is how loads and the soil's cells are shared exactly among the elements. A mesh makes many
thousands of pieces, so they are all held in flat arrays and cut together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from raftxl.arrays import Floats, Ints, ragged

# Six points in a triangle that integrate any quartic exactly (Strang and Fix). Each point
# is given as weights on the three corners, [point, corner], and the points' own weights add up to
# 1.
_INNER, _OUTER = 0.445948490915965, 0.091576213509771
TRIANGLE_POINTS = np.vstack([a + (1 - 3 * a) * np.eye(3) for a in (_INNER, _OUTER)])
TRIANGLE_WEIGHTS = np.repeat([0.223381589678011, 1 / 3 - 0.223381589678011], 3)


@dataclass(frozen=True, eq=False)
class Polygons:
    """Many convex polygons in two flat arrays.

    `corners` [corner, 2] lists each polygon's corners in order, one polygon after another. `owners`
    gives the number of the polygon to which each corner belongs.
    """

    corners: Floats
    owners: Ints

    @classmethod
    def of(cls, polygons: Sequence[shapely.Polygon]) -> Self:
        """From convex shapely polygons, numbered in their order."""
        corners, owners = shapely.get_coordinates(polygons, return_index=True)
        kept = np.diff(owners, append=-1) == 0  # a ring repeats its first corner
        return cls(corners[kept], owners[kept])

    def taken(self, chosen: Ints) -> "Polygons":
        """The polygons with the numbers `chosen`, which may repeat, numbered afresh from 0."""
        counts = np.bincount(self.owners)
        owners, steps = ragged(counts[chosen])
        return Polygons(self.corners[(np.cumsum(counts) - counts)[chosen][owners] + steps], owners)

    def clipped(self, heights: Floats) -> "Polygons":
        """The part of each polygon where a linear function is not negative.

        `heights` are that function's values at the corners. The polygons keep their numbers, and
        one that is wholly cut away is left with no corners.
        """
        # `following` is the next corner round each polygon.
        first = np.flatnonzero(np.diff(self.owners, prepend=-1))
        following = np.arange(1, len(heights) + 1)
        following[np.flatnonzero(np.diff(self.owners, append=-1))] = first
        # Each corner gives up to two new ones: itself, if its height is not negative, and then the
        # point on the side that follows it where the height changes sign, if there is one.
        kept = np.column_stack([heights >= 0, heights * heights[following] < 0])
        source, crossing = np.nonzero(kept)
        corners, edge = self.corners[source], source[crossing > 0]
        along = heights[edge] / (heights[edge] - heights[following[edge]])
        steps = self.corners[following[edge]] - self.corners[edge]
        corners[crossing > 0] += along[:, None] * steps
        return Polygons(corners, self.owners[source])

    def on_grid(self, x: Floats, y: Floats) -> tuple["Polygons", Ints, Ints]:
        """Cut the polygons at the grid lines `x` and `y`.

        Returns the pieces, and two arrays that are indexed by a piece's number: the polygon that it
        came from, and its cell. Cell (i, j) is numbered i × (len(y) − 1) + j.
        """
        pieces, sources, cells = self, np.arange(self.owners.max(initial=-1) + 1), None
        # Along each axis in turn, copy a piece for each strip that it spans, and clip it to that.
        for axis, lines in enumerate((x, y)):
            first = np.flatnonzero(np.diff(pieces.owners, prepend=-1))
            low, high = (
                locate(lines, extreme.reduceat(pieces.corners[:, axis], first) + nudge)[0]
                for extreme, nudge in ((np.minimum, 1e-10), (np.maximum, -1e-10))
            )
            which, steps = ragged(np.maximum(high - low, 0) + 1)
            strips, chosen = low[which] + steps, pieces.owners[first][which]
            pieces, sources = pieces.taken(chosen), sources[chosen]
            cells = strips if cells is None else cells[chosen] * (len(y) - 1) + strips
            pieces = pieces.clipped(pieces.corners[:, axis] - lines[strips[pieces.owners]])
            pieces = pieces.clipped(lines[strips[pieces.owners] + 1] - pieces.corners[:, axis])
        assert cells is not None
        return pieces, sources, cells

    def quadrature(self) -> tuple[Floats, Floats, Ints]:
        """A rule that integrates any quartic exactly over the polygons.

        Each polygon is cut into a fan of triangles. Returns their points [triangle, 6, 2], the area
        that each point stands for [triangle, 6], and the polygon that owns each triangle.
        """
        is_first = np.diff(self.owners, prepend=-1) != 0
        apex = np.maximum.accumulate(np.where(is_first, np.arange(len(is_first)), 0))
        middle = np.flatnonzero(~is_first & (np.diff(self.owners, append=-1) == 0))
        triangles = self.corners[np.column_stack([apex[middle], middle, middle + 1])]
        areas = np.abs(signed_areas(triangles))
        kept = areas > 1e-14
        weights = np.outer(areas[kept], TRIANGLE_WEIGHTS)
        return TRIANGLE_POINTS @ triangles[kept], weights, self.owners[middle[kept]]


def signed_areas(triangles: Floats) -> Floats:
    """The areas of triangles [triangle, corner, 2], positive where they run anticlockwise."""
    a, b = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2


def locate(lines: Floats, where: Floats) -> tuple[Ints, Floats]:
    """The interval between `lines` that holds each coordinate, and the fraction along it.

    A coordinate beyond the lines is taken to be at the nearer end.
    """
    inside = np.clip(where, lines[0], lines[-1])
    index = np.searchsorted(lines[1:-1], inside, side="right")
    return index, (inside - lines[index]) / (lines[index + 1] - lines[index])


def split_on_grid(segments: Floats, x: Floats, y: Floats) -> tuple[Ints, Floats, Floats]:
    """Cut `segments` [segment, end, 2] at the grid lines `x` and `y`.

    Returns each piece's segment, its ends [piece, end, 2], and its share of the segment's length.
    """
    # List the fractions along each segment of its ends and of its crossings, and sort them.
    every = np.arange(len(segments))
    owners, fractions = [every, every], [np.zeros(len(every)), np.ones(len(every))]
    for axis, lines in enumerate((x, y)):
        start, end = segments[:, :, axis].T
        low = np.searchsorted(lines, np.minimum(start, end), side="right")
        which, steps = ragged(np.maximum(np.searchsorted(lines, np.maximum(start, end)) - low, 0))
        owners.append(which)
        fractions.append((lines[low[which] + steps] - start[which]) / (end - start)[which])
    owner, along = np.concatenate(owners), np.concatenate(fractions)
    # A fraction is at most 1, so this key sorts by segment first, and then along each segment.
    order = np.argsort(2.0 * owner + along, kind="stable")
    owner, along = owner[order], along[order]
    same = np.flatnonzero(owner[1:] == owner[:-1])
    owner, ends = owner[same], np.column_stack([along[same], along[same + 1]])
    pieces = segments[owner, :1] + ends[:, :, None] * np.diff(segments, axis=1)[owner]
    return owner, pieces, ends[:, 1] - ends[:, 0]
