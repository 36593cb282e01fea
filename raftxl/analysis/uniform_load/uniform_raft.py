"""A free Mindlin plate on one elastic layer under uniform pressure, by Ritz's method.

The settlement is a sum of *terms*, each an even function of x times an even function of y. The
contact pressure is uniform over each of a grid of *cells*. Both are fixed in proportion to the
raft, so nothing jumps as its geometry changes, and a search for β can take derivatives.

One eigenvalue problem gives the settlement at every ratio of the slab's stiffness to the soil's.
Its solutions are the *modes*. Lengths are fractions of the raft's length L, so `width` is B/L,
`thickness` is h/L and `depth`, to the rigid base, is H/L. The *influence factor* is the settlement
times Es/(p L (1 − νs²)), for a pressure p on soil with the modulus Es and Poisson's ratio νs.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import LinAlgError, cho_factor, cho_solve, eigh, solve_triangular
from scipy.special import ive

from raftxl.arrays import Floats
from raftxl.caching import remembered
from raftxl.ground.layers import gaussian_weights, strip_influences
from raftxl.model.ground import Layer
from raftxl.model.raft import SHEAR_FACTOR

# Each way there are this many even polynomials, and then functions that die away from the edges at
# these rates, which follow the sharp bending at the edge of a flexible raft.
_POLYNOMIALS = 5
_EDGE_DECAYS = (10.0, 25.0, 70.0)
_TERMS = _POLYNOMIALS + len(_EDGE_DECAYS)
# The degree of the Legendre series that hold all those functions.
_DEGREE = 50
# The number of cells from the centre to an edge.
_CELLS = 11


def _orthonormal_basis() -> Floats:
    """The even functions on −1 to 1, as Legendre coefficients [degree, function].

    They span the low even polynomials, and cosh(a x) for each of `_EDGE_DECAYS`, whose series has
    the coefficients (2n + 1) iₙ(a). They are made orthonormal, and the first is the constant 1.
    """
    n = np.arange(_DEGREE + 1)[:, None]
    edge = (n % 2 == 0) * (2 * n + 1) * ive(n + 0.5, _EDGE_DECAYS)
    series = np.hstack([n == 2 * np.arange(_POLYNOMIALS), edge])
    norms = np.sqrt(2 * n + 1)
    orthonormal = np.linalg.qr(series / norms)[0]
    return np.asarray(orthonormal * norms / orthonormal[0, 0])


_BASIS = _orthonormal_basis()
# The cells' edges, from the centre at 0 to the raft's edge at 1, where they crowd since the
# pressure peaks. `_CELL_MEANS` [cell, function] are the functions' means over them.
_HALF = 1 - (1 - np.linspace(0, 1, _CELLS + 1)) ** 2.6
_CELL_MEANS = (np.diff(legendre.legval(_HALF, legendre.legint(_BASIS))) / np.diff(_HALF)).T


@dataclass(frozen=True, eq=False)
class Modes:
    """The influence factor at one point, for any stiffness ratio.

    It is rigid + Σ amounts/(ratio + poles). `rigid` is that of a rigid raft, and `amounts` and
    `poles` have a value for each mode.
    """

    rigid: float
    amounts: Floats
    poles: Floats

    def influence(self, ratio: Floats) -> Floats:
        """Settlement × Es/(p L (1 − νs²)) at each stiffness `ratio`, D (1 − νs²)/(Es L³)."""
        return np.asarray(self.rigid + (1 / (ratio[:, None] + self.poles)) @ self.amounts)


def modes(
    width: float,
    thickness: float,
    poisson: float,
    soil_poisson: float,
    depth: float,
    across_x: float,
    across_y: float,
) -> Modes:
    """The `Modes` of a raft at one point. The influence factor is NaN if the soil cannot settle.

    The point lies the fractions `across_x` and `across_y` of the way from the centre to the edges.
    """
    try:
        rigid, shapes, poles = _eigenmodes(width, thickness, poisson, soil_poisson, depth)
    except LinAlgError:  # a film of soil that cannot change volume
        return Modes(math.nan, np.zeros(1), np.ones(1))
    at_point = np.outer(_basis_at(across_x), _basis_at(across_y)).ravel()
    return Modes(rigid, at_point @ shapes, poles)


@remembered(8)
def _basis_at(across: float) -> Floats:
    """The even functions' values at the fraction `across` of the way from the centre to an edge."""
    return np.asarray(legendre.legval(across, _BASIS))


