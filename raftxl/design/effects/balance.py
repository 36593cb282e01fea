"""What holds the raft down as a rigid body, against floating and overturning.

Statics alone decide it. A *part* is one load case on some of the loads, and a *mode* is one way to
lose balance: floating, or tipping about one edge.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.design import geometry
from raftxl.design.effects.load_cases import LoadPart, resultants
from raftxl.design.layout import Layout


def tipping_edges(layout: Layout) -> Floats:
    """[edge, end, (x, y)] in m: the sides of the outline's convex hull, anticlockwise."""
    hull = shapely.simplify(layout.slab.convex_hull, 1e-6)
    return geometry.segments_of(shapely.orient_polygons(hull))[0]


def holding_down(layout: Layout, parts: Sequence[LoadPart]) -> Floats:
    """[mode, part]: what each unfactored part does to hold the raft down.

    Row 0 is its downward force in kN. Each further row is its moment in kNm about one of
    `tipping_edges`. A value is negative where the part lifts or tips the raft.
    """
    edges, totals = tipping_edges(layout), resultants(layout, parts)
    # Each edge's unit normal, which points into the raft.
    inward = (edges[:, 1] - edges[:, 0])[:, ::-1] * [-1, 1] / geometry.lengths(edges)[:, None]
    # The totals are the force and its moments about the origin. Move those moments to each edge.
    moments = inward @ totals[1:3] - np.vecdot(inward, edges[:, 0])[:, None] * totals[0]
    return np.vstack([totals[0], moments])
