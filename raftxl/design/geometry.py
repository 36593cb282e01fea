"""Straight lines on a plan, worked on many at a time. All lengths are in m.

- A *segment* is an array [start and end, x and y].
- An *interval* is a low and a high end, along an array's last axis. A *box* is an interval on each
  of two axes.
- A straight line is given by a unit `normal`, a unit `tangent` and a *station*, which is its
  distance from the origin along the normal.
- A *window* is an interval along the tangent, which limits a line's length. A *stretch* is such an
  interval where the line lies inside a shape.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints, Real, ragged

# m. Lines are clipped to a shape that is this much smaller all round, so that none runs exactly
# along an edge, where it would be neither inside nor outside.
INSET = 1e-5


def axes(turn: Real) -> Floats:
    """Return the unit vectors of axes turned anticlockwise by `turn` radians.

    The result is [..., axis, x and y], where the leading dimensions are those of `turn`.
    """
    cos, sin = np.cos(turn), np.sin(turn)
    return np.stack([np.stack([cos, sin], -1), np.stack([-sin, cos], -1)], -2)


def inset(shape: BaseGeometry) -> BaseGeometry:
    """Return the shape with every side moved inward by `INSET`."""
    return shapely.buffer(shape, -INSET, join_style="mitre")


def segments_of(shapes: object) -> tuple[Floats, Ints]:
    """Return the sides of one or more polygons, and the index of the shape that each belongs to.

    The sides are segments, [side, start and end, x and y]. They include the sides of any holes.
    """
    parts, shape = shapely.get_parts(np.atleast_1d(np.asarray(shapes)), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    sides = np.stack([points[:-1][joined], points[1:][joined]], axis=1)
    return sides, shape[part[ring[:-1][joined]]]


def within(shapes: NDArray[np.object_], limit: BaseGeometry) -> NDArray[np.object_]:
    """Return what lies inside `limit` of each of the `shapes`, which must be convex."""
    # A limit that fills its own bounding box is a rectangle, for which clipping is much faster.
    if limit.area > limit.envelope.area - 1e-9:
        return np.asarray(shapely.clip_by_rect(shapes, *limit.bounds))
    shapely.prepare(limit)
    clipped, crossing = shapes.copy(), ~shapely.contains(limit, shapes)
    clipped[crossing] = shapely.intersection(shapes[crossing], limit)
    return clipped


def lengths(segments: Floats) -> Floats:
    """Return the length of each segment, as [segment]."""
    return np.asarray(np.hypot(*(segments[:, 1] - segments[:, 0]).T))


def facing(segments: Floats) -> Floats:
    """Return each segment's length times cos² of its normal's angle to x and y: [segment, axis]."""
    squared_widths = np.diff(segments, axis=1)[:, 0, ::-1] ** 2
    return np.asarray(squared_widths / np.maximum(lengths(segments), 1e-12)[:, None])


def lines_at(normal: Floats, tangent: Floats, station: Floats, window: Floats) -> Floats:
    """Return the segments that lie at `station` [line] and span `window` [line, low and high].

    `normal` and `tangent` are [line, x and y], or one vector for all the lines.
    """
    start = np.reshape(station[:, None] * normal, (-1, 1, 2))
    return np.asarray(start + window[:, :, None] * np.reshape(tangent, (-1, 1, 2)))


def clip_lines(
    edges: Floats, normal: Floats, tangent: Floats, station: Floats, window: Floats | None = None
) -> tuple[Ints, Floats]:
    """Find the stretches of straight lines that lie inside a shape.

    A line may give no stretch, or several where it crosses an opening or a notch. A stretch under
    0.1 mm long is dropped.

    Args:
        edges: the shape's sides, as `segments_of` gives them.
        normal: [line, x and y], or one vector for all the lines.
        tangent: likewise.
        station: [line].
        window: [line, low and high], or one for all. Without it the lines are endless.

    Returns:
        The index of each stretch's line, and the stretches as [stretch, low and high].
    """
    if not (len(edges) and len(station)):
        return np.zeros(0, np.intp), np.zeros((0, 2))
    # Place both ends of every edge, [line, edge, end], off each line and along it.
    off = np.moveaxis(edges @ np.reshape(normal, (-1, 2)).T, -1, 0) - station[:, None, None]
    along = np.moveaxis(edges @ np.reshape(tangent, (-1, 2)).T, -1, 0)
    # An edge crosses a line if its ends are on opposite sides.
    line, edge = np.nonzero((off[..., 0] > 0) != (off[..., 1] > 0))
    # If one tangent was given for all the lines, `along` has a single row, which the modulo picks.
    off, along = off[line, edge], along[line % len(along), edge]
    crossing = along[:, 0] + (along[:, 1] - along[:, 0]) * off[:, 0] / (off[:, 0] - off[:, 1])
    # Along a line, the crossings enter and leave the shape by turns.
    order = np.lexsort((crossing, line))
    line, stretch = line[order][::2], crossing[order].reshape(-1, 2)
    if window is not None:
        limits = np.broadcast_to(window, (len(station), 2))[line]
        stretch = np.clip(stretch, limits[:, :1], limits[:, 1:])
    kept = stretch[:, 1] - stretch[:, 0] > 10 * INSET
    return line[kept], stretch[kept]


def share_in_box(segments: Floats, box: Floats) -> Floats:
    """Return the fraction of each segment's length that is inside a box.

    `segments` is [..., start and end, x and y], and `box` is [..., axis, low and high end]. They
    broadcast together. A segment that runs along a side of the box counts as inside.
    """
    enters, leaves = _span_in_box(segments, box)
    return np.asarray(np.maximum(leaves - enters, 0))


def share_in_boxes(segments: Floats, boxes: Floats, counted: Bools) -> Floats:
    """Return the fraction of each segment that is inside any of its boxes, as [segment].

    `boxes` is [segment, box, axis, low and high end], and only those that are `counted`
    [segment, box] are used. A length that is in several boxes counts once.
    """
    enters, leaves = _span_in_box(segments[:, None], boxes)
    leaves = np.where(counted & (leaves > enters), leaves, 0)
    # Take the boxes in the order in which the segment enters them. Each adds only what lies beyond
    # the farthest point that those before it reached.
    order = np.argsort(enters, axis=1)
    enters, leaves = (np.take_along_axis(each, order, axis=1) for each in (enters, leaves))
    reached = np.maximum.accumulate(leaves, axis=1)
    enters[:, 1:] = np.maximum(enters[:, 1:], reached[:, :-1])
    return np.asarray(np.maximum(leaves - enters, 0).sum(axis=1))


def _span_in_box(segments: Floats, box: Floats) -> tuple[Floats, Floats]:
    """Return where each segment enters a box and where it leaves, as fractions of its length.

    If it misses the box, the second is not above the first.
    """
    start, run = segments[..., 0, :], segments[..., 1, :] - segments[..., 0, :]
    run = np.where(np.abs(run) < 1e-12, 1e-12, run)
    # On each axis, find how far along the segment (from 0 to 1) it meets the box's two sides. It is
    # inside from the later of its two entries to the earlier of its two exits.
    first, second = (box[..., 0] - 1e-7 - start) / run, (box[..., 1] + 1e-7 - start) / run
    enters = np.maximum(np.minimum(first, second).max(axis=-1), 0)
    leaves = np.minimum(np.maximum(first, second).min(axis=-1), 1)
    return enters, leaves


def overlap(first: Floats, second: Floats) -> Floats:
    """Return the length that two intervals have in common, or 0 where they do not meet."""
    common = np.minimum(first[..., 1], second[..., 1]) - np.maximum(first[..., 0], second[..., 0])
    return np.asarray(np.maximum(common, 0))


def gap(first: Floats, second: Floats) -> Floats:
    """Return the clear distance between two intervals, or 0 where they meet."""
    apart = np.maximum(first[..., 0] - second[..., 1], second[..., 0] - first[..., 1])
    return np.asarray(np.maximum(apart, 0))


def ramp(value: Real, start: Real, end: Real) -> Floats:
    """Return 0 at `start` and before it, 1 at `end` and beyond it, and a straight line between.

    `end` may be less than `start`. Rules are faded in with this, in place of a threshold, so that a
    small change of input never makes a result jump.
    """
    return np.asarray(np.clip((value - start) / (end - start), 0, 1))


def eased(share: Real) -> Floats:
    """Return 3s² − 2s³ of a `share` s from 0 to 1, which leaves 0 and reaches 1 with no slope."""
    return np.asarray(share * share * (3 - 2 * share))


def scaled(intervals: Floats, factor: Real, about: Real) -> Floats:
    """Return the intervals [..., low and high end], scaled by `factor` from the points `about`."""
    centre = np.asarray(about)[..., None]
    return np.asarray(intervals + (np.asarray(factor)[..., None] - 1) * (intervals - centre))


def width_between(wide: Real, narrow: Real, share: Real) -> Floats:
    """Return a width that is `wide` where `share` is 0, and `narrow` where it is 1.

    Its reciprocal changes evenly, and so does the mean over it of a given force.
    """
    return np.asarray(1 / ((1 - share) / wide + share / narrow))


def divided(segments: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Cut each segment into its count of equal lengths.

    Return the new segments in order, and the index of the segment that each came from.
    """
    source, number = ragged(counts)
    ends = (number[:, None] + [0, 1]) / counts[source, None]
    start, run = segments[source, :1], np.diff(segments[source], axis=1)
    return start + ends[:, :, None] * run, source


def sliding(windows: Floats, size: Real, steps: int = 6) -> tuple[Ints, Floats]:
    """Slide a shorter window, `size` long, from one end to the other of each of `windows`.

    It moves by at most `size` / `steps` at a time, unless that would take over 120 moves. A window
    that is shorter than `size` is taken whole. Return the index of the window that each position
    lies in, and the positions as [position, low and high].
    """
    size = np.minimum(size, windows[:, 1] - windows[:, 0])
    room = windows[:, 1] - windows[:, 0] - size
    moves = np.minimum(np.ceil(steps * room / size - 1e-6), 120).astype(np.intp)
    source, number = ragged(moves + 1)
    start = windows[source, 0] + room[source] * number / np.maximum(moves[source], 1)
    return source, np.column_stack([start, start + size[source]])
