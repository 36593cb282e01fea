"""The shear on punching perimeters, by statics: the loads inside, less the soil's reaction."""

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

# The last component of the demand: per metre, the load of columns that press on an upward cone.
PRESSING = 10
# These follow it, in kN and kNm, for the working.
COLUMNS, OTHER_LOADS, SOIL, MOMENT_X, MOMENT_Y = range(11, 16)
# With horizontal loads, two more give the strength in kN/m that tension along x and y takes away.
TENSION_X = 16
_FINER = 32  # parts of a piece, among which the edge of a shadow is sought
_SHADING = 6.0  # effective depths: an opening nearer than this shades the perimeter
_ARC_STEPS = 6
_SIDES = np.array([[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]])


class PerimeterCut(Cut):
    """Arrays that are not a `Cut`'s own are by perimeter; `perimeter` gives each section's."""

    length: Floats

    def __init__(
        self, rules: PerimeterRules, sites: list[PunchingSite], sections: Sections, d: Floats
    ) -> None:
        super().__init__(sections)
        self._rules, self._layout, self._d = rules, rules.layout, d
        keys = sections.site * 100_000_000 + np.round(d * 1e6).astype(np.int64)
        first, self.perimeter = np.unique(keys, return_index=True, return_inverse=True)[1:]
        self.sites, self._depth = [sites[i] for i in sections.site[first]], d[first]
        self._piece, self._distance = sections.piece[first], sections.offset[first] * d[first]
        self._cores = np.array([site.core.shape for site in self.sites], dtype=object)
        self._core_boxes = _boxes(self._cores)
        self._members = np.zeros((len(first), len(self._layout.loads)), dtype=bool)
        for row, site in zip(self._members, self.sites, strict=True):
            row[list(site.core.members)] = True
        regions = self._regions()
        self._polygons = self._clipped(regions)
        self._trace()
        traced = effective_shear.Traced(
            *(self.sites, self._distance, self._depth, self._core_boxes, self._polygons),
            *(self._segments, self._source, self.length),
        )
        self.factors = effective_shear.factors(rules, traced)
        if rules.at_face:
            self.length = effective_shear.face_lengths(rules.code, traced, self.factors)
        self._set_shares()
        self.exists = (self.length > 0)[self.perimeter]
        if not rules.at_face:
            self._others, self._left_out = loads_inside(
                self._layout, regions, self._polygons, self._distance, self._members
            )
            self._areas = areas_inside(self._layout.raft, self._polygons)
            self._place_sides()
            if self._layout.is_pushed.any():
                self._sheet = InPlane(self._layout, self._segments)

    def components(self, parts: Parts) -> Floats:
        """As on a pad, the face takes the column's whole load, and the steel plays no part."""
        count, layout = len(self.sites), self._layout
        columns = self._members @ parts.actions[:, 0]
        bending = self._members & [load.veff is None for load in layout.loads]
        moments = np.stack([bending @ parts.actions[:, axis] for axis in (1, 2)], axis=1)
        others, left_out, soil = np.zeros((3, count, parts.count))
        sides = np.zeros((count, 4, parts.count))
        if not self._rules.at_face:
            others = self._others @ parts.actions.reshape(-1, parts.count)
            others += self._areas @ parts.pressures
            left_out = self._left_out @ parts.actions[:, 0]
            soil = parts.solution.reaction_in(self._polygons)
            means = moments_on(parts, self._side_lines, self._side_normals)[:, 0]
            sides = (self._side_means @ means).reshape(sides.shape)
        own, sign = self.perimeter, self.sections.sign[:, None]
        per_metre = np.divide(1, self.length, where=self.length > 0, out=np.zeros(count))[:, None]
        factors = np.column_stack([self.factors.floor, self.factors.beside, np.ones(count)])
        tension = ((1 - 2 * self.sections.faces) / self._d[:, None]).repeat(2, axis=1)
        others = others[own] + left_out[own] * (sign < 0)
        net = columns[own] + others - soil[own]
        each = [
            (sign * (factors * per_metre)[own])[..., None] * net[:, None],
            ((self.factors.per_moment * per_metre)[..., None] * moments)[own],
            tension[..., None] * sides[own],
            ((sign < 0) * (per_metre * columns)[own])[:, None],
            np.stack([columns[own], others, soil[own]], axis=1),
            moments[own],
        ]
        if layout.is_pushed.any() and not self._rules.at_face:
            each.append(self._lost_to_tension(parts))
        return np.concatenate(each, axis=1)

    def _lost_to_tension(self, parts: Parts) -> Floats:
        """[section, axis, part], from the mean tension along each axis on the sides that face it.

        Each axis counts by its share of the perimeter. Inside the basic perimeter the loss is
        enhanced, as the strength is.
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
        shapes = np.array([site.shape for site in self.sites], dtype=object)
        if self._rules.at_face:
            return shapes
        if self._rules.code.punching.rounded:
            # Chords fall inside their arc, so the radius grows to keep the arc's length.
            chord = np.sinc(1 / (4 * _ARC_STEPS))
            return shapely.buffer(shapes, self._distance / chord, quad_segs=_ARC_STEPS)
        return shapely.buffer(shapes, self._distance, join_style="mitre", mitre_limit=1.5)

    def _clipped(self, regions: NDArray[np.object_]) -> NDArray[np.object_]:
        polygons = self._layout.clipped(regions)
        for index in np.flatnonzero(shapely.get_type_id(polygons) != 3):
            # Slab on the far side of a notch or an opening is no part of this cone.
            parts = shapely.get_parts(polygons[index])
            held = shapely.area(shapely.intersection(parts, self._cores[index])) > 0
            polygons[index] = (
                shapely.multipolygons(parts[held]) if held.any() else shapely.Polygon()
            )
        return polygons

    def _trace(self) -> None:
        """The sides that are not free edges, and the length of them that counts."""
        layout, count = self._layout, len(self.sites)
        segments, source = geometry.segments_of(self._polygons)
        inner = geometry.inset(layout.slab)
        kept = shapely.contains_xy(inner, *segments.mean(axis=1).T)
        segments, source = segments[kept], source[kept]
        is_plain = not layout.openings and len(layout.pieces) == 1
        if not is_plain:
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

    def _unshaded(self, pieces: Floats, source: Ints) -> tuple[Floats, Ints]:
        """A piece that a shadow's edge crosses is cut back to it."""
        ends = self._is_shaded(pieces.reshape(-1, 2), source.repeat(2)).reshape(-1, 2)
        kept = ~ends.any(axis=1) & ~self._is_shaded(pieces.mean(axis=1), source)
        crossed = np.flatnonzero(ends[:, 0] != ends[:, 1])
        fine, piece = geometry.divided(pieces[crossed], np.full(len(crossed), _FINER))
        is_lit = ~self._is_shaded(fine.mean(axis=1), source[crossed][piece])
        lit, pieces = is_lit.reshape(-1, _FINER).mean(axis=1), pieces.copy()
        dark = ends[crossed, 1].astype(np.intp)
        start = pieces[crossed, 1 - dark]
        pieces[crossed, dark] = start + lit[:, None] * (pieces[crossed, dark] - start)
        kept[crossed] = lit > 0
        return pieces[kept], source[kept]

    def _is_shaded(self, points: Floats, source: Ints) -> Bools:
        """Whether points lie between the tangents from a column to an opening near it."""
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
        """Thinner slab counts by its thickness, and other mats are not counted on.

        A perimeter wholly beyond a thickening checks the thickening itself, since the thinner slab
        has perimeters of its own. So the allowance fades as the perimeter leaves its piece.
        """
        pieces, source, count = self._layout.pieces, self._source, len(self.sites)
        under, middle = self._piece[source], self._segments.mean(axis=1).T
        for index, piece in enumerate(pieces):
            under = np.where(shapely.contains_xy(piece.shape, *middle), index, under)
        h = np.array([piece.thickness for piece in pieces])
        ratio, self._in_piece = h[under] / h[self._piece[source]], under == self._piece[source]
        total = np.maximum(self.length, 1e-9)
        own = np.bincount(source, self._sizes * self._in_piece, count) / total
        weaker = np.bincount(source, self._sizes * (~self._in_piece & (ratio < 1.2)), count) / total
        self.mat_share = (1 - weaker * own)[self.perimeter]
        self.length -= own * np.bincount(source, self._sizes * np.maximum(1 - ratio, 0), count)

    def _set_shares(self) -> None:
        """How much of the sides across each layer of bars the extra bars cross, and the links."""
        layout, owner = self._layout, self.sections.owner
        keys = self.perimeter * (len(layout.loads) + 1) + owner + 1
        first, back = np.unique(keys, return_index=True, return_inverse=True)[1:]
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
        share = np.where(total > 1e-6, share, share[:, ::-1])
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
        self.share = (share * (owner != NO_LOAD)[:, None])[back]
        if self._rules.links:
            self.link_share = self._linked()[self.perimeter]

    def _linked(self) -> Floats:
        """[perimeter]: the fraction that lies within the links of its credited columns."""
        slots = np.full((len(self.sites), 4), NO_LOAD)
        for row, site in zip(slots, self.sites, strict=True):
            row[: len(site.credited)] = site.credited
        slots, reach = slots[self._source], 1.02 * self._distance[self._source]
        zones = self._layout.boxes[slots] + reach[:, None, None, None] * [-1, 1]
        shares = geometry.share_in_box(self._segments[:, None], zones) * (slots != NO_LOAD)
        # Two columns' links may cross the same stretch, which then counts once.
        meet = (geometry.gap(zones[:, 0], zones[:, 1]).max(axis=-1) == 0) & (slots[:, 1] != NO_LOAD)
        joined = np.stack([zones[:, :2, :, 0].min(axis=1), zones[:, :2, :, 1].max(axis=1)], -1)
        cover = np.where(
            meet & (slots[:, 2] == NO_LOAD), geometry.share_in_box(self._segments, joined), 1
        )
        linked = np.minimum(shares.sum(axis=1), cover) * self._sizes * self._in_piece
        total = np.bincount(self._source, self._sizes, len(self.sites))
        return np.asarray(np.bincount(self._source, linked, len(total)) / np.maximum(total, 1e-9))

    def _faced_sides(self) -> Bools:
        """[perimeter, side]: whether a fair part of the perimeter faces that way."""
        count = len(self.sites)
        outward = self._segments.mean(axis=1) - self._core_boxes.mean(axis=-1)[self._source]
        run = np.abs(np.diff(self._segments, axis=1)[:, 0, [1, 1, 0, 0]])
        facing = np.where(outward @ _SIDES.T > 0, run**2, 0) / (self._sizes[:, None] + 1e-12)
        faced = np.column_stack([np.bincount(self._source, each, count) for each in facing.T])
        return np.asarray(faced > 0.08 * faced.sum(axis=1, keepdims=True))

    def _place_sides(self) -> None:
        """Lines halfway along the punching cone, whose moments tell which face is in tension."""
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
    """[shape, axis, low and high end]"""
    return np.asarray(shapely.bounds(np.asarray(shapes))).reshape(-1, 2, 2).transpose(0, 2, 1)
