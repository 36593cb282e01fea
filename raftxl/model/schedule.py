"""Loads and shapes as an engineer lists them, on their way from a file to a workbook.

A `Load` or a `Shape` is complete, checked and ready to analyse. The types here keep what was
stated, and no more: a wall's load may be per metre, a column may have no size yet, and a circle is
still a circle. The readers hand them over, and the raft template turns them into cells.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self, TypeAlias

import shapely

from raftxl.cells import Cell
from raftxl.model.load_inputs import WALL_ENDS
from raftxl.model.shapes import Shape

Point: TypeAlias = tuple[float, float]  # x and y in m, of a place or of a shift

# The headings that say where a load is, and those that say what shape it has.
WALL_END_HEADINGS = tuple(spec.name for spec in WALL_ENDS)
PLACE_HEADINGS = ("x", "y", *WALL_END_HEADINGS)
SIZE_HEADINGS = ("size_x", "size_y", "diameter", "angle", "width")


class ScheduledLoad(Mapping[str, float | str]):
    """One row of a schedule of loads, as its values by their standard headings.

    It always has `name`, and either `x` and `y` or a wall's two ends. A blank is left out, and
    numbers are in the standard units (m, kN, kNm, degrees). Any other heading is stored and handed
    on unchanged, so a new one needs no change here.
    """

    def __init__(self, values: Mapping[str, float | str]) -> None:
        self._values = dict(values)

    def __getitem__(self, heading: str) -> float | str:
        return self._values[heading]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"ScheduledLoad({self._values!r})"

    @property
    def name(self) -> str:
        return str(self["name"])

    @property
    def is_by_ends(self) -> bool:
        """Whether it is a wall that is given by its two ends."""
        return all(heading in self for heading in WALL_END_HEADINGS)

    @property
    def ends(self) -> tuple[Point, Point]:
        """The x and y of each end of a wall that is given by its ends."""
        x1, y1, x2, y2 = (float(self[heading]) for heading in WALL_END_HEADINGS)
        return (x1, y1), (x2, y2)

    @property
    def place(self) -> Point:
        """The x and y of its centre."""
        if self.is_by_ends:
            (x1, y1), (x2, y2) = self.ends
            return (x1 + x2) / 2, (y1 + y2) / 2
        return float(self["x"]), float(self["y"])

    @property
    def joint_of(self) -> str:
        """The name of the wall that it is a joint of, or ""."""
        return str(self.get("joint_of", ""))

    @property
    def has_size(self) -> bool:
        """Whether it has a side or a diameter, or a width with its ends. An angle is no size."""
        sizes = ("width",) if self.is_by_ends else ("size_x", "size_y", "diameter")
        return any(heading in self for heading in sizes)

    @property
    def is_spread(self) -> bool:
        """Whether it is a joint with no size. It is then part of its wall, and needs none."""
        return bool(self.joint_of) and not self.has_size

    def name_in(self, wall: str) -> str:
        """The name of the row that holds another wall's share of this joint's load."""
        return f"{self.name} ({wall})"

    @property
    def shared_from(self) -> str:
        """The name of the joint that it is a share of, if `name_in` made its name. Otherwise ""."""
        joint = self.name.removesuffix(f" ({self.joint_of})")
        return joint if self.is_spread and joint != self.name else ""

    def moved(self, shift: Point) -> Self:
        """A copy with `shift` added to its place, which is then rounded to a micrometre."""
        along = dict(zip("xy", shift, strict=True))
        place = {
            heading: round(float(self[heading]) + along[heading[0]], 6) + 0.0
            for heading in PLACE_HEADINGS
            if heading in self
        }
        return type(self)({**self, **place})


def count_of(rows: Iterable[ScheduledLoad | None]) -> int:
    """How many loads these rows are. A wall counts once, however many joints it has."""
    return sum(load is not None and not load.is_spread for load in rows)


@dataclass(frozen=True)
class ListedShape:
    """The slab's outline, an opening or a region, as a table of corners lists it.

    Attributes:
        name: "outline", or such as "opening_lift" or "region_core".
        corners: each x and y in m, in order round the shape. A circle has a single entry, with its
            text ("circle x y radius") in place of x. A workbook's cells are kept as typed.
        own: a region's own values, such as its thickness, by their headings.
    """

    name: str
    corners: tuple[tuple[Cell, Cell], ...]
    own: Mapping[str, Cell] = field(default_factory=dict)

    @classmethod
    def parse(cls, name: str, text: str) -> Self:
        """From any text that `Shape.parse` accepts."""
        corners = Shape.parse(text, name).corners
        return cls(name, ((text, None),) if text.casefold().startswith("circle") else corners)

    @classmethod
    def circle(cls, name: str, centre: Point, radius: float) -> Self:
        """A round shape, from its centre and its radius in m."""
        return cls.parse(name, f"circle {centre[0]:.12g} {centre[1]:.12g} {radius:.12g}")

    @property
    def polygon(self) -> shapely.Polygon:
        """The shape in plan. It raises `RaftError` if the corners make no valid shape."""
        corners = (" ".join(str(cell) for cell in xy if cell is not None) for xy in self.corners)
        return Shape.parse("; ".join(corners), self.name).polygon
