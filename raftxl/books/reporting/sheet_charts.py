"""Draws a workbook's own charts again for its report, from fresh results.

Each chart is an openpyxl object. It gives only titles, looks and the addresses of its cells, whose
values come from `found`, the new calculation. A *source* is openpyxl's reference to such cells.
"""

import math
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from reportlab.graphics.shapes import Drawing

from raftxl.books.reporting.number_formats import shown
from raftxl.cells import Cell
from raftxl.formulas.addresses import Area
from raftxl.formulas.rewriting import single_area
from raftxl.hosts.headless import Calculation
from raftxl.report import charts, pages

_SIZE = pages.WIDTH / 2, 165.0  # a chart's width and height in points, for two to a row
_MOST_POINTS = 100_000  # a range of this many cells, such as a whole column, is not drawn


def redrawn(chart: Any, workbook: Any, found: Calculation) -> Drawing | None:
    """Return a bar or scatter chart as a drawing, or None if it is another kind or has no data.

    `workbook` is the openpyxl workbook, which gives the cells' number formats.
    """
    title = _words(chart.title)
    if isinstance(chart, BarChart) and chart.series:
        first: Any = chart.series[0]
        area, labels = _area(first.val, found), _values(first.cat, found)
        code = workbook[area.sheet].cell(area.top, area.left).number_format if area else "General"
        bars = [
            (shown(label), value, shown(value, code))
            for label, cell in zip(labels, _values(first.val, found), strict=False)
            if label not in (None, "") and (value := _number(cell)) is not None
        ]
        return charts.bar_chart(title, bars, _SIZE[0]) if bars else None
    if isinstance(chart, ScatterChart):
        series = [_series(each, workbook, found) for each in chart.series]
        if any(any(each.points) for each in series):
            return charts.line_chart(
                title, _axis(chart.x_axis), _axis(chart.y_axis), series, *_SIZE
            )
    return None


def _words(title: Any) -> str:
    """Return the plain text of a chart's or an axis's title, or "" if it has none."""
    rich = title and title.tx and title.tx.rich
    return " ".join("".join(run.t for run in each.r or ()) for each in rich.p) if rich else ""


def _axis(axis: Any) -> charts.Axis:
    """Convert an openpyxl axis to the report's."""
    percent = "%" in (axis.numFmt.formatCode if axis.numFmt else "")
    downward = axis.scaling.orientation == "maxMin"
    return charts.Axis(_words(axis.title), axis.scaling.min, axis.scaling.max, percent, downward)


def _area(source: Any, found: Calculation) -> Area | None:
    """Return the cells that a source refers to, or None unless they are one range in this book."""
    reference = getattr(source, "numRef", None) or getattr(source, "strRef", None)
    area = single_area(reference.f or "") if reference else None
    return area if area and area.sheet in found.book.sheets else None


def _values(source: Any, found: Calculation) -> list[Cell]:
    """Return the values of a source's cells, or none if its range is missing or too large."""
    area = _area(source, found)
    return [found.at(cell) for cell in area.cells()] if area and area.size < _MOST_POINTS else []


def _number(cell: Cell) -> float | None:
    """Return a cell's value if it is a finite number, and otherwise None."""
    return cell if type(cell) is float and math.isfinite(cell) else None


def _series(series: Any, workbook: Any, found: Calculation) -> charts.ChartSeries:
    """Convert an openpyxl series to the report's. A point that is not two numbers is a gap.

    A dashed line is taken to be a limit.
    """
    name = series.tx.v or "" if series.tx else ""
    if area := _area(series.tx, found):
        code = workbook[area.sheet].cell(area.top, area.left).number_format
        name = shown(found.at(area.corner), code)
    elif series.tx and series.tx.strRef and series.tx.strRef.strCache:  # as LibreOffice saves it
        name = " ".join(each.v for each in series.tx.strRef.strCache.pt)
    across, up = (map(_number, _values(each, found)) for each in (series.xVal, series.yVal))
    points = [None if x is None or y is None else (x, y) for x, y in zip(across, up, strict=False)]
    line = series.spPr.ln if series.spPr else None
    return charts.ChartSeries(
        name,
        points,
        line=not (line and line.noFill),
        marked=bool(series.marker and series.marker.symbol not in (None, "none")),
        limit=bool(line and (line.prstDash not in (None, "solid") or line.custDash)),
    )
