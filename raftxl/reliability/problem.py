"""What the methods need to know of a limit state g, which is below zero at failure.

A `Problem` gives g from the variables' values. `Cases` gives it from u, a point among independent
standard normals. A *case* is one set of numbers for the variables, such as one cell of a sweep. A
*piece* is one of the smooth functions that MIN, MAX, ABS and IF choose among. Its *guards* are
functions that are all negative where that piece is the one chosen.
"""

from collections.abc import Collection, Sequence
from typing import Protocol

import numpy as np

from raftxl.arrays import Floats, Ints, Real
from raftxl.errors import NoAnswer
from raftxl.reliability.joint import Joint, JointCases

# A variable that is held just above zero takes this fraction of its mean.
_NEARLY_NOTHING = 1e-4


class OutOfTime(NoAnswer):
    """Time has run out, so the whole call is given up and not only one of its cases."""


class Problem(Protocol):
    """A limit state, as a function of the variables' own values."""

    keys: list[str]  # the variables' names, in the order of a `Joint`
    positive: Collection[str]  # the keys of those that make no sense below zero
    has_models: bool  # whether it calls one of raftxl's own models
    piece_count: int  # how many pieces it has, or 0 if it is not taken apart

    def at(
        self,
        columns: Sequence[Real],
        count: int,
        piece: Ints | None = None,
        guards: list[Real] | None = None,
    ) -> Floats:
        """g at `count` points. `columns` has their values, or one value, for each of `keys`.

        With `piece`, each point is evaluated on that piece whether or not it applies there. The
        piece's guards are then appended to the list `guards`, if one is given.
        """

    def stepped_lookups(self) -> Sequence[str]:
        """The cells in which a lookup on a variable makes g jump."""


class Cases:
    """The limit state as g(u), for several cases. `joints` has the variables of each.

    Every method takes points `u` [point, dimension] with the `case` of each. `count` is the number
    of pieces, so that this also serves as a `surface.Pieces`.
    """

    def __init__(self, limit_state: Problem, joints: Sequence[Joint]) -> None:
        self._limit_state, self._joints = limit_state, JointCases(joints)
        self.count, self.has_models = limit_state.piece_count, limit_state.has_models
        self._means = np.array([[each.mean for each in joint.variables] for joint in joints])

    def __call__(self, u: Floats, case: Ints) -> Floats:
        """g at each point."""
        return self._limit_state.at(self._joints.columns(u, case), len(u))

    def held_positive(self, u: Floats, case: Ints) -> Floats:
        """g, with each variable whose mean is positive held just above zero if it is below."""
        columns = [
            np.where((mean > 0) & (column <= 0), _NEARLY_NOTHING * mean, column)
            for column, mean in zip(self._joints.columns(u, case), self._means[case].T, strict=True)
        ]
        return self._limit_state.at(columns, len(u))

    def values(self, u: Floats, case: Ints, piece: Ints) -> Floats:
        """g at each point on the given piece, whether or not that piece applies there."""
        return self._on_piece(u, case, piece, None)

    def with_guards(self, u: Floats, case: Ints, piece: int) -> Floats:
        """[1 + guards, point]: the values on one piece, and then each of its guards."""
        guards: list[Real] = []
        value = self._on_piece(u, case, np.full(len(u), piece), guards)
        return np.array(np.broadcast_arrays(value, *guards))

    def _on_piece(self, u: Floats, case: Ints, piece: Ints, guards: list[Real] | None) -> Floats:
        return self._limit_state.at(self._joints.columns(u, case), len(u), piece, guards)
