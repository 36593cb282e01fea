"""The shear on punching perimeters, by statics: the loads inside, less the soil's reaction.

This module draws each perimeter for an effective depth d, finds the forces inside it, and finds
which bars and links cross it. Lengths are in m. The words are these:

- A *core* is the area that a perimeter goes round: a column, a group of columns, a thickening or a
  peak in a wall's load. Its four *sides* are those of its bounding box, in the order low x, high x,
  low y and high y.
- A *site* says which core a perimeter goes round, at what offset, and out to which free edges.
- A *section* is a site together with the bars that resist there and the sense of the shear.
- A *segment* is a straight length of a perimeter that carries shear.
- The *basic perimeter* is the one at the code's standard offset: 1.5d in BS 8110, 2d in a Eurocode.
- An opening *shades* the length of perimeter between the tangents to it from a column's centre.
  That length carries no shear.
- A *piece* is an area of slab with one thickness and one set of *mats*, which are the layers of
  bars that cover all of it. A *step* is a boundary between two pieces.
- A section's *owner* is the load whose extra bars count on it.
- A *part* is one set of loads that was analysed by itself, such as the dead load.
"""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints, ragged
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import NO_LOAD
from raftxl.design.sections import effective_shear
from raftxl.design.sections.enclosed import areas_inside, loads_inside, walls_under
from raftxl.design.sections.family import Cut, Sections
from raftxl.design.sections.in_plane import InPlane
from raftxl.design.sections.perimeters import MOST_CREDITED, PerimeterRules, PunchingSite
from raftxl.design.sections.strips import moments_on

# The indices of some of the components that `PerimeterCut.components` lists.
PRESSING = 10
COLUMNS, OTHER_LOADS, SOIL, MOMENT_X, MOMENT_Y = range(11, 16)
TENSION_X = 16

# In effective depths. An opening that is nearer than this to a column shades its perimeters.
SHADING = 6.0
# The outward normals of a core's four sides: low x, high x, low y and high y.
_SIDES = np.array([[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]])
# For each side, the sides whose moment it may take, best first: itself, the one opposite, and then
# the two next to it.
_STAND_INS = np.array([[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]])

# The numbers from here on are this program's own choices, and do not come from a design code.

# The number of chords in each quarter circle of a rounded perimeter.
_ARC_STEPS = 6
# The farthest that a corner of an unrounded perimeter may stand from the core, as a multiple of the
# perimeter's distance. A right angle needs √2, so only sharper corners are cut off.
_MITRE_LIMIT = 1.5
# Where there are openings or steps, each segment is divided into this many lengths for each d of
# its own length, but into no more than the second number.
_DIVISIONS_PER_DEPTH, _MOST_DIVISIONS = 12, 40
# The edge of a shadow is found to within one of this many equal lengths of a segment.
_SHADOW_DIVISIONS = 32
# As a multiple of its distance from the core. A shorter perimeter is not checked.
_SHORTEST = 0.1
# As a multiple of a perimeter's distance from the core. A column in a group shades only the points
# of the perimeter that are within this of its faces.
_SHADE_REACH = 1.05
# As the same multiple. A column's links are taken to reach this far from its faces.
_LINK_REACH = 1.02
# A length of perimeter beyond a step keeps the credit for its mats if the slab there is at least
# this many times as thick.
_MUCH_THICKER = 1.2
# A perimeter passes a side of its core if over this fraction of it faces the same way as that side.
_LEAST_FACING = 0.08


