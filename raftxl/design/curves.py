"""Walls that are checked along their own course: rings, and chains of short walls.

A *curve* is the centre line of such a wall, as a polygon. A *chain* is two or more short walls that
touch end to end, as a curved wall is often typed. Together they are one wall, so the slab beside
them must be checked as it is beside a long one. The *members* of a curve are the loads that make it
up, and a ring is its own only member. Lengths are in m.

The constants here are this program's own rules, and are not from a design code.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.design import geometry
from raftxl.model.loads import Load

# Two walls touch end to end if their ends are within this fraction of the thinner one's width, and
# the course turns there by no more than this angle. A polygon of ten sides turns by 36°.
_TOUCHING, _SHARPEST = 0.5, np.radians(37)
# A member is only a length of its wall if its load per metre is under the first of these multiples
# of the mean round it. At the second it is a peak or an end, and may punch like a column.
_EVEN, _PEAK = 1.1, 1.2
# m. The checks along a curve fade in as its size goes from the first of these to the second. It
# keeps those of a column in full until then, and they fade out by the third.
_SMALL, _MIDDLING, _LARGE = 2.0, 4.0, 6.0
# m. Only walls shorter than this are chained. Longer ones have all the checks of a wall already.
_LONGEST_LINK = 4.0
_RING_SIDES = 360


@dataclass(frozen=True, eq=False)
class Curve:
    """The centre line of a ring or a chain.

    Attributes:
        points: [corner, x and y], in order along it. If it is closed, the last is the first again.
        members: [side]. The index of the load that each side belongs to.
        width: of the wall. For a chain it is the least of its members' widths.
    """

    points: Floats
    members: Ints
    width: float

    @property
    def is_closed(self) -> bool:
        return bool((self.points[0] == self.points[-1]).all())

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.points)

    @cached_property
    def sides(self) -> Floats:
        """[side, start and end, x and y]."""
        return np.stack([self.points[:-1], self.points[1:]], axis=1)

    @cached_property
    def size(self) -> float:
        """The diameter of the least circle round it, and for a closed curve round its wall."""
        return float(2 * shapely.minimum_bounding_radius(self.line) + self.is_closed * self.width)

    @property
    def counts(self) -> float:
        """How far the checks along it count, from 0 for one as small as a column to 1."""
        return float(geometry.ramp(self.size, _SMALL, _MIDDLING))

    def member_at(self, points: Floats) -> Ints:
        """Return the index of the load that is nearest to each of `points` [point, x and y]."""
        return self.members[KDTree(self.sides.mean(axis=1)).query(points)[1]]

    def parallels(self, offset: float) -> list[shapely.LineString]:
        """Return the lines that lie `offset` to the left of it, or to the right if negative.

        There is none inside a closed curve that has no room for one.
        """
        if abs(offset) < geometry.INSET:
            return [self.line]
        lines: BaseGeometry
        if self.is_closed:
            # The points run anticlockwise, so the inside is on the left.
            lines = shapely.Polygon(self.points).buffer(-offset).boundary
        else:
            lines = shapely.line_merge(self.line.offset_curve(offset), directed=True)
        return [each for each in shapely.get_parts(lines) if each.length > 0]

    def as_length_of_wall(self, forces: Floats, span: float) -> Floats:
        """Return how far each side is only a length of a long, even wall, as [side] from 0 to 1.

        `forces` is the size of each side's load. Its load per metre is compared with the mean over
        `span`, centred on it. There is no load beyond an open end, so the sides there are peaks.
        """
        lengths = geometry.lengths(self.sides)
        ends, total = np.cumsum(lengths), lengths.sum()
        covered = np.column_stack([ends - lengths, ends])
        span = min(span, total) if self.is_closed else span
        window = covered.mean(axis=1)[:, None, None] + np.array([-span, span]) / 2
        laps = (-total, 0.0, total) if self.is_closed else (0.0,)
        shared = np.sum([geometry.overlap(window, covered + lap) for lap in laps], axis=0)
        per_metre = forces / lengths
        is_even = geometry.ramp(per_metre * span / (shared @ per_metre), _PEAK, _EVEN)
        return is_even * geometry.ramp(self.size, _MIDDLING, _LARGE)


def curves_of(loads: Sequence[Load]) -> list[Curve]:
    """Return the curve of each ring, and then that of each chain of walls that are short."""
    rings = [
        _ring(index, load) for index, load in enumerate(loads) if load.is_ring and load.is_wall
    ]
    short = [
        index
        for index, load in enumerate(loads)
        if _may_be_chained(load) and load.centre_line.length < _LONGEST_LINK
    ]
    return [*rings, *_chains(loads, np.array(short, np.intp))]


def _may_be_chained(load: Load) -> bool:
    """Whether it is a rectangle that could be a length of wall, and was given as nothing else."""
    is_oblong = load.size_x != load.size_y  # which no ring or round column is
    return is_oblong and load.kind in (None, "wall") and not load.joint_of


def _ring(index: int, load: Load) -> Curve:
    line = load.centre_line
    points = line.points(np.linspace(0, line.length, _RING_SIDES, endpoint=False))
    return Curve(np.vstack([points, points[:1]]), np.full(_RING_SIDES, index), line.width)


def _chains(loads: Sequence[Load], walls: Ints) -> Iterator[Curve]:
    """Yield the chains among the loads whose indices are `walls`.

    The ends of wall n are numbered 2n and 2n + 1, so the other end of end e is e ^ 1.
    """
    if len(walls) < 2:
        return
    lines = [loads[index].centre_line for index in walls]
    ends = np.concatenate([line.points(np.array([0, line.length])) for line in lines])
    widths = np.array([line.width for line in lines])
    meets = _meeting_ends(ends, widths.repeat(2))
    # Where two ends meet, the curve passes half way between them.
    corners = np.where(meets[:, None] < 0, ends, (ends + ends[meets]) / 2)

    # Walk from each free end. Whatever is then left lies on closed loops.
    is_walked = np.zeros(len(walls), dtype=bool)
    for end in np.argsort(meets >= 0, kind="stable").tolist():
        entered = []
        while end >= 0 and not is_walked[end // 2]:
            is_walked[end // 2] = True
            entered.append(end)
            end = int(meets[end ^ 1])
        if len(entered) > 1:
            points, own = corners[[*entered, entered[-1] ^ 1]], np.array(entered) // 2
            if end >= 0 and not shapely.LinearRing(points).is_ccw:
                points, own = points[::-1], own[::-1]
            yield Curve(points, walls[own], float(widths[own].min()))


def _meeting_ends(ends: Floats, widths: Floats) -> Ints:
    """Return the end that each of `ends` [end, x and y] runs on into, or −1 if there is none.

    `widths` is by end. Where a wall forks, only the two ends that are nearest each other meet.
    """
    each = np.arange(len(ends))
    outward = ends - ends[each ^ 1]
    outward /= np.hypot(*outward.T)[:, None]
    gaps = np.linalg.norm(ends[:, None] - ends, axis=-1)
    # A wall does not run on into a pier or a column that is over twice as thick.
    thinner, thicker = np.minimum.outer(widths, widths), np.maximum.outer(widths, widths)
    may_meet = (gaps <= _TOUCHING * thinner) & (thicker <= 2 * thinner)
    may_meet &= (-outward @ outward.T > np.cos(_SHARPEST)) & (each[:, None] // 2 != each // 2)
    nearest = np.where(may_meet, gaps, np.inf).argmin(axis=1)
    return np.where(may_meet.any(axis=1) & (nearest[nearest] == each), nearest, -1)
