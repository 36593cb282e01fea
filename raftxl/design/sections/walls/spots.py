"""Numbers the spots of a layout, which are its walls' ends and then their peaks.

A section at a spot holds that number, by which the links that it needs are laid round that spot
alone.
"""

from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

from raftxl.design.layout import Layout
from raftxl.design.sections.walls.ends import WallEnd, wall_ends
from raftxl.design.sections.walls.peaks import Peak, peaks

Spot: TypeAlias = WallEnd | Peak


# A design asks for those of a few thicknesses by turns, many times over.
@lru_cache(maxsize=8)
def spots(layout: Layout) -> tuple[Spot, ...]:
    """Return every spot, each with a name of its own."""
    found: list[Spot] = [*wall_ends(layout), *peaks(layout)]
    seen: Counter[str] = Counter()
    for index, spot in enumerate(found):
        seen[spot.name] += 1
        if seen[spot.name] > 1:
            found[index] = replace(spot, name=f"{spot.name} {seen[spot.name]}")
    return tuple(found)
