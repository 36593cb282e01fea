"""Line, point and bar charts."""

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
    title: str
    low: float | None = None
    high: float | None = None
    percent: bool = False
    downward: bool = False


@dataclass(frozen=True)
class ChartSeries:
    """A point that is None breaks the line."""

    name: str
    points: Sequence[tuple[float, float] | None]
    line: bool = True
    marked: bool = False
    limit: bool = False  # dashed and red


def round_steps(low: float, high: float, most: int = 6) -> list[float]:
    """Round numbers at even steps, from at or below `low` to at or above `high`."""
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
    return f"{value + 0.0:,.10g}".replace("-", "−")


def line_chart(
    title: str, x: Axis, y: Axis, series: Sequence[ChartSeries], width: float, height: float
) -> Drawing:
    """At least one series must have a point."""
    chart = _titled(title, width, height)
    series = [each for each in series if any(each.points)]
    points = [point for each in series for point in each.points if point]
    across, up = (_ticks(axis, [p[at] for p in points]) for at, axis in enumerate((x, y)))
    key = _key_places(series, width - 10) if len(series) > 1 else []
    below = _LINE * (1 + max((line for _, line in key), default=-1))
    left, right = max(width_of(text) for text in up.values()) + 19, width - 16
    bottom, top = below + 29, height - 20

    def place(point: tuple[float, float]) -> tuple[float, float]:
        along, rise = (
            (v - min(t)) / (max(t) - min(t)) for v, t in zip(point, (across, up), strict=True)
        )
        return left + along * (right - left), bottom + (1 - rise if y.downward else rise) * (
            top - bottom
        )

    for value, text in across.items():
        at = place((value, min(up)))[0]
        chart.add(Line(at, bottom, at, top, strokeColor=RULE, strokeWidth=0.4))
        chart.add(lettered(at, bottom - 11, text, "middle"))
    for value, text in up.items():
        at = place((min(across), value))[1]
        chart.add(Line(left, at, right, at, strokeColor=RULE, strokeWidth=0.4))
        chart.add(lettered(left - 4, at - 3, text, "end"))
    chart.add(lettered((left + right) / 2, bottom - 23, shortened(x.title, width - left), "middle"))
    chart.add(lettered(9, (bottom + top) / 2, shortened(y.title, height - 20), "middle", angle=90))
    for number, each in enumerate(series):
        for drawn, run in itertools.groupby(each.points, bool):
            if drawn:
                chart.add(_trace(each, number, [place(point) for point in run if point]))
    for number, (start, line) in enumerate(key):
        level, name = below - _LINE * line - 7, shortened(series[number].name, width - 30)
        sample = [(start + 2, level), (start + 16, level)]
        chart.add(_trace(series[number], number, sample if series[number].line else sample[1:]))
        chart.add(lettered(start + 21, level - 3, name))
    return chart


def bar_chart(
    title: str, bars: Sequence[tuple[str, float, str]], width: float, height: float | None = None
) -> Drawing:
    """Each bar has a label, a value, and that value as text. The height follows their number."""
    height = height or 24 + 13 * len(bars)
    chart, pitch = _titled(title, width, height), min((height - 22) / len(bars), 18)
    left = min(max(width_of(label) for label, _, _ in bars), width / 2) + 6
    room = width - left - max(width_of(text) for _, _, text in bars) - 16
    low, high = min(0, *(bar[1] for bar in bars)), max(0, *(bar[1] for bar in bars))
    scale = room / (high - low or 1)
    for number, (label, value, text) in enumerate(bars):
        level, start = height - 18 - pitch * (number + 0.5), left + (min(value, 0) - low) * scale
        long = abs(value) * scale
        chart.add(panel(start, level - 0.35 * pitch, long, 0.7 * pitch, NAVY))
        chart.add(lettered(left - 5, level - 3, shortened(label, width / 2), "end"))
        chart.add(lettered(start + long + 3, level - 3, text))
    return chart


def _titled(title: str, width: float, height: float) -> Drawing:
    chart = Drawing(width, height)
    chart.add(
        lettered(0, height - 11, shortened(title, width - 4, bold=True), colour=NAVY, bold=True)
    )
    return chart


def _ticks(axis: Axis, values: Sequence[float]) -> dict[float, str]:
    """An axis's own ends never hide a point."""
    ends = [*values, *(end for end in (axis.low, axis.high) if end is not None)]
    steps = round_steps(min(ends), max(ends), 5)
    return {at: tick_text(100 * at) + "%" if axis.percent else tick_text(at) for at in steps}


def _key_places(series: Sequence[ChartSeries], width: float) -> list[tuple[float, int]]:
    places, along, line = [], 0.0, 0
    for each in series:
        long = width_of(each.name) + 28
        if along and along + long > width:
            along, line = 0.0, line + 1
        places.append((along, line))
        along += long
    return places


def _trace(series: ChartSeries, number: int, points: Sequence[tuple[float, float]]) -> Group:
    group, colour = Group(), RED if series.limit else _COLOURS[number % len(_COLOURS)]
    if series.line and len(points) > 1:
        flat, dashes = [v for point in points for v in point], [4, 2] if series.limit else []
        group.add(PolyLine(flat, strokeColor=colour, strokeWidth=1.1, strokeDashArray=dashes))
    for x, y in points if series.marked or len(points) == 1 else ():
        group.add(_marker(number, x, y, colour))
    return group


def _marker(number: int, x: float, y: float, colour: Color) -> Circle | Polygon:
    """Shapes as well as colours, for a page printed in black."""
    corners, start = ((0, 0.0), (4, 0.25), (3, 0.5), (4, 0.0))[number % 4]
    if not corners:
        return Circle(x, y, 2, fillColor=colour, strokeColor=None)
    turns = [math.pi * (start + 2 * at / corners) for at in range(corners)]
    flat = [v for turn in turns for v in (x + 2.7 * math.cos(turn), y + 2.7 * math.sin(turn))]
    return Polygon(flat, fillColor=colour, strokeColor=None)
