"""Shares the load of a joint at a junction between the walls that meet there.

A frame program gives one reaction at a junction, for all the walls that meet in it. That load
belongs half way to the next joints along each of them, but `joint_of` names only one wall. So the
joint keeps the part for its own wall, and each other wall gets a *share*. That is a further row at
the same place, named as in "12 (W3)". Every force and moment is divided in the same proportions.

Where the walls are finely meshed, sharing would move the load very little, and is not done. It
comes in gradually as the mesh coarsens.
"""

import cmath
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from raftxl.model.load_kinds import is_action_heading
from raftxl.model.schedule import ScheduledLoad
from raftxl.model.spreading import CentreLine, stretches
from raftxl.model.walls import JOINT_TOLERANCE
from raftxl.notices import warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.columns import CENTRED
from raftxl.readers.frames.walls.geometry import (
    NEAR,
    PlanWall,
    Points,
    RingWall,
    as_xy,
    run_together,
)
from raftxl.readers.frames.walls.given import wall_of

# These limits are matters of judgement. Sharing begins at the first of each pair, and is whole at
# the second. One is the distance in m from the junction to the next joint of any wall there.
_FAR = (1.25, 1.5)
# The other is that distance over the length of a wall that lacks the joint, for short walls.
_FAR_FOR_ITS_LENGTH = (0.3, 0.4)
_DIGITS = 6  # of the fraction that is shared, and of each force in kN


@dataclass
class _Wall:
    """A wall, with the indices in the loads of its own joints and of those that it may share."""

    name: str
    shape: PlanWall
    own: list[int]
    met: list[int]

    def reach_of(self, joint: int, points: Points) -> tuple[float, float]:
        """The length of a joint's stretch, and its distance from the next joint, both in m.

        With a joint on each side, the further is taken. With none, the wall's length is.
        """
        joints = [*self.own, *self.met]
        line, places, at = _centre_line(self.shape), as_xy(points[joints]), joints.index(joint)
        start, end = stretches(line, places)[at]
        away = line.stations(places) - line.stations(places)[at]
        if line.is_ring:
            away = np.concatenate([away - line.length, away, away + line.length])
        gaps = [side[side > CENTRED].min() for side in (away, -away) if (side > CENTRED).any()]
        return float(end - start), float(max(gaps, default=line.length))


def shared_out(
    loads: Sequence[ScheduledLoad], wall_rows: Sequence[ScheduledLoad], joined: Collection[int]
) -> tuple[list[ScheduledLoad], list[ScheduledLoad]]:
    """The `loads` less what they share between these walls, and then the shares.

    Only the loads whose indices are in `joined` are shared. The rest named their walls themselves.
    A column at a junction keeps all its load. Its shares are empty, and only end the stretches of
    the joints next to it, as the column itself does in its own wall.
    """
    points = np.array([complex(*load.place) for load in loads])
    walls = {
        row.name: _Wall(row.name, shape, _joints_of(row, loads), [])
        for row in wall_rows
        if (shape := wall_of(row))
    }
    for wall in walls.values():
        wall.met = [at for at in _met_by(wall, walls, points) if at in joined]
    kept, shares = list(loads), []
    for joint in sorted({joint for wall in walls.values() for joint in wall.met}):
        load = loads[joint]
        others = [wall for wall in walls.values() if joint in wall.met]
        for name, fraction in _fractions(joint, walls[load.joint_of], others, points).items():
            share = _share(load, name, 0.0 if load.has_size else fraction)
            left = {
                heading: round(float(kept[joint][heading]) - float(share[heading]), 2 * _DIGITS)
                for heading in filter(is_action_heading, share)
            }
            kept[joint] = ScheduledLoad({**kept[joint], **left})
            shares.append(share)
    _note(shares)
    return kept, shares


def _joints_of(wall: ScheduledLoad, loads: Sequence[ScheduledLoad]) -> list[int]:
    name = wall.name.casefold()
    return [at for at, load in enumerate(loads) if load.joint_of.casefold() == name]


def _met_by(wall: _Wall, walls: Mapping[str, _Wall], points: Points) -> list[int]:
    """The joints of other walls that stand where this wall meets them, one for each junction."""
    shape = wall.shape
    met: list[int] = []
    for other in walls.values():
        if other is wall or shape.footprint.distance(other.shape.footprint) > CENTRED:
            continue
        joints = np.array(other.own, dtype=int)
        offsets = shape.offsets(points[joints])
        # A wall that lies alongside this one touches it, but makes no junction with it.
        margin = 0.0 if run_together(shape, other.shape) else NEAR
        distances = shapely.distance(shape.footprint, shapely.points(as_xy(points[joints])))
        furthest = max(JOINT_TOLERANCE, other.shape.width - CENTRED)
        is_at_junction = (offsets <= shape.width / 2 + margin) & (distances < furthest)
        across = (shape.width + other.shape.width) / 2 + NEAR
        for joint in joints[is_at_junction][np.argsort(offsets[is_at_junction])].tolist():
            if not (np.abs(points[[*wall.own, *met]] - points[joint]) <= across).any():
                met.append(joint)
    return met


def _fractions(joint: int, own: _Wall, others: Sequence[_Wall], points: Points) -> dict[str, float]:
    """The fraction of a joint's load that each of the other walls takes, if any, by its name."""
    lengths, gaps = np.transpose([wall.reach_of(joint, points) for wall in (own, *others)])
    relative = gaps[1:] / [wall.shape.length for wall in others]
    coarseness = max(
        np.interp(gaps.max(), _FAR, (0, 1)), np.interp(relative.max(), _FAR_FOR_ITS_LENGTH, (0, 1))
    )
    fractions = (coarseness * lengths[1:] / lengths.sum()).round(_DIGITS).tolist()
    return {wall.name: each for wall, each in zip(others, fractions, strict=True) if each}


def _share(joint: ScheduledLoad, wall: str, fraction: float) -> ScheduledLoad:
    """The row that gives this fraction of a joint's forces and moments to another wall."""
    actions = {
        heading: round(fraction * float(value), _DIGITS) + 0.0
        for heading, value in joint.items()
        if is_action_heading(heading)
    }
    place = {"x": joint["x"], "y": joint["y"]}
    return ScheduledLoad({"name": joint.name_in(wall), **place, "joint_of": wall, **actions})


def _centre_line(wall: PlanWall) -> CentreLine:
    if isinstance(wall, RingWall):
        centre = (wall.centre.real, wall.centre.imag)
        return CentreLine(centre, wall.length, wall.width, is_ring=True)
    middle = (wall.start + wall.end) / 2
    angle = cmath.phase(wall.direction)
    return CentreLine((middle.real, middle.imag), wall.length, wall.width, angle)


def _note(shares: Sequence[ScheduledLoad]) -> None:
    if names := [each.name for each in shares]:
        warn(
            "A joint at a junction is shared between the walls that meet there, where their next "
            f"joints are far from it. The other walls' parts are {listed(names)}. Each joint's "
            "rows add up to its reaction."
        )
