"""Cuts that the mats' own lines would miss: across a narrow wing, or square to a skew edge."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints, Real
from raftxl.design import geometry
from raftxl.design.layout import SKEW, Layout
from raftxl.design.sections.family import mat_stations

_LARGE = 12  # thicknesses round an opening. Load goes round a smaller one, where there is room.


def frames(layout: Layout, piece: int) -> Iterator[Floats]:
    """A normal and a tangent: along the bars, and along each skew edge two thicknesses long."""
    yield from (np.eye(2), np.eye(2)[::-1])
    run = np.diff(shapely.get_coordinates(layout.slab.exterior), axis=0) @ [1, 1j]
    turns = np.angle(run[np.abs(run) > 2 * layout.pieces[piece].thickness]) % np.pi
    turns = turns[np.abs((turns + np.pi / 4) % (np.pi / 2) - np.pi / 4) > SKEW]
    yield from geometry.axes(np.unique(turns.round(3)))


def even_stations(layout: Layout, piece: int, frame: Floats) -> Floats:
    own, bounds = layout.pieces[piece], np.sort(layout.edges[:, 0] @ frame[0])[[0, -1]]
    return mat_stations(own.edges @ frame.T, 0, bounds, own.thickness / 3)


def cuts(layout: Layout, piece: int, frame: Floats, stations: Floats) -> tuple[Ints, Floats]:
    """Each cut's station, by its index, and its window."""
    edges, h = layout.pieces[piece].edges, layout.pieces[piece].thickness
    line, stretch = geometry.clip_lines(edges, frame[0], frame[1], stations)
    lines = geometry.lines_at(frame[0], frame[1], stations[line], stretch)
    is_skew, is_narrow = frame.all(), np.diff(stretch)[:, 0] <= h
    inland = _is_inland(layout, lines, h * frame[0])
    kept = np.where(is_narrow, severs(layout, lines, frame[0], h), inland & is_skew)
    return line[kept], stretch[kept]


def severs(layout: Layout, lines: Floats, normals: Floats, h: Real) -> Bools:
    """Whether lines run from edge to edge of slab that the load cannot go round.

    That is a wing, the slab beside a large opening, or all that small openings leave of a cut.
    """
    large = [ring for ring in layout.slab.interiors if ring.length > _LARGE * layout.raft.thickness]
    edges = shapely.multilinestrings([layout.slab.exterior, *large])
    at_edge = _ends_on(edges, lines)
    beside_small = np.flatnonzero(_ends_on(layout.slab.boundary, lines) & ~at_edge)
    for line in beside_small:
        at_edge[line] = _widest_in_cut(layout, lines[line]) <= np.broadcast_to(h, len(lines))[line]
    clear = np.clip(geometry.lengths(lines), h / 2, h)  # of a tip, which carries next to nothing
    return np.asarray(at_edge & _is_inland(layout, lines, clear[:, None] * normals))


def _ends_on(edges: BaseGeometry, lines: Floats) -> Bools:
    return np.asarray(np.all(shapely.dwithin(edges, shapely.points(lines), 1e-3), axis=1))


def _widest_in_cut(layout: Layout, line: Floats) -> float:
    """The longest stretch of slab on this line, carried on through openings to the outline."""
    tangent = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
    normal, middle = tangent[::-1] * [1, -1], line.mean(axis=0)
    cut = normal, tangent, np.array([middle @ normal])
    outline = geometry.segments_of(shapely.Polygon(layout.slab.exterior))[0]
    windows = geometry.clip_lines(outline, *cut)[1]
    window = windows[geometry.gap(windows, np.full(2, middle @ tangent)).argmin()]
    return float(np.diff(geometry.clip_lines(layout.edges, *cut, window)[1]).max(initial=0))


def _is_inland(layout: Layout, lines: Floats, step: Floats) -> Bools:
    before, beyond = (
        shapely.contains_xy(layout.slab, *(lines.mean(axis=1) + way * step).T) for way in (-1, 1)
    )
    return np.asarray(before & beyond)
