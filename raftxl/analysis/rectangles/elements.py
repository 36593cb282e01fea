"""Rectangular elements: the MITC4 Mindlin plate, and a cell of the finite grid.

An element's 12 freedoms are ordered [corner x, corner y, (w, θx, θy)], where θ is the slope
that the section follows. Its stiffness is a weighted sum of fixed matrices, so a whole mesh
with any thickness in each element is one matrix product.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.arrays import Floats, Real
from raftxl.model.raft import SHEAR_FACTOR

_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
_SLOPE = np.array([-1.0, 1.0])
_W, _THETA_X, _THETA_Y = np.eye(3)


@dataclass(frozen=True, eq=False)
class Elements:
    """Stiffnesses Σ weights[element x, element y, term] × matrices[term]."""

    weights: Floats
    matrices: Floats

    def __add__(self, other: "Elements") -> "Elements":
        return Elements(
            np.concatenate([self.weights, other.weights], axis=-1),
            np.concatenate([self.matrices, other.matrices]),
        )


def plate_elements(mesh: RectangleMesh, thickness: Real, E: Real, poisson: Real) -> Elements:
    """MITC4 (Bathe and Dvorkin): shear strain is tied at mid-sides, so it does not lock."""
    rigidity = 1000 * E * thickness**3 / (12 * (1 - poisson**2))
    twisting = rigidity * (1 - poisson) / 2
    shear = SHEAR_FACTOR * 1000 * E / (2 + 2 * poisson) * thickness
    weights = _weights(mesh, rigidity, rigidity * poisson, twisting, twisting, shear, shear)
    return Elements(weights, _PLATE)


def grid_elements(mesh: RectangleMesh, thickness: Real, E: Real, poisson: Real) -> Elements:
    """Four slender beams, each half the cell wide, with I = B h³/12 and J = B h³/6.

    A beam of length L stores (EI/L) [(θ₂ − θ₁)² + 12 (w′ − mean θ)²] / 2, which is the plate's
    form integrated along the cell's sides, with a shear stiffness of 12 EI/L².
    """
    bending = 1000 * E * thickness**3 / 12
    torsion = bending / (1 + poisson)
    along_x, along_y = (
        12 * bending / np.diff(mesh.x)[:, None] ** 2,
        12 * bending / np.diff(mesh.y) ** 2,
    )
    return Elements(_weights(mesh, bending, 0.0, torsion, 0.0, along_x, along_y), _GRID)


def spring_elements(stiffness: Floats, spread: Floats) -> Elements:
    """A spring (kN/m) under each quarter of each element, shared to the corners by `spread`."""
    shapes = np.kron(np.kron(spread, spread), _W)
    return Elements(
        stiffness.reshape(*stiffness.shape[:2], 4), shapes[:, :, None] * shapes[:, None]
    )


def _weights(
    mesh: RectangleMesh,
    bending: Real,
    coupling: Real,
    twisting: Real,
    twist_coupling: Real,
    shear_x: Real,
    shear_y: Real,
) -> Floats:
    a, b = np.diff(mesh.x)[:, None], np.diff(mesh.y)
    terms = (
        *(bending * b / a, bending * a / b, 2 * coupling),
        *(twisting * a / b, twisting * b / a, 2 * twist_coupling),
        *(shear_x * b / a, shear_x * a * b, -2 * shear_x * b),
        *(shear_y * a / b, shear_y * a * b, -2 * shear_y * a),
    )
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def _matrices(points: tuple[float, float]) -> Floats:
    """The products of strains that `_weights` multiplies, integrated over the unit square."""
    total = np.zeros((12, 12, 12))
    for xi, eta in product(points, points):
        at_x, at_y, mean = np.array([1 - xi, xi]), np.array([1 - eta, eta]), np.full(2, 0.5)
        d_dx, d_dy = np.kron(_SLOPE, at_y), np.kron(at_x, _SLOPE)
        bend_x, bend_y = np.kron(d_dx, _THETA_X), np.kron(d_dy, _THETA_Y)
        twist_x, twist_y = np.kron(d_dy, _THETA_X), np.kron(d_dx, _THETA_Y)
        slope_x, tied_x = np.kron(d_dx, _W), np.kron(np.kron(mean, at_y), _THETA_X)
        slope_y, tied_y = np.kron(d_dy, _W), np.kron(np.kron(at_x, mean), _THETA_Y)
        pairs = (bend_x, bend_y), (twist_x, twist_y), (slope_x, tied_x), (slope_y, tied_y)
        for group, (first, second) in enumerate(pairs):
            mixed = (np.outer(first, second) + np.outer(second, first)) / 2
            squares = np.outer(first, first), np.outer(second, second)
            total[3 * group : 3 * group + 3] += np.array([*squares, mixed]) / 4
    return total


_PLATE, _GRID = _matrices(_GAUSS), _matrices((0.0, 1.0))
