"""How large a triangle should be at each point: small at loads, edges and re-entrant corners.

A *size* is the length of a triangle's side, in m. A *feature* is a line or point of the plan near
which the mesh must be fine. A *zone* is an area of the plan with one thickness and one k. The
*elastic length* is the distance over which the slab spreads a load. `detail` says what the mesh is
for (see `spacing.Detail`). The fractions that set the sizes are tuning values, from no design code.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from raftxl.analysis.cells import grid_points
from raftxl.analysis.spacing import Box, Detail, elastic_length_of
from raftxl.arrays import Floats
from raftxl.model.loads import Load
from raftxl.model.plan import inner_corners
from raftxl.model.raft import Raft

# For each detail of mesh: how much the size grows per metre, and a factor on the size at features.
_GROWTH = {"result": 0.5, "checks": 0.5, "coarse": 0.7}
_SCALE = {"result": 0.6, "checks": 0.9, "coarse": 1.2}
# The most points that stand for one feature when distances to it are measured.
_MOST_MARKS = 2_000
# About this many rows of small triangles surround each feature.
_ROWS_AT_A_FEATURE = 5


@dataclass(frozen=True, eq=False)
class Sizes:
    """The size of triangle wanted all over a plan. It grows with the distance from each feature.

    Attributes:
        features: shapely lines and points.
        wanted: the size beside each feature.
        largest: the size at which growth stops.
        growth: how much the size grows for each metre from a feature.
        widest: the largest size that the plan has room for.
        focus: if given, sizes grow further with the distance outside this box, up to `widest`.
    """

    features: Sequence[shapely.Geometry]
    wanted: Floats
    largest: float
    growth: float
    widest: float
    focus: Box | None = None

    def at(self, points: Floats) -> Floats:
        """The size wanted at each of `points` [point, 2]."""
        sizes = np.full(len(points), self.largest)
        for size, tree in self._marks:
            reach = (self.largest - size) / self.growth
            distance = tree.query(points, distance_upper_bound=reach)[0]
            sizes = np.minimum(sizes, size + self.growth * distance)
        if self.focus:
            low, high = np.reshape(self.focus, (2, 2))
            outside = np.hypot(*(points - np.clip(points, low, high)).T)
            sizes = np.minimum(sizes + self.growth * outside, max(self.widest, self.largest))
        return sizes

    def relaxed(self) -> "Sizes":
        """The same sizes at every feature, with only the plan to limit their growth elsewhere."""
        return replace(self, largest=max(self.widest, self.largest))

    def coarsened(self, factor: float) -> "Sizes":
        """Sizes `factor` times as large at the features. The largest grows by much less."""
        wanted = self.wanted * factor
        return replace(self, wanted=wanted, largest=max(self.largest * factor**0.3, wanted.min()))

    @cached_property
    def _marks(self) -> list[tuple[float, KDTree]]:
        """Points along the features, in groups that want much the same size.

        Each group is its least size, and a tree that finds the distance to its nearest point.
        """
        features = np.array(self.features, dtype=object)
        # Each doubling of size is divided into three groups.
        groups = np.floor(3 * np.log2(self.wanted))
        marks: list[tuple[float, KDTree]] = []
        for group in np.unique(groups[self.wanted < self.largest]):
            size, chosen = self.wanted[groups == group].min(), features[groups == group]
            step = np.maximum(size / 2, shapely.length(chosen) / _MOST_MARKS)
            marks.append((size, KDTree(shapely.get_coordinates(shapely.segmentize(chosen, step)))))
        return marks


def sizes_for(raft: Raft, loads: Sequence[Load], detail: Detail, elastic_length: float) -> Sizes:
    """The sizes for a raft, before any coarsening.

    The features are the zones' edges, the loads' faces, any free edge beside a load, and the
    re-entrant corners. `elastic_length` is from `main_elastic_length`.
    """
    coarse = detail == "coarse"
    breadth = 4 * raft.area / raft.plan.length  # the side, if the plan is square
    largest = min(elastic_length, breadth / 5) if coarse else min(0.7 * elastic_length, breadth / 6)
    if raft.mesh:
        largest = max(largest, 2 * raft.mesh) if coarse else 2 * raft.mesh
    features: list[shapely.Geometry] = []
    wanted = []

    def want(feature: shapely.Geometry, size: float) -> None:
        """Add a feature, with its `size` scaled for the detail and kept within bounds."""
        features.append(feature)
        wanted.append(min(max(size, elastic_length / 40) * _SCALE[detail], largest))

    # The twisting moment falls to zero within about a thickness of a free edge, and it is
    # greatest where a load stands close by.
    for zone, thickness, k in raft.zones:
        own_length = elastic_length_of(raft, thickness, k)
        want(zone.boundary, min(max(thickness, min(own_length, elastic_length) / 5), own_length))
        if own_length < 0.8 * elastic_length:  # a small zone that is thin, or on stiff ground
            want(
                shapely.GeometryCollection([zone.boundary, _points_over(zone, own_length)]),
                0.7 * own_length,
            )
    edges = raft.plan.boundary
    for load in loads:
        size, thickness = _size_and_thickness_at(load, raft)
        want(load.footprint.boundary, min(size, max(thickness, elastic_length / 5)))
        if not coarse and edges.distance(load.footprint) < thickness / 2:
            want(
                edges.intersection(load.footprint.buffer(thickness / 2, quad_segs=2)),
                min(size, thickness) / 2,
            )
    for corner, thickness in inner_corners(raft.plan, raft.pieces):
        want(shapely.Point(corner), thickness / 3)
    return Sizes(features, np.array(wanted), largest, _GROWTH[detail], widest=breadth / 6)


def _size_and_thickness_at(load: Load, raft: Raft) -> tuple[float, float]:
    """The size that a load's own shape asks for at its faces, and the slab's thickness under it."""
    narrow, long = sorted((load.size_x, load.size_y))
    if load.width is None:
        return max(0.8 * narrow, min(long / 5, 1.5 * narrow)), raft.thickness_at(load.x, load.y)
    # A ring is meshed as a wall, but never more coarsely than a solid column. The slab spreads the
    # load of a thin shell, so nothing is gained by sizes far below the slab's thickness.
    thickness = min(raft.thickness_at(patch.x, patch.y) for patch in load.patches)
    return min(0.8 * long, 1.5 * max(load.width, thickness / 4)), thickness


def main_elastic_length(raft: Raft) -> float:
    """The least elastic length in m among the large zones.

    A zone is large if it has at least a fifth of the area of the largest. A small pit or soft spot
    should not set the size of the whole mesh.
    """
    least_area = max(zone.area for zone, _, _ in raft.zones) / 5
    return min(
        elastic_length_of(raft, h, k) for zone, h, k in raft.zones if zone.area >= least_area
    )


def _points_over(zone: shapely.Geometry, step: float) -> shapely.MultiPoint:
    """A grid of points all over a zone, `step` m apart unless that would make too many."""
    step = max(step, math.sqrt(shapely.envelope(zone).area / _MOST_MARKS))
    x0, y0, x1, y1 = shapely.bounds(zone)
    points = grid_points(np.arange(x0, x1, step), np.arange(y0, y1, step))
    return shapely.MultiPoint(points[shapely.contains_xy(zone, *points.T)])


def rough_count(sizes: Sizes, plan: shapely.Polygon) -> float:
    """A low estimate of how many corners the mesh will have, to coarsen it before it is made."""
    return max(_counts(sizes, plan))


def likely_count(sizes: Sizes, plan: shapely.Polygon) -> float:
    """About how many corners of triangles will lie in the focus."""
    inside, along = _counts(sizes, plan)
    return inside + _ROWS_AT_A_FEATURE * along


def _counts(sizes: Sizes, plan: shapely.Polygon) -> tuple[float, float]:
    """How many squares of the largest size fill the plan, and how many sides line the features.

    If there is a focus, only what lies inside it is counted.
    """
    features, area = np.array(sizes.features, dtype=object), plan.area
    if sizes.focus:
        features = shapely.clip_by_rect(features, *sizes.focus)
        area = shapely.clip_by_rect(plan, *sizes.focus).area
    return area / sizes.largest**2, float((shapely.length(features) / sizes.wanted).sum())
