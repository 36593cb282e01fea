"""Finds the ends and outside corners of walls, and draws the open perimeters round them.

An *end* is a place where the outline of one wall, or of several that touch, turns outward. It turns
by 180° at a free end, by 90° at the corner of a core, and not at all at the back of a T. An *arm*
is a wall as it runs away from an end. The *tip* is the concrete at the end itself, which includes
any column that stands there. A perimeter has three *parts*: a *leg* beside each of the two outer
arms, and the *head* that joins them round the tip. Each side of a column in the midst of a stiff
wall is taken as the back of a T, since nearly all of its shear leaves by those two sides.

         leg                              leg
      +--------- . .                  +--------- . .
      |   ###########                 |   ###########
    head  ###########  a free end   head  ###            a corner
      |                               |   ###
      +--------- . .                 leg  ###

Lengths are in m, and angles in radians.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints
from raftxl.design import geometry
from raftxl.design.layout import TOUCHING, Layout

# The numbers here are assumptions, and do not come from either design code.

# In effective depths. A leg runs this far back from its corner, and at least the second number past
# the back of the tip.
LEG, _PAST_THE_TIP = 1.5, 0.5
# A wall takes a share of the shear at another's end only if it has this fraction of its weight.
COMPARABLE = 0.3
# Where the outline turns by less than this, it is taken to be straight.
_STRAIGHT = np.radians(15)
# A tip that turns by more than this has a front face, and not just one corner.
_SHARP = np.radians(100)
# The number of chords round each corner of a rounded perimeter.
_ARC_STEPS = 6


@dataclass(frozen=True, eq=False)
class WallEnd:
    """One end or outside corner. Everything in it is in anticlockwise order round the tip.

    Attributes:
        name: its place in the table of checks, such as "W1 + W2, corner".
        members: the indices of the walls that meet there, and of any columns at the tip.
        owner: the index of the load whose extra bars and links count there.
        weight: from 0 to 1. It fades the check in as a column grows into a wall.
        turn: the angle by which the outline turns.
        centre: a point within the tip, as x and y.
        corners: [corner, x and y], of the tip.
        normals: [corner + 1, x and y]. The outward normals of the faces beside those corners.
        tip: [leg]. How far the tip reaches back along each outer arm, from its corner.
        longest: [leg]. The longest that each leg may be, which is half way along its arm.
        width: the tip's greatest size.
    """

    name: str
    members: tuple[int, ...]
    owner: int
    weight: float
    turn: float
    centre: Floats
    corners: Floats
    normals: Floats
    tip: Floats
    longest: Floats
    width: float

    def faces(self, d: float) -> Floats:
        """Return the line of the outer faces beside the perimeter, as [point, x and y].

        It runs from the back of one leg, round the tip's corners, to the back of the other. `d` is
        the effective depth.
        """
        legs = np.minimum(np.maximum(LEG * d, self.tip + _PAST_THE_TIP * d), self.longest)
        backs = self.corners[[0, -1]] + legs[:, None] * _along_arms(self.normals)
        return np.vstack([backs[0], self.corners, backs[1]])

    def zone(self, d: float) -> BaseGeometry:
        """Return a convex area that holds the tip, and each arm as far back as the legs run."""
        faces = self.faces(d)
        behind = faces[[0, -1]] - max(LEG * d, self.width) * self.normals[[0, -1]]
        # At a free end, the other face already bounds the area.
        is_open = self.turn < _SHARP
        return shapely.LineString(np.vstack([faces, behind]) if is_open else faces).convex_hull

    def parts(self, distance: float, d: float, *, rounded: bool) -> tuple[Floats, Floats, Floats]:
        """Return the perimeter at `distance` from the faces: a leg, the head and the other leg.

        Each is [point, x and y]. The head has no length where the outline does not turn.
        """
        faces, head = self.faces(d), []
        for corner, pair in zip(self.corners, itertools.pairwise(self.normals), strict=True):
            head.append(corner + distance * _round_corner(*pair, rounded=rounded))
        first, last = faces[:2], faces[-2:]
        return (
            first + distance * self.normals[0],
            np.vstack(head),
            last + distance * self.normals[-1],
        )


class _Arm(NamedTuple):
    """A wall's index, the `angle` in which it runs away from an end, and where it stops."""

    wall: int
    angle: float
    far_end: Floats


def wall_ends(layout: Layout) -> list[WallEnd]:
    """Return each end and outside corner of the straight walls, then the sides of their columns."""
    walls = _Walls(layout)
    found: list[WallEnd] = []
    for wall, side in itertools.product(walls.indices.tolist(), (0, 1)):
        end = walls.end_of(wall, side)
        # Each wall at a corner finds the same corner.
        if end and end.weight > 0 and not any(_are_alike(end, other) for other in found):
            found.append(end)
    at_tips = {load for end in found for load in end.members}
    for wall in walls.indices.tolist():
        for column in sorted(set(walls.columns_within(wall)) - at_tips):
            found += walls.sides_of(column, wall)
    return found


