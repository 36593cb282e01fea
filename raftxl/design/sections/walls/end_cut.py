"""The shear on the open perimeters round walls' ends, read from the slab's own fields.

This module draws each perimeter for an effective depth d, and finds the shear and the bars that
cross it. `ends` explains a perimeter's three *parts*. A *segment* is a straight length of one. An
end's *zone* holds its walls as far back as the legs run. Lengths are in m.

A perimeter leaves out whatever lies off its own piece of slab. It also leaves out what is nearer to
another wall or column than to its own faces, as one perimeter round both of them would.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import NO_LOAD, TOUCHING, Layout, Piece
from raftxl.design.sections.enclosed import shares_inside
from raftxl.design.sections.family import Cut, Sections
from raftxl.design.sections.in_plane import InPlane
from raftxl.design.sections.perimeter_cut import SHADING
from raftxl.design.sections.perimeters import PerimeterRules
from raftxl.design.sections.walls.ends import WallEnd

# The indices of some of the components that `EndCut.components` lists.
MOST, BENDING, SHEAR, FORCE, TENSION = 4, 5, 7, 8, 9
PARTS = ("first leg", "head", "second leg")

# As a multiple of a perimeter's distance from its own faces. What is nearer than this to another
# load is left out. It is under 1, so that a leg is not lost to the wall that it runs beside.
_CLEAR = 0.98
# In effective depths. A shorter perimeter is not checked.
_SHORTEST = 0.1
# An opening is enlarged this many times about an end, to find the shadow that it casts.
_FAR = 1000.0


@dataclass(frozen=True, eq=False)
class EndSite:
    """One perimeter round an end.

    Attributes:
        factor: by which its mean shear is raised.
        margin: where the end stands on a thickening and the perimeter is in thinner slab, how far
            the thickening reaches past the end. The perimeter's offset is measured from there.
    """

    end: WallEnd
    factor: float
    margin: float


class EndCut(Cut):
    """Open perimeters drawn for their effective depths `d` [section], ready to read their shear.

    Sections with the same site and depth share one perimeter.

    Attributes:
        perimeter: [section]. The index of each section's perimeter.
        sites: [perimeter].
        length: [perimeter]. The length u over which its shear is taken, less what openings shade.
        part_lengths: [perimeter, part]. The same for each part alone, with no shadows. Except at
            the face, no length is taken as less than d, since a shorter one cannot fail alone.
    """

    length: Floats

    def __init__(
        self, rules: PerimeterRules, sites: list[EndSite], sections: Sections, d: Floats
    ) -> None:
        super().__init__(sections)
        self._rules, self._layout, self._section_depth = rules, rules.layout, d
        pairs = np.column_stack([sections.site, np.round(d, 6)])
        first, self.perimeter = np.unique(pairs, axis=0, return_index=True, return_inverse=True)[1:]
        self.sites, self._depth = [sites[i] for i in sections.site[first]], d[first]
        self._ends, self._own = [site.end for site in self.sites], sections[first]
        self._margin, count = np.array([site.margin for site in self.sites]), len(first)
        self._distance = self._margin + self._own.offset * self._depth
        self._zones = np.array(
            [end.zone(depth) for end, depth in zip(self._ends, self._depth, strict=True)], object
        )
        # This is [perimeter, load]: the walls and columns that make up each one's end.
        self._members = np.zeros((count, len(self._layout.loads)), dtype=bool)
        for row, end in zip(self._members, self._ends, strict=True):
            row[list(end.members)] = True
        self._force = self._shares_of_force()

        lines = (
            self._faces()
            if rules.at_face
            else self._clear_of_steps(self._clear_of_others(self._drawn(self._distance)))
        )
        self._segments, self._part_of = _segments_of(lines.ravel())
        self._perimeter_of = self._part_of // lines.shape[1]
        self.part_lengths = shapely.length(lines)
        self.length = self.part_lengths.sum(axis=1)
        self.exists = (self.length > _SHORTEST * self._depth)[self.perimeter]
        if rules.at_face:
            self.length = np.maximum(self.length, _SHORTEST * self._depth)
            return
        self.length = np.maximum(self.length - self._shaded_lengths(lines), self._depth)
        self.part_lengths = np.maximum(self.part_lengths, self._depth[:, None])
        self.share = self._extra_bar_shares()[self.perimeter]
        self.link_share = 1.0 * (sections.owner != NO_LOAD) * rules.links
        self._place_moment_lines()
        if self._layout.is_pushed.any():
            self._in_plane = InPlane(self._layout, self._segments)

    def components(self, parts: Parts) -> Floats:
        """Return what the demand is made of, as [section, component, part of the loads].

        V is the shear across the perimeter, and F is the force that the end's walls and columns
        pass down within its zone. Both are positive in the sense that the section checks. With k as
        the site's factor, the components are:

            0        k V/u                                                          kN/m
            1 to 3   the mean shear on each of the perimeter's `PARTS`              kN/m
            4        `MOST`: F/d                                                    kN/m
            5, 6     from `BENDING`: the slab's moment over d for the bars along    kN/m
                     x and along y, positive where the section's are in tension
            7, 8     `SHEAR` and `FORCE`: V and F, for the printed working          kN
            9, 10    from `TENSION`: the strength that is lost to tension along     kN/m
                     x and along y, if the raft has horizontal loads

        The first four are multiplied by the end's `weight`. At the face V is F, the first five are
        all k F/u, and there is no bending or tension.
        """
        count = len(self.sites)
        force = self._force @ parts.patch_actions.reshape(-1, parts.count)
        factor = np.array([site.factor for site in self.sites]) / self.length
        weight = np.array([end.weight for end in self._ends])[:, None, None]
        if self._rules.at_face:
            shear, moments = force, np.zeros((count, 2, parts.count))
            per_metre = weight * (factor[:, None] * force)[:, None].repeat(MOST + 1, axis=1)
        else:
            on_parts, moments = self._shears(parts), self._moments(parts)
            shear = on_parts.sum(axis=1)
            means = [(factor[:, None] * shear)[:, None], on_parts / self.part_lengths[..., None]]
            most = (force / self._depth[:, None])[:, None]
            per_metre = np.concatenate([weight * np.concatenate(means, axis=1), most], axis=1)

        # Go from perimeters to sections. `faces` is 0 for bottom bars and 1 for top bars.
        perimeter, sign = self.perimeter, self.sections.sign[:, None, None]
        to_tension = (1 - 2 * self.sections.faces) / self._section_depth[:, None]
        groups = [
            sign * per_metre[perimeter],
            to_tension[..., None] * moments[perimeter],
            sign * np.stack([shear, force], axis=1)[perimeter],
        ]
        if self._layout.is_pushed.any() and not self._rules.at_face:
            groups.append((weight * self._lost_to_tension(parts))[perimeter])
        return np.concatenate(groups, axis=1)

    def segments(self, index: int) -> Floats:
        return np.asarray(self._segments[self._perimeter_of == self.perimeter[index]])

    def _shears(self, parts: Parts) -> Floats:
        """Return the downward punching shear in kN, as [perimeter, its part, part of the loads]."""
        means = parts.solution.mean_along(("vx", "vy"), self._segments)
        # This is each segment's normal times its length, turned to point away from its end.
        outward = np.diff(self._segments, axis=1)[:, 0, ::-1] * [1, -1]
        centres = np.array([end.centre for end in self._ends])[self._perimeter_of]
        outward *= np.sign(np.vecdot(outward, self._segments[:, 0] - centres))[:, None]
        # The sagging moment falls away from a downward load, so the shear there points inward.
        across = -np.einsum("sa,sap->sp", outward, means)
        totals = _sums(self._part_of, np.ones(len(outward)), self.part_lengths.size) @ across
        return np.asarray(totals).reshape(*self.part_lengths.shape, parts.count)

    def _moments(self, parts: Parts) -> Floats:
        """Return the mean mx and my within each perimeter, as [perimeter, axis, part] in kNm/m."""
        means = parts.solution.mean_along(("mx", "my"), self._moment_lines)
        return np.stack([self._mean_moment[axis] @ means[:, axis] for axis in (0, 1)], axis=1)

    def _lost_to_tension(self, parts: Parts) -> Floats:
        """Return [perimeter, axis, part] in kN/m, by the rule of a column's perimeters."""
        code = self._rules.code
        means = self._in_plane.mean_tension_round(parts, self._perimeter_of, len(self.sites))
        factor = code.punching_in_tension.factor * code.punching.enhancement(self._own.offset)
        factor = factor * self._depth / self._layout.thicknesses[self._own.piece]
        return np.asarray(factor[:, None, None] * means)

    def _shares_of_force(self) -> csr_array:
        """Return the matrix that gives F for each perimeter, from the patches' actions."""
        perimeter, load = np.nonzero(self._members)
        zones = self._zones
        if self._rules.at_face and len(self._layout.pieces) > 1:
            zones = shapely.intersection(zones, self._pieces())
        pair, patch = self._layout.patches.of(load)
        is_near = shapely.intersects(zones[perimeter[pair]], self._layout.patches.footprints[patch])
        return shares_inside(self._layout, zones, perimeter[pair[is_near]], patch[is_near])

    def _pieces(self) -> NDArray[np.object_]:
        """Return each perimeter's piece of slab, drawn in so that its edges are outside it."""
        shapes = np.array([geometry.inset(piece.shape) for piece in self._layout.pieces], object)
        shapely.prepare(shapes)
        return np.asarray(shapes[self._own.piece])

    def _faces(self) -> NDArray[np.object_]:
        """Return the faces of the walls and columns within each zone, as [perimeter, 1]."""
        footprints = self._layout.footprints
        # Growing and shrinking the outline closes any hairline gap between walls that touch.
        grown = shapely.buffer(footprints, TOUCHING, join_style="mitre")
        outlines = [shapely.union_all(grown[row]) for row in self._members]
        faces = shapely.boundary(shapely.buffer(outlines, -TOUCHING, join_style="mitre"))
        zones = shapely.buffer(self._zones, geometry.INSET, join_style="mitre")
        return np.asarray(
            shapely.intersection(shapely.intersection(faces, zones), self._pieces())[:, None]
        )

    def _drawn(self, distance: Floats) -> NDArray[np.object_]:
        """Return the lines [perimeter, part] at `distance` [perimeter], within their own pieces."""
        rounded = self._rules.code.punching.rounded
        points = [
            part
            for end, away, d in zip(self._ends, distance, self._depth, strict=True)
            for part in end.parts(away, d, rounded=rounded)
        ]
        line = np.repeat(np.arange(len(points)), [len(each) for each in points])
        lines = np.asarray(shapely.linestrings(np.vstack(points), indices=line))
        lines[shapely.length(lines) < 1e-9] = shapely.LineString()
        pieces = self._pieces().repeat(len(PARTS))
        crossing = ~shapely.contains(pieces, lines)
        lines[crossing] = shapely.intersection(lines[crossing], pieces[crossing])
        return lines.reshape(-1, len(PARTS))

    def _clear_of_others(self, lines: NDArray[np.object_]) -> NDArray[np.object_]:
        """Return the lines, less what is nearer to another wall or column than to their own faces.

        Minor loads take nothing away. Nor does a column within one of the end's own walls, which
        would otherwise take a whole leg by standing a little proud of the wall.
        """
        layout, flat = self._layout, lines.ravel()
        others = np.flatnonzero((layout.is_concentrated | layout.is_curved) & ~layout.is_minor)
        footprints, clear = layout.footprints[others], _CLEAR * self._distance.repeat(len(PARTS))
        line, other = shapely.STRtree(footprints).query(flat, "dwithin", distance=clear)
        is_within = shapely.intersects(layout.footprints[:, None], footprints)
        is_within = (self._members @ is_within) & layout.is_column[others]
        kept = ~is_within[line // len(PARTS), other]
        line, other = line[kept], other[kept]
        grown = shapely.buffer(footprints[other], clear[line], quad_segs=4)
        # A line may pass several loads, so each round takes the next of those for every line.
        while len(line):
            each, first = np.unique(line, return_index=True)
            flat[each] = shapely.difference(flat[each], grown[first])
            line, grown = np.delete(line, first), np.delete(grown, first)
        return flat.reshape(lines.shape)

    def _clear_of_steps(self, lines: NDArray[np.object_]) -> NDArray[np.object_]:
        """Return the lines, less what is within half their offset of the end's thickening."""
        for index in np.flatnonzero(self._margin):
            thick = thickest_under(self._layout, self._ends[index]).shape
            beside = thick.buffer((self._distance[index] - self._margin[index]) / 2)
            lines[index] = shapely.difference(lines[index], beside)
        return lines

    def _shaded_lengths(self, lines: NDArray[np.object_]) -> Floats:
        """Return how much of each perimeter lies between the tangents to the openings near it."""
        shaded = np.zeros(len(lines))
        openings = np.array(self._layout.openings, dtype=object)
        shadows: dict[tuple[WallEnd, bytes], BaseGeometry] = {}
        for index, end in enumerate(self._ends if len(openings) else ()):
            gaps = shapely.distance(openings, shapely.Point(end.centre)) - end.width / 2
            if (is_near := gaps < SHADING * self._depth[index]).any():
                if (key := (end, is_near.tobytes())) not in shadows:
                    shadows[key] = _shadows(end.centre, openings[is_near])
                shaded[index] = shapely.length(
                    shapely.intersection(lines[index], shadows[key])
                ).sum()
        return shaded

    def _extra_bar_shares(self) -> Floats:
        """Return the fraction of its owner's extra bars that counts, as [perimeter, axis].

        It is the fraction of the perimeter that those bars cross, with each segment weighted by how
        squarely it faces them. A Eurocode averages the steel over a width round the end, and so
        counts no more than the fraction of that width which the bars fill.
        """
        layout, count, source = self._layout, len(self.sites), self._perimeter_of
        owner, facing, share = (
            self._own.owner,
            geometry.facing(self._segments),
            np.zeros((count, 2)),
        )
        for axis in (0, 1):
            crossed = layout.share_of_extras(self._segments, owner[source], axis) * facing[:, axis]
            total = np.maximum(np.bincount(source, facing[:, axis], count), 1e-6)
            share[:, axis] = np.bincount(source, crossed, count) / total
        if not (steel_width := self._rules.code.punching.steel_width):
            return share
        outermost = [
            np.vstack(end.parts(steel_width * d, d, rounded=False))
            for end, d in zip(self._ends, self._depth, strict=True)
        ]
        widths = np.array([[each.min(axis=0), each.max(axis=0)] for each in outermost])
        for axis in (0, 1):
            # The bars along x are spread over a width along y.
            width = np.clip(widths[..., 1 - axis], *layout.bounds[1 - axis])
            bars = shapely.bounds(layout.polygons(owner, layout.zones[owner, axis]))
            filled = geometry.overlap(width, bars[:, 1 - axis :: 2]) + 1e-9
            share[:, axis] = np.minimum(share[:, axis], filled / (np.diff(width)[:, 0] + 1e-9))
        return share

    def _place_moment_lines(self) -> None:
        """Place the lines whose moments tell which face's bars are in tension.

        As for a column, they lie half way to the perimeter, but no more than half of the basic
        offset inside it. Where that is off the piece of slab, the perimeter itself serves.
        """
        count, half_basic = len(self.sites), self._rules.code.punching.basic / 2 * self._depth
        inner = self._drawn(
            self._distance - np.minimum((self._distance - self._margin) / 2, half_basic)
        )
        segments, part = _segments_of(inner.ravel())
        is_missing = ~np.isin(self._perimeter_of, part // len(PARTS))
        source = np.append(part // len(PARTS), self._perimeter_of[is_missing])
        self._moment_lines = np.concatenate([segments, self._segments[is_missing]])
        # Each layer takes its moment from the lengths that it crosses, or from all if none do.
        weights = (
            geometry.facing(self._moment_lines)
            + 1e-3 * geometry.lengths(self._moment_lines)[:, None]
        )
        self._mean_moment = [
            _sums(source, each / np.bincount(source, each, count)[source], count)
            for each in weights.T
        ]


def thickest_under(layout: Layout, end: WallEnd) -> Piece:
    """Return the thickest piece of slab under an end's centre."""
    gaps = shapely.distance([piece.shape for piece in layout.pieces], shapely.Point(end.centre))
    return layout.pieces[int(np.lexsort((-layout.thicknesses, gaps.round(6)))[0])]


def _segments_of(lines: NDArray[np.object_]) -> tuple[Floats, Ints]:
    """Return the straight lengths of some lines, and the index of the line that each is from."""
    pieces, line = shapely.get_parts(lines, return_index=True)
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    segments = np.stack([points[:-1], points[1:]], axis=1)
    kept = (piece[:-1] == piece[1:]) & (geometry.lengths(segments) > 1e-7)
    return segments[kept], line[piece[:-1][kept]]


def _sums(group: Ints, weights: Floats, count: int) -> csr_array:
    """Return the matrix [group, item] that adds up the weighted items of each of `count` groups."""
    return csr_array((weights, (group, np.arange(len(group)))), (count, len(group)))


def _shadows(centre: Floats, openings: NDArray[np.object_]) -> BaseGeometry:
    """Return the area between the tangents from a point to each of some openings."""
    sides = centre + _FAR * (geometry.segments_of(openings)[0] - centre)
    triangles = np.concatenate([sides, np.broadcast_to(centre, (len(sides), 1, 2))], axis=1)
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(triangles)))
