"""The shapes of punching perimeters, round each column, cluster, thickening and peak of a wall.

The loaded area that a perimeter goes round is its *core*. Near a free edge, a perimeter that runs
out to the edge can be shorter than a closed one. To draw it, the core is *swept*: it is stretched
past some of the edges near it. The perimeter lies at an offset from that shape, and is clipped to
the slab. The way that it then runs is its *form*, which decides the code's factors on the shear.

Lengths are in m.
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
from raftxl.design.layout import NO_LOAD, Layout
from raftxl.design.sections.family import NO_SPOT
from raftxl.design.sections.walls.peaks import Peak
from raftxl.design.sections.walls.spots import spots

# The forms, and their names in the printed working.
CLOSED, EDGE, BLUNT_CORNER, CORNER, TWO_LINES, ONE_LINE = range(6)
FORM_NAMES = (
    "closed",
    "run to an edge",
    "run to a blunt corner",
    "run to a corner",
    "two lines across the slab",
    "one line across the slab",
)
# The most loads whose extra bars and links may count on one perimeter. In a group with more heavy
# columns than this, only the mats count.
MOST_CREDITED = 4
# Two directions count as the same if the cosine between them is above this.
_SAME_DIRECTION = np.cos(np.radians(20))
# The most edges that are considered for one core, since every set of them is tried.
_MOST_EDGES = 5
# As a multiple of a closed perimeter's width. No perimeter is run to an edge that is farther than
# this beyond the closed one, since it would be much longer.
_FARTHEST_EDGE = 1.5
# A corner is blunt if the cosine between its edges' normals is above this. The slab's angle there
# is then over about 110°.
_BLUNT = 0.35


@dataclass(frozen=True, eq=False)
class Core:
    """A loaded area, and the free edges that its perimeters could run to, nearest first.

    Attributes:
        name: its place in the table of checks, such as "C1 + C2".
        shape: its outline, which is convex.
        members: the indices of the columns that it holds.
        piece: the index of the piece of slab that it would punch through.
        directions: [edge, x and y]. The unit vector toward each edge.
        gaps: [edge]. The clear distance from the shape to each edge.
        is_outer: [edge]. True for a side of the slab's outline that the core faces squarely. False
            for a side of an opening, and for a re-entrant corner.
        wall, spot: for a peak in a wall's load, that wall's index and the peak's number in `spots`.
            Such a core has no `members`.
    """

    name: str
    shape: BaseGeometry
    members: tuple[int, ...]
    piece: int
    directions: Floats
    gaps: Floats
    is_outer: tuple[bool, ...]
    wall: int = NO_LOAD
    spot: int = NO_SPOT

    @cached_property
    def size(self) -> float:
        """The longer side of the core's bounding box."""
        return float(np.ptp(shapely.get_coordinates(self.shape), axis=0).max())

    def edge_sets(self, least: float, most: float, *, convex: bool) -> Iterator[tuple[int, ...]]:
        """Yield each set of edges that a perimeter might run to, as indices into `gaps`.

        The effective depth is not yet known, so the perimeter's distance from the face is only
        known to be between `least` and `most`. `convex` says whether the slab's outline is convex.
        The empty set is the closed perimeter.
        """
        width = self.size + 2 * most
        near = [i for i, gap in enumerate(self.gaps) if gap - least < _FARTHEST_EDGE * width]
        # In a convex slab, a perimeter that is sure to cross an outer edge must run to that edge.
        required = {i for i in near if convex and self.is_outer[i] and self.gaps[i] < least}
        optional = [i for i in near if i not in required]
        for count in range(len(optional) + 1):
            for chosen in itertools.combinations(optional, count):
                edges = tuple(sorted(required.union(chosen)))
                if not _surrounded(self.directions[list(edges)]):
                    yield edges

    def swept(self, edges: Sequence[int], margin: float) -> BaseGeometry:
        """Return the core, stretched until it passes each of these `edges` by at least `margin`.

        It passes an opening or a re-entrant corner by just `margin`, in m, so that the perimeter
        closes again in any slab beyond.
        """
        points = shapely.get_coordinates(self.shape)
        for edge in edges:
            # An outer edge is passed by more, so that the shape also covers a sharp corner of the
            # slab, whose tip is farther away than either edge.
            far = (
                self.gaps[edge]
                + margin
                + (2 * self.gaps[list(edges)].max() + self.size) * self.is_outer[edge]
            )
            points = np.concatenate([points, points + far * self.directions[edge]])
        return shapely.LineString(points).convex_hull if edges else self.shape

    def form_at(self, edges: Sequence[int], distance: float) -> tuple[int, Floats]:
        """Return a perimeter's form, and the unit vector toward the nearest edge that it runs to.

        The perimeter lies `distance` m from the core. It runs to `edges`, and to any outer edge
        that is nearer than that. A closed perimeter has no such edge, and is given the x axis.
        """
        reached = [
            i
            for i, gap in enumerate(self.gaps)
            if i in edges or (self.is_outer[i] and gap < distance)
        ]
        if not reached:
            return CLOSED, np.array([1.0, 0.0])
        directions = self.directions[reached]
        # This is the cosine of the widest angle between two of the directions.
        widest = (directions @ directions.T).min()
        if widest < -_SAME_DIRECTION:
            # Two of the edges are opposite, so the perimeter crosses the slab on each side of the
            # core. With a third edge, it crosses on one side only.
            return (TWO_LINES if len(reached) == 2 else ONE_LINE), directions[0]
        if len(reached) == 1:
            return EDGE, directions[0]
        return (BLUNT_CORNER if widest > _BLUNT else CORNER), directions[0]


