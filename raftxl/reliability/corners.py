"""Design points where the pieces of a formula meet: corners of MIN and MAX, and jumps of IF.

A *piece* is one smooth branch of the formula, and its *guards* are functions that are negative
where it applies. A gradient search zigzags at a corner. So this treats the piece and its guards as
separate constraints, and leaves them to SciPy's SLSQP.
"""

import numpy as np

from raftxl.arrays import Floats
from raftxl.reliability.descent import FARTHEST, FINE_STEP
from raftxl.reliability.surface import Pieces, Surface, SurfacePoints, lengths, units

# The answer is kept this far inside each constraint, so that at a jump it lies on the side where
# its piece applies.
_INSET = 1e-8


class _Undefined(Exception):
    """Stops SLSQP, which can loop for ever on a value that is not finite."""


def nearest_on_piece(
    surface: Surface, pieces: Pieces, case: int, piece: int, start: Floats, iterations: int
) -> SurfacePoints:
    """The point nearest the origin at which one piece applies and has crossed the limit state.

    The search starts from `start` [dimension]. It returns one point, or none if it fails. The point
    is marked as smooth only if it lies on no guard.
    """
    from scipy.optimize import minimize

    dimension = surface.dimension
    stencil = FINE_STEP * np.vstack([np.eye(dimension), -np.eye(dimension)])

    def constraints(u: Floats) -> Floats:
        """The constraints [constraint, point], which must all be negative.

        The first is the piece itself, signed as `Surface` signs g. The others are its guards.
        """
        values = pieces.with_guards(u, np.full(len(u), case), piece)
        if not (np.abs(values) < 1e100).all() or np.abs(u).max() > FARTHEST:
            raise _Undefined
        values[0] *= surface.sign[case]
        return values

    def jacobian(u: Floats) -> Floats:
        values = constraints(u + stencil)
        return (values[:, :dimension] - values[:, dimension:]) / (2 * FINE_STEP)

    try:
        # Dividing each constraint by its gradient makes it a distance in standard deviations.
        scale = lengths(jacobian(start))
        scale = np.where(scale > 1e-100, scale, 1.0)
        result = minimize(  # type: ignore[call-overload]
            lambda u: u @ u / 2,
            start,
            jac=lambda u: u,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda u: -constraints(u[None])[:, 0] / scale - _INSET,
                "jac": lambda u: -jacobian(u) / scale[:, None],
            },
            options={"maxiter": iterations, "ftol": 1e-11},
        )
        u = result.x
        active = constraints(u[None])[:, 0] / scale > -1e-5
    except _Undefined:
        return SurfacePoints.none(dimension)
    if not result.success or not u.any():
        return SurfacePoints.none(dimension)
    return SurfacePoints(
        np.array([case]), u[None], units(u[None]), np.array([not active[1:].any()])
    )
