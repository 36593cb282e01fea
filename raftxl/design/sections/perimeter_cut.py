"""The shear on punching perimeters, by statics: the loads inside, less the soil's reaction.

A perimeter goes round a *core*, which is a column, a group of columns or a thickening. Its *site*
says which core, at what offset, and out to which free edges. This module draws the perimeter for an
effective depth d, leaves out what openings *shade*, and finds which bars and links cross it.

A *piece* is an area of slab with one thickness and one set of mats. A section's *owner* is the load
whose extra bars count. A *part* is one analysed set of loads. Lengths are in m.
"""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from raftxl.arrays import Bools, Floats, Ints, ragged
from raftxl.design import geometry
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import NO_LOAD
from raftxl.design.sections import effective_shear
from raftxl.design.sections.enclosed import areas_inside, loads_inside
from raftxl.design.sections.family import Cut, Sections
from raftxl.design.sections.in_plane import InPlane
from raftxl.design.sections.perimeters import PerimeterRules, PunchingSite
from raftxl.design.sections.strips import moments_on

# The indices of some of the components that `PerimeterCut.components` lists.
PRESSING = 10
COLUMNS, OTHER_LOADS, SOIL, MOMENT_X, MOMENT_Y = range(11, 16)
TENSION_X = 16

# The edge of a shadow is found to within one of this many equal lengths of a segment.
_FINER = 32
# In effective depths. An opening that is nearer than this to a column shades its perimeters.
_SHADING = 6.0
# The number of chords in each quarter circle of a rounded perimeter.
_ARC_STEPS = 6
# The outward normals of a core's four sides: low x, high x, low y and high y.
_SIDES = np.array([[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]])


