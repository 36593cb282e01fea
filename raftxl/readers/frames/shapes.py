"""Finds the closed shapes that a layer's lines and areas make, each shape once.

The layer comes as a `Tracing`, in m. That has open lines, closed areas, and "faces", which are
filled triangles and quadrilaterals that may be pieces of one area. A "cell" is one of the smallest
regions that lines enclose, and a "group" is cells that share corners.

Neighbours are found with a spatial index or a graph, and not by comparing every pair of shapes, so
that a large drawing stays quick.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from raftxl.readers.frames.rounds import SAGITTA, circle_of
from raftxl.readers.frames.tracing import GAP, Tracing

# A shape counts as a rectangle if it fills this share of the smallest rectangle round it.
_LEAST_FILL = 0.98
# How many shapes may lie one within another: a column on a pedestal on a base, within a grid.
_DEEPEST_NEST = 3


@dataclass(frozen=True)
class DrawnShape:
    """One shape. If it is a line that nearly closes, `polygon` is its convex hull."""

    polygon: Polygon
    radius: float = 0.0  # if it is a circle
    is_closed: bool = True


@dataclass(frozen=True)
class Shapes:
    """The shapes that were found on a layer, and the faulty lines that made none."""

    found: list[DrawnShape]
    loose: list[LineString]  # lines that close nothing, and do not lie within a shape
    crossed: list[Polygon]  # outlines that cross themselves


def slab_shapes(tracing: Tracing) -> Shapes:
    """The shapes on a layer of outlines or openings.

    Lines that meet make one shape, so the cross that marks an opening does not divide it.
    """
    faces, crossed = _valid_and_crossed(tracing.faces)
    merged = shapely.get_parts(shapely.union_all(faces))
    rings = [Polygon(ring) for ring in shapely.get_rings(merged)]
    joined = _merged(_enclosed(with_ends_joined(tracing.lines)))
    return _shapes([*tracing.areas, *crossed, *rings, *joined], tracing.lines)


def column_shapes(tracing: Tracing) -> Shapes:
    """The shapes on a layer of columns and walls.

    A column stays a shape of its own, even where it touches a base or a wall.
    """
    faces, crossed = _valid_and_crossed(tracing.faces)
    # A triangular face is taken for a piece of a larger shape, and is merged with its neighbours.
    triangles = [face for face in faces if _is_triangle(face)]
    polygons = [*tracing.areas, *crossed, *_merged(triangles)]
    polygons += [face for face in faces if not _is_triangle(face)]
    lines = with_ends_joined(tracing.lines)
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))).tolist()
    polygons += [Polygon(chain.coords) for chain in chains if chain.is_ring]
    polygons += _nested(_enclosed(lines))
    # A column left open must not pass for empty space, or its load would take the base's size.
    unclosed = [chain.convex_hull for chain in chains if _is_nearly_closed(chain)]
    return _shapes(polygons, tracing.lines, unclosed)


def is_rectangle(polygon: Polygon) -> bool:
    """Whether the polygon, with any holes filled, is a rectangle at any angle."""
    return bool(Polygon(polygon.exterior).area >= _LEAST_FILL * _box(polygon).area)


def sides(polygon: Polygon) -> tuple[complex, complex]:
    """Two adjacent sides of the smallest rectangle round the polygon, each as a vector x + iy."""
    first, second, third = shapely.get_coordinates(_box(polygon))[:3] @ [1, 1j]
    return complex(second - first), complex(third - second)


def coincide(one: Polygon, other: Polygon) -> bool:
    """Whether two polygons are the same shape, to within the error of drawing curves as chords.

    Their bounds must agree within SAGITTA, and the area that they do not share must be no more than
    a strip of that width round the edge.
    """
    if np.abs(np.subtract(one.bounds, other.bounds)).max() > SAGITTA:
        return False
    return bool(one.symmetric_difference(other).area <= SAGITTA * one.length)


def _box(polygon: Polygon) -> BaseGeometry:
    """The smallest rectangle round the polygon, at any angle, but moved to near the origin."""
    # It is found near the origin, since GEOS loses its accuracy at a site's coordinates.
    corner = polygon.bounds[:2]
    return shapely.oriented_envelope(shapely.transform(polygon, lambda xy: xy - corner))


def _shapes(
    polygons: Sequence[Polygon], lines: Sequence[LineString], unclosed: Sequence[Polygon] = ()
) -> Shapes:
    """Gather polygons into `Shapes`, and find which of the layer's `lines` none of them covers.

    `unclosed` are the convex hulls of lines that nearly close.
    """
    valid, crossed = _valid_and_crossed(polygons)
    loose = np.ones(len(lines), dtype=bool)
    if lines and valid:
        # Lines within a closed shape are only its marking, such as the cross in an opening.
        grown = shapely.buffer(valid, 2 * GAP, quad_segs=2)
        loose[shapely.STRtree(lines).query(grown, "covers")[1]] = False
    shapes = [
        *map(_shape, valid),
        *(DrawnShape(each, is_closed=False) for each in _valid_and_crossed(unclosed)[0]),
    ]
    return Shapes(_distinct(shapes), list(compress(lines, loose)), crossed)


def _shape(polygon: Polygon) -> DrawnShape:
    """The polygon as a shape, which is made a true circle if it is round."""
    if circle := circle_of(polygon):
        return DrawnShape(Polygon(circle.polygon.exterior, list(polygon.interiors)), circle.radius)
    return DrawnShape(polygon)


def _valid_and_crossed(polygons: Iterable[Polygon]) -> tuple[list[Polygon], list[Polygon]]:
    """The valid polygons and those that cross themselves. Specks and slivers are neither."""
    every = np.array([*polygons], dtype=object)
    hulls = shapely.convex_hull(every)
    # A thin shape's area is about half its width times its perimeter, so this drops any that is
    # narrower than about GAP / 2.
    every = every[shapely.area(hulls) > GAP / 4 * shapely.length(hulls)]
    is_valid = shapely.is_valid(every)
    return every[is_valid].tolist(), every[~is_valid].tolist()


def _is_triangle(face: Polygon) -> bool:
    return len(set(face.exterior.coords)) == 3


def _is_nearly_closed(chain: LineString) -> bool:
    """Whether a chain of lines is open, but its ends are less than half its length apart."""
    start, end = shapely.get_point(chain, [0, -1])
    return bool(0 < start.distance(end) < chain.length / 2)


def with_ends_joined(lines: Sequence[LineString]) -> list[LineString]:
    """Each line once, with ends that nearly meet moved onto one point."""
    if not lines:
        return []
    points, owners = shapely.get_coordinates(lines, return_index=True)
    # `owners` has the index of each point's line. `ends` indexes the first and the last point of
    # every line.
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    ends = np.concatenate([starts, starts[1:] - 1, [len(points) - 1]])
    places, place_of_end = np.unique(points[ends], axis=0, return_inverse=True)
    # Each end moves to the first of the places that are within GAP of it.
    first_near = np.arange(len(places))
    earlier, later = KDTree(places).query_pairs(GAP, output_type="ndarray").T
    np.minimum.at(first_near, later, earlier)
    points[ends] = places[first_near[place_of_end.ravel()]]
    joined = shapely.normalize(np.asarray(shapely.linestrings(points, indices=owners)))
    return list(dict.fromkeys(joined[shapely.length(joined) > 0]))


def _enclosed(lines: Sequence[LineString]) -> list[Polygon]:
    """The cells into which the lines cut the plane, without their holes."""
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    return [Polygon(ring) for ring in shapely.get_exterior_ring(cells)]


def _groups(cells: Sequence[Polygon]) -> list[list[Polygon]]:
    """The cells, sorted into groups that are joined to one another by their corners."""
    if not cells:
        return []
    points, owners = shapely.get_coordinates(cells, return_index=True)
    # The graph's nodes are the cells and then the distinct corners. Each cell is linked to its
    # corners, so a connected part of the graph is one group.
    corners = len(cells) + np.unique(points.round(6), axis=0, return_inverse=True)[1].ravel()
    links = coo_array((np.ones(len(owners)), (owners, corners)), shape=(corners.max() + 1,) * 2)
    groups: dict[int, list[Polygon]] = {}
    for cell, label in zip(cells, connected_components(links, directed=False)[1], strict=False):
        groups.setdefault(int(label), []).append(cell)
    return list(groups.values())


def _wholes(group: Sequence[Polygon]) -> list[Polygon]:
    """The polygons that a group of cells makes when the lines between them are taken away."""
    return list(group if len(group) == 1 else shapely.get_parts(shapely.union_all(group)))


def _merged(cells: Sequence[Polygon]) -> list[Polygon]:
    """The cells, with those that share a side made into one polygon."""
    return [whole for group in _groups(cells) for whole in _wholes(group)]


def _nested(cells: Sequence[Polygon]) -> Iterator[Polygon]:
    """The outline of each group of cells, and the rectangles and circles further in.

    A column may be joined to the base round it by centre lines, or by the ridges of a sloping base,
    so that the two make one group. Taking away the cells at the edge of such a group leaves the
    column.
    """
    for depth in range(_DEEPEST_NEST + 1):
        inner = []
        for group in _groups(cells):
            wholes = _wholes(group)
            yield from (
                whole for whole in wholes if depth == 0 or is_rectangle(whole) or circle_of(whole)
            )
            if len(group) > 1:
                edge = set(map(tuple, shapely.get_coordinates(wholes).tolist()))
                inner += [cell for cell in group if edge.isdisjoint(cell.exterior.coords)]
        cells = inner


def _distinct(shapes: Sequence[DrawnShape]) -> list[DrawnShape]:
    """The shapes without repeats, in order of position.

    A column is often drawn twice, as an outline and as a hatch. Of shapes that coincide, a closed
    one is preferred to an open one, then a circle to a polygon, and then the smaller to the larger.
    """
    ordered = sorted(
        shapes, key=lambda shape: (not shape.is_closed, not shape.radius, shape.polygon.area)
    )
    if not ordered:
        return []
    bounds = shapely.bounds([each.polygon for each in ordered])
    tree, repeats, kept = KDTree(bounds), set(), []
    for at, shape in enumerate(ordered):
        if at not in repeats:
            kept.append(shape)
            for other in tree.query_ball_point(bounds[at], SAGITTA, p=np.inf):
                if other > at and coincide(shape.polygon, ordered[other].polygon):
                    repeats.add(other)
    return sorted(kept, key=lambda each: each.polygon.bounds)
