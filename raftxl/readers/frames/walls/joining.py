"""Gives each joint the name of its wall, and makes a row for each such wall.

No load is moved, so each case keeps its total force and its moments.
"""

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools
from raftxl.errors import RaftError
from raftxl.model.load_kinds import is_action_heading
from raftxl.model.schedule import ScheduledLoad
from raftxl.model.walls import JOINT_TOLERANCE
from raftxl.notices import warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.walls.geometry import (
    NEAR,
    PlanWall,
    StraightWall,
    as_xy,
    butted,
)
from raftxl.readers.frames.walls.given import (
    is_column,
    pier_of,
    wall_of,
)
from raftxl.readers.frames.walls.junctions import shared_out
from raftxl.readers.frames.walls.naming import wall_rows
from raftxl.readers.frames.walls.rows import ROW_SPACING, JointRow, straight_rows, walls_along
from raftxl.readers.frames.walls.supported import supported_walls

# m. Walls that are this close are touching, and a joint is as near to one as to the other.
_TOUCHING = 0.002


def join_walls(
    loads: Sequence[ScheduledLoad],
    plan: Plan | None,
    shift: complex,
    wall_width: float | None,
    earlier: Sequence[ScheduledLoad],
    sized_later: Collection[str],
) -> list[ScheduledLoad]:
    """The loads, with `joint_of` for those that join a wall, and then a row for each wall.

    Last come the shares of any joints at junctions, which `junctions` describes.

    The walls among the `loads` are tried first, then the plan's, then rows of joints if there is a
    `wall_width`, and then the `earlier` walls. A row of joints that is still left is refused.

    Args:
        shift: what takes the loads to their places on the plan. The result is not shifted.
        earlier: the rows that the last import made for walls. Their names are used again.
        sized_later: the names of loads that have a size to fall back on, so may stand in a row.
    """
    joints = _Joints(loads)
    joints.join_typed(sized_later)
    if plan and joints.is_free.any():
        drawn = [each.moved(-shift) for each in plan.walls]
        found = supported_walls(drawn, joints.points, joints.is_loose)
        joints.join(found, f"that {plan.name} draws round them")
    if wall_width and (rows := joints.rows()):
        in_rows: Sequence[StraightWall] = walls_along(
            rows, joints.points, wall_width, joints.is_joined
        )
        if plan:
            in_rows = [each.moved(shift).within(plan.slab).moved(-shift) for each in in_rows]
        joints.join(in_rows, f"{wall_width:g} m wide along their rows")
    elif wall_width and not any(load.is_by_ends for load in loads):
        warn("wall_width is not used, since it finds no row of joints that have no size or wall.")
    joints.join_earlier(_still_needed(earlier, joints))
    joints.refuse_rows(sized_later, plan)
    return joints.with_walls(earlier)


def _still_needed(earlier: Sequence[ScheduledLoad], joints: "_Joints") -> list[PlanWall]:
    """The earlier walls that hold a free joint, and those that span between two of them.

    A wall of the second sort has joints only at its corners, which it shares with those walls.
    """
    walls = [wall for wall in map(wall_of, earlier) if wall]
    needed = [each for each in walls if each.holds(joints.points[joints.is_free]).any()]

    def spans(wall: PlanWall) -> bool:
        return sum(wall.footprint.distance(each.footprint) <= _TOUCHING for each in needed) > 1

    return [each for each in walls if each in needed or spans(each)]


