"""Finds the shift that puts a frame's loads on the columns of a drawing with another origin.

A "shift" is the x and y, in m, to be added to every load's position, and has shape (2,). `points`
are the loads' positions and `centres` those of the drawn columns, each of shape (count, 2) in m. A
point is "on" a centre if it is within CENTRED of it.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from raftxl.arrays import Bools, Floats
from raftxl.readers.frames.columns import CENTRED, DrawnColumn, enclosures

# The shifts that are tried put each of this many points on each centre in turn.
_TRIALS = 12
# How many points the shifts are tested on in the first round.
_FIRST_PROBES = 16
# At least this many shifts go on to each later round, and at most this many are refined.
_FINALISTS = 64


def column_shifts(columns: Sequence[DrawnColumn], points: Floats) -> list[Floats]:
    """The shifts that put most of the loads on columns. There may be none, one, or a tie.

    The result is one shift of zero if the loads already stand on the columns and walls as well as
    any shift would put them, and those that do are over half of the loads or of the columns.
    """
    if not columns:
        return []
    centres = centres_of([each.polygon for each in columns])
    shifts = best_shifts(centres, points)
    walls = np.array([each.polygon for each in columns if each.is_wall], dtype=object)
    tree = KDTree(centres)

    def standing(shift: Floats) -> int:
        """How many of the loads the shift puts on a column's centre, or anywhere within a wall."""
        stands = _is_near(tree, points + shift)
        places = np.asarray(shapely.points(points + shift))
        stands[shapely.STRtree(places).query(walls, "intersects")[1]] = True
        return int(stands.sum())

    counts = [standing(shift) for shift in shifts]
    unmoved, most = standing(np.zeros(2)), max(counts, default=0)
    if unmoved >= most and 2 * unmoved > min(len(points), len(centres)):
        return [np.zeros(2)]
    tied = [shift for shift, count in zip(shifts, counts, strict=True) if count == most]
    return _on_plain_columns(columns, points, tied) if len(tied) > 1 else tied


def _on_plain_columns(
    columns: Sequence[DrawnColumn], points: Floats, tied: list[Floats]
) -> list[Floats]:
    """Of the `tied` shifts, those that put the most loads on the columns themselves.

    Shapes that give no size, such as pieces of hatching, are not counted. Nor are those that
    enclose another shape, such as a base round a column.
    """
    enclosing = enclosures(columns)
    plain = [each.polygon for at, each in enumerate(columns) if each.sizes and at not in enclosing]
    tree = KDTree(centres_of(plain))
    counts = [_is_near(tree, points + shift).sum() for shift in tied]
    return [shift for shift, count in zip(tied, counts, strict=True) if count == max(counts)]


def centres_of(polygons: Sequence[shapely.Polygon]) -> Floats:
    """The polygons' centroids, of shape (places, 2).

    Each place comes once, since a column and its base have the same centre.
    """
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    return centres[np.sort(np.unique(centres.round(3), axis=0, return_index=True)[1])]


def best_shifts(centres: Floats, points: Floats) -> list[Floats]:
    """The shifts that put the most points on centres. There may be several, or none.

    A shift counts only if it pairs over half of the points, or of the centres if they are fewer.
    """
    if len(points) > len(centres):
        return [-shift for shift in best_shifts(points, centres)]
    tree, probes = KDTree(centres), outermost_first(points)
    shifts = np.unique((centres[:, None] - probes[:_TRIALS]).reshape(-1, 2).round(4), axis=0)
    # Trying every shift on every point would take quadratic time. Instead each round tries twice
    # as many points as the last, on the best quarter of its shifts.
    tried = _FIRST_PROBES
    while True:
        counts = _is_near(tree, shifts[:, None] + probes[:tried]).sum(axis=1)
        if tried >= len(probes):
            break
        shifts = shifts[np.argsort(-counts, kind="stable")[: max(len(shifts) // 4, _FINALISTS)]]
        tried *= 2
    if 2 * counts.max() <= len(points):
        return []
    distinct: list[Floats] = []
    for rough in shifts[counts == counts.max()][:_FINALISTS]:
        shift = _refined(tree, points, rough)
        if all(math.dist(shift, other) > CENTRED for other in distinct):
            distinct.append(shift)
    return distinct


def outermost_first(points: Floats) -> Floats:
    """The points in the order for testing: the four at the corners, and the rest shuffled.

    On a regular grid, only the outer points tell the true shift from one that is a bay out. The
    shuffle is the same every time.
    """
    # How far each point lies along each of the four diagonal directions, of shape (points, 4).
    reach = points @ np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
    order = [*reach.argmax(axis=0), *np.random.default_rng(0).permutation(len(points))]
    return points[list(dict.fromkeys(order))]


def _is_near(tree: KDTree, points: Floats) -> Bools:
    """For each point, whether it is on one of the centres in `tree`.

    `points` has shape (..., 2), and the result has shape (...).
    """
    return np.isfinite(tree.query(points, distance_upper_bound=CENTRED)[0])


def _refined(tree: KDTree, points: Floats, shift: Floats) -> Floats:
    """A rough shift made exact: the median offset from each paired point to its centre.

    With the median, one column that is drawn a little out of place does not move every load.
    """
    paired = points[_is_near(tree, points + shift)]
    centres = tree.data[tree.query(paired + shift)[1]]
    return np.asarray(np.median(centres - paired, axis=0).round(4))
