"""Finds the shift that puts a frame's joints in the walls of a drawing with another origin.

A "shift" is the x and y, in m, to be added to every load's position, and has shape (2,). `points`
are the loads' positions, of shape (loads, 2). A load "stands" if it is at a drawn column's centre
or within a drawn wall.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.readers.frames.columns import CENTRED
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.shifts import outermost_first
from raftxl.readers.frames.walls.drawn import DrawnWall
from raftxl.readers.frames.walls.geometry import PlanWall, Points, StraightWall, as_xy
from raftxl.readers.frames.walls.rows import FEWEST_IN_A_ROW

# A load falls within some wall by chance far more easily than on a column's centre. So the walls
# move the loads only if at least this share of them then stands.
_LEAST_STANDING = 0.9
# This many of the loads are each tried at every end of every wall.
_TRIALS = 4
# m. Shifts that differ by less than this only slide the joints within the same walls.
_SAME_SHIFT = 0.5


def with_wall_shifts(by_columns: list[Floats], plan: Plan, points: Floats) -> list[Floats]:
    """The best shifts, given those that the drawn columns suggest. There may be none, or a tie."""
    columns = shapely.STRtree([each.polygon.centroid for each in plan.columns])

    def standing(shift: Floats, walls: shapely.STRtree | None = None) -> int:
        places = shapely.points(points + shift)
        found = [tree.query(places, "dwithin", CENTRED)[0] for tree in (columns, walls) if tree]
        return len(np.unique(np.concatenate([[], *found])))

    if any(standing(shift) == len(points) for shift in by_columns) or not plan.walls:
        return by_columns
    walls = shapely.STRtree([each.room.footprint for each in plan.walls])
    unmoved = standing(np.zeros(2), walls)
    to_beat = max([standing(shift, walls) for shift in by_columns], default=0)
    is_in_place = unmoved >= to_beat and unmoved > len(points) / 2
    if unmoved < _LEAST_STANDING * len(points) and len(points) >= FEWEST_IN_A_ROW:
        trials = _trial_shifts(plan.walls, points, plan.slab)
        counts = [standing(shift, walls) for shift in trials]
        most = max(counts, default=0)
        if most > to_beat and most >= _LEAST_STANDING * len(points):
            best: list[Floats] = []
            for shift, count in zip(trials, counts, strict=True):
                if count == most and all(math.dist(shift, each) > _SAME_SHIFT for each in best):
                    best.append(_centred([each.room for each in plan.walls], points, shift))
            return best
    return [np.zeros(2)] if is_in_place else by_columns


def _trial_shifts(walls: Sequence[DrawnWall], points: Floats, slab: shapely.Polygon) -> Floats:
    """The shifts that put an outer load at a wall's end, and leave all the outer loads on the slab.

    The first of them puts the middle of the loads at the middle of the walls.
    """
    ends = as_xy(np.concatenate([_joint_places(each.room) for each in walls]))
    outer = outermost_first(points)[:_TRIALS]
    middles = [(each.min(axis=0) + each.max(axis=0)) / 2 for each in (ends, points)]
    at_ends = np.unique((ends[:, None] - outer).reshape(-1, 2).round(4), axis=0)
    shifts = np.vstack([middles[0] - middles[1], at_ends])
    moved = shifts[:, None] + outer
    return shifts[shapely.contains_xy(slab, moved[..., 0], moved[..., 1]).all(axis=1)]


def _joint_places(wall: PlanWall) -> Sequence[complex]:
    """Where a wall's outer joints are likely to be: on the centre line of a wall that it meets."""
    if isinstance(wall, StraightWall):
        wall = wall.between(wall.width / 2, wall.length - wall.width / 2)
    return list(wall.extremes)


def _centred(walls: Sequence[PlanWall], points: Floats, shift: Floats) -> Floats:
    """A rough shift made exact, so that the joints lie as near as they can to the centre lines."""
    places: Points = (points + shift).astype(complex) @ [1, 1j]
    # For each joint in each wall: the unit vector across that wall, and the joint's offset.
    normals, offsets = [], []
    for wall in walls:
        held = places[wall.holds(places)]
        if isinstance(wall, StraightWall):
            normals.append(np.full(len(held), 1j * wall.direction))
            offsets.append(wall.local(held).imag)
        else:
            normals.append(np.exp(1j * np.angle(held - wall.centre)))
            offsets.append(np.abs(held - wall.centre) - wall.diameter / 2)
    across = as_xy(np.concatenate(normals))
    correction = np.linalg.lstsq(across, np.concatenate(offsets), rcond=0.01)[0]
    return np.asarray((shift - correction).round(4))
