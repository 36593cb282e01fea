"""Draws the report's line, point and bar charts.

Places and sizes on a drawing are in points (1/72 inch), from its bottom left corner.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportlab.graphics.shapes import Circle, Drawing, Group, Line, Polygon, PolyLine
from reportlab.lib.colors import Color, HexColor

from raftxl.report.lettering import (
    GREEN,
    GREY,
    NAVY,
    ORANGE,
    RED,
    RULE,
    lettered,
    panel,
    shortened,
    width_of,
)

_COLOURS = (NAVY, ORANGE, GREEN, HexColor("#8E5BA6"), HexColor("#6FA8DC"), GREY)
_LINE = 12.0  # points from one line of text to the next


@dataclass(frozen=True)
class Axis:
    """An axis of a line chart.

    Attributes:
        low, high: values that it must reach. It goes further if a point does.
        percent: whether its values are fractions, to be shown as percentages.
        downward: whether a y axis increases down the page, as a depth does.
    """

    title: str
    low: float | None = None
    high: float | None = None
    percent: bool = False
    downward: bool = False


@dataclass(frozen=True)
class ChartSeries:
    """One curve of a line chart, drawn as a `line`, `marked` at each point, or both.

    Each point is (x, y), or None for a break in the line. A `limit` is drawn dashed and in red.
    """

    name: str
    points: Sequence[tuple[float, float] | None]
    line: bool = True
    marked: bool = False
    limit: bool = False


def round_steps(low: float, high: float, most: int = 6) -> list[float]:
    """Return round numbers at even steps, from at or below `low` to at or above `high`.

    The step is the least of 1, 2, 2.5 or 5 times a power of ten that spans the range in `most`
    steps. Rounding the ends outward may add one more. A range of almost no length is widened first.
    """
    if high - low <= 1e-6 * max(abs(low), abs(high), 1e-6):
        margin = abs(high) / 10 if abs(high) > 1e-6 else 1.0
        low, high = low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(
        power * each for each in (1, 2, 2.5, 5, 10, 20) if power * each * most >= high - low
    )
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{at * step:.12g}") for at in range(first, last + 1)]


def tick_text(value: float) -> str:
    """Write a value for an axis, with commas between thousands, a true minus sign and no "−0"."""
    return f"{value + 0.0:,.10g}".replace("-", "−")


def line_chart(
    title: str, x: Axis, y: Axis, series: Sequence[ChartSeries], width: float, height: float
) -> Drawing:
    """Draw series of points against two axes, with a key below if there are several.

    At least one series must have a point.
    """
    chart = _titled(title, width, height)
    series = [each for each in series if any(each.points)]
    points = [point for each in series for point in each.points if point]
    x_ticks = _ticks(x, [point[0] for point in points])
    y_ticks = _ticks(y, [point[1] for point in points])
    # Leave room round the plot for the key and the axes' lettering.
    key = _key_places(series, width - 10) if len(series) > 1 else []
    key_height = _LINE * (1 + max((line for _, line in key), default=-1))
    left, right = max(width_of(text) for text in y_ticks.values()) + 19, width - 16
    bottom, top = key_height + 29, height - 20

    def place(point: tuple[float, float]) -> tuple[float, float]:
        """Convert a point from the chart's own units to its place on the drawing."""
        along = (point[0] - min(x_ticks)) / (max(x_ticks) - min(x_ticks))
        rise = (point[1] - min(y_ticks)) / (max(y_ticks) - min(y_ticks))
        if y.downward:
            rise = 1 - rise
        return left + along * (right - left), bottom + rise * (top - bottom)

    # The grid lines, their figures, and the titles of the axes.
    for value, text in x_ticks.items():
        at = place((value, min(y_ticks)))[0]
        chart.add(Line(at, bottom, at, top, strokeColor=RULE, strokeWidth=0.4))
        chart.add(lettered(at, bottom - 11, text, "middle"))
    for value, text in y_ticks.items():
        at = place((min(x_ticks), value))[1]
        chart.add(Line(left, at, right, at, strokeColor=RULE, strokeWidth=0.4))
        chart.add(lettered(left - 4, at - 3, text, "end"))
    chart.add(lettered((left + right) / 2, bottom - 23, shortened(x.title, width - left), "middle"))
    chart.add(lettered(9, (bottom + top) / 2, shortened(y.title, height - 20), "middle", angle=90))
    # The curves, each in runs between its breaks.
    for number, each in enumerate(series):
        for drawn, run in itertools.groupby(each.points, bool):
            if drawn:
                chart.add(_trace(each, number, [place(point) for point in run if point]))
    # The key, with a short sample of each curve.
    for number, (start, line) in enumerate(key):
        level, name = key_height - _LINE * line - 7, shortened(series[number].name, width - 30)
        sample = [(start + 2, level), (start + 16, level)]
        chart.add(_trace(series[number], number, sample if series[number].line else sample[1:]))
        chart.add(lettered(start + 21, level - 3, name))
    return chart


