"""Straight walls and rings in plan, and how walls that meet are made to butt together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats
from raftxl.model.schedule import WALL_END_HEADINGS
from raftxl.readers.frames.columns import CENTRED
from raftxl.readers.frames.tracing import GAP

Points: TypeAlias = NDArray[np.complex128]  # each as x + iy
Span: TypeAlias = tuple[float, float]  # two distances along a wall from its start, the lesser first

# m. A loose joint this near to a wall joins it, since a frame's grid may miss the wall a little.
NEAR = 0.15
# Two walls are parallel if the sine of the angle between them is less than this.
_PARALLEL = 0.02
# m. A joint is no further than this from its wall's centre line. Otherwise the corridor between two
# walls that are drawn as single lines would be taken for one thick wall.
_FURTHEST_OFF = 0.25
# A ring's footprint has this many sides in each quarter.
_RING_SIDES = 64


@dataclass(frozen=True)
class StraightWall:
    """A wall by the ends of its centre line. Its footprint is exactly that long."""

    start: complex
    end: complex
    width: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def direction(self) -> complex:
        """The unit vector from its start to its end."""
        return (self.end - self.start) / self.length

    @cached_property
    def footprint(self) -> shapely.Polygon:
        across = 0.5j * self.width * self.direction
        corners = (self.start - across, self.end - across, self.end + across, self.start + across)
        return shapely.Polygon([(corner.real, corner.imag) for corner in corners])

    @property
    def cells(self) -> dict[str, float]:
        """Its place and size under the headings of `loads`, from its left or its lower end."""
        is_along_x = abs(self.direction.real) >= abs(self.direction.imag)
        first, last = sorted(
            (self.start, self.end), key=lambda end: end.real if is_along_x else end.imag
        )
        ends = (first.real, first.imag, last.real, last.imag)
        return dict(zip(WALL_END_HEADINGS, ends, strict=True)) | {"width": self.width}

    @property
    def extremes(self) -> Points:
        """The points of its centre line that reach furthest along x and y."""
        return np.array([self.start, self.end])

    def local(self, points: Points | Sequence[complex]) -> Points:
        """The points in the wall's own axes: along it from its start, and then to its left."""
        return np.asarray((np.asarray(points) - self.start) / self.direction)

    def offsets(self, points: Points) -> Floats:
        """How far each point is to one side of the centre line."""
        return np.abs(self.local(points).imag)

    def holds(self, points: Points) -> Bools:
        """Whether each point is within the wall and near its centre line, to within CENTRED."""
        along = self.local(points).real
        is_beside = (along >= -CENTRED) & (along <= self.length + CENTRED)
        return is_beside & (self.offsets(points) <= min(self.width / 2, _FURTHEST_OFF) + CENTRED)

    def between(self, low: float, high: float) -> "StraightWall":
        """The wall on the same line, between these distances from this one's start."""
        start, end = (self.start + float(distance) * self.direction for distance in (low, high))
        return StraightWall(start, end, self.width)

    def moved(self, shift: complex) -> Self:
        return replace(self, start=self.start + shift, end=self.end + shift)

    def within(self, slab: BaseGeometry) -> "StraightWall":
        """The wall without any end that runs off the slab. If none of it is on, it stays whole."""
        spans = self.spans_within(slab, (0.0, self.length))
        return self.between(spans[0][0], spans[-1][1]) if spans else self

    def spans_within(self, region: BaseGeometry, within: Span) -> list[Span]:
        """The parts of the span `within` over which the wall's whole width lies in `region`."""
        outside = shapely.get_parts(self.between(*within).footprint.difference(region))
        spans, low = [], within[0]
        for start, end in sorted(self.span_of(each) for each in outside if not each.is_empty):
            spans.append((low, start))
            low = max(low, end)
        return [(start, end) for start, end in [*spans, (low, within[1])] if end - start > GAP]

    def span_of(self, geometry: BaseGeometry) -> Span:
        """From where to where along the wall a shape extends."""
        along = self.local(points_of(geometry)).real
        return float(along.min()), float(along.max())


@dataclass(frozen=True)
class RingWall:
    """A circular wall. Its diameter is that of its centre line."""

    centre: complex
    diameter: float
    width: float

    @property
    def length(self) -> float:
        return np.pi * self.diameter

    @cached_property
    def footprint(self) -> BaseGeometry:
        centre = shapely.Point(self.centre.real, self.centre.imag)
        outer, inner = (
            centre.buffer((self.diameter + width) / 2, quad_segs=_RING_SIDES)
            for width in (self.width, -self.width)
        )
        return outer.difference(inner)

    @property
    def cells(self) -> dict[str, float]:
        """Its place and size under the headings of `loads`."""
        x, y = self.centre.real, self.centre.imag
        return {"x": x, "y": y, "diameter": self.diameter, "width": self.width}

    @property
    def extremes(self) -> Points:
        """The points of its centre line that reach furthest along x and y."""
        return np.asarray(self.centre + self.diameter / 2 * np.array([1, 1j, -1, -1j]))

    def offsets(self, points: Points) -> Floats:
        """How far each point is to one side of the centre line."""
        return np.abs(np.abs(points - self.centre) - self.diameter / 2)

    def holds(self, points: Points) -> Bools:
        """Whether each point is within the wall and near its centre line, to within CENTRED."""
        return self.offsets(points) <= min(self.width / 2, _FURTHEST_OFF) + CENTRED

    def moved(self, shift: complex) -> Self:
        return replace(self, centre=self.centre + shift)


PlanWall: TypeAlias = StraightWall | RingWall


def points_of(geometry: BaseGeometry) -> Points:
    """The corners of a shape."""
    return np.asarray(shapely.get_coordinates(geometry) @ [1, 1j])


def as_xy(points: Points) -> Floats:
    """The points with their x and y along a last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def run_together(one: PlanWall, other: PlanWall) -> bool:
    """Whether two walls that share a point are parallel there, as any two such rings are."""
    if isinstance(one, StraightWall) and isinstance(other, StraightWall):
        return abs((one.direction / other.direction).imag) < _PARALLEL
    return isinstance(one, RingWall) and isinstance(other, RingWall)


def butted(walls: Sequence[PlanWall], fixed: Sequence[BaseGeometry] = ()) -> list[PlanWall]:
    """The walls, with each end that lies within another wall cut back to that wall's face.

    At a corner, the wall that comes first in `walls` runs through. Walls that cross both stay
    whole, since each bends as one beam. A wall that lies wholly within others is dropped. `fixed`
    are the footprints of further walls, which are never cut.
    """
    kept = dict(enumerate(walls))
    neighbours = shapely.STRtree([*(each.footprint for each in walls), *fixed])
    for at, wall in reversed([*kept.items()]):
        if isinstance(wall, RingWall):
            continue
        near = [each for each in neighbours.query(wall.footprint).tolist() if each != at]
        others = [kept[each].footprint for each in near if each in kept]
        others += [fixed[each - len(walls)] for each in near if each >= len(walls)]
        line = shapely.LineString([(end.real, end.imag) for end in (wall.start, wall.end)])
        clear = shapely.get_parts(line.difference(shapely.union_all(others)))
        # A wall that pokes through another by less than its own half width is taken to end at it.
        spans = [wall.span_of(each) for each in clear if each.length > wall.width / 2]
        if spans:
            kept[at] = wall.between(min(spans)[0], max(spans)[1])
        else:
            del kept[at]
    return list(kept.values())
