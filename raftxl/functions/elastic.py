"""The worksheet function for a free raft on elastic ground."""

from collections.abc import Callable
from functools import partial
from typing import Any

from raftxl.arrays import Floats, Real
from raftxl.cells import Result, Rows
from raftxl.functions.arguments.points import X, Y, check_point, require_both
from raftxl.functions.arguments.quantities import PRESSURE
from raftxl.functions.arguments.soil import SOIL_DEPTH, warn_if_rock
from raftxl.functions.broadcast import call_over_ranges
from raftxl.functions.registry import ScalarFunction
from raftxl.model.ground import ES, SOIL_POISSON
from raftxl.model.raft import LENGTH, POISSON, THICKNESS, WIDTH, E
from raftxl.notices import warn

# There is a warning for a layer that is both nearly incompressible and thin. These two limits are
# matters of judgement.
_NEARLY_INCOMPRESSIBLE = 0.47  # Poisson's ratio
_THIN_LAYER = 25  # the raft's longer side over the layer's depth

_ARGUMENTS = PRESSURE, ES, SOIL_POISSON, E, LENGTH, WIDTH, THICKNESS, POISSON, SOIL_DEPTH, X, Y


class _SolvedInEveryCell(ScalarFunction):
    """A scalar function whose body is called with `fit=False` when it is called from cells.

    Given many cases, the body may read them from a fitted polynomial, which suits a limit state.
    In cells each case is solved, so that its result does not depend on its neighbours.
    """

    def _calculate(self, ranges: list[Rows]) -> Result:
        model = partial(self.body, fit=False)
        return call_over_ranges(self.name, model, self.arguments, self.check, ranges)


def _check(x: float | None, y: float | None, **raft: float) -> None:
    """Refuse a point off the raft, and warn of rock or of a thin, nearly incompressible layer."""
    check_point(x, y, raft["length"], raft["width"])
    warn_if_rock(raft["Es"])
    depth = raft["soil_depth"]
    is_thin = depth and depth < max(raft["length"], raft["width"]) / _THIN_LAYER
    if is_thin and raft["soil_poisson"] > _NEARLY_INCOMPRESSIBLE:
        warn(
            "A thin layer that can hardly change volume settles little except at the edges, so "
            "the result away from them is approximate. Drained values will govern."
        )


def _declare(body: Callable[..., Any]) -> ScalarFunction:
    return _SolvedInEveryCell(body, "Settlement", _ARGUMENTS, _check)


@_declare
def RAFT_ELASTIC_SETTLEMENT(
    pressure: Real,
    Es: Real,
    soil_poisson: Real,
    E: Real,
    length: Real,
    width: Real,
    thickness: Real,
    poisson: Real,
    soil_depth: Real | None,
    x: Real | None,
    y: Real | None,
    *,
    fit: bool = True,
) -> Floats:
    """Settlement in mm of a free raft on an elastic layer or half-space, under uniform pressure.

    The second example of Kuriakose et al.: a Mindlin plate in smooth, full contact with a layer
    that is bonded to a rigid base. The settlement is immediate or long-term according to the
    `Es` and `soil_poisson` given.
    """
    from raftxl.analysis.uniform_load.elastic_settlement import elastic_settlement

    require_both(x, y)
    raft = E, length, width, thickness, poisson
    return elastic_settlement(pressure, Es, soil_poisson, *raft, soil_depth, x, y, fit=fit)
