"""How far punching links must run from a column.

Links are taken to run as far as the code's check needs them. The perimeters beyond that are checked
with none. The farthest perimeter never counts on links, so the concrete alone must pass there. A
perimeter is known by its *offset*: its distance from the column's face, in effective depths.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.codes.base import DesignCode
from raftxl.codes.slab import METRE
from raftxl.design.job import Job


def last_reinforced(code: DesignCode, last_failing: Floats) -> Floats:
    """The offset of the farthest perimeter that counts on links.

    `last_failing` is that of the farthest which fails without them. The result has the same shape,
    and lies between the code's basic perimeter and the last but one that is checked.
    """
    return np.asarray(np.clip(last_failing, code.punching.basic, code.punching.offsets[-2]))


def extents(job: Job, last: Floats) -> Floats:
    """How far links must run from each load's face, as [..., load] in m.

    `last` is [..., load], from `last_reinforced`. The code gives the distance in effective depths,
    from the offset of the next perimeter out. The effective depth is taken as the thickness less
    the cover, which errs on the long side.
    """
    offsets = np.array(job.code.punching.offsets)
    depths = job.code.link_extent(offsets[np.searchsorted(offsets, last + 1e-9)])
    return np.asarray(depths * (job.layout.h - job.cover / METRE))


def zone(job: Job, load: int, extent: float) -> BaseGeometry:
    """The area that a load's links fill, in coordinates whose x and y run along the bars.

    It is the box round the load, grown by `extent` m and cut to the piece of slab under it.
    """
    layout = job.layout
    grown = layout.boxes[load] + extent * np.array([-1, 1])
    piece = layout.pieces[int(layout.piece[load])].shape
    x0, x1, y0, y1 = map(float, grown.ravel())
    return piece.intersection(shapely.box(x0, y0, x1, y1))


def leg_length(job: Job, load: int) -> float:
    """The length in m of one leg of a link at this load: the thickness less both covers."""
    return float(job.layout.h[load] - 2 * job.cover / METRE)