@dataclass(frozen=True, eq=False)
class PunchingSite:
    """One perimeter, before an effective depth fixes its size.

    Attributes:
        core: the loaded area that it goes round.
        edges: the indices of the core's edges that it runs to.
        shape: the core, swept out past those edges.
        offset: its distance from that shape, in effective depths.
        credited: the indices of the loads whose extra bars and links may count on it.
    """

    core: Core
    edges: tuple[int, ...]
    shape: BaseGeometry
    offset: float
    credited: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class PerimeterRules:
    """What all the perimeters of one family share.

    `at_face` is true for the check at the columns' faces, and `links` if there may be punching
    links.
    """

    layout: Layout
    code: DesignCode
    at_face: bool
    links: bool


def cores(layout: Layout, groups: Sequence[tuple[int, ...]], *, rounded: bool) -> Iterator[Core]:
    """Yield the core of each group of columns. A group may be a single column.

    With `rounded` the core is the columns' convex hull. Otherwise it is a rectangle:

    - A single column keeps its own outline, or takes the square round it if it is circular.
    - A group takes its bounding box along x and y. It also yields a second core, the smallest
      rectangle at any angle, if the outline of that is over 2% shorter.
    """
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
    """Yield a core for each region that could punch through a thinner piece of slab next to it.

    The core is the region's convex hull, and its `piece` is the thinner one. So a region that meets
    several thinner pieces gives a core for each. The main slab is never a core.
    """
    edges = _FreeEdges(layout)
    for thick, (index, thin) in itertools.product(layout.pieces, enumerate(layout.pieces)):
        if not thick.name or thick.thickness <= thin.thickness:
            continue
        for polygon in shapely.get_parts(thick.shape):
            hull = shapely.convex_hull(polygon)
            if shapely.dwithin(polygon, thin.shape, 1e-6) and not hull.covers(thin.shape):
                # A wall whose own perimeters are fading must not take this check with them.
                held = (layout.as_punched == 1) & shapely.intersects_xy(hull, *layout.centres.T)
                members = tuple(np.flatnonzero(held).tolist())
                yield Core(f"round {thick.name}", hull, members, index, *edges.near(hull))


def peak_cores(layout: Layout) -> Iterator[Core]:
    """Yield the cores of each peak in a wall's load. Each is on the thinnest slab under it."""
    edges = _FreeEdges(layout)
    for number, peak in enumerate(spots(layout)):
        for shape in peak.cores if isinstance(peak, Peak) else ():
            piece = layout.piece_under(shape)
            yield Core(peak.name, shape, (), piece, *edges.near(shape), peak.owner, number)


class _FreeEdges:
    """The sides of the slab's outline and then of its openings, with their outward normals."""

    def __init__(self, layout: Layout) -> None:
        slab = shapely.orient_polygons(shapely.simplify(layout.slab, 1e-6))
        self._edges = geometry.segments_of(slab)[0]
        self._outer = len(slab.exterior.coords) - 1
        run = self._edges[:, 1] - self._edges[:, 0]
        self._length = geometry.lengths(self._edges)
        self._along = run / self._length[:, None]
        self._outward = self._along[:, ::-1] * [1, -1]

    def near(self, shape: BaseGeometry) -> tuple[Floats, Floats, tuple[bool, ...]]:
        """Return the `directions`, `gaps` and `is_outer` of a `Core` with this shape.

        An edge counts if the perpendicular from the shape's centre lands on it. A re-entrant corner
        counts as an edge too, if it is the nearest point of both the edges that meet there.
        """
        centre, points = np.array(shape.centroid.coords[0]), shapely.get_coordinates(shape)
        # The foot of the perpendicular is measured along each edge, from its start.
        foot = np.vecdot(centre - self._edges[:, 0], self._along)
        faced = (foot >= 0) & (foot <= self._length)
        nearest = self._edges[:, 0] + np.clip(foot, 0, self._length)[:, None] * self._along
        distance = np.hypot(*(nearest - centre).T)
        # A corner counts where it is the nearest point of both its edges.
        shared = (np.abs(nearest[:, None] - nearest).max(axis=-1) < 1e-9).sum(axis=1) > 1
        to_corner = (nearest - centre) / np.maximum(distance, 1e-12)[:, None]
        directions = np.where(faced[:, None], self._outward, to_corner)
        gaps = np.maximum(np.vecdot(nearest, directions) - (directions @ points.T).max(axis=1), 0)
        usable = (faced | shared) & (np.vecdot(nearest - centre, self._outward) > 0)

        # Keep the nearest few. Of the edges in one direction, keep only the nearest of the
        # outline's and the nearest of the openings'.
        kept: list[int] = []
        for edge in np.flatnonzero(usable)[np.argsort(gaps[usable].round(9), kind="stable")]:
            is_outer = edge < self._outer
            rivals = [i for i in kept if (i < self._outer) == is_outer]
            if (
                len(kept) < _MOST_EDGES
                and not (directions[rivals] @ directions[edge] > _SAME_DIRECTION).any()
            ):
                kept.append(int(edge))
        return directions[kept], gaps[kept], tuple(bool(i < self._outer and faced[i]) for i in kept)


def _surrounded(directions: Floats) -> bool:
    """Return whether sweeping a core in all these directions would leave no perimeter at all.

    That is so if they do not all lie within a half circle.
    """
    if len(directions) < 3:
        return False
    angles = np.sort(np.arctan2(directions[:, 1], directions[:, 0]))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi - 1e-6)


def _naturally(name: str) -> tuple[int, str]:
    """Return a key that sorts C2 before C10."""
    return len(name), name
