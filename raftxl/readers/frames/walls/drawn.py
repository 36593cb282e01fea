"""Finds every length of wall that the lines of a drawing could mean.

One core may be drawn as separate rectangles, as one outline, as an outline with its rooms inside,
or as loose lines. So the shapes as drawn are not used, and a wall is found by its two "faces",
which are parallel lines with concrete between them. The lines cut the plan into "cells", and the
"concrete" is all the cells that are too thin to be rooms. A "strip" lies between two faces, over
the length for which they are opposite one another.

The result may hold walls that are not there, such as a footing that is drawn round a wall. The
joints decide between them, in `supported`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
import shapely
from shapely import LineString, Polygon

from raftxl.arrays import Floats
from raftxl.readers.frames.columns import THICKEST_WALL, DrawnColumn, length_and_thickness
from raftxl.readers.frames.rounds import SAGITTA, circle_of
from raftxl.readers.frames.shapes import with_ends_joined
from raftxl.readers.frames.tracing import GAP
from raftxl.readers.frames.walls.geometry import (
    PlanWall,
    Points,
    RingWall,
    Span,
    StraightWall,
    as_xy,
    points_of,
)

# These limits are matters of judgement. A wall's faces are between these distances apart, in m.
_THINNEST, THICKEST = 0.08, 1.5
# A wall is longer than this many times its width, which keeps out the sides of most columns.
_LEAST_LENGTH = 1.5
# m. Lines that are this near to parallel, to touching or to one another are taken to be so.
_ASTRAY = 0.005
# m. A loose line is carried on this far, so that it reaches a curve that has become chords.
_OVERRUN = SAGITTA + GAP
# Lines that end at one place lie along one another if the mean of their unit vectors is this long.
_ALONG = 0.9999


@dataclass(frozen=True)
class DrawnWall:
    """A wall as far as its faces are drawn.

    Attributes:
        room: the same wall, carried on at each end into any column or wall that it meets there.
    """

    wall: PlanWall
    room: PlanWall

    def moved(self, shift: complex) -> Self:
        return replace(self, wall=self.wall.moved(shift), room=self.room.moved(shift))


class _Strips(NamedTuple):
    """Strips, with the longest first."""

    ends: Points  # [strip, 2]: of its centre line
    widths: Floats  # [strip]
    face_ends: Points  # [strip, 4]: of both its faces, which may run on beyond it


def drawn_walls(
    lines: Sequence[LineString], shapes: Sequence[DrawnColumn], slab: Polygon
) -> list[DrawnWall]:
    """The walls that `lines` could mean. `shapes` are the closed shapes that they make.

    A wall that runs off the slab ends at its edge.
    """
    if not lines:
        return []
    rings = [*_rings(shapes)]
    found = [DrawnWall(ring, ring) for ring in rings]
    lines = _closed_up(lines)
    faces = _segments(lines)
    for ring in rings:
        faces = faces[~ring.holds(np.column_stack([faces, faces.mean(axis=1)])).all(axis=1)]
    middles = shapely.STRtree(np.asarray(shapely.points(as_xy(faces.mean(axis=1)))))
    on_slab = slab.buffer(GAP / 20, join_style="mitre")
    for body in _concrete(lines):
        strips = _strips(faces[middles.query(body, "intersects")])
        for wall, room in _straight_walls(strips, body):
            found.append(DrawnWall(wall.within(on_slab), room.within(on_slab)))
    return found


def _rings(shapes: Sequence[DrawnColumn]) -> Iterator[RingWall]:
    """A ring for each pair of circles that have one centre and are a wall's width apart."""
    edges = [
        edge
        for each in shapes
        if each.sizes.get("diameter", 0.0) > THICKEST_WALL
        for edge in shapely.get_rings(each.polygon)
    ]
    circles = [circle for edge in edges if (circle := circle_of(Polygon(edge)))]
    for inner, outer in combinations(sorted(circles, key=lambda each: each.radius), 2):
        centre, width = complex(outer.x, outer.y), outer.radius - inner.radius
        is_concentric = abs(centre - complex(inner.x, inner.y)) <= SAGITTA
        if is_concentric and _THINNEST <= width <= min(THICKEST, inner.radius):
            yield RingWall(centre, round(inner.radius + outer.radius, 3), round(width, 3))


