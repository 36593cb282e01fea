"""The columns and walls that a plan draws, and which of them belongs to each load.

Lengths are in m. `points` is the loads' x and y, of shape (loads, 2). A "mark" is a shape that is
too small to be a column, such as a node's dot. A "base" is a footing drawn round a column.
"""

import cmath
import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from raftxl.arrays import Floats
from raftxl.model.loads import WALL_ASPECT
from raftxl.model.schedule import ScheduledLoad
from raftxl.notices import warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.shapes import DrawnShape, is_rectangle, sides
from raftxl.readers.frames.tracing import GAP

# A load within this many m of a column's centroid is at its centre, however small the column is.
# `shifts` uses the same distance to match loads to columns.
CENTRED = 0.05

# A shape up to this many m across is a mark, such as a node's dot or a bar in section.
_WIDEST_MARK = 0.1001
# A shape up to this many m long may be a steel section, so it is measured by its convex hull.
_DEEPEST_SECTION = 1.1
# A shape that is at most this many m thick may be a wall, and is too thin to be a room.
THICKEST_WALL = 0.75
# A column that is turned by no more than this many degrees is given no angle.
_LEAST_ANGLE = 0.01


@dataclass(frozen=True)
class DrawnColumn:
    """A column or wall as drawn.

    `sizes` has the values that a load on it can take, by their headings in the `loads` range: a
    diameter, or size_x, size_y and any angle. A small shape that spans a rectangle, as an I or a
    channel section does, has that rectangle's sizes. `sizes` is empty if the shape is a mark, is
    open, or is otherwise neither a rectangle nor a circle.
    """

    polygon: Polygon
    sizes: Mapping[str, float]

    @property
    def is_wall(self) -> bool:
        """Whether it is long and thin enough to be a wall, which may bend or branch."""
        length, thickness = length_and_thickness(self.polygon)
        return thickness <= THICKEST_WALL and length > WALL_ASPECT * thickness


@dataclass(frozen=True)
class DrawnSizes:
    """What a plan's shapes say of the loads that have no size. Loads are known by their indices.

    Attributes:
        sizes: for each load that takes them, by their headings in the `loads` range.
        remarks: the end of a warning, for each load that takes none or that had several to choose.
        shared: the column of each load that is at its very centre, but has others beside it there.
        unloaded: the shapes that have no load in them.
    """

    sizes: Mapping[int, Mapping[str, float]]
    remarks: Mapping[int, str]
    shared: Mapping[int, DrawnColumn]
    unloaded: Sequence[DrawnColumn]


def length_and_thickness(polygon: Polygon) -> tuple[float, float]:
    """The sides of the rectangle that has the same area and perimeter as the polygon."""
    half_perimeter = polygon.length / 2
    difference = math.sqrt(max(half_perimeter**2 - 4 * polygon.area, 0.0))  # between the two sides
    return (half_perimeter + difference) / 2, (half_perimeter - difference) / 2


def columns_of(shapes: Sequence[DrawnShape]) -> tuple[DrawnColumn, ...]:
    """The columns and walls that these shapes show.

    A mark that touches a larger shape is dropped. One that stands alone is kept with no size, since
    it still shows where a load belongs.
    """
    polygons = np.array([each.polygon for each in shapes], dtype=object)
    is_mark = 2 * shapely.minimum_bounding_radius(polygons) <= _WIDEST_MARK
    touching = shapely.STRtree(polygons).query(polygons[~is_mark], "intersects")[1]
    is_dropped = is_mark & np.isin(np.arange(len(shapes)), touching)
    return tuple(
        DrawnColumn(shape.polygon, {} if is_mark[at] else _sizes(shape))
        for at, shape in enumerate(shapes)
        if not is_dropped[at]
    )


def _sizes(shape: DrawnShape) -> dict[str, float]:
    """The shape's sizes in m, by their headings in the `loads` range, or {} if it gives none.

    A circle gives "diameter". A rectangle gives "size_x" and "size_y", and "angle" if it is turned.
    That is the direction of size_x, in degrees anticlockwise from the x axis, from -45 up to 45.
    Any hole in the shape is ignored.
    """
    if shape.radius:
        return {"diameter": round(2 * shape.radius, 4)}
    # The sides of the smallest rectangle round the shape, each as a vector x + iy.
    first, second = sides(shape.polygon)
    # A punching perimeter spans the gaps between a steel section's flanges, so those are filled.
    may_be_section = max(abs(first), abs(second)) <= _DEEPEST_SECTION
    body = shape.polygon.convex_hull if may_be_section else shape.polygon
    if not (shape.is_closed and isinstance(body, Polygon) and is_rectangle(body)):
        return {}
    # Each side's direction is brought into the range from -45° to 135°. The side with the lesser
    # angle is the one nearer to the x axis, and gives size_x.
    angle, along, across = min(
        ((round(math.degrees(cmath.phase(side)), 3) + 45) % 180 - 45, abs(side), abs(other))
        for side, other in ((first, second), (second, first))
    )
    sizes = {"size_x": round(along, 4), "size_y": round(across, 4)}
    return sizes | ({"angle": round(angle, 3)} if abs(angle) > _LEAST_ANGLE else {})


