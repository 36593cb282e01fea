"""Adds the spreadsheet's own charts, which follow their cells as the inputs change.

`bar`, `scatter`, `profile` and `plan` make a chart, and `charts` or `beside` puts it on a sheet.
Many properties are set explicitly, because Excel's defaults for them differ from LibreOffice's.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as ChartSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)

from raftxl.books.layout import styles
from raftxl.books.layout.sheet import ROW_HEIGHT, Sheet
from raftxl.formulas.addresses import Area

Chart: TypeAlias = BarChart | ScatterChart

_POINT, _PIXEL = 12_700, 9_525  # in English Metric Units, the file format's unit of length
_QUARTER_TURN = -5_400_000  # anticlockwise, in 60,000ths of a degree
_GUTTER = 8  # pixels between a table and the chart beside it
_LIMIT_COLOUR = "B42318"
# Series differ in shape as well as colour, so that they can be told apart when printed in black.
_MARKERS: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)


@dataclass(frozen=True)
class PlotAxis:
    """An axis: its title, number format, ends and step between ticks. None means automatic."""

    title: str
    format: str = "General"
    low: float | None = None
    high: float | None = None
    step: float | None = None


@dataclass(frozen=True)
class Series:
    """The cells of one curve in a scatter chart. Its `name` is text, or the cell that holds it.

    A point's cells may be empty, but must not hold text, even "". If any x is text, Excel plots the
    whole series at x = 1, 2, 3 and so on.

    `look` draws a "line", "points" or "both". A "limit" is a dashed red line, and an "outline" is a
    grey line.
    """

    name: str | Area
    x: Area
    y: Area
    _: KW_ONLY
    look: Literal["both", "line", "points", "limit", "outline"] = "both"


def charts(sheet: Sheet, *row: Chart, height: float = 195) -> None:
    """Place charts side by side across the sheet. `height` is in points."""
    sheet.take(height=4)
    sheet.keep_with_next()
    block = sheet.take(math.ceil(height / ROW_HEIGHT))
    share = sum(sheet.widths) / len(row)
    for index, chart in enumerate(row):
        _place(sheet, chart, block, index * share, (index + 1) * share)


def beside(sheet: Sheet, block: Area, chart: Chart, *, rows: int = 11) -> None:
    """Place a chart at least `rows` rows tall beside `block`, which must end the sheet so far."""
    if rows > block.height:
        sheet.keep_with_next()
        sheet.take(rows - block.height)
    span = block.row(0, max(rows, block.height))
    _place(sheet, chart, span, sum(sheet.widths[: block.right]) + _GUTTER, sum(sheet.widths))


def bar(
    title: str, labels: Area, values: Area, axis: PlotAxis, *, upright: bool = False
) -> BarChart:
    """Make a chart of labelled bars in their table's order. They lie flat unless `upright`."""
    chart = BarChart(barDir="col" if upright else "bar", gapWidth=45)
    series = ChartSeries(
        tx=SeriesLabel(v=axis.title),
        cat=AxDataSource(strRef=StrRef(str(labels))),
        val=NumDataSource(NumRef(str(values))),
        spPr=GraphicalProperties(solidFill=styles.NAVY),
        invertIfNegative=False,
    )
    hidden = ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize")
    shown = {"showVal": True} | dict.fromkeys(hidden, False)
    series.dLbls = DataLabelList(txPr=_lettering(), dLblPos="outEnd", **shown)
    chart.series.append(series)
    _frame(chart, title, legend=None)
    _axis(chart.x_axis, PlotAxis(""), "b" if upright else "l", gridlines=False)
    _axis(chart.y_axis, axis, "l" if upright else "b")
    if not upright:
        # The first bar goes at the top, and the axis of values stays at the foot.
        chart.x_axis.scaling.orientation = "maxMin"
        chart.y_axis.crosses = "max"
        chart.y_axis.tickLblPos = "nextTo"
    return chart


def scatter(
    title: str,
    x: PlotAxis,
    y: PlotAxis,
    series: Sequence[Series],
    *,
    legend: Literal["b", "r"] = "b",
) -> ScatterChart:
    """Make a chart of y against x. Several series get a `legend`, at the bottom or on the right."""
    chart = ScatterChart(scatterStyle="lineMarker")
    chart.x_axis = NumericAxis(axId=10, crossAx=20, crossBetween="midCat")
    chart.y_axis = NumericAxis(axId=20, crossAx=10, crossBetween="midCat")
    chart.series = [_series(index, each) for index, each in enumerate(series)]
    _frame(chart, title, legend=legend if len(series) > 1 else None)
    _axis(chart.x_axis, x, "b")
    _axis(chart.y_axis, y, "l")
    return chart


def profile(title: str, x: PlotAxis, depth: PlotAxis, series: Sequence[Series]) -> ScatterChart:
    """A scatter chart whose y, a depth or a settlement, runs downward."""
    chart = scatter(title, x, depth, series)
    chart.y_axis.scaling.orientation = "maxMin"
    chart.x_axis.crosses = "max"  # at the foot, where LibreOffice puts its title regardless
    chart.x_axis.tickLblPos = "nextTo"
    return chart


