"""How elastic layers settle under the cells, by Galerkin boundary elements.

A *cell* is a rectangle of ground that presses evenly on the slab, and a *cut* cell is one that the
slab's edge crosses. A *strip* is the interval between two neighbouring lines of the cells' grid.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from raftxl.analysis.cells import Cells
from raftxl.arrays import Floats
from raftxl.ground.layers import gaussian_weights, strip_influences
from raftxl.model.ground import Layer

# Cut cells are shared among finer strips. There are about this many along each axis, but from two
# to four in each strip of the grid.
_FINE_STRIPS = 320


def flexibility(layers: Sequence[Layer], cells: Cells) -> Floats:
    """The mean settlement in m of each cell under 1 kN spread over another, as [cell, cell].

    `ground.layers` writes the settlement under a point load as a sum of Gaussians. Each of those is
    the product of one in x and one in y, so the effect of one rectangle on another is a product
    too. A cut cell is taken as a rectangle with the same centroid and radii of gyration.
    """
    size = float(max(np.ptp(cells.x), np.ptp(cells.y)))
    weights = gaussian_weights(layers, size)
    # First take every cell as whole. It lies in strip i along x, and strip j along y.
    i, j = np.divmod(cells.kept, len(cells.y) - 1)
    along_x, along_y = (strip_influences(edges, edges, size) for edges in (cells.x, cells.y))
    matrix = np.empty((len(i), len(i)))
    for strip in np.unique(i):
        block = np.tensordot(along_x[:, strip].T * weights, along_y, 1)
        matrix[i == strip] = block[i, :, j].T[j[i == strip]]
    # Then replace the rows and columns of the cut cells.
    cut = np.flatnonzero(cells.is_cut)
    if len(cut):
        by_axis = [_CutCells(cells, axis, size) for axis in range(2)]
        for n, row in enumerate(cut):
            on_grid = (by_axis[0].to_strips[:, n].T * weights) @ by_axis[1].to_strips[:, n]
            matrix[row] = on_grid[i, j]
        matrix[:, cut] = matrix[cut].T
        matrix[np.ix_(cut, cut)] = sum(
            weight * by_axis[0].among(n) * by_axis[1].among(n) for n, weight in enumerate(weights)
        )
    return matrix


class _CutCells:
    """The cut cells' effects along one axis, for each Gaussian.

    A cut cell does not fill its strip, so it is shared among finer strips. `size` is the grid's
    longer side in m. `to_strips` [Gaussian, cut cell, strip] is its effect on the whole strips.
    """

    def __init__(self, cells: Cells, axis: int, size: float) -> None:
        lines = (cells.x, cells.y)[axis]
        strips = len(lines) - 1
        per_strip = int(np.clip(_FINE_STRIPS // strips, 2, 4))
        fine = np.interp(
            np.arange(per_strip * strips + 1) / per_strip, np.arange(len(lines)), lines
        )
        # Find the share of each cut cell's width that lies in each fine strip.
        centre, width = cells.centres[cells.is_cut, axis], cells.sizes[cells.is_cut, axis]
        shares = np.diff(
            np.clip(fine, (centre - width / 2)[:, None], (centre + width / 2)[:, None])
        )
        self._shares = csr_array(shares / shares.sum(axis=1, keepdims=True))
        self._fine = strip_influences(fine, fine, size)
        to_strips = self._fine.reshape(len(self._fine), -1, strips, per_strip).mean(axis=3)
        self.to_strips = np.array([self._shares @ of_gaussian for of_gaussian in to_strips])

    def among(self, gaussian: int) -> Floats:
        """The cut cells' effects on each other for one Gaussian, as [cut cell, cut cell]."""
        return np.asarray(self._shares @ (self._shares @ self._fine[gaussian]).T)
