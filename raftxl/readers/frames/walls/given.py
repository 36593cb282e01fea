"""Says what a row of the loads already is in plan: a wall, a pier or a column."""

import cmath
import math

from raftxl.model.loads import WALL_ASPECT
from raftxl.model.schedule import ScheduledLoad
from raftxl.readers.frames.walls.geometry import PlanWall, RingWall, StraightWall

# m. A load with a longer side than this is not taken for a column within a wall.
LONGEST_IN_A_WALL = 2.0


def wall_of(row: ScheduledLoad) -> PlanWall | None:
    """The wall that a row gives by its ends or as a ring, or None if it does neither."""
    if "width" not in row:
        return None
    width = float(row["width"])
    if row.is_by_ends:
        start, end = (complex(*each) for each in row.ends)
        return StraightWall(start, end, width) if start != end else None
    diameter = float(row.get("diameter", 0.0))
    return RingWall(complex(*row.place), diameter, width) if diameter else None


def rectangle_of(load: ScheduledLoad) -> StraightWall | None:
    """The rectangle that a load's centre and sizes give, or None if it has no such sizes."""
    along_x, along_y, angle = (float(load.get(key, 0.0)) for key in ("size_x", "size_y", "angle"))
    width, length = sorted((along_x, along_y))
    if not width:
        return None
    half = cmath.rect(length / 2, math.radians(angle + (90 if along_y > along_x else 0)))
    centre = complex(*load.place)
    return StraightWall(centre - half, centre + half, width)


def pier_of(load: ScheduledLoad) -> StraightWall | None:
    """The wall that a load is by its centre and its sizes, or None if it is not one."""
    wall = None if load.get("kind") in ("column", "area") else rectangle_of(load)
    return wall if wall and wall.length > WALL_ASPECT * wall.width else None


def is_column(load: ScheduledLoad) -> bool:
    """Whether a load that has a size could be a column within a wall."""
    if "width" in load or load.get("kind") in ("wall", "area"):
        return False
    longest = max(float(load.get(size, 0.0)) for size in ("size_x", "size_y", "diameter"))
    return longest <= LONGEST_IN_A_WALL and pier_of(load) is None
