"""How elastic layers settle under each cell, by Galerkin boundary elements."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from raftxl.analysis.cells import Cells
from raftxl.arrays import Floats
from raftxl.ground.layers import Layer, gaussian_weights, strip_influences

_FINE_STRIPS = 320  # about the most each way, on which cut cells are placed


def flexibility(layers: Sequence[Layer], cells: Cells) -> Floats:
    """[cell, cell]: the mean settlement in m of one cell under 1 kN on another.

    The kernel is a sum of Gaussians, each the product of one in x and one in y. So a cell needs
    only its extent each way, and one cut by an edge acts as a rectangle of the same spread.
    """
    size = float(max(np.ptp(cells.x), np.ptp(cells.y)))
    weights = gaussian_weights(layers, size)
    i, j = np.divmod(cells.kept, len(cells.y) - 1)
    along_x, along_y = (strip_influences(edges, edges, size) for edges in (cells.x, cells.y))
    matrix = np.empty((len(i), len(i)))
    for strip in np.unique(i):
        block = np.tensordot(along_x[:, strip].T * weights, along_y, 1)
        matrix[i == strip] = block[i, :, j].T[j[i == strip]]
    cut = np.flatnonzero(cells.is_cut)
    if len(cut):
        across = [_CutCells(cells, axis, size) for axis in range(2)]
        for n, row in enumerate(cut):
            on_grid = (across[0].to_strips[:, n].T * weights) @ across[1].to_strips[:, n]
            matrix[row] = on_grid[i, j]
        matrix[:, cut] = matrix[cut].T
        matrix[np.ix_(cut, cut)] = sum(
            weight * across[0].among(n) * across[1].among(n) for n, weight in enumerate(weights)
        )
    return matrix


class _CutCells:
    """The cut cells' extents along one axis, as shares of strips finer than the grid's."""

    def __init__(self, cells: Cells, axis: int, size: float) -> None:
        lines = (cells.x, cells.y)[axis]
        strips = len(lines) - 1
        each = int(np.clip(_FINE_STRIPS // strips, 2, 4))
        fine = np.interp(np.arange(each * strips + 1) / each, np.arange(len(lines)), lines)
        centre, width = cells.centres[cells.is_cut, axis], cells.sizes[cells.is_cut, axis]
        shares = np.diff(
            np.clip(fine, (centre - width / 2)[:, None], (centre + width / 2)[:, None])
        )
        self._shares = csr_array(shares / shares.sum(axis=1, keepdims=True))
        self._fine = strip_influences(fine, fine, size)
        to_strips = self._fine.reshape(len(self._fine), -1, strips, each).mean(axis=3)
        self.to_strips = np.array([self._shares @ each for each in to_strips])  # [n, cut, strip]

    def among(self, gaussian: int) -> Floats:
        return np.asarray(self._shares @ (self._shares @ self._fine[gaussian]).T)
