"""What the ground and a solution need of a meshed slab, whatever its elements."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from raftxl.analysis.cells import Cells
from raftxl.analysis.matrices import Reader, Sparse, scattered, sparse, weighted_rows
from raftxl.arrays import Floats, Ints
from raftxl.model.loads import Load

ILL_CONDITIONED = (
    "The raft's equations cannot be solved accurately, because the slab is too stiff beside "
    "the ground that touches it. Check the units of thickness, E and the soil's stiffness, or "
    "use a larger mesh."
)


class Factor(Protocol):
    def solve(self, forces: Floats, /) -> Floats:
        """The freedoms under forces, as one vector or as [freedom, part]."""


@dataclass(frozen=True, eq=False)
class Bed:
    """Springs, each under a part of one element and within one cell."""

    means: Sparse  # [spring, freedom]: the mean settlement of each
    areas: Floats
    k: Floats  # 0 on elastic ground
    to_cells: Sparse | None  # [cell, spring]; None where each spring is a cell


@dataclass(frozen=True, eq=False)
class Samples:
    """Points that integrate over the loads, in sixes: [six, 6]."""

    loads: Ints  # [six]
    points: Floats
    weights: Floats
    force_points: Ints  # [six, slot], those of the element that holds them
    shapes: Floats  # [six, 6, slot]


class Slab(ABC):
    """Each node has three freedoms: its settlement, and the section's slopes along x and y.

    Vertical forces are held at slots, each of which belongs to a node. Results are held at places,
    between which they are continuous.
    """

    nodes: Floats  # [node, 2]
    force_point_nodes: Ints
    cells: Cells
    cell_shares: Sparse  # [slot, cell], of a unit force on each cell
    uniform_shares: Floats  # [slot, 2], of a unit pressure and of a unit weight
    result_points: Floats  # [place, 2]
    result_areas: Floats  # weights that integrate over the slab
    result_k: Floats
    unresolved: tuple[str, ...]  # the quantities for which the mesh is too coarse at the loads

    @property
    @abstractmethod
    def bed(self) -> Bed: ...

    @abstractmethod
    def stiffness(self) -> Reader:
        """Gives the forces that hold the slab alone at some freedoms."""

    @abstractmethod
    def factorise(self, springs: Floats | None) -> Factor:
        """On the bed, with these stiffnesses in kN/m. With None, it is held only at `pins`."""

    @abstractmethod
    def field(self, quantity: str, displacements: Floats, upward: Callable[[], Floats]) -> Floats:
        """[place, part] of settlement in mm, a slope, a moment or a shear.

        `upward` gives the soil's forces less the loads, at the slots.
        """

    @abstractmethod
    def release(self) -> None:
        """Free what `field` keeps for its next call."""

    @abstractmethod
    def at(self, points: Floats) -> Reader: ...

    @abstractmethod
    def along(self, lines: Floats, parts: int) -> Reader:
        """Reads means along lines [line, end, 2]. `parts` says how much use it will have."""

    @abstractmethod
    def facets(self) -> tuple[Ints, Floats]:
        """Small tiles that cover the slab: the places at their corners, and their areas."""

    @abstractmethod
    def _samples(self, loads: Sequence[Load]) -> Samples: ...

    @cached_property
    def to_freedoms(self) -> Sparse:
        """[freedom, slot]."""
        count = len(self.force_point_nodes)
        shape = 3 * len(self.nodes), count
        return scattered(3 * self.force_point_nodes, np.arange(count), np.ones(1), shape)

    @cached_property
    def cell_means(self) -> Sparse:
        """[cell, freedom]: the mean settlement of each cell."""
        return sparse((self.to_freedoms @ self.cell_shares).T)

    @cached_property
    def rigid_motions(self) -> Floats:
        """[freedom, 3]: a unit settlement, and unit tilts about the origin."""
        motions = np.tile(np.eye(3), (len(self.nodes), 1))
        motions[::3, 1:] = self.nodes
        return motions

    @cached_property
    def plane_fit(self) -> Floats:
        """[2, place]: gives the slopes of the plane that best fits a field."""
        areas = self.result_areas
        offsets = self.result_points - areas @ self.result_points / areas.sum()
        return np.asarray(np.linalg.inv((offsets.T * areas) @ offsets) @ (offsets.T * areas))

    @property
    def pins(self) -> Ints:
        """The settlements of three nodes far apart, which hold the slab without straining it."""
        first = np.argmax(np.hypot(*(self.nodes - self.nodes.mean(axis=0)).T))
        offsets = self.nodes - self.nodes[first]
        second = np.argmax(np.hypot(*offsets.T))
        third = np.argmax(np.abs(offsets @ (offsets[second, ::-1] * [1, -1])))
        return 3 * np.array([first, second, third])

    def load_shares(self, loads: Sequence[Load]) -> Sparse:
        """[slot, column]: the two `uniform_shares`, then each load's unit force, mx and my.

        The pressure varies linearly over the part of a patch that is on the slab, so that the
        resultant is exact even where a patch overhangs by a hair.
        """
        shape = len(self.force_point_nodes), 2 + 3 * len(loads)
        uniform = weighted_rows(np.tile([0, 1], (shape[0], 1)), self.uniform_shares, shape[1])
        if not loads:
            return uniform
        found = self._samples(loads)
        centres = np.array([(load.x, load.y) for load in loads])
        terms = np.insert(found.points - centres[found.loads, None], 0, 1.0, axis=2)
        weighted = terms * found.weights[:, :, None]
        inertia = np.zeros((len(loads), 3, 3))
        np.add.at(inertia, found.loads, weighted.transpose(0, 2, 1) @ terms)
        shares = found.shapes.transpose(0, 2, 1) @ weighted @ np.linalg.inv(inertia)[found.loads]
        columns = 2 + 3 * found.loads[:, None, None] + np.arange(3)
        return uniform + scattered(found.force_points[:, :, None], columns, shares, shape)
