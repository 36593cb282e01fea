"""The chart of a site's readings over its layers."""

from typing import Literal

from raftxl.books import layout
from raftxl.books.layout import Area, Formula, PlotAxis, Series, Sheet, styles
from raftxl.books.templates.raft.ground.layers import LayerTable
from raftxl.books.templates.raft.ground.readings import DEPTH, READING, rows_by_hole
from raftxl.books.templates.raft.ground.site import SiteGround
from raftxl.books.templates.raft.ground.values import BASE

# With more holes than this, all the readings are drawn as one series.
_MOST_SERIES = 12


def add_chart(sheet: Sheet, site: SiteGround, body: Area, table: LayerTable) -> None:
    """Add the chart of readings against depth, with the layers' means and the raft's base.

    `body` is the rows of the Readings sheet's table.
    """
    holes = site.chosen.holes
    look: Literal["line", "points"] = "line" if site.is_cone else "points"
    series = [
        Series(name, rows.column(READING), rows.column(DEPTH), look=look)
        for name, rows in rows_by_hole(body, holes).items()
    ]
    if len(series) > _MOST_SERIES:
        series = [Series("Readings", body.column(READING), body.column(DEPTH), look="points")]
    # Each layer is a box from the axis to its mean reading.
    boxes = [
        corner
        for cells in map(table.cells, range(table.count))
        for mean, top, bottom in [(f"N({cells['mean']})", cells["top"], cells["bottom"])]
        for corner in (("0", top), (mean, top), (mean, bottom), ("0", bottom))
    ]
    base = [("0", BASE), ("MAX(calc_ground_values)", BASE)]
    # The boxes and the base are plotted from cells to the right of the page, whose text is hidden.
    points = Area(sheet.cells.title, 1, len(sheet.widths) + 4, len(boxes) + len(base), 2)
    for row, point in enumerate([*boxes, *base]):
        for column, value in enumerate(point):
            sheet.put(
                points.cell(row, column), Formula(f"={value}"), styles.REMARK, styles.INVISIBLE
            )
    layers, line = points.row(0, len(boxes)), points.below(len(boxes))
    series += [
        Series("Layers and their means", layers.column(0), layers.column(1), look="outline"),
        Series("Base of the raft", line.column(0), line.column(1), look="limit"),
    ]
    axes = (
        PlotAxis("qc (MPa)" if site.is_cone else "N", "0", low=0),
        PlotAxis("Depth (m)", "0", low=0),
    )
    layout.charts(sheet, layout.profile("Readings over the layers", *axes, series), height=240)
