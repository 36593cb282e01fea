"""Lines that the mats' own would miss: right across a narrow wing, or square to a skew edge.

Both the strips for bending and the lines for beam shear use these. A line lies at a *station* along
its unit normal, and spans a *window* along its tangent. Those two vectors, as [normal and tangent,
x and y], are its *frame*. `piece` is the index of an area of slab with one thickness h. Lengths are
in m.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints, Real
from raftxl.design import geometry
from raftxl.design.layout import SKEW, Layout
from raftxl.design.sections.family import mat_stations

# An opening is large if its perimeter is over this many thicknesses. Load goes round a smaller one,
# where there is room.
_LARGE = 12


def frames(layout: Layout, piece: int) -> Iterator[Floats]:
    """Yield the frames in which to try lines across a piece.

    The normals run along x, along y, and along each skew side of the outline that is over 2h long.
    """
    yield from (np.eye(2), np.eye(2)[::-1])
    # Each side is held as a complex number, which gives its length and its angle.
    run = np.diff(shapely.get_coordinates(layout.slab.exterior), axis=0) @ [1, 1j]
    turns = np.angle(run[np.abs(run) > 2 * layout.pieces[piece].thickness]) % np.pi
    turns = turns[np.abs((turns + np.pi / 4) % (np.pi / 2) - np.pi / 4) > SKEW]
    yield from geometry.axes(np.unique(turns.round(3)))


def even_stations(layout: Layout, piece: int, frame: Floats) -> Floats:
    """Return stations about h/3 apart along the frame's normal, and beside the piece's corners."""
    own, bounds = layout.pieces[piece], np.sort(layout.edges[:, 0] @ frame[0])[[0, -1]]
    return mat_stations(own.edges @ frame.T, 0, bounds, own.thickness / 3)


def cuts(layout: Layout, piece: int, frame: Floats, stations: Floats) -> tuple[Ints, Floats]:
    """Return those lines across a piece, at these `stations`, that need a check of their own.

    A line no longer than h is kept if it `severs` the slab. A longer one is kept if it is skew, and
    at least h from the slab's ends. The result is each line's index in `stations`, and its window
    as [line, low and high end].
    """
    edges, h = layout.pieces[piece].edges, layout.pieces[piece].thickness
    line, stretch = geometry.clip_lines(edges, frame[0], frame[1], stations)
    lines = geometry.lines_at(frame[0], frame[1], stations[line], stretch)
    is_skew, is_narrow = frame.all(), np.diff(stretch)[:, 0] <= h
    inland = _is_inland(layout, lines, h * frame[0])
    kept = np.where(is_narrow, severs(layout, lines, frame[0], h), inland & is_skew)
    return line[kept], stretch[kept]


def severs(layout: Layout, lines: Floats, normals: Floats, h: Real) -> Bools:
    """Return whether each line runs from edge to edge of slab that the load cannot go round.

    That is so across a wing, and beside a large opening. Beside a small opening it is so only if no
    stretch of slab on the same line is wider than `h`. `lines` are segments. `normals` and `h` are
    given for each line, or once for all.
    """
    large = [ring for ring in layout.slab.interiors if ring.length > _LARGE * layout.raft.thickness]
    edges = shapely.multilinestrings([layout.slab.exterior, *large])
    at_edge = _ends_on(edges, lines)
    beside_small = np.flatnonzero(_ends_on(layout.slab.boundary, lines) & ~at_edge)
    for line in beside_small:
        at_edge[line] = _widest_in_cut(layout, lines[line]) <= np.broadcast_to(h, len(lines))[line]
    # The line must also be clear of the wing's tip, which carries next to nothing.
    clear = np.clip(geometry.lengths(lines), h / 2, h)
    return np.asarray(at_edge & _is_inland(layout, lines, clear[:, None] * normals))


def _ends_on(edges: BaseGeometry, lines: Floats) -> Bools:
    """Return whether both ends of each line are within 1 mm of these edges."""
    return np.asarray(np.all(shapely.dwithin(edges, shapely.points(lines), 1e-3), axis=1))


def _widest_in_cut(layout: Layout, line: Floats) -> float:
    """Return the longest stretch of slab on this line, once it is extended to the outline."""
    tangent = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
    normal, middle = tangent[::-1] * [1, -1], line.mean(axis=0)
    cut = normal, tangent, np.array([middle @ normal])
    outline = geometry.segments_of(shapely.Polygon(layout.slab.exterior))[0]
    windows = geometry.clip_lines(outline, *cut)[1]
    window = windows[geometry.gap(windows, np.full(2, middle @ tangent)).argmin()]
    return float(np.diff(geometry.clip_lines(layout.edges, *cut, window)[1]).max(initial=0))


def _is_inland(layout: Layout, lines: Floats, step: Floats) -> Bools:
    """Return whether there is slab both a `step` before and a `step` beyond each line's middle.

    `step` is a vector in m, for each line or for all.
    """
    before, beyond = (
        shapely.contains_xy(layout.slab, *(lines.mean(axis=1) + sign * step).T) for sign in (-1, 1)
    )
    return np.asarray(before & beyond)
