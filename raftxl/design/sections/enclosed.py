"""The loads that stand inside punching perimeters and other outlines."""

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
    """[perimeter, load × (force, mx, my)]: the force inside, from loads other than its own.

    A wall or an area counts by the part inside. Another column counts by its distance from the
    perimeter, since load close to it goes straight to the ground; the two are also checked
    together. The second result is what that leaves out, by [perimeter, load], which still holds
    down a column that pulls up. `regions` are the perimeters before they are clipped as `polygons`.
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
    """[polygon, load, (force, mx, my)]: the force inside, where each `load` meets a polygon."""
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
    """[perimeter, piece of the raft] in m²."""
    parts = [shapely.area(geometry.within(polygons, shape)) for _, shape, _ in raft.pieces[1:]]
    return np.column_stack([shapely.area(polygons) - sum(parts), *parts])
