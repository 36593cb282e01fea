"""Warns of the columns and walls that a plan draws, but that no load stands for."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.model.loads import WALL_ASPECT
from raftxl.model.schedule import ScheduledLoad
from raftxl.notices import warn
from raftxl.readers.frames.columns import CENTRED, DrawnColumn
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.walls.given import LONGEST_IN_A_WALL, rectangle_of, wall_of


def note_left_out(
    plan: Plan, loads: Sequence[ScheduledLoad], shift: complex, empty: Sequence[DrawnColumn]
) -> None:
    """Warn of what is drawn but is not among `loads`, which `shift` takes onto the plan.

    `empty` are the shapes that have no load in them. One whose edge runs along the walls is not
    missed, since it is a length of those walls or a room between them.
    """
    walls = [wall.moved(shift).footprint for wall in map(wall_of, loads) if wall]
    along_walls = shapely.STRtree(walls)
    missed = [
        each.polygon for each in empty if _is_clear(each.polygon.exterior, along_walls, CENTRED)
    ]
    if missed:
        warn(
            f"{len(missed)} columns or walls in {plan.name} have no load, the first at "
            f"{_place(missed[0])}."
        )
    sized = [each.moved(shift).footprint for each in map(rectangle_of, loads) if each]
    explained = shapely.STRtree([*walls, *sized, *missed])
    for wall in (each.wall for each in plan.walls):
        is_long = wall.length > max(WALL_ASPECT * wall.width, LONGEST_IN_A_WALL)
        if is_long and _is_clear(wall.footprint.boundary, explained, wall.width):
            warn(
                f"Walls in {plan.name} that have no joints of their own are left out, the first "
                f"at {_place(wall.footprint)}. If one loads or stiffens the slab, give it a row."
            )
            return


def _is_clear(edge: BaseGeometry, shapes: shapely.STRtree, distance: float) -> bool:
    """Whether over half of an edge is more than `distance` m from all the shapes."""
    near = shapes.geometries[shapes.query(edge, "dwithin", distance)]
    return edge.difference(shapely.union_all(near).buffer(distance)).length > edge.length / 2


def _place(shape: BaseGeometry) -> str:
    x, y = np.round(shape.centroid.coords[0], 4) + 0.0
    return f"({x:.7g}, {y:.7g}) m"