def _closed_up(lines: Sequence[LineString]) -> list[LineString]:
    """The lines, with a line across each wall whose end is left open.

    A line with a free end is also carried on a little, in case it was meant to reach another.
    """
    closed = [each for each in lines if each.is_closed]
    joined = with_ends_joined([each for each in lines if not each.is_closed])
    if not joined:
        return closed
    # Each end of a line, and the unit vector in which the line leaves by that end.
    ends, before = np.concatenate(
        [points_of(shapely.remove_repeated_points(each))[[[0, 1], [-1, -2]]] for each in joined]
    ).T
    outward = (ends - before) / np.abs(ends - before)
    # An end is free unless a line leaves its place in another direction, as at a corner.
    places, place, counts = np.unique(ends, return_inverse=True, return_counts=True)
    together = np.zeros(len(places), dtype=complex)
    np.add.at(together, place, outward)
    is_free = (np.abs(together) / counts > _ALONG)[place]
    ends, outward = ends[is_free], outward[is_free]
    added = [*zip(ends, ends + _OVERRUN * outward, strict=True)]
    added += _across_open_ends(ends, outward, _segments([*closed, *joined]))
    return [*closed, *joined, *(LineString(as_xy(np.array(each))) for each in added)]


def _across_open_ends(
    ends: Points, outward: Points, faces: Points
) -> list[tuple[complex, complex]]:
    """A line from each free end of a face, square across the nearest face that is opposite it.

    `outward` is the direction of each end's own face, and `faces` is [face, 2].
    """
    tree = shapely.STRtree(np.asarray(shapely.linestrings(as_xy(faces))))
    end, face = tree.query(shapely.points(as_xy(ends)), "dwithin", THICKEST_WALL + _ASTRAY)
    # Measure each nearby face from the end, along that end's own face and then across it.
    local = (faces[face] - ends[end, None]) / outward[end, None]
    offsets = local.imag.mean(axis=1)
    is_opposite = (np.ptp(local.imag, axis=1) <= _ASTRAY) & (np.abs(offsets) >= _THINNEST)
    is_opposite &= (local.real.min(axis=1) < -_THINNEST) & (local.real.max(axis=1) > -_OVERRUN)
    nearest: dict[int, float] = {}
    for at in sorted(np.flatnonzero(is_opposite), key=lambda at: abs(offsets[at])):
        nearest.setdefault(end[at], offsets[at] + np.sign(offsets[at]) * _ASTRAY)
    return [(ends[at], ends[at] + 1j * offset * outward[at]) for at, offset in nearest.items()]


def _segments(lines: Sequence[LineString]) -> Points:
    """The ends of each straight part of the lines, as [segment, 2]. One drawn twice comes once."""
    straightened = shapely.simplify(np.array(lines, dtype=object), GAP / 2)
    corners, owners = shapely.get_coordinates(straightened, return_index=True)
    points = corners @ [1, 1j]
    segments = np.column_stack([points[:-1], points[1:]])[owners[:-1] == owners[1:]]
    is_long = np.abs(segments[:, 1] - segments[:, 0]) > _THINNEST
    return np.unique(np.sort(segments[is_long]), axis=0)