@remembered(800)
def _eigenmodes(
    width: float, thickness: float, poisson: float, soil_poisson: float, depth: float
) -> tuple[float, Floats, Floats]:
    """Solve the eigenvalue problem of the soil's stiffness against the slab's.

    Returns the influence factor of a rigid raft, the modes' shapes [term, mode] scaled by how much
    a uniform pressure excites each, and their eigenvalues, which are the poles.
    """
    soil = _soil_stiffness(width, soil_poisson, depth)
    # Uniform settlement does not bend the slab, so it is eliminated first.
    coupling = soil[0, 1:] / soil[0, 0]
    bending_soil = soil[1:, 1:] - np.outer(coupling, soil[0, 1:])
    slab = _slab_stiffness(width, thickness, poisson)
    poles, vectors = eigh(bending_soil, slab, driver="gvd", check_finite=False)
    uniform = -coupling @ vectors
    return width / soil[0, 0], np.vstack([uniform, vectors]) * (width * uniform), np.abs(poles)


@remembered(32)
def _soil_stiffness(width: float, poisson: float, depth: float) -> Floats:
    """The ground's stiffness [term, term], for Es/(1 − νs²) = 1.

    It is Sᵀ F⁻¹ S, where F is the flexibility of a quarter of the cells and S is `_cell_shapes`.
    """
    size = max(width, 1.0)
    weights = gaussian_weights([Layer((1 - poisson**2) / 1000, poisson, depth)], size)
    along_x, along_y = _folded_influences(1 / size) / size, _folded_influences(width / size) / size
    flexibility = np.tensordot(along_x * weights[:, None, None], along_y, (0, 0))
    flexibility = flexibility.transpose(0, 2, 1, 3).reshape(_CELLS**2, -1)
    lower = cho_factor(flexibility, lower=True, check_finite=False)[0]
    root = solve_triangular(lower, _cell_shapes(), lower=True, check_finite=False)
    return np.asarray(root.T @ root)


@functools.cache
def _cell_shapes() -> Floats:
    """The mean of each term over each cell of a quarter of the raft, as [cell, term]."""
    return np.asarray(np.kron(_CELL_MEANS, _CELL_MEANS), dtype=float)


@remembered(32)
def _folded_influences(side: float) -> Floats:
    """Along one side, each cell's effect on another, as [Gaussian, settling cell, loaded cell].

    A unit force is shared by the loaded cell and its mirror image. The Gaussians are those into
    which `ground.layers` splits the ground's response.
    """
    edges = np.concatenate([-_HALF[:0:-1], _HALF]) * side / 2
    means = strip_influences(edges[_CELLS:], edges, 1.0)
    return (means[:, :, _CELLS:] + means[:, :, _CELLS - 1 :: -1]) / 2


@remembered(32)
def _slab_stiffness(width: float, thickness: float, poisson: float) -> Floats:
    """The slab's stiffness [term, term] for D = 1, over every term but the constant one.

    The rotations are series in the slopes of the same functions, and are condensed out. So bending
    and shear act like springs in series, and a thin slab does not lock.
    """
    bend_x, bend_y, coupled, twist, shear_x, shear_y = _energy_terms()
    x2, y2 = 4.0, 4 / width**2  # the squares of d/dx and d/dy
    twisting = twist * (x2 * y2 * (1 - poisson) / 2)
    cross = coupled * (x2 * y2 * poisson) + twisting
    bending = np.block([[bend_x * x2**2 + twisting, cross], [cross.T, bend_y * y2**2 + twisting]])
    shear = np.block([[shear_x * x2, 0 * twist], [0 * twist, shear_y * y2]])
    shear *= 6 * SHEAR_FACTOR * (1 - poisson) / thickness**2
    i, j = np.divmod(np.arange(_TERMS**2), _TERMS)
    # A term that is constant along an axis has no rotation that way.
    has_slope = np.concatenate([i > 0, j > 0])
    both = cho_factor((bending + shear)[has_slope][:, has_slope], check_finite=False)
    from_bending, from_shear = (
        np.add(*np.hsplit(each[has_slope], 2))[:, 1:] for each in (bending, shear)
    )
    # Two springs in series have the stiffness S (B + S)⁻¹ B, here for shear S and bending B.
    stiffness = from_shear.T @ cho_solve(both, from_bending, check_finite=False)
    return np.asarray((stiffness + stiffness.T) * (width / 2))


@functools.cache
def _energy_terms() -> list[Floats]:
    """Means over the plan of products of the terms' derivatives, each as [term, term].

    In order they are w,xx w,xx; w,yy w,yy; w,xx w,yy; w,xy w,xy; w,x w,x; and w,y w,y, where a
    comma marks a derivative on the square from −1 to 1.
    """
    points, weights = legendre.leggauss(_DEGREE + 1)
    derivatives = [legendre.legval(points, legendre.legder(_BASIS, order)) for order in range(3)]

    def mean(first: int, second: int) -> Floats:
        return np.asarray((derivatives[first] * weights / 2) @ derivatives[second].T)

    orders = (2, 2, 0, 0), (0, 0, 2, 2), (2, 0, 0, 2), (1, 1, 1, 1), (1, 1, 0, 0), (0, 0, 1, 1)
    return [np.asarray(np.kron(mean(a, b), mean(c, d)), dtype=float) for a, b, c, d in orders]
