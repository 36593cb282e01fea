"""Lines right across a narrow wing of the slab, or square to a skew edge.

The usual lines for bending and beam shear run along x and y, and skip very narrow slab. Both checks
add the lines from this module to fill those gaps.

A line lies at a *station* along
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

# An opening is large if the length round it is over this many thicknesses of the main slab. The
# number is by judgement. Load is taken to go round a smaller one, where there is room.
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


def lines_to_check(
    layout: Layout, piece: int, frame: Floats, stations: Floats
) -> tuple[Ints, Floats]:
    """Return those lines across a piece, at these `stations`, that need a check of their own.

    A line no longer than h is kept if it `severs` the slab. A longer one is kept if it is skew, and
    there is slab at a distance h on both sides of its middle. The result is each line's index in
    `stations`, and its window as [line, low and high end].
    """
    edges, h = layout.pieces[piece].edges, layout.pieces[piece].thickness
    line, stretch = geometry.clip_lines(edges, frame[0], frame[1], stations)
    lines = geometry.lines_at(frame[0], frame[1], stations[line], stretch)
    # The vectors of a frame along x and y contain zeros, and those of a skew frame do not.
    is_skew, is_narrow = frame.all(), np.diff(stretch)[:, 0] <= h
    inland = _is_inland(layout, lines, h * frame[0])
    kept = np.where(is_narrow, severs(layout, lines, frame[0], h), inland & is_skew)
    return line[kept], stretch[kept]


def severs(layout: Layout, lines: Floats, normals: Floats, h: Real) -> Bools:
    """Return whether each line cuts right through the slab, so that load has no easy way round it.

    Both its ends must be on free edges. The slab's outline and the sides of large openings always
    count as such. A small opening counts only if no other stretch of slab on the same straight
    line is longer than `h`. A line near the tip of a wing is never counted.

    `lines` is [line, start and end, x and y]. `normals` and `h` are given for each line, or once
    for all.
    """
    large = [ring for ring in layout.slab.interiors if ring.length > _LARGE * layout.raft.thickness]
    edges = shapely.multilinestrings([layout.slab.exterior, *large])
    at_edge = _ends_on(edges, lines)
    beside_small = np.flatnonzero(_ends_on(layout.slab.boundary, lines) & ~at_edge)
    for line in beside_small:
        at_edge[line] = (
            _longest_stretch(layout, lines[line]) <= np.broadcast_to(h, len(lines))[line]
        )
    # The line must also be clear of the wing's tip, which carries next to nothing.
    clear = np.clip(geometry.lengths(lines), h / 2, h)
    return np.asarray(at_edge & _is_inland(layout, lines, clear[:, None] * normals))


def _ends_on(edges: BaseGeometry, lines: Floats) -> Bools:
    """Return whether both ends of each line are within 1 mm of these edges."""
    return np.asarray(np.all(shapely.dwithin(edges, shapely.points(lines), 1e-3), axis=1))


def _longest_stretch(layout: Layout, line: Floats) -> float:
    """Return the longest stretch of slab on this line, once it is extended to the outline."""
    tangent = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
    normal, middle = tangent[::-1] * [1, -1], line.mean(axis=0)
    endless = normal, tangent, np.array([middle @ normal])
    # Find where the line crosses the outline, ignoring openings. It may do so in several places,
    # and the one that holds this line is taken. The openings then divide that into stretches.
    outline = geometry.segments_of(shapely.Polygon(layout.slab.exterior))[0]
    windows = geometry.clip_lines(outline, *endless)[1]
    window = windows[geometry.gap(windows, np.full(2, middle @ tangent)).argmin()]
    return float(np.diff(geometry.clip_lines(layout.edges, *endless, window)[1]).max(initial=0))


def _is_inland(layout: Layout, lines: Floats, step: Floats) -> Bools:
    """Return whether there is slab both a `step` before and a `step` beyond each line's middle.

    `step` is a vector in m, for each line or for all.
    """
    before, beyond = (
        shapely.contains_xy(layout.slab, *(lines.mean(axis=1) + sign * step).T) for sign in (-1, 1)
    )
    return np.asarray(before & beyond)
