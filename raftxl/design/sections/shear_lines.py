"""Where beam shear is checked: beside each load, across the mats, and right across the slab.

The demand is the mean shear on a straight line, in kN/m. Three rules adjust it. Each fades in, so
that no small change of input causes a jump.

- Load within the effective depth d of the line goes straight to the ground. So the columns and
  walls on the line's piece are *spread* by d each way, if that lessens the shear.
- Shear that *fans out* from a much heavier column or wall nearby is left out. That load's own lines
  check it.
- The bars of each face are checked for all the shear where they are in tension, and for a falling
  share of it past the point of contraflexure.

A line ends at the face of a stiff wall, as `supports` explains. But where that would leave no
length to check, as across a narrow strip, a line runs *through* the wall and takes the slab's own
share of the shear. A wall with no height is only a load, and every line runs on across it.

A line lies at a *station* along its unit normal, and spans a *window* along its tangent. Those two
vectors are its *frame*. A column's *panel* is the width of slab that carries its shear. A load's
*weight* is the rough size in kN that `Layout` ranks it by. A *piece* is an area of slab with one
thickness h, and its *mats* are the bars that cover all of it. A line's *owner* is the load whose
extra bars count on it. Lengths are in m.

Beside a ring or a chain of short walls the sections are `arcs`, each the mean of some short lines.

The ratios and distances at which the rules fade in are by judgement, and are not from a code.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from raftxl.arrays import Bools, Columns, Floats, Ints, Real
from raftxl.codes.base import TensionRule
from raftxl.design import geometry
from raftxl.design.curves import Curve
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import BAND, NO_LOAD, REACH, SHEAR_STRIP, Layout
from raftxl.design.sections import arcs, wings
from raftxl.design.sections.arc_cut import ArcCut, ShearArcs
from raftxl.design.sections.corners import BesideCorners
from raftxl.design.sections.family import (
    AXES,
    BOTTOM,
    TOP,
    Cut,
    Family,
    Sections,
    mat_stations,
    no_sections,
)
from raftxl.design.sections.in_plane import InPlane
from raftxl.design.sections.supports import Supports

# In effective depths. A face's bars are still checked for all the shear this far past the point of
# contraflexure, so that this point is not missed between one line and the next.
_OVERLAP = 0.2
# The distance between a load's lines, in thicknesses, and their number on each side of it.
_STEP, _STEPS = 1 / 6, 13
# The number of lines whose arrays [line, load] are held in memory at once.
_CHUNK = 4_000


def comparable(weight: Floats, other: Real) -> Floats:
    """Return how much a load of `weight` matters next to a load of weight `other`, from 0 to 1.

    The result is 0 if it is under a tenth of the other, and rises to 1 at three tenths.
    """
    return geometry.ramp(weight / other, 0.1, 0.3)


def neighbours(layout: Layout, load: int, axis: int) -> tuple[Floats, Floats]:
    """Find the columns that stand beside this one along its `axis`.

    Return two arrays [load]: each load's offset along that axis in m, and how much it counts as a
    neighbour, from 0 to 1. A neighbour is a column of comparable weight on the same piece of slab.
    It counts in full within about 37° of the axis, and not at all beyond 45°. A blade counts as
    far as it is not a wall.
    """
    offset = (layout.centres - layout.centres[load]) @ layout.axes[load].T
    beside, ahead = offset[:, axis], np.abs(offset[:, 1 - axis])
    counts = comparable(layout.weight, layout.weight[load])
    counts *= geometry.ramp(ahead / (np.abs(beside) + 1e-12), 1.0, 0.75) * (np.abs(beside) > 1e-9)
    counts *= (1 - layout.as_wall) * layout.as_concentrated * (layout.piece == layout.piece[load])
    return beside, counts


def panel(layout: Layout, load: int, axis: int) -> Floats:
    """Return the low and high end of a column's panel along its `axis`, in m.

    The panel runs halfway to the neighbouring columns, or else to the edges of its piece of slab. A
    neighbour that counts only in part moves the end only that part of the way from the edge. The
    panel is never narrower than the band that the column's extra bars fill.
    """
    beside, counts = neighbours(layout, load, axis)
    room, band = layout.room[load, axis], layout.band[load, axis]
    edge = room[(beside > 0).astype(int)]
    ends = edge + counts * (layout.faces[load, axis].mean() + beside / 2 - edge)
    low, high = ends[beside < 0].max(initial=room[0]), ends[beside > 0].min(initial=room[1])
    return np.array([min(low, band[0]), max(high, band[1])])


@dataclass(frozen=True, eq=False)
class _Lines(Columns):
    """Lines for beam shear, before they are placed for a depth and clipped to the slab.

    Attributes:
        normal: [line, x and y]. The direction in which the shear is carried.
        tangent: [line, x and y]. The direction of the line itself.
        station: its position along the normal, in m.
        outward: it lies this many effective depths beyond its station: −1, 0 or 1.
        window: [line, low and high end] along the tangent, in m.
        weight: the weight in kN with which nearby loads are compared, to see whether they are much
            heavier. For a load's own line it is that load's. For a mat's sliding line it is 0, so
            that all of them are. For a line right across the slab it is infinite, so that none is.
    """

    normal: Floats
    tangent: Floats
    station: Floats
    outward: Floats
    window: Floats
    weight: Floats


class ShearLines(Family):
    """Every line on which beam shear is checked.

    Each line gives four sections: for either sign of shear, with the bottom bars or the top. The
    components are all in kN/m:

    0. The mean shear, positive in the sense that the section checks.
    1. The force of much heavier loads nearby, per metre of line. This is the shear that fans out.
    2. The mean moment over d, positive where the section's bars are in tension.
    3. What spreading the loads by d would add to the shear.
    4. With horizontal loads only: the most strength that tension in the plane takes away.
    5. With horizontal loads only: the mean moment over h, for a code's factor Vh/M.

    `in_tension` is the code's rule for the strength that tension takes away.
    """

    components = 4

    def __init__(self, layout: Layout, in_tension: TensionRule) -> None:
        super().__init__(layout)
        self.in_tension, self.supports = in_tension, Supports(layout)
        if layout.is_pushed.any():
            self.in_plane = 2
            self.components += self.in_plane
        # Each list starts with an empty table, so that it can be joined even if nothing is added.
        pairs, numbers = np.zeros((0, 2)), np.zeros(0)
        self._lines = [_Lines(pairs, pairs, numbers, numbers, pairs, numbers)]
        self._found, self._count = [no_sections()], 0
        self.through_walls: list[int] = []  # the sites of the lines that do not end at stiff walls
        for axis in (0, 1):
            for load in np.flatnonzero(~layout.is_area & ~layout.is_curved).tolist():
                self._add_load(load, axis)
            for piece in range(len(layout.pieces)):
                self._add_mat(piece, axis)
        self._arcs: list[ShearArcs] = []
        for piece in range(len(layout.pieces)):
            for frame in wings.frames(layout, piece):
                self._add_wings(piece, frame)
            for curve in layout.curves:
                self._add_curve(piece, curve)
        self.arc_steps = np.concatenate([[], *(each.lines.ravel() for each in self._arcs)])
        self.lines, self.candidates = _Lines.joined(self._lines), Sections.joined(self._found)

    def cut(self, sections: Sections, d: Floats) -> Cut:
        if not self._arcs:
            return _LineCut(self, sections, d)
        table, cut_lines = ShearArcs.joined(self._arcs), partial(_LineCut, self)
        return ArcCut(self.layout, table, sections, d, cut_lines, self._segments_at)

    def effect(self, components: Floats) -> Floats:
        """Return the design shear in kN/m, plus any strength that tension takes away.

        If the code says so, that loss is multiplied by Vh/M, taken as at most 1.
        """
        shear = _shear(components)
        if not self.in_plane:
            return shear
        lost = np.maximum(components[:, 4], 0)
        if self.in_tension.by_shear_span:
            lost = lost * np.clip(shear / (np.abs(components[:, 5]) + 1e-9), 0, 1)
        return np.asarray(shear + lost)

    def tensions(self, components: Floats) -> list[Floats]:
        """Return M/d, raised so that it stays positive for `_OVERLAP` past contraflexure."""
        return [_OVERLAP * _shear(components) + components[:, 2]]

    def _add_load(self, load: int, axis: int) -> None:
        """Add a load's lines on both sides of it along its `axis`, from d beyond each face.

        A column's lines span its panel. Beside a wall, lines 6h long slide along it. Beyond a
        wall's ends they span the band of its extra bars, or 3h each side if it is stiff. A blade's
        lie between a column's and a wall's. A short side of a stiff core is no blade, since shear
        cannot spread round its ends.
        """
        layout, across, h = self.layout, 1 - axis, self.layout.h[load]
        frame, as_wall = layout.axes[load, [axis, across]], layout.as_joined_wall[load]
        # `beside` is the span that the lines must lie against, and `whole` the most they may cover.
        beside, whole = layout.band[load, across], panel(layout, load, across)
        is_beside = layout.is_wall[load] or np.diff(layout.faces[load]).argmax() == across
        slides = as_wall > 0 and layout.bends[load, axis] == 1 and is_beside
        if slides:
            beside = beside + layout.as_wall[load] * (layout.faces[load, across] - beside)
        elif layout.loads[load].is_stiff:
            # The force that gathers at a stiff wall's end fans out, and is checked in punching.
            beside = np.clip(layout.grown(SHEAR_STRIP / 2 * layout.h)[load, across], *whole)
        if as_wall == 1:
            whole = beside

        # The stepped lines start at each face, and will all be moved outward by d when they are
        # cut. The fixed ones stay just past the end of the extra bars and beside re-entrant
        # corners, where the strength or the width drops.
        side = np.array([-1.0, 1.0])
        stepped = layout.faces[load, axis] + _STEP * h * np.arange(_STEPS)[:, None] * side
        past_extras = layout.reach[load, axis] + 1e-4 * side
        fixed = np.append(past_extras, layout.beside_corners(load, axis, whole, clear=h / 2))
        stations, outward = np.append(stepped, fixed), np.append(np.tile(side, _STEPS), 0 * fixed)

        # Keep the stretches on this load's side of any stiff walls, and lay the windows in those.
        spans = np.tile(whole, (len(stations), 1))
        line, windows = self.supports.split(
            frame, stations + outward * arcs.USUAL_DEPTH * h, spans, h
        )
        own = geometry.overlap(windows, beside) > 1e-3
        line, windows = line[own], windows[own]
        if as_wall:
            narrow = np.clip(beside, windows[:, :1], windows[:, 1:])
            stretch, narrow = geometry.sliding(narrow, SHEAR_STRIP * h if slides else np.inf)
            line, windows = line[stretch], _widened(narrow, windows[stretch], as_wall)
        self._add(
            row=self.row(AXES[axis], layout.loads[load].name),
            piece=int(layout.piece[load]),
            frame=frame,
            station=stations[line],
            window=windows,
            weight=layout.weight[load],
            owner=load,
            outward=outward[line],
        )

    def _add_mat(self, piece: int, axis: int) -> None:
        """Add lines all over a piece, square to `axis` and clear of its free edges."""
        layout, h = self.layout, self.layout.pieces[piece].thickness
        frame = np.eye(2)[[axis, 1 - axis]]
        (normal, tangent), row = frame, self.row(AXES[axis], self.mat_name(piece))
        clear = layout.clear_of_edges(layout.pieces[piece], axis)
        edges = geometry.segments_of(geometry.inset(clear))[0]
        stations = mat_stations(edges, axis, layout.bounds[axis], h / 3)
        # Add stations where the extra bars of the main columns and walls end, and where a blade's
        # own lines cease to stand for those right across.
        leading = layout.leads.max(axis=1) > 0
        ends = np.append(layout.squared.reach[leading, axis], _covered_reaches(layout, axis)[1])
        stations = np.unique(np.append(stations, ends.round(7)))
        line, stretch = geometry.clip_lines(edges, normal, tangent, stations)
        kept = np.diff(stretch)[:, 0] > min(h, 0.5 * np.ptp(layout.bounds[1 - axis]))
        stations, unsplit, here = stations[line[kept]], stretch[kept], layout.piece == piece
        self._add_through_walls(row, piece, frame, stations, unsplit, outward=0 * stations)
        line, stretch = self.supports.split(frame, stations, unsplit, h)
        stations, is_split = stations[line], np.abs(stretch - unsplit[line]).max(axis=1) > 1e-6

        # Lines 6h long slide along each station.
        line, windows = geometry.sliding(stretch, SHEAR_STRIP * h)
        lines = geometry.lines_at(normal, tangent, stations[line], windows)
        owner = layout.best_owner(lines, axis, here & ~layout.is_concentrated)
        self._add(row, piece, frame, stations[line], windows, weight=0.0, owner=owner)

        # The whole width is checked too, with no shear left out, unless the columns' lines cover
        # it.
        whole = ~self._is_covered(axis, stations, stretch, is_split, piece)
        lines = geometry.lines_at(normal, tangent, stations[whole], stretch[whole])
        owner = layout.best_owner(lines, axis, here)
        self._add(row, piece, frame, stations[whole], stretch[whole], weight=np.inf, owner=owner)

    def _add_wings(self, piece: int, frame: Floats) -> None:
        """Add lines across a narrow wing, or square to a skew edge, in one of `wings.frames`."""
        layout, h = self.layout, self.layout.pieces[piece].thickness
        here, even = layout.piece == piece, wings.even_stations(layout, piece, frame)
        # Add a line at d beyond each face of the columns and walls, where the shear is greatest. As
        # d is not yet known, h stands for it in choosing which lines to keep.
        faces = layout.extent(frame[:1])[0, here & layout.is_concentrated]
        stations = np.append(even, faces)
        outward = np.append(0 * even, np.ones_like(faces) * [-1, 1])
        line, stretch = wings.lines_to_check(layout, piece, frame, stations + outward * h)
        stations, outward, axis = stations[line], outward[line], int(np.abs(frame[0]).argmax())
        row = self.row(AXES[axis], self.mat_name(piece))
        self._add_through_walls(row, piece, frame, stations, stretch, outward)
        line, stretch = self.supports.split(
            frame, stations + outward * arcs.USUAL_DEPTH * h, stretch, h
        )
        stations, outward = stations[line], outward[line]
        lines = geometry.lines_at(frame[0], frame[1], stations + outward * h, stretch)
        owner = layout.best_owner(lines, axis, here)
        self._add(row, piece, frame, stations, stretch, weight=np.inf, owner=owner, outward=outward)

    def _add_through_walls(
        self, row: int, piece: int, frame: Floats, stations: Floats, across: Floats, outward: Floats
    ) -> None:
        """Add those of some lines right across the slab that stiff walls cut into short stretches.

        The checks of such stretches fade out. Yet the wall is designed only for its own share of
        the shear, and a low one takes very little. `across` is [line, low and high end].
        """
        layout, h = self.layout, self.layout.pieces[piece].thickness
        placed = stations + outward * arcs.USUAL_DEPTH * h
        kept = self.supports.to_run_through(frame, placed, across, h)
        lines = geometry.lines_at(frame[0], frame[1], placed[kept], across[kept])
        owner = layout.best_owner(lines, int(np.abs(frame[0]).argmax()), layout.piece == piece)
        self.through_walls += range(self._count, self._count + len(lines))
        self._add(
            row,
            piece,
            frame,
            stations[kept],
            across[kept],
            weight=np.inf,
            owner=owner,
            outward=outward[kept],
        )

    def _add_curve(self, piece: int, curve: Curve) -> None:
        """Add the arcs on both sides of a curved wall, in one piece of slab."""
        layout, h = self.layout, self.layout.pieces[piece].thickness
        for each in arcs.for_shear(layout, curve, piece) if curve.counts else ():
            # Each step is a line that will be moved away from the wall by d.
            normal, tangent = each.normals, each.normals[:, ::-1] * [-1, 1]
            station = np.vecdot(each.steps[:, 0], normal) - arcs.USUAL_DEPTH * h
            window = np.sort(np.vecdot(each.steps, tangent[:, None]), axis=1)
            outward = np.ones(len(station))
            weight = outward * each.wall_weight(layout, curve, piece)
            self._lines.append(_Lines(normal, tangent, station, outward, window, weight))
            lines = self._count + each.members
            self._count += len(station)
            self._arcs.append(ShearArcs(lines, np.full(len(lines), curve.counts)))
            loads, owners = each.places(layout, curve, piece)
            rows = [
                self.row(AXES[axis], layout.loads[load].name)
                for axis, load in zip(each.weights.argmax(axis=1), loads, strict=True)
            ]
            shared: dict[str, ArrayLike] = {
                "row": rows,
                "piece": piece,
                "weights": each.weights,
                "centre": each.centres,
            }
            for sign in (1, -1):
                self._found.append(Sections.of(lines[:, 0], sign=sign, owner=owners, **shared))
                self._found.append(Sections.of(lines[:, 0], sign=sign, faces=TOP, **shared))

    def _segments_at(self, sites: Ints, d: Floats) -> Floats:
        """Return these lines as segments, placed for their effective depths but not clipped."""
        lines = self.lines[sites]
        station = lines.station + lines.outward * d
        return geometry.lines_at(lines.normal, lines.tangent, station, lines.window)

    def _is_covered(
        self, axis: int, stations: Floats, stretch: Floats, is_split: Bools, piece: int
    ) -> Bools:
        """Return whether the columns' own lines between them cover each line across the slab.

        A column covers a point that is in its panel, and within the length of its extra bars. A
        line that is wholly covered is taken to pass if the columns' lines do, and is not checked.
        `stretch` is [line, low and high end], and is tested at 41 points. `is_split` marks those
        that end at a stiff wall, which a column on the wall's far side does not cover.
        """
        layout = self.layout
        loads, reach = _covered_reaches(layout, axis)
        loads, reach = loads[layout.piece[loads] == piece], reach[layout.piece[loads] == piece]
        panels = np.reshape([panel(layout.squared, load, 1 - axis) for load in loads], (-1, 2))
        beside = (stations[:, None] >= reach[:, 0]) & (stations[:, None] <= reach[:, 1])
        bands = layout.squared.band[loads, 1 - axis]
        beside &= ~is_split[:, None] | (geometry.overlap(stretch[:, None], bands) > 1e-3)
        points = stretch[:, :1, None] + np.diff(stretch)[..., None] * np.linspace(0, 1, 41)[:, None]
        within = (points >= panels[:, 0] - 1e-6) & (points <= panels[:, 1] + 1e-6)
        return np.asarray((within & beside[:, None]).any(axis=2).all(axis=1))

    def _add(
        self,
        row: int,
        piece: int,
        frame: Floats,
        station: Floats,
        window: Floats,
        *,
        weight: float,
        owner: Ints | int,
        outward: Floats | float = 0.0,
    ) -> None:
        """Record some lines with one `frame`, and four sections for each.

        `_Lines` explains the other arguments. Extra bars lie at the bottom, so only the bottom
        sections have the `owner`.
        """
        count = len(station)
        normal, tangent = (np.tile(each, (count, 1)) for each in frame)
        outwards, weights = np.full(count, outward), np.full(count, weight)
        self._lines.append(_Lines(normal, tangent, station, outwards, window, weights))
        sites = self._count + np.arange(count)
        centre = geometry.lines_at(normal, tangent, station, window).mean(axis=1)
        self._count += count
        shared = {"row": row, "piece": piece, "weights": frame[0] ** 2, "centre": centre}
        for sign in (1, -1):
            self._found.append(Sections.of(sites, sign=sign, faces=BOTTOM, owner=owner, **shared))
            self._found.append(Sections.of(sites, sign=sign, faces=TOP, **shared))


def _widened(windows: Floats, panels: Floats, as_wall: float) -> Floats:
    """Return a wall's `windows`, each widened toward the panel that it would have as a column.

    Both are [window, low and high end], and each panel holds its window.
    """
    narrow, wide = np.diff(windows), np.diff(panels)
    # The twisting shear crowds at a free edge, so a window must draw back from one slowly at first.
    added = geometry.width_between(wide, narrow, geometry.eased(as_wall)) - narrow
    return np.asarray(windows + (panels - windows) * added / np.maximum(wide - narrow, 1e-9))


def _covered_reaches(layout: Layout, axis: int) -> tuple[Ints, Floats]:
    """Return the columns whose lines stand for those right across the slab, and where they do.

    The second is [column, low and high end] along the x or y `axis`. It is the length of a column's
    extra bars, and shrinks to its centre as the column becomes a wall.
    """
    leads = layout.leads.min(axis=1)
    loads = np.flatnonzero(leads)
    reach = layout.squared.reach[loads, axis]
    return loads, geometry.scaled(reach, leads[loads], layout.centres[loads, axis])


def _shear(components: Floats) -> Floats:
    """Return the shear in kN/m, less any relief from spreading, and less what fans out."""
    mean, fanning_out, by_spreading = components[:, 0], components[:, 1], components[:, 3]
    return np.asarray(mean + by_spreading.clip(max=0) - abs(fanning_out))


class _LineCut(Cut):
    """Lines placed for their effective depths, and clipped to the slab that no stiff wall holds.

    Sections with the same site and depth share a line, which openings may break into several
    segments. `_line` gives each section's line, and `_source` each segment's. `_mean` is the matrix
    [line, segment] that averages over each line.
    """

    def __init__(self, family: ShearLines, sections: Sections, d: Floats) -> None:
        super().__init__(sections)
        self._family, layout = family, family.layout
        # Find the distinct pairs of site and depth, by packing each pair into one integer.
        keys = sections.site * 100_000_000 + np.round(d * 1e6).astype(np.int64)
        first, self._line = np.unique(keys, return_index=True, return_inverse=True)[1:]
        sites, piece, depth = sections.site[first], sections.piece[first], d[first]
        lines = family.lines[sites]
        station, self._d, self._normal = lines.station + lines.outward * depth, d, lines.normal

        # Clip the lines to their pieces.
        sources, stretches = [np.zeros(0, np.intp)], [np.zeros((0, 2))]
        is_through = np.isin(sites, family.through_walls)
        for index, through in sorted(set(zip(piece.tolist(), is_through.tolist(), strict=True))):
            own = np.flatnonzero((piece == index) & (is_through == through))
            frame = lines.normal[own], lines.tangent[own]
            edges = layout.pieces[index].edges if through else family.supports.edges[index]
            line, stretch = geometry.clip_lines(edges, *frame, station[own], lines.window[own])
            sources.append(own[line])
            stretches.append(stretch)
        self._source, stretch = np.concatenate(sources), np.concatenate(stretches)
        frame = lines.normal[self._source], lines.tangent[self._source]
        self._segments = geometry.lines_at(*frame, station[self._source], stretch)
        self._beside_corners = BesideCorners(layout, self._segments, frame[0])
        if family.in_plane:
            self._in_plane = InPlane(layout, self._segments)
        size = np.diff(stretch)[:, 0]
        length = np.bincount(self._source, size, len(lines))

        # Clipping can leave a short length at a corner of the slab, which cannot fail on its own.
        # So a line must keep over half of d, or of its window if that is less, unless it cuts right
        # through a wing.
        exists = length > np.minimum(depth, np.diff(lines.window)[:, 0]) / 2
        short = np.flatnonzero(~exists[self._source])
        across_wing = wings.severs(
            layout, self._segments[short], frame[0][short], depth[self._source[short]]
        )
        exists[self._source[short[across_wing]]] = True
        degree = family.supports.degree(self._segments, self._source, depth)
        # The steps of an arc are always short, and so must not fade for it.
        is_step = np.isin(sites, family.arc_steps)
        degree[is_through | is_step] = 1
        exists &= degree > 0
        places = self._source, np.arange(len(size))
        weights = size / length[self._source] * exists[self._source]
        self._mean = csr_array((weights, places), shape=(len(lines), len(size)))
        self.exists, self.counts = exists[self._line], degree[self._line]

        # Find the three arrays of `_near_loads`, per metre of each line. They are worked out for a
        # few lines at a time, to save memory.
        per_metre = (exists / np.maximum(length, 1e-9))[:, None]
        chunks = [slice(start, start + _CHUNK) for start in range(0, len(lines) or 1, _CHUNK)]
        terms = [
            [
                csr_array(each.multiply(per_metre[rows]))
                for each in _near_loads(
                    layout, lines[rows], station[rows], depth[rows], piece[rows], is_step[rows]
                )
            ]
            for rows in chunks
        ]
        self._by_load = [vstack(each, format="csr") for each in zip(*terms, strict=True)]

        # Find the share of each line that its owner's extra bars cross. A line's bottom sections
        # have one owner and its top sections have NO_LOAD, which is −1, so the greatest is taken.
        owner = np.full(len(lines), NO_LOAD)
        np.maximum.at(owner, self._line, sections.owner)
        for axis in (0, 1):
            share = self._mean @ layout.share_of_extras(self._segments, owner[self._source], axis)
            self.share[:, axis] = np.asarray(share)[self._line] * (sections.owner != NO_LOAD)

    def components(self, parts: Parts) -> Floats:
        """Return [section, component, part] in kN/m, in the order that `ShearLines` describes."""
        means = parts.solution.mean_along(("vx", "vy", "mx", "my", "mxy"), self._segments)
        # Resolve the shear and the moment onto each segment's normal, whose components are x and y.
        x, y = self._normal[self._source].T[..., None]
        across = x * means[:, 0] + y * means[:, 1]
        self._beside_corners.correct(across, parts)
        shear = self._mean @ across
        moment = self._mean @ (x * x * means[:, 2] + y * y * means[:, 3] + 2 * x * y * means[:, 4])
        # Add up the corrections for the loads near each line.
        spread, tilt, fanning = self._by_load
        spreading = spread @ parts.patch_actions[:, 0]
        for axis in (0, 1):
            spreading += self._normal[:, axis, None] * (tilt @ parts.patch_actions[:, 1 + axis])
        # A stiff wall can pass down much force at one end and pull as much at the other. So its
        # size is judged by the load that it was given, and not by that sum.
        fanned_out = fanning @ parts.patches.by_load(parts.given)[:, 0]
        found = np.stack([shear, fanned_out, moment, spreading], axis=1)[self._line]

        # Give each section its own sign of shear, and turn the moment into M/d on its own face.
        # `faces` is 0 for the bottom and 1 for the top.
        to_tension = (1 - 2 * self.sections.faces[:, 0]) / self._d
        factors = np.column_stack(
            [self.sections.sign, np.ones(len(to_tension)), to_tension, self.sections.sign]
        )
        found = np.asarray(found * (self.counts[:, None] * factors)[..., None])
        if not self._family.in_plane:
            return found

        # A mean tension N lowers the strength by k (N/h) d, where k is the code's factor.
        layout, normals = self._family.layout, self._normal[self._source]
        forces = self._in_plane.forces(parts, normals)
        pull = np.asarray(self._mean @ forces[:, 0])
        h = layout.thicknesses[self.sections.piece, None]
        lost = self._family.in_tension.factor * pull[self._line] * self._d[:, None] / h
        in_plane = self.counts[:, None, None] * np.stack([lost, moment[self._line] / h], axis=1)
        return np.concatenate([found, in_plane], axis=1)

    def segments(self, index: int) -> Floats:
        return np.asarray(self._segments[self._source == self._line[index]])


def _near_loads(
    layout: Layout, lines: _Lines, station: Floats, d: Floats, piece: Ints, is_step: Bools
) -> tuple["csr_array", "csr_array", "csr_array"]:
    """Return three sparse arrays that correct each line's shear for the loads near it.

    The shear on a line is the soil's reaction behind it less the load behind it, where behind means
    at a lower station. Spreading a load moves some of it across the line. `station`, `d` and
    `piece` are by line, and `station` is the final one. `is_step` marks the steps of arcs.

    Returns:
        spread: [line, patch]. What spreading 1 kN of a patch adds to the line's total shear, in kN.
        tilt: the same for 1 kNm of its moment. A moment acts as a pressure that varies linearly
            over the footprint. Where the line crosses the footprint, the force of that pressure
            behind the line is 6b(b − 1)/c, where b is the fraction behind and c is the footprint's
            length. Adding this takes that force out of the shear.
        fanning: [line, load]. The share of the load, from 0 to 1, that is left to its own lines.
    """
    # These are [line, load, low and high end]: what each load covers, along the normal and tangent.
    along, across = layout.extent(lines.normal), layout.extent(lines.tangent)
    at = station[:, None]
    window, own = lines.window[:, None], (layout.piece == piece[:, None]) & ~layout.is_area
    is_within_d = (along[..., 0] - d[:, None] < at) & (at < along[..., 1] + d[:, None])
    # An arc keeps d from its curved wall, though the corners of that wall's patches come nearer.
    is_within_d &= ~(is_step[:, None] & layout.is_curved)
    line, load = np.nonzero(own & is_within_d & (geometry.overlap(across, window) > 0))

    # List the pairs of a line and a patch of a load that is within d of it.
    patches = layout.patches
    pair, patch = patches.of(load)
    line, load, is_whole = line[pair], load[pair], patches.is_whole[patch, None]
    depth = np.where(is_whole, along[line, load], patches.extent(patch, lines.normal[line]))
    breadth = np.where(is_whole, across[line, load], patches.extent(patch, lines.tangent[line]))
    # Each patch spreads by d each way, but not past the ends of the slab.
    slab = lines.normal @ layout.edges[:, 0].T
    start = np.maximum(depth[:, 0] - d[line], slab.min(axis=1)[line])
    end = np.minimum(depth[:, 1] + d[line], slab.max(axis=1)[line])
    in_window = geometry.overlap(breadth, lines.window[line]) / np.diff(breadth)[:, 0]
    behind = geometry.ramp(station[line], depth[:, 0], depth[:, 1])
    spread = in_window * (behind - geometry.ramp(station[line], start, end))
    tilt = in_window * 6 * behind * (behind - 1) / np.diff(depth)[:, 0]
    by_patch = [csr_array((a, (line, patch)), (len(station), len(patches))) for a in (spread, tilt)]

    # The share that fans out is the product of two ramps. One rises as the load's weight goes from
    # 3 to 10 times the line's. The other falls across the outer quarter of the zone of the load's
    # extra bars, at whose edge `away` is h.
    away = np.maximum(
        geometry.gap(along, np.stack([at, at], axis=-1)) / REACH,
        geometry.gap(across, window) / BAND,
    )
    heavier = geometry.ramp(layout.weight / np.maximum(lines.weight[:, None], 1e-12), 3.0, 10.0)
    # A ring's whole force is far more than any one line's shear. So its share is squared, to make
    # the relief die away gradually as the ring grows.
    near = geometry.ramp(away / layout.h, 1.0, 0.75) * own * layout.as_concentrated**2
    return by_patch[0], by_patch[1], csr_array(heavier * near)
