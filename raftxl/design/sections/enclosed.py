"""How much of each load stands inside punching perimeters and other outlines.

The shares are found once from the geometry. Multiplying them by the loads' forces and moments then
gives the downward force inside each outline, for any combination.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array

from raftxl.arrays import Bools, Floats, Ints
from raftxl.design import geometry
from raftxl.design.layout import Layout
from raftxl.model.raft import Raft


def loads_inside(
    layout: Layout,
    regions: NDArray[np.object_],
    polygons: NDArray[np.object_],
    distance: Floats,
    members: Bools,
) -> tuple["csr_array", "csr_array"]:
    """Return the shares of other loads, besides its own columns, that act inside each perimeter.

    A wall or an area counts by as much of it as is inside. Another column counts by its clear
    distance from the perimeter, since load close to that goes straight to the ground. It counts in
    full once it is as far in as the perimeter's own columns. The two are also checked as a group.

    Args:
        layout: the loads and the slab.
        regions: [perimeter]. The area inside each, before it is clipped to the slab.
        polygons: [perimeter]. The same, after clipping.
        distance: [perimeter]. Its distance from its own columns' faces, in m.
        members: [perimeter, load]. Which loads are its own columns.

    Returns:
        The force inside in kN for a unit of each action, as [perimeter, load × (force, mx, my)].
            Then the share of each other column that this leaves out, as [perimeter, load]. That
            share still holds down a column that pulls up.
    """
    shares = np.zeros((len(polygons), len(layout.loads), 3))
    load, inside = shapely.STRtree(polygons).query(layout.footprints, predicate="intersects")
    others = ~members[inside, load]
    load, inside = load[others], inside[others]
    compact = layout.is_compact[load]
    column, near = load[compact], inside[compact]
    rings = shapely.get_exterior_ring(regions[near])
    clearance = shapely.distance(rings, layout.footprints[column])
    shares[near, column, 0] = geometry.ramp(clearance / distance[near], 0.0, 1.0)
    shares += parts_inside(layout, polygons, load[~compact], inside[~compact])
    left_out = csr_array((1 - shares[near, column, 0], (near, column)), shape=shares.shape[:2])
    return csr_array(shares.reshape(len(polygons), 3 * len(layout.loads))), left_out


def parts_inside(layout: Layout, polygons: NDArray[np.object_], load: Ints, inside: Ints) -> Floats:
    """Return the force inside each polygon in kN, for a unit of each load's force and moments.

    The result is [polygon, load, (force, mx, my)]. Only the pairs of indices in `load` and `inside`
    are worked out, and the rest are 0. A force is spread evenly over its footprint. A moment M adds
    a pressure that varies in a straight line, 12 M e/(A c²) at e from the centre of a side c.
    """
    shares = np.zeros((len(polygons), len(layout.loads), 3))
    for index in np.unique(load).tolist():
        row, footprint = inside[load == index], layout.footprints[index]
        part = geometry.within(polygons[row], footprint)
        row, part = row[shapely.area(part) > 0], part[shapely.area(part) > 0]
        share = shapely.area(part) / footprint.area
        lever = shapely.get_coordinates(shapely.centroid(part)) - layout.centres[index]
        axes, sizes = layout.axes[index], np.diff(layout.faces[index])[:, 0]
        tilt = (lever @ axes.T * 12 / sizes**2) @ axes
        shares[row, index] = share[:, None] * np.column_stack([np.ones(len(row)), tilt])
    return shares


def areas_inside(raft: Raft, polygons: NDArray[np.object_]) -> Floats:
    """Return the area in m² of each of the raft's `pieces` in each polygon, as [polygon, piece].

    Each piece has its own uniform load, since that includes its weight.
    """
    parts = [shapely.area(geometry.within(polygons, shape)) for _, shape, _ in raft.pieces[1:]]
    return np.column_stack([shapely.area(polygons) - sum(parts), *parts])
