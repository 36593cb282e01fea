"""Draws a plan to scale, with labels that do not overlap.

Shapes are shapely geometries in the plan's coordinates, in m. They are drawn in *points* (1/72
inch) from the drawing's bottom left corner.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike
from reportlab.graphics.shapes import Drawing, Group, Line, Path, Polygon
from reportlab.lib.colors import Color
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.labelling import Labeller
from raftxl.report.charts import round_steps, tick_text
from raftxl.report.lettering import (
    GREY,
    INK,
    NAVY,
    SIZE,
    WHITE,
    lettered,
    panel,
    shortened,
    width_of,
)

_POINTS_PER_METRE = 72 / 0.0254  # at full size
# The usual scales of drawings, from 1:10 upward.
_SCALES = [
    each * 10**power for power in range(5) for each in (10, 12.5, 15, 20, 25, 30, 40, 50, 60, 75)
]
_LONGEST_LABEL = 110.0  # points
_LINE = 10.0  # points: the height of a line of a label


class Sketch:
    """A drawing of a plan, at the largest usual scale that fits `width` by `height` points.

    `bounds` are the plan's least x and y and greatest x and y, in m. `above` and `below` are the
    points left free for a title and a key. With `axes`, it has a scale in m on two sides.

    Attributes:
        drawing: the reportlab drawing, which is only as tall as it needs to be.
        scale: 100 for 1:100.
        points_per_metre: the length on the drawing of 1 m in plan.
    """

    def __init__(
        self,
        bounds: Sequence[float],
        width: float,
        height: float,
        *,
        axes: bool = True,
        above: float = 14,
        below: float = 0,
    ) -> None:
        x0, y0, x1, y1 = bounds
        # The margins to the left of the plan and below it, in points.
        left = max(width_of(tick_text(round(y))) for y in (y0, y1)) + 14 if axes else 6
        foot = below + (24 if axes else 6)
        metres_per_point = max((x1 - x0) / (width - left - 8), (y1 - y0) / (height - foot - above))
        self.scale = next(each for each in _SCALES if each >= metres_per_point * _POINTS_PER_METRE)
        self.points_per_metre = _POINTS_PER_METRE / self.scale
        wide, tall = (self.points_per_metre * side for side in (x1 - x0, y1 - y0))
        self.drawing = Drawing(width, tall + foot + above)
        # The plan's bottom left corner, in points on the drawing and in m.
        self._corner = np.array([left + (width - left - 8 - wide) / 2, foot])
        self._origin = np.array([x0, y0])
        limits = (self._corner[0] - 5 if axes else 0, foot - 5, width, foot + tall + 12)
        self._labeller = Labeller(_LINE, limits)
        self.unlabelled = 0  # the labels for which there was no room
        if axes:
            self._axes(bounds)

    def at(self, points: ArrayLike) -> Floats:
        """Convert (x, y) pairs from m in plan to points on the drawing, keeping their shape."""
        moved = np.asarray(points, dtype=float) - self._origin
        return np.asarray(moved * self.points_per_metre + self._corner)

    def path(self, geometry: BaseGeometry, **look: object) -> Path:
        """Return polygons or lines as a reportlab path, without adding it to the drawing.

        `look` holds the path's attributes, such as `strokeColor`.
        """
        path = Path(**look)  # type: ignore[arg-type]
        for part in shapely.get_parts(shapely.get_parts(geometry)):
            closed = isinstance(part, shapely.Polygon)
            for line in shapely.get_rings(part) if closed else [part]:
                points = self.at(shapely.get_coordinates(line)).round(2).tolist()
                for number, point in enumerate(points):
                    (path.lineTo if number else path.moveTo)(*point)
                if closed and points:
                    path.closePath()
        return path

    def draw(
        self,
        geometry: BaseGeometry,
        stroke: Color | None = INK,
        fill: Color | None = None,
        weight: float = 0.6,
        dashes: Sequence[float] | None = None,
    ) -> None:
        """Add a shape, with a line of `weight` points in the colour `stroke`, and any `fill`."""
        if not geometry.is_empty:
            look = {"strokeColor": stroke, "strokeWidth": weight, "strokeDashArray": dashes}
            self.drawing.add(self.path(geometry, fillColor=fill, strokeLineJoin=1, **look))

    def arrow(
        self, start: ArrayLike, end: ArrayLike, colour: Color = INK, *, both: bool = False
    ) -> None:
        """Draw an arrow between two places in m, with a head at its end, or at `both` ends."""
        # Places are complex numbers here, so that multiplying turns a direction.
        tail, tip = (complex(*self.at(each)) for each in (start, end))
        if tail == tip:
            return
        self.drawing.add(
            Line(tail.real, tail.imag, tip.real, tip.imag, strokeColor=colour, strokeWidth=0.6)
        )
        for head, other in [(tip, tail), (tail, tip)] if both else [(tip, tail)]:
            back = (other - head) / abs(other - head) * min(5, abs(other - head) / 3)
            corners = (head, head + back * (1 + 0.3j), head + back * (1 - 0.3j))
            flat = [v for corner in corners for v in (corner.real, corner.imag)]
            self.drawing.add(Polygon(flat, fillColor=colour, strokeColor=None))

    def keep_clear(self, *shapes: BaseGeometry) -> None:
        """Keep later labels off these shapes."""
        self._labeller.keep_clear(*(shapely.transform(each, self.at) for each in shapes))

    def label(
        self,
        near: BaseGeometry,
        text: str,
        colour: Color = INK,
        *,
        bold: bool = False,
        inside: bool = False,
    ) -> None:
        """Write a label beside the shape `near`, at the first place that is still free.

        With `inside`, the label is first tried on the shape itself. If no place is free, it is left
        out and counted in `unlabelled`, so add the most important labels first.
        """
        lines = [shortened(line, _LONGEST_LABEL, bold=bold) for line in text.split("\n")]
        size = max(width_of(line, bold=bold) for line in lines) + 2, _LINE * len(lines)
        spot = self._labeller.place(shapely.transform(near, self.at), size, inside=inside)
        if spot is None:
            self.unlabelled += 1
            return
        if spot.leader is not None:
            x0, y0, x1, y1 = spot.leader.ravel()
            self.drawing.add(Line(x0, y0, x1, y1, strokeColor=colour, strokeWidth=0.3))
        # The words stand on a translucent panel, so that they can be read over any line.
        left, bottom, right, top = spot.box
        paper = panel(left, bottom, *size, WHITE)
        paper.fillOpacity = 0.75
        words = (
            lettered((left + right) / 2, top - 8 - _LINE * at, line, "middle", colour, bold=bold)
            for at, line in enumerate(lines)
        )
        self.drawing.add(Group(paper, *words))

    def title(self, text: str) -> None:
        self.drawing.add(lettered(0, self.drawing.height - 10, text, colour=NAVY, bold=True))

    def key(self, entries: Sequence[tuple[str, Color]], *, lines: bool = False) -> None:
        """Draw a row of colours and their meanings along the foot, as patches or as `lines`."""
        along = (self.drawing.width - sum(width_of(text) + 26 for text, _ in entries)) / 2
        for text, colour in entries:
            level, tall = (5.5, 1.5) if lines else (2, SIZE - 1)
            self.drawing.add(panel(along, level, 12, tall, colour))
            self.drawing.add(lettered(along + 16, 3, text))
            along += width_of(text) + 26

    @property
    def caption(self) -> str:
        """Words that give the scale, and say how many labels had no room."""
        caption = f"Scale 1:{self.scale:g} on A4, with x and y in m."
        if self.unlabelled:
            caption += f" There is no room for {self.unlabelled} of the labels."
        return caption

    def _axes(self, bounds: Sequence[float]) -> None:
        """Draw a scale in m below the plan (axis 0) and to its left (axis 1)."""
        corner = self._corner - 7
        for axis, (low, high) in enumerate((bounds[::2], bounds[1::2])):
            # Take as many round ticks as leave room for their figures.
            pitch = 24 if axis else width_of(tick_text(round(high))) + 26
            most = max(math.floor((high - low) * self.points_per_metre / pitch), 1)
            ticks = [t for t in round_steps(low, high, most) if low - 1e-6 <= t <= high + 1e-6]
            # The places on the drawing of the scale's two ends, and then of its ticks.
            ends = [corner.copy() for _ in range(2 + len(ticks))]
            for end, value in zip(ends, (low, high, *ticks), strict=True):
                end[axis] = self.at([value, value])[axis]
            strokes = [(ends[0], ends[1])]
            for (x, y), value in zip(ends[2:], ticks, strict=True):
                strokes.append((np.array([x, y]), np.array([x - 3 * axis, y - 3 * (1 - axis)])))
                if axis:
                    self.drawing.add(lettered(x - 5, y - 3, tick_text(value), "end", GREY))
                else:
                    self.drawing.add(lettered(x, y - 12, tick_text(value), "middle", GREY))
            for (x0, y0), (x1, y1) in strokes:
                self.drawing.add(Line(x0, y0, x1, y1, strokeColor=GREY, strokeWidth=0.4))
