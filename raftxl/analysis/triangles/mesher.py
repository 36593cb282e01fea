"""Triangles that follow every edge of the slab and of its zones of thickness or k.

`mesh_points` divides those edges, and adds *free* points along the loads' faces and all over the
slab. `triangulated` joins the points by Delaunay's method. An edge that this misses is split until
it appears. Every loop has a limit, so a bad plan gives an error and never hangs.

Points are [point, 2] in m, and edges are [edge, 2] indices of points. The *local size* is the
length of side that `Sizes` wants at a point. A *zone* is an area of one thickness and one k.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from raftxl.analysis.triangles.sizes import Sizes
from raftxl.arrays import Bools, Floats, Ints, ragged
from raftxl.errors import RaftError
from raftxl.model.shapes import SNAP

# The most rounds of splitting the edges that a triangulation has missed.
_MOST_ROUNDS = 40
# The most times that a square of the quadtree is split.
_MOST_LEVELS = 24
# The least gap between a free point and any other, as a fraction of the local size.
_CLEARANCE = 0.45
# The depth of the row of triangles along an edge, as a fraction of the local size.
_LINING = 0.35
# The centres of a unit square's quarters, from its own centre.
_QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) / 4


class Unmeshable(RaftError):
    """An edge could not be made part of the mesh. The two arguments are its x and y."""


def mesh_points(
    plan: shapely.Polygon,
    zones: Sequence[shapely.Geometry],
    faces: Sequence[shapely.Polygon],
    sizes: Sizes,
    lined: bool,
) -> tuple[Floats, Ints]:
    """The triangles' corners, and the edges between them that the mesh must hold.

    `faces` are the loads' footprints. `lined` lays a row of shallow triangles along the edges,
    where the twisting moment dies away.
    """
    points, edges = _divided(*_noded([plan, *zones]), sizes)
    lines = shapely.STRtree(np.asarray(shapely.linestrings(points[edges])))

    def add(free: Floats, clearance: float, *, crowded: bool) -> Floats:
        """The points so far, and those of `free` that are on the slab and have room.

        `clearance` is the least gap, as a fraction of the local size. `crowded` says that the new
        points may be too close to each other as well, and must be thinned.
        """
        free = free[shapely.contains_xy(plan, *free.T)]
        gaps = clearance * sizes.at(free)
        clear = KDTree(points).query(free)[0] > gaps * (1 if crowded else 1.4)
        clear[lines.query(shapely.points(free), "dwithin", gaps)[0]] = False
        free, gaps = free[clear], gaps[clear]
        return np.vstack([points, free[_spaced(free, gaps)] if crowded else free])

    # Put points round each load's footprint, where there is room. The loads are integrated exactly
    # in any case. A rectangle's ring has five coordinates, since its first corner is repeated.
    rectangular = [face for face in faces if len(face.exterior.coords) == 5]
    circular = [face for face in faces if len(face.exterior.coords) != 5]
    corners, sides = _segments(rectangular)
    marks = [_divided(corners, sides, sizes)[0]]
    for circle in shapely.get_rings(np.array(circular, dtype=object)):  # a ring wall has two
        ring = shapely.get_coordinates(circle)[:-1]
        # A round load gets a multiple of four points, so that they are symmetric.
        count = min(4 * int(np.ceil(circle.length / sizes.at(ring).min() / 4 + 0.5)), len(ring))
        marks.append(ring[np.arange(count) * len(ring) // count])
    points = add(np.vstack(marks), _CLEARANCE, crowded=True)
    # Put a point on each side of the middle of every edge. `add` drops those that are off the slab.
    if lined:
        middles, steps = points[edges].mean(axis=1), points[edges[:, 1]] - points[edges[:, 0]]
        normals = steps[:, ::-1] * [1, -1] / np.hypot(*steps.T)[:, None]
        offsets = _LINING * sizes.at(middles)[:, None] * normals
        points = add(np.vstack([middles + offsets, middles - offsets]), _LINING / 1.4, crowded=True)
    # Fill the rest of the slab.
    points = add(_quadtree(plan, sizes), _CLEARANCE, crowded=False)
    return points, edges


def triangulated(points: Floats, edges: Ints) -> Delaunay:
    """A Delaunay triangulation of `points` that holds all the `edges`, split if need be.

    Four more points lie far outside, so that any point or line near the slab is in some triangle.
    """
    centre, span = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()
    points = np.vstack([points, centre + 8 * span * _QUARTERS])
    most = 3 * len(points) + 5_000
    for _ in range(_MOST_ROUNDS):
        mesh = Delaunay(points)
        sides = mesh.simplices[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2).astype(np.intp)
        # Each pair of points is coded as one number, so that pairs can be compared.
        missing = ~np.isin(edges @ [len(points), 1], sides @ [len(points), 1])
        if not missing.any():
            return mesh
        split = edges[missing]
        if len(points) > most:
            break
        added = len(points) + np.arange(len(split))
        points = np.vstack([points, _splits(points, split)])
        halves = [np.column_stack([split[:, end], added]) for end in range(2)]
        edges = np.vstack([edges[~missing], *halves])
    raise Unmeshable(*points[split[0, 0]])


def _splits(points: Floats, edges: Ints) -> Floats:
    """Where to split each edge: opposite the point nearest its middle, or else at its middle.

    Two edges that lie close together then split alike, and stop crowding each other.
    """
    start, step = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    nearest = KDTree(points).query(start + step / 2)[1]
    along = ((points[nearest] - start) * step).sum(axis=1) / (step**2).sum(axis=1)
    along[(along < 0.02) | (along > 0.98)] = 0.5
    return np.asarray(start + along[:, None] * step)


def _segments(areas: Sequence[shapely.Geometry]) -> tuple[Floats, Ints]:
    """The corners of shapely polygons, and the edges that join them."""
    rings = shapely.get_rings(shapely.get_parts(np.array(areas, dtype=object)))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    return corners, starts[:, None] + np.arange(2)


def _noded(areas: Sequence[shapely.Geometry]) -> tuple[Floats, Ints]:
    """The corners and edges of polygons that touch, with each shared edge given only once.

    Corners that all but coincide become one, and an edge is split where a corner all but meets it.
    """
    corners, edges = _segments(areas)
    kept = corners[_spaced(corners, np.full(len(corners), SNAP / 4))]
    edges = np.asarray(KDTree(kept).query(corners)[1])[edges]
    edges = np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]]), axis=0)
    tree = shapely.STRtree(np.asarray(shapely.points(kept)))
    edge, corner = tree.query(shapely.linestrings(kept[edges]), "dwithin", SNAP / 8)
    # Sort the corners that lie on each edge along it, and join each to the next.
    start, end = kept[edges[edge, 0]], kept[edges[edge, 1]]
    order = np.lexsort([((kept[corner] - start) * (end - start)).sum(axis=1), edge])
    edge, corner = edge[order], corner[order]
    pairs = np.column_stack([corner[:-1], corner[1:]])[edge[:-1] == edge[1:]]
    return kept, np.unique(np.sort(pairs), axis=0)


def _divided(corners: Floats, edges: Ints, sizes: Sizes) -> tuple[Floats, Ints]:
    """Divide each edge into pieces of about the local size.

    Returns the points, with the `corners` first among them, and the pieces as edges.
    """
    starts, steps = corners[edges[:, 0]], corners[edges[:, 1]] - corners[edges[:, 0]]
    lengths = np.hypot(*steps.T)
    # The integral of 1/size along an edge counts the pieces that it needs. Points are put at equal
    # steps of that count.
    samples = np.clip(np.ceil(2 * lengths / sizes.wanted.min()), 1, 4_000).astype(np.intp)
    edge, sample = ragged(samples)
    middles = starts[edge] + ((sample + 0.5) / samples[edge])[:, None] * steps[edge]
    density = (lengths / samples)[edge] / sizes.at(middles)
    points, pieces, count = [corners], [np.zeros((0, 2), np.intp)], len(corners)
    for n, (first, last) in enumerate(pairwise(np.append(0, np.cumsum(samples)))):
        running = np.append(0.0, np.cumsum(density[first:last]))
        # The count is rounded up, unless it is within 0.15 above a whole number.
        inner = max(int(np.ceil(running[-1] - 0.15)), 1) - 1
        marks = np.arange(1, inner + 1) * running[-1] / (inner + 1)
        along = np.interp(marks, running, np.arange(len(running)) / samples[n])
        points.append(starts[n] + along[:, None] * steps[n])
        chain = np.concatenate([edges[n, :1], count + np.arange(inner), edges[n, 1:]])
        pieces.append(np.column_stack([chain[:-1], chain[1:]]))
        count += inner
    return np.vstack(points), np.vstack(pieces)


def _spaced(points: Floats, gaps: Floats) -> Bools:
    """Which points to keep, so that none lies within the gap round an earlier one that is kept."""
    kept = np.ones(len(points), dtype=np.bool_)
    for index, near in enumerate(KDTree(points).query_ball_point(points, gaps)):
        if kept[index] and len(near) > 1:
            kept[[other for other in near if other > index]] = False
    return kept


def _quadtree(plan: shapely.Polygon, sizes: Sizes) -> Floats:
    """The centres of squares that cover the plan, each split until it is about the local size."""
    low, high = np.reshape(plan.bounds, (2, 2))
    side = sizes.largest * 2 ** max(np.ceil(np.log2((high - low).max() / sizes.largest)), 0)
    centres, leaves = (low + high)[None] / 2, []
    for _ in range(_MOST_LEVELS):
        if side > sizes.largest / 2:
            centres = centres[shapely.dwithin(plan, shapely.points(centres), side)]
        large = side > 1.3 * sizes.at(centres)
        leaves.append(centres[~large])
        if not large.any():
            break
        centres, side = (centres[large, None] + side * _QUARTERS).reshape(-1, 2), side / 2
    return np.vstack(leaves)
