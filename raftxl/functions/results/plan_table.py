"""The outlines of a raft and its loads, laid out for a chart that is to scale.

A chart cannot keep two axes to one scale as they change. So the points are scaled here, into a
fixed frame of `ASPECT` by 1. Each series of the chart reads a fixed *block* of rows, which holds
one *stroke*: a line through some points, with a name that the chart prints beside the first. So a
label that must stand elsewhere is a stroke of its own, with one point.

Nothing is analysed, and shapes and loads are not checked against each other, so a load that is off
the slab is still drawn. A wall's joints are not drawn, unless they have sizes.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.cells import Cell, Rows, is_blank
from raftxl.errors import RaftError
from raftxl.functions.ranges.loads_range import load_of, load_rows
from raftxl.functions.ranges.raft_range import read_shapes
from raftxl.labelling import Labeller, generous_width
from raftxl.model.loads import Load
from raftxl.notices import collect_warnings

ASPECT = 1.5  # the chart's width over its height
HEIGHT = 440  # pixels: the chart's height, from which follows the room that a label takes
# The first rows of the table. The first holds a caption, and each of the others an x and a y in m.
FIGURES = ("caption", "origin", "size", "heaviest")

# Each block is its kind and its number of rows. These come before those of the loads.
_SHAPES, _SHAPE_ROWS = 16, 33
_FIRST = (("scale", 4), ("outline", 160), *[("shape", _SHAPE_ROWS)] * _SHAPES)
_LOAD_ROWS = 9
_MARGINS = np.array([[0.07, 0.13], [0.11, 0.05]])  # left and below, then right and above
_UNSEEN = -1.0  # the x and y of a block with nothing to draw, which lie outside the frame
# In frame units: the size of a label's 9 point font, the height of its line, and the gap that a
# chart leaves between a point and its label.
_FONT, _LINE, _STAND_OFF = 12 / HEIGHT, 15 / HEIGHT, 4 / HEIGHT
_ROUND = 0.6 / HEIGHT  # in frame units: how far a circle's straight sides may lie inside it


class _Stroke(NamedTuple):
    """What one block draws. `points` are [point, x and y], in frame units."""

    name: str
    points: Floats


def blocks(strokes: int) -> list[tuple[str, int]]:
    """The kind of each block and its number of rows, with so many for the loads and labels.

    They follow `FIGURES`. A load takes one block, and often another for its label.
    """
    return [*_FIRST, *[("load", _LOAD_ROWS)] * strokes]


def plan_table(raft: Rows, loads: Rows, height: int | None) -> Rows:
    """Rows of name, x and y: the `FIGURES`, and then the `blocks`.

    With a `height`, as much is drawn as it has room for. The caption tells of any fault.
    """
    faults: list[str] = []
    shapes: dict[str, shapely.Polygon] = {}
    given: list[Load] = []
    with collect_warnings():
        try:
            shapes = {name: shape.polygon for name, shape in read_shapes(raft).items()}
        except RaftError as error:
            faults.append(f"The slab is not drawn. {error}")
        try:
            given = [] if is_blank(loads) else [*map(load_of, load_rows(loads))]
        except RaftError as error:
            faults.append(f"The loads are not drawn. {error}")
    sized = [load for load in given if load.has_size]

    # One scale fits everything into the frame, and centres it there. If the outline cannot be read,
    # a unit square stands in for it.
    slab = shapes.get("outline", shapely.box(0, 0, 1, 1))
    everything = [slab, *shapes.values(), *(load.footprint for load in sized)]
    low, high = np.reshape(shapely.total_bounds(everything), (2, 2))
    free = np.array([ASPECT, 1]) - _MARGINS.sum(0)
    scale = float(min(free / (high - low)))
    shift = _MARGINS[0] + (free - scale * (high - low)) / 2

    def framed(shape: shapely.Polygon) -> shapely.Polygon:
        return shapely.transform(shape, lambda points: (points - low) * scale + shift)

    fixed = len(FIGURES) + sum(size for _, size in _FIRST)
    room = None if height is None else max(height - fixed, 0) // _LOAD_ROWS
    chart = _Chart(room, _scale_bar(scale, shift[0], shift[1] - 0.09))
    chart.draw(
        {name: framed(shape) for name, shape in shapes.items()},
        [(load, framed(load.footprint)) for load in sized],
    )

    if chart.undrawn:
        faults.append(f"The chart has no room for the last {chart.undrawn} shapes and loads.")
    if chart.unlabelled:
        faults.append(f"There is no room for {chart.unlabelled} of the labels.")
    x0, y0, x1, y1 = np.round(slab.bounds, 3) + 0.0
    extent = f"The slab runs from x = {x0:.10g} to {x1:.10g} m, and y = {y0:.10g} to {y1:.10g} m."
    caption = " ".join([*([extent] if shapes else []), *faults])
    return [[caption, "", ""], *_figures(slab, given), *chart.rows()]


def _figures(slab: shapely.Polygon, loads: Sequence[Load]) -> Rows:
    """The rows of `FIGURES` that follow the caption.

    They are the lower left corner and the size of the outline's bounding box, and the centre of the
    load with the greatest dead load, all in m. A wall's includes that of its joints with no size.
    With no loads, the last is the middle of the box.
    """
    low, high = np.reshape(slab.bounds, (2, 2))
    dead: dict[str, float] = defaultdict(float)
    for load in loads:
        dead[str(load.name if load.has_size else load.joint_of).casefold()] += load.dead.force
    sized = (load for load in loads if load.has_size)
    heaviest = max(sized, key=lambda load: dead[load.name.casefold()], default=None)
    at = (heaviest.x, heaviest.y) if heaviest else (low + high) / 2
    pairs = zip(FIGURES[1:], (low, high - low, at), strict=True)
    return [[name, float(pair[0]), float(pair[1])] for name, pair in pairs]


class _Chart:
    """Shares out the chart's blocks: first one to each load, and then the rest as they last.

    Args:
        room: the number of blocks for loads and labels, or None for as many as are wanted.

    Attributes:
        undrawn, unlabelled: how many shapes and loads, and how many labels, found no room.
    """

    def __init__(self, room: int | None, scale_bar: _Stroke) -> None:
        self._room = room
        self._spare = math.inf if room is None else room
        self._strokes = {"scale": [scale_bar], "outline": [], "shape": [], "load": []}
        self._labeller = Labeller(_LINE, (0, 0, ASPECT, 1))
        self._labeller.keep_clear(shapely.LineString(scale_bar.points))
        self._labeller.claim(_label_box(scale_bar, "scale"))
        self.undrawn = self.unlabelled = 0

    def draw(
        self, shapes: Mapping[str, shapely.Polygon], loads: Sequence[tuple[Load, shapely.Polygon]]
    ) -> None:
        """Draw and label the slab's shapes, and the loads with their footprints, in frame units."""
        inner = [(name, shape) for name, shape in shapes.items() if name != "outline"]
        self.undrawn = len(inner) + len(loads)
        inner, loads = inner[:_SHAPES], loads[: self._room]
        self.undrawn -= len(inner) + len(loads)
        self._spare -= len(loads)
        self._labeller.keep_clear(
            *(shape.exterior for shape in shapes.values()),
            *(shape.boundary if load.kind == "area" else shape for load, shape in loads),
        )
        if "outline" in shapes:
            points = _closed_line(shapes["outline"].exterior, dict(_FIRST)["outline"])
            self._strokes["outline"].append(_Stroke("", points))
        outlines = self._load_outlines(loads)
        # Columns choose first, since a wall's label may stand anywhere along it.
        for index in sorted(range(len(loads)), key=lambda index: loads[index][0].is_wall):
            (load, shape), (first, *later) = loads[index], outlines[index]
            may_bear_name = load.kind != "area" and not later
            named = _Stroke(load.name, _from_middle(first) if load.is_wall else first)
            if not (may_bear_name and self._add_named("load", named)):
                self._strokes["load"] += [_Stroke("", points) for points in (first, *later)]
                self._add_label(load.name, shape, inside=load.kind == "area")
        for name, shape in inner:
            points = _closed_line(shape.exterior, _SHAPE_ROWS)
            if not self._add_named("shape", _Stroke(name, points)):
                self._strokes["shape"].append(_Stroke("", points))
                self._add_label(name, shape, inside=True)

    def rows(self) -> Rows:
        """The rows of every block. Each holds the next stroke of its kind, if one is left."""
        strokes = {kind: iter(each) for kind, each in self._strokes.items()}
        unseen = _Stroke("", np.full((1, 2), _UNSEEN))
        count = len(self._strokes["load"]) if self._room is None else self._room
        return [
            row for kind, size in blocks(count) for row in _block(next(strokes[kind], unseen), size)
        ]

    def _load_outlines(self, loads: Sequence[tuple[Load, shapely.Polygon]]) -> list[list[Floats]]:
        """The edges of each load's footprint, in pieces that each fit a block.

        A large circle needs several pieces, and a ring has two circles. They share the blocks that
        would be left if each load's label took one. With none, a circle is an octagon.
        """
        circles = sum(len(shapely.get_rings(shape)) for load, shape in loads if load.diameter)
        most_arcs = max((self._spare - len(loads)) / max(circles, 1), 1)
        outlines = []
        for load, shape in loads:
            if load.diameter:
                edges = shapely.get_rings(shape)[: None if self._spare > 0 else 1]
                pieces = [arc for edge in edges for arc in _arcs(edge, most_arcs)]
            else:
                pieces = [_closed_line(shape.exterior, _LOAD_ROWS)]
            self._spare -= len(pieces) - 1
            outlines.append(pieces)
        return outlines

    def _add_named(self, kind: str, stroke: _Stroke) -> bool:
        """Add a stroke that bears its own name, if the name has room there, and say if it had."""
        has_room = self._labeller.claim(_label_box(stroke, kind)) is not None
        if has_room:
            self._strokes[kind].append(stroke)
        return has_room

    def _add_label(self, name: str, near: shapely.Polygon, *, inside: bool) -> None:
        """Add a label as a stroke of its own, with another for its leader if it needs one."""
        size = _STAND_OFF + _FONT * generous_width(name), _LINE
        spot = self._labeller.place(near, size, inside=inside) if self._spare > 0 else None
        if spot is None or (spot.leader is not None and self._spare < 2):
            self.unlabelled += 1
            return
        left, bottom, _, top = spot.box
        strokes = [_Stroke(name, np.array([[left, (bottom + top) / 2]]))]
        strokes += [] if spot.leader is None else [_Stroke("", spot.leader)]
        self._strokes["load"] += strokes
        self._spare -= len(strokes)


