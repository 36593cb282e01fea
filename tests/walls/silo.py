"""A silo on a round base, with its shell as one ring or as short walls."""

import math
from functools import cache

from raftxl.functions import RAFT_CHECKS

RAFT = {
    "outline": "circle 0 0 6.25",
    "thickness": 0.5,
    "E": 33_000,
    "k": 5_000,
    "tension": "yes",  # Lift-off would make β several times slower.
    "unit_weight": 25,
    "code": "EC2 UK",
    "fck": 32,
    "fy": 500,
    "cover": 50,
    "allowable_pressure": 300,
    "allowable_settlement": 50,
    **dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T20@150"),
}
DIAMETER, WIDTH, DEAD, IMPOSED, WIND_MOMENT = 10, 0.3, 1600, 3000, 6000
GRAIN = {
    "name": "Grain",
    "x": 0,
    "y": 0,
    "diameter": 9.6,
    "kind": "area",
    "dead": 0,
    "imposed": 7000,
}
SHELL = {"name": "Shell", "x": 0, "y": 0, "diameter": DIAMETER, "width": WIDTH}
SHELL |= {"dead": DEAD, "imposed": IMPOSED, "wind_mx": WIND_MOMENT}


def short_walls(count):
    """The shell as a polygon. A moment M on a ring of radius R gives each 2M cos θ / (count R)."""
    radius, walls = DIAMETER / 2, []
    for number in range(count):
        start, middle, end = (2 * math.pi * (number + step) / count for step in (-0.5, 0, 0.5))
        walls.append(
            {"name": f"W{number + 1}", "width": WIDTH}
            | {"x1": radius * math.cos(start), "y1": radius * math.sin(start)}
            | {"x2": radius * math.cos(end), "y2": radius * math.sin(end)}
            | {"dead": DEAD / count, "imposed": IMPOSED / count}
            | {"wind": 2 * WIND_MOMENT * math.cos(middle) / (count * radius)}
        )
    return walls


def ranges(raft, loads):
    """The ranges `raft` and `loads`, from a dictionary and a list of them."""
    header = list(dict.fromkeys(key for load in loads for key in load))
    table = [header, *([load.get(key) for key in header] for load in loads)]
    return [list(row) for row in raft.items()], table


AS_RING, AS_WALLS = ranges(RAFT, [SHELL, GRAIN]), ranges(RAFT, [*short_walls(64), GRAIN])


@cache
def _checks(as_ring):
    return RAFT_CHECKS(*(AS_RING if as_ring else AS_WALLS))[1:-8]


def governing(*, as_ring):
    """The greatest utilisation of each kind of check, such as "Flexure, top" or "Beam shear"."""
    found = {}
    for title, _, _, _, _, utilisation, *_ in _checks(as_ring):
        if isinstance(utilisation, float):
            kind = title.removesuffix(" x").removesuffix(" y").removesuffix(",")
            found[kind] = max(found.get(kind, 0), utilisation)
    return found


def face_stress(raft, load):
    """The punching stress in MPa at the face of a raft's only load."""
    table = RAFT_CHECKS(*ranges(raft, [load]))
    return next(row[2] for row in table if row[0] == "Punching at the face")
