"""Draws filled contours of a result, such as the settlement, over a raft's plan.

The caller makes a `Grid`, finds the result at its `points`, and passes both to `draw_contours`. A
*band* is the area between two contours.
"""

import itertools
import math
from collections.abc import Sequence

import contourpy
import numpy as np
import shapely
from reportlab.graphics.shapes import Group
from reportlab.lib.colors import Color
from scipy.ndimage import distance_transform_edt

from raftxl.arrays import Floats
from raftxl.report.charts import round_steps, tick_text
from raftxl.report.lettering import GREY, lettered, panel, width_of
from raftxl.report.sketch import Sketch

KEY_HEIGHT = 26.0  # the points to leave free below a sketch, for the key

_CELLS = 12_000  # about how many cells the even grid has, over the box round the plan
_BANDS = 8  # about the most bands; their levels are round numbers
# The bands' colours, as red, green and blue. They run from light to dark, so that they keep their
# order when printed in black.
_RAMP = np.array([(255, 252, 232), (199, 233, 180), (98, 192, 192), (45, 130, 189), (42, 72, 150)])


class Grid:
    """A rectangular grid over a plan, on which contours are traced.

    Its lines are evenly spaced. More lines pass `through` the given points, of shape (n, 2), where
    peaks are likely. In either direction, those are left out if they would double its lines.

    Attributes:
        x, y: the coordinates of the grid's lines, in m.
        points: the crossings that lie on the slab, in m, with shape (count, 2). The result is
            needed only at these.
    """

    def __init__(self, plan: shapely.Polygon, through: Floats) -> None:
        x0, y0, x1, y1 = plan.bounds
        spacing = math.sqrt((x1 - x0) * (y1 - y0) / _CELLS)
        lines = []
        for low, high, extra in ((x0, x1, through[:, 0]), (y0, y1, through[:, 1])):
            even = np.linspace(low, high, max(round((high - low) / spacing), 8) + 1)
            extra = np.unique(extra)
            lines.append(np.union1d(even, extra) if len(extra) < len(even) else even)
        self.plan, (self.x, self.y) = plan, lines
        x, y = np.meshgrid(self.x, self.y)
        self._on = shapely.intersects_xy(plan, x, y)
        self.points = np.column_stack([x[self._on], y[self._on]])

    def filled(self, values: Floats) -> Floats:
        """Spread `values`, one for each of `points`, to an array of shape (len(y), len(x)).

        A crossing off the slab takes the value of the nearest on it, so that the bands reach the
        edge.
        """
        whole = np.full(self._on.shape, np.nan)
        whole[self._on] = values
        # For each crossing, the row and the column of the nearest one that has a value.
        nearest = distance_transform_edt(
            np.isnan(whole), return_distances=False, return_indices=True
        )
        return np.asarray(whole[tuple(np.asarray(nearest))])


def draw_contours(sketch: Sketch, grid: Grid, values: Floats, title: str) -> None:
    """Draw the bands on a sketch, with a title above and a key below.

    `values` has the result at each of the grid's `points`.
    """
    field = grid.filled(values)
    levels = round_steps(float(field.min()), float(field.max()), _BANDS)
    colours = _colours(len(levels) - 1)
    tracer = contourpy.contour_generator(grid.x, grid.y, field, fill_type="OuterOffset")
    bands = Group(sketch.path(grid.plan, isClipPath=1, strokeColor=None, fillColor=None))
    bands.add(sketch.path(grid.plan, strokeColor=None, fillColor=colours[0]))
    # Each band is painted over all that lies above its lower level, so no gap shows between them.
    for level, colour in zip(levels[1:], colours[1:], strict=False):
        for points, starts in zip(*tracer.filled(level, np.inf), strict=True):
            # The first ring is the outline, and any others are holes. A ring needs four points.
            rings = [points[a:b] for a, b in itertools.pairwise(starts) if b - a >= 4]
            if rings:
                band = shapely.Polygon(rings[0], rings[1:]).simplify(0.1 / sketch.points_per_metre)
                bands.add(sketch.path(band, fillColor=colour, strokeColor=GREY, strokeWidth=0.2))
    sketch.drawing.add(bands)
    sketch.title(title)
    _key(sketch, levels, colours)


def _colours(count: int) -> list[Color]:
    """Return `count` colours, evenly spaced along the ramp from light to dark."""
    places, stops = np.linspace(0, 1, count), np.linspace(0, 1, len(_RAMP))
    red, green, blue = (np.interp(places, stops, part / 255) for part in _RAMP.T)
    return [Color(*map(float, each)) for each in zip(red, green, blue, strict=True)]


def _key(sketch: Sketch, levels: Sequence[float], colours: Sequence[Color]) -> None:
    """Draw the strip of colours below a sketch, with as many of their levels as have room."""
    spacing = min((sketch.drawing.width - 40) / len(colours), 40)
    left = (sketch.drawing.width - spacing * len(colours)) / 2
    every = math.ceil((max(width_of(tick_text(level)) for level in levels) + 4) / spacing)
    for at, colour in enumerate(colours):
        sketch.drawing.add(panel(left + at * spacing, 15, spacing, 7, colour, GREY))
    for at in range(0, len(levels), every):
        sketch.drawing.add(lettered(left + at * spacing, 5, tick_text(levels[at]), "middle"))
