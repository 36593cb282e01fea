"""The `Slab` of any plan, meshed in ten-node triangles.

Its *force points*, where vertical forces are applied, are simply its nodes. Its *result points*,
where results are stored, are its nodes too. But a node on a step in thickness or in k has one for
each side, since results jump there. A *field* is one quantity at all the result points.

A *freedom* is a degree of freedom, a *cell* is a rectangle of ground that presses evenly, and a
*part* is one set of loads. `analysis.slab` describes the attributes and the public methods in full.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, cast

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from raftxl.analysis.cells import Cells
from raftxl.analysis.clipping import Polygons
from raftxl.analysis.matrices import Reader, Sparse, scattered, summed_rows, weighted_rows
from raftxl.analysis.slab import ILL_CONDITIONED, Bed, Factor, Samples, Slab
from raftxl.analysis.spacing import Box, Detail, has_local_loads, layer_lines, spring_lines
from raftxl.analysis.triangles import elements
from raftxl.analysis.triangles.elements import shape_functions
from raftxl.analysis.triangles.mesh import mesh_for
from raftxl.analysis.triangles.sizes import main_elastic_length
from raftxl.arrays import Floats, Ints
from raftxl.errors import NoAnswer
from raftxl.model.loads import Load
from raftxl.model.raft import Raft

# The two Gauss points between 0 and 1, which integrate a cubic exactly.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / 3**0.5
# With more parts than this, merging a sparse matrix's repeated entries saves more time than it
# costs.
_MANY_PARTS = 200
# On elastic ground, a cell with less than this fraction of itself on the slab is left out.
_LEAST_FILL = 0.02


class TriangularSlab(Slab):
    """A slab of cubic triangles. With a `focus`, its mesh is fine only inside that box.

    A spring lies under each piece of the plan that a triangle and a cell have in common.
    """

    def __init__(
        self, raft: Raft, loads: Sequence[Load], detail: Detail, focus: Box | None = None
    ) -> None:
        mesh, self.unresolved = mesh_for(raft, loads, detail, focus)
        self.mesh = mesh
        thickness, k = np.array([(h, k or 0.0) for _, h, k in raft.zones])[mesh.zones].T
        self._poisson = raft.poisson
        self._bending, self._shear = elements.rigidities(thickness, raft.E, raft.poisson)
        self.nodes = np.empty((mesh.nodes.max() + 1, 2))
        self.nodes[mesh.nodes] = elements.LATTICE / 3 @ mesh.corner_points
        self.force_point_nodes = np.arange(len(self.nodes))
        shares = np.outer(mesh.areas, elements.NODE_WEIGHTS)
        self.uniform_shares = np.column_stack(
            [
                np.bincount(mesh.nodes.ravel(), a.ravel())
                for a in (shares, shares * thickness[:, None])
            ]
        )
        # Results jump at a step in thickness or in k, so each side has result points of its own.
        kinds = np.unique([thickness, k], axis=1, return_inverse=True)[1].reshape(-1, 1)
        keys, result_points = np.unique(kinds * len(self.nodes) + mesh.nodes, return_inverse=True)
        self._triangle_points: Ints = result_points.reshape(-1, 10)
        self._result_point_nodes: Ints = keys % len(self.nodes)
        self.result_points = self.nodes[self._result_point_nodes]
        self.result_areas = np.bincount(self._triangle_points.ravel(), shares.ravel()).astype(float)
        self.result_k = np.empty(len(keys))
        self.result_k[self._triangle_points] = k[:, None]
        self._recoveries: dict[str, Sparse] = {}
        self._lay_ground(raft, k, detail, has_local_loads(raft, loads))

    @property
    def bed(self) -> Bed:
        """The springs beneath the slab."""
        return self._bed

    def stiffness(self) -> Reader:
        """A function from displacements to the forces that hold the slab there, with no ground."""
        return self._matrix().dot

    def factorise(self, springs: Floats | None) -> Factor:
        """Factorise the slab on `springs` of these stiffnesses in kN/m, or else on three pins."""
        matrix: Any = self._matrix()
        if springs is None:
            # A pin is a spring as stiff as the slab is at that node.
            held = matrix.diagonal()[self.pins]
            return _factor(matrix + scattered(self.pins, self.pins, held, matrix.shape))
        means = self.bed.means
        return _factor(matrix + means.T @ means.multiply(springs[:, None]))

    def field(self, quantity: str, displacements: Floats, upward: Callable[[], Floats]) -> Floats:
        """One quantity as [result point, part], in the units that `Slab.field` gives."""
        if quantity == "settlement":
            return 1000 * displacements[3 * self._result_point_nodes]
        if quantity in ("slope_x", "slope_y"):
            freedom = 1 if quantity == "slope_x" else 2
            return displacements[3 * self._result_point_nodes + freedom]
        if quantity not in self._recoveries:
            self._recoveries[quantity] = self._recovery(quantity)
        return self._smoothing.solve(self._recoveries[quantity] @ displacements)

    def release(self) -> None:
        """Free the matrices that `field` keeps for its next call."""
        self._recoveries.clear()
        vars(self).pop("_smoothing", None)

    def at(self, points: Floats) -> Reader:
        """A function that interpolates a field at `points` [point, 2]."""
        triangles = self.mesh.holding(points)
        weights = self._shape_functions(triangles, points[:, None])
        return weighted_rows(self._triangle_points[triangles], weights, len(self.result_points)).dot

    def along(self, lines: Floats, parts: int) -> Reader:
        """A function that gives a field's mean along each of `lines` [line, end, 2]."""
        line, triangles, spans = self.mesh.crossed(lines)
        along = spans[:, :1] + np.diff(spans) * _GAUSS
        points = lines[line, :1] + along[:, :, None] * np.diff(lines, axis=1)[line]
        weights = self._shape_functions(triangles, points).sum(axis=1) * np.diff(spans) / 2
        reader = summed_rows(
            line, self._triangle_points[triangles], weights, (len(lines), len(self.result_points))
        )
        if parts > _MANY_PARTS:
            reader.sum_duplicates()
        return reader.dot

    def facets(self) -> tuple[Ints, Floats]:
        """Small polygons that cover the slab: result points [facet, corner], and areas in m²."""
        corners = self._triangle_points[:, elements.FACETS].reshape(-1, 3)
        return corners, np.repeat(self.mesh.areas / 9, 9)  # each triangle has nine equal facets

    def _shape_functions(self, triangles: Ints, points: Floats) -> Floats:
        """The shape functions [triangle, point, 10] at `points` [triangle, point, 2].

        A point outside its triangle is moved on to the triangle's edge.
        """
        coordinates = np.maximum(self.mesh.coordinates(triangles, points), 0)
        return shape_functions(coordinates / coordinates.sum(axis=2, keepdims=True))

    def _matrix(self) -> Sparse:
        """The stiffness of the slab alone, as [freedom, freedom]."""
        mesh = self.mesh
        rigidities = self._bending * mesh.areas, self._shear * mesh.areas
        matrices = elements.stiffnesses(mesh.gradients, *rigidities, self._poisson)
        numbers = (3 * mesh.nodes[:, :, None] + np.arange(3)).reshape(-1, 30)
        size = 3 * len(self.nodes)
        return scattered(
            numbers[:, :, None], numbers[:, None], matrices.reshape(-1, 30, 30), (size, size)
        )

    @cached_property
    def _smoothing(self) -> Factor:
        """The factorised matrix ∫ Nᵢ Nⱼ of the result points' shape functions N.

        Moments and shears jump from one triangle to the next. Solving with this matrix gives the
        continuous field that is nearest to them by least squares.
        """
        overlaps = self.mesh.areas[:, None, None] * elements.MASS
        shape = len(self.result_points), len(self.result_points)
        return _factor(
            scattered(
                self._triangle_points[:, :, None], self._triangle_points[:, None], overlaps, shape
            )
        )

    def _recovery(self, quantity: str) -> Sparse:
        """[result point, freedom]: turns displacements into the right-hand side for `_smoothing`.

        That is the integral of a moment or shear times each result point's shape function, with
        mx = −D (∂θx/∂x + ν ∂θy/∂y), mxy = −D (1 − ν) (∂θx/∂y + ∂θy/∂x)/2 and vx = S (∂w/∂x − θx). D
        and S are the rigidities in bending and shear, and my and vy follow likewise.
        """
        mesh, poisson = self.mesh, self._poisson
        d_dx, d_dy = np.einsum("tau,aji->utij", mesh.gradients, elements.SLOPE_BY_VALUE)
        twist = (1 - poisson) / 2
        # For each quantity, its terms in w (0), θx (1) and θy (2).
        terms = {
            "mx": {1: -d_dx, 2: -poisson * d_dy},
            "my": {1: -poisson * d_dx, 2: -d_dy},
            "mxy": {1: -twist * d_dy, 2: -twist * d_dx},
            "vx": {0: d_dx, 1: -elements.MASS},
            "vy": {0: d_dy, 2: -elements.MASS},
        }[quantity]
        scale = ((self._shear if quantity[0] == "v" else self._bending) * mesh.areas)[:, None, None]
        values = np.concatenate([scale * term for term in terms.values()], axis=2)
        columns = np.hstack([3 * mesh.nodes + freedom for freedom in terms])
        shape = len(self.result_points), 3 * len(self.nodes)
        return scattered(self._triangle_points[:, :, None], columns[:, None], values, shape)

    def _samples(self, loads: Sequence[Load]) -> Samples:
        """Quadrature points over the loads' footprints, which are cut at the elements' sides."""
        footprints = [load.footprint for load in loads]
        sources, triangles = self.mesh.tree.query(footprints, "intersects")
        pieces = Polygons.of(footprints).taken(sources)
        # Clip each footprint to each triangle that it meets, one side at a time.
        for corner in range(3):
            heights = self.mesh.coordinates(triangles[pieces.owners], pieces.corners[:, None])
            pieces = pieces.clipped(heights[:, 0, corner])
        points, weights, owners = pieces.quadrature()
        shapes = self._shape_functions(triangles[owners], points)
        return Samples(sources[owners], points, weights, self.mesh.nodes[triangles[owners]], shapes)

    def _lay_ground(self, raft: Raft, k: Floats, detail: Detail, is_loaded: bool) -> None:
        """Set `cells`, `cell_shares` and the bed of springs.

        `k` is each triangle's modulus in kN/m³. `is_loaded` says that there are columns or walls.
        """
        mesh, on_springs = self.mesh, not raft.ground.is_continuum
        cell_lines = spring_lines if on_springs else layer_lines
        x, y = cell_lines(raft, main_elastic_length(raft), detail, loaded=is_loaded)
        # Cut the triangles at the cells' lines, and measure the cells from the pieces.
        whole = Polygons(mesh.corner_points.reshape(-1, 2), np.repeat(np.arange(len(k)), 3))
        pieces, triangles, cells = whole.on_grid(x, y)
        points, weights, owners = pieces.quadrature()
        least_fill = 1e-6 if on_springs else _LEAST_FILL
        self.cells = Cells.cut(raft.plan, x, y, cells[owners], points, weights, least_fill)
        # Integrate the shape functions over each piece whose cell was kept.
        kept = np.isin(cells[owners], self.cells.kept)
        points, weights, owners = points[kept], weights[kept], owners[kept]
        used, first = np.unique(owners, return_index=True)
        totals = np.einsum("tp,tpn->tn", weights, self._shape_functions(triangles[owners], points))
        totals, areas = np.add.reduceat(totals, first), np.add.reduceat(weights.sum(axis=1), first)
        nodes, cell = mesh.nodes[triangles[used]], np.searchsorted(self.cells.kept, cells[used])
        # Those integrals share a cell's force among the nodes, and give a spring's mean settlement.
        count = len(self.cells.areas)
        shares = totals / self.cells.areas[cell, None]
        self.cell_shares = scattered(nodes, cell[:, None], shares, (len(self.nodes), count))
        means = weighted_rows(3 * nodes, totals / areas[:, None], 3 * len(self.nodes))
        to_cells = scattered(cell, np.arange(len(cell)), np.ones(1), (count, len(cell)))
        self._bed = Bed(means, areas, k[triangles[used]], to_cells)


def _factor(matrix: Any) -> Factor:
    """Factorise a sparse stiffness by SuperLU. It is positive definite, so it needs no pivoting."""
    options: Any = {"SymmetricMode": True}
    try:
        factor = splu(
            csc_array(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options
        )
        return cast(Factor, factor)
    except RuntimeError:
        raise NoAnswer(ILL_CONDITIONED) from None