def bar_chart(
    title: str, bars: Sequence[tuple[str, float, str]], width: float, height: float | None = None
) -> Drawing:
    """Draw horizontal bars from the top down. Each is a label, a value and that value's text.

    With no `height`, the chart is as tall as its bars need.
    """
    height = height or 24 + 13 * len(bars)
    chart = _titled(title, width, height)
    pitch = min((height - 22) / len(bars), 18)  # from one bar to the next
    # The bars have the room between the labels on the left and the values' texts on the right.
    left = min(max(width_of(label) for label, _, _ in bars), width / 2) + 6
    room = width - left - max(width_of(text) for _, _, text in bars) - 16
    low, high = min(0, *(bar[1] for bar in bars)), max(0, *(bar[1] for bar in bars))
    scale = room / (high - low or 1)
    for number, (label, value, text) in enumerate(bars):
        level = height - 18 - pitch * (number + 0.5)
        start = left + (min(value, 0) - low) * scale
        length = abs(value) * scale
        chart.add(panel(start, level - 0.35 * pitch, length, 0.7 * pitch, NAVY))
        chart.add(lettered(left - 5, level - 3, shortened(label, width / 2), "end"))
        chart.add(lettered(start + length + 3, level - 3, text))
    return chart


def _titled(title: str, width: float, height: float) -> Drawing:
    """Return an empty drawing with a title at its top left."""
    chart = Drawing(width, height)
    chart.add(
        lettered(0, height - 11, shortened(title, width - 4, bold=True), colour=NAVY, bold=True)
    )
    return chart


def _ticks(axis: Axis, values: Sequence[float]) -> dict[float, str]:
    """Return each tick's text by its value. The ticks span the axis's ends and all `values`."""
    ends = [*values, *(end for end in (axis.low, axis.high) if end is not None)]
    steps = round_steps(min(ends), max(ends), most=5)
    return {at: tick_text(100 * at) + "%" if axis.percent else tick_text(at) for at in steps}


def _key_places(series: Sequence[ChartSeries], width: float) -> list[tuple[float, int]]:
    """Return where each series goes in a key that wraps at `width`.

    Each place is a distance along in points, and the number of its line from 0.
    """
    places, along, line = [], 0.0, 0
    for each in series:
        length = width_of(each.name) + 28
        if along and along + length > width:
            along, line = 0.0, line + 1
        places.append((along, line))
        along += length
    return places


def _trace(series: ChartSeries, number: int, points: Sequence[tuple[float, float]]) -> Group:
    """Draw one unbroken run of `points` on the drawing. `number` chooses the colour and marker."""
    group, colour = Group(), RED if series.limit else _COLOURS[number % len(_COLOURS)]
    if series.line and len(points) > 1:
        flat = [v for point in points for v in point]
        dashes = [4, 2] if series.limit else []
        group.add(PolyLine(flat, strokeColor=colour, strokeWidth=1.1, strokeDashArray=dashes))
    for x, y in points if series.marked or len(points) == 1 else ():
        group.add(_marker(number, x, y, colour))
    return group


def _marker(number: int, x: float, y: float, colour: Color) -> Circle | Polygon:
    """Draw a circle, square, triangle or diamond at (x, y), by the `number` of its series.

    Series differ in shape as well as colour, so that they can be told apart when printed in black.
    """
    # The number of corners, and the angle of the first as a multiple of π.
    corners, start = ((0, 0.0), (4, 0.25), (3, 0.5), (4, 0.0))[number % 4]
    if not corners:
        return Circle(x, y, 2, fillColor=colour, strokeColor=None)
    turns = [math.pi * (start + 2 * at / corners) for at in range(corners)]
    flat = [v for turn in turns for v in (x + 2.7 * math.cos(turn), y + 2.7 * math.sin(turn))]
    return Polygon(flat, fillColor=colour, strokeColor=None)
