"""Stiff walls as deep beams, which follow the slab's settlement.

A wall bears on the slab through *pads*, which are short lengths of its footprint. The beam has a
node at each pad's centre, whose settlement is the mean of the slab's over that pad. Its rotation
there is its own, and is condensed out. So the walls come down to one stiffness matrix among the
pads, and the mesh of the slab need not have nodes on them.

Each beam is a Timoshenko beam of the wall's width and height, in the slab's concrete and with no
flange. Walls that meet settle alike at their *junction*, so they pass vertical force directly from
one to the other, but no moment. Lengths are in m and forces in kN.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.linalg import block_diag

from raftxl.arrays import Floats
from raftxl.model.loads import Load
from raftxl.model.raft import SHEAR_FACTOR, Raft

# The share of its stiffness that a wall is assumed to keep when it has cracked and has doors. A
# ring keeps none, since unless a roof holds it round, it follows the slab by going oval.
REDUCED_STIFFNESS = 1 / 3

_TOUCHING = 0.02  # m. Walls with a smaller gap between them are taken to be cast together.
_JUNCTION_LENGTH = 0.05  # m. A junction is as stiff in shear as this length of the weaker wall.


@dataclass(frozen=True, eq=False)
class Beam:
    """One wall, with its forces for a settlement of 1 m at each of its pads.

    Attributes:
        stations: [pad], the distance of each pad's centre along the wall.
        stiffness: [pad, pad], the downward forces on the wall that hold it so.
        moments: [element, pad], the sagging moment at the start of the length between two pads.
        shears: [element, pad], the shear in that length.
        shear_rigidity: its GA in kN.
    """

    wall: Load
    stations: Floats
    stiffness: Floats
    moments: Floats
    shears: Floats
    shear_rigidity: float

    def settlement_at(self, point: Floats) -> Floats:
        """[pad]: the weights that give its settlement at a point on its line, or just beyond it.

        The two nearest pads are joined by a straight line, so a rigid motion is followed exactly.
        """
        station = self.wall.centre_line.stations(point[None])[0]
        before = int(
            np.clip(np.searchsorted(self.stations, station) - 1, 0, len(self.stations) - 2)
        )
        start, end = self.stations[before : before + 2]
        weights = np.zeros(len(self.stations))
        weights[before : before + 2] = np.array([end - station, station - start]) / (end - start)
        return weights


class WallBeams:
    """All of a raft's stiff walls. With `reduced`, each has its reduced stiffness.

    Attributes:
        pads: those of every wall in turn, as loads that give their footprints.
        beams: one for each wall.
    """

    def __init__(self, raft: Raft, loads: Sequence[Load], *, reduced: bool = False) -> None:
        walls = [load for load in loads if load.is_stiff]
        self.pads = [pad for wall in walls for pad in wall.patches]
        self.beams = [_beam(raft, wall, reduced=reduced) for wall in walls]
        starts = np.cumsum([0, *(len(wall.patches) for wall in walls)]).tolist()
        self._own_pads = [slice(start, end) for start, end in itertools.pairwise(starts)]

    @cached_property
    def stiffness(self) -> Floats:
        """[pad, pad] in kN/m: turns the pads' settlements into the forces that the walls take up.

        Such a force is downward on the wall, and so upward on the slab.
        """
        if not self.beams:
            return np.zeros((0, 0))
        matrix = np.asarray(block_diag(*(beam.stiffness for beam in self.beams)))
        footprints = np.array([beam.wall.footprint for beam in self.beams], dtype=object)
        touching = shapely.dwithin(footprints[:, None], footprints, _TOUCHING)
        for i, j in np.argwhere(np.triu(touching, 1)).tolist():
            first, second = self.beams[i], self.beams[j]
            if (junction := _junction(first.wall, second.wall)) is not None:
                slip = np.zeros(len(self.pads))  # one wall's settlement less the other's
                slip[self._own_pads[i]] = first.settlement_at(junction)
                slip[self._own_pads[j]] = -second.settlement_at(junction)
                spring = min(first.shear_rigidity, second.shear_rigidity) / _JUNCTION_LENGTH
                near = np.flatnonzero(slip)
                matrix[np.ix_(near, near)] += spring * np.outer(slip[near], slip[near])
        return matrix

    def forces(self, wall: int, settlements: Floats) -> tuple[Floats, Floats]:
        """The sagging moments in kNm and the shears in kN along one wall, each [element, part].

        `settlements` is [pad, part] in m, for the pads of all the walls.
        """
        beam, own = self.beams[wall], settlements[self._own_pads[wall]]
        return beam.moments @ own, beam.shears @ own


def _beam(raft: Raft, wall: Load, *, reduced: bool) -> Beam:
    """The beam of one wall. A ring's is closed by an element from its last pad to its first."""
    line, height = wall.centre_line, wall.height or 0.0
    modulus = 1000 * raft.E  # kPa
    bending_rigidity = modulus * line.width * height**3 / 12
    shear_rigidity = modulus / (2 * (1 + raft.poisson)) * SHEAR_FACTOR * line.width * height
    centres = np.array([(pad.x, pad.y) for pad in wall.patches])
    stations, count = line.stations(centres), len(centres)
    start = np.arange(count if line.is_ring else count - 1)
    end = (start + 1) % count
    lengths = ((stations[end] - stations[start]) % line.length)[:, None]

    # The freedoms are each pad's settlement, and then each pad's rotation. An element strains in
    # two ways. It bends, by the difference of its ends' rotations. And its chord turns away from
    # their mean, by shear and by double curvature. Both are [element, freedom].
    settlement, rotation = np.split(np.eye(2 * count), 2)
    bend = rotation[start] - rotation[end]
    sway = (settlement[end] - settlement[start]) / lengths - (rotation[start] + rotation[end]) / 2
    mid_moments = bending_rigidity / lengths * bend
    shears = sway / (1 / shear_rigidity + lengths**2 / (12 * bending_rigidity))
    matrix = bend.T @ mid_moments + sway.T @ (lengths * shears)

    # No couple acts on the wall, so its rotations follow from its settlements.
    rotations = -np.linalg.solve(matrix[count:, count:], matrix[count:, :count])
    shape = np.vstack([np.eye(count), rotations])
    if line.is_ring:
        # Unrolled, a ring that only tilts would seem to bend. So its tilt is taken out.
        plane = np.column_stack([np.ones(count), centres - line.centre])
        shape = shape - shape @ plane @ np.linalg.pinv(plane)
    share = 1.0 if not reduced else 0.0 if line.is_ring else REDUCED_STIFFNESS
    return Beam(
        wall,
        stations,
        stiffness=share * shape.T @ matrix @ shape,
        moments=share * (mid_moments - shears * lengths / 2) @ shape,
        shears=share * shears @ shape,
        shear_rigidity=share * shear_rigidity,
    )


def _junction(first: Load, second: Load) -> Floats | None:
    """The point at which the centre lines of two walls that touch meet, or None if they do not.

    A wall that butts against another stops short of that point, by about half the other's width.
    Rings, and walls that lie side by side, have no junction. They act together through the slab.
    """
    if first.is_ring or second.is_ring:
        return None
    lines = first.centre_line, second.centre_line
    ends = [line.points(np.array([0.0, line.length])) for line in lines]
    centre_lines = [shapely.LineString(each) for each in ends]
    gap = shapely.shortest_line(centre_lines[0], centre_lines[1])
    if gap.length < 1e-6:
        return np.array(gap.coords[0])
    directions = np.column_stack([end - start for start, end in ends])
    if abs(np.linalg.det(directions)) < 1e-9:
        return None
    along_first = np.linalg.solve(directions, ends[1][0] - ends[0][0])[0]
    crossing = ends[0][0] + along_first * directions[:, 0]
    reach = first.centre_line.width + second.centre_line.width
    is_near = shapely.dwithin(centre_lines, shapely.Point(crossing), reach).all()
    return np.asarray(crossing) if is_near else None
