"""A mesh of ten-node triangles: keeping it within a budget, and finding points and lines in it.

Lengths are in m. A point's three *area coordinates* in a triangle are each 1 at one corner and 0 on
the opposite side. A *zone* is an area of the plan with one thickness and one k. `detail` says what
the mesh is for (see `spacing.Detail`).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import Delaunay

from raftxl.analysis.clipping import signed_areas
from raftxl.analysis.spacing import FORCES, MOVEMENTS, Box, Detail, TooLarge, warn_if_coarse
from raftxl.analysis.triangles.elements import LATTICE
from raftxl.analysis.triangles.mesher import mesh_points, triangulated
from raftxl.analysis.triangles.sizes import Sizes, main_elastic_length, rough_count, sizes_for
from raftxl.arrays import Floats, Ints
from raftxl.errors import RaftError
from raftxl.model.loads import Load
from raftxl.model.raft import Raft

# The most nodes where the user has given a size of mesh.
MAX_NODES = 80_000
# The most nodes in a mesh that may not be coarsened at the loads.
MAX_GRADED_NODES = 120_000
# For each detail of mesh, the number of nodes to which it is coarsened.
_BUDGETS = {"result": 60_000, "checks": 40_000, "coarse": 12_000}
# Any coarsening at the loads can put moments out by over 3%. Settlements and pressures stay
# accurate until the triangles there are this many times as large.
_COARSEST_FOR_MOVEMENTS = 3.5
_MOST_COARSENINGS = 30
# For each corner, a mesh has roughly two triangles with one node inside each, and three sides with
# two nodes on each. That makes 1 + 2 + 6 nodes.
_NODES_PER_POINT = 9
# The most triangles that one line is followed through.
_MOST_CROSSINGS = 5_000
# A line's two ends are moved by this much, in m, so that it never runs exactly along a side.
_ASIDE = np.array([[0.8, 0.3], [0.6, 0.5]]) * 1e-8


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """The triangles of a slab.

    Attributes:
        whole: a triangulation that covers the slab, its openings and the ground round it.
        numbers: for each triangle of `whole`, its number among the slab's, or −1 if it is off it.
        corners: [triangle, 3], indices of `whole.points`, running anticlockwise.
        zones: the index in `Raft.zones` of the zone that holds each triangle.
    """

    whole: Delaunay
    numbers: Ints
    corners: Ints
    zones: Ints

    @cached_property
    def corner_points(self) -> Floats:
        """The coordinates of the corners, as [triangle, corner, 2]."""
        return np.asarray(self.whole.points[self.corners])

    @cached_property
    def areas(self) -> Floats:
        """Each triangle's area in m²."""
        return signed_areas(self.corner_points)

    @cached_property
    def gradients(self) -> Floats:
        """[triangle, corner, 2]: the gradient in 1/m of the area coordinate of each corner."""
        return _gradients(self.corner_points)

    @cached_property
    def nodes(self) -> Ints:
        """The numbers of each triangle's nodes, as [triangle, 10] in the order of `LATTICE`."""
        # A node is the mean of three corners, which may repeat. Sorted, those make a key that is
        # the same in every triangle that shares the node.
        which = np.array([np.repeat(np.arange(3), weights) for weights in LATTICE])
        count = len(self.whole.points)
        keys = np.sort(self.corners[:, which]) @ np.array([count**2, count, 1])
        return np.unique(keys, return_inverse=True)[1].reshape(-1, 10)

    @cached_property
    def tree(self) -> shapely.STRtree:
        """A spatial index of the slab's triangles."""
        return shapely.STRtree(np.asarray(shapely.polygons(self.corner_points)))

    def coordinates(self, triangles: Ints, points: Floats) -> Floats:
        """The area coordinates [triangle, point, 3] of points [triangle, point, 2]."""
        offsets = points - self.corner_points.mean(axis=1)[triangles, None]
        return np.asarray(1 / 3 + offsets @ self.gradients[triangles].swapaxes(1, 2))

    def holding(self, points: Floats) -> Ints:
        """The triangle that holds each point, or else the nearest."""
        return self._on_slab(self.whole.find_simplex(points).astype(np.intp), points)

    def crossed(self, lines: Floats) -> tuple[Ints, Ints, Floats]:
        """Cut `lines` [line, end, 2] into pieces at the triangles' sides.

        Returns each piece's line, its triangle, and its start and end [piece, 2] as fractions of
        the way along the line. The pieces are in order. One off the slab is given the nearest
        triangle.
        """
        ends = lines + _ASIDE
        corner_points = self.whole.points[self.whole.simplices]
        gradients, centres = _gradients(corner_points), corner_points.mean(axis=1)
        line, done = np.arange(len(lines)), np.zeros(len(lines))
        triangle: Ints = self.whole.find_simplex(ends[:, 0]).astype(np.intp)
        steps = ends[:, 1] - ends[:, 0]
        found = []
        # Walk along all the lines at once. Each leaves its triangle where an area coordinate first
        # falls to zero, and enters the neighbour across that side.
        for _ in range(_MOST_CROSSINGS):
            slopes = gradients[triangle]
            start = 1 / 3 + np.einsum("nij,nj->ni", slopes, ends[line, 0] - centres[triangle])
            rate = np.einsum("nij,nj->ni", slopes, steps[line])
            leaving = np.divide(start, -rate, out=np.full(rate.shape, np.inf), where=rate < 0)
            side = leaving.argmin(axis=1)
            reached = np.clip(leaving[np.arange(len(side)), side], done, 1.0)
            following = self.whole.neighbors[triangle, side]
            reached[following < 0] = 1.0
            found.append((line, triangle, done, reached))
            going = reached < 1
            line, triangle, done = line[going], following[going], reached[going]
            if not len(line):
                break
        line, triangle, first, last = (np.concatenate(each) for each in zip(*found, strict=True))
        order = np.flatnonzero(last > first)
        order = order[np.argsort(line[order], kind="stable")]
        line, spans = line[order], np.column_stack([first[order], last[order]])
        middles = lines[line, 0] + spans.mean(axis=1, keepdims=True) * steps[line]
        return line, self._on_slab(triangle[order], middles), spans

    def _on_slab(self, found: Ints, points: Floats) -> Ints:
        """The slab's numbers for the triangles `found` in `whole`, which hold `points`.

        A point that is off the slab is given the nearest triangle on it.
        """
        triangles = np.where(found < 0, -1, self.numbers[found])
        if (off := triangles < 0).any():
            triangles[off] = self.tree.nearest(shapely.points(points[off]))
        return triangles