def drawn_sizes(
    columns: Sequence[DrawnColumn], points: Floats, unsized: Collection[int], file: str
) -> DrawnSizes:
    """The sizes that the plan gives to loads that have none.

    `unsized` has those loads' indices, and `file` is the drawing's name. Of the shapes round a
    load, `_precedence` chooses its own. The load takes no size if that shape has none, encloses
    another shape or is another load's too, or if the load is away from its centre. A load that is
    in no shape is passed over.
    """
    outlines = _filled_outlines(columns)
    places = np.asarray(shapely.points(points))
    # Find the shapes round each load, and choose one of them as its own.
    around: dict[int, list[int]] = {}
    for column, load in shapely.STRtree(places).query(outlines, "intersects").T.tolist():
        around.setdefault(load, []).append(column)
    own = {
        load: min(found, key=lambda at: _precedence(columns[at], outlines[at], points[load]))
        for load, found in sorted(around.items())
    }
    # Give each load its shape's sizes, or else the reason why not.
    loads_on, enclosing = Counter(own.values()), enclosures(columns)
    # A load that stands along a wall is that wall's too, even if a room round it is its own shape.
    for load, found in around.items():
        if load in unsized and (own[load] in enclosing or columns[own[load]].is_wall):
            is_pier = own[load] not in enclosing and _is_centred(columns[own[load]], points[load])
            if not is_pier:
                loads_on.update(at for at in found if at != own[load] and columns[at].is_wall)
    sizes, remarks, shared = {}, {}, {}
    for load in (load for load in own if load in unsized):
        column = columns[own[load]]
        if not column.sizes:
            remark = (
                f"stand in shapes of {file} that are tiny, open, or neither rectangles nor "
                "circles, so they take no size from it."
            )
        elif own[load] in enclosing:
            remark = f"stand in shapes of {file} that enclose others, so they take no size from it."
        elif loads_on[own[load]] > 1 or not _is_centred(column, points[load]):
            remark = f"share a wall of {file} or are off its centre, so they do not take its size."
            if math.dist(column.polygon.centroid.coords[0], points[load]) <= CENTRED:
                shared[load] = column
        else:
            sizes[load] = column.sizes
            if len(around[load]) == 1:
                continue
            remark = f"have several shapes round them in {file}. Each takes the smallest."
        remarks[load] = remark
    loaded = {column for found in around.values() for column in found}
    unloaded = [each for at, each in enumerate(columns) if at not in loaded]
    return DrawnSizes(sizes, remarks, shared, unloaded)


def note_sizes(drawn: DrawnSizes, loads: Sequence[ScheduledLoad]) -> None:
    """Give the remarks of `drawn_sizes` as warnings, except for loads that have joined a wall."""
    names: dict[str, list[str]] = {}
    for at, remark in drawn.remarks.items():
        if not loads[at].joint_of:
            names.setdefault(remark, []).append(loads[at].name)
    for remark, alike in names.items():
        warn(f"{listed(alike)} {remark}")


def _precedence(column: DrawnColumn, outline: Polygon, point: Floats) -> tuple[bool, bool, float]:
    """A key to sort the shapes round one load, so that its own column comes first.

    Shapes that have the load on their very edge come last, and before those come walls that have it
    away from their centre. Otherwise the shape with the shortest perimeter comes first, since it is
    the worst in punching. `outline` is the column's polygon with any holes filled.
    """
    is_at_edge = outline.exterior.distance(shapely.Point(point)) < GAP
    is_along_wall = column.is_wall and not _is_centred(column, point)
    return is_at_edge, is_along_wall, outline.convex_hull.length


def _is_centred(column: DrawnColumn, point: Floats) -> bool:
    """Whether the load is within half the column's lesser size, or CENTRED, of its centre."""
    least = min((size for key, size in column.sizes.items() if key != "angle"), default=0.0)
    return math.dist(column.polygon.centroid.coords[0], point) <= max(least / 2, CENTRED)


def _filled_outlines(columns: Sequence[DrawnColumn]) -> NDArray[Any]:
    """An array of the columns' polygons, with any holes filled.

    The load of a hollow column stands in its hole, and must still count as being within it.
    """
    return np.array([Polygon(each.polygon.exterior) for each in columns], dtype=object)


def enclosures(columns: Sequence[DrawnColumn]) -> set[int]:
    """The indices of the shapes that have another inside them, such as a base or a room.

    A wall with no hole in it is not counted, since a column may stand within a wall.
    """
    outlines = _filled_outlines(columns)
    # Each outline is shrunk by GAP, so that a shape which reaches its edge does not count as inside
    # it. Such a shape is taken for part of the column's hatching.
    outer = shapely.STRtree(outlines).query(shapely.buffer(outlines, -GAP), "contains")[0]
    return {
        at for at in set(outer.tolist()) if columns[at].polygon.interiors or not columns[at].is_wall
    }
