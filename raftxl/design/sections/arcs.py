"""Where the slab is checked beside a ring wall or a chain of short walls: on arcs that follow it.

A straight line soon leaves a curved wall, and so understates the shear and the moment beside it. An
*arc* runs parallel to the wall's *curve* instead (see `design.curves`), and slides along it. It is
made of short straight *steps*, each with its own normal, and its demand is the mean of theirs.

This module only places the arcs. `strips` checks bending on them, and `shear_lines` beam shear. A
*piece* is an area of slab with one thickness h and one set of mats. Lengths are in m.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.design import geometry
from raftxl.design.curves import Curve
from raftxl.design.layout import BAND, NO_LOAD, REACH, SHEAR_STRIP, Layout

# In thicknesses. Arcs for shear are shaped for this effective depth, since the true one is not yet
# known. Each step is later moved along its normal by the difference.
USUAL_DEPTH = 0.85
# In thicknesses. Arcs for shear lie this far apart, out to the second figure beyond the first arc.
_APART, _FARTHEST = 1 / 6, 2.0
# The steps in an arc for shear, and how many of them it slides by at a time.
_SHEAR_STEPS, _SHEAR_STRIDE = 12, 2
# The number of arcs for bending on each side of the wall, from its face outward.
_BENDING_ARCS = 10
# In thicknesses, and by judgement. A shorter stretch cannot fail by itself, and nor can a loop of a
# smaller radius.
_SHORTEST = 0.5
# In thicknesses. A loop of the first radius, inside a ring, is in effect a punching perimeter round
# any column at its centre. So that column's shear is left to its own checks, but less and less up
# to the second radius.
_LOOP_ROUND_A_COLUMN = 2.0, 4.0


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs that slide along one unbroken line, and share its steps.

    Attributes:
        steps: [step, start and end, x and y].
        normals: [step, x and y]. They point away from the wall.
        members: [arc, step of that arc]. Indices into the other two.
        radius: of the line, if it is a closed loop, and otherwise infinite.
    """

    steps: Floats
    normals: Floats
    members: Ints
    radius: float = np.inf

    @property
    def centres(self) -> Floats:
        """[arc, x and y]. The point half way along each arc."""
        return np.asarray(self.steps[self.members[:, self.members.shape[1] // 2], 0])

    @property
    def weights(self) -> Floats:
        """[arc, axis]. How much the bars along x and y count, by their angle to the steps."""
        return np.asarray((self.normals**2)[self.members].mean(axis=1))

    def places(self, layout: Layout, curve: Curve, piece: int) -> tuple[Ints, Ints]:
        """Return the load that each arc is beside, and the owner of its extra bars.

        The owner is that same load, or `NO_LOAD` if the load stands on another piece.
        """
        loads = curve.member_at(self.centres)
        return loads, np.where(layout.piece[loads] == piece, loads, NO_LOAD)

    def wall_weight(self, layout: Layout, curve: Curve, piece: int) -> float:
        """Return the weight in kN with which columns near these arcs are compared.

        It is that of 6h of the wall. The shear of a much heavier column is left to its own lines.
        """
        h, members = layout.pieces[piece].thickness, np.unique(curve.members)
        whole = layout.whole_weight[members].sum()
        near_centre = geometry.ramp(self.radius / h, *_LOOP_ROUND_A_COLUMN)
        return float(whole * min(1, SHEAR_STRIP * h / curve.line.length) * near_centre)


def for_shear(layout: Layout, curve: Curve, piece: int) -> Iterator[Arcs]:
    """Yield arcs 6h long on both sides of the wall, from `USUAL_DEPTH` beyond each face.

    They end at the piece's edges, and at any other stiff wall.
    """
    h, shape = layout.pieces[piece].thickness, layout.pieces[piece].shape
    is_stiff = np.array([load.is_stiff for load in layout.loads])
    slab = shape.difference(shapely.union_all(layout.footprints[is_stiff]))
    beyond = curve.width / 2 + h * (USUAL_DEPTH + np.arange(0, _FARTHEST + 1e-9, _APART))
    for line in _stretches(curve, [*beyond, *-beyond], slab, h):
        yield _slid(curve, line, SHEAR_STRIP * h, _SHEAR_STEPS, _SHEAR_STRIDE)


def for_bending(layout: Layout, curve: Curve, piece: int, steps: int) -> Iterator[Arcs]:
    """Yield strips 3h long, each of this many `steps`, for the moments across and along the wall.

    Those for the moment across it are arcs under it, and from each face out to 2.25h. Like the
    strips of a mat, those beyond the faces keep one thickness away from free edges.
    """
    h, shape = layout.pieces[piece].thickness, layout.pieces[piece].shape
    size, half = 2 * BAND * h, curve.width / 2
    under = np.linspace(-half, half, 2 * int(np.ceil(3 * half / h)) + 1)
    beyond = half + np.linspace(0, REACH * h, _BENDING_ARCS)[1:]
    clear = shape.intersection(layout.slab.buffer(-h))
    for offsets, slab in ((under, shape), ([*beyond, *-beyond], clear)):
        for line in _stretches(curve, offsets, slab, h):
            yield _slid(curve, line, size, steps, stride=1)
    yield from _across(layout, curve, piece, steps)


def _across(layout: Layout, curve: Curve, piece: int, steps: int) -> Iterator[Arcs]:
    """Yield straight strips that cross the wall every h/2, for the hoop moment along it."""
    h, edges = layout.pieces[piece].thickness, layout.pieces[piece].edges
    along = _slid(curve, curve.line, h / 2, steps=1, stride=1)
    middles, tangent = along.steps.mean(axis=1), along.normals
    normal = tangent[:, ::-1] * [-1, 1]
    windows = np.vecdot(middles, tangent)[:, None] + BAND * h * np.array([-1, 1])
    stations = np.vecdot(middles, normal)
    line, stretch = geometry.clip_lines(edges, normal, tangent, stations, windows)
    kept = np.diff(stretch)[:, 0] > _SHORTEST * h
    if kept.any():
        line, stretch = line[kept], stretch[kept]
        strips = geometry.lines_at(normal[line], tangent[line], stations[line], stretch)
        divided, strip = geometry.divided(strips, np.full(len(strips), steps))
        yield Arcs(divided, normal[line[strip]], np.arange(len(divided)).reshape(-1, steps))


def _stretches(
    curve: Curve, offsets: Iterable[float], slab: BaseGeometry, h: float
) -> Iterator[shapely.LineString]:
    """Yield the unbroken lengths that lie in `slab`, of the lines at these offsets from a curve."""
    inside = geometry.inset(slab)
    shapely.prepare(inside)
    for offset in offsets:
        for line in curve.parallels(offset):
            if line.is_closed and line.length < 2 * np.pi * _SHORTEST * h:
                continue
            if inside.contains(line):
                yield line
                continue
            # Merging joins the two lengths that meet at the point where a loop starts.
            parts = [each for each in shapely.get_parts(line & inside) if each.length > 0]
            merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts)))
            yield from (each for each in merged if each.length > _SHORTEST * h)