class PerimeterCut(Cut):
    """Perimeters drawn for their effective depths `d`, ready to read their shear.

    Sections with the same site and depth share a perimeter. The arrays that every `Cut` has are by
    section, and the others are by perimeter. The sides that carry shear are held in `_segments`,
    with their lengths in `_sizes` and their perimeters in `_source`.

    Attributes:
        perimeter: [section]. The index of each section's perimeter.
        sites: each perimeter's core, and the edges that it runs to.
        length: [perimeter]. The length u that counts, in m. It is 0 where there is no perimeter.
        factors: what turns each perimeter's shear into the effective shear.
    """

    length: Floats

    def __init__(
        self, rules: PerimeterRules, sites: list[PunchingSite], sections: Sections, d: Floats
    ) -> None:
        super().__init__(sections)
        self._rules, self._layout, self._d = rules, rules.layout, d
        # Find the distinct pairs of site and depth, by packing each pair into one integer.
        keys = sections.site * 100_000_000 + np.round(d * 1e6).astype(np.int64)
        first, self.perimeter = np.unique(keys, return_index=True, return_inverse=True)[1:]
        self.sites, self._depth = [sites[i] for i in sections.site[first]], d[first]
        self._piece, self._distance = sections.piece[first], sections.offset[first] * d[first]
        self._cores = np.array([site.core.shape for site in self.sites], dtype=object)
        self._core_boxes = _boxes(self._cores)
        self._members = np.zeros((len(first), len(self._layout.loads)), dtype=bool)
        for row, site in zip(self._members, self.sites, strict=True):
            row[list(site.core.members)] = True

        # Draw the perimeters, and find their factors and the steel that crosses them.
        regions = self._regions()
        self._polygons = self._clipped(regions)
        self._trace()
        traced = effective_shear.Traced(
            sites=self.sites,
            distance=self._distance,
            d=self._depth,
            cores=self._core_boxes,
            polygons=self._polygons,
            segments=self._segments,
            source=self._source,
            length=self.length,
        )
        self.factors = effective_shear.factors(rules, traced)
        if rules.at_face:
            self.length = effective_shear.face_lengths(rules.code, traced, self.factors)
        self._set_shares()
        self.exists = (self.length > 0)[self.perimeter]
        if not rules.at_face:
            # Find what else stands inside each perimeter.
            self._others, self._left_out = loads_inside(
                self._layout, regions, self._polygons, self._distance, self._members
            )
            self._areas = areas_inside(self._layout.raft, self._polygons)
            self._place_sides()
            if self._layout.is_pushed.any():
                self._sheet = InPlane(self._layout, self._segments)

    def components(self, parts: Parts) -> Floats:
        """Return what the punching demand is made of, as [section, component, part].

        V is the net force inside the perimeter, positive in the sense that the section checks, and
        u is the perimeter's length. The components are in kN/m unless stated:

        - 0 to 3: V/u times the floor on V_eff/V, times the factor beside mx, times the factor
          beside my, and with no factor.
        - 4 and 5: what the columns' moments mx and my add, over u.
        - 6 to 9: the slab's moment over d on each of `_SIDES`, positive where the section's bars
          are in tension.
        - `PRESSING`: the columns' downward load over u, only where the section checks upward.
        - `COLUMNS`, `OTHER_LOADS` and `SOIL` in kN, and `MOMENT_X` and `MOMENT_Y` in kNm, for the
          printed working.
        - `TENSION_X` and the next, only with horizontal loads: the strength that tension along x
          and along y takes away.

        At the face, as on a pad, V is the columns' whole load and the bars play no part.
        """
        count, layout = len(self.sites), self._layout
        columns = self._members @ parts.actions[:, 0]
        # A user's `veff` already allows for that column's moments.
        with_moments = self._members & [load.veff is None for load in layout.loads]
        moments = np.stack([with_moments @ parts.actions[:, axis] for axis in (1, 2)], axis=1)
        others, left_out, soil = np.zeros((3, count, parts.count))
        sides = np.zeros((count, 4, parts.count))
        if not self._rules.at_face:
            others = self._others @ parts.actions.reshape(-1, parts.count)
            others += self._areas @ parts.pressures
            left_out = self._left_out @ parts.actions[:, 0]
            soil = parts.solution.reaction_in(self._polygons)
            means = moments_on(parts, self._side_lines, self._side_normals)[:, 0]
            sides = (self._side_means @ means).reshape(sides.shape)

        # Go from perimeters to sections, each with its own sign and faces.
        own, sign = self.perimeter, self.sections.sign[:, None]
        per_metre = np.divide(1, self.length, where=self.length > 0, out=np.zeros(count))[:, None]
        factors = np.column_stack([self.factors.floor, self.factors.beside, np.ones(count)])
        to_tension = ((1 - 2 * self.sections.faces) / self._d[:, None]).repeat(2, axis=1)
        others = others[own] + left_out[own] * (sign < 0)
        net = columns[own] + others - soil[own]
        groups = [
            (sign * (factors * per_metre)[own])[..., None] * net[:, None],
            ((self.factors.per_moment * per_metre)[..., None] * moments)[own],
            to_tension[..., None] * sides[own],
            ((sign < 0) * (per_metre * columns)[own])[:, None],
            np.stack([columns[own], others, soil[own]], axis=1),
            moments[own],
        ]
        if layout.is_pushed.any() and not self._rules.at_face:
            groups.append(self._lost_to_tension(parts))
        return np.concatenate(groups, axis=1)

    def _lost_to_tension(self, parts: Parts) -> Floats:
        """Return the strength that tension takes away, as [section, axis, part] in kN/m.

        It comes from the mean tension along each axis, on the sides that face that way. Each axis
        counts by its share of the perimeter. Inside the basic perimeter the loss is enhanced, as
        the strength is.
        """
        layout, code, segments = self._layout, self._rules.code, self._segments
        facing = np.diff(segments, axis=1)[:, 0, ::-1] ** 2 / (self._sizes[:, None] + 1e-12)
        lengths = np.bincount(self._source, self._sizes, len(self.sites))[self._source]
        places, shape = (self._source, np.arange(len(segments))), (len(self.sites), len(segments))
        means = []
        for axis, normal in enumerate(np.eye(2)):
            forces = self._sheet.forces(parts, normal)
            weights = csr_array((facing[:, axis] / lengths, places), shape)
            means.append(np.asarray(weights @ forces[:, 0]))
        h = layout.thicknesses[self.sections.piece]
        factor = code.punching_in_tension.factor * code.punching.enhancement(self.sections.offset)
        return np.asarray(
            (factor * self._d / h)[:, None, None] * np.stack(means, axis=1)[self.perimeter]
        )

    def segments(self, index: int) -> Floats:
        return np.asarray(self._segments[self._source == self.perimeter[index]])

    def _regions(self) -> NDArray[np.object_]:
        """Return the area inside each perimeter, before it is clipped to the slab."""
        shapes = np.array([site.shape for site in self.sites], dtype=object)
        if self._rules.at_face:
            return shapes
        if self._rules.code.punching.rounded:
            # Chords fall inside their arc, so the radius grows to keep the arc's length.
            chord = np.sinc(1 / (4 * _ARC_STEPS))
            return shapely.buffer(shapes, self._distance / chord, quad_segs=_ARC_STEPS)
        return shapely.buffer(shapes, self._distance, join_style="mitre", mitre_limit=1.5)

    def _clipped(self, regions: NDArray[np.object_]) -> NDArray[np.object_]:
        """Return the slab inside each region that is joined to its core."""
        polygons = self._layout.clipped(regions)
        for index in np.flatnonzero(shapely.get_type_id(polygons) != shapely.GeometryType.POLYGON):
            # Slab on the far side of a notch or an opening is no part of this cone.
            parts = shapely.get_parts(polygons[index])
            held = shapely.area(shapely.intersection(parts, self._cores[index])) > 0
            polygons[index] = (
                shapely.multipolygons(parts[held]) if held.any() else shapely.Polygon()
            )
        return polygons

    def _trace(self) -> None:
        """Find the sides that carry shear, and set each perimeter's `length`.

        Free edges carry none, and nor does what an opening shades.
        """
        layout, count = self._layout, len(self.sites)
        segments, source = geometry.segments_of(self._polygons)
        inner = geometry.inset(layout.slab)
        kept = shapely.contains_xy(inner, *segments.mean(axis=1).T)
        segments, source = segments[kept], source[kept]
        is_plain = not layout.openings and len(layout.pieces) == 1
        if not is_plain:
            # Cut the sides into lengths of about d/12, each to be tested for shadows and steps.
            counts = np.clip(np.ceil(12 * geometry.lengths(segments) / self._depth[source]), 1, 40)
            segments, side = geometry.divided(segments, counts.astype(np.intp))
            segments, source = self._unshaded(segments, source[side])
        self._segments, self._source, self._sizes = segments, source, geometry.lengths(segments)
        self.length = np.bincount(source, self._sizes, count).astype(float)
        self._in_piece = np.ones(len(segments), dtype=bool)
        if len(layout.pieces) > 1 and not self._rules.at_face:
            self._allow_for_steps()
        # A stub at a corner of the slab carries next to nothing, over next to no length.
        self.length[self.length < 0.1 * self._distance + 1e-6] = 0

    def _unshaded(self, segments: Floats, source: Ints) -> tuple[Floats, Ints]:
        """Return what is left of the segments outside the openings' shadows, and their perimeters.

        A segment that the edge of a shadow crosses is cut back to that edge.
        """
        ends = self._is_shaded(segments.reshape(-1, 2), source.repeat(2)).reshape(-1, 2)
        kept = ~ends.any(axis=1) & ~self._is_shaded(segments.mean(axis=1), source)
        crossed = np.flatnonzero(ends[:, 0] != ends[:, 1])
        fine, parent = geometry.divided(segments[crossed], np.full(len(crossed), _FINER))
        is_lit = ~self._is_shaded(fine.mean(axis=1), source[crossed][parent])
        lit_share, segments = is_lit.reshape(-1, _FINER).mean(axis=1), segments.copy()
        shaded_end = ends[crossed, 1].astype(np.intp)
        start = segments[crossed, 1 - shaded_end]
        segments[crossed, shaded_end] = start + lit_share[:, None] * (
            segments[crossed, shaded_end] - start
        )
        kept[crossed] = lit_share > 0
        return segments[kept], source[kept]

    def _is_shaded(self, points: Floats, source: Ints) -> Bools:
        """Return whether each point lies between the tangents from a column to an opening near it.

        `points` is [point, x and y], and `source` gives the perimeter that each is on. Positions
        are held as complex numbers here, so that a division gives the angle between two directions.
        """
        layout, shaded = self._layout, np.zeros(len(points), dtype=bool)
        is_alone = (self._members.sum(axis=1) == 1)[source]
        for opening in layout.openings:
            corners = shapely.get_coordinates(opening) @ [1, 1j]
            gaps = shapely.distance(layout.footprints, opening)
            for load in np.flatnonzero(gaps < _SHADING * self._depth.max()):
                own = self._members[source, load] & (gaps[load] < _SHADING * self._depth[source])
                # In a group, a column shades only the stretch of the perimeter that goes round it.
                away = geometry.gap(layout.boxes[load], points[..., None].repeat(2, axis=-1))
                own &= is_alone | (away.max(axis=1) < 1.05 * self._distance[source])
                centre = layout.centres[load] @ [1, 1j]
                toward = corners.mean() - centre
                tangents = np.angle((corners - centre) / toward)
                angle = np.angle((points @ [1, 1j] - centre) / toward)
                shaded |= own & (angle > tangents.min()) & (angle < tangents.max())
        return shaded

    def _allow_for_steps(self) -> None:
        """Reduce `length` and `mat_share` where a perimeter crosses into another piece of slab.

        A length in thinner slab counts in proportion to its thickness. No mat is counted in another
        piece, unless that is at least 1.2 times as thick.

        A perimeter wholly beyond a thickening checks the thickening itself, since the thinner slab
        has perimeters of its own. So both reductions fade as the perimeter leaves its own piece.
        """
        pieces, source, count = self._layout.pieces, self._source, len(self.sites)
        under, middle = self._piece[source], self._segments.mean(axis=1).T
        for index, piece in enumerate(pieces):
            under = np.where(shapely.contains_xy(piece.shape, *middle), index, under)
        h = np.array([piece.thickness for piece in pieces])
        ratio, self._in_piece = h[under] / h[self._piece[source]], under == self._piece[source]
        total = np.maximum(self.length, 1e-9)
        own_share = np.bincount(source, self._sizes * self._in_piece, count) / total
        weaker_share = (
            np.bincount(source, self._sizes * (~self._in_piece & (ratio < 1.2)), count) / total
        )
        self.mat_share = (1 - weaker_share * own_share)[self.perimeter]
        self.length -= own_share * np.bincount(
            source, self._sizes * np.maximum(1 - ratio, 0), count
        )

    def _set_shares(self) -> None:
        """Set `share` and `link_share`: how much of each section the extra bars and links cross.

        For the bars along an axis, a side counts by its length times cos² of the angle between its
        normal and those bars.
        """
        layout, owner = self._layout, self.sections.owner
        # A case is a distinct pair of perimeter and owner. List the sides of each case.
        keys = self.perimeter * (len(layout.loads) + 1) + owner + 1
        first, case_of_section = np.unique(keys, return_index=True, return_inverse=True)[1:]
        perimeter, owner = self.perimeter[first], owner[first]
        counts = np.bincount(self._source, minlength=len(self.sites))
        case, number = ragged(counts[perimeter])
        side = (np.cumsum(counts) - counts)[perimeter[case]] + number
        segments, sizes = self._segments[side], self._sizes[side]
        facing = np.diff(segments, axis=1)[:, 0, ::-1] ** 2 / np.maximum(sizes, 1e-12)[:, None]
        share, total = np.zeros((2, len(first), 2))
        for axis in (0, 1):
            crossed = layout.share_of_extras(segments, owner[case], axis) * self._in_piece[side]
            total[:, axis] = np.bincount(case, facing[:, axis], len(first))
            share[:, axis] = np.bincount(case, facing[:, axis] * crossed, len(first))
        share /= np.maximum(total, 1e-9)
        # A layer that no side faces takes the other layer's share.
        share = np.where(total > 1e-6, share, share[:, ::-1])

        # A Eurocode averages the steel over the core's width and 3d each side. Out to the basic
        # perimeter, the share is how much of that width the extra bars fill. Beyond it, the share
        # is the lesser of the two.
        if width := self._rules.code.punching.steel_width:
            margin = width * self._depth[perimeter, None, None] * [-1, 1]
            window = np.clip(self._core_boxes[perimeter] + margin, *layout.bounds.T[..., None])
            filled = geometry.overlap(window, layout.band[owner]) / np.diff(window)[..., 0]
            within = (
                self._distance[perimeter]
                <= self._rules.code.punching.basic * self._depth[perimeter] + 1e-9
            )
            share = np.where(
                within[:, None], filled[:, ::-1] * (share > 0), np.minimum(share, filled[:, ::-1])
            )
        self.share = (share * (owner != NO_LOAD)[:, None])[case_of_section]
        if self._rules.links:
            self.link_share = self._linked()[self.perimeter]

    def _linked(self) -> Floats:
        """Return the fraction of each perimeter that lies among the links of its credited columns.

        Each column's links are taken to reach just past the perimeter's distance from its faces.
        """
        # A site credits at most four columns. Shorter lists are padded with NO_LOAD.
        credited = np.full((len(self.sites), 4), NO_LOAD)
        for row, site in zip(credited, self.sites, strict=True):
            row[: len(site.credited)] = site.credited
        credited, reach = credited[self._source], 1.02 * self._distance[self._source]
        zones = self._layout.boxes[credited] + reach[:, None, None, None] * [-1, 1]
        shares = geometry.share_in_box(self._segments[:, None], zones) * (credited != NO_LOAD)
        # Two columns' links may cross the same stretch, which then counts once.
        meet = (geometry.gap(zones[:, 0], zones[:, 1]).max(axis=-1) == 0) & (
            credited[:, 1] != NO_LOAD
        )
        joined = np.stack([zones[:, :2, :, 0].min(axis=1), zones[:, :2, :, 1].max(axis=1)], -1)
        cover = np.where(
            meet & (credited[:, 2] == NO_LOAD), geometry.share_in_box(self._segments, joined), 1
        )
        linked = np.minimum(shares.sum(axis=1), cover) * self._sizes * self._in_piece
        total = np.bincount(self._source, self._sizes, len(self.sites))
        return np.asarray(np.bincount(self._source, linked, len(total)) / np.maximum(total, 1e-9))

    def _faced_sides(self) -> Bools:
        """Return whether over 8% of each perimeter faces each of `_SIDES`, as [perimeter, side]."""
        count = len(self.sites)
        outward = self._segments.mean(axis=1) - self._core_boxes.mean(axis=-1)[self._source]
        run = np.abs(np.diff(self._segments, axis=1)[:, 0, [1, 1, 0, 0]])
        facing = np.where(outward @ _SIDES.T > 0, run**2, 0) / (self._sizes[:, None] + 1e-12)
        faced = np.column_stack([np.bincount(self._source, each, count) for each in facing.T])
        return np.asarray(faced > 0.08 * faced.sum(axis=1, keepdims=True))

    def _place_sides(self) -> None:
        """Place four lines round each core, whose moments tell which face is in tension.

        They lie halfway out to the perimeter, where the punching cone crosses the slab's middle.
        For a perimeter beyond the basic one, they lie half the basic distance inside it. This sets
        `_side_lines`, their `_side_normals`, and the matrix `_side_means` [perimeter × side, line]
        that averages over each side.
        """
        count = len(self.sites)
        inset = self._rules.code.punching.basic / 2 * self._depth
        reach = np.maximum(self._distance / 2, self._distance - inset)
        # A layer that runs along the whole perimeter is judged at the loaded area's own faces.
        is_faced = self._faced_sides()
        is_crossed = is_faced.reshape(-1, 2, 2).any(axis=2)
        box = self._core_boxes + (reach[:, None] * is_crossed)[..., None] * [-1, 1]
        normal = np.tile(np.abs(_SIDES), (count, 1))
        # Where the perimeter runs out to an edge, so do these lines.
        swept = _boxes([site.shape for site in self.sites]) + reach[:, None, None] * [-1, 1]
        limits = np.where(self.length[:, None, None] > 0, _boxes(self._polygons), box)
        windows = np.clip(swept, limits[..., :1], limits[..., 1:])[:, [1, 1, 0, 0]].reshape(-1, 2)
        line, stretch = geometry.clip_lines(
            self._layout.edges, normal, normal[:, ::-1], box.reshape(-1), windows
        )
        self._side_normals = normal[line]
        self._side_lines = geometry.lines_at(
            normal[line], normal[line, ::-1], box.reshape(-1)[line], stretch
        )
        size = np.diff(stretch)[:, 0]
        length = np.bincount(line, size, 4 * count)
        closed = (is_faced | ~is_crossed.repeat(2, axis=1)) & (length.reshape(-1, 4) > 0)
        # An open side takes the moment of the side opposite, or else of one beside it.
        order = np.array([[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]])
        stand_in = order[np.arange(4), closed[:, order].argmax(axis=2)]
        means = csr_array(
            (size / length[line], (line, np.arange(len(line)))), (4 * count, len(line))
        )
        self._side_means = means[(4 * np.arange(count)[:, None] + stand_in).ravel()]


def _boxes(shapes: ArrayLike) -> Floats:
    """Return the shapes' bounding boxes, as [shape, axis, low and high end]."""
    return np.asarray(shapely.bounds(np.asarray(shapes))).reshape(-1, 2, 2).transpose(0, 2, 1)
