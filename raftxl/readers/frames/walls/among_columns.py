"""Tells a column in a wall from a core of walls, where one drawn shape has several loads in it."""

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.model.schedule import ScheduledLoad
from raftxl.readers.frames.columns import DrawnColumn
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.shapes import sides
from raftxl.readers.frames.walls.drawn import THICKEST
from raftxl.readers.frames.walls.geometry import NEAR
from raftxl.readers.frames.walls.given import rectangle_of


def is_in_wall(column: DrawnColumn, plan: Plan) -> bool:
    """Whether a drawn shape stands in a wall that is much longer than itself."""
    longest = max(map(abs, sides(column.polygon)))
    return any(
        each.wall.length > 2 * longest and each.room.footprint.intersects(column.polygon.centroid)
        for each in plan.walls
    )


def is_a_core(load: ScheduledLoad, plan: Plan, points: Floats) -> bool:
    """Whether a load's size is that of a whole core, in one of whose walls it stands.

    It is if it is wider than any wall, and takes in others of the `points` [load, x and y]. Both
    are in the plan's positions.
    """
    rectangle = rectangle_of(load)
    if rectangle is None or rectangle.width <= THICKEST:
        return False
    others = shapely.contains_xy(rectangle.footprint.buffer(NEAR), *points.T).sum() - 1
    place = np.array([complex(*load.place)])
    return bool(others) and any(each.wall.holds(place).any() for each in plan.walls)
