"""A Mindlin plate on springs that may take no tension. Units are kN and m.

The unknowns are the settlement at every node, then the two slopes of the normal, and then
those of any stiff walls.
"""

import copy

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tests.plain.beams import Framework
from tests.plain.mesh import Mesh, gauss_points


class NoEquilibrium(Exception):
    """The raft floats or overturns."""


def _conjugate_gradients(multiply, precondition, residual):
    """Solves for every column of `residual` at once."""
    solution, z = np.zeros_like(residual), precondition(residual)
    direction, size = z, (residual * z).sum(0)
    enough = 1e-7 * size
    for _ in range(200):
        if (size <= enough).all():
            break
        product = multiply(direction)
        step = size / np.maximum((direction * product).sum(0), 1e-300)
        solution += step * direction
        residual = residual - step * product
        z = precondition(residual)
        previous, size = size, (residual * z).sum(0)
        direction = z + size / np.maximum(previous, 1e-300) * direction
    return solution


def settle(bending, precondition, to_springs, springs, forces, tension):
    """Newton's method on the area in contact, with a column for each load case or ground."""
    springs = np.broadcast_to(springs, (len(springs), forces.shape[1]))
    u, todo = precondition(forces), np.arange(forces.shape[1])
    for _ in range(40):
        w = to_springs @ u[:, todo]
        active = springs[:, todo] * (tension | (w > 0))
        if not active.any(0).all() or abs(w).max() > 5:
            break
        residual = forces[:, todo] - bending @ u[:, todo] - to_springs.T @ (active * w)
        unsettled = abs(residual).sum(0) > 1e-4 * abs(forces[:, todo]).sum(0)
        if not unsettled.any():
            return u
        todo, active = todo[unsettled], active[:, unsettled]
        u[:, todo] += _conjugate_gradients(
            lambda v, k=active: bending @ v + to_springs.T @ (k * (to_springs @ v)),
            precondition,
            residual[:, unsettled],
        )
    raise NoEquilibrium


class Plate:
    def __init__(self, raft, size=None, wall_share=1.0):
        self.raft = raft
        # The shear beside a ring is read on curves, which need smaller triangles.
        finest = 0.4 if any(load.kind == "ring" for load in raft.loads) else 0.7
        self.mesh = mesh = Mesh(raft, size or np.clip(1.4 * raft["thickness"], finest, 1.1))
        self.thickness = raft.field("thickness", *mesh.centres.T)
        framework = Framework(raft.stiff_walls, 3 * mesh.count)
        self.unknowns = framework.end
        local, weights = gauss_points()
        element = np.repeat(np.arange(len(mesh.areas)), len(weights))
        local = np.tile(local, (len(mesh.areas), 1))
        self.points = mesh.corners[element, 0] + np.einsum(
            "pij,pj->pi", mesh.jacobian[element], local
        )
        self.weights = np.outer(2 * mesh.areas, weights).ravel()
        self.to_springs, strains, forces = self._operators(element, local)
        weigh = sparse.diags_array(np.tile(self.weights, 5))
        work = sparse.vstack(strains, format="csr").T @ weigh @ sparse.vstack(forces, format="csr")
        self.slab_stiffness, self.beams = work.tocsr(), framework.beams(self)
        # On elastic layers faint springs only hold the slab.
        k = raft.field("k", *self.points.T) if "k" in raft.rows else 1.0
        self.springs = (k * self.weights)[:, None]
        self._factorise(wall_share)

    def with_walls_at(self, share):
        """The same plate and mesh, under walls that have this share of their stiffness."""
        plate = copy.copy(self)
        plate._factorise(share)
        return plate

    def _factorise(self, wall_share):
        walls = (wall_share * beam.stiffness for beam in self.beams.values())
        self.bending = sum(walls, self.slab_stiffness).tocsr()
        ground = self.to_springs.T @ sparse.diags_array(self.springs[:, 0]) @ self.to_springs
        self.solve = splu(
            (self.bending + ground).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        ).solve

    def _widened(self, matrix):
        """With columns of zeros for the remaining unknowns."""
        matrix.resize(matrix.shape[0], self.unknowns)
        return matrix

    def _operators(self, element, local):
        n, dx, dy = self.mesh.with_slopes(element, local)
        zero = sparse.csr_array(n.shape)
        w, kx, ky, kxy, gx, gy = (
            self._widened(sparse.hstack(row, format="csr"))
            for row in (
                [n, zero, zero],
                [zero, -dx, zero],
                [zero, zero, -dy],
                [zero, -dy, -dx],
                [dx, -n, zero],
                [dy, zero, -n],
            )
        )
        h, e, nu = self.thickness[element], 1000 * self.raft["e"], self.raft.get("poisson", 0.2)
        bend = sparse.diags_array(e * h**3 / 12 / (1 - nu**2))
        shear = sparse.diags_array(5 / 6 * e / 2 / (1 + nu) * h)
        moments = [bend @ (kx + nu * ky), bend @ (ky + nu * kx), bend @ kxy * ((1 - nu) / 2)]
        return w, [kx, ky, kxy, gx, gy], [*moments, shear @ gx, shear @ gy]

    def forces(self, points):
        """Five matrices, from the unknowns to mx, my, mxy, vx and vy at the points."""
        return self._operators(*self.mesh.locate(points))[2]

    def settlements(self, points):
        """The matrix from the unknowns to settlement. Its transpose applies point loads."""
        return self._widened(self.mesh.values(points))

    def rest(self, forces):
        tension = str(self.raft.get("tension")).lower() in ("yes", "true")
        return settle(self.bending, self.solve, self.to_springs, self.springs, forces, tension)
