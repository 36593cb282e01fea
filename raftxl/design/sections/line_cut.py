"""The shear on straight lines, once they are placed for their effective depths d.

`shear_lines` proposes the lines, and explains the rules and the components. This module clips them
to the slab, and reads the shear on them with its corrections for the loads nearby.

A line lies at a *station* along its unit normal, and spans a *window* along its tangent. A load's
*weight* is the rough size in kN that `Layout` ranks it by. A *patch* is a load, or a short length
of a wall. A line's *owner* is the load whose extra bars count on it. Lengths are in m.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array, vstack

from raftxl.arrays import Bools, Columns, Floats, Ints
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import BAND, NO_LOAD, REACH, Layout
from raftxl.design.sections import wings
from raftxl.design.sections.corners import BesideCorners
from raftxl.design.sections.family import (
    Cut,
    Sections,
)
from raftxl.design.sections.in_plane import InPlane

if TYPE_CHECKING:
    from raftxl.design.sections.shear_lines import ShearLines

# The number of lines whose arrays [line, load] are held in memory at once.
_CHUNK = 4_000


@dataclass(frozen=True, eq=False)
class Lines(Columns):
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


class LineCut(Cut):
    """Lines placed for their effective depths, and clipped to the slab that no stiff wall holds.

    Sections with the same site and depth share a line, which openings may break into several
    segments. `_line` gives each section's line, and `_source` each segment's. `_mean` is the matrix
    [line, segment] that averages over each line.
    """

    def __init__(self, family: "ShearLines", sections: Sections, d: Floats) -> None:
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
    layout: Layout, lines: Lines, station: Floats, d: Floats, piece: Ints, is_step: Bools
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