def _slid(curve: Curve, line: shapely.LineString, size: float, steps: int, stride: int) -> Arcs:
    """Return arcs about `size` long, of this many `steps`, that slide along `line` by `stride`.

    A line that is no longer than `size` makes one arc.
    """
    count = steps + stride * max(round((line.length / size - 1) * steps / stride), 0)
    marks = shapely.line_interpolate_point(line, np.linspace(0, 1, 2 * count + 1), normalized=True)
    points = shapely.get_coordinates(marks)
    chords, middles = np.stack([points[:-1:2], points[2::2]], axis=1), points[1::2]
    # An arc lies on average two thirds of its rise from its chord, so each step is moved there.
    chords = chords + 2 / 3 * (middles - chords.mean(axis=1))[:, None]
    normals = np.diff(chords, axis=1)[:, 0, ::-1] * [1, -1] / geometry.lengths(chords)[:, None]
    to_wall = (
        shapely.get_coordinates(shapely.shortest_line(marks[1::2], curve.line))[1::2] - middles
    )
    if np.vecdot(normals, to_wall).sum() > 0:
        normals = -normals
    wraps = line.is_closed and count > steps
    first = np.arange(0, count if wraps else count - steps + 1, stride)
    radius = line.length / (2 * np.pi) if line.is_closed else np.inf
    return Arcs(chords, normals, (first[:, None] + np.arange(steps)) % count, radius)
