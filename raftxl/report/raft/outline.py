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
    only outlined. A load whose `kind` is given as "area" has a dotted outline and no shading.
    """
    sketch.draw(job.raft.plan, INK, fill=CONCRETE if filled else None, weight=0.9)
    for region in job.raft.regions:
        sketch.draw(region.shape.polygon.intersection(job.raft.plan), GREY, dashes=[5, 2])
    for load in job.loads:
        if load.kind == "area":
            sketch.draw(load.footprint, GREY, weight=0.4, dashes=[1, 2])
        else:
            sketch.draw(load.footprint, INK, fill=GREY if solid else None, weight=0.3)


def keep_loads_clear(sketch: Sketch, job: Job) -> None:
    """Keep labels off the columns and walls."""
    sketch.keep_clear(*(load.footprint for load in job.loads if load.kind != "area"))


def lines_of(polylines: Sequence[Floats]) -> shapely.MultiLineString:
    """The lines of a check's section or perimeter, as one shape to draw."""
    return shapely.MultiLineString([line for line in polylines if len(line) > 1])
