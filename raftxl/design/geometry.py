"""Straight lines on a plan. A segment is an array [start and end, x and y] in m."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints, Real, ragged

INSET = 1e-5  # m: lines are clipped to a shape this much smaller, so that none runs on an edge


def axes(turn: Real) -> Floats:
    """[..., axis, x and y]: the unit vectors of axes turned anticlockwise by `turn` radians."""
    cos, sin = np.cos(turn), np.sin(turn)
    return np.stack([np.stack([cos, sin], -1), np.stack([-sin, cos], -1)], -2)


def inset(shape: BaseGeometry) -> BaseGeometry:
    return shapely.buffer(shape, -INSET, join_style="mitre")


def segments_of(shapes: object) -> tuple[Floats, Ints]:
    """The sides of polygons, and the index of the shape that each belongs to."""
    parts, shape = shapely.get_parts(np.atleast_1d(np.asarray(shapes)), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    sides = np.stack([points[:-1][joined], points[1:][joined]], axis=1)
    return sides, shape[part[ring[:-1][joined]]]


def within(shapes: NDArray[np.object_], limit: BaseGeometry) -> NDArray[np.object_]:
    """The parts of convex shapes that lie inside another shape."""
    if limit.area > limit.envelope.area - 1e-9:
        return np.asarray(shapely.clip_by_rect(shapes, *limit.bounds))
    shapely.prepare(limit)
    clipped, crossing = shapes.copy(), ~shapely.contains(limit, shapes)
    clipped[crossing] = shapely.intersection(shapes[crossing], limit)
    return clipped


def lengths(segments: Floats) -> Floats:
    return np.asarray(np.hypot(*(segments[:, 1] - segments[:, 0]).T))


def lines_at(normal: Floats, tangent: Floats, station: Floats, window: Floats) -> Floats:
    """Segments at `station` along `normal`, each over its `window` along `tangent`."""
    start = np.reshape(station[:, None] * normal, (-1, 1, 2))
    return np.asarray(start + window[:, :, None] * np.reshape(tangent, (-1, 1, 2)))


def clip_lines(
    edges: Floats, normal: Floats, tangent: Floats, station: Floats, window: Floats | None = None
) -> tuple[Ints, Floats]:
    """The stretches of lines that lie within a shape: each one's line, and its window."""
    if not (len(edges) and len(station)):
        return np.zeros(0, np.intp), np.zeros((0, 2))
    off = np.moveaxis(edges @ np.reshape(normal, (-1, 2)).T, -1, 0) - station[:, None, None]
    along = np.moveaxis(edges @ np.reshape(tangent, (-1, 2)).T, -1, 0)
    line, edge = np.nonzero((off[..., 0] > 0) != (off[..., 1] > 0))
    off, along = off[line, edge], along[line % len(along), edge]
    crossing = along[:, 0] + (along[:, 1] - along[:, 0]) * off[:, 0] / (off[:, 0] - off[:, 1])
    order = np.lexsort((crossing, line))
    line, stretch = line[order][::2], crossing[order].reshape(-1, 2)
    if window is not None:
        limits = np.broadcast_to(window, (len(station), 2))[line]
        stretch = np.clip(stretch, limits[:, :1], limits[:, 1:])
    kept = stretch[:, 1] - stretch[:, 0] > 10 * INSET
    return line[kept], stretch[kept]


def share_in_box(segments: Floats, box: Floats) -> Floats:
    """The fraction of each segment inside a box [..., axis, low and high end]."""
    start, run = segments[..., 0, :], segments[..., 1, :] - segments[..., 0, :]
    run = np.where(np.abs(run) < 1e-12, 1e-12, run)
    first, second = (box[..., 0] - 1e-7 - start) / run, (box[..., 1] + 1e-7 - start) / run
    enters = np.maximum(np.minimum(first, second).max(axis=-1), 0)
    leaves = np.minimum(np.maximum(first, second).min(axis=-1), 1)
    return np.asarray(np.maximum(leaves - enters, 0))


def overlap(first: Floats, second: Floats) -> Floats:
    """The length common to intervals, whose ends lie along the last axis."""
    common = np.minimum(first[..., 1], second[..., 1]) - np.maximum(first[..., 0], second[..., 0])
    return np.asarray(np.maximum(common, 0))


def gap(first: Floats, second: Floats) -> Floats:
    """The clear distance between intervals, or 0 where they meet."""
    apart = np.maximum(first[..., 0] - second[..., 1], second[..., 0] - first[..., 1])
    return np.asarray(np.maximum(apart, 0))


def ramp(value: Real, start: Real, end: Real) -> Floats:
    """0 at `start`, rising in a straight line to 1 at `end`. Rules fade so, and never jump."""
    return np.asarray(np.clip((value - start) / (end - start), 0, 1))


def divided(segments: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Segments cut into equal pieces, and the segment that each piece came from."""
    source, number = ragged(counts)
    ends = (number[:, None] + [0, 1]) / counts[source, None]
    start, run = segments[source, :1], np.diff(segments[source], axis=1)
    return start + ends[:, :, None] * run, source


def sliding(windows: Floats, size: Real, steps: int = 6) -> tuple[Ints, Floats]:
    """Windows of one size that slide through each of `windows`, or the whole if it is narrower."""
    size = np.minimum(size, windows[:, 1] - windows[:, 0])
    room = windows[:, 1] - windows[:, 0] - size
    moves = np.minimum(np.ceil(steps * room / size - 1e-6), 120).astype(np.intp)
    source, number = ragged(moves + 1)
    start = windows[source, 0] + room[source] * number / np.maximum(moves[source], 1)
    return source, np.column_stack([start, start + size[source]])
