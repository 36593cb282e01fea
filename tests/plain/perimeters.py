"""The geometry of punching: groups of loads, and the forms that a perimeter can take."""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

FAR = 200  # m, past any edge
EDGE_REACH = 8  # in d. A run to a more distant edge is over half as long again as a closed one


def groups(loads, gap):
    """Every load, every pair, and every cluster that is joined by gaps of at most `gap`."""
    near = {a: {b for b in loads if a.shape.distance(b.shape) <= gap} for a in loads}
    joined = fresh = {frozenset([load]) for load in loads}
    while fresh:
        fresh = {group | {b} for group in fresh for a in group for b in near[a]} - joined
        joined = joined | fresh
        assert len(joined) < 3000, "Too many clusters of loads for the plain checker."
    pairs = {frozenset(pair) for pair in itertools.combinations(loads, 2)}
    ordered = ([load for load in loads if load in group] for group in joined | pairs)
    return sorted(ordered, key=lambda group: (len(group), [load.name for load in group]))


def is_joined(group, gap):
    return shapely.union_all([w.shape.buffer(gap / 2) for w in group]).geom_type == "Polygon"


def loaded_area(shapes, rounded, angle=0):
    """The hull of the shapes for a rounded perimeter, and otherwise a rectangle round them."""
    hull = shapely.union_all(shapes).convex_hull
    if rounded:
        return hull
    box = affinity.rotate(hull, -angle, origin=(0, 0)).envelope
    return affinity.rotate(box, angle, origin=(0, 0))


def offset(shape, distance, rounded):
    return shape.buffer(distance, quad_segs=6, join_style="round" if rounded else "mitre")


class Edges:
    """The free edges of the outline, with their outward normals."""

    def __init__(self, raft):
        corners = shapely.get_coordinates(shapely.orient_polygons(raft.outline).exterior)
        along = np.diff(corners, axis=0)
        self.lines = shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1))
        self.normals = (along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None]).round(5) + 0.0

    def forms(self, shape, d, reach=EDGE_REACH):
        """The directions in which a perimeter runs out: none, one, or two that make a corner."""
        distance = shapely.distance(self.lines, shape)
        near = [i for i in np.argsort(distance)[:6] if distance[i] <= reach * d]
        ways = sorted({tuple(self.normals[i]) for i in near})
        corners = [(a, b) for a, b in itertools.combinations(ways, 2) if np.dot(a, b) > -0.8]
        return [(), *((way,) for way in ways), *corners]

    def touched(self, body):
        """In how many directions a body has a free edge."""
        return len({tuple(normal) for normal in self._free(body)})

    def spanned(self, body):
        """Whether a body reaches two opposite edges."""
        normals = self._free(body)
        return (normals @ normals.T < -0.99).any()

    def _free(self, body):
        lengths = shapely.length(shapely.intersection(self.lines, body.buffer(1e-4, quad_segs=1)))
        return self.normals[lengths > 0.01]


def run_out(shape, form):
    corners = shapely.get_coordinates(shape)
    for way in form:
        corners = np.vstack([corners, corners + FAR * np.array(way)])
    return shapely.convex_hull(shapely.linestrings(corners)) if form else shape


@dataclass
class Perimeter:
    body: shapely.Polygon  # the slab that it encloses, with any openings filled
    overhung: shapely.Polygon  # the same, past the free edges, to hold whole cells of soil there
    points: np.ndarray
    normals: np.ndarray
    lengths: np.ndarray

    def only(self, kept):
        return Perimeter(
            self.body, self.overhung, self.points[kept], self.normals[kept], self.lengths[kept]
        )


def perimeter(raft, shape, form, seed):
    """The part of a shape's boundary that cuts concrete, or None if it has none."""
    shape = run_out(shape, form)
    pieces = shapely.get_parts(shape.intersection(raft.outline))
    pieces = pieces[shapely.area(pieces) > 1e-6]
    if not len(pieces):
        return None
    body = pieces[shapely.distance(pieces, seed).argmin()]
    if not body.buffer(0.005, quad_segs=1).covers(seed):
        return None  # The loads stand on different wings of the plan.
    ring = shapely.get_coordinates(shapely.segmentize(shapely.orient_polygons(body).exterior, 0.08))
    along, points = np.diff(ring, axis=0), (ring[1:] + ring[:-1]) / 2
    lengths = np.hypot(*along.T)
    normals = along[:, ::-1] * (1, -1) / np.maximum(lengths, 1e-12)[:, None]
    cuts = raft.on_slab(*(points + 1e-3 * normals).T) & (lengths > 1e-9)
    if lengths[cuts].sum() < 0.05:
        return None
    overhung = shape.intersection(body.buffer(0.15, quad_segs=1))
    overhung = max(shapely.get_parts(overhung), key=lambda part: part.area)
    return Perimeter(body, overhung, points[cuts], normals[cuts], lengths[cuts])


def unshaded(raft, load, points, d):
    """False between the tangents from a column's centre to each opening within 6d."""
    clear = np.ones(len(points), bool)

    def bearings(targets, towards):
        return np.angle(((targets - load.centre) @ (1, 1j)) / ((towards - load.centre) @ (1, 1j)))

    for opening in raft.openings:
        if opening.distance(load.shape) < 6 * d:
            middle = np.array(opening.centroid.coords[0])
            ends, angles = (bearings(p, middle) for p in (shapely.get_coordinates(opening), points))
            clear &= (angles < ends.min()) | (angles > ends.max())
    return clear
