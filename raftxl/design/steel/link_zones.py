"""How far punching links must run from a column.

Links are taken to run as far as the code's check needs them. The perimeters beyond that are
checked with none, and so is the farthest one, so that links always have an end.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.codes.base import DesignCode
from raftxl.codes.slab import METRE
from raftxl.design.job import Job


def last_reinforced(code: DesignCode, last_failing: Floats) -> Floats:
    """The farthest perimeter that counts on links, from the farthest that fails without them."""
    return np.asarray(np.clip(last_failing, code.punching.basic, code.punching.offsets[-2]))


def extents(job: Job, last: Floats) -> Floats:
    """[..., load] in m from the face. The depth is taken to the cover, to err on the long side."""
    offsets = np.array(job.code.punching.offsets)
    depths = job.code.link_extent(offsets[np.searchsorted(offsets, last + 1e-9)])
    return np.asarray(depths * (job.layout.h - job.cover / METRE))


def zone(job: Job, load: int, extent: float) -> BaseGeometry:
    layout = job.layout
    grown = layout.boxes[load] + extent * np.array([-1, 1])
    piece = layout.pieces[int(layout.piece[load])].shape
    x0, x1, y0, y1 = map(float, grown.ravel())
    return piece.intersection(shapely.box(x0, y0, x1, y1))


def leg_length(job: Job, load: int) -> float:
    """In m, between the covers."""
    return float(job.layout.h[load] - 2 * job.cover / METRE)
