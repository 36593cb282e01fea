"""What the ground and a solution need of a meshed slab, whatever its elements.

`rectangles` and `triangles` each supply a `Slab`. Array shapes are written with these words:

- A *freedom* is a degree of freedom. Node n has three: 3n is its settlement w in m, downward, and
  3n + 1 and 3n + 2 are the rotations of its section, signed as ∂w/∂x and ∂w/∂y are.
- A *force point* is where a vertical force is applied to the mesh. On triangles it is a node. On
  rectangles it is one corner of one element, so up to four of them share a node.
- A *result point* is where a result is stored. Between result points, results are interpolated.
- A *cell* is a patch of ground that presses evenly on the slab (see `cells`).
- A *part* is one set of loads, among several that are solved together. It is the last axis.
"""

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
_KEPT_READERS = 3  # as many sets of lines as one family of sections reads


class Factor(Protocol):
    """A stiffness matrix that has been factorised, so that solving with it is quick."""

    def solve(self, forces: Floats, /) -> Floats:
        """The displacements under `forces`, which are one vector or [freedom, part]."""


@dataclass(frozen=True, eq=False)
class Bed:
    """The springs under a slab. Each lies under a piece of one element, and within one cell.

    Attributes:
        means: [spring, freedom]. It turns displacements into the mean settlement over each spring.
        areas: each spring's area in m².
        k: each spring's modulus of subgrade reaction in kN/m³. It is 0 on elastic ground, where the
            bed serves only to speed up an iteration.
        to_cells: [cell, spring]. It adds up the springs' forces by cell. It is None where each
            spring is a whole cell.
    """

    means: Sparse
    areas: Floats
    k: Floats
    to_cells: Sparse | None


@dataclass(frozen=True, eq=False)
class Samples:
    """Quadrature points that integrate over the loads' footprints.

    Each footprint is cut into small triangles that lie within one element, with six points in each.

    Attributes:
        loads: [triangle], the number of the load that it belongs to.
        points: [triangle, 6, 2], in m.
        weights: [triangle, 6], the area in m² that each point stands for.
        force_points: [triangle, n], the n force points of the element that holds the triangle.
        shapes: [triangle, 6, n], the value of each one's shape function at each point.
    """

    loads: Ints
    points: Floats
    weights: Floats
    force_points: Ints
    shapes: Floats


