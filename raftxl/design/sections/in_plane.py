"""The forces in the slab's own plane, from the horizontal loads.

The slab is taken as an even, elastic sheet in plane stress, on a grid of rectangles. It rests on
horizontal springs so soft that they take only the loads' net force and torque, spread over the
whole base. So friction never relieves a tie between opposed loads. The forces are in equilibrium
with the loads, and do not depend on the slab's thickness.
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
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import Layout

_CELLS, _MOST_IN_ITS_BOX = 2_000, 8_000  # about so many on the slab, before lines are added
_SOFT = 1e-6  # the springs' stiffness in all, beside the slab's
_INSIDE_FACES = 0.005  # m: loads act this far inside their faces, so a face takes the whole load
_MODULI = np.diag([1.0, 1.0, 0.5])  # with no Poisson's ratio, as for cracked concrete
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class InPlane:
    """Reads the mean forces on some segments, in kN/m, for any loads."""

    def __init__(self, layout: Layout, segments: Floats) -> None:
        self._pushed = np.flatnonzero(layout.is_pushed)
        self._sheet = _sheet(layout.slab, tuple(layout.footprints[self._pushed]))
        self._mean = self._sheet.mean_along(segments)

    def forces(self, parts: Parts, normal: Floats) -> Floats:
        """[segment, (tension along `normal`, shear), part]. One normal may serve every segment."""
        pushes = parts.at_top[self._pushed, 3:].reshape(2 * len(self._pushed), parts.count)
        acting = np.flatnonzero(pushes.any(axis=0))
        cells, count = self._sheet.forces, self._mean.shape[0]
        in_cells = cells.reshape(-1, len(pushes)) @ pushes[:, acting]
        means = np.asarray(self._mean @ in_cells.reshape(len(cells), 3 * len(acting)))
        x, y = normal.T
        rotation = np.array([[x * x, y * y, 2 * x * y], [-x * y, x * y, x * x - y * y]])
        forces = np.zeros((count, 2, parts.count))
        forces[..., acting] = np.moveaxis(rotation, (0, 1), (-2, -1)) @ means.reshape(
            count, 3, len(acting)
        )
        return forces


class _Sheet:
    """The slab analysed for 1 kN along x and along y on each of some footprints."""

    def __init__(self, slab: BaseGeometry, footprints: tuple[BaseGeometry, ...]) -> None:
        box = slab.envelope.area
        self._size = float(np.sqrt(max(slab.area / _CELLS, box / _MOST_IN_ITS_BOX)))
        patches = np.array([_inside_faces(each) for each in footprints], dtype=object)
        self._lines = [_grid_lines(slab, patches, axis, self._size) for axis in (0, 1)]
        xs, ys = self._lines
        i, j = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
        boxes = np.asarray(shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]))
        areas = shapely.area(geometry.within(boxes, slab))
        used = areas > 1e-6 * shapely.area(boxes)
        # A cell off the slab points past the last cell, to a row that holds no force.
        self._cell = np.where(used, np.cumsum(used) - 1, used.sum()).reshape(len(xs) - 1, -1)
        i, j, boxes, areas = i[used], j[used], boxes[used], areas[used]
        sides = np.column_stack([np.diff(xs)[i], np.diff(ys)[j]])
        corners = (i[:, None] + (_CORNERS[:, 0] > 0)) * len(ys) + j[:, None] + (_CORNERS[:, 1] > 0)
        nodes = np.unique(corners, return_inverse=True)[1].reshape(-1, 4)
        freedoms = np.stack([2 * nodes, 2 * nodes + 1], axis=-1).reshape(-1, 8)
        loads = _unit_loads(patches, boxes, sides, nodes)
        stiffness = _stiffness(sides, areas, freedoms)
        moved = splu(stiffness, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(loads)
        forces = _MODULI @ _strains(sides, np.zeros(2)) @ np.asarray(moved)[freedoms]
        # [cell, (nx, ny, nxy), unit load]
        self.forces = np.concatenate([forces, np.zeros_like(forces[:1])])

    def mean_along(self, segments: Floats) -> csr_array:
        """[segment, cell]: the share of each segment that lies in each cell."""
        counts = np.ceil(2 * geometry.lengths(segments) / self._size).clip(4).astype(np.intp)
        steps, segment = geometry.divided(segments, counts)
        i, j = (
            np.searchsorted(lines[1:-1], along)
            for lines, along in zip(self._lines, steps.mean(axis=1).T, strict=True)
        )
        shape = len(segments), len(self.forces)
        return csr_array((1 / counts[segment], (segment, self._cell[i, j])), shape)


_sheet = lru_cache(maxsize=2)(_Sheet)  # every thickness that a design tries shares one


def _inside_faces(footprint: BaseGeometry) -> BaseGeometry:
    inner = shapely.buffer(footprint, -_INSIDE_FACES, join_style="mitre")
    return footprint if inner.is_empty else inner


def _grid_lines(slab: BaseGeometry, patches: NDArray[np.object_], axis: int, size: float) -> Floats:
    """Through the slab's corners and the loads' sides, with close ones merged, and `size` apart."""
    corners = shapely.get_coordinates(slab)[:, axis]
    low, high = corners.min(), corners.max()
    fixed = [np.array([low, high])]
    sides = shapely.bounds(patches)[:, [axis, axis + 2]].ravel()
    for places, apart in ((corners, size / 4), (sides, size / 2)):
        # Counting from the middle keeps the grid the same in a mirror.
        bins = np.round(np.round((places - (low + high) / 2) / apart, 6))
        group = np.unique(bins, return_inverse=True)[1]
        merged = np.bincount(group, places) / np.bincount(group)
        fixed.append(merged[(merged > low + 1e-3) & (merged < high - 1e-3)])
    lines = np.unique(np.concatenate(fixed).round(4))
    counts = np.ceil(np.diff(lines) / size - 1e-6).astype(np.intp)
    numbers = np.append(0, np.cumsum(counts))
    return np.asarray(np.interp(np.arange(numbers[-1] + 1), numbers, lines))


def _strains(sides: Floats, at: Floats) -> Floats:
    """[cell, strain, freedom] at a point of each cell, whose coordinates run from −1 to 1."""
    slopes = _CORNERS * (1 + _CORNERS * at)[:, ::-1] / (2 * sides[:, None])  # [cell, node, axis]
    strains = np.zeros((len(sides), 3, 4, 2))
    strains[:, 0, :, 0], strains[:, 1, :, 1] = slopes[..., 0], slopes[..., 1]
    strains[:, 2] = slopes[..., ::-1]
    return strains.reshape(-1, 3, 8)


def _stiffness(sides: Floats, areas: Floats, freedoms: Ints) -> csc_array:
    """Each cell is as stiff as its area of slab, and its springs are too."""
    at_points = [_strains(sides, point) for point in _CORNERS / np.sqrt(3)]
    cells = sum(each.swapaxes(1, 2) @ _MODULI @ each for each in at_points)
    entries = np.ravel(cells * areas[:, None, None] / 4)
    rows, columns = freedoms.repeat(8, axis=1).ravel(), np.tile(freedoms, 8).ravel()
    springs = np.bincount(freedoms.ravel(), areas.repeat(8)) * _SOFT / (4 * areas.sum())
    return csc_array(csc_array((entries, (rows, columns))) + diags_array(springs))


def _unit_loads(
    patches: NDArray[np.object_], boxes: NDArray[np.object_], sides: Floats, nodes: Ints
) -> Floats:
    """[freedom, unit load]: 1 kN spread over each patch, along x and then along y."""
    patch, cell = shapely.STRtree(boxes).query(patches, predicate="intersects")
    common = shapely.intersection(patches[patch], boxes[cell])
    patch, cell, common = (each[shapely.area(common) > 0] for each in (patch, cell, common))
    share = shapely.area(common) / np.bincount(patch, shapely.area(common))[patch]
    middles = (shapely.get_coordinates(shapely.centroid(each)) for each in (common, boxes[cell]))
    at = 2 * np.subtract(*middles) / sides[cell]
    weights = share[:, None] * (1 + _CORNERS * at[:, None]).prod(axis=-1) / 4
    on_nodes = np.zeros((nodes.max() + 1, len(patches)))
    np.add.at(on_nodes, (nodes[cell], patch[:, None]), weights)
    return np.asarray(np.kron(on_nodes, np.eye(2)), dtype=float)
