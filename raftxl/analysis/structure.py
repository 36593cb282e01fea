"""The slab together with its stiff walls, as one structure that the ground can solve.

A wall joins freedoms that are far apart, and would spoil the slab's sparse matrix. So the slab is
factorised alone, and the forces that the walls take up are found from a small dense system. With G
as the slab's flexibility at the walls' pads and K as the walls' stiffness there, those forces r
satisfy (I + K G) r = K w, where w is the pads' settlement with no walls. This is Woodbury's
identity.

A *pad* is a short length of a wall's footprint, a *freedom* is a degree of freedom, and a *part* is
one of several sets of loads that are solved together.
"""

import copy
from functools import cached_property
from typing import Self
from weakref import WeakValueDictionary

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from raftxl.analysis.matrices import Reader, Sparse, blocks, sparse
from raftxl.analysis.slab import Factor, Slab
from raftxl.analysis.wall_beams import WallBeams
from raftxl.arrays import Floats


class Structure:
    """A meshed slab and its stiff walls, of which there may be none.

    `pad_shares` is [force point, pad]: how 1 kN on each pad is shared out over the slab.
    """

    def __init__(self, slab: Slab, walls: WallBeams, pad_shares: Sparse) -> None:
        self.slab, self.walls = slab, walls
        # [pad, freedom]. By virtual work, it turns displacements into each pad's mean settlement.
        self.pad_means = sparse((slab.to_freedoms @ pad_shares).T)
        # The slab's factors that are still in use, by their springs.
        self._in_use: WeakValueDictionary[bytes, _SlabAlone] = WeakValueDictionary()

    def with_walls(self, walls: WallBeams) -> Self:
        """The same structure with its walls at another stiffness. The two share their factors."""
        other = copy.copy(self)
        other.walls = walls
        return other

    def taken_up(self, displacements: Floats) -> Floats:
        """The force in kN that the walls take off the slab at each pad, as [pad, part]."""
        return self.walls.stiffness @ (self.pad_means @ displacements)

    def stiffness(self) -> Reader:
        """A function from displacements to the forces that hold it there, with no ground."""
        of_slab = self.slab.stiffness()
        if not self.walls.pads:
            return of_slab
        return lambda moved: of_slab(moved) + self.pad_means.T @ self.taken_up(moved)

    def factorise(self, springs: Floats | None) -> Factor:
        """Factorise it on springs of these stiffnesses in kN/m, or with None on three pins."""
        return self._with_walls(springs) if self.walls.pads else self.slab.factorise(springs)

    def add_flexibility(self, total: Floats, pinned: Factor) -> None:
        """Add its flexibility at the ground's cells to `total` [cell, cell], in m/kN.

        `pinned` is from `factorise(None)`.
        """
        if isinstance(pinned, _WithWalls):
            total += pinned.cell_flexibility()
        else:
            _add_flexibility(total, pinned, self.slab.cell_means, self.slab.cell_means)

    def _with_walls(self, springs: Floats | None) -> "_WithWalls":
        key = b"" if springs is None else springs.tobytes()
        alone = self._in_use.get(key)
        if alone is None:
            alone = _SlabAlone(self.slab.factorise(springs), self.pad_means, self.slab)
            self._in_use[key] = alone
        return _WithWalls(alone, self.walls.stiffness)


class _SlabAlone:
    """The factorised slab with no walls, and its flexibilities in m/kN."""

    def __init__(self, factor: Factor, pad_means: Sparse, slab: Slab) -> None:
        self.factor, self.pad_means, self._slab = factor, pad_means, slab
        self.among_pads = self._flexibility(pad_means, pad_means)

    @cached_property
    def pads_to_cells(self) -> Floats:
        return self._flexibility(self.pad_means, self._slab.cell_means)

    @cached_property
    def among_cells(self) -> Floats:
        return self._flexibility(self._slab.cell_means, self._slab.cell_means)

    def _flexibility(self, loaded: Sparse, read: Sparse) -> Floats:
        found = np.zeros((loaded.shape[0], read.shape[0]))
        _add_flexibility(found, self.factor, loaded, read)
        return found


class _WithWalls:
    """Solves the slab and its walls together. `stiffness` is the walls', as [pad, pad]."""

    def __init__(self, alone: _SlabAlone, stiffness: Floats) -> None:
        self._alone = alone
        system = lu_factor(np.eye(len(stiffness)) + stiffness @ alone.among_pads)
        # [pad, pad]: the force that the walls take up, for each settlement of the slab alone.
        self._restraint = lu_solve(system, stiffness)

    def solve(self, forces: Floats, /) -> Floats:
        """The displacements under `forces`, which are one vector or [freedom, part]."""
        factor, pad_means = self._alone.factor, self._alone.pad_means
        taken_up = self._restraint @ (pad_means @ factor.solve(forces))
        return factor.solve(forces - pad_means.T @ taken_up)

    def cell_flexibility(self) -> Floats:
        """[cell, cell]: the settlement in m of each of the ground's cells, under 1 kN on each."""
        between = self._alone.pads_to_cells
        return np.asarray(self._alone.among_cells - between.T @ self._restraint @ between)


def _add_flexibility(total: Floats, factor: Factor, loaded: Sparse, read: Sparse) -> None:
    """Add to `total` [loaded, read] the settlement in m of each area, under 1 kN on each.

    `loaded` and `read` are [area, freedom], and turn displacements into mean settlements.
    """
    for block in blocks(*loaded.shape, least=128):
        total[block] += (read @ factor.solve(loaded[block].T.toarray(order="C"))).T
