"""Lays out joints along walls, and reads back the walls that an import has made of them."""

import math
from collections import Counter

import numpy as np
import shapely


def joints_along(centre_lines, spacing):
    """Points about `spacing` apart along each line. One that two lines share comes once."""
    points = {}
    for start, end in centre_lines:
        for point in np.linspace(start, end, round(math.dist(start, end) / spacing) + 1):
            points.setdefault(tuple(point.round(3)), tuple(point.tolist()))
    return list(points.values())


def walls_of(placed):
    return {load.name: load for load in placed.loads if "width" in load}


def ends_of(placed):
    straight = (wall for wall in walls_of(placed).values() if wall.is_by_ends)
    return {wall.name: (*wall.ends[0], *wall.ends[1]) for wall in straight}


def joints_of(placed):
    """How many joints each wall has, not counting its shares of other walls' joints."""
    return Counter(load.joint_of for load in placed.loads if load.joint_of and not load.shared_from)


def footprint(wall):
    return shapely.LineString(wall.ends).buffer(wall["width"] / 2, cap_style="flat")
