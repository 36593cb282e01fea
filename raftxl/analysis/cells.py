"""The cells of uniform soil pressure: a rectangular grid, cut to the slab.

The ground bears on the slab as one force on each cell. This module turns those forces into
pressures at points, means over squares, and totals inside polygons. In array shapes a *part* is one
of several sets of loads that were solved together. Lengths are in m and forces in kN.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike

from raftxl.analysis.clipping import locate, split_on_grid
from raftxl.analysis.matrices import Sparse, blocks, summed_rows, weighted_rows
from raftxl.analysis.spacing import midpoints
from raftxl.arrays import Bools, Floats, Ints

# On elastic ground the pressure at an edge has no bound, so the peak is taken as the mean over a
# square with this side, in m.
BEARING_SQUARE = 1.0

# With more parts than this, merging a sparse matrix's repeated entries saves more time than it
# costs.
_MANY_PARTS = 16


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of a grid that lie under the slab. A *cut* cell is only partly under it.

    Attributes:
        plan: the slab's outline, with its openings.
        x, y: the grid's lines.
        kept: each cell's index in the whole grid, rising. Cell (i, j) has i × (len(y) − 1) + j.
        areas: the area of each cell that is under the slab, in m².
        centres: [cell, 2], the centroid of that area.
        sizes: [cell, 2], the sides of a rectangle with the same radii of gyration as that area.
    """

    plan: shapely.Polygon
    x: Floats
    y: Floats
    kept: Ints
    areas: Floats
    centres: Floats
    sizes: Floats

    @classmethod
    def whole(cls, x: Floats, y: Floats) -> Self:
        """Every cell of the grid between the lines `x` and `y`, for a rectangular slab."""
        sizes, centres = grid_points(np.diff(x), np.diff(y)), grid_points(*map(midpoints, (x, y)))
        plan = shapely.box(x[0], y[0], x[-1], y[-1])
        return cls(plan, x, y, np.arange(len(sizes)), sizes.prod(axis=1), centres, sizes)

    @classmethod
    def cut(
        cls,
        plan: shapely.Polygon,
        x: Floats,
        y: Floats,
        cells: Ints,
        points: Floats,
        weights: Floats,
        least_fill: float,
    ) -> Self:
        """The cells of the grid that lie under `plan`, measured by a quadrature over the slab.

        Args:
            plan: the slab's outline.
            x, y: the grid's lines.
            cells: the index in the grid of the cell that holds each triangle of the quadrature.
            points: [triangle, 6, 2], its points.
            weights: [triangle, 6], the area that each point stands for.
            least_fill: a cell with less than this fraction of itself on the slab is left out.
        """
        grid = cls.whole(x, y)
        # Find each cell's area, and its first and second moments about the middle of the cell.
        offsets = points - grid.centres[cells, None]
        terms = np.concatenate([np.ones((*weights.shape, 1)), offsets, offsets**2], axis=2)
        totals = np.einsum("np,npt->tn", weights, terms)
        sums = np.column_stack([np.bincount(cells, each, len(grid.areas)) for each in totals])
        kept = np.flatnonzero(sums[:, 0] > least_fill * grid.areas)
        areas, means = sums[kept, 0], sums[kept, 1:] / sums[kept, :1]
        # A rectangle of side a has a radius of gyration of a/√12.
        sizes = np.sqrt(12 * np.maximum(means[:, 2:] - means[:, :2] ** 2, 1e-14))
        return cls(plan, x, y, kept, areas, grid.centres[kept] + means[:, :2], sizes)

    @cached_property
    def filled(self) -> Floats:
        """The fraction of each cell that is on the slab."""
        return np.asarray(self.areas / np.outer(np.diff(self.x), np.diff(self.y)).flat[self.kept])

    @cached_property
    def is_cut(self) -> Bools:
        """Whether the slab's edge crosses each cell."""
        return self.filled < 1 - 1e-6

    def size_at(self, points: Floats) -> Floats:
        """The sides [point, 2] of the grid's cell at each point."""
        pairs = zip((self.x, self.y), points.T, strict=True)
        return np.column_stack([np.diff(lines)[locate(lines, at)[0]] for lines, at in pairs])

    def spread(self, values: Floats) -> Floats:
        """Lay `values` [cell, part] out on the grid as [x, y, part], with zeros off the slab."""
        grid = np.zeros(((len(self.x) - 1) * (len(self.y) - 1), values.shape[1]))
        grid[self.kept] = values
        return grid.reshape(len(self.x) - 1, len(self.y) - 1, -1)

    def interpolation(self, points: Floats) -> Sparse:
        """[point, cell]: weights that interpolate bilinearly between the cells' centres.

        Each cell counts by the fraction of it that is on the slab, and each row adds up to 1.
        """
        columns, weights = _bilinear(midpoints(self.x), midpoints(self.y), points)
        nearest = np.minimum(np.searchsorted(self.kept, columns), len(self.kept) - 1)
        weights = (weights + 1e-12) * (self.kept[nearest] == columns) * self.filled[nearest]
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        return weighted_rows(nearest, weights, len(self.kept))

    def force_in(self, polygons: ArrayLike, forces: Floats) -> Floats:
        """The total of `forces` [cell, part] inside each polygon on the slab, as [polygon, part].

        By Green's theorem, the total is the integral ∮ q dy round the polygon, where q is the force
        per metre of y that lies at smaller x. Along an edge parallel to y, that integral is the
        difference between the running sums at its two ends.
        """
        shapes = np.atleast_1d(np.asarray(polygons, dtype=object))
        owners, edges = _edges(shapes)
        # Edges parallel to x add nothing. A skew edge is cut at the grid's lines, and each piece is
        # replaced by one parallel to y through its middle, which is exact within a cell.
        is_along_y = edges[:, 0, 0] == edges[:, 1, 0]
        skew = np.flatnonzero(~is_along_y & (edges[:, 0, 1] != edges[:, 1, 1]))
        source, pieces, _ = split_on_grid(edges[skew], self.x, self.y)
        pieces[:, :, 0] = pieces[:, :, 0].mean(axis=1, keepdims=True)
        owners = np.concatenate([owners[is_along_y], owners[skew[source]]])
        order = np.argsort(owners, kind="stable")
        ends = np.concatenate([edges[is_along_y], pieces])[order]
        # Read the running sum at the end of each edge, less that at its start.
        columns, weights = _bilinear(self.x, self.y, ends)
        weights[:, 0] *= -1
        size = len(self.x) * len(self.y)
        reader = summed_rows(owners[order], columns, weights, (len(shapes), size))
        found = np.empty((len(shapes), forces.shape[1]))
        if forces.shape[1] > _MANY_PARTS:
            reader.sum_duplicates()
        for block in blocks(forces.shape[1], size):
            found[:, block] = reader @ self._running_sum(forces[:, block] / self.filled[:, None])
        return found

    @property
    def square(self) -> float:
        """The side in m of the square over which an unbounded pressure is averaged."""
        return min(BEARING_SQUARE, float(np.ptp(self.x)) / 4, float(np.ptp(self.y)) / 4)

    def at_edge(self, points: Floats) -> Bools:
        """Whether each point is within half a cell of the slab's edge.

        Beside a cut cell the distance is a whole cell. No cell's centre lies beyond such a point,
        so its pressure cannot be interpolated.
        """
        beside_cut = self.interpolation(points) @ self.is_cut.astype(float) > 1e-6
        reach = self.size_at(points).min(axis=1) * np.where(beside_cut, 1.0, 0.5)
        return np.asarray(shapely.distance(shapely.points(points), self.plan.boundary) < reach)

    def square_centres(self, near: Floats | None = None) -> Floats:
        """The centres [square, 2] of averaging squares, moved so that each lies on the slab.

        There is one as close as possible to each of the points `near`. With no points, it gives
        every square that could hold the greatest mean: those with a corner at a crossing of the
        grid, or at a corner of the slab. If the slab is nowhere wide enough for a square, they are
        only kept within its bounding box.
        """
        half = self.square / 2
        if near is None:
            lines = (np.unique(np.append(a + half, a - half)) for a in (self.x, self.y))
            near = grid_points(*lines)
            near = near[shapely.intersects_xy(self.plan.buffer(2 * half), *near.T)]
            near = np.vstack([near, shapely.get_coordinates(self.plan)])
        centres = np.clip(near, *np.reshape(self.plan.bounds, (2, 2)) + np.array([[half], [-half]]))
        # `room` is where a square's centre can be. Centres outside it move to its nearest point.
        room = self.plan.buffer(-half * (1 - 1e-9), join_style="mitre")
        if not room.is_empty:
            out = ~shapely.intersects_xy(room, *centres.T)
            moves = shapely.shortest_line(shapely.points(centres[out]), room)
            centres[out] = shapely.get_coordinates(moves)[1::2]
        return np.asarray(centres)

    def mean_pressure(self, centres: Floats, forces: Floats) -> Floats:
        """The mean pressure in kPa over the square at each of `centres`, as [square, part].

        `forces` is [cell, part]. If any cell is cut, as by a skew edge, then each square near an
        edge of the slab is turned to lie along that edge, and clipped to the slab.
        """
        # A square's total is the running sum at two opposite corners, less that at the other two.
        offsets = self.square / 2 * np.array([[1, 1], [-1, -1], [1, -1], [-1, 1]])
        corners = centres[:, None] + offsets
        columns, weights = _bilinear(self.x, self.y, corners)
        weights[:, 2:] *= -1
        reader = weighted_rows(columns, weights, len(self.x) * len(self.y))
        areas = reader @ self._running_sum(self.areas[:, None])
        means = reader @ self._running_sum(forces) / np.maximum(areas, 1e-9)
        if self.is_cut.any():
            # Turn each square that is near an edge, by multiplying as complex numbers, and clip it
            # to the slab.
            edges = _edges(np.array([self.plan]))[1]
            tree = shapely.STRtree(np.asarray(shapely.linestrings(edges)))
            near, edge = tree.query_nearest(shapely.points(centres), self.square, all_matches=False)
            along = np.diff(edges[edge] @ [1, 1j])
            turned = offsets[[0, 3, 1, 2]] @ [1, 1j] * along / np.abs(along)
            squares = shapely.polygons(centres[near, None] + np.dstack([turned.real, turned.imag]))
            squares = shapely.intersection(squares, self.plan)
            sizes = np.maximum(shapely.area(squares), 1e-9)
            means[near] = self.force_in(squares, forces) / sizes[:, None]
        return np.asarray(means)

    def _running_sum(self, values: Floats) -> Floats:
        """At each crossing of the grid, the total of `values` over the cells at smaller x and y.

        It is [crossing, part], in the order of `grid_points`. The total in any rectangle follows
        from its values at the four corners.
        """
        table = np.zeros((len(self.x), len(self.y), values.shape[1]))
        np.cumsum(self.spread(values), axis=1, out=table[1:, 1:])
        for row in range(2, len(table)):  # far faster than cumsum along the first axis
            table[row] += table[row - 1]
        return table.reshape(-1, values.shape[1])


