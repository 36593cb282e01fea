"""The slab and its loads, as every plan shows them."""

from collections.abc import Sequence

import shapely
from reportlab.lib.colors import HexColor

from raftxl.arrays import Floats
from raftxl.design.job import Job
from raftxl.report.lettering import GREY, INK
from raftxl.report.sketch import Sketch

CONCRETE = HexColor("#F3F4F6")


def draw_slab(sketch: Sketch, job: Job, *, filled: bool = True, solid: bool = True) -> None:
    """Draw the slab, its regions and its loads.

    With `filled` the slab is shaded, and with `solid` its columns and walls are. Otherwise each is
    only outlined.
    """
    sketch.draw(job.raft.plan, INK, CONCRETE if filled else None, 0.9)
    for region in job.raft.regions:
        sketch.draw(region.shape.polygon.intersection(job.raft.plan), GREY, dashes=[5, 2])
    for load in job.loads:
        if load.kind == "area":
            sketch.draw(load.footprint, GREY, weight=0.4, dashes=[1, 2])
        else:
            sketch.draw(load.footprint, INK, GREY if solid else None, 0.3)


def keep_loads_clear(sketch: Sketch, job: Job) -> None:
    """Keep labels off the columns and walls.

    A skew wall that fills under a third of the box round it is left out, as it would bar too much.
    """
    for load in job.loads:
        if load.kind != "area" and load.footprint.area > load.footprint.envelope.area / 3:
            sketch.keep_clear(load.footprint)


def lines_of(polylines: Sequence[Floats]) -> shapely.MultiLineString:
    """The lines of a check's section or perimeter, as one shape to draw."""
    return shapely.MultiLineString([line for line in polylines if len(line) > 1])
