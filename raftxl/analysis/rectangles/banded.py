"""Assembles rectangular elements into a banded matrix, and solves with its Cholesky factor.

Each node has three rows: its settlement and two rotations. A *part* is one column of forces.
"""

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.linalg.blas import dtrmm, dtrsm
from scipy.sparse import dia_array

from raftxl.analysis.rectangles.elements import Elements
from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.analysis.slab import ILL_CONDITIONED
from raftxl.arrays import Floats
from raftxl.errors import NoAnswer

# Fewer parts than this are left to LAPACK, which solves them one by one.
_FEW_PARTS = 5


class Stiffness:
    """The assembled stiffness, held as those diagonals on or below the main one that are not zero.

    `diagonals[d, j]` is the entry in column j and row j + `offsets[d]`. `size` counts the rows.
    """

    def __init__(self, mesh: RectangleMesh, elements: Elements) -> None:
        self.size = 3 * mesh.size
        # Every element's 12 rows lie at the same offsets, `local`, from its `first` row. So each
        # entry of an element's matrix falls on the same diagonal in all the elements.
        first = 3 * mesh.corners[:, :, 0, 0].ravel()
        local = (3 * mesh.corners[0, 0].reshape(4, 1) + np.arange(3)).ravel()
        rows, columns = np.nonzero(local[:, None] >= local)
        self.offsets, diagonal = np.unique(local[rows] - local[columns], return_inverse=True)
        entries = elements.weights.reshape(len(first), -1) @ elements.matrices[:, rows, columns]
        targets = first[:, None] + (diagonal * self.size + local[columns])
        summed = np.bincount(targets.ravel(), entries.ravel(), len(self.offsets) * self.size)
        self.diagonals = summed.reshape(-1, self.size)

    def sparse(self) -> "dia_array[np.float64]":
        """The whole symmetric matrix, for multiplying by."""
        upper = [np.roll(d, k) for d, k in zip(self.diagonals, self.offsets, strict=True)][1:]
        offsets = np.concatenate([-self.offsets, self.offsets[1:]])
        return dia_array((np.vstack([self.diagonals, upper]), offsets), shape=(self.size,) * 2)

    def band(self) -> Floats:
        """The matrix in LAPACK's lower band storage, with a row for every diagonal in the band."""
        band = np.zeros((self.offsets[-1] + 1, self.size), order="F")
        band[self.offsets] = self.diagonals
        return band


class BandedFactor:
    """The Cholesky factor L of a stiffness K = L Lᵀ. Raises `NoAnswer` if K is all but singular."""

    def __init__(self, stiffness: Stiffness) -> None:
        try:
            self._lower = cholesky_banded(
                stiffness.band(), overwrite_ab=True, lower=True, check_finite=False
            )
        except LinAlgError:
            raise NoAnswer(ILL_CONDITIONED) from None

    def solve(self, forces: Floats) -> Floats:
        """The displacements under `forces`, which are one vector or [row, part]."""
        if forces.ndim > 1 and forces.shape[1] >= _FEW_PARTS:
            return self._solve_in_blocks(np.array(forces, order="C"))
        solved, loaded = np.zeros(forces.shape), forces.any(axis=0)
        if loaded.any():
            given = forces.reshape(len(forces), -1)[:, loaded.ravel()]
            found = cho_solve_banded((self._lower, True), given, check_finite=False)
            solved.reshape(len(forces), -1)[:, loaded.ravel()] = found
        return solved

    def _solve_in_blocks(self, values: Floats) -> Floats:
        """Solve for many parts at once, overwriting the forces `values` with the displacements.

        LAPACK's banded solver takes one part at a time, and matrix products on all of them are
        several times faster. Cut into square blocks as wide as the band, the factor has a lower
        triangle on the diagonal, an upper triangle below that, and nothing else.
        """
        width, size = len(self._lower) - 1, len(values)
        # This views the band as a square matrix, without copying. The strides are in bytes, with 8
        # to a number. Only entries in the band are valid.
        dense = np.lib.stride_tricks.as_strided(self._lower, (size, size), (8, 8 * width))
        # Rows before the first loaded one stay zero in the forward pass.
        start = int(np.argmax(values.any(axis=1))) // width * width
        runs = [slice(first, first + width) for first in range(0, size, width)]

        def below(n: int, given: Floats, *, transposed: bool) -> Floats:
            """The block below the nth on the diagonal, or its transpose, times `given`."""
            block = dense[runs[n + 1], runs[n]]
            if len(block) < width:
                return np.asarray((np.triu(block).T if transposed else np.triu(block)) @ given)
            return dtrmm(1.0, block, given.T, side=1, trans_a=not transposed).T

        def divide(run: slice, *, transposed: bool) -> None:
            """Solve in place with one block on the diagonal, or with its transpose."""
            # BLAS needs Fortran's order, so it is given the transposed problem, X Lᵀ = Bᵀ.
            dtrsm(
                1.0,
                dense[run, run],
                values[run].T,
                side=1,
                lower=1,
                trans_a=not transposed,
                overwrite_b=True,
            )

        # Substitute forward with L, and then backward with Lᵀ.
        for n in range(start // width, len(runs)):
            divide(runs[n], transposed=False)
            if n + 1 < len(runs):
                values[runs[n + 1]] -= below(n, values[runs[n]], transposed=False)
        for n in reversed(range(len(runs))):
            if n + 1 < len(runs):
                values[runs[n]] -= below(n, values[runs[n + 1]], transposed=True)
            divide(runs[n], transposed=True)
        return values
