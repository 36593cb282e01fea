"""Stiff walls as deep beams, which follow the slab's settlement.

A wall bears on the slab through *pads*, which are short lengths of its footprint. The beam has a
node at each pad's centre, whose settlement is the mean of the slab's over that pad. Its rotation
there is its own, and is condensed out. So the walls come down to one stiffness matrix among the
pads, and the mesh of the slab need not have nodes on them.

Each beam is a Timoshenko beam of the wall's width and height, in the slab's concrete and with no
flange. Walls that meet settle alike at their *junction*, so they pass vertical force directly from
one to the other, but no moment. Lengths are in m and forces in kN.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from raftxl.arrays import Floats, Ints
from raftxl.model.loads import Load
from raftxl.model.raft import SHEAR_FACTOR, Raft

# The share of its stiffness that a wall is assumed to keep when it has cracked and has doors. A
# ring keeps none, since unless a roof holds it round, it follows the slab by going oval.
REDUCED_STIFFNESS = 1 / 3

_TOUCHING = 0.02  # m. Walls with a smaller gap between them are taken to be cast together.
# m. A junction gives way in shear as much as this length of each wall, and any length by which it
# lies beyond that wall's last pad.
_JUNCTION_LENGTH = 0.05


class WallBeams:
    """All of a raft's stiff walls. With `reduced`, each has its reduced stiffness.

    Attributes:
        walls: those of the loads that are stiff.
        pads: those of every wall in turn, as loads that give their footprints.
        stiffness: [pad, pad] in kN/m. It turns the pads' settlements into the forces that the walls
            take up, which are downward on the walls and so upward on the slab.
    """

    def __init__(self, raft: Raft, loads: Sequence[Load], *, reduced: bool = False) -> None:
        self.walls = [load for load in loads if load.is_stiff]
        self.pads = [pad for wall in self.walls for pad in wall.patches]
        # The freedoms are every pad's settlement, and then every pad's rotation.
        count, self._beams = len(self.pads), list[_Beam]()
        matrix, start = np.zeros((2 * count, 2 * count)), 0
        for wall in self.walls:
            own = start + np.arange(len(wall.patches))
            beam = _Beam(raft, wall, np.append(own, count + own))
            matrix[np.ix_(beam.freedoms, beam.freedoms)] = beam.stiffness
            self._beams.append(beam)
            start += len(own)
        self._join(matrix)

        # No couple acts on the walls from outside, so their rotations follow from the settlements.
        # `shape` is [freedom, pad]: how the walls move when one pad settles by 1 m.
        rotations = -np.linalg.solve(matrix[count:, count:], matrix[count:, :count])
        shape, share = np.vstack([np.eye(count), rotations]), np.ones(count)
        for beam in self._beams:
            own = beam.freedoms[: len(beam.stations)]
            if beam.wall.is_ring:
                # Unrolled, a ring that only tilts would seem to bend. So its tilt is taken out.
                plane = np.column_stack([np.ones(len(own)), beam.centres - beam.centres.mean(0)])
                shape[:, own] -= shape[:, own] @ plane @ np.linalg.pinv(plane)
            if reduced:
                share[own] = 0.0 if beam.wall.is_ring else REDUCED_STIFFNESS
        self._shape = shape * share
        self.stiffness = np.asarray(shape.T @ matrix @ self._shape)

    def forces(self, wall: int, settlements: Floats) -> tuple[Floats, Floats]:
        """The sagging moments in kNm and the shears in kN along one wall.

        `settlements` is [pad, part] in m, for the pads of all the walls. The moments are at each of
        this wall's pads, and the shears are between them. Both have the part as their last axis.
        """
        beam = self._beams[wall]
        movements = self._shape[beam.freedoms] @ settlements
        return beam.moments @ movements, beam.shears @ movements

    def _join(self, matrix: Floats) -> None:
        """Add to `matrix` [freedom, freedom] a stiff spring between the walls at each junction."""
        footprints = np.array([wall.footprint for wall in self.walls], dtype=object)
        touching = shapely.dwithin(footprints[:, None], footprints, _TOUCHING)
        for i, j in np.argwhere(np.triu(touching, 1)).tolist():
            first, second = self._beams[i], self._beams[j]
            if (junction := _junction(first.wall, second.wall)) is not None:
                (one, gives), (other, yields) = first.at(junction), second.at(junction)
                both, slip = np.append(first.freedoms, second.freedoms), np.append(one, -other)
                matrix[np.ix_(both, both)] += np.outer(slip, slip) / (gives + yields)


class _Beam:
    """One wall. Its own freedoms are each pad's settlement, and then each pad's rotation.

    An *element* is the length between two pads. A ring is closed by one from its last to its first.

    Attributes:
        freedoms: the numbers of its own freedoms, among those of all the walls.
        centres, stations: each pad's centre, and the distance of that along the wall.
        stiffness: [freedom, freedom].
        moments, shears: [place, freedom]. They turn its movements into the forces that
            `WallBeams.forces` gives.
    """

    def __init__(self, raft: Raft, wall: Load, freedoms: Ints) -> None:
        self.wall, self.freedoms = wall, freedoms
        line, height = wall.centre_line, wall.height or 0.0
        modulus = 1000 * raft.E  # kPa
        bending_rigidity = modulus * line.width * height**3 / 12
        shear_modulus = modulus / (2 * (1 + raft.poisson))
        self._shear_rigidity = shear_modulus * SHEAR_FACTOR * line.width * height
        self.centres = np.array([(pad.x, pad.y) for pad in wall.patches])
        self.stations, count = line.stations(self.centres), len(self.centres)
        start = np.arange(count if line.is_ring else count - 1)
        end = (start + 1) % count
        lengths = ((self.stations[end] - self.stations[start]) % line.length)[:, None]

        # An element strains in two ways. It bends, by the difference of its ends' rotations. And
        # its chord sways from their mean, by shear and by double curvature. Both arrays are
        # [element, freedom].
        settlement, rotation = np.split(np.eye(2 * count), 2)
        bend, mean_rotation = rotation[start] - rotation[end], (rotation[start] + rotation[end]) / 2
        sway = (settlement[end] - settlement[start]) / lengths - mean_rotation
        at_middle = bending_rigidity / lengths * bend
        self.shears = sway / (1 / self._shear_rigidity + lengths**2 / (12 * bending_rigidity))
        self.stiffness = bend.T @ at_middle + sway.T @ (lengths * self.shears)
        to_ends = self.shears * lengths / 2
        self.moments = np.vstack([at_middle - to_ends, (at_middle + to_ends)[-1:]])[:count]

    def at(self, point: Floats) -> tuple[Floats, float]:
        """The weights [freedom] that give its settlement at a junction, and its give there in m/kN.

        Between two pads the wall is taken as straight. Beyond its last pad it is a short
        cantilever. Either way, a rigid motion is followed exactly.
        """
        station = self.wall.centre_line.stations(point[None])[0]
        nearest = np.clip(station, self.stations[0], self.stations[-1])
        beside = [np.interp(nearest, self.stations, each) for each in np.eye(len(self.stations))]
        weights = np.outer([1.0, station - nearest], beside).ravel()
        return weights, (_JUNCTION_LENGTH + abs(station - nearest)) / self._shear_rigidity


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
