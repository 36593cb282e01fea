"""Shapes in plan: the slab's outline, its openings and its regions.

Each is a simple polygon in m, which may be typed as its corners, as a box or as a circle.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self, TypeAlias

import numpy as np
import shapely

from raftxl.errors import RaftError, quoted
from raftxl.model.fields import check_inputs, store
from raftxl.model.ground import K
from raftxl.model.input_spec import Number, Text
from raftxl.model.quantities import COORDINATE, SLAB_THICKNESS
from raftxl.units import parse_number, typed_unit

SNAP = 0.002  # m: edges this close were meant to meet, since each may be rounded to a millimetre
MAX_CORNERS = 500

OPENING = Text("opening", "A shape with no slab, soil or uniform load")
REGION = Text(
    "region",
    "A shape with its own thickness, springs or bars",
    details="Where two regions overlap, the later wins.",
)
REGION_THICKNESS = SLAB_THICKNESS.named("thickness", "The region's own thickness").optional()
REGION_K = Number(
    "k",
    "The region's own modulus of subgrade reaction",
    K.unit,
    K.low,
    K.high,
    details="It is for a raft on springs.",
).optional()

_RADIUS = Number("radius", "Radius of a circle", "m", 0.025, 250)
_MAX_TEXT = 32_767  # what a cell can hold
_FORMS = 'Give corners in m as "0 0; 18 0; 18 7", or "box x1 y1 x2 y2", or "circle x y radius".'
_BOX_OR_CIRCLE = re.compile(r"(box|circle)\b[\s:]*(.*)", re.I | re.S)
# Corners are separated by a semicolon or a new line, or by the gap in "(0, 0), (1, 0)".
_BETWEEN_CORNERS = re.compile(r"[;\n]|(?<=\))[\s,]*(?=\()")

Corners: TypeAlias = tuple[tuple[float, float], ...]


@dataclass(frozen=True, init=False)
class Shape:
    """A closed polygon, from its corners in m in either order round it.

    `Shape.parse` reads the text that a cell would hold. `name` is for messages.
    """

    corners: Corners

    def __init__(self, corners: Iterable[Sequence[float]], name: str = "The shape") -> None:
        store(self, corners=_distinct(corners, name))
        _require_simple(self.polygon, name)

    @classmethod
    def box(cls, x1: float, y1: float, x2: float, y2: float, name: str = "The box") -> Self:
        """The rectangle between two opposite corners."""
        return cls([(x1, y1), (x2, y1), (x2, y2), (x1, y2)], name)

    @classmethod
    def circle(cls, x: float, y: float, radius: float, name: str = "The circle") -> Self:
        """A regular polygon with the circle's area.

        Its edges are within `SNAP` of the circle, up to a radius of about 135 m. Beyond that the
        number of sides stays at 480, and the gap grows to under 4 mm.
        """
        radius = _RADIUS.check(radius, f"{name}'s radius")
        # The number of sides is a multiple of 4, so that the polygon is symmetric about both axes.
        # With n sides, a corner lies about π² r / (3n²) outside the circle, which the 2.9 keeps
        # just under `SNAP`.
        count = min(max(4 * math.ceil(math.pi / 4 * math.sqrt(radius / (2.9 * SNAP))), 24), 480)
        step = 2 * math.pi / count
        reach = radius * math.sqrt(step / math.sin(step))  # to a corner, for the same area
        angles = step * np.arange(count)
        return cls(zip(x + reach * np.cos(angles), y + reach * np.sin(angles), strict=True), name)

    @classmethod
    def parse(cls, text: str, name: str = "The shape", scale: float = 1.0) -> Self:
        """From text such as "0 0; 18 0; 18 7; 8 7", "box x1 y1 x2 y2" or "circle x y radius".

        `scale` converts to m those numbers that have no unit of their own.
        """
        if len(text) > _MAX_TEXT:
            raise RaftError(f"{name} has {len(text):,} characters; the limit is {_MAX_TEXT:,}.")
        if named := _BOX_OR_CIRCLE.fullmatch(text.strip()):
            is_box = named[1].casefold() == "box"
            figures = _figures(named[2].replace(";", " "), 4 if is_box else 3, name, scale)
            if is_box:
                x1, y1, x2, y2 = figures
                return cls.box(x1, y1, x2, y2, name)
            x, y, radius = figures
            return cls.circle(x, y, radius, name)
        parts = filter(str.strip, _BETWEEN_CORNERS.split(text))
        return cls([_figures(part, 2, name, scale) for part in parts], name)

    @classmethod
    def of(cls, given: "ShapeLike", name: str) -> "Shape":
        """The `Shape` for text or for corners. A `Shape` is returned as it is."""
        if isinstance(given, Shape):
            return given
        return cls.parse(given, name) if isinstance(given, str) else cls(given, name)

    @cached_property
    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(self.corners)

    def __str__(self) -> str:
        return "; ".join(f"{x:.12g} {y:.12g}" for x, y in self.corners)


ShapeLike: TypeAlias = Shape | str | Iterable[Sequence[float]]


@dataclass(frozen=True, init=False)
class Opening:
    """A hole in the slab, with no soil or uniform load. `shape` is a Shape, text or corners."""

    name: str
    shape: Shape

    def __init__(self, name: str, shape: ShapeLike) -> None:
        store(self, name=str(name), shape=Shape.of(shape, f"opening_{name}"))


@dataclass(frozen=True, init=False)
class Region:
    """A part of the raft with its own `thickness` in m, springs `k` in kN/m³, or bars."""

    name: str
    shape: Shape
    thickness: Annotated[float | None, REGION_THICKNESS]
    k: Annotated[float | None, REGION_K]

    def __init__(
        self, name: str, shape: ShapeLike, thickness: float | None = None, k: float | None = None
    ) -> None:
        if not str(name).strip():
            raise RaftError("A region has no name. Give it one, as in region_core.")
        store(self, name=str(name), shape=Shape.of(shape, f"region_{name}"))
        store(self, thickness=thickness, k=k)
        check_inputs(self, lambda row: f"{row}_{name}")


def place_text(x: float, y: float) -> str:
    """A point in words for a message, to the nearest mm."""
    return f"x = {round(x, 3) + 0.0:.12g}, y = {round(y, 3) + 0.0:.12g} m"


def _figures(text: str, count: int, name: str, scale: float) -> list[float]:
    """Exactly `count` lengths in m, from text.

    `scale` multiplies those that have no unit of their own.

    If spaces alone split the text into `count` numbers, a comma within one is a decimal mark.
    Otherwise commas separate the numbers too.
    """
    bare = text.strip(" \t\r()[]")
    words = [word.strip(",") for word in bare.split() if word != ","]
    if len(words) != count:
        words = bare.replace(",", " ").split()
    if len(words) != count:
        raise RaftError(f"{name} has {quoted(text)}, where {count} numbers belong. {_FORMS}")
    what = f"{name} has a figure that"
    return [
        parse_number(word, "m", what=what) * (1 if typed_unit(word) else scale) for word in words
    ]


def _distinct(corners: Iterable[Sequence[float]], name: str) -> Corners:
    """The corners as floats, less any within `SNAP` of the one before, and any closing repeat.

    A coordinate out of range is refused, and so are too few corners or too many.
    """
    try:
        pairs = [(x, y) for x, y in corners]
    except (TypeError, ValueError):
        raise RaftError(f"{name} is not a list of corners, each an x and a y.") from None
    kept: list[tuple[float, float]] = []
    for pair in pairs:
        x, y = (COORDINATE.check(each, f"{name} has a figure that") for each in pair)
        if not kept or math.dist(kept[-1], (x, y)) > SNAP:
            kept.append((x, y))
    while len(kept) > 1 and math.dist(kept[0], kept[-1]) <= SNAP:
        kept.pop()
    if len(kept) < 3:
        raise RaftError(f"{name} has fewer than three different corners. {_FORMS}")
    if len(kept) > MAX_CORNERS:
        raise RaftError(f"{name} has {len(kept):,} corners; the limit is {MAX_CORNERS}.")
    return tuple(kept)


def _require_simple(polygon: shapely.Polygon, name: str) -> None:
    """Refuse a polygon that has no area, or whose edges cross or touch."""
    if polygon.convex_hull.area <= 1e-9 * polygon.length**2:
        where = place_text(*polygon.exterior.coords[0])
        raise RaftError(f"{name} has no area: its corners lie on one line from {where}.")
    if not polygon.is_valid:
        found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        near = f" at {place_text(float(found[1]), float(found[2]))}" if found else ""
        raise RaftError(
            f"{name} has edges that cross or touch{near}. List the corners in order round it."
        )
