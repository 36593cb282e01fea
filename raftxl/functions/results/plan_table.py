"""The outlines of a raft and its loads, laid out for a chart that is to scale.

A chart cannot keep two axes to one scale as they change. So the points are scaled here, into a
fixed frame of `ASPECT` by 1. Each series of the chart reads a fixed *block* of rows, which holds
one outline. Nothing is analysed, and shapes and loads are not checked against each other, so a load
that is off the slab is still drawn.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.cells import Cell, Rows, is_blank
from raftxl.errors import RaftError
from raftxl.functions.ranges.loads_range import LoadRow, load_rows
from raftxl.functions.ranges.raft_range import read_shapes
from raftxl.model.load_kinds import DEAD
from raftxl.notices import collect_warnings

ASPECT = 1.5  # the chart's width over its height
# The first rows of the table. The first holds a caption, and each of the others an x and a y in m.
FIGURES = ("caption", "origin", "size", "heaviest")

# Each block is its kind and its number of rows. These come before those of the loads.
_FIRST = (("scale", 4), ("outline", 160), *[("shape", 33)] * 16)
_LOAD = ("load", 9)
_MARGINS = np.array([[0.03, 0.11], [0.11, 0.05]])  # left and below, then right and above
_UNSEEN = -1.0  # the x and y of a block with nothing to draw, which lie outside the frame


def blocks(loads: int) -> list[tuple[str, int]]:
    """The kind of each block and its number of rows, for this many loads. They follow `FIGURES`."""
    return [*_FIRST, *[_LOAD] * loads]


def plan_table(raft: Rows, loads: Rows, height: int | None) -> Rows:
    """Rows of name, x and y: the `FIGURES`, and then the `blocks`.

    With a `height`, as many loads are drawn as it has room for. The caption tells of any fault.
    """
    faults: list[str] = []
    # If the outline cannot be read, two corners of a unit square stand in for it, to set the scale.
    outline, shapes, rows = np.array([[0.0, 0.0], [1.0, 1.0]]), {}, []
    with collect_warnings():
        try:
            shapes = {name: np.array(shape.corners) for name, shape in read_shapes(raft).items()}
            outline = shapes.pop("outline")
        except RaftError as error:
            faults.append(f"The slab is not drawn. {error}")
        try:
            rows = [] if is_blank(loads) else load_rows(loads)
        except RaftError as error:
            faults.append(f"The loads are not drawn. {error}")

    fixed = len(FIGURES) + sum(size for _, size in _FIRST)
    room = len(rows) if height is None else max(height - fixed, 0) // _LOAD[1]
    drawn = {
        "outline": [] if len(outline) < 3 else [("", outline)],
        "shape": list(shapes.items()),
        "load": [(row.name, _footprint(row)) for row in rows],
    }

    # One scale fits everything into the frame, and centres it there.
    points = np.vstack([outline, *(each for kind in drawn.values() for _, each in kind)])
    low, high = points.min(0), points.max(0)
    free = np.array([ASPECT, 1]) - _MARGINS.sum(0)
    scale = float(min(free / (high - low)))
    shift = _MARGINS[0] + (free - scale * (high - low)) / 2

    table = [*_figures(outline, rows), *_scale_bar(scale, shift[0], shift[1] - 0.07)]
    # Fill each block after the scale bar's with the next outline of its kind, if one is left.
    for kind, size in blocks(room)[1:]:
        name, corners = drawn[kind].pop(0) if drawn[kind] else ("", None)
        ring = [[_UNSEEN] * 2] if corners is None else _ring((corners - low) * scale + shift, size)
        table += _block(name, ring, size)

    if left := sum(map(len, drawn.values())):
        faults.append(f"The chart has no room for the last {left} shapes and loads.")
    (x0, y0), (x1, y1) = outline.min(0), outline.max(0)
    extent = f"The slab runs from x = {x0:.10g} to {x1:.10g} m, and y = {y0:.10g} to {y1:.10g} m."
    table[0][0] = " ".join([*([extent] if len(outline) > 2 else []), *faults])
    return table


def _figures(outline: Floats, rows: Sequence[LoadRow]) -> Rows:
    """The rows of `FIGURES`, with the caption still blank.

    They are the lower left corner and the size of the outline's bounding box, and the centre of the
    load with the greatest value under `dead`, all in m. A `dead_per_m` is not counted. With no
    loads, the last is the middle of the box.
    """
    low, high = outline.min(0), outline.max(0)
    heaviest = max(rows, key=lambda row: row.values.get(DEAD.name, 0.0), default=None)
    at = [heaviest.values[axis] for axis in "xy"] if heaviest else (low + high) / 2
    pairs = zip(FIGURES[1:], (low, high - low, at), strict=True)
    figures: Rows = [[name, float(pair[0]), float(pair[1])] for name, pair in pairs]
    return [["", "", ""], *figures]


def _footprint(row: LoadRow) -> Floats:
    """A load's corners [corner, 2] in m. One with a diameter and no sizes is an octagon."""
    given = row.values
    # Corners are complex numbers here, so that one product turns them.
    if "size_x" in given and "size_y" in given:
        across = given["size_x"] * np.array([1, -1, -1, 1])
        corners = (across + 1j * given["size_y"] * np.array([1, 1, -1, -1])) / 2
    else:
        corners = given["diameter"] / 2 * np.exp(2j * np.pi * np.arange(8) / 8)
    turned = corners * np.exp(1j * math.radians(given.get("angle", 0.0)))
    return np.column_stack([turned.real + given["x"], turned.imag + given["y"]])


def _ring(corners: Floats, size: int) -> list[list[float]]:
    """An outline as at most `size` points, simplified if need be.

    It runs from the top right corner, which bears the name, and back to it.
    """
    tolerance = 1e-4
    while len(corners) >= size:
        corners = shapely.get_coordinates(shapely.Polygon(corners).simplify(tolerance))[:-1]
        tolerance *= 1.5
    corners = np.roll(corners, -int(np.argmax(corners.sum(1))), axis=0)
    ring: list[list[float]] = np.vstack([corners, corners[:1]]).round(5).tolist()
    return ring


def _scale_bar(scale: float, x: float, y: float) -> Rows:
    """The block for a scale bar that starts at (x, y). `scale` is frame units per metre.

    Its length in m is 1, 2 or 5 times a power of ten: the longest that fits in 0.3 frame units.
    """
    power = 10 ** math.floor(math.log10(0.3 / scale))
    length = max(step * power for step in (1, 2, 5) if step * power <= 0.3001 / scale)
    end, tick = x + length * scale, y + 0.015
    points = np.round([[end, tick], [end, y], [x, y], [x, tick]], 5).tolist()
    return _block(f"{length:g} m", points, len(points))


def _block(name: str, points: list[list[float]], size: int) -> Rows:
    """`size` rows, with the name in the first and the last point repeated to fill them.

    A chart would make up a name for a series that had none, so a space stands for no name.
    """
    names: list[Cell] = [name or " ", *[""] * (size - 1)]
    return [[names[i], *points[min(i, len(points) - 1)]] for i in range(size)]