class PerimeterCut(Cut):
    """Perimeters drawn for their effective depths `d` [section], ready to read their shear.

    Sections with the same site and depth share one perimeter. So an array here may be indexed by
    section, by perimeter or by segment. Those that every `Cut` has are by section.

    Attributes:
        perimeter: [section]. The index of each section's perimeter.
        sites: [perimeter]. Its core, and the edges that it runs to.
        length: [perimeter]. The length u that counts, in m. It is 0 where there is no perimeter.
        factors: what turns each perimeter's shear V into the effective shear V_eff.
    """

    length: Floats

    # By perimeter.
    _depth: Floats  # the effective depth
    _distance: Floats  # from the core's face
    _piece: Ints  # the index of the piece that the core would punch through
    _members: Bools  # [perimeter, load]: the columns that make up the core
    _is_peak: Bools  # whether the core is a peak in a wall's load, which has no columns
    _polygons: NDArray[np.object_]  # the slab inside the perimeter

    # By segment. The segments of all the perimeters are held together, in order of perimeter.
    _segments: Floats  # [segment, start and end, x and y]
    _segment_lengths: Floats
    _perimeter_of: Ints  # the index of the segment's perimeter
    _in_piece: Bools  # whether the segment lies in its perimeter's `_piece`

    def __init__(
        self, rules: PerimeterRules, sites: list[PunchingSite], sections: Sections, d: Floats
    ) -> None:
        super().__init__(sections)
        self._rules, self._layout, self._section_depth = rules, rules.layout, d
        # Find the distinct pairs of site and depth, by packing each pair into one integer. `first`
        # holds the first section on each perimeter.
        keys = sections.site * 100_000_000 + np.round(d * 1e6).astype(np.int64)
        first, self.perimeter = np.unique(keys, return_index=True, return_inverse=True)[1:]
        self.sites, self._depth = [sites[i] for i in sections.site[first]], d[first]
        self._piece, self._distance = sections.piece[first], sections.offset[first] * d[first]
        self._cores = np.array([site.core.shape for site in self.sites], dtype=object)
        self._core_boxes = _boxes(self._cores)
        self._members = np.zeros((len(first), len(self._layout.loads)), dtype=bool)
        for row, site in zip(self._members, self.sites, strict=True):
            row[list(site.core.members)] = True
        self._is_peak = np.array([site.core.wall != NO_LOAD for site in self.sites], dtype=bool)
        self._walls_under = walls_under(self._layout, self._cores, self._members, self._is_peak)
        degrees = np.where(self._members, self._layout.as_punched, 1.0).min(axis=1, initial=1.0)
        self.counts = degrees[self.perimeter]

        # Draw the perimeters, and find their factors and the steel that crosses them.
        regions = self._regions()
        self._polygons = self._clipped(regions)
        self._find_segments()
        traced = effective_shear.Traced(
            sites=self.sites,
            distance=self._distance,
            d=self._depth,
            cores=self._core_boxes,
            polygons=self._polygons,
            segments=self._segments,
            source=self._perimeter_of,
            length=self.length,
        )
        self.factors = effective_shear.factors(rules, traced)
        if rules.at_face:
            self.length = effective_shear.face_lengths(rules, traced, self.factors)
        self.share = self._extra_bar_shares()
        if rules.links:
            self.link_share = self._link_shares()[self.perimeter]
        self.exists = (self.length > 0)[self.perimeter]
        if not rules.at_face:
            # Find what else stands inside each perimeter, and where to read the slab's moments.
            self._other_loads, self._left_out = loads_inside(
                self._layout, regions, self._polygons, self._distance, self._members
            )
            self._slab_areas = areas_inside(self._layout.raft, self._polygons)
            self._place_moment_lines()
            if self._layout.is_pushed.any():  # There are horizontal loads.
                self._in_plane = InPlane(self._layout, self._segments)

    def components(self, parts: Parts) -> Floats:
        """Return what the punching demand is made of, as [section, component, part].

        The shear V is the core's columns plus the other loads inside the perimeter, less the soil's
        reaction there. It is multiplied by the section's `sign`, which is 1 to check punching
        downward and −1 upward. `punching.Perimeters.effect` later forms

            V_eff = max(floor V, beside_x V + |k_x mx|, beside_y V + |k_y my|),

        where floor, beside and k (`per_moment`) are in `factors`, and mx and my are the moments of
        the core's columns. A Eurocode also tries V + √((k_x mx)² + (k_y my)²). With u as the
        perimeter's length, the components are:

            0         floor V/u                                                kN/m
            1, 2      beside_x V/u and beside_y V/u                            kN/m
            3         V/u                                                      kN/m
            4, 5      k_x mx/u and k_y my/u                                    kN/m
            6 to 9    the slab's moment over d on the core's four sides,       kN/m
                      positive where the section's bars are in tension
            10        `PRESSING`: the columns' downward load over u. It is     kN/m
                      zero in a section that checks downward.
            11 to 13  `COLUMNS` and `OTHER_LOADS` (positive downward), and     kN
                      `SOIL` (positive upward), for the printed working
            14, 15    `MOMENT_X` and `MOMENT_Y`: mx and my, likewise           kNm
            16, 17    from `TENSION_X`: the strength that is lost to tension   kN/m
                      along x and along y

        mx and my leave out any column for which the user gave `veff`, the ratio V_eff/V, since that
        already allows for its moments. Components 16 and 17 are absent if the raft has no
        horizontal load. All but those for the printed working are multiplied by `counts`.

        In the check at the face, V is the whole force on the core, with nothing else added or taken
        off. Components 6 to 9, 12 and 13 are then zero, and 16 and 17 are absent. Everywhere, the
        columns' load includes what any wall passes down under the core itself.
        """
        # Find the forces and moments for each perimeter. The last axis is the part throughout.
        count, layout = len(self.sites), self._layout
        on_patches = parts.patch_actions.reshape(-1, parts.count)
        from_walls = self._walls_under @ on_patches
        columns = self._members @ parts.actions[:, 0] + from_walls
        has_no_veff = np.array([load.veff is None for load in layout.loads], dtype=bool)
        with_moments = self._members & has_no_veff
        moments = np.stack([with_moments @ parts.actions[:, axis] for axis in (1, 2)], axis=1)
        others, left_out, soil = np.zeros((3, count, parts.count))
        slab_moments = np.zeros((count, 4, parts.count))
        if not self._rules.at_face:
            others = self._other_loads @ on_patches - from_walls
            others += self._slab_areas @ parts.pressures
            left_out = self._left_out @ parts.actions[:, 0]
            soil = parts.solution.reaction_in(self._polygons)
            on_lines = moments_on(parts, self._moment_lines, self._moment_normals)[:, 0]
            slab_moments = (self._mean_by_side @ on_lines).reshape(slab_moments.shape)

        # Go from perimeters to sections, each with its own sign and bars.
        perimeter, sign = self.perimeter, self.sections.sign[:, None]
        per_metre = np.divide(1, self.length, where=self.length > 0, out=np.zeros(count))[:, None]
        factors = np.column_stack([self.factors.floor, self.factors.beside, np.ones(count)])
        # `faces` is 0 for bottom bars and 1 for top bars, so this is 1/d or −1/d for each side.
        to_tension = ((1 - 2 * self.sections.faces) / self._section_depth[:, None]).repeat(2, 1)
        # Downward, some of another column that stands just inside the perimeter is left out, since
        # that load goes straight to the ground. Upward, all of it helps to hold the slab down.
        others = others[perimeter] + left_out[perimeter] * (sign < 0)
        net = columns[perimeter] + others - soil[perimeter]
        groups = [
            (sign * (factors * per_metre)[perimeter])[..., None] * net[:, None],  # 0 to 3
            ((self.factors.per_moment * per_metre)[..., None] * moments)[perimeter],  # 4 and 5
            to_tension[..., None] * slab_moments[perimeter],  # 6 to 9
            ((sign < 0) * (per_metre * columns)[perimeter])[:, None],  # 10
            np.stack([columns[perimeter], others, soil[perimeter]], axis=1),  # 11 to 13
            moments[perimeter],  # 14 and 15
        ]
        if layout.is_pushed.any() and not self._rules.at_face:
            groups.append(self._lost_to_tension(parts))
        found = np.concatenate(groups, axis=1)
        for of_demand in (found[:, :COLUMNS], found[:, TENSION_X:]):
            of_demand *= self.counts[:, None, None]
        return found

    def segments(self, index: int) -> Floats:
        """Return the segments of section `index`, as [segment, start and end, x and y]."""
        return np.asarray(self._segments[self._perimeter_of == self.perimeter[index]])

    def _lost_to_tension(self, parts: Parts) -> Floats:
        """Return the strength that is lost to tension in the plane, as [section, axis, part].

        The loss is k (N/h) d in kN/m, and is negative in compression. k is the code's factor, which
        is enhanced inside the basic perimeter just as the strength is. N is the mean tension
        round the perimeter.
        """
        layout, code, count = self._layout, self._rules.code, len(self.sites)
        means = self._in_plane.mean_tension_round(parts, self._perimeter_of, count)
        mean_tension = means[self.perimeter]
        h = layout.thicknesses[self.sections.piece]
        factor = code.punching_in_tension.factor * code.punching.enhancement(self.sections.offset)
        return np.asarray((factor * self._section_depth / h)[:, None, None] * mean_tension)

    def _regions(self) -> NDArray[np.object_]:
        """Return the polygon inside each perimeter, before it is clipped to the slab."""
        shapes = np.array([site.shape for site in self.sites], dtype=object)
        if self._rules.at_face:
            return shapes
        if self._rules.code.punching.rounded:
            # Chords are shorter than their arc, so the radius is increased to make up the length.
            chord_over_arc = np.sinc(1 / (4 * _ARC_STEPS))
            return shapely.buffer(shapes, self._distance / chord_over_arc, quad_segs=_ARC_STEPS)
        return shapely.buffer(shapes, self._distance, join_style="mitre", mitre_limit=_MITRE_LIMIT)

    def _clipped(self, regions: NDArray[np.object_]) -> NDArray[np.object_]:
        """Clip each region to the slab, and drop any fragment that this cuts off from its core."""
        polygons = self._layout.clipped(regions)
        for index in np.flatnonzero(shapely.get_type_id(polygons) != shapely.GeometryType.POLYGON):
            # Slab on the far side of a notch or an opening is not in this punching cone.
            fragments = shapely.get_parts(polygons[index])
            under_core = shapely.area(shapely.intersection(fragments, self._cores[index])) > 0
            if under_core.any():
                polygons[index] = shapely.multipolygons(fragments[under_core])
            else:
                polygons[index] = shapely.Polygon()
        return polygons

    def _find_segments(self) -> None:
        """Set the arrays that are by segment, each perimeter's `length`, and `mat_share`.

        The segments are the outlines of `_polygons`, less free edges and what openings shade.
        """
        layout, count = self._layout, len(self.sites)
        segments, perimeter_of = geometry.segments_of(self._polygons)
        off_free_edges = shapely.contains_xy(geometry.inset(layout.slab), *segments.mean(axis=1).T)
        segments, perimeter_of = segments[off_free_edges], perimeter_of[off_free_edges]
        if layout.openings or len(layout.pieces) != 1:
            # Divide the segments into short lengths, each to be tested for shadows and steps.
            divisions = np.ceil(
                _DIVISIONS_PER_DEPTH * geometry.lengths(segments) / self._depth[perimeter_of]
            ).clip(1, _MOST_DIVISIONS)
            segments, parent = geometry.divided(segments, divisions.astype(np.intp))
            segments, perimeter_of = self._unshaded(segments, perimeter_of[parent])
        self._segments, self._perimeter_of = segments, perimeter_of
        self._segment_lengths = geometry.lengths(segments)
        self.length = np.bincount(perimeter_of, self._segment_lengths, count).astype(float)
        self._in_piece = np.ones(len(segments), dtype=bool)
        if len(layout.pieces) > 1 and not self._rules.at_face:
            self._allow_for_steps()
        # A perimeter may only just clip a corner of the slab. Its shear and its length are then
        # both almost zero, and their ratio means nothing.
        self.length[self.length < _SHORTEST * self._distance + 1e-6] = 0

    def _unshaded(self, segments: Floats, perimeter_of: Ints) -> tuple[Floats, Ints]:
        """Return what is left of the segments outside the shadows, and the perimeter of each.

        A segment with one end in a shadow is cut back to the shadow's edge. Any other is dropped if
        its ends or its middle are shaded.
        """
        is_end_shaded = self._is_shaded(segments.reshape(-1, 2), perimeter_of.repeat(2))
        is_end_shaded = is_end_shaded.reshape(-1, 2)
        kept = ~is_end_shaded.any(axis=1) & ~self._is_shaded(segments.mean(axis=1), perimeter_of)

        # Where just one end is shaded, sample the segment to find the fraction that is not.
        partly = np.flatnonzero(is_end_shaded[:, 0] != is_end_shaded[:, 1])
        fine, parent = geometry.divided(segments[partly], np.full(len(partly), _SHADOW_DIVISIONS))
        is_clear = ~self._is_shaded(fine.mean(axis=1), perimeter_of[partly][parent])
        clear_share = is_clear.reshape(-1, _SHADOW_DIVISIONS).mean(axis=1)

        # Move the shaded end (0 for the start, 1 for the end) toward the other, to leave that much.
        shaded_end, segments = is_end_shaded[partly, 1].astype(np.intp), segments.copy()
        clear_point, shaded_point = segments[partly, 1 - shaded_end], segments[partly, shaded_end]
        run = shaded_point - clear_point
        segments[partly, shaded_end] = clear_point + clear_share[:, None] * run
        kept[partly] = clear_share > 0
        return segments[kept], perimeter_of[kept]

    def _is_shaded(self, points: Floats, perimeter_of: Ints) -> Bools:
        """Return whether each point lies between the tangents from a column to an opening near it.

        `points` is [point, x and y], and `perimeter_of` gives the perimeter that each is on. Only
        the columns in that perimeter's core cast shadows on it. A peak casts them as one column.
        """
        layout, shaded = self._layout, np.zeros(len(points), dtype=bool)
        has_one_column = (self._members.sum(axis=1) == 1)[perimeter_of]
        for opening in layout.openings:
            gaps = shapely.distance(layout.footprints, opening)
            # An opening inside a ring takes nothing from the slab round its outside.
            is_outside = ~shapely.covers(shapely.convex_hull(layout.footprints), opening)
            for load in np.flatnonzero(is_outside & (gaps < SHADING * self._depth.max())):
                is_near = gaps[load] < SHADING * self._depth[perimeter_of]
                applies = self._members[perimeter_of, load] & is_near
                # In a group, a column shades only the length of the perimeter that goes round it.
                away = geometry.gap(layout.boxes[load], points[..., None].repeat(2, axis=-1))
                is_beside = away.max(axis=1) < _SHADE_REACH * self._distance[perimeter_of]
                applies &= has_one_column | is_beside
                shaded |= applies & _is_in_shadow(points, layout.centres[load], opening)
            is_near = shapely.distance(self._cores, opening) < SHADING * self._depth
            for peak in np.flatnonzero(self._is_peak & is_near):
                own = perimeter_of == peak
                shaded[own] |= _is_in_shadow(
                    points[own], self._core_boxes[peak].mean(axis=1), opening
                )
        return shaded

    def _allow_for_steps(self) -> None:
        """Reduce `length` and `mat_share` where a perimeter crosses a step, and set `_in_piece`.

        `mat_share` is the fraction of the perimeter over which the mats of its own piece count.
        There are two reductions:

        - A segment in thinner slab counts toward `length` in proportion to that slab's thickness.
        - A segment in another piece has no mats, unless that piece is `_MUCH_THICKER`.

        Each reduction is multiplied by the fraction of the perimeter that is still in its own
        piece. So if a column stands on a thickening and its perimeter lies wholly outside that,
        nothing is reduced, and the perimeter is checked with the thickening's depth and mats. The
        thinner slab is checked separately, on perimeters that have the thickening as their core.
        """
        pieces, count = self._layout.pieces, len(self.sites)
        perimeter_of, lengths = self._perimeter_of, self._segment_lengths
        own_piece, middle = self._piece[perimeter_of], self._segments.mean(axis=1).T
        piece_under = own_piece
        for index, piece in enumerate(pieces):
            piece_under = np.where(shapely.contains_xy(piece.shape, *middle), index, piece_under)
        self._in_piece = piece_under == own_piece
        h = np.array([piece.thickness for piece in pieces])
        thickness_ratio = h[piece_under] / h[own_piece]

        total = np.maximum(self.length, 1e-9)
        in_own_piece = np.bincount(perimeter_of, lengths * self._in_piece, count) / total
        has_no_mats = ~self._in_piece & (thickness_ratio < _MUCH_THICKER)
        without_mats = np.bincount(perimeter_of, lengths * has_no_mats, count) / total
        self.mat_share = (1 - without_mats * in_own_piece)[self.perimeter]
        lost_length = np.bincount(perimeter_of, lengths * np.maximum(1 - thickness_ratio, 0), count)
        self.length -= in_own_piece * lost_length

    def _extra_bar_shares(self) -> Floats:
        """Return the fraction of its owner's extra bars' area that counts on each section.

        The result is [section, axis of the bars], and is 0 for a section with no owner. Under
        BS 8110 it is the fraction of the perimeter that the bars cross.

        A Eurocode averages the steel over a width instead. So on and inside the basic perimeter,
        the result is the fraction of that width which the bars fill, provided that they cross the
        perimeter at all. Farther out, it is the lesser of the fractions crossed and filled.
        """
        if not self._layout.loads:  # a thickening is checked even under uniform loads alone
            return np.zeros((len(self.sections), 2))
        # Many sections have the same perimeter and owner. Work on the distinct pairs, which are
        # found by packing each pair into one integer.
        keys = self.perimeter * (len(self._layout.loads) + 1) + self.sections.owner + 1
        first, pair_of_section = np.unique(keys, return_index=True, return_inverse=True)[1:]
        perimeter, owner = self.perimeter[first], self.sections.owner[first]

        share = self._share_crossed(perimeter, owner)
        punching = self._rules.code.punching
        if punching.steel_width:
            filled = self._share_of_width_filled(perimeter, owner)
            within_basic = (
                self._distance[perimeter] <= punching.basic * self._depth[perimeter] + 1e-9
            )
            share = np.where(within_basic[:, None], filled * (share > 0), np.minimum(share, filled))
        return np.asarray((share * (owner != NO_LOAD)[:, None])[pair_of_section])

    def _share_crossed(self, perimeter: Ints, owner: Ints) -> Floats:
        """Return the fraction of each `perimeter` that the extra bars of its `owner` cross.

        The arguments are indices [pair], and the result is [pair, axis of the bars]. A segment is
        weighted by its length times cos² of the angle between its normal and the bars. A segment in
        another piece of slab counts as not crossed.
        """
        # List the segments of each pair's perimeter, as indices into `_segments`.
        counts = np.bincount(self._perimeter_of, minlength=len(self.sites))
        pair, number = ragged(counts[perimeter])
        index = (np.cumsum(counts) - counts)[perimeter[pair]] + number
        segments = self._segments[index]

        weight = geometry.facing(segments)
        share, total = np.zeros((2, len(perimeter), 2))
        for axis in (0, 1):
            crossed = (
                self._layout.share_of_extras(segments, owner[pair], axis) * self._in_piece[index]
            )
            total[:, axis] = np.bincount(pair, weight[:, axis], len(perimeter))
            share[:, axis] = np.bincount(pair, weight[:, axis] * crossed, len(perimeter))
        share /= np.maximum(total, 1e-9)
        # Bars that are parallel to the whole perimeter take the share of the other bars.
        return np.where(total > 1e-6, share, share[:, ::-1])

    def _share_of_width_filled(self, perimeter: Ints, owner: Ints) -> Floats:
        """Return the fraction of a Eurocode's width for steel that the owner's extra bars fill.

        That width is the core's, plus 3d each side, within the slab's bounding box. The arguments
        are indices [pair], and the result is [pair, axis of the bars].
        """
        layout, steel_width = self._layout, self._rules.code.punching.steel_width
        margin = steel_width * self._depth[perimeter, None, None] * [-1, 1]
        width = np.clip(self._core_boxes[perimeter] + margin, *layout.bounds.T[..., None])
        # The bars along x are spread over a width along y, so the axes are swapped. A skew load's
        # zone is turned about the load's centre to lie along x and y.
        width, to_plan = width[:, ::-1], (layout.centres - layout.middles)[owner, ::-1, None]
        spread = layout.zones[owner][:, [0, 1], [1, 0]] + to_plan
        return np.asarray(geometry.overlap(width, spread) / np.diff(width)[..., 0])

    def _link_shares(self) -> Floats:
        """Return the fraction of each perimeter that lies among punching links, as [perimeter].

        The links that count are those of the site's `credited` columns, which are the heavy ones
        inside it. Each column's links fill a *zone*: its bounding box, grown to reach just past the
        perimeter. A peak's zone is grown from its core. A segment in another piece has no links.
        """
        credited = np.full((len(self.sites), MOST_CREDITED), NO_LOAD)
        for row, site in zip(credited, self.sites, strict=True):
            row[: len(site.credited)] = site.credited
        perimeter_of, lengths = self._perimeter_of, self._segment_lengths
        credited, reach = credited[perimeter_of], _LINK_REACH * self._distance[perimeter_of]
        # The zones are [segment, column, axis, low and high end].
        boxes, at_peak = self._layout.boxes[credited], self._is_peak[perimeter_of]
        boxes[at_peak] = self._core_boxes[perimeter_of[at_peak], None]
        zones = boxes + reach[:, None, None, None] * [-1, 1]
        in_zones = geometry.share_in_boxes(self._segments, zones, credited != NO_LOAD)
        linked = in_zones * lengths * self._in_piece
        total = np.bincount(perimeter_of, lengths, len(self.sites))
        return np.asarray(np.bincount(perimeter_of, linked, len(total)) / np.maximum(total, 1e-9))

    def _sides_passed(self) -> Bools:
        """Return whether each perimeter passes each side of its core, as [perimeter, side].

        A closed perimeter passes all four, unless it is very long and narrow. One that runs out to
        a free edge does not pass the side toward that edge. A segment that lies toward a side from
        the core's centre counts for it by its length times cos² of the angle between their normals.
        """
        count, perimeter_of = len(self.sites), self._perimeter_of
        outward = self._segments.mean(axis=1) - self._core_boxes.mean(axis=-1)[perimeter_of]
        toward_each = geometry.facing(self._segments).repeat(2, axis=1)  # [segment, side]
        facing = np.where(outward @ _SIDES.T > 0, toward_each, 0)
        totals = np.column_stack([np.bincount(perimeter_of, each, count) for each in facing.T])
        return np.asarray(totals > _LEAST_FACING * totals.sum(axis=1, keepdims=True))

    def _place_moment_lines(self) -> None:
        """Place a line off each side of each core, on which to read the slab's bending moment.

        Those moments tell whether the top or the bottom bars are in tension. The lines at low and
        high x give the moment for the bars along x, and the other two for the bars along y.

            closed                      run to a free edge
            +---------------+           +---------------+
            |   . . . . .   |           |   . . . . .   |     +--+  the perimeter
            |   .  ###  .   |           |   .  ###  .   |     . .   the lines
            |   . . . . .   |           |   .       .   |     ###   the core
            +---------------+         ==+===.=======.===+==   ====  the slab's edge

        A line lies halfway from the core to the perimeter, where the punching cone crosses the
        middle of the slab. Beyond the basic perimeter, it stays half the basic offset inside the
        perimeter. If the perimeter passes neither side along an axis, as when it is two straight
        cuts across a narrow footing, the lines for that axis lie on the core's own sides.

        This sets `_moment_lines` [line, start and end, x and y] and their `_moment_normals`. An
        opening may break one side's line into several, so it also sets the matrix `_mean_by_side`
        [perimeter × side, line], which gives each side's mean from the moments on the lines.
        """
        count = len(self.sites)
        half_basic = self._rules.code.punching.basic / 2 * self._depth
        from_core = np.maximum(self._distance / 2, self._distance - half_basic)
        is_passed = self._sides_passed()
        passes_either = is_passed.reshape(-1, 2, 2).any(axis=2)  # [perimeter, axis]

        # The lines lie on the sides of this box. Flattened, it gives each line's own x or y.
        box = self._core_boxes + (from_core[:, None] * passes_either)[..., None] * [-1, 1]
        stations = box.reshape(-1)
        normal = np.tile(np.abs(_SIDES), (count, 1))
        tangent = normal[:, ::-1]

        # Find where the lines end. A site's shape is its core, stretched past any edge that the
        # perimeter runs to, so the lines run to that edge too. They stay in the perimeter's box.
        extent = _boxes([site.shape for site in self.sites]) + from_core[:, None, None] * [-1, 1]
        limits = np.where(self.length[:, None, None] > 0, _boxes(self._polygons), box)
        extent = np.clip(extent, limits[..., :1], limits[..., 1:])
        # The lines at low and high x span the extent along y, and the other two that along x.
        spans = extent[:, [1, 1, 0, 0]].reshape(-1, 2)

        # Keep what lies on the slab. `side` counts through all the perimeters, four to each.
        side, on_slab = geometry.clip_lines(self._layout.edges, normal, tangent, stations, spans)
        self._moment_normals = normal[side]
        self._moment_lines = geometry.lines_at(normal[side], tangent[side], stations[side], on_slab)
        line_length = np.diff(on_slab)[:, 0]
        side_length = np.bincount(side, line_length, 4 * count)
        means = csr_array(
            (line_length / side_length[side], (side, np.arange(len(side)))), (4 * count, len(side))
        )

        # A side's line is not used if it is off the slab, or if the perimeter passes only the side
        # opposite. Such a side takes the moment of the first of its `_STAND_INS` that is used.
        is_used = (is_passed | ~passes_either.repeat(2, axis=1)) & (side_length.reshape(-1, 4) > 0)
        stand_in = _STAND_INS[np.arange(4), is_used[:, _STAND_INS].argmax(axis=2)]
        self._mean_by_side = means[(4 * np.arange(count)[:, None] + stand_in).ravel()]


def _is_in_shadow(points: Floats, centre: Floats, opening: BaseGeometry) -> Bools:
    """Return whether each of `points` lies between the tangents from `centre` to the opening."""
    # Positions are complex numbers here, so a division gives the angle between directions. Angles
    # are measured at the centre, from the direction of the opening.
    corners = (shapely.get_coordinates(opening) - centre) @ [1, 1j]
    to_corners = np.angle(corners / corners.mean())
    angle = np.angle((points - centre) @ [1, 1j] / corners.mean())
    return np.asarray((angle > to_corners.min()) & (angle < to_corners.max()))


def _boxes(shapes: ArrayLike) -> Floats:
    """Return the shapes' bounding boxes, as [shape, axis, low and high end]."""
    return np.asarray(shapely.bounds(np.asarray(shapes))).reshape(-1, 2, 2).transpose(0, 2, 1)