class _Walls:
    """The straight walls of a layout, and how they meet. Its arrays are by load."""

    def __init__(self, layout: Layout) -> None:
        self._layout, loads = layout, layout.loads
        self._is_wall = np.array([load.is_wall and not load.is_ring for load in loads], dtype=bool)
        self._is_stiff = np.array([load.is_stiff for load in loads], dtype=bool)
        self._is_column = layout.is_column & (layout.as_long < 1) & ~layout.is_minor
        self._is_column &= ~self._is_wall
        self.indices = np.flatnonzero(self._is_wall)
        # A stiff wall that is given in short lengths gathers its force as one long wall does.
        # The weight rises quickly at first, since a column's perimeters soon understate the ends.
        self._weight = 1 - (1 - layout.as_joined_wall) ** 2

    def end_of(self, wall: int, side: int) -> WallEnd | None:
        """Return what lies at a wall's start (`side` 0) or finish, if that needs its own check."""
        layout, line = self._layout, self._layout.loads[wall].centre_line
        face = self._cross_section(wall, side * line.length)
        is_there = shapely.dwithin(layout.footprints, shapely.linestrings(face), TOUCHING)
        walls = np.flatnonzero(is_there & self._can_carry_on(wall))
        # A wall that stops against a much heavier or stiffer one has no end to speak of.
        if not all(self._can_carry_on(other)[wall] for other in walls.tolist()):
            return None
        columns = np.flatnonzero(is_there & self._is_column)
        # A column's closed perimeters take in a wall that is only a load.
        if len(columns) and not self._is_stiff[wall]:
            return None

        centre = face.mean(axis=0)
        arms, tip = self._arms_and_tip(walls, centre)
        if not arms:
            return None
        first, second, turn = _outer_arms(arms)
        if turn < (-_STRAIGHT if len(arms) > 2 else _STRAIGHT):
            return None
        tip = np.vstack([tip, shapely.get_coordinates(layout.footprints[columns])])
        corners, normals = _outside_of(tip, first.angle, turn)

        along, start = _along_arms(normals), corners[[0, -1]]
        tip_length = (tip @ along.T).max(axis=0) - np.vecdot(start, along)
        arm_length = np.vecdot([first.far_end, second.far_end] - start, along)
        # A column's bars run both ways, so they serve better than a wall's.
        owners = columns if len(columns) else walls
        return WallEnd(
            name=self._name(walls, side, len(arms), turn),
            members=(*walls.tolist(), *columns.tolist()),
            owner=int(owners[layout.weight[owners].round(6).argmax()]),
            weight=float(self._weight[walls].max()),
            turn=max(turn, 0.0),
            centre=tip.mean(axis=0) - 0.01 * normals.mean(axis=0),
            corners=corners,
            normals=normals,
            tip=tip_length,
            longest=(tip_length + np.maximum(arm_length, tip_length)) / 2,
            width=float(np.hypot(*np.ptp(tip, axis=0))),
        )

    def columns_within(self, wall: int) -> list[int]:
        """Return the columns that touch a wall, if it is stiff and is not itself a column."""
        if not (self._is_stiff[wall] and self._weight[wall] > 0):
            return []
        footprints = self._layout.footprints
        is_touching = shapely.dwithin(footprints, footprints[wall], TOUCHING)
        return [int(column) for column in np.flatnonzero(is_touching & self._is_column)]

    def sides_of(self, column: int, wall: int) -> Iterator[WallEnd]:
        """Yield the two sides of a column within a stiff wall, left and right along the wall."""
        layout, line = self._layout, self._layout.loads[wall].centre_line
        station = float(np.clip(line.stations(layout.centres[[column]])[0], 0, line.length))
        outline = shapely.get_coordinates(layout.footprints[column])[:-1]
        tip = np.vstack([outline, self._cross_section(wall, station)])
        stops = line.points(np.array([0, line.length]))
        for side, angle in (("left", line.angle), ("right", line.angle + np.pi)):
            corners, normals = _outside_of(tip, angle, 0.0)
            along = _along_arms(normals)
            tip_length, arm_length = (
                ((each - corners) @ along.T).max(axis=0) for each in (tip, stops)
            )
            yield WallEnd(
                name=f"{layout.loads[wall].name} + {layout.loads[column].name}, {side} side",
                members=(wall, column),
                owner=column,
                weight=float(self._weight[wall]),
                turn=0.0,
                centre=layout.centres[column],
                corners=corners,
                normals=normals,
                tip=tip_length,
                longest=np.maximum(arm_length, tip_length),
                width=float(np.hypot(*np.ptp(tip, axis=0))),
            )

    def _can_carry_on(self, wall: int) -> Bools:
        """Return which loads would keep this wall's force from gathering, if it ended on them."""
        weight = self._layout.weight
        is_heavy = (weight >= COMPARABLE * weight[wall]) & ~self._is_stiff[wall]
        return np.asarray(self._is_wall & (self._is_stiff | is_heavy))

    def _cross_section(self, wall: int, station: float) -> Floats:
        """Return the points on a wall's two faces at a station, as [face, x and y]."""
        line = self._layout.loads[wall].centre_line
        across = geometry.axes(line.angle)[1] * line.width / 2
        return np.asarray(line.points(np.array([station])) + np.array([-across, across]))

    def _arms_and_tip(self, walls: Ints, centre: Floats) -> tuple[list[_Arm], Floats]:
        """Return the arms that leave `centre`, and points [point, x and y] round the walls' tip.

        A wall that runs on for no more than the walls' width is part of the tip, and not an arm.
        """
        lines = {wall: self._layout.loads[wall].centre_line for wall in walls.tolist()}
        widest = max(line.width for line in lines.values())
        arms, tip = [], []
        for wall, line in lines.items():
            station = float(line.stations(centre[None])[0])
            stubs = []
            for stop, angle in ((0.0, line.angle + np.pi), (line.length, line.angle)):
                if (stop - station) * (1 if stop else -1) > widest + TOUCHING:
                    arms.append(_Arm(wall, angle, line.points(np.array([stop]))[0]))
                else:
                    stubs.append(stop)
            tip += [self._cross_section(wall, each) for each in stubs or [station]]
        return arms, np.vstack(tip)

    def _name(self, walls: Ints, side: int, arms: int, turn: float) -> str:
        names = " + ".join(self._layout.loads[wall].name for wall in walls)
        if arms == 1:
            return f"{names}, end {'AB'[side]}"
        return f"{names}, {'corner' if turn >= _STRAIGHT else 'junction'}"


