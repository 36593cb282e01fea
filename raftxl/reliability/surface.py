"""A limit state as the searches see it: positive at the origin, and negative once crossed.

Points u lie among independent standard normals, whose origin is the median. The limit state g is
below zero at failure. If the origin itself fails, the search is for the nearest safe point. So the
searches use h, which is g or else −g, and need not know which.

A *case* is one set of numbers for the variables. Many are searched at once, and an array `case`
says to which each row belongs. A *piece* is one smooth branch of a formula.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from raftxl.arrays import Bools, Floats, Ints

# It takes points u [point, dimension] and the case of each, and gives g [point]. Below zero is
# failure, and NaN is undefined.
LimitState = Callable[[Floats, Ints], Floats]

# The most coordinates in one call of g. It bounds memory, and keeps them in the processor's cache.
_CHUNK = 1 << 17


class Pieces(Protocol):
    """The smooth functions that MIN, MAX, ABS and IF choose among."""

    @property
    def count(self) -> int:
        """How many pieces there are."""

    def values(self, u: Floats, case: Ints, piece: Ints) -> Floats:
        """Each point's value on its piece, whether or not that piece applies there."""

    def with_guards(self, u: Floats, case: Ints, piece: int) -> Floats:
        """The piece's values and then its guards, as [1 + guards, point].

        The guards are functions that are all negative where the piece applies.
        """


def in_chunks(function: Callable[..., Floats], u: Floats, *labels: Ints) -> Floats:
    """`function(u, *labels)`, called on a few rows at a time. Each label has a value per row."""
    rows = max(1024, _CHUNK // u.shape[1])
    if len(u) <= rows:
        return function(u, *labels) if len(u) else np.empty(0)
    parts = [slice(start, start + rows) for start in range(0, len(u), rows)]
    return np.concatenate([function(u[p], *(label[p] for label in labels)) for p in parts])


def lengths(u: Floats) -> Floats:
    """The lengths of vectors that lie along the last axis."""
    return np.asarray(np.sqrt(np.vecdot(u, u)))


def units(u: Floats) -> Floats:
    """Vectors that lie along the last axis, scaled to unit length."""
    return u / lengths(u)[..., None]


class Surface:
    """The function h = ±g of several cases, signed so that it is not negative at the origin.

    Attributes:
        dimension: the number of random variables.
        cases: the number of cases.
        sign: for each case, −1 if its origin fails, and otherwise 1. It is the sign of β.
        at_origin: for each case, h at the origin. It is NaN if g is undefined there.
    """

    def __init__(
        self, g: LimitState, dimension: int, cases: int, pieces: Pieces | None = None
    ) -> None:
        self.g, self.dimension, self.cases, self.pieces = g, dimension, cases, pieces
        at_origin = in_chunks(g, np.zeros((cases, dimension)), np.arange(cases))
        self.sign = np.where(at_origin < 0, -1.0, 1.0)
        self.at_origin = np.abs(at_origin)
        self._any_origin_fails = bool((at_origin < 0).any())

    def __call__(self, u: Floats, case: Ints, piece: Ints | None = None) -> Floats:
        """h as [row, point], at `u` [row, point, dimension]. Each row has its own `case`.

        With `piece`, each row is evaluated on that piece, whether or not it applies there.
        """
        count = u.shape[1]
        flat, cases = u.reshape(-1, self.dimension), case.repeat(count)
        if piece is None or self.pieces is None:
            g = in_chunks(self.g, flat, cases)
        else:
            g = in_chunks(self.pieces.values, flat, cases, piece.repeat(count))
        g = g.reshape(len(u), count)
        if not self._any_origin_fails:
            return g
        # g = 0 is safe, so seen from a failing origin it counts as crossed.
        return np.where(self.sign[case, None] < 0, -g - 1e-300, g)

    def crossing(self, directions: Floats, radii: Floats, case: Ints, refinements: int) -> Floats:
        """How far along each ray from the origin h first turns negative, or else infinity.

        `directions` [ray, dimension] are unit vectors. The rising `radii` [ray, trial] bracket the
        crossing, and each of the `refinements` narrows the bracket eightfold. The radius that is
        returned is the bracket's crossed end.
        """
        rows = np.arange(len(directions))
        crossed = self(radii[:, :, None] * directions[:, None, :], case) < 0
        first, found = crossed.argmax(axis=1), crossed.any(axis=1)
        low = np.where(first > 0, radii[rows, first - 1], 0.0)[found]
        step = radii[rows, first][found] - low
        directions, case = directions[found], case[found]
        for _ in range(refinements):
            step = step / 8
            inner = low[:, None] + step[:, None] * np.arange(1, 8)
            crossed = self(inner[:, :, None] * directions[:, None, :], case) < 0
            low = low + step * np.where(crossed.any(axis=1), crossed.argmax(axis=1), 7)
        radius = np.full(len(rows), np.inf)
        radius[found] = low + step
        return radius


@dataclass(frozen=True)
class SurfacePoints:
    """Points on the limit state. They can be indexed, and `+` joins two sets of them.

    Attributes:
        case: the case to which each belongs.
        u: [point, dimension].
        normal: [point, dimension], the unit normal that points into the crossed side.
        smooth: false at a corner or a jump, or on a noisy surface.
    """

    case: Ints
    u: Floats
    normal: Floats
    smooth: Bools

    @classmethod
    def none(cls, dimension: int) -> Self:
        """No points at all."""
        empty = np.empty((0, dimension))
        return cls(np.empty(0, np.intp), empty, empty, np.empty(0, bool))

    @classmethod
    def rough(cls, case: int, u: Floats) -> Self:
        """One point at which there is no gradient, so its normal is taken along its own ray."""
        return cls(np.array([case]), u[None], units(u[None]), np.array([False]))

    def __len__(self) -> int:
        return len(self.case)

    def __getitem__(self, chosen: Bools | Ints | slice) -> Self:
        return type(self)(
            self.case[chosen], self.u[chosen], self.normal[chosen], self.smooth[chosen]
        )

    def __add__(self, other: Self) -> Self:
        if not len(self) or not len(other):
            return self if len(self) else other
        return type(self)(
            np.concatenate([self.case, other.case]),
            np.concatenate([self.u, other.u]),
            np.concatenate([self.normal, other.normal]),
            np.concatenate([self.smooth, other.smooth]),
        )

    def least_distance(self, cases: int) -> Floats:
        """For each case, the distance from the origin to its nearest point, or else infinity."""
        least = np.full(cases, np.inf)
        np.minimum.at(least, self.case, lengths(self.u))
        return least