def _concrete(lines: Sequence[LineString]) -> list[Polygon]:
    """Each connected body of concrete, grown by `_ASTRAY` so that hairline gaps are closed.

    A cell that is thicker than most walls is a shaft if thin cells surround it. Otherwise it is a
    thick wall or a large column.
    """
    # On a fine grid, lines that lie along one another become one, even where they are skew.
    crossed = shapely.union_all(lines, grid_size=GAP / 20)
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(crossed)))
    thickness = np.array([length_and_thickness(each)[1] for each in cells])
    grown = shapely.buffer(cells, _ASTRAY, join_style="mitre")
    is_concrete = thickness <= THICKEST_WALL + _ASTRAY
    thin = shapely.STRtree(grown[is_concrete])
    for at in np.flatnonzero(~is_concrete & (thickness <= THICKEST + _ASTRAY)):
        edge = cells[at].exterior
        around = shapely.union_all(thin.geometries[thin.query(edge, "intersects")])
        is_concrete[at] = edge.intersection(around).length < edge.length / 2
    return list(shapely.get_parts(shapely.disjoint_subset_union_all(grown[is_concrete])))


def _strips(faces: Points) -> _Strips:
    """The strips between any two of these faces [face, 2] that could be the faces of one wall."""
    faces = faces[np.argsort(-np.abs(faces[:, 1] - faces[:, 0]), kind="stable")]
    lines = np.asarray(shapely.linestrings(as_xy(faces)))
    pairs = shapely.STRtree(lines).query(lines, "dwithin", THICKEST + _ASTRAY)
    longer, shorter = faces[pairs[:, pairs[0] < pairs[1]]]
    # Measure the shorter face in the axes of the longer.
    start, length = longer[:, :1], np.abs(longer[:, 1] - longer[:, 0])
    direction = (longer[:, 1:] - start) / length[:, None]
    local = (shorter - start) / direction
    span = np.clip(np.sort(local.real), 0.0, length[:, None])
    offset = local.imag.mean(axis=1)
    widths, opposite = np.abs(offset), np.ptp(span, axis=1)
    is_strip = np.ptp(local.imag, axis=1) <= _ASTRAY
    is_strip &= (widths >= _THINNEST) & (opposite > _THINNEST) & (length > widths)
    order = np.flatnonzero(is_strip)[np.argsort(-opposite[is_strip], kind="stable")]
    ends = start + (span + 0.5j * offset[:, None]) * direction
    return _Strips(ends[order], widths[order], np.hstack([longer, shorter])[order])


def _straight_walls(strips: _Strips, body: Polygon) -> Iterator[tuple[StraightWall, StraightWall]]:
    """The walls that the strips make within one body of concrete, each with its room.

    Strips on one line are one wall if concrete joins them, as it does through a column or where
    another wall meets them. So a door parts two walls.
    """
    shapely.prepare(body)
    is_free = np.ones(len(strips.widths), dtype=bool)
    for at, ((start, end), width) in enumerate(zip(strips.ends, strips.widths, strict=True)):
        line = StraightWall(complex(start), complex(end), round(float(width), 4))
        if not is_free[at] or not body.intersects(line.footprint.centroid):
            continue
        local = line.local(strips.ends)
        is_in_line = np.abs(local.imag).max(axis=1) <= _ASTRAY
        in_line = np.flatnonzero(is_free & is_in_line & (np.abs(strips.widths - width) <= _ASTRAY))
        is_free[in_line] = False
        spans = np.sort(local.real[in_line])
        for reach in _merged(spans + np.array([-1, 1]) * THICKEST / 2):
            # Strips no more than the thickest wall apart are merged. Seek that far beyond them too.
            within = (reach[0] - THICKEST / 2, reach[1] + THICKEST / 2)
            for low, high in line.spans_within(body, within):
                low, high = low + _ASTRAY, high - _ASTRAY  # the body was grown by this
                shared = np.minimum(spans[:, 1], high) - np.maximum(spans[:, 0], low)
                along = line.local(strips.face_ends[in_line[shared > _THINNEST]]).real
                if along.size:
                    wall = line.between(max(along.min(), low), min(along.max(), high))
                    if wall.length > _LEAST_LENGTH * width:
                        yield wall, line.between(low, high)


def _merged(spans: Floats) -> list[Span]:
    """The spans [span, 2], with those that overlap made into one."""
    merged: list[Span] = []
    for low, high in sorted(spans.tolist()):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged
