"""Finds the straight rows of close joints that stand for walls where no wall is drawn.

A "row" is the indices of its joints in `points`, in order along it.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from raftxl.arrays import Bools
from raftxl.readers.frames.walls.geometry import PlanWall, Points, StraightWall, as_xy

JointRow: TypeAlias = NDArray[np.intp]

# A row has at least this many joints, each no more than this many m from the next.
FEWEST_IN_A_ROW, ROW_SPACING = 4, 1.5
# The same spacing, allowing for coordinates that were rounded to 10 mm.
WIDEST_SPACING = ROW_SPACING + 0.015
# m. A row's joints lie within this of its line, and joints that are closer are at one place.
_OUT_OF_LINE = 0.03


def straight_rows(
    points: Points, is_loose: Bools, is_joined: Bools, walls: Sequence[PlanWall]
) -> list[JointRow]:
    """The rows that need a wall, with those of the closest joints first.

    A row may include columns, and joints that are `is_joined` to one of the `walls` that are
    already known. But it needs two joints that are `is_loose`, and one of those must belong to no
    other wall or row. So a diagonal through the joints of several walls is not a row.
    """
    is_free = is_loose & ~is_joined
    search = _RowSearch(points, walls)
    found = [row for row in search.rows(is_free) if is_loose[row].sum() > 1]

    def precedence(row: JointRow) -> tuple[int, float]:
        return -len(row), round(abs(points[row[-1]] - points[row[0]]), 2)

    rows = []
    for row in sorted(found, key=precedence):
        if is_free[row].any():
            is_free[row] = False
            rows.append(row)
    return rows


def walls_along(
    rows: Sequence[JointRow], points: Points, width: float, is_joined: Bools
) -> list[StraightWall]:
    """A wall of this width for each row, not yet butted together.

    A frame's wall ends at its last joint. Where another wall shares that joint, this one is carried
    on by half its width, to fill the corner.
    """
    walls_at = is_joined + np.bincount(np.concatenate(rows), minlength=len(points))
    walls = []
    for row in rows:
        line = _line_through(points[row], width)
        before, beyond = (walls_at[row[[0, -1]]] > 1) * width / 2
        walls.append(line.between(-before, line.length + beyond))
    return walls


def _line_through(joints: Points, width: float = 0.0) -> StraightWall:
    """The wall whose centre line best fits the joints, from the first of them to the last."""
    centre = joints.mean()
    # Squaring doubles each angle, so that joints on either side of the centre pull the same way.
    direction = np.sqrt(((joints - centre) ** 2).sum())
    direction /= abs(direction)
    start, end = centre + ((joints[[0, -1]] - centre) / direction).real * direction
    return StraightWall(complex(start), complex(end), width)


class _RowSearch:
    """Grows each pair of neighbouring joints into the longest straight row that it lies in.

    Two joints that one of `walls` already holds are not neighbours, so no row runs along that wall.
    """

    def __init__(self, points: Points, walls: Sequence[PlanWall]) -> None:
        self._points = points
        places = as_xy(points)
        held = np.reshape([each.holds(points) for each in walls], (-1, len(points))).astype(bool)
        self._neighbours: list[JointRow] = []  # of each joint, with the nearest first
        for joint, found in enumerate(KDTree(places).query_ball_point(places, WIDEST_SPACING)):
            near = np.array(found, dtype=np.intp)
            near = near[~held[held[:, joint]][:, near].any(axis=0)]
            distances = np.abs(points[near] - points[joint])
            order = np.argsort(distances, kind="stable")
            self._neighbours.append(near[order][distances[order] > _OUT_OF_LINE])

    def rows(self, is_free: Bools) -> list[JointRow]:
        """Each row that has enough joints, of which at least one `is_free`."""
        rows: list[JointRow] = []
        rows_at: list[set[int]] = [set() for _ in self._points]
        for joint in np.flatnonzero(is_free).tolist():
            for other in self._neighbours[joint].tolist():
                if not rows_at[joint].isdisjoint(rows_at[other]):
                    continue
                chain = self._grown(self._grown([joint, other])[::-1])
                if len(chain) >= FEWEST_IN_A_ROW:
                    row = self._filled(chain)
                    for member in row.tolist():
                        rows_at[member].add(len(rows))
                    rows.append(row)
        return rows

    def _grown(self, chain: list[int]) -> list[int]:
        """The chain of joints, carried on from its last for as long as it stays straight."""
        while True:
            joints, near = self._points[chain], self._neighbours[chain[-1]]
            step = (self._points[near] - joints[-1]) / (joints[-1] - joints[0])
            # The line through each candidate and the chain's first joint must pass by all the rest.
            ahead = near[step.real > np.abs(step.imag)]
            chords = self._points[ahead, None] - joints[0]
            offsets = np.abs(((joints - joints[0]) * np.abs(chords) / chords).imag)
            in_line = ahead[offsets.max(axis=1) <= _OUT_OF_LINE]
            if not in_line.size:
                return chain
            chain = [*chain, int(in_line[0])]

    def _filled(self, chain: list[int]) -> JointRow:
        """The chain as a row, with any joints on its line that it stepped over."""
        first_given_first = chain if chain[0] < chain[-1] else chain[::-1]
        line = _line_through(self._points[first_given_first])
        local = line.local(self._points)
        is_beside = np.abs(local.real - line.length / 2) <= line.length / 2 + _OUT_OF_LINE
        row = np.union1d(chain, np.flatnonzero(is_beside & (np.abs(local.imag) <= _OUT_OF_LINE)))
        return row[np.argsort(local.real[row], kind="stable")]