def _outer_arms(arms: list[_Arm]) -> tuple[_Arm, _Arm, float]:
    """Return the arms before and after the widest gap, and the gap's angle less a half turn."""
    arms = sorted(arms, key=lambda arm: arm.angle % (2 * np.pi))
    angles = np.array([arm.angle for arm in arms]) % (2 * np.pi)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    widest = int(gaps.argmax())
    return arms[widest], arms[(widest + 1) % len(arms)], float(gaps[widest] - np.pi)


def _outside_of(tip: Floats, first_arm: float, turn: float) -> tuple[Floats, Floats]:
    """Return the `corners` and `normals` of an end, from the points round its tip.

    Each face is the line with its normal that just touches the tip. So the notch is filled in where
    two walls were given by centre lines that end at one point. `first_arm` is that arm's angle.
    """
    if turn < _STRAIGHT:
        normal, centre = geometry.axes(first_arm + turn / 2)[1], tip.mean(axis=0)
        return (centre + ((tip - centre) @ normal).max() * normal)[None], np.array([normal] * 2)
    normals = geometry.axes(first_arm + np.linspace(0, turn, 3 if turn > _SHARP else 2))[:, 1]
    stations = (tip @ normals.T).max(axis=0)
    pairs = [[face, face + 1] for face in range(len(normals) - 1)]
    return np.array([np.linalg.solve(normals[pair], stations[pair]) for pair in pairs]), normals


def _along_arms(normals: Floats) -> Floats:
    """Return the directions [leg, x and y] in which the two legs run back from the tip."""
    return np.asarray(normals[[0, -1], ::-1] * [[1, -1], [-1, 1]])


def _round_corner(first: Floats, second: Floats, *, rounded: bool) -> Floats:
    """Return the line at a unit distance from a corner between faces with these two normals."""
    if not rounded:
        return np.array([first, (first + second) / (1 + first @ second), second])
    turned = np.linspace(0, np.arccos(np.clip(first @ second, -1, 1)), _ARC_STEPS + 1)
    return np.asarray(geometry.axes(np.arctan2(first[1], first[0]) + turned)[:, 0])


def _are_alike(first: WallEnd, second: WallEnd) -> bool:
    """Return whether two ends are the same place, found from different walls."""
    is_near = np.hypot(*(first.centre - second.centre)) < max(first.width, second.width)
    return bool(is_near and first.normals.sum(axis=0) @ second.normals.sum(axis=0) > 0)