def _label_box(stroke: _Stroke, kind: str) -> list[float]:
    """Where the chart prints a stroke's name: right of its first point, or above a shape's."""
    (x, y), width = stroke.points[0], _FONT * generous_width(stroke.name)
    if kind == "shape":
        return [x - width / 2, y + _STAND_OFF, x + width / 2, y + _STAND_OFF + _LINE]
    return [x + _STAND_OFF, y - _LINE / 2, x + _STAND_OFF + width, y + _LINE / 2]


def _closed_line(edge: shapely.LinearRing, size: int) -> Floats:
    """A closed edge as at most `size` points, simplified if need be.

    It runs from the top right corner, which may bear the name, and back to it.
    """
    corners, tolerance = shapely.get_coordinates(edge)[:-1], 1e-4
    while len(corners) >= size:
        corners = shapely.get_coordinates(shapely.Polygon(corners).simplify(tolerance))[:-1]
        tolerance *= 1.5
    corners = np.roll(corners, -int(np.argmax(corners.sum(1))), axis=0)
    return np.vstack([corners, corners[:1]])


def _arcs(circle: shapely.LinearRing, most: float) -> list[Floats]:
    """A circle as at `most` so many arcs, of a block each, starting from its top right."""
    low, high = np.reshape(circle.bounds, (2, 2))
    radius, step = (high - low).max() / 2, _LOAD_ROWS - 1
    # Each of n straight sides lies up to π² r / (2n²) inside the circle.
    count = int(min(math.ceil(math.pi * math.sqrt(radius / (2 * _ROUND)) / step), most))
    turns = np.pi / 4 + np.linspace(0, 2 * np.pi, count * step + 1)
    points = (low + high) / 2 + radius * np.column_stack([np.cos(turns), np.sin(turns)])
    return [points[arc * step : (arc + 1) * step + 1] for arc in range(count)]


