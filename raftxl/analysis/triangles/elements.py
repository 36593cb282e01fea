"""The cubic Mindlin triangle. Settlement and both rotations are cubic, and are integrated exactly.

It has ten nodes: three corners, two on each side and one at the centre. Each has a settlement w and
the rotations θx and θy, which equal ∂w/∂x and ∂w/∂y where there is no shear strain. A point is
given by its three *area coordinates*, each of which is 1 at one corner and 0 on the opposite side.
"""

import numpy as np

from raftxl.arrays import Floats, Ints
from raftxl.model.raft import SHEAR_FACTOR

# Each node's area coordinates, in thirds.
LATTICE = np.array([(i, j, 3 - i - j) for i in range(4) for j in range(4 - i)])
# Each node's share of the area, for the centre, a side and a corner. These integrate a cubic
# exactly.
NODE_WEIGHTS = np.array([9 / 20, 3 / 40, 1 / 30])[LATTICE.max(axis=1) - 1]


def shape_functions(coordinates: Floats) -> Floats:
    """The ten nodes' Lagrange shape functions [..., 10], at area coordinates [..., 3]."""
    thirds = 3 * np.moveaxis(coordinates, -1, 0)
    second = thirds * (thirds - 1) / 2
    factors = (thirds, second, second * (thirds - 2) / 3)
    values = np.ones((10, *thirds.shape[1:]), dtype=thirds.dtype)
    for value, powers in zip(values, LATTICE, strict=True):
        for corner in np.flatnonzero(powers):
            value *= factors[powers[corner] - 1][corner]
    return np.moveaxis(values, 0, -1)


def _slopes(coordinates: Floats) -> Floats:
    """The shape functions' derivatives by each area coordinate, as [point, coordinate, 10].

    A tiny imaginary step gives them to full precision, since nothing is subtracted.
    """
    return np.asarray(shape_functions(coordinates[:, None] + 1e-30j * np.eye(3)).imag * 1e30)


def _integrals() -> tuple[Floats, Floats, Floats]:
    """Integrals of products of the shape functions N, over a triangle of unit area.

    They are ∫ Nᵢ Nⱼ as [i, j], ∫ Nᵢ,ₐ Nⱼ as [a, i, j], and ∫ Nᵢ,ₐ Nⱼ,ᵦ as [a, b, i, j], where a
    comma marks a derivative by an area coordinate. The rule is 4 × 4 Gauss points on a square that
    is collapsed into the triangle.
    """
    roots, weights = np.polynomial.legendre.leggauss(4)
    s, t = (each.ravel() for each in np.meshgrid((roots + 1) / 2, (roots + 1) / 2))
    points = np.column_stack([s, (1 - s) * t, (1 - s) * (1 - t)])
    weights = np.outer(weights, weights).ravel() * (1 - s) / 2
    values, slopes = shape_functions(points), _slopes(points)
    return (
        np.einsum("p,pi,pj->ij", weights, values, values),
        np.einsum("p,pai,pj->aij", weights, slopes, values),
        np.einsum("p,pai,pbj->abij", weights, slopes, slopes),
    )


def _facets() -> Ints:
    """The nodes [9, 3] at the corners of the nine small triangles that tile an element."""
    number = {tuple(node): index for index, node in enumerate(LATTICE.tolist())}
    units = np.eye(3, dtype=int)
    upright = [np.add((i, j, 2 - i - j), units) for i in range(3) for j in range(3 - i)]
    inverted = [unit + 1 - units for unit in units]
    return np.array([[number[tuple(a)] for a in facet.tolist()] for facet in upright + inverted])


MASS, SLOPE_BY_VALUE, _SLOPE_BY_SLOPE = _integrals()
FACETS = _facets()  # the nine small triangles between the nodes


def rigidities(thickness: Floats, E: float, poisson: float) -> tuple[Floats, Floats]:
    """A plate's rigidities, from its `thickness` h in m and `E` in MPa.

    They are D = E h³/(12 (1 − ν²)) in kNm for bending, and `SHEAR_FACTOR` × G h in kN/m for shear.
    """
    bending = 1000 * E * thickness**3 / (12 * (1 - poisson**2))
    return bending, SHEAR_FACTOR * 1000 * E / (2 + 2 * poisson) * thickness


def stiffnesses(gradients: Floats, bending: Floats, shear: Floats, poisson: float) -> Floats:
    """Each triangle's stiffness in kN and m, as [triangle, node, freedom, node, freedom].

    The freedoms are w, θx and θy. `gradients` [triangle, corner, 2] are those of the area
    coordinates, in 1/m. `bending` and `shear` are the `rigidities`, each already multiplied by the
    triangle's area.
    """
    pairs = np.einsum("tau,tbv->uvtab", gradients, gradients).reshape(2, 2, -1, 9)
    (xx, xy), (yx, yy) = (pairs @ _SLOPE_BY_SLOPE.reshape(9, 100)).reshape(2, 2, -1, 10, 10)
    coupling = np.einsum("tau,aij->utij", gradients, SLOPE_BY_VALUE)
    D, S, twist = bending[:, None, None], shear[:, None, None], (1 - poisson) / 2
    matrices = np.empty((len(gradients), 10, 3, 10, 3))
    matrices[:, :, 0, :, 0] = S * (xx + yy)
    matrices[:, :, 1, :, 1] = D * (xx + twist * yy) + S * MASS
    matrices[:, :, 2, :, 2] = D * (yy + twist * xx) + S * MASS
    upper = {
        (0, 1): -S * coupling[0],
        (0, 2): -S * coupling[1],
        (1, 2): D * (poisson * xy + twist * yx),
    }
    for (row, column), block in upper.items():
        matrices[:, :, row, :, column], matrices[:, :, column, :, row] = block, block.swapaxes(1, 2)
    return matrices
