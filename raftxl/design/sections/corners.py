"""The shear on lines beside a re-entrant corner, found by statics.

In theory the shear is infinite at such a corner, so any mesh misses some of it. A line that passes
close to one is therefore made one side of a *box*, which reaches about one thickness away from the
corner. The mesh gives the shear on the box's other sides well. The line's shear then follows from
the box's vertical equilibrium.

Lines are segments, [line, start and end, x and y] in m. The corners are `Layout.corners`, which
include those of changes in thickness. Each has its own thickness, the unit of the constants below.
"""

import numpy as np
import shapely
from scipy.sparse import csr_array

from raftxl.arrays import Floats
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import Layout
from raftxl.design.sections.enclosed import areas_inside, shares_inside

# In thicknesses. The shear on a line this near to a corner comes from statics.
_NEAR = 0.5
# In thicknesses. The distances from the line to the far side of its box that are tried, in order.
# The first at which the far side is clear is taken.
_BOX_SIZES = np.array([1, 1.5, 0.5, 2, 2.5])
# In thicknesses. A far side is clear if it is this far from every corner. If none is, the clearest
# is taken.
_CLEAR = 0.9


def _gaps(layout: Layout, lines: Floats) -> Floats:
    """Return the distance from each line to each corner, as [..., corner] in thicknesses."""
    tracks = shapely.linestrings(lines[..., None, :, :])
    gaps = shapely.distance(tracks, shapely.points(layout.corners[:, :2]))
    return np.asarray(gaps / layout.corners[:, 2])


def _side_away_from(layout: Layout, corners: Floats, lines: Floats, normals: Floats) -> Floats:
    """Return 1 for each line whose box should lie along its normal, and −1 for the other side.

    The box lies on the side away from the line's corner, which `corners` gives as [line, x and y].
    For a line through the corner itself, it lies on the side that has less slab.
    """
    offset = np.vecdot(lines[:, 0] - corners, normals)
    # Measure the slab in a disc of 10 mm radius, just ahead of the corner and just behind it.
    discs = (shapely.buffer(shapely.points(corners + s * normals), 0.01) for s in (0.01, -0.01))
    ahead, behind = (shapely.area(shapely.intersection(each, layout.slab)) for each in discs)
    is_at = (np.abs(offset) < 10 * geometry.INSET) & (np.abs(behind - ahead) > 1e-6)
    return np.where(np.where(is_at, behind - ahead, offset) > 0, 1.0, -1.0)


def _into_voids(layout: Layout, lines: Floats, h: Floats) -> Floats:
    """Return the lines, with each end that is at a free edge extended past it.

    An end moves by `h` [line], in m, or halfway across the opening or notch if that is less. The
    side of a box would otherwise run along an opening and out through its next corner.
    """
    outward = (lines - lines[:, ::-1]) / geometry.lengths(lines)[:, None, None]
    beyond = shapely.linestrings(np.stack([lines, lines + 2 * h[:, None, None] * outward], axis=2))
    slab = shapely.buffer(layout.slab, -10 * geometry.INSET, join_style="mitre")
    void = shapely.distance(shapely.points(lines), shapely.intersection(beyond, slab))
    return np.asarray(lines + np.fmin(void, 2 * h[:, None])[..., None] / 2 * outward)


class BesideCorners:
    """Corrects the shear on those of some segments that pass close to a re-entrant corner.

    `normals` is [segment, x and y], and gives the direction in which each one's shear is measured.
    """

    def __init__(self, layout: Layout, segments: Floats, normals: Floats) -> None:
        # `_rows` lists the segments that need correcting. If there are none, nothing else is set.
        self._rows = np.zeros(0, np.intp)
        if not len(layout.corners):
            return
        gaps = _gaps(layout, segments)
        self._rows = np.flatnonzero((gaps < _NEAR).any(axis=1))
        if not len(self._rows):
            return

        # Build each line's box, on the side away from its nearest corner.
        lines, normals = segments[self._rows], normals[self._rows]
        corner = layout.corners[gaps[self._rows].argmin(axis=1)]
        sign = _side_away_from(layout, corner[:, :2], lines, normals)
        away = sign[:, None] * normals
        self._per_metre = (sign / geometry.lengths(lines))[:, None]
        lines = _into_voids(layout, lines, corner[:, 2])
        tried = lines + _BOX_SIZES[:, None, None, None] * (corner[:, 2:] * away)[:, None]
        clearest = _gaps(layout, tried).min(axis=-1).clip(max=_CLEAR).round(6).argmax(axis=0)
        far = tried[clearest, np.arange(len(lines)), ::-1]
        self._boxes = layout.clipped(np.asarray(shapely.polygons(np.hstack([lines, far]))))

        # Find the box's other sides that carry shear, which are those that are not free edges.
        sides, box = geometry.segments_of(shapely.orient_polygons(self._boxes))
        middle = sides.mean(axis=1)
        is_free = shapely.dwithin(layout.slab.boundary, shapely.points(middle), 10 * geometry.INSET)
        kept = ~is_free & (np.vecdot(middle - lines[box, 0], away[box]) > geometry.INSET)
        self._sides, box = sides[kept], box[kept]
        self._sum = csr_array(
            (np.ones(len(box)), (box, np.arange(len(box)))), (len(lines), len(box))
        )

        # Find how much of each load, and how much slab, is inside each box.
        meeting = layout.patches.tree.query(self._boxes, predicate="intersects")
        self._loads = shares_inside(layout, self._boxes, *meeting)
        self._areas = areas_inside(layout.raft, self._boxes)

    def correct(self, shears: Floats, parts: Parts) -> None:
        """Overwrite the rows of `shears` that are beside a corner with their values by statics.

        `shears` is [segment, part]: the mean shear across each segment in kN/m, for each analysed
        set of loads. The new value is (S + P − R)/L, where S is the total shear on the box's other
        sides along their outward normals, P is the load in the box, R is the soil's reaction under
        it, and L is the line's length. Its sign is reversed where the box lies behind the line.
        """
        if not len(self._rows):
            return
        means = parts.solution.mean_along(("vx", "vy"), self._sides)
        # The sides run anticlockwise, so (y, −x) is a side's outward normal times its length.
        x, y = np.diff(self._sides, axis=1).T
        leaving = self._sum @ (y.T * means[:, 0] - x.T * means[:, 1])
        loads = self._loads @ parts.patch_actions.reshape(-1, parts.count)
        loads += self._areas @ parts.pressures
        soil = parts.solution.reaction_in(self._boxes)
        shears[self._rows] = self._per_metre * (leaving + loads - soil)
