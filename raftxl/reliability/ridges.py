"""Finds a design point that lies on a ridge of the limit state, without using gradients.

Across a *ridge* the demand rises and then falls again, so a search that follows the gradient swings
from side to side, short of any failure. The design point lies in the plane of the gradients on the
two sides. Its distance is found by bisection, with a search at each distance for the direction in
that plane which is nearest to failing. Distances are in standard deviations.
"""

from collections.abc import Callable

import numpy as np

from raftxl.arrays import Floats, Ints
from raftxl.reliability.system import LARGEST_BETA

# At each distance this many directions are tried, and then as many between the worst one's
# neighbours, and so on.
_DIRECTIONS, _NARROWINGS = 9, 5
_BISECTIONS = 8


def nearest_failure(
    excess: Callable[[Ints, Floats], Floats], first: Floats, second: Floats
) -> Floats:
    """[case, dimension]: the point of failure nearest the origin, in the plane of two directions.

    Args:
        excess: gives the demand less the capacity [point], from each point's case and its place
            [point, dimension].
        first, second: [case, dimension], the unit gradients on the two sides of the ridge.
    """
    square = second - np.vecdot(first, second)[:, None] * first
    square /= np.linalg.norm(square, axis=1, keepdims=True) + 1e-30
    # The ridge runs through the plane both ways, so each half of the plane is searched by itself.
    count = len(first)
    first, square = np.vstack([first, first]), np.vstack([square, -square])
    halves, cases = np.arange(2 * count), np.tile(np.arange(count), 2 * _DIRECTIONS)

    safe, failing = np.zeros(2 * count), np.full(2 * count, LARGEST_BETA)
    for _ in range(_BISECTIONS):
        radius = (safe + failing) / 2
        middle, spread = np.full((2 * count, 1), np.pi / 2), np.pi / 2
        for _ in range(_NARROWINGS):
            angles = middle + spread * np.linspace(-1, 1, _DIRECTIONS)[:, None, None]
            directions = np.cos(angles) * first + np.sin(angles) * square
            found = excess(cases, np.concatenate(radius[:, None] * directions))
            found = np.nan_to_num(found, nan=-np.inf).reshape(_DIRECTIONS, -1)
            worst = found.argmax(axis=0)
            middle, spread = angles[worst, halves], 2 * spread / (_DIRECTIONS - 1)
        fails = found[worst, halves] > 0
        safe, failing = np.where(fails, safe, radius), np.where(fails, radius, failing)

    nearer = np.arange(count) + count * (safe[count:] < safe[:count])
    return np.asarray((safe[:, None] * directions[worst, halves])[nearer])
