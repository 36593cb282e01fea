"""Makes each wall whole, by giving it its joints and its height.

A *joint* is a row of the loads whose `joint_of` names a wall. One with no size is folded into that
wall, which is then a single `Load` however many joints it has. One with a size is a column within
the wall, and stays a load of its own. A *stiff* wall has a height, and bends with the slab.
"""

from collections.abc import Sequence

import shapely

from raftxl.errors import RaftError, quoted, suggestion
from raftxl.model.loads import WALL_ASPECT, Load
from raftxl.model.raft import Raft

MAX_JOINTS = 4_000
MAX_STIFF_LENGTH = 1_000  # m, of all the stiff walls together

# m. A joint may lie this far outside its wall. Frame models put joints on grid lines, and a joint
# at a corner lies in the wall that this one butts against. If that wall is thicker than this, the
# joint may lie as far out as its width.
JOINT_TOLERANCE = 0.5


def with_whole_walls(loads: Sequence[Load], raft: Raft) -> tuple[Load, ...]:
    """The loads, with each wall given its joints and its height. Their names must all differ.

    Loads that have been through here before come back unchanged.
    """
    by_name = {load.name.casefold(): load for load in loads}
    joints: dict[str, list[Load]] = {}
    for load in loads:
        if load.joint_of:
            joints.setdefault(_wall_of(load, by_name).name, []).append(load)
    whole = tuple(
        _with_height(load.with_joints(joints.get(load.name, ())), raft)
        for load in loads
        if load.has_size
    )
    stiff_length = sum(load.centre_line.length for load in whole if load.is_stiff)
    if stiff_length > MAX_STIFF_LENGTH:
        raise RaftError(
            f"The walls with a height are {stiff_length:,.0f} m long in all; the limit is "
            f"{MAX_STIFF_LENGTH:,} m. Give minor walls a height of 0, or take the raft in parts."
        )
    return whole


def _wall_of(joint: Load, by_name: dict[str, Load]) -> Load:
    """The wall that a joint names. It must be among the loads, be a wall, and hold the joint."""
    named = f"{quoted(joint.name)} is a joint of {quoted(joint.joint_of)}"
    wall = by_name.get(str(joint.joint_of).casefold())
    if wall is None:
        walls = [load.name for load in by_name.values() if load.is_wall]
        raise RaftError(
            f"{named}, but no load has that name. Give that wall a row, with its ends and width. "
            f"{suggestion(str(joint.joint_of), walls) if walls else ''}".strip()
        )
    if wall.joint_of or not wall.is_wall:
        raise RaftError(
            f'{named}, which is not a wall. Give it by its ends and width, or its kind as "wall", '
            "and leave its own joint_of blank."
        )
    point = shapely.Point(joint.x, joint.y)
    distance = wall.footprint.distance(point)
    is_in_thick_wall = distance > JOINT_TOLERANCE and any(
        other.is_wall
        and other.footprint.distance(point) <= JOINT_TOLERANCE
        and distance <= other.centre_line.width
        for other in by_name.values()
    )
    if distance > JOINT_TOLERANCE and not is_in_thick_wall:
        raise RaftError(
            f"{named}, but lies {distance:.3g} m outside that wall. Correct its x and y or its "
            "joint_of, or the wall's ends."
        )
    return wall


def _with_height(load: Load, raft: Raft) -> Load:
    """The load, with the raft's `wall_height` if it is a wall that has no height of its own.

    A height on anything else is refused, since the user would take it to have stiffened the slab.
    """
    if load.height is None and load.is_wall and raft.wall_height:
        return load.moved(height=raft.wall_height)
    if load.height and not load.is_wall:
        raise RaftError(
            f"{quoted(load.name)} has a height, but is not a wall. A wall is given by its ends, or "
            f'is over {WALL_ASPECT:g} times as long as it is wide, or has the kind "wall". Give a '
            "core as its separate walls, and leave the height of a column or an area blank."
        )
    return load
