"""Turns the entities of a DXF drawing into lines and areas in m, as they are seen from above.

An "entity" is one object in the drawing, and a `Drawn` is one appearance of it. Curves become
chords, and a "sagitta" is the most by which a chord may stand off its curve. A "window" is the
polygon to which a block is clipped.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Polygon

from raftxl.arrays import Floats
from raftxl.errors import RaftError, quoted
from raftxl.readers.frames.drawing import Drawn
from raftxl.readers.frames.rounds import SAGITTA, circle_of

# The ends of lines that are closer than this many m are joined.
GAP = 0.002

_FACES = {"SOLID", "TRACE", "3DFACE"}
_POLYLINES = {"LWPOLYLINE", "POLYLINE"}
_HATCHES = {"HATCH", "MPOLYGON"}
_TRACED = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"} | _FACES | _POLYLINES | _HATCHES
# A polyline that is narrower than this many m is only a bold line, and not a wall.
_THINNEST_WALL = 0.0999
# Two points within this many m are one point.
_ROUNDING = 1e-6
# A coordinate beyond this, in the drawing's unit, is a fault of the file.
_FARTHEST = 1e15
# Chords need be no closer to a curve than this share of its size. Otherwise a vast arc would take
# millions of them.
_FINEST_CHORDS = 1e-6


@dataclass
class Tracing:
    """A layer's entities as plain geometry, in m. `faces` come from SOLID, TRACE and 3DFACE."""

    lines: list[LineString] = field(default_factory=list)  # open ones
    areas: list[Polygon] = field(default_factory=list)
    faces: list[Polygon] = field(default_factory=list)  # which may be the pieces of one area


def trace(entities: Iterable[Drawn], scale: float, file: str, *, walls: bool) -> Tracing:
    """The entities as lines and areas. `scale` is the size of the drawing's unit in m.

    With `walls`, a wide polyline is the solid band that it covers. `file` is the drawing's name.
    """
    tracing = Tracing()
    for drawn in entities:
        # The matrix has shape (4, 2). Its first three rows turn the block's x, y and z into the
        # plan's x and y in m, and its last row is the translation.
        matrix = np.array(list(drawn.placement.rows()))[:, :2] * scale
        stretch = float(np.hypot(*matrix[:2].T).max())  # the size of the block's unit in m
        if stretch == 0:
            continue
        for entity, points in _runs(drawn, SAGITTA / stretch, file):
            figure = _figure(points @ matrix[:3] + matrix[3])
            width = _width(entity)
            if width and (band := _band(points, width, stretch, walls=walls)):
                figure = shapely.affinity.affine_transform(band, [*matrix[:2].T.flat, *matrix[3]])
            for part in _clipped(figure, drawn, scale):
                if isinstance(part, LineString):
                    tracing.lines.append(part)
                else:
                    (tracing.faces if entity.dxftype() in _FACES else tracing.areas).append(part)
    return tracing


def extent(entities: Iterable[Drawn], file: str) -> Floats:
    """The lower left and upper right corners of what is seen, in the drawing's own unit.

    The result has shape (2, 2), and is all zeros if nothing is seen. Curves are followed only
    roughly.
    """
    seen: list[Any] = []
    for drawn in entities:
        matrix = np.array(list(drawn.placement.rows()))[:, :2]
        for _, points in _runs(drawn, sagitta=math.inf, file=file):
            seen += _clipped(LineString(points @ matrix[:3] + matrix[3]), drawn, scale=1.0)
    return shapely.total_bounds(seen).reshape(2, 2) if seen else np.zeros((2, 2))