def grid_points(x: Floats, y: Floats) -> Floats:
    """Every pair of an x and a y, as [point, 2], with y changing fastest."""
    return np.column_stack([np.repeat(x, len(y)), np.tile(y, len(x))])


def _bilinear(x: Floats, y: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The indices and the bilinear weights, each [..., 4], of the crossings round `points`.

    `points` is [..., 2]. The crossings of the lines `x` and `y` are numbered as in `grid_points`.
    """
    (i, s), (j, t) = locate(x, points[..., 0]), locate(y, points[..., 1])
    columns = (i * len(y) + j)[..., None] + np.array([0, 1, len(y), len(y) + 1])
    return columns, np.stack([(1 - s) * (1 - t), (1 - s) * t, s * (1 - t), s * t], axis=-1)


def _edges(shapes: ArrayLike) -> tuple[Ints, Floats]:
    """The edges of shapely polygons: the index of each one's shape, and its ends [edge, end, 2].

    Each edge runs with its shape on its left. Lines and points have no edges.
    """
    # Take the shapes apart into polygons, then rings, then corners, noting where each came from.
    members, owners = shapely.get_parts(np.asarray(shapes), return_index=True)
    members, within = shapely.get_parts(members, return_index=True)  # a collection may nest
    rings, polygons = shapely.get_rings(shapely.orient_polygons(members), return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    return owners[within][polygons][ring[starts]], corners[starts[:, None] + np.arange(2)]
