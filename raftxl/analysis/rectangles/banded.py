"""Assembles elements into a banded matrix, and solves with its Cholesky factor."""

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.linalg.blas import dtrmm, dtrsm
from scipy.sparse import dia_array

from raftxl.analysis.rectangles.elements import Elements
from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.analysis.slab import ILL_CONDITIONED
from raftxl.arrays import Floats
from raftxl.errors import NoAnswer

_FEW_PARTS = 5  # fewer than this are solved one by one


class Stiffness:
    """A symmetric matrix, held as the few diagonals below the main one that are not zero."""

    def __init__(self, mesh: RectangleMesh, elements: Elements) -> None:
        self.size = 3 * mesh.size
        first = 3 * mesh.corners[:, :, 0, 0].ravel()
        local = (3 * mesh.corners[0, 0].reshape(4, 1) + np.arange(3)).ravel()
        rows, columns = np.nonzero(local[:, None] >= local)
        self.offsets, diagonal = np.unique(local[rows] - local[columns], return_inverse=True)
        entries = elements.weights.reshape(len(first), -1) @ elements.matrices[:, rows, columns]
        targets = first[:, None] + (diagonal * self.size + local[columns])
        summed = np.bincount(targets.ravel(), entries.ravel(), len(self.offsets) * self.size)
        self.diagonals = summed.reshape(-1, self.size)

    def sparse(self) -> "dia_array[np.float64]":
        upper = [np.roll(d, k) for d, k in zip(self.diagonals, self.offsets, strict=True)][1:]
        offsets = np.concatenate([-self.offsets, self.offsets[1:]])
        return dia_array((np.vstack([self.diagonals, upper]), offsets), shape=(self.size,) * 2)

    def band(self) -> Floats:
        """LAPACK's lower band storage."""
        band = np.zeros((self.offsets[-1] + 1, self.size), order="F")
        band[self.offsets] = self.diagonals
        return band


class BandedFactor:
    def __init__(self, stiffness: Stiffness) -> None:
        try:
            self._lower = cholesky_banded(
                stiffness.band(), overwrite_ab=True, lower=True, check_finite=False
            )
        except LinAlgError:
            raise NoAnswer(ILL_CONDITIONED) from None

    def solve(self, forces: Floats) -> Floats:
        if forces.ndim > 1 and forces.shape[1] >= _FEW_PARTS:
            return self._solve_in_blocks(np.array(forces, order="C"))
        solved, loaded = np.zeros(forces.shape), forces.any(axis=0)
        if loaded.any():
            given = forces.reshape(len(forces), -1)[:, loaded.ravel()]
            found = cho_solve_banded((self._lower, True), given, check_finite=False)
            solved.reshape(len(forces), -1)[:, loaded.ravel()] = found
        return solved

    def _solve_in_blocks(self, values: Floats) -> Floats:
        """LAPACK takes one part at a time. Matrix products on all of them are several times faster.

        In blocks as wide as the band, the factor is a triangle on the diagonal and another below.
        """
        width, size = len(self._lower) - 1, len(values)
        dense = np.lib.stride_tricks.as_strided(self._lower, (size, size), (8, 8 * width))
        start = int(np.argmax(values.any(axis=1))) // width * width
        runs = [slice(first, first + width) for first in range(0, size, width)]

        def below(n: int, given: Floats, transposed: bool) -> Floats:
            block = dense[runs[n + 1], runs[n]]
            if len(block) < width:
                return np.asarray((np.triu(block).T if transposed else np.triu(block)) @ given)
            return dtrmm(1.0, block, given.T, side=1, trans_a=not transposed).T

        def divide(run: slice, transposed: bool) -> None:
            dtrsm(1.0, dense[run, run], values[run].T, 1, 1, not transposed, overwrite_b=True)

        for n in range(start // width, len(runs)):
            divide(runs[n], False)
            if n + 1 < len(runs):
                values[runs[n + 1]] -= below(n, values[runs[n]], False)
        for n in reversed(range(len(runs))):
            if n + 1 < len(runs):
                values[runs[n]] -= below(n, values[runs[n + 1]], True)
            divide(runs[n], True)
        return values