def _runs(drawn: Drawn, sagitta: float, file: str) -> Iterator[tuple[Any, Floats]]:
    """Each unbroken run of points in the entity, with the entity or the part of it that gave it.

    The points have shape (count, 3). They and `sagitta` are in the unit and axes of the entity's
    block. An entity that cannot be traced is refused.
    """
    from ezdxf.path import make_path

    kind = drawn.entity.dxftype()
    where = f"on the layer {quoted(drawn.layer)} in {file}"
    if kind == "INSERT":
        raise RaftError(
            f"The block {quoted(drawn.entity.dxf.name)} {where} is an external reference, or is "
            "clipped inside out. Bind and explode it, or move it to another layer."
        )
    if kind not in _TRACED and kind != "MLINE":
        raise RaftError(
            f"There is a {kind} {where}, which raftxl cannot read. Explode it into lines or "
            "polylines, or move it to another layer."
        )
    is_mesh = kind == "POLYLINE" and not (
        drawn.entity.is_2d_polyline or drawn.entity.is_3d_polyline
    )
    try:
        parts = drawn.entity.virtual_entities() if is_mesh or kind == "MLINE" else [drawn.entity]
        runs = [
            (part, _chords(path, sagitta))
            for part in parts
            for path in make_path(part).sub_paths()
            if len(path)
        ]
        if kind in _HATCHES and len(drawn.entity.paths) and not runs:
            raise ValueError("ezdxf gives nothing for a boundary that it cannot follow.")
    except Exception as error:  # ezdxf raises many kinds on a damaged entity
        raise RaftError(f"A {kind} {where} is damaged. Draw it again, or delete it.") from error
    yield from ((part, points) for part, points in runs if np.ptp(points[:, :2], axis=0).any())


def _chords(path: Any, sagitta: float) -> Floats:
    """The points along one of ezdxf's paths, of shape (count, 3), with its curves as chords."""
    points = np.array([each.xyz for each in path.control_vertices()])
    if not np.abs(points).max() < _FARTHEST:
        raise ValueError("A coordinate is not a usable number.")
    if not path.has_curves:
        return points
    sagitta = max(sagitta, _FINEST_CHORDS * np.ptp(points, axis=0).max())
    return np.array([each.xyz for each in path.flattening(sagitta, segments=4)])


def _figure(points: Floats) -> LineString | Polygon:
    """The points, in m, as a polygon if they close to within GAP, and otherwise as a line."""
    if len(points) < 4 or math.dist(points[0], points[-1]) > GAP:
        return LineString(points)
    # Where two arcs meet, rounding can leave a step backward that would cross the outline.
    is_step = np.hypot(*np.diff(points, axis=0).T) > _ROUNDING
    return Polygon(points[:-1][is_step]) if is_step.sum() > 2 else LineString(points)


def _width(entity: Any) -> float:
    """A polyline's least width, so that a tapering arrow has none. Other entities have 0."""
    if entity.dxftype() == "LWPOLYLINE":
        if entity.dxf.const_width:
            return float(entity.dxf.const_width)
        widths = entity.get_points("se")
    elif entity.dxftype() == "POLYLINE" and entity.is_2d_polyline:
        start, end = entity.dxf.default_start_width, entity.dxf.default_end_width
        vertices = [each.dxf for each in entity.vertices]
        widths = [(each.get("start_width", start), each.get("end_width", end)) for each in vertices]
    else:
        return 0.0
    # The last vertex of an open polyline starts no segment.
    return float(np.min(widths if entity.is_closed else widths[:-1]))


def _band(points: Floats, width: float, stretch: float, *, walls: bool) -> Polygon | None:
    """What a wide polyline covers, or None where its width only makes it bold.

    `points`, `width` and the result are in the block's unit, which is `stretch` m. Unless the layer
    is one of `walls`, a polyline counts only if it is closed and so wide that it leaves no hole.
    """
    if width * stretch < _THINNEST_WALL:
        return None
    middle = _figure(points[:, :2] * stretch)
    half = width * stretch / 2
    if isinstance(middle, LineString):
        band = middle.buffer(half, cap_style="flat", join_style="mitre")
    elif circle := circle_of(middle):  # a wide circle, which AutoCAD calls a donut
        band = circle.grown(half).polygon
        if circle.radius > half + GAP:
            band = Polygon(band.exterior, [circle.grown(-half).polygon.exterior])
    else:
        band = middle.exterior.buffer(half, join_style="mitre")
    if not isinstance(band, Polygon) or band.is_empty:
        return None
    is_filled = isinstance(middle, Polygon) and not band.interiors
    return shapely.transform(band, lambda xy: xy / stretch) if walls or is_filled else None


def _clipped(figure: Any, drawn: Drawn, scale: float) -> list[Any]:
    """The parts of a line or polygon that show through its blocks' windows.

    A shape that a window cuts through is no longer closed, so it becomes lines.
    """
    for window in drawn.windows:
        window = shapely.transform(window, lambda xy: xy * scale).buffer(GAP / 2)
        if not window.covers(figure):
            edges = figure.boundary if isinstance(figure, Polygon) else figure
            figure = window.intersection(edges)
    parts = shapely.get_parts(figure).tolist() if drawn.windows else [figure]
    return [part for part in parts if part.length > 0]
