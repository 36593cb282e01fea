"""The stress on the concrete directly under each column and wall, and how far it can spread."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Real
from raftxl.design import geometry
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import Layout
from raftxl.design.sections.family import Cut, Family, Sections
from raftxl.design.sections.shear_lines import comparable

MOST_SPREAD = 3.0  # EN 1992-1-1, 6.7
TO_THE_BARS = 0.4  # of the side, from its centre to the starter bars or bolts: an assumption
HALF_ABOUT_THE_BARS = (TO_THE_BARS + 1 / 4) / 2  # the pressed half's area times its lever


class Bearings(Family):
    """One section under each load. Its `site` is the load, and its `offset` is the spread.

    The spread is √(Ac1/Ac0): the factor by which the loaded area can grow, keeping its shape and
    its centre, within the slab's depth and clear of its edges, openings and other loads.
    """

    components = 3

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        loads = np.flatnonzero(~layout.is_area)
        self.candidates = Sections.of(
            loads,
            row=[self.row("", layout.loads[load].name) for load in loads],
            piece=layout.piece[loads],
            offset=_spreads(layout)[loads],
            weights=0.5,
            centre=layout.centres[loads],
        )

    def cut(self, sections: Sections, d: Floats) -> Cut:
        return _BearingCut(self.layout, sections)

    def effect(self, components: Floats) -> Floats:
        """In MPa, from N/A and from each moment over the plastic modulus, b c²/4."""
        direct, bending = components[:, 0], np.abs(components[:, 1:3]).sum(axis=1)
        return np.asarray(np.minimum(direct + bending, held_down(direct, bending)))


def held_down(direct: Real, bending: Real) -> Real:
    """The stress on the pressed half, where bars or bolts hold the other side down.

    It follows from moments about those bars. It is less than `direct` + `bending` once the load
    is more than a quarter of the side off centre, which is when they come into tension.
    """
    return (TO_THE_BARS * direct + bending / 4) / HALF_ABOUT_THE_BARS


class _BearingCut(Cut):
    def __init__(self, layout: Layout, sections: Sections) -> None:
        super().__init__(sections)
        self._layout = layout

    def components(self, parts: Parts) -> Floats:
        layout, own = self._layout, self.sections.site
        footprints, areas = layout.footprints, shapely.area(layout.footprints)
        # Loads that stand in the same place, such as a column within a wall, press together.
        section, other = shapely.STRtree(footprints).query(footprints[own], predicate="intersects")
        common = np.zeros((len(own), len(areas)))
        common[section, other] = shapely.area(
            shapely.intersection(footprints[own[section]], footprints[other])
        )
        direct = common / areas[own, None] @ (parts.at_top[:, 0] / areas[:, None])
        # A round column counts as the square of equal area.
        sides = layout.sizes[own] * np.sqrt(areas / layout.sizes.prod(axis=1))[own, None]
        axes = layout.side_axes[own]
        bending = 4 * (axes @ parts.at_top[own, 1:3]) / (areas[own, None] * sides)[..., None]
        return np.concatenate([direct[:, None], bending], axis=1) / 1000

    def segments(self, index: int) -> Floats:
        return geometry.segments_of(self._layout.footprints[self.sections.site[index]])[0]


def _spreads(layout: Layout) -> Floats:
    """[load], from the least room that there is beyond any of its sides."""
    footprints = layout.footprints
    room = _room_to_sides(layout, layout.slab)
    # The area grows by no more than the depth, which a thinner piece nearby limits too.
    for piece in layout.pieces:
        is_clear = shapely.disjoint(footprints, piece.shape)
        clear = is_clear * _room_to_sides(layout, piece.shape)
        room = np.minimum(room, np.maximum(clear, piece.thickness / 2))
    # Neighbours share the gap between them, but one that presses far less takes none of it.
    stress = layout.weight / shapely.area(footprints)
    counts = comparable(stress, stress[:, None]) * (1 - np.eye(len(stress)))
    gaps = _rooms(layout, footprints)
    shared = np.minimum(np.minimum(gaps, gaps.T) / 2, room[:, None])
    room = room - (counts * (room[:, None] - shared)).max(axis=1, initial=0)
    return np.asarray(np.minimum(1 + 2 * room / layout.sizes.max(axis=1), MOST_SPREAD))


def _room_to_sides(layout: Layout, shape: BaseGeometry) -> Floats:
    sides = np.asarray(shapely.linestrings(geometry.segments_of(shape)[0]))
    return np.asarray(_rooms(layout, sides).min(axis=1))


def _rooms(layout: Layout, obstacles: NDArray[np.object_]) -> Floats:
    """[load, convex obstacle]: how far the load's sides can move outward and stay clear of it.

    A rectangle's corner moves faster than its sides, so the clear distance alone is too much.
    """
    rooms = shapely.distance(layout.footprints[:, None], obstacles)
    is_near = (rooms > 0) & (rooms < 2 * layout.thicknesses.max())  # Depth limits the others.
    load, obstacle = np.nonzero(is_near & ~layout.is_round[:, None])
    shortest = shapely.shortest_line(layout.footprints[load], obstacles[obstacle])
    gap = np.diff(shapely.get_coordinates(shortest).reshape(-1, 2, 2), axis=1)
    along_axes = np.abs((layout.side_axes[load] * gap).sum(axis=2)).sum(axis=1)
    rooms[load, obstacle] = rooms[load, obstacle] ** 2 / np.maximum(along_axes, 1e-12)
    return np.asarray(rooms)
