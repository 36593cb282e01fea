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

    A load over 2 m long, such as a wall or an area, counts by as much of it as is inside. Another
    column counts by min(a/`distance`, 1), where a is its clear distance inside the perimeter. That
    is because load close to the perimeter goes straight to the ground. Perimeters that go round
    both columns are checked separately.

    Args:
        layout: the loads and the slab.
        regions: [perimeter]. The area inside each, before it is clipped to the slab.
        polygons: [perimeter]. The same, after clipping.
        distance: [perimeter]. Its distance from its own columns' faces, in m.
        members: [perimeter, load]. Which loads are its own columns.

    Returns:
        Two sparse matrices. The first is [perimeter, load × (force, mx, my)]: the downward force
            inside, in kN, for a unit of each action. The second is [perimeter, load]: the fraction
            of each other column that the first leaves out. The check for punching upward adds that
            back, since all of such a column helps to hold the slab down.
    """
    shares = np.zeros((len(polygons), len(layout.loads), 3))
    # List the pairs of a load and a perimeter that it touches, other than its own perimeters.
    load, perimeter = shapely.STRtree(polygons).query(layout.footprints, predicate="intersects")
    others = ~members[perimeter, load]
    load, perimeter = load[others], perimeter[others]
    compact = layout.is_compact[load]  # at most 2 m long
    column, near = load[compact], perimeter[compact]
    rings = shapely.get_exterior_ring(regions[near])
    clearance = shapely.distance(rings, layout.footprints[column])
    shares[near, column, 0] = geometry.ramp(clearance / distance[near], 0.0, 1.0)
    shares += shares_inside(layout, polygons, load[~compact], perimeter[~compact])
    left_out = csr_array((1 - shares[near, column, 0], (near, column)), shape=shares.shape[:2])
    return csr_array(shares.reshape(len(polygons), 3 * len(layout.loads))), left_out


def shares_inside(
    layout: Layout, polygons: NDArray[np.object_], load: Ints, polygon: Ints
) -> Floats:
    """Return the force inside each polygon in kN, for a unit of each load's force and moments.

    The result is [polygon, load, (force, mx, my)]. `load` and `polygon` list the pairs of indices
    to work out, and the rest are 0. A force is spread evenly over its footprint, of area A. A
    moment M adds a pressure of 12 M e/(A c²), at a distance e from the centre along a side of
    length c.
    """
    shares = np.zeros((len(polygons), len(layout.loads), 3))
    for index in np.unique(load).tolist():
        row, footprint = polygon[load == index], layout.footprints[index]
        overlap = geometry.within(polygons[row], footprint)
        row, overlap = row[shapely.area(overlap) > 0], overlap[shapely.area(overlap) > 0]
        share = shapely.area(overlap) / footprint.area
        lever = shapely.get_coordinates(shapely.centroid(overlap)) - layout.centres[index]
        # Find 12 e/c² along the load's own axes, and turn it back to x and y.
        axes, sizes = layout.axes[index], np.diff(layout.faces[index])[:, 0]
        per_moment = (lever @ axes.T * 12 / sizes**2) @ axes
        shares[row, index] = share[:, None] * np.column_stack([np.ones(len(row)), per_moment])
    return shares


def areas_inside(raft: Raft, polygons: NDArray[np.object_]) -> Floats:
    """Return the area in m² of each of the raft's `pieces` in each polygon, as [polygon, piece].

    A piece is an area of one thickness. Each has its own uniform load, since that includes its
    weight. The first piece is given whatever area the others leave.
    """
    later = [shapely.area(geometry.within(polygons, shape)) for _, shape, _ in raft.pieces[1:]]
    return np.column_stack([shapely.area(polygons) - sum(later), *later])
