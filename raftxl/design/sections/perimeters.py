"""Every form of punching perimeter round each column, cluster of columns and thickening.

A form is the loaded area swept out to some of the free edges near it. Its perimeter lies at an
offset from that shape, and is clipped to the slab.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.codes.base import DesignCode
from raftxl.design import geometry
from raftxl.design.layout import Layout

CLOSED, EDGE, BLUNT_CORNER, CORNER, TWO_LINES, ONE_LINE = range(6)
FORM_NAMES = (
    "closed",
    "run to an edge",
    "run to a blunt corner",
    "run to a corner",
    "two lines across the slab",
    "one line across the slab",
)
_SAME_WAY = np.cos(np.radians(20))
_MOST_EDGES = 5
_FARTHEST_EDGE = 1.5  # of a perimeter's side: running further makes it longer than when closed


@dataclass(frozen=True, eq=False)
class Core:
    """A loaded area, and the free edges that its perimeters could run to, nearest first."""

    name: str
    shape: BaseGeometry
    members: tuple[int, ...]  # the columns that it holds
    piece: int
    ways: Floats  # [edge, x and y]: unit vectors toward them
    gaps: Floats  # from the shape to each, in m
    is_outer: tuple[bool, ...]  # whether each is a straight side of the outline

    @cached_property
    def size(self) -> float:
        return float(np.ptp(shapely.get_coordinates(self.shape), axis=0).max())

    def forms(self, least: float, most: float, *, convex: bool) -> Iterator[tuple[int, ...]]:
        """The sets of edges to run to, for an offset between `least` and `most`."""
        side = self.size + 2 * most
        near = [i for i, gap in enumerate(self.gaps) if gap - least < _FARTHEST_EDGE * side]
        # Past a side of a convex slab, a perimeter has no choice but to run to it.
        passed = {i for i in near if convex and self.is_outer[i] and self.gaps[i] < least}
        free = [i for i in near if i not in passed]
        for count in range(len(free) + 1):
            for chosen in itertools.combinations(free, count):
                edges = tuple(sorted(passed.union(chosen)))
                if not _surrounded(self.ways[list(edges)]):
                    yield edges

    def swept(self, edges: Sequence[int], margin: float) -> BaseGeometry:
        """Only a little past each edge, so that it closes again beyond an opening or a notch."""
        points = shapely.get_coordinates(self.shape)
        for edge in edges:
            # Toward a sharp corner the way along each edge is longer than the gap.
            far = (
                self.gaps[edge]
                + margin
                + (2 * self.gaps[list(edges)].max() + self.size) * self.is_outer[edge]
            )
            points = np.concatenate([points, points + far * self.ways[edge]])
        return shapely.LineString(points).convex_hull if edges else self.shape

    def kind(self, edges: Sequence[int], offset: float) -> tuple[int, Floats]:
        """The form that a perimeter takes, and the way to its nearest edge."""
        reached = [
            i
            for i, gap in enumerate(self.gaps)
            if i in edges or (self.is_outer[i] and gap < offset)
        ]
        if not reached:
            return CLOSED, np.array([1.0, 0.0])
        ways = self.ways[reached]
        widest = (ways @ ways.T).min()
        if widest < -_SAME_WAY:
            return (TWO_LINES if len(reached) == 2 else ONE_LINE), ways[0]
        return EDGE if len(reached) == 1 else BLUNT_CORNER if widest > 0.35 else CORNER, ways[0]


@dataclass(frozen=True, eq=False)
class PunchingSite:
    core: Core
    edges: tuple[int, ...]
    shape: BaseGeometry  # the core, swept out to those edges
    offset: float
    credited: tuple[int, ...]  # the loads whose extra bars and links may count


@dataclass(frozen=True, eq=False)
class PerimeterRules:
    layout: Layout
    code: DesignCode
    at_face: bool
    links: bool


def cores(layout: Layout, groups: Sequence[tuple[int, ...]], *, rounded: bool) -> Iterator[Core]:
    """With `rounded` a core is the columns' hull, and otherwise a rectangle round them."""
    edges = _FreeEdges(layout)
    for members in groups:
        hull = shapely.GeometryCollection([*layout.footprints[list(members)]]).convex_hull
        shapes: list[BaseGeometry] = [hull]
        if not rounded:
            square, turned = shapely.envelope(hull), shapely.oriented_envelope(hull)
            if len(members) == 1:
                shapes = [square if layout.loads[members[0]].diameter else hull]
            else:
                shapes = [square, turned] if turned.length < 0.98 * square.length else [square]
        names = sorted((layout.loads[index].name for index in members), key=_naturally)
        shown = names if len(names) <= 3 else [names[0], names[-1], f"{len(names) - 2} others"]
        name = " + ".join(shown)
        for shape in shapes:
            yield Core(name, shape, members, int(layout.piece[members[0]]), *edges.near(shape))


