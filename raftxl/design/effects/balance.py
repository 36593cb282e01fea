"""Whether the raft as a rigid body floats or overturns. Statics alone decide it."""

from collections.abc import Sequence

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.design import geometry
from raftxl.design.effects.load_cases import LoadPart, resultants
from raftxl.design.layout import Layout


def tipping_edges(layout: Layout) -> Floats:
    """The sides of the outline's hull, anticlockwise."""
    hull = shapely.simplify(layout.slab.convex_hull, 1e-6)
    return geometry.segments_of(shapely.orient_polygons(hull))[0]


def holding_down(layout: Layout, parts: Sequence[LoadPart]) -> Floats:
    """[mode, part]: the downward force, then its restoring moment about each tipping edge."""
    edges, totals = tipping_edges(layout), resultants(layout, parts)
    inward = (edges[:, 1] - edges[:, 0])[:, ::-1] * [-1, 1] / geometry.lengths(edges)[:, None]
    moments = inward @ totals[1:3] - np.vecdot(inward, edges[:, 0])[:, None] * totals[0]
    return np.vstack([totals[0], moments])