class Slab(ABC):
    """A meshed slab: its stiffness, how forces are applied to it, and how results are read.

    Attributes:
        nodes: [node, 2], in m.
        force_point_nodes: the node to which each force point belongs.
        cells: the cells of the ground beneath it.
        cell_shares: [force point, cell], how 1 kN spread over each cell is shared out.
        uniform_shares: [force point, 2], the forces in kN from a pressure of 1 kPa on the whole
            slab, and from a unit weight of 1 kN/m³.
        result_points: [result point, 2], in m.
        result_areas: the weight in m² of each result point in an integral over the slab.
        result_k: the modulus of subgrade reaction at each, in kN/m³. It is 0 on elastic ground.
        unresolved: the quantities, such as "mx", for which the mesh is too coarse at the loads.
    """

    nodes: Floats
    force_point_nodes: Ints
    cells: Cells
    cell_shares: Sparse
    uniform_shares: Floats
    result_points: Floats
    result_areas: Floats
    result_k: Floats
    unresolved: tuple[str, ...]

    @property
    @abstractmethod
    def bed(self) -> Bed:
        """The springs beneath the slab."""

    @abstractmethod
    def stiffness(self) -> Reader:
        """A function from displacements to the forces that hold the slab there, with no ground."""

    @abstractmethod
    def factorise(self, springs: Floats | None) -> Factor:
        """Factorise the stiffness of the slab on its `bed`, given each spring's stiffness in kN/m.

        With None, the slab has no ground and is held only at its `pins`.
        """

    @abstractmethod
    def field(self, quantity: str, displacements: Floats, upward: Callable[[], Floats]) -> Floats:
        """One quantity at every result point, as [result point, part].

        Args:
            quantity: "settlement" (mm), "slope_x" or "slope_y" (radians), "mx", "my" or "mxy"
                (kNm/m, sagging positive), or "vx" or "vy" (kN/m).
            displacements: [freedom, part].
            upward: gives the soil's forces less the loads, as [force point, part] in kN. It is a
                function because only the moments and shears of rectangles need it.
        """

    @abstractmethod
    def release(self) -> None:
        """Free what `field` keeps for its next call."""

    @abstractmethod
    def at(self, points: Floats) -> Reader:
        """A function that interpolates a `field` at `points` [point, 2], giving [point, part]."""

    @abstractmethod
    def along(self, lines: Floats, parts: int) -> Reader:
        """A function that gives the mean of a `field` along each of `lines` [line, end, 2].

        `parts` is how many columns it will read in all, which decides how much to prepare.
        """

    @abstractmethod
    def facets(self) -> tuple[Ints, Floats]:
        """Small polygons that cover the slab: result points [facet, corner], and areas in m²."""

    @abstractmethod
    def _samples(self, loads: Sequence[Load]) -> Samples:
        """Quadrature points over as much of each load's footprint as is on the slab."""

    def along_again(self, lines: Floats, parts: int) -> Reader:
        """As `along`, but the last few are kept.

        The same lines are read for each stiffness of the walls, and each combination that lifts.
        """
        key, kept = lines.tobytes(), self._readers
        if key not in kept:
            if len(kept) == _KEPT_READERS:
                del kept[next(iter(kept))]
            kept[key] = self.along(lines, parts)
        return kept[key]

    @cached_property
    def _readers(self) -> dict[bytes, Reader]:
        """What `along_again` keeps, with the oldest first."""
        return {}

    @cached_property
    def to_freedoms(self) -> Sparse:
        """[freedom, force point]: adds each vertical force to its node's settlement freedom."""
        count = len(self.force_point_nodes)
        shape = 3 * len(self.nodes), count
        return scattered(3 * self.force_point_nodes, np.arange(count), np.ones(1), shape)

    @cached_property
    def cell_means(self) -> Sparse:
        """[cell, freedom]: turns displacements into the mean settlement of each cell.

        By virtual work, its transpose turns forces on the cells into forces at the freedoms.
        """
        return sparse((self.to_freedoms @ self.cell_shares).T)

    @cached_property
    def rigid_motions(self) -> Floats:
        """[freedom, 3]: the displacements of the rigid motions w = 1, w = x and w = y.

        Its transpose turns forces at the freedoms into their resultant, (ΣF, ΣF x, ΣF y).
        """
        motions = np.tile(np.eye(3), (len(self.nodes), 1))
        motions[::3, 1:] = self.nodes
        return motions

    @cached_property
    def plane_fit(self) -> Floats:
        """[2, result point]: turns a field into the slopes of its plane of least squares."""
        areas = self.result_areas
        offsets = self.result_points - areas @ self.result_points / areas.sum()
        return np.asarray(np.linalg.inv((offsets.T * areas) @ offsets) @ (offsets.T * areas))

    @property
    def pins(self) -> Ints:
        """The settlement freedoms of three nodes that are far apart and not in line.

        Three supports are statically determinate, so they hold the slab without straining it.
        """
        # Take the node farthest from the middle, the one farthest from that, and then the one
        # farthest from the line through those two.
        first = np.argmax(np.hypot(*(self.nodes - self.nodes.mean(axis=0)).T))
        offsets = self.nodes - self.nodes[first]
        second = np.argmax(np.hypot(*offsets.T))
        third = np.argmax(np.abs(offsets @ (offsets[second, ::-1] * [1, -1])))
        return 3 * np.array([first, second, third])

    def load_shares(self, loads: Sequence[Load]) -> Sparse:
        """The forces in kN from each unit load, as [force point, 2 + 3 × loads].

        The columns are the two `uniform_shares`, and then for each load a force of 1 kN, an mx of
        1 kNm and an my of 1 kNm. The pressure varies linearly over as much of a footprint as is
        on the slab, so the resultant is exact even where a footprint overhangs slightly.
        """
        shape = len(self.force_point_nodes), 2 + 3 * len(loads)
        uniform = weighted_rows(np.tile([0, 1], (shape[0], 1)), self.uniform_shares, shape[1])
        if not loads:
            return uniform
        found = self._samples(loads)
        centres = np.array([(load.x, load.y) for load in loads])
        # The pressure under a load is a + b x + c y about its centre. The footprint's area and
        # moments of area, in `inertia`, give the a, b and c for each unit force or moment.
        terms = np.insert(found.points - centres[found.loads, None], 0, 1.0, axis=2)
        weighted = terms * found.weights[:, :, None]
        inertia = np.zeros((len(loads), 3, 3))
        np.add.at(inertia, found.loads, weighted.transpose(0, 2, 1) @ terms)
        shares = found.shapes.transpose(0, 2, 1) @ weighted @ np.linalg.inv(inertia)[found.loads]
        columns = 2 + 3 * found.loads[:, None, None] + np.arange(3)
        return uniform + scattered(found.force_points[:, :, None], columns, shares, shape)
