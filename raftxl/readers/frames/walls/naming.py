"""Names the walls that joints make, and writes each as a row of the `loads` range.

A wall's name labels its checks and its extra bars, so it must survive a revision.
"""

import itertools
from collections.abc import Collection, Sequence

from raftxl.model.load_kinds import DEAD
from raftxl.model.schedule import ScheduledLoad
from raftxl.readers.frames.walls.geometry import PlanWall, run_together
from raftxl.readers.frames.walls.given import wall_of

# A wall's place and size are written to this many decimals of a metre.
_DIGITS = 4
# m. A wall that a revision has moved sideways by up to this is still the same wall.
_MOVED = 0.5


def wall_rows(
    walls: Sequence[PlanWall], earlier: Sequence[ScheduledLoad], taken: Collection[str]
) -> list[ScheduledLoad]:
    """A row for each wall, in the same order, with no load of its own.

    A wall that lies where one of the `earlier` rows did takes its name. The rest are W1, W2 and so
    on: first those along x from the bottom up, and then those along y from the left. They take
    neither a name that is `taken`, nor that of an earlier wall that has gone.
    """
    used = {name.casefold() for name in taken}
    names = _earlier_names(walls, [row for row in earlier if row.name.casefold() not in used])
    used |= {row.name.casefold() for row in earlier}
    free = (f"W{number}" for number in itertools.count(1) if f"w{number}" not in used)
    unnamed = sorted({*range(len(walls))} - {*names}, key=lambda at: _position(walls[at]))
    names |= dict(zip(unnamed, free, strict=False))
    rows = []
    for at, wall in enumerate(walls):
        cells = {heading: round(value, _DIGITS) + 0.0 for heading, value in wall.cells.items()}
        rows.append(ScheduledLoad({"name": names[at], **cells, DEAD.name: 0.0}))
    return rows


def _earlier_names(walls: Sequence[PlanWall], earlier: Sequence[ScheduledLoad]) -> dict[int, str]:
    """The earlier name of each wall that has one, by its index. The best overlaps choose first."""
    overlaps = []
    for row in earlier:
        if old := wall_of(row):
            near = old.footprint.buffer(_MOVED)
            for at, wall in enumerate(walls):
                if run_together(wall, old) and near.intersects(wall.footprint):
                    shared = [
                        each.intersection(wall.footprint).area for each in (old.footprint, near)
                    ]
                    if shared[1] > min(old.footprint.area, wall.footprint.area) / 2:
                        overlaps.append((shared, at, row.name))
    names: dict[int, str] = {}
    for _, at, name in sorted(overlaps, reverse=True):
        if at not in names and name not in names.values():
            names[at] = name
    return names


def _position(wall: PlanWall) -> tuple[bool, float, float]:
    """A key that puts the walls along x first, from the bottom up, and then the rest by x."""
    x0, y0, x1, y1 = wall.footprint.bounds
    x, y = round((x0 + x1) / 2, 1), round((y0 + y1) / 2, 1)
    return (False, y, x) if x1 - x0 > y1 - y0 else (True, x, y)