def mesh_for(
    raft: Raft, loads: Sequence[Load], detail: Detail, focus: Box | None = None
) -> tuple[TriangleMesh, tuple[str, ...]]:
    """Mesh a raft. Returns the mesh, and the quantities for which it is too coarse at the loads.

    With a `focus` the mesh is fine only there. A mesh with a focus, or one for the checks of a raft
    with loads, is never coarsened at the loads, and raises `TooLarge` past the limit of nodes. Any
    other mesh is coarsened until it fits. A size of mesh that the user gave raises `RaftError` if
    it is too fine, and may give a warning if it is too coarse.
    """
    elastic_length = main_elastic_length(raft)
    sizes = sizes_for(raft, loads, detail, elastic_length)
    zones, faces = [zone for zone, _, _ in raft.zones], [load.footprint for load in loads]
    is_given = bool(raft.mesh) and detail != "coarse"
    budget = MAX_NODES if is_given else _BUDGETS[detail]
    if is_given and (nodes := _NODES_PER_POINT * raft.area / sizes.largest**2) > MAX_NODES:
        raise RaftError(
            f"The row mesh is {raft.mesh:.10g} m, which gives about {round(nodes, -3):,.0f} nodes; "
            f"the limit is {MAX_NODES:,}. Use a larger mesh, or leave it blank."
        )
    shapely.prepare(raft.plan)

    def attempt(sizes: Sizes, most: int) -> tuple[float, tuple[Floats, Ints] | None]:
        """About how many nodes these sizes give, and `mesh_points`, or None if over `most`."""
        if (nodes := _NODES_PER_POINT * rough_count(sizes, raft.plan)) > most:
            return nodes, None
        found = mesh_points(raft.plan, zones, faces, sizes, lined=detail != "coarse")
        nodes = _NODES_PER_POINT * len(found[0])
        return nodes, found if nodes <= most else None

    unresolved: tuple[str, ...] = ()
    if focus or (detail == "checks" and loads):
        # These meshes must be right at the loads, so only triangles far from them may grow.
        sizes = replace(sizes, focus=focus)
        nodes, found = attempt(sizes, budget)
        if not found:
            nodes, found = attempt(sizes if is_given else sizes.relaxed(), MAX_GRADED_NODES)
        if not found:
            raise TooLarge(
                f"This raft needs a mesh of {round(nodes, -3):,.0f} nodes or more to be accurate "
                f"at its loads and edges; the limit is {MAX_GRADED_NODES:,}. Take it in parts."
            )
    else:
        # Any other mesh is coarsened everywhere until it fits. `unresolved` then lists the
        # results that have lost their accuracy.
        finest = sizes.wanted.min()
        nodes, found = attempt(sizes, budget)
        for _ in range(_MOST_COARSENINGS):
            if found:
                break
            sizes = sizes.coarsened(max(1.1, (nodes / budget) ** 0.7))
            nodes, found = attempt(sizes, budget)
        found = found or mesh_points(raft.plan, zones, faces, sizes, lined=False)
        if detail == "result" and (factor := sizes.wanted.min() / finest) > 1:
            unresolved = FORCES + MOVEMENTS if factor > _COARSEST_FOR_MOVEMENTS else FORCES
    if is_given and loads and detail == "result":
        warn_if_coarse(sizes.largest / 2, elastic_length)
    return _on_plan(triangulated(*found), raft.plan, zones), unresolved


def _on_plan(
    whole: Delaunay, plan: shapely.Polygon, zones: Sequence[shapely.Geometry]
) -> TriangleMesh:
    """Pick out the triangles of `whole` that lie on the plan, and find the zone of each."""
    corner_points = whole.points[whole.simplices]
    centres, areas = corner_points.mean(axis=1), signed_areas(corner_points)
    inside = shapely.contains_xy(plan, *centres.T) & (np.abs(areas) > 1e-12)
    corners = whole.simplices[inside].astype(np.intp)
    corners[areas[inside] < 0] = corners[areas[inside] < 0, ::-1]
    zone = shapely.STRtree(zones).nearest(shapely.points(centres[inside])) if zones[1:] else 0
    numbers = np.where(inside, np.cumsum(inside) - 1, -1)
    return TriangleMesh(whole, numbers, corners, np.broadcast_to(zone, len(corners)))


def _gradients(corner_points: Floats) -> Floats:
    """The gradients of the area coordinates of triangles, both as [triangle, corner, 2]."""
    opposite = np.roll(corner_points, -2, axis=1) - np.roll(corner_points, -1, axis=1)
    twice = 2 * signed_areas(corner_points)[:, None, None]
    return np.asarray(opposite[:, :, ::-1] * [-1, 1] / np.where(twice == 0, 1e-300, twice))
