"""Design points where pieces of a formula meet: corners of MIN and MAX, and jumps of IF."""

import numpy as np

from raftxl.arrays import Floats
from raftxl.reliability.descent import FARTHEST, FINE_STEP
from raftxl.reliability.surface import Pieces, Surface, SurfacePoints, lengths, units

_INSET = 1e-8  # keeps the answer on the side of a jump where its piece applies


class _Undefined(Exception):
    """Stops SLSQP, which can loop for ever on a value that is not finite."""


def nearest_on_piece(
    surface: Surface, pieces: Pieces, case: int, piece: int, start: Floats, iterations: int
) -> SurfacePoints:
    """The nearest point where this piece applies and has crossed, if SLSQP finds one."""
    from scipy.optimize import minimize

    dimension = surface.dimension
    stencil = FINE_STEP * np.vstack([np.eye(dimension), -np.eye(dimension)])

    def rows(u: Floats) -> Floats:
        values = pieces.with_guards(u, np.full(len(u), case), piece)
        if not (np.abs(values) < 1e100).all() or np.abs(u).max() > FARTHEST:
            raise _Undefined
        values[0] *= surface.sign[case]
        return values

    def jacobian(u: Floats) -> Floats:
        values = rows(u + stencil)
        return (values[:, :dimension] - values[:, dimension:]) / (2 * FINE_STEP)

    try:
        scale = lengths(jacobian(start))
        scale = np.where(scale > 1e-100, scale, 1.0)
        result = minimize(  # type: ignore[call-overload]
            lambda u: u @ u / 2,
            start,
            jac=lambda u: u,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda u: -rows(u[None])[:, 0] / scale - _INSET,
                "jac": lambda u: -jacobian(u) / scale[:, None],
            },
            options={"maxiter": iterations, "ftol": 1e-11},
        )
        u = result.x
        active = rows(u[None])[:, 0] / scale > -1e-5
    except _Undefined:
        return SurfacePoints.none(dimension)
    if not result.success or not u.any():
        return SurfacePoints.none(dimension)
    return SurfacePoints(
        np.array([case]), u[None], units(u[None]), np.array([not active[1:].any()])
    )