class _Joints:
    """The loads that could be joints, and the walls that they have joined so far.

    Attributes:
        points: each one's place. The other arrays are in the same order.
        is_loose: whether it has no size, and is not said to be a column.
        is_joined: whether it has been given a wall.
    """

    def __init__(self, loads: Sequence[ScheduledLoad]) -> None:
        self._loads = loads
        self._indices = [
            at
            for at, load in enumerate(loads)
            if not load.joint_of and (is_column(load) if load.has_size else _may_join(load))
        ]
        joints = [loads[at] for at in self._indices]
        self._names = np.array([each.name for each in joints], dtype=object)
        self.points = np.array([complex(*each.place) for each in joints], dtype=complex)
        self.is_loose = np.array(
            [not each.has_size and each.get("kind") != "column" for each in joints], dtype=bool
        )
        self._given_walls = [wall for each in loads if (wall := wall_of(each) or pier_of(each))]
        self._walls: list[PlanWall] = []
        self._typed: list[ScheduledLoad] = []  # the rows of those `_walls` that were given
        self._wall_at = np.full(len(joints), -1)  # each joint's index in `_walls`

    @property
    def is_joined(self) -> Bools:
        return np.asarray(self._wall_at >= 0)

    @property
    def is_free(self) -> Bools:
        """Whether each is loose and still has no wall."""
        return np.asarray(self.is_loose & ~self.is_joined)

    def rows(self, is_loose: Bools | None = None) -> list[JointRow]:
        """The straight rows that need a wall. `is_loose` may count fewer joints as loose."""
        is_loose = self.is_loose if is_loose is None else is_loose
        if not (is_loose & ~self.is_joined).any():
            return []
        return straight_rows(self.points, is_loose, self.is_joined, self._walls)

    def join_typed(self, sized_later: Collection[str]) -> None:
        """Give the loose joints to the walls that the loads list by their ends or as rings.

        A wall that already has a load or joints takes them only if they stand in a row. Otherwise
        they are more likely to be columns that still need a size.
        """
        listed_walls = [(row, wall) for row in self._loads if (wall := wall_of(row))]
        if not listed_walls:
            return
        named = {load.joint_of.casefold() for load in self._loads}
        rows = self._unsized_rows(sized_later)
        walls = []
        for row, wall in listed_walls:
            has_load = any(value for heading, value in row.items() if is_action_heading(heading))
            is_waiting = not (has_load or row.name.casefold() in named)
            held = wall.holds(self.points) & self.is_loose
            if held.any() and (is_waiting or any(held[each].sum() > 2 for each in rows)):
                self._typed.append(row)
                walls.append(wall)
        self._add(walls, walls, "that the loads list")

    def join(self, walls: Sequence[PlanWall], whence: str) -> None:
        """Add these walls, butted together, and give each joint that they hold to the nearest.

        A joint that is in two walls goes to the first. `whence` ends the note of what was joined.
        """
        self._add(walls, butted(walls, self._footprints), whence)

    def join_earlier(self, walls: Sequence[PlanWall]) -> None:
        """As `join`, for the walls of the last import.

        They already butt together. Butting them again would move a skew one by its rounding.
        """
        added = [each for wall in walls for each in butted([wall], self._footprints)]
        whence = "of the last import. If a wall has changed, give --plan or wall_width again"
        self._add(walls, added, whence)

    @property
    def _footprints(self) -> list[BaseGeometry]:
        """Those of all the walls that are known so far."""
        return [each.footprint for each in (*self._given_walls, *self._walls)]

    def _add(self, walls: Sequence[PlanWall], added: Sequence[PlanWall], whence: str) -> None:
        """Give each joint that the `walls` hold to the nearest of those `added` for them."""
        if not added:
            return
        is_held = np.any([each.holds(self.points) for each in walls], axis=0)
        footprints = np.array([each.footprint for each in added], dtype=object)
        distances = shapely.distance(footprints[:, None], shapely.points(as_xy(self.points)))
        least = distances.min(axis=0)
        nearest = np.argmax(distances <= least + _TOUCHING, axis=0)
        joins = (is_held & (least < JOINT_TOLERANCE)) | (self.is_loose & (least <= NEAR))
        joins &= ~self.is_joined
        self._wall_at[joins] = len(self._walls) + nearest[joins]
        self._walls += added
        loose, columns = (int((joins & sort).sum()) for sort in (self.is_loose, ~self.is_loose))
        joined = _counted(loose, "joint")
        if columns:
            joined += f" and {_counted(columns, 'column')}"
        warn(f"Joined {joined} into {_counted(len(added), 'wall')} {whence}.")

    def refuse_rows(self, sized_later: Collection[str], plan: Plan | None) -> None:
        """Refuse joints that stand in a row with no wall, unless they have sizes to fall back on.

        As columns they would give hundreds of checks, and none of them the wall's.
        """
        if not (rows := self._unsized_rows(sized_later)):
            return
        others = f" So do those of {_counted(len(rows) - 1, 'more row')}." if rows[1:] else ""
        drawing = (
            f"draw the walls on a layer of columns in the --plan, as {plan.name} shows none there"
            if plan
            else "a --plan that draws the walls"
        )
        raise RaftError(
            f"The joints {listed(self._names[rows[0]], most=4)} stand in a straight row, at most "
            f"{ROW_SPACING:g} m apart, as a wall's do.{others} Give --set wall_width= in m to join "
            f"each row into a wall, or {drawing}. If they are columns, give them size_x and size_y."
        )

    def _unsized_rows(self, sized_later: Collection[str]) -> list[JointRow]:
        """The rows that need a wall, of joints that have no size to fall back on."""
        has_size = np.array([name in sized_later for name in self._names], dtype=bool)
        return self.rows(self.is_loose & ~has_size)

    def with_walls(self, earlier: Sequence[ScheduledLoad]) -> list[ScheduledLoad]:
        """All the loads, with each joint naming its wall, then the walls, and then any shares."""
        taken = {load.name for load in self._loads}
        made = wall_rows(self._walls[len(self._typed) :], earlier, taken)
        loads, walls, joined = list(self._loads), [*self._typed, *made], set()
        for at, wall in zip(self._indices, self._wall_at.tolist(), strict=True):
            if wall >= 0:
                loads[at] = ScheduledLoad({**loads[at], "joint_of": walls[wall].name})
                joined.add(at)
        made.sort(key=lambda each: (len(each.name), each.name))
        loads, shares = shared_out(loads, [*self._typed, *made], joined)
        return [*loads, *made, *shares]


def _may_join(load: ScheduledLoad) -> bool:
    """Whether a load that has no size could be a joint. An area or a line load cannot."""
    is_line_load = any(value and heading.endswith("_per_m") for heading, value in load.items())
    return not is_line_load and load.get("kind") != "area"


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
