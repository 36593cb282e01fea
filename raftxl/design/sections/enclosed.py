"""How much of each load stands inside punching perimeters and other outlines.

The shares are found once from the geometry. Multiplying them by the loads' forces and moments then
gives the downward force inside each outline, for any combination. A *patch* is a load, or a
short length of a wall (see `design.patches`).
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

    A long load, such as a wall or an area, counts by as much of it as is inside. Another
    column counts by min(a/`distance`, 1), where a is its clear distance inside the perimeter. That
    is because load close to the perimeter goes straight to the ground. Perimeters that go round
    both columns are checked separately. From 2 m to 3 m long, a load goes from one rule to the
    other.

    Args:
        layout: the loads and the slab.
        regions: [perimeter]. The area inside each, before it is clipped to the slab.
        polygons: [perimeter]. The same, after clipping.
        distance: [perimeter]. Its distance from its own columns' faces, in m.
        members: [perimeter, load]. Which loads are its own columns.

    Returns:
        Two sparse matrices. The first is [perimeter, patch × (force, mx, my)]: the downward force
            inside, in kN, for a unit of each action. The second is [perimeter, load]: the fraction
            of each other column that the first leaves out. The check for punching upward adds that
            back, since all of such a column helps to hold the slab down.
    """
    # List the pairs of a perimeter and a patch that it touches, other than its own columns'.
    patches = layout.patches
    perimeter, patch = patches.tree.query(polygons, predicate="intersects")
    others = ~members[perimeter, patches.load[patch]]
    perimeter, patch = perimeter[others], patch[others]
    as_short = ((1 - layout.as_long) * ~layout.is_area)[patches.load] * patches.is_whole
    is_short, is_long = as_short[patch] > 0, as_short[patch] < 1
    short, near = patch[is_short], perimeter[is_short]
    rings = shapely.get_exterior_ring(regions[near])
    clearance = shapely.distance(rings, patches.footprints[short])
    counted = as_short[short] * geometry.ramp(clearance / distance[near], 0.0, 1.0)
    shares = shares_inside(layout, polygons, perimeter[is_long], patch[is_long])
    shares = csr_array(shares.multiply(1 - as_short.repeat(3)))
    of_columns = csr_array((counted, (near, 3 * short)), shape=shares.shape)
    left_out = csr_array((as_short[short] - counted, (near, patches.load[short])), members.shape)
    return csr_array(shares + of_columns), left_out


def walls_under(
    layout: Layout, cores: NDArray[np.object_], members: Bools, is_peak: Bools
) -> "csr_array":
    """Return the shares of walls' forces that act on each core itself, as `shares_inside` does.

    A wall adds to the load on a column within it, or if it is stiff it may take some of that load
    away. A peak has no other load. A core's own `members` [core, load] are left out, and so is a
    core that goes round several of them, whose faces are not its outline.
    """
    patches = layout.patches
    core, patch = patches.tree.query(cores, predicate="intersects")
    load = patches.load[patch]
    is_wall = np.array([each.is_wall for each in layout.loads], dtype=bool)
    # A short wall that is one patch is counted as another column.
    is_spread = (layout.as_long[load] == 1) | ~patches.is_whole[patch]
    is_single = is_peak | (members.sum(axis=1) == 1)
    kept = is_wall[load] & is_spread & ~members[core, load] & is_single[core]
    return shares_inside(layout, cores, core[kept], patch[kept])


def shares_inside(
    layout: Layout, polygons: NDArray[np.object_], polygon: Ints, patch: Ints
) -> "csr_array":
    """Return the force inside each polygon in kN, for a unit of each patch's force and moments.

    The result is [polygon, patch × (force, mx, my)]. `polygon` and `patch` list the pairs of
    indices to work out, and the rest are 0. A force is spread evenly over its patch, of area A. A
    moment M adds a pressure of 12 M e/(A c²), at a distance e from the centre along a side of
    length c.
    """
    patches = layout.patches
    # Cutting shapes is slow, so it is done only for the patches that lie partly outside.
    inside = patches.tree.query(polygons, predicate="contains")
    is_cut = ~np.isin(polygon * len(patches) + patch, inside[0] * len(patches) + inside[1])
    footprints = patches.footprints[patch[is_cut]]
    overlap = shapely.intersection(polygons[polygon[is_cut]], footprints)
    share, lever = np.ones(len(patch)), np.zeros((len(patch), 2))
    share[is_cut] = shapely.area(overlap) / shapely.area(footprints)
    centroids = shapely.get_coordinates(shapely.centroid(overlap[share[is_cut] > 0]))
    is_cut &= share > 0
    lever[is_cut] = centroids - patches.centres[patch[is_cut]]
    # Find 12 e/c² along the patch's own axes, and turn it back to x and y.
    axes = patches.axes[patch]
    along_axes = np.vecdot(axes, lever[:, None]) * 12 / patches.sides[patch] ** 2
    per_moment = np.einsum("pa,pax->px", along_axes, axes)
    values = share[:, None] * np.column_stack([np.ones(len(patch)), per_moment])
    places = polygon.repeat(3), (3 * patch[:, None] + np.arange(3)).ravel()
    return csr_array((values.ravel(), places), shape=(len(polygons), 3 * len(patches)))


def areas_inside(raft: Raft, polygons: NDArray[np.object_]) -> Floats:
    """Return the area in m² of each of the raft's `pieces` in each polygon, as [polygon, piece].

    A piece is an area of one thickness. Each has its own uniform load, since that includes its
    weight. The first piece is given whatever area the others leave.
    """
    later = [shapely.area(geometry.within(polygons, shape)) for _, shape, _ in raft.pieces[1:]]
    return np.column_stack([shapely.area(polygons) - sum(later), *later])