def _from_middle(outline: Floats) -> Floats:
    """A straight wall's closed outline, starting from the middle of its long side on the right."""
    if len(outline) != 5:
        return outline
    corners, middles = outline[:-1], (outline[:-1] + outline[1:]) / 2
    longest = int(np.argmax(np.hypot(*np.diff(outline, axis=0).T)))
    side = max(longest, (longest + 2) % 4, key=lambda side: middles[side, 0])
    return np.vstack([middles[side], np.roll(corners, -side - 1, axis=0), middles[side]])


def _scale_bar(scale: float, x: float, y: float) -> _Stroke:
    """A scale bar that starts at (x, y). `scale` is frame units per metre.

    Its length in m is 1, 2 or 5 times a power of ten: the longest that fits in 0.3 frame units.
    """
    power = 10 ** math.floor(math.log10(0.3 / scale))
    length = max(step * power for step in (1, 2, 5) if step * power <= 0.3001 / scale)
    end, tick = x + length * scale, y + 0.015
    return _Stroke(f"{length:g} m", np.array([[end, tick], [end, y], [x, y], [x, tick]]))


def _block(stroke: _Stroke, size: int) -> Rows:
    """`size` rows, with the name in the first and the last point repeated to fill them.

    A chart would make up a name for a series that had none, so a space stands for no name.
    """
    points = stroke.points.round(5).tolist()
    names: list[Cell] = [stroke.name or " ", *[""] * (size - 1)]
    return [[names[i], *points[min(i, len(points) - 1)]] for i in range(size)]