def plan(title: str, outline: Series, *points: Series) -> ScatterChart:
    """Points within an outline, seen from above. The two axes have their own scales."""
    return scatter(title, PlotAxis("x (m)", low=0), PlotAxis("y (m)", low=0), [outline, *points])


def _series(index: int, series: Series) -> XYSeries:
    """Convert a `Series` to openpyxl's. Its `index` in the chart chooses its colour and marker."""
    colours = {"limit": _LIMIT_COLOUR, "outline": styles.GREY}
    colour = colours.get(series.look, styles.SERIES_COLOURS[index % len(styles.SERIES_COLOURS)])
    if series.look == "points":
        line = LineProperties(noFill=True)
    elif series.look == "limit":
        line = LineProperties(w=_POINT, solidFill=colour, prstDash="dash")
    else:
        line = LineProperties(w=int(1.5 * _POINT), solidFill=colour)
    paint = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    marked = series.look in ("both", "points")
    name = series.name
    return XYSeries(
        idx=index,
        order=index,
        tx=SeriesLabel(v=name) if isinstance(name, str) else SeriesLabel(StrRef(str(name))),
        xVal=AxDataSource(NumRef(str(series.x))),
        yVal=NumDataSource(NumRef(str(series.y))),
        spPr=GraphicalProperties(ln=line),
        marker=Marker(_MARKERS[index % len(_MARKERS)], 5, paint) if marked else Marker("none"),
        smooth=False,
    )


def _frame(chart: Chart, title: str, *, legend: Literal["b", "r"] | None) -> None:
    """Give a chart its title, legend and plain white ground, and let it plot hidden cells."""
    chart.title = _title(title, 10, bold=True)
    chart.varyColors = False
    chart.roundedCorners = False
    chart.visible_cells_only = False
    chart.legend = Legend(legend, overlay=False, txPr=_lettering()) if legend else None
    chart.graphical_properties = GraphicalProperties(
        solidFill=styles.WHITE, ln=LineProperties(noFill=True)
    )


def _axis(
    axis: NumericAxis | TextAxis,
    wanted: PlotAxis,
    side: Literal["b", "l"],
    *,
    gridlines: bool = True,
) -> None:
    """Set an axis as `wanted`, in the house style, at the bottom ("b") or on the left ("l")."""
    axis.delete = False
    axis.axPos = side
    axis.crosses = "autoZero"
    axis.tickLblPos = "low"
    axis.majorTickMark = axis.minorTickMark = "none"
    axis.numFmt = NumFmt(wanted.format, sourceLinked=False)
    axis.scaling.min, axis.scaling.max = wanted.low, wanted.high
    axis.scaling.orientation = "minMax"
    axis.txPr = _lettering()
    axis.spPr = _stroke(styles.GREY)
    axis.majorGridlines = ChartLines(_stroke(styles.RULE)) if gridlines else None
    if isinstance(axis, NumericAxis):
        axis.majorUnit = wanted.step
    if wanted.title:
        axis.title = _title(wanted.title, 9, turned=side == "l")


def _stroke(colour: str) -> GraphicalProperties:
    """Return the look of a thin line."""
    return GraphicalProperties(ln=LineProperties(w=_POINT // 2, solidFill=colour))


def _font(size: int, *, bold: bool = False) -> CharacterProperties:
    colour = styles.NAVY if bold else styles.INK
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour, latin=Font(styles.FONT))


def _lettering() -> RichText:
    """Return the look of the small, level text of ticks, labels and legends."""
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=_font(9)), endParaRPr=_font(9))
    paragraph.r = []
    return RichText(RichTextProperties(rot=0, vert="horz"), p=[paragraph])


def _title(text: str, size: int, *, bold: bool = False, turned: bool = False) -> Title:
    """Return the title of a chart or an axis. One that is `turned` reads upward."""
    font = _font(size, bold=bold)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    body = RichTextProperties(rot=_QUARTER_TURN, vert="horz") if turned else RichTextProperties()
    return Title(Text(rich=RichText(body, p=[paragraph])), overlay=False)


def _place(sheet: Sheet, chart: Chart, rows: Area, left: float, right: float) -> None:
    """Anchor a chart over `rows`, from `left` to `right` pixels across the sheet."""
    start, end = _marker(sheet, rows.top - 1, left), _marker(sheet, rows.bottom, right - 2)
    anchor: Any = TwoCellAnchor("oneCell", start, end)  # openpyxl's stubs differ on its type
    chart.anchor = anchor
    sheet.cells.add_chart(chart)


def _marker(sheet: Sheet, row: int, pixels: float) -> AnchorMarker:
    """Return the anchor for a chart's corner, below `row` rows and `pixels` across the sheet."""
    edges = [0, *itertools.accumulate(sheet.widths)]
    column = max(index for index, edge in enumerate(edges) if edge <= pixels)
    return AnchorMarker(column, int(pixels - edges[column]) * _PIXEL, row, 0)
