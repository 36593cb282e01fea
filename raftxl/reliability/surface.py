"""A limit state as the searches see it: positive at the origin, negative once crossed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from raftxl.arrays import Bools, Floats, Ints

# g(u[m, dimension], case[m]) -> [m]; below zero is failure, and NaN is undefined.
LimitState = Callable[[Floats, Ints], Floats]

_CHUNK = 1 << 17  # numbers in one call of g: bounds memory, and stays in the processor's cache


class Pieces(Protocol):
    """The smooth functions that MIN, MAX, ABS and IF choose among."""

    @property
    def count(self) -> int: ...

    def values(self, u: Floats, case: Ints, piece: Ints) -> Floats:
        """Each point's value on its piece, whether or not that piece applies there."""

    def with_guards(self, u: Floats, case: Ints, piece: int) -> Floats:
        """Rows: the piece's values, then functions that are negative where it applies."""


def in_chunks(function: Callable[..., Floats], u: Floats, *labels: Ints) -> Floats:
    rows = max(1024, _CHUNK // u.shape[1])
    if len(u) <= rows:
        return function(u, *labels) if len(u) else np.empty(0)
    parts = [slice(start, start + rows) for start in range(0, len(u), rows)]
    return np.concatenate([function(u[p], *(label[p] for label in labels)) for p in parts])


def lengths(u: Floats) -> Floats:
    return np.asarray(np.sqrt(np.vecdot(u, u)))


def units(u: Floats) -> Floats:
    return u / lengths(u)[..., None]


class Surface:
    """h = ±g. Where the origin fails, the search is for the nearest safe point."""

    def __init__(
        self, g: LimitState, dimension: int, cases: int, pieces: Pieces | None = None
    ) -> None:
        self.g, self.dimension, self.cases, self.pieces = g, dimension, cases, pieces
        at_origin = in_chunks(g, np.zeros((cases, dimension)), np.arange(cases))
        self.sign = np.where(at_origin < 0, -1.0, 1.0)
        self.at_origin = np.abs(at_origin)
        self._any_origin_fails = bool((at_origin < 0).any())

    def __call__(self, u: Floats, case: Ints, piece: Ints | None = None) -> Floats:
        """h[k, p] at the points u[k, p, dimension] of the cases case[k]."""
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
        """Along each unit direction, the nearest crossed radius found, or infinity.

        The rising `radii[k, :]` bracket it; each refinement narrows the bracket eightfold.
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
    """Points on the limit state, each with its case and the unit normal into the crossed side."""

    case: Ints
    u: Floats
    normal: Floats
    smooth: Bools  # False at a corner, a jump or on a rough surface

    @classmethod
    def none(cls, dimension: int) -> Self:
        empty = np.empty((0, dimension))
        return cls(np.empty(0, np.intp), empty, empty, np.empty(0, bool))

    @classmethod
    def rough(cls, case: int, u: Floats) -> Self:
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
        least = np.full(cases, np.inf)
        np.minimum.at(least, self.case, lengths(self.u))
        return least
