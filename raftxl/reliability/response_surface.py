"""Quadratic response surfaces without cross terms (Kuriakose et al., eq. 12).

A response surface is a cheap stand-in for a limit state, fitted to a few *runs* of it. These serve
method=rsm, and the functions that fit the runs of an outside program.
"""

from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats
from raftxl.errors import NoAnswer, RaftError
from raftxl.reliability.descent import descend
from raftxl.reliability.estimate import SingleLimitState
from raftxl.reliability.surface import Surface, lengths, units

# The most times that the surface is fitted.
_REFITS = 100
# These three are in standard deviations: a move below which the point has settled, the least spread
# of the runs about the centre, and the longest move of the centre.
_SETTLED = 1e-3
_NARROWEST = 0.05
_LONGEST_MOVE = 3.0


@dataclass(frozen=True)
class Quadratic:
    """The function constant + Σ linear × (x − centre) + Σ square × (x − centre)².

    The arrays have a value for each variable. It is called with points [point, variable].
    """

    centre: Floats
    constant: float
    linear: Floats
    square: Floats

    def __call__(self, x: Floats) -> Floats:
        offset = x - self.centre
        return self.constant + offset @ self.linear + offset**2 @ self.square


def star(centre: Floats, below: Floats, above: Floats) -> Floats:
    """The 2n + 1 runs [run, variable] that fix a quadratic in n variables.

    The first is `centre`. Then each variable in turn is moved alone, to `below` and to `above`.
    """
    runs, axes = np.tile(centre, (2 * len(centre) + 1, 1)), np.arange(len(centre))
    runs[2 * axes + 1, axes], runs[2 * axes + 2, axes] = below, above
    return runs


def fit_quadratic(x: Floats, response: Floats) -> Quadratic:
    """The least-squares quadratic through the `response` at the runs `x` [run, variable].

    The variables are centred and scaled first, so that their units do not matter. Raises
    `RaftError` if the runs are too few or too alike to fix it.
    """
    centre, count = np.median(x, axis=0), x.shape[1]
    scale = np.abs(x - centre).max(axis=0)
    offset = (x - centre) / scale
    terms = np.column_stack([np.ones(len(x)), offset, offset**2])
    solution, _, rank, _ = np.linalg.lstsq(terms, response, rcond=1e-9)
    if rank < terms.shape[1]:
        raise RaftError(
            f"The runs cannot fix a quadratic in {count} variable(s). It needs at least "
            f"{2 * count + 1} runs, with each variable moved by itself to three different values."
        )
    linear, square = solution[1 : count + 1] / scale, solution[count + 1 :] / scale**2
    return Quadratic(centre, float(solution[0]), linear, square)


def refitted_design_point(g: SingleLimitState, dimension: int) -> Floats:
    """The design point [dimension], in standard normals, by a response surface that follows it.

    A quadratic is fitted about the median. The centre moves toward that quadratic's design point,
    the runs close in, and it is fitted again until the point stays still.
    """
    # `spread` is how far the runs lie from the centre, and `limit` is the longest next move.
    centre, move = np.zeros(dimension), np.zeros(dimension)
    spread, limit = 1.0, _LONGEST_MOVE
    for _ in range(_REFITS):
        runs = star(centre, centre - spread, centre + spread)
        response = g(runs)
        if not np.isfinite(response).all():  # step back from where the model is undefined
            move, spread, limit = move / 2, spread / 2, limit / 2
            centre = centre - move
            continue
        wanted = _design_point(fit_quadratic(runs, response)) - centre
        distance = float(lengths(wanted))
        if not np.isfinite(distance):
            break
        if distance < _SETTLED and spread <= _NARROWEST:
            return np.asarray(centre + wanted)
        if wanted @ move < -0.5 * distance * lengths(move):  # it has turned back
            limit = float(lengths(move)) / 2
        else:
            limit = min(_LONGEST_MOVE, 1.5 * limit + _SETTLED)
        move = wanted * min(1, limit / max(distance, _SETTLED))
        centre, spread = centre + move, min(spread, max(distance, _NARROWEST))
    raise NoAnswer("The response surface did not settle on a design point. Use method=form.")


def _design_point(quadratic: Quadratic) -> Floats:
    """The quadratic's design point, or that of its tangent plane if the search finds none."""
    centre, case = quadratic.centre, np.zeros(1, np.intp)
    normal = units(quadratic.linear)
    on_plane = (normal @ centre - quadratic.constant / lengths(quadratic.linear)) * normal
    surface = Surface(lambda u, _: quadratic(u), len(centre), cases=1)
    ends, converged = descend(surface, centre[None] + 1e-3, case, iterations=40)
    return np.asarray(ends.u[0] if converged[0] else on_plane)
