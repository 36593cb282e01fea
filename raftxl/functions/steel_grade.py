"""BS 8110's factor on steel where none is given, which follows the steel's grade.

The factor is 1.05 up to grade 460, and 1.15 above it. In a cell the grade is `fy`. In a limit state
`fy` may be random, but a weak or strong sample is still steel of the same grade, so the factor is
held at that of the mean. Otherwise the design strength would jump by about a tenth whenever a
sample crossed 460 MPa, which is itself a likely mean.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from raftxl.arrays import Real
from raftxl.codes.bs8110.flexure import steel_factor
from raftxl.errors import RaftError


class Grades:
    """The grades of steel in one limit state, recorded while it is evaluated at its means.

    The grades from all the cases of a study accumulate. The object is false while it has none.
    """

    def __init__(self) -> None:
        self._factors: dict[float, float] = {}  # the factor of each grade, by its fy in MPa
        self._at_means = False

    def __bool__(self) -> bool:
        return bool(self._factors)

    @contextmanager
    def in_force(self, *, at_means: bool) -> Iterator[None]:
        """A context for evaluating the limit state, in which `factor_on_steel` uses these grades.

        With `at_means`, each `fy` that is passed to `factor_on_steel` is recorded as a grade.
        """
        self._at_means, token = at_means, _in_force.set(self)
        try:
            yield
        finally:
            _in_force.reset(token)

    def factor(self, fy: Real) -> Real:
        """The factor on steel for strengths `fy` in MPa.

        If all the recorded grades share one factor, every sample takes it. If they do not, a sample
        cannot be traced to its grade, so any `fy` but a recorded grade is refused. With none
        recorded, each `fy` is taken as its own grade.
        """
        if self._at_means:
            self._factors |= {each: steel_factor(each) for each in np.ravel(fy).tolist()}
        factors = set(self._factors.values())
        if len(factors) == 1:
            return factors.pop()
        if factors and not np.isin(fy, list(self._factors)).all():
            raise RaftError(
                "fy is random, with means on both sides of 460 MPa, where the factor on steel "
                "changes from 1.05 to 1.15. Give gamma_s."
            )
        return _of_each(fy)


_in_force: ContextVar[Grades | None] = ContextVar("raftxl_steel_grades", default=None)


def factor_on_steel(fy: Real, gamma_s: Real | None) -> Real:
    """`gamma_s` if it is given, and otherwise the factor of the grade, as in the checks."""
    if gamma_s is not None:
        return gamma_s
    grades = _in_force.get()
    return _of_each(fy) if grades is None else grades.factor(fy)


def _of_each(fy: Real) -> Real:
    """The factor on steel for each strength in MPa, taking that strength as the grade."""
    return np.asarray(np.vectorize(steel_factor, otypes=[float])(fy))
