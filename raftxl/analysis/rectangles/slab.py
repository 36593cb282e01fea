"""The `Slab` of a plain rectangle.

Its *force points*, where vertical forces are applied, are the corners of each element separately.
They are ordered [element x, corner x, element y, corner y]. Keeping each element's share apart lets
`recovery` find the shear across a line from the elements on one side of it. Its *result points*,
where results are stored, are the nodes and the points midway between them.

A *freedom* is a degree of freedom, a *cell* is a patch of ground that presses evenly, and a *part*
is one set of loads. `analysis.slab` describes the attributes and the public methods.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import cast

import numpy as np
from scipy.sparse import kron

from raftxl.analysis.cells import Cells, grid_points
from raftxl.analysis.clipping import Polygons
from raftxl.analysis.matrices import Reader, Sparse, sparse, weighted_rows
from raftxl.analysis.rectangles import fields, recovery
from raftxl.analysis.rectangles.banded import BandedFactor, Stiffness
from raftxl.analysis.rectangles.elements import grid_elements, plate_elements, spring_elements
from raftxl.analysis.rectangles.mesh import RectangleMesh, meshes_for
from raftxl.analysis.slab import Bed, Factor, Samples, Slab
from raftxl.analysis.spacing import Detail
from raftxl.arrays import Floats, Ints
from raftxl.model.loads import Load
from raftxl.model.raft import Raft


class RectangularSlab(Slab):
    """A rectangle of one thickness, meshed in plates or as the finite grid.

    A spring lies under each quarter of each element. In the finite grid it acts at the node.
    """

    def __init__(self, raft: Raft, loads: Sequence[Load], detail: Detail) -> None:
        mesh, cell_grid, self.unresolved = meshes_for(raft, loads, detail)
        self.mesh, self._halved, self._is_grid = mesh, mesh.halved(), raft.method == "grid"
        make_elements = grid_elements if self._is_grid else plate_elements
        self._elements = make_elements(mesh, raft.thickness, raft.E, raft.poisson)
        self._twisting_rigidity = raft.rigidity * (1 - raft.poisson) / 2
        self._k = raft.ground.subgrade_modulus or 0.0
        # The weights of an element's two ends in the settlement of each half of it.
        self._spread = np.eye(2) if self._is_grid else np.array([[0.75, 0.25], [0.25, 0.75]])
        # The cache of `_far_corners`: its matrix for each axis and freedom.
        self._corner_matrices: dict[tuple[int, int], Sparse] = {}
        self.nodes = np.empty((mesh.size, 2))
        self.nodes[mesh.nodes.ravel()] = grid_points(mesh.x, mesh.y)
        self.force_point_nodes = mesh.corners.transpose(0, 2, 1, 3).ravel()
        self.cells = Cells.whole(cell_grid.x, cell_grid.y)
        if self._k:  # on springs, the cells are the quarters of the elements
            self.cell_shares = weighted_rows(*self._quarters, len(self.force_point_nodes))
        else:
            self.cell_shares = _cell_shares(mesh, cell_grid)
        self.uniform_shares = np.outer(self._halved.areas, [1.0, raft.thickness])
        self.result_points = grid_points(self._halved.x, self._halved.y)
        self.result_areas = np.outer(*map(fields.simpson_weights, (mesh.x, mesh.y))).ravel()
        self.result_k = np.full(len(self.result_points), self._k)

    @cached_property
    def bed(self) -> Bed:
        """The springs beneath the slab."""
        areas = self._halved.areas.ravel()
        force_points, weights = self._quarters
        means = weighted_rows(
            3 * self.force_point_nodes[force_points], weights, 3 * len(self.nodes)
        )
        return Bed(means, areas, np.full(len(areas), self._k), None)

    def stiffness(self) -> Reader:
        """A function from displacements to the forces that hold the slab there, with no ground."""
        return cast(Sparse, Stiffness(self.mesh, self._elements).sparse()).dot

    def factorise(self, springs: Floats | None) -> Factor:
        """Factorise the slab on `springs` of these stiffnesses in kN/m, or else on three pins."""
        if springs is None:
            stiffness = Stiffness(self.mesh, self._elements)
            # A pin is a spring as stiff as the slab is at that node.
            stiffness.diagonals[0, self.pins] *= 2
            return BandedFactor(stiffness)
        by_element = springs.reshape(len(self.mesh.x) - 1, 2, -1, 2).transpose(0, 2, 1, 3)
        elements = self._elements + spring_elements(by_element, self._spread)
        return BandedFactor(Stiffness(self.mesh, elements))

    def field(self, quantity: str, displacements: Floats, upward: Callable[[], Floats]) -> Floats:
        """One quantity as [result point, part], in the units that `Slab.field` gives."""
        return self._field(quantity, displacements, upward).reshape(-1, displacements.shape[1])

    def release(self) -> None:
        """Free the matrices that `field` keeps for its next call."""
        self._corner_matrices.clear()

    def at(self, points: Floats) -> Reader:
        """A function that interpolates a field at `points` [point, 2]."""
        return fields.at_points(self.mesh, points).dot

    def along(self, lines: Floats, parts: int) -> Reader:
        """A function that gives a field's mean along each of `lines` [line, end, 2]."""
        return fields.along_lines(self.mesh, lines)

    def facets(self) -> tuple[Ints, Floats]:
        """Small polygons that cover the slab: result points [facet, corner], and areas in m²."""
        numbers = np.arange(len(self.result_points)).reshape(len(self._halved.x), -1)
        corners = np.lib.stride_tricks.sliding_window_view(numbers, (2, 2))
        return corners.reshape(-1, 4), self._halved.areas.ravel()

    def _field(self, quantity: str, displacements: Floats, upward: Callable[[], Floats]) -> Floats:
        """As `field`, but laid out as [x, y, part]."""
        mesh = self.mesh

        def nodal(freedom: int) -> Floats:
            return displacements[3 * mesh.nodes + freedom]

        if quantity == "settlement":
            return fields.curved_field(mesh, *(1000 * nodal(n) for n in range(3)))
        if quantity in ("slope_x", "slope_y"):
            return fields.curved_field(mesh, nodal(1 if quantity == "slope_x" else 2))
        if quantity in ("mx", "my", "mxy"):
            twists = recovery.twisting_moments(mesh, nodal(1), nodal(2), self._twisting_rigidity)
            if quantity == "mxy":
                return fields.field_of_means(mesh, twists)
        # Along y, the working is that for x with the axes swapped.
        axis = "xy".index(quantity[1])
        turned = RectangleMesh(mesh.y, mesh.x) if axis else mesh
        # Take the soil's force less the load at each element's two corners farther along the axis.
        net_upward = upward().reshape(len(mesh.x) - 1, 2, len(mesh.y) - 1, 2, -1)
        net_upward = net_upward[:, :, :, 1].transpose(2, 0, 1, 3) if axis else net_upward[:, 1]
        # What crosses a line is the elements' elastic force, plus the net upward load at those
        # corners.
        forces = recovery.across_lines(self._far_corners(axis, 0, displacements) + net_upward)
        if quantity[0] == "v":
            return recovery.shear_field(turned, forces).swapaxes(0, axis)
        couples = recovery.across_lines(self._far_corners(axis, 1 + axis, displacements))
        twists = twists.swapaxes(0, axis)
        moments = recovery.moment_field(turned, couples, forces, twists, lumped=self._is_grid)
        return moments.swapaxes(0, axis)

    def _far_corners(self, axis: int, freedom: int, displacements: Floats) -> Floats:
        """The elastic forces at the two corners of each element that lie farther along `axis`.

        `freedom` is 0 for the vertical force in kN, and 1 or 2 for the couple along x or y in kNm.
        The result is [element along the axis, element across it, corner, part].
        """
        weights, matrices = self._elements.weights.swapaxes(0, axis), self._elements.matrices
        if (axis, freedom) not in self._corner_matrices:
            # An element's corners are numbered 2 × (corner x) + (corner y), each of those 0 or 1.
            rows = 3 * np.array([1, 3] if axis else [2, 3]) + freedom
            entries = np.tensordot(weights, matrices[:, rows], 1).reshape(-1, 12)
            columns = 3 * self.mesh.corners.swapaxes(0, axis).reshape(-1, 4, 1) + np.arange(3)
            columns = np.repeat(columns.reshape(-1, 12), 2, axis=0)
            self._corner_matrices[axis, freedom] = weighted_rows(
                columns, entries, len(displacements)
            )
        return np.asarray(self._corner_matrices[axis, freedom] @ displacements).reshape(
            *weights.shape[:2], 2, -1
        )

    @cached_property
    def _quarters(self) -> tuple[Ints, Floats]:
        """How a force on each quarter of an element is shared among the element's four corners.

        Returns those corners' force points and their shares, both as [quarter, 4]. Each quarter has
        the same number as the force point at its outer corner. The matrix [quarter, force point] of
        the shares is symmetric, so it also serves as [force point, quarter].
        """
        force_points = np.arange(len(self.force_point_nodes)).reshape(
            len(self.mesh.x) - 1, 2, -1, 2
        )
        # In order: the quarter's own corner, the next along y, the next along x, and the opposite.
        beside = np.stack(
            [
                force_points,
                force_points[:, :, :, ::-1],
                force_points[:, ::-1],
                force_points[:, ::-1, :, ::-1],
            ],
            -1,
        )
        weights = np.tile(np.kron(self._spread[0], self._spread[0]), (force_points.size, 1))
        return beside.reshape(-1, 4), weights

    def _samples(self, loads: Sequence[Load]) -> Samples:
        """Quadrature points over the loads' footprints, which are cut at the elements' sides."""
        x, y = self.mesh.x, self.mesh.y
        pieces, sources, elements = Polygons.of([load.footprint for load in loads]).on_grid(x, y)
        points, weights, owners = pieces.quadrature()
        i, j = np.divmod(elements[owners], len(y) - 1)
        # s and t are the fractions of the way across each point's element, along x and y.
        s = (points[:, :, 0] - x[i, None]) / np.diff(x)[i, None]
        t = (points[:, :, 1] - y[j, None]) / np.diff(y)[j, None]
        shapes = np.stack([(1 - s) * (1 - t), (1 - s) * t, s * (1 - t), s * t], axis=-1)
        breadth = 2 * (len(y) - 1)
        force_points = (2 * i * breadth + 2 * j)[:, None] + np.array([0, 1, breadth, breadth + 1])
        return Samples(sources[owners], points, weights, force_points, shapes)


def _cell_shares(mesh: RectangleMesh, cells: RectangleMesh) -> Sparse:
    """[force point, cell]: how 1 kN spread over each cell is shared among the elements' corners."""

    def shares(lines: Floats, edges: Floats) -> Floats:
        """Along one axis, each cell's share at both ends of each element, by the lever rule."""
        left, right = lines[:-1, None], lines[1:, None]
        low, high = np.clip(left, edges[:-1], edges[1:]), np.clip(right, edges[:-1], edges[1:])
        inside = (high - low) / np.diff(edges)
        lever = ((low + high) / 2 - left) / (right - left)
        ends = np.stack([inside * (1 - lever), inside * lever], axis=1)
        return ends.reshape(-1, len(edges) - 1)

    return sparse(kron(shares(mesh.x, cells.x), shares(mesh.y, cells.y), format="csr"))
