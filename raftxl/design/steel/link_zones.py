"""Where punching links lie, and how far they must run.

Links are taken to run as far as the code's check needs them. The perimeters beyond that are checked
with none. The farthest perimeter never counts on links, so the concrete alone must pass there. A
perimeter is known by its *offset*: its distance from the face, in effective depths.

A *zone* is an area that links may fill. There is one round each load, and then one round each
*spot*, which is an end, a corner or a peak of a wall. They are numbered in that order. A column's
links always fill its own zone. Any other zone has its owner's links only if it fails without them.
"""

import numpy as np
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.layout import Layout
from raftxl.design.sections.family import NO_SPOT, Sections
from raftxl.design.sections.walls.spots import spots


def owners(layout: Layout) -> Ints:
    """[zone]: the index of the load whose links would fill it."""
    of_spots = np.array([spot.owner for spot in spots(layout)], dtype=np.intp)
    return np.append(np.arange(len(layout.loads)), of_spots)


def names(layout: Layout) -> list[str]:
    """[zone]: its place in the table of checks."""
    return [load.name for load in layout.loads] + [spot.name for spot in spots(layout)]


def of_sections(layout: Layout, sections: Sections) -> Ints:
    """[section]: the zone whose links count there, or `NO_LOAD` if it has no owner."""
    return np.where(sections.spot == NO_SPOT, sections.owner, len(layout.loads) + sections.spot)


def last_reinforced(job: Job, zones: Ints, last_failing: Floats) -> Floats:
    """The offset of the farthest perimeter that counts on links, or 0 for a zone with none.

    `last_failing` is [..., one for each of `zones`]: the offset of the farthest perimeter that
    fails without links, or 0 if none does. The result has the same shape, and lies between the
    code's basic perimeter and the last but one that is checked.
    """
    layout, punching = job.layout, job.code.punching
    # A short wall is still partly a column, and keeps a column's links until it is wholly a wall.
    is_always_filled = np.isin(zones, np.flatnonzero(layout.is_punched & (layout.as_wall < 1)))
    last = np.clip(last_failing, punching.basic, punching.offsets[-2])
    return np.asarray(last * (is_always_filled | (last_failing > 0)))


def extents(job: Job, zones: Ints, last: Floats) -> Floats:
    """How far links must run from the face in m, for `last` as `last_reinforced` gives it.

    The code gives the distance in effective depths, from the offset of the next perimeter out.
    """
    offsets = np.array(job.code.punching.offsets)
    depths = job.code.link_extent(offsets[np.searchsorted(offsets, last + 1e-9)])
    return np.asarray(depths * _depths(job)[owners(job.layout)[zones]] * (last > 0))


def outline(job: Job, zone: int, extent: float) -> BaseGeometry:
    """The area that a zone's links fill, in coordinates whose x and y run along the bars.

    It is the load's box or the spot's area, grown by `extent` m and cut to its owner's piece.
    """
    layout, spot = job.layout, zone - len(job.layout.loads)
    owner = zone if spot < 0 else spots(layout)[spot].owner
    if spot < 0:
        inside: BaseGeometry = layout.footprints[zone].envelope
    else:
        inside = spots(layout)[spot].zone(float(_depths(job)[owner]))
    piece = layout.pieces[int(layout.piece[owner])].shape
    return piece.intersection(inside.buffer(extent, join_style="mitre"))


def leg_length(job: Job, load: int) -> float:
    """The length in m of one leg of a link at this load: the thickness less both covers."""
    return float(job.layout.h[load] - 2 * job.cover / METRE)


def _depths(job: Job) -> Floats:
    """[load]: the thickness less the cover in m, an effective depth that errs on the long side."""
    return np.asarray(job.layout.h - job.cover / METRE)
