"""The forces in the slab's own plane, from the horizontal loads.

The slab is taken as a uniform elastic sheet in plane stress, on a grid of four-node rectangular
elements, or *cells*. It rests on horizontal springs so soft that they take only the loads' net
force and torque, spread over the whole base. So two loads that pull apart put their whole force
into the slab between them, with no relief from friction. The forces are in equilibrium with the
loads, and do not depend on the slab's thickness.

A *freedom* is a node's movement along x or y. A *patch* is the area that a load pushes on. A load
*is pushed* if it has a horizontal force, hx or hy.
"""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import splu
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import Layout

# The cells are sized to put about the first number on the slab, and at most about the second in its
# bounding box. Grid lines through corners and loads then add some more.
_CELLS, _MOST_IN_ITS_BOX = 2_000, 8_000
# The stiffness of all the springs together, as a fraction of the sheet's.
_SOFT = 1e-6
# m. A load acts this far inside its faces, so that a section at a face takes the whole load.
_INSIDE_FACES = 0.005
# The forces (nx, ny, nxy) for unit strains. Poisson's ratio is 0, as for cracked concrete. The
# modulus is 1, since it does not affect the forces.
_MODULI = np.diag([1.0, 1.0, 0.5])
# A cell's four nodes, anticlockwise, in its own coordinates from −1 to 1.
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class InPlane:
    """Reads the mean forces in the slab's plane on some segments [segment, end, x and y]."""

    def __init__(self, layout: Layout, segments: Floats) -> None:
        self._pushed = np.flatnonzero(layout.is_pushed)
        self._sheet = _sheet(layout.slab, tuple(layout.footprints[self._pushed]))
        self._segments, self._mean = segments, self._sheet.mean_along(segments)

    def forces(self, parts: Parts, normal: Floats) -> Floats:
        """Return the mean forces on each segment, as [segment, (tension, shear), part] in kN/m.

        A part is one analysed set of loads. The tension acts along the unit `normal`, which is
        [segment, x and y] or one vector for all, and is negative in compression.
        """
        # Scale the unit solutions by each part's hx and hy, skipping the parts that have none.
        pushes = parts.at_top[self._pushed, 3:].reshape(2 * len(self._pushed), parts.count)
        acting = np.flatnonzero(pushes.any(axis=0))
        cells, count = self._sheet.forces, self._mean.shape[0]
        in_cells = cells.reshape(-1, len(pushes)) @ pushes[:, acting]
        means = np.asarray(self._mean @ in_cells.reshape(len(cells), 3 * len(acting)))
        # Turn (nx, ny, nxy) to the normal's axes.
        x, y = normal.T
        rotation = np.array([[x * x, y * y, 2 * x * y], [-x * y, x * y, x * x - y * y]])
        forces = np.zeros((count, 2, parts.count))
        forces[..., acting] = np.moveaxis(rotation, (0, 1), (-2, -1)) @ means.reshape(
            count, 3, len(acting)
        )
        return forces

    def mean_tension_round(self, parts: Parts, perimeter_of: Ints, count: int) -> Floats:
        """Return the mean tension round each of `count` perimeters, as [perimeter, axis, part].

        `perimeter_of` gives each segment's perimeter. The mean is that of n cos²θ in kN/m, where n
        is the tension along the axis, and θ is the angle between the axis and the segment's normal.
        """
        lengths = geometry.lengths(self._segments)
        perimeter_lengths = np.bincount(perimeter_of, lengths, count)[perimeter_of]
        shares = geometry.facing(self._segments) / perimeter_lengths[:, None]
        indices, shape = (perimeter_of, np.arange(len(lengths))), (count, len(lengths))
        means = [
            np.asarray(csr_array((share, indices), shape) @ self.forces(parts, normal)[:, 0])
            for share, normal in zip(shares.T, np.eye(2), strict=True)
        ]
        return np.stack(means, axis=1)


