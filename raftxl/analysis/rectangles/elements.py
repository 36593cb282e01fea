"""Rectangular elements: the MITC4 Mindlin plate, a cell of the finite grid, and springs.

An element's 12 degrees of freedom are ordered [corner x, corner y, (w, θx, θy)]. w is the
settlement, and θx and θy are the section's rotations, which equal ∂w/∂x and ∂w/∂y where there is no
shear strain. Stiffnesses are in kN and m.

An element's stiffness is a weighted sum of fixed 12 × 12 matrices, and only the weights depend on
its size and thickness. So the stiffnesses of a whole mesh are one matrix product.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.arrays import Floats, Real
from raftxl.model.raft import SHEAR_FACTOR

# The two Gauss points between 0 and 1.
_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
# The slopes of the two linear shape functions between 0 and 1.
_SLOPE = np.array([-1.0, 1.0])
# Each picks one of a node's three degrees of freedom.
_W, _THETA_X, _THETA_Y = np.eye(3)


@dataclass(frozen=True, eq=False)
class Elements:
    """The stiffness of every element, as the sum over the terms of weight × matrix.

    `weights` is [element x, element y, term], and `matrices` is [term, 12, 12]. Adding two of these
    adds their stiffnesses.
    """

    weights: Floats
    matrices: Floats

    def __add__(self, other: "Elements") -> "Elements":
        return Elements(
            np.concatenate([self.weights, other.weights], axis=-1),
            np.concatenate([self.matrices, other.matrices]),
        )


def plate_elements(mesh: RectangleMesh, thickness: Real, E: Real, poisson: Real) -> Elements:
    """Thick plates, by Bathe and Dvorkin's MITC4. `thickness` is in m and `E` in MPa.

    Shear strain is sampled at the middle of each side, so that a thin plate does not lock.
    """
    rigidity = 1000 * E * thickness**3 / (12 * (1 - poisson**2))
    twisting = rigidity * (1 - poisson) / 2
    shear = SHEAR_FACTOR * 1000 * E / (2 + 2 * poisson) * thickness
    weights = _weights(
        mesh,
        bending=rigidity,
        coupling=rigidity * poisson,
        twisting=twisting,
        twist_coupling=twisting,
        shear_x=shear,
        shear_y=shear,
    )
    return Elements(weights, _PLATE)


def grid_elements(mesh: RectangleMesh, thickness: Real, E: Real, poisson: Real) -> Elements:
    """The finite grid of Idris et al. `thickness` is in m and `E` in MPa.

    Each element is four slender beams along its sides. A beam's width B is half the element's, and
    it has I = B h³/12 and J = B h³/6. A beam of length L stores
    (EI/L) [(θ₂ − θ₁)² + 12 (w′ − mean θ)²] / 2. That is the plate's energy integrated along the
    sides, with a shear stiffness of 12 EI/L², so the plate's terms serve for it too.
    """
    bending = 1000 * E * thickness**3 / 12
    torsion = bending / (1 + poisson)
    weights = _weights(
        mesh,
        bending=bending,
        coupling=0.0,
        twisting=torsion,
        twist_coupling=0.0,
        shear_x=12 * bending / np.diff(mesh.x)[:, None] ** 2,
        shear_y=12 * bending / np.diff(mesh.y) ** 2,
    )
    return Elements(weights, _GRID)


def spring_elements(stiffness: Floats, spread: Floats) -> Elements:
    """A spring under each quarter of each element.

    `stiffness` is [element x, element y, 2, 2], in kN/m. `spread` [half, corner] says how the
    settlement of each half of an element follows from that of its two ends.
    """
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
    """The weights [element x, element y, 12] of the terms of `_matrices`.

    An element's sides are a along x and b along y. The arguments after `mesh` are rigidities. Twice
    the strain energy per unit area is the sum of:

        bending × (θx,x² + θy,y²) + 2 × coupling × θx,x θy,y
        twisting × (θx,y² + θy,x²) + 2 × twist_coupling × θx,y θy,x
        shear_x × (w,x − θx)² + shear_y × (w,y − θy)²

    where a comma marks a derivative. The shear rigidities are in kN/m and the others in kNm.
    """
    a, b = np.diff(mesh.x)[:, None], np.diff(mesh.y)
    terms = (
        *(bending * b / a, bending * a / b, 2 * coupling),
        *(twisting * a / b, twisting * b / a, 2 * twist_coupling),
        *(shear_x * b / a, shear_x * a * b, -2 * shear_x * b),
        *(shear_y * a / b, shear_y * a * b, -2 * shear_y * a),
    )
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def _matrices(points: tuple[float, float]) -> Floats:
    """The fixed matrices [term, 12, 12]: products of strains, integrated over the unit square.

    Four pairs of strains each give three terms, which are their two squares and their product. The
    integration uses the two `points` each way: Gauss's for a plate, and the ends for the grid.
    """
    total = np.zeros((12, 12, 12))
    for xi, eta in product(points, points):
        at_x, at_y, mean = np.array([1 - xi, xi]), np.array([1 - eta, eta]), np.full(2, 0.5)
        d_dx, d_dy = np.kron(_SLOPE, at_y), np.kron(at_x, _SLOPE)
        bend_x, bend_y = np.kron(d_dx, _THETA_X), np.kron(d_dy, _THETA_Y)
        twist_x, twist_y = np.kron(d_dy, _THETA_X), np.kron(d_dx, _THETA_Y)
        # Each shear strain takes its rotation from the middle of the element along that axis. This
        # is MITC4's tying.
        slope_x, tied_x = np.kron(d_dx, _W), np.kron(np.kron(mean, at_y), _THETA_X)
        slope_y, tied_y = np.kron(d_dy, _W), np.kron(np.kron(at_x, mean), _THETA_Y)
        pairs = (bend_x, bend_y), (twist_x, twist_y), (slope_x, tied_x), (slope_y, tied_y)
        for group, (first, second) in enumerate(pairs):
            mixed = (np.outer(first, second) + np.outer(second, first)) / 2
            squares = np.outer(first, first), np.outer(second, second)
            total[3 * group : 3 * group + 3] += np.array([*squares, mixed]) / 4
    return total


_PLATE, _GRID = _matrices(_GAUSS), _matrices((0.0, 1.0))
