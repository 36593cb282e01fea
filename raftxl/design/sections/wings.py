"""Lines right across a narrow wing of the slab, or square to a skew edge.

The usual lines for bending and beam shear run along x and y, and skip very narrow slab. Both checks
add the lines from this module to fill those gaps.

A line lies at a *station*, which is its distance from the origin along its unit normal. That normal
and the line's unit tangent are its *frame*. A *stretch* is an unbroken length of the line that lies
in the slab, given by the positions of its two ends along the tangent. `piece` is the index of an
area of slab with one thickness h. Lengths are in m.

Square brackets list the dimensions of an array. So a frame, as [normal and tangent, x and y], has
the shape (2, 2), and [line, start and end, x and y] has the shape (number of lines, 2, 2).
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
    A side is skew if it is more than `SKEW` radians (2°) from both x and y.
    """
    yield from (np.eye(2), np.eye(2)[::-1])
    # Each side is held as a complex number, which gives its length and its angle.
    sides = np.diff(shapely.get_coordinates(layout.slab.exterior), axis=0) @ [1, 1j]
    # Opposite directions give the same lines, so the angles are taken from 0 to π.
    angles = np.angle(sides[np.abs(sides) > 2 * layout.pieces[piece].thickness]) % np.pi
    # This is the angle to the nearest multiple of π/2, that is, to the nearer of x and y.
    off_axis = np.abs((angles + np.pi / 4) % (np.pi / 2) - np.pi / 4)
    yield from geometry.axes(np.unique(angles[off_axis > SKEW].round(3)))


def even_stations(layout: Layout, piece: int, frame: Floats) -> Floats:
    """Return the stations at which to try lines across a piece, in this frame.

    They are spread evenly over the whole slab, about h/3 apart but with 40 to 400 spaces. There is
    also one just each side of every corner of the piece.
    """
    # Edges are [side, start and end, x and y], so the starts of the sides are the corners.
    corner_stations = layout.edges[:, 0] @ frame[0]
    slab_extent = np.sort(corner_stations)[[0, -1]]
    # `mat_stations` spaces lines along one axis. In the frame's coordinates, axis 0 is the normal.
    edges_in_frame = layout.pieces[piece].edges @ frame.T
    step = layout.pieces[piece].thickness / 3
    return mat_stations(edges_in_frame, axis=0, bounds=slab_extent, step=step)


def lines_to_check(
    layout: Layout, piece: int, frame: Floats, stations: Floats
) -> tuple[Ints, Floats]:
    """Return the stretches across a piece, at these `stations`, that need a check of their own.

    A stretch no longer than h is kept if it `severs` the slab. A longer one is kept only in a skew
    frame, because the usual lines already cover those along x and y. It must also have slab at a
    distance h on both sides of its middle.

    The result is the index in `stations` of each stretch, and the stretches as [stretch, low and
    high end]. One station may have several stretches, or none.
    """
    edges, h = layout.pieces[piece].edges, layout.pieces[piece].thickness
    normal, tangent = frame
    station_index, stretches = geometry.clip_lines(edges, normal, tangent, stations)
    lines = geometry.lines_at(normal, tangent, stations[station_index], stretches)
    # The vectors of a frame along x and y contain zeros, and those of a skew frame do not.
    is_skew, is_narrow = frame.all(), np.diff(stretches)[:, 0] <= h
    inland = _is_inland(layout, lines, h * normal)
    kept = np.where(is_narrow, severs(layout, lines, normal, h), inland & is_skew)
    return station_index[kept], stretches[kept]


def severs(layout: Layout, lines: Floats, normals: Floats, h: Real) -> Bools:
    """Return whether each line cuts right through the slab, so that load has no easy way round it.

    Both its ends must be on free edges. The slab's outline and the sides of large openings always
    count as such. A small opening counts only if every stretch of slab on the same straight line,
    out to the outline and including the line's own, is no longer than `h`.

    A line at the tip of a wing, which carries next to nothing, is not counted. So there must be
    slab on both sides of its middle, at a distance of its own length, kept between h/2 and h.

    `lines` is [line, start and end, x and y]. `normals` and `h` are given for each line, or once
    for all.
    """
    large = [ring for ring in layout.slab.interiors if ring.length > _LARGE * layout.raft.thickness]
    main_edges = shapely.multilinestrings([layout.slab.exterior, *large])
    on_main_edges = _ends_on(main_edges, lines)
    at_small_opening = _ends_on(layout.slab.boundary, lines) & ~on_main_edges
    no_way_round = np.zeros(len(lines), dtype=bool)
    for index in np.flatnonzero(at_small_opening):
        longest = _longest_stretch(layout, lines[index])
        no_way_round[index] = longest <= np.broadcast_to(h, len(lines))[index]
    tip_distance = np.clip(geometry.lengths(lines), h / 2, h)
    is_clear_of_tip = _is_inland(layout, lines, tip_distance[:, None] * normals)
    return np.asarray((on_main_edges | no_way_round) & is_clear_of_tip)


def _ends_on(edges: BaseGeometry, lines: Floats) -> Bools:
    """Return whether both ends of each line are within 1 mm of these edges."""
    return np.asarray(np.all(shapely.dwithin(edges, shapely.points(lines), 1e-3), axis=1))


def _longest_stretch(layout: Layout, line: Floats) -> float:
    """Return the length of the longest stretch on this line, once it is extended to the outline."""
    tangent = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
    normal, middle = tangent[::-1] * [1, -1], line.mean(axis=0)
    endless = normal, tangent, np.array([middle @ normal])
    # Find the spans of the endless line that are inside the outline, ignoring openings, and take
    # the one that holds this line. The openings then divide that span into stretches.
    outline = geometry.segments_of(shapely.Polygon(layout.slab.exterior))[0]
    spans = geometry.clip_lines(outline, *endless)[1]
    span = spans[geometry.gap(spans, np.full(2, middle @ tangent)).argmin()]
    return float(np.diff(geometry.clip_lines(layout.edges, *endless, span)[1]).max(initial=0))


def _is_inland(layout: Layout, lines: Floats, step: Floats) -> Bools:
    """Return whether there is slab both a `step` before and a `step` beyond each line's middle.

    `step` is a vector in m, for each line or for all.
    """
    before, beyond = (
        shapely.contains_xy(layout.slab, *(lines.mean(axis=1) + sign * step).T) for sign in (-1, 1)
    )
    return np.asarray(before & beyond)
