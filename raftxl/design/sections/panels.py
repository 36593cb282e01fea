"""The width of slab that carries a column's beam shear, which is its *panel*.

A panel runs half way to the neighbouring columns. A load's *weight* is the rough size in kN that
`Layout` ranks it by, and a *piece* is an area of slab with one thickness. Lengths are in m. The
ratios at which a neighbour starts to count are by judgement, and are not from a code.
"""

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.design import geometry
from raftxl.design.layout import Layout


def comparable(weight: Floats, other: Real) -> Floats:
    """Return how much a load of `weight` matters next to a load of weight `other`, from 0 to 1.

    The result is 0 if it is under a tenth of the other, and rises to 1 at three tenths.
    """
    return geometry.ramp(weight / other, 0.1, 0.3)


def neighbours(layout: Layout, load: int, axis: int) -> tuple[Floats, Floats]:
    """Find the columns that stand beside this one along its `axis`.

    Return two arrays [load]: each load's offset along that axis in m, and how much it counts as a
    neighbour, from 0 to 1. A neighbour is a column of comparable weight on the same piece of slab.
    It counts in full within about 37° of the axis, and not at all beyond 45°. A blade counts as
    far as it is not a wall.
    """
    offset = (layout.centres - layout.centres[load]) @ layout.axes[load].T
    beside, ahead = offset[:, axis], np.abs(offset[:, 1 - axis])
    counts = comparable(layout.weight, layout.weight[load])
    counts *= geometry.ramp(ahead / (np.abs(beside) + 1e-12), 1.0, 0.75) * (np.abs(beside) > 1e-9)
    counts *= (1 - layout.as_wall) * layout.as_concentrated * (layout.piece == layout.piece[load])
    return beside, counts


def panel(layout: Layout, load: int, axis: int) -> Floats:
    """Return the low and high end of a column's panel along its `axis`, in m.

    The panel runs halfway to the neighbouring columns, or else to the edges of its piece of slab. A
    neighbour that counts only in part moves the end only that part of the way from the edge. The
    panel is never narrower than the band that the column's extra bars fill.
    """
    beside, counts = neighbours(layout, load, axis)
    room, band = layout.room[load, axis], layout.band[load, axis]
    edge = room[(beside > 0).astype(int)]
    ends = edge + counts * (layout.faces[load, axis].mean() + beside / 2 - edge)
    low, high = ends[beside < 0].max(initial=room[0]), ends[beside > 0].min(initial=room[1])
    return np.array([min(low, band[0]), max(high, band[1])])