def thickenings(layout: Layout) -> Iterator[Core]:
    """Each thicker region, as the loaded area of the thinner slab round it."""
    edges = _FreeEdges(layout)
    for thick, (index, thin) in itertools.product(layout.pieces, enumerate(layout.pieces)):
        if not thick.name or thick.thickness <= thin.thickness:
            continue
        for part in shapely.get_parts(thick.shape):
            hull = shapely.convex_hull(part)
            if shapely.dwithin(part, thin.shape, 1e-6) and not hull.covers(thin.shape):
                held = layout.is_column & shapely.intersects_xy(hull, *layout.centres.T)
                members = tuple(np.flatnonzero(held).tolist())
                yield Core(f"round {thick.name}", hull, members, index, *edges.near(hull))


class _FreeEdges:
    def __init__(self, layout: Layout) -> None:
        slab = shapely.orient_polygons(shapely.simplify(layout.slab, 1e-6))
        self._edges = geometry.segments_of(slab)[0]
        self._outer = len(slab.exterior.coords) - 1
        run = self._edges[:, 1] - self._edges[:, 0]
        self._length = geometry.lengths(self._edges)
        self._along = run / self._length[:, None]
        self._outward = self._along[:, ::-1] * [1, -1]

    def near(self, shape: BaseGeometry) -> tuple[Floats, Floats, tuple[bool, ...]]:
        """The edges that the shape faces, and the re-entrant corners nearest to it."""
        centre, points = np.array(shape.centroid.coords[0]), shapely.get_coordinates(shape)
        foot = np.vecdot(centre - self._edges[:, 0], self._along)
        faced = (foot >= 0) & (foot <= self._length)
        nearest = self._edges[:, 0] + np.clip(foot, 0, self._length)[:, None] * self._along
        distance = np.hypot(*(nearest - centre).T)
        # A corner counts where it is the nearest point of both its edges.
        shared = (np.abs(nearest[:, None] - nearest).max(axis=-1) < 1e-9).sum(axis=1) > 1
        to_corner = (nearest - centre) / np.maximum(distance, 1e-12)[:, None]
        ways = np.where(faced[:, None], self._outward, to_corner)
        gaps = np.maximum(np.vecdot(nearest, ways) - (ways @ points.T).max(axis=1), 0)
        usable = (faced | shared) & (np.vecdot(nearest - centre, self._outward) > 0)
        kept: list[int] = []
        for edge in np.flatnonzero(usable)[np.argsort(gaps[usable].round(9), kind="stable")]:
            is_outer = edge < self._outer
            rivals = [i for i in kept if (i < self._outer) == is_outer]
            if len(kept) < _MOST_EDGES and not (ways[rivals] @ ways[edge] > _SAME_WAY).any():
                kept.append(int(edge))
        return ways[kept], gaps[kept], tuple(bool(i < self._outer and faced[i]) for i in kept)


def _surrounded(ways: Floats) -> bool:
    """Whether sweeping in all these ways leaves no side of the perimeter."""
    if len(ways) < 3:
        return False
    angles = np.sort(np.arctan2(ways[:, 1], ways[:, 0]))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi - 1e-6)


def _naturally(name: str) -> tuple[int, str]:
    return len(name), name
