"""The ways in which an edge of a slab can fold down, about a hinge some way in from it.

The ground bears least at an edge, where it has no load beside it. If it yields there, the slab must
carry the edge's loads back to the hinge, with its top bars in tension. Each *fold* is one such
yield-line mechanism. Its edge sinks by 1, and the movement falls evenly to nothing at the hinge. By
virtual work it is safe if the loads' work is no more than that of the ground and the hinges
together.

This module finds the geometry of every fold. `design.checks.edge_bearing` supplies the loads and
the strengths. A fold's *reach* is the distance from its edge to its hinge. A *stretch* is a length
of one side that folds while the slab beyond its ends stays put. A *zone* is an area of the slab
with one thickness, and a *piece* is an area with one set of reinforcement. Lengths are in m.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Columns, Floats, ragged
from raftxl.caching import remembered

# About the shortest reach that is tried, in m, and the ratio of each reach to the one before.
_NEAREST, _GROWTH = 0.2, 1.15
# A corner at which the outline turns by more than this may fold down by itself.
_SHARP = np.radians(30)
# Of two sides whose directions are closer than this, only the longer is tried.
_ALIKE = np.radians(10)
# m. A stretch must be longer than this. A shorter load is carried by the slab round it, which
# flexure and punching already check.
_LONG = 2.0
# m. A long load within this distance of an edge may take its own stretch of that edge down.
_BESIDE = 2.0
# Each end of a stretch has two more yield lines, one square to the edge and one diagonal. With a
# moment of 1 kNm/m, they do this much work together.
_END_WORK = 3.0
# The spacing in m of the points that stand for a load, and their greatest number along a side.
_SPACING, _MOST_POINTS = 0.125, 160
# m. A distance that is beyond any raft.
_FAR = 2_000.0
# The two Gauss points, as fractions of the reach, for integrating a fold's movement.
_GAUSS_POINTS = 0.5 + np.array([-1, 1]) / np.sqrt(12)

Shapes: TypeAlias = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Folds(Columns):
    """A table of folds. All work is for a movement of 1 at the edge.

    Attributes:
        edge: [fold, end, x and y]. The edge or corner that sinks, or NaN for the whole rim.
        reach: the distance from the edge to the hinge.
        area: the area that moves, in m².
        length: that area's length along the edge. It is the hinge's length, or area/reach if that
            is more. For the whole rim it is the perimeter.
        sinking: [fold, zone]. The movement integrated over each zone of even weight, in m². That is
            the work of a pressure of 1 kPa.
        load_work: [fold, load, (force, mx, my)]. The work of 1 kN or 1 kNm of each load.
        hinge_work: the work of a moment of 1 kNm/m along the hinge.
        end_work: the same at the ends of a stretch, where the slab goes on beyond them.
        weights: [fold, axis]. The factors on the resistance of the bars along x and along y. They
            are cos² and sin² of the angle from x to the hinge's normal, or ½ each for the rim.
        crosses: [fold, piece]. Whether the hinge runs through each piece of the slab.
    """

    edge: Floats
    reach: Floats
    area: Floats
    length: Floats
    sinking: Floats
    load_work: Floats
    hinge_work: Floats
    end_work: Floats
    weights: Floats
    crosses: Bools


class _Edge(NamedTuple):
    """A straight line from which the slab folds.

    Attributes:
        origin: a point on it.
        inward: the unit vector square to it, into the slab.
        drawn: [end, x and y]. The length of it that is reported. For a corner both ends are one.
        span: the two ends of a stretch, measured along it from `origin`. By default it is endless.
    """

    origin: Floats
    inward: Floats
    drawn: Floats
    span: tuple[float, float] = (-_FAR, _FAR)

    @property
    def axes(self) -> Floats:
        """The unit vectors along the edge and in from it."""
        return np.array([[self.inward[1], -self.inward[0]], self.inward])

    def to_plan(self, points: Floats) -> Floats:
        """Turn points from [..., along and inward] into [..., x and y]."""
        return np.asarray(points @ self.axes + self.origin)

    def within(self, distances: Floats) -> Floats:
        """Return the box that reaches each distance in from the edge, and as far past its ends.

        The result is [distance, corner, x and y]. The hinge runs from corner 1 to corner 2.
        """
        low, high, zero = self.span[0] - distances, self.span[1] + distances, 0 * distances - 1e-6
        corners = np.array([[low, zero], [low, distances], [high, distances], [high, zero]])
        return self.to_plan(corners.transpose(2, 0, 1))

    def distance(self, points: Floats) -> Floats:
        """Return, for each point, the least distance at which the box of `within` holds it.

        A point on the outer side of the edge does not move, and is given `_FAR`.
        """
        along, inward = self.axes @ (points - self.origin).T
        beyond = np.maximum(self.span[0] - along, along - self.span[1])
        return np.where(inward < -1e-3, _FAR, np.maximum(inward, beyond))


class _Points:
    """Points that stand for the loads, each with its share of its load's actions.

    Attributes:
        count: the number of loads.
        load: [point]. The load that each belongs to.
        places: [point, x and y].
        shares: [point, (force, mx, my)]. The force on it, in kN, from 1 kN or 1 kNm of its load.
    """

    def __init__(self, footprints: Sequence[BaseGeometry]) -> None:
        each = [_points_of(footprint) for footprint in footprints]
        self.count = len(each)
        self.load = ragged(np.array([len(points) for points, _ in each], np.intp))[0]
        self.places = np.vstack([np.zeros((0, 2)), *(points for points, _ in each)])
        self.shares = np.vstack([np.zeros((0, 3)), *(shares for _, shares in each)])

    def work(self, distances: Floats, reach: Floats) -> Floats:
        """Return the work of 1 kN or 1 kNm of each load, as [reach, load, (force, mx, my)].

        `distances` is each point's distance in from the edge. `reach` must be in rising order.
        """
        work = np.zeros((len(reach), self.count, 3))
        near = np.flatnonzero(distances < reach[-1])
        loads, starts = np.unique(self.load[near], return_index=True)
        for row, each in enumerate(reach if len(near) else ()):
            sinks = np.clip(1 - distances[near] / each, 0, 1)
            work[row, loads] = np.add.reduceat(sinks[:, None] * self.shares[near], starts)
        return work


@remembered(2)  # a design asks for the same plan at every thickness
def folds_of(
    slab: shapely.Polygon,
    footprints: tuple[BaseGeometry, ...],
    patches: tuple[BaseGeometry, ...],
    zones: tuple[BaseGeometry, ...],
    pieces: tuple[BaseGeometry, ...],
) -> Folds:
    """Return every fold to try on a slab.

    `footprints` are the loaded areas. `patches` are the same, with any wall whose load varies cut
    into short lengths, and they are the loads whose work is found. The `zones` each have one
    thickness, and so an even weight. The `pieces` each have one set of mats.
    """
    points, outline = _Points(patches), shapely.Polygon(slab.exterior)
    edges = [*_full_width_edges(outline), *_stretches(outline, footprints)]
    found = [_at_edge(edge, slab, points, zones, pieces) for edge in edges]
    folds = Folds.joined([*found, _round_the_rim(outline, points, zones, pieces)])
    return folds[folds.crosses.any(axis=1) & (folds.area > 1e-6)]


def _full_width_edges(outline: shapely.Polygon) -> Iterator[_Edge]:
    """Yield the edges whose hinges run right across the slab.

    They are the sides of its convex hull, less any that face nearly the same way as a longer one.
    Each sharp corner of the hull adds a line through it, square to the corner's bisector.
    """
    sides = _sides(outline.convex_hull)
    inward = _inward(sides)
    tried: list[Floats] = []
    for index in np.argsort(-_lengths(sides).round(6), kind="stable"):
        if all(inward[index] @ other < np.cos(_ALIKE) for other in tried):
            tried.append(inward[index])
            yield _Edge(sides[index, 0], inward[index], sides[index])
    for side, before, after in zip(sides, np.roll(inward, 1, axis=0), inward, strict=True):
        if before @ after < np.cos(_SHARP):
            middle = (before + after) / np.hypot(*(before + after))
            yield _Edge(side[0], middle, side[[0, 0]])


def _stretches(outline: shapely.Polygon, footprints: Sequence[BaseGeometry]) -> Iterator[_Edge]:
    """Yield the stretches: each side in a notch, and the length of any side beside a long load.

    A side is in a notch if it does not lie on the convex hull. Sides and stretches that are no
    longer than `_LONG` are left out.
    """
    sides, hull = _sides(outline), outline.convex_hull.boundary
    corners = [shapely.get_coordinates(each) for each in footprints]
    for side, inward, length in zip(sides, _inward(sides), _lengths(sides), strict=True):
        if length <= _LONG:
            continue
        edge = _Edge(side[0], inward, side)
        spans = set()
        if hull.distance(shapely.Point(side.mean(axis=0))) > 1e-3:
            spans.add((0.0, float(length)))
        for each in corners:
            along, into = edge.axes @ (each - edge.origin).T
            low, high = max(along.min(), 0.0), min(along.max(), length)
            if -1e-3 < into.min() < _BESIDE and high - low > _LONG:
                spans.add((round(float(low), 3), round(float(high), 3)))
        for span in sorted(spans):
            yield edge._replace(span=span, drawn=edge.to_plan(np.column_stack([span, (0, 0)])))


def _at_edge(
    edge: _Edge,
    slab: shapely.Polygon,
    points: _Points,
    zones: Sequence[BaseGeometry],
    pieces: Sequence[BaseGeometry],
) -> Folds:
    """Return the folds of one edge, with one for each reach."""
    reach = _reaches(float(((shapely.get_coordinates(slab) - edge.origin) @ edge.inward).max()))
    boxes = edge.within(reach)
    bands = [np.asarray(shapely.polygons(edge.within(share * reach))) for share in _GAUSS_POINTS]
    area = np.asarray(shapely.area(shapely.intersection(shapely.polygons(boxes), slab)))
    # A box has three sides within the slab: the hinge, at its back, and its two ends.
    near_end, back, far_end = (
        np.asarray(shapely.linestrings(boxes[:, at : at + 2])) for at in range(3)
    )
    hinge = _lengths_in(back, pieces)
    ends = (_lengths_in(near_end, [slab]) + _lengths_in(far_end, [slab]))[:, 0]
    return Folds(
        edge=np.tile(edge.drawn, (len(reach), 1, 1)),
        reach=reach,
        area=area,
        length=np.maximum(hinge.sum(axis=1), area / reach),
        sinking=_sinking(bands, zones),
        load_work=points.work(edge.distance(points.places), reach),
        hinge_work=hinge.sum(axis=1) / reach,
        end_work=_END_WORK * ends / reach,
        weights=np.tile(edge.inward**2, (len(reach), 1)),
        crosses=hinge > 1e-3,
    )


def _round_the_rim(
    outline: shapely.Polygon,
    points: _Points,
    zones: Sequence[BaseGeometry],
    pieces: Sequence[BaseGeometry],
) -> Folds:
    """Return the folds in which the whole rim sinks at once, as under a ring wall.

    Besides the hinge, cracks then run outward from it to the rim. So the work is taken on the rim's
    length, and not on the hinge's. `outline` has no openings, so they reduce neither that length
    nor `area`. They do reduce `sinking`, which is taken over the `zones`.
    """
    # Stop just short of the centre of the largest inscribed circle, where the hinge would vanish.
    reach = _reaches(shapely.maximum_inscribed_circle(outline).length * 2 * 0.95)
    inner = shapely.buffer(outline, -reach)
    bands = [
        shapely.difference(outline, shapely.buffer(outline, -each * reach))
        for each in _GAUSS_POINTS
    ]
    distances = np.asarray(shapely.distance(shapely.points(points.places), outline.exterior))
    return Folds(
        edge=np.full((len(reach), 2, 2), np.nan),
        reach=reach,
        area=outline.area - shapely.area(inner),
        length=np.full(len(reach), outline.length),
        sinking=_sinking(bands, zones),
        load_work=points.work(distances, reach),
        hinge_work=outline.length / reach,
        end_work=0 * reach,
        weights=np.full((len(reach), 2), 0.5),
        crosses=_lengths_in(shapely.boundary(inner), pieces) > 1e-3,
    )


def _reaches(depth: float) -> Floats:
    """Return the reaches to try, in rising order, for a slab that extends `depth` in from its edge.

    The hinge goes in as far as the middle. Beyond that, the raft fails as a whole.
    """
    count = max(int(np.ceil(np.log(depth / 2 / _NEAREST) / np.log(_GROWTH))), 0)
    return np.asarray(depth / 2 / _GROWTH ** np.arange(count, -1, -1))


def _sinking(bands: Sequence[Shapes], zones: Sequence[BaseGeometry]) -> Floats:
    """Return the movement integrated over each zone, as [fold, zone] in m².

    That equals the mean, over all fractions of the reach, of the area within that distance of the
    edge. `bands` holds those regions, as polygons [fold], for each of `_GAUSS_POINTS`.
    """
    areas = shapely.area(shapely.intersection(np.array(bands)[..., None], np.array(zones)))
    return np.asarray(areas.mean(axis=0))


def _lengths_in(lines: Shapes, shapes: Sequence[BaseGeometry]) -> Floats:
    """Return the length of each line that lies in each shape, as [line, shape]."""
    return np.asarray(shapely.length(shapely.intersection(lines[:, None], np.array(shapes))))


def _points_of(footprint: BaseGeometry) -> tuple[Floats, Floats]:
    """Return a grid of points over one load, and their shares as `_Points` holds them.

    The load's moments act as a pressure that varies in a straight line.
    """
    corner, first, _, second = shapely.get_coordinates(shapely.oriented_envelope(footprint))[:4]
    sides = np.array([first - corner, second - corner])
    counts = np.clip(np.ceil(np.hypot(*sides.T) / _SPACING - 1e-6), 4, _MOST_POINTS).astype(int)
    grid = np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts))
    points = corner + np.reshape(grid, (2, -1)).T @ sides
    points = points[shapely.intersects_xy(footprint, *points.T)]
    offsets = points - points.mean(axis=0)
    of_moments = offsets @ np.linalg.inv(offsets.T @ offsets)
    return points, np.column_stack([np.full(len(points), 1 / len(points)), of_moments])


def _sides(polygon: BaseGeometry) -> Floats:
    """Return the sides of a polygon with no holes, anticlockwise, as [side, end, x and y]."""
    corners = shapely.get_coordinates(shapely.orient_polygons(shapely.simplify(polygon, 1e-6)))
    return np.stack([corners[:-1], corners[1:]], axis=1)


def _lengths(sides: Floats) -> Floats:
    return np.asarray(np.hypot(*(sides[:, 1] - sides[:, 0]).T))


def _inward(sides: Floats) -> Floats:
    """Return the inward unit normal of each anticlockwise side."""
    return np.asarray((sides[:, 1] - sides[:, 0])[:, ::-1] * [-1, 1] / _lengths(sides)[:, None])
