"""The slab and its loads, as every plan shows them."""

from collections.abc import Sequence

import shapely
from reportlab.lib.colors import HexColor

from raftxl.arrays import Floats
from raftxl.design.job import Job
from raftxl.model.loads import Load
from raftxl.report.lettering import GREY, INK
from raftxl.report.sketch import Sketch

CONCRETE = HexColor("#F3F4F6")
_WALL = HexColor("#A9B1BC")  # paler than a column, so that one within a wall shows


def draw_slab(sketch: Sketch, job: Job, *, filled: bool = True, solid: bool = True) -> None:
    """Draw the slab, its regions and its loads.

    With `filled` the slab is shaded, and with `solid` its columns and walls are. Otherwise each is
    only outlined. A load whose `kind` is given as "area" has a dotted outline and no shading.
    """
    sketch.draw(job.raft.plan, INK, fill=CONCRETE if filled else None, weight=0.9)
    for region in job.raft.regions:
        sketch.draw(region.shape.polygon.intersection(job.raft.plan), GREY, dashes=[5, 2])
    for load in reversed(by_turn(job)):  # a column within a wall is drawn over it
        if load.kind == "area":
            sketch.draw(load.footprint, GREY, weight=0.4, dashes=[1, 2])
        else:
            fill = _WALL if load.is_wall else GREY
            sketch.draw(load.footprint, INK, fill=fill if solid else None, weight=0.3)


def by_turn(job: Job) -> list[Load]:
    """The loads in the order in which they are labelled.

    Walls come last, since a wall's label may stand anywhere along it.
    """
    return sorted(job.loads, key=lambda load: load.is_wall)


def solid_footprints(job: Job) -> list[shapely.Polygon]:
    """The footprints of the columns and walls, which no label may cover."""
    return [load.footprint for load in job.loads if load.kind != "area"]


def keep_loads_clear(sketch: Sketch, job: Job) -> None:
    """Keep labels off the columns and walls."""
    sketch.keep_clear(*solid_footprints(job))


def lines_of(polylines: Sequence[Floats]) -> shapely.MultiLineString:
    """The lines of a check's section or perimeter, as one shape to draw."""
    return shapely.MultiLineString([line for line in polylines if len(line) > 1])