class _Sheet:
    """The slab analysed for a unit load of 1 kN along x, and along y, on each of some footprints.

    `forces` is [cell, (nx, ny, nxy), unit load] in kN/m, at the cells' centres. Its last row is
    zero, and stands for every cell that is off the slab.
    """

    def __init__(self, slab: BaseGeometry, footprints: tuple[BaseGeometry, ...]) -> None:
        box_area = slab.envelope.area
        self._size = float(np.sqrt(max(slab.area / _CELLS, box_area / _MOST_IN_ITS_BOX)))
        patches = np.array([_inside_faces(each) for each in footprints], dtype=object)
        self._lines = [_grid_lines(slab, patches, axis, self._size) for axis in (0, 1)]

        # Keep the cells that hold some slab.
        xs, ys = self._lines
        i, j = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
        boxes = np.asarray(shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]))
        areas = shapely.area(geometry.within(boxes, slab))
        used = areas > 1e-6 * shapely.area(boxes)
        # A cell off the slab points past the last cell, to a row that holds no force.
        self._cell = np.where(used, np.cumsum(used) - 1, used.sum()).reshape(len(xs) - 1, -1)
        i, j, boxes, areas = i[used], j[used], boxes[used], areas[used]
        sides = np.column_stack([np.diff(xs)[i], np.diff(ys)[j]])

        # Number the nodes and their freedoms, solve, and find the forces at each cell's centre.
        corners = (i[:, None] + (_CORNERS[:, 0] > 0)) * len(ys) + j[:, None] + (_CORNERS[:, 1] > 0)
        nodes = np.unique(corners, return_inverse=True)[1].reshape(-1, 4)
        freedoms = np.stack([2 * nodes, 2 * nodes + 1], axis=-1).reshape(-1, 8)
        loads = _unit_loads(patches, boxes, sides, nodes)
        stiffness = _stiffness(sides, areas, freedoms)
        movements = splu(stiffness, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(loads)
        forces = _MODULI @ _strains(sides, np.zeros(2)) @ np.asarray(movements)[freedoms]
        self.forces = np.concatenate([forces, np.zeros_like(forces[:1])])

    def mean_along(self, segments: Floats) -> csr_array:
        """Return the share of each segment that lies in each cell, as [segment, cell].

        The shares are found by sampling, at least twice in each cell's width.
        """
        counts = np.ceil(2 * geometry.lengths(segments) / self._size).clip(4).astype(np.intp)
        steps, segment = geometry.divided(segments, counts)
        i, j = (
            np.searchsorted(lines[1:-1], along)
            for lines, along in zip(self._lines, steps.mean(axis=1).T, strict=True)
        )
        shape = len(segments), len(self.forces)
        return csr_array((1 / counts[segment], (segment, self._cell[i, j])), shape)


# The sheet does not depend on the thickness, so every thickness that a design tries shares one.
_sheet = lru_cache(maxsize=2)(_Sheet)


def _inside_faces(footprint: BaseGeometry) -> BaseGeometry:
    """Return the patch that a load pushes on: its footprint, less a thin rim if it has room."""
    inner = shapely.buffer(footprint, -_INSIDE_FACES, join_style="mitre")
    return footprint if inner.is_empty else inner


def _grid_lines(slab: BaseGeometry, patches: NDArray[np.object_], axis: int, size: float) -> Floats:
    """Return the positions of the grid's lines along `axis`, in m and in rising order.

    Lines pass through the slab's corners and the patches' sides, with close ones merged. More are
    then added evenly, so that no two are over `size` apart.
    """
    corners = shapely.get_coordinates(slab)[:, axis]
    low, high = corners.min(), corners.max()
    fixed = [np.array([low, high])]
    sides = shapely.bounds(patches)[:, [axis, axis + 2]].ravel()
    for places, apart in ((corners, size / 4), (sides, size / 2)):
        # Places in one bin merge at their mean. The bins are counted from the slab's middle, so
        # that a mirrored slab gets the mirrored grid.
        bins = np.round(np.round((places - (low + high) / 2) / apart, 6))
        group = np.unique(bins, return_inverse=True)[1]
        merged = np.bincount(group, places) / np.bincount(group)
        fixed.append(merged[(merged > low + 1e-3) & (merged < high - 1e-3)])
    lines = np.unique(np.concatenate(fixed).round(4))
    # Divide each space between those lines into equal cells.
    counts = np.ceil(np.diff(lines) / size - 1e-6).astype(np.intp)
    numbers = np.append(0, np.cumsum(counts))
    return np.asarray(np.interp(np.arange(numbers[-1] + 1), numbers, lines))


def _strains(sides: Floats, at: Floats) -> Floats:
    """Return the strains (εx, εy, γxy) for a unit movement of each freedom, as [cell, 3, 8].

    `sides` is each cell's size along x and y in m. `at` is the point in every cell, in coordinates
    that run from −1 to 1.
    """
    slopes = _CORNERS * (1 + _CORNERS * at)[:, ::-1] / (2 * sides[:, None])  # [cell, node, axis]
    strains = np.zeros((len(sides), 3, 4, 2))
    strains[:, 0, :, 0], strains[:, 1, :, 1] = slopes[..., 0], slopes[..., 1]
    strains[:, 2] = slopes[..., ::-1]
    return strains.reshape(-1, 3, 8)


def _stiffness(sides: Floats, areas: Floats, freedoms: Ints) -> csc_array:
    """Return the stiffness matrix of the sheet and its springs, by 2 × 2 Gauss integration.

    `sides` is [cell, axis] in m, and `freedoms` is [cell, 8]. `areas` is the area of slab in each
    cell, in m². A cell that an edge cuts, and its springs, are only as stiff as that area.
    """
    at_points = [_strains(sides, point) for point in _CORNERS / np.sqrt(3)]
    cells = sum(each.swapaxes(1, 2) @ _MODULI @ each for each in at_points)
    entries = np.ravel(cells * areas[:, None, None] / 4)
    rows, columns = freedoms.repeat(8, axis=1).ravel(), np.tile(freedoms, 8).ravel()
    springs = np.bincount(freedoms.ravel(), areas.repeat(8)) * _SOFT / (4 * areas.sum())
    return csc_array(csc_array((entries, (rows, columns))) + diags_array(springs))


def _unit_loads(
    patches: NDArray[np.object_], boxes: NDArray[np.object_], sides: Floats, nodes: Ints
) -> Floats:
    """Return the forces on the nodes, as [freedom, unit load], for 1 kN spread over each patch.

    Each patch has two unit loads, along x and then along y. A cell's share of the patch acts at the
    centroid of that share, and goes to the cell's nodes by their shape functions.
    """
    patch, cell = shapely.STRtree(boxes).query(patches, predicate="intersects")
    common = shapely.intersection(patches[patch], boxes[cell])
    patch, cell, common = (each[shapely.area(common) > 0] for each in (patch, cell, common))
    share = shapely.area(common) / np.bincount(patch, shapely.area(common))[patch]
    middles = (shapely.get_coordinates(shapely.centroid(each)) for each in (common, boxes[cell]))
    at = 2 * np.subtract(*middles) / sides[cell]  # the centroid, from −1 to 1 across the cell
    weights = share[:, None] * (1 + _CORNERS * at[:, None]).prod(axis=-1) / 4
    on_nodes = np.zeros((nodes.max() + 1, len(patches)))
    np.add.at(on_nodes, (nodes[cell], patch[:, None]), weights)
    return np.asarray(np.kron(on_nodes, np.eye(2)), dtype=float)
