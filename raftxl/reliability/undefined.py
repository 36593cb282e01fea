"""The probability of points where the limit state is undefined, such as a negative modulus."""

import numpy as np
from scipy import special

from raftxl.arrays import Floats, Ints
from raftxl.errors import NoAnswer
from raftxl.notices import warn
from raftxl.reliability.estimate import SingleLimitState
from raftxl.reliability.importance import Mixture, weighted_mean
from raftxl.reliability.probes import directions
from raftxl.reliability.problem import Cases
from raftxl.reliability.surface import Surface

_TOLERATED = 0.1  # of pf
_HALVINGS = 8  # of a ray, to find the edge of the region where the limit state is defined
_REMEDY = "Make the variable that goes out of range lognormal, or a truncated normal."


def continued(cases: Cases, u: Floats, case: Ints, *, keep_unknown: bool) -> Floats:
    """g, with a value given to the points where it is undefined.

    A normal tail that takes a size or a modulus below zero acts as one of nearly zero. Any other
    point takes the last defined value on the way to it, so a point beyond failure fails.

    One that is reached from safety has no known outcome, since a user's formula may break down
    just because the structure has failed. With `keep_unknown` those points stay undefined. But
    raftxl's own models break down only for impossible input, such as a Poisson's ratio over 0.5.
    """
    values = np.array(cases(u, case))
    if (lost := np.isnan(values)).any():
        values[lost] = cases.held_positive(u[lost], case[lost])
    if (lost := np.isnan(values)).any():
        last = _last_defined(cases, u[lost], case[lost])
        if keep_unknown and not cases.has_models:
            last = np.where(last < 0, last, np.nan)
        values[lost] = last
    return values


def _last_defined(cases: Cases, u: Floats, case: Ints) -> Floats:
    """The value of g where it ceases to be defined, on the ray from the median to each point."""
    reached, last = np.zeros(len(u)), cases(0 * u, case)
    for halving in range(1, _HALVINGS + 1):
        trial = reached + 0.5**halving
        value = cases(trial[:, None] * u, case)
        is_defined = ~np.isnan(value)
        reached, last = np.where(is_defined, trial, reached), np.where(is_defined, value, last)
    return last


def refuse_unknown(g: SingleLimitState, dimension: int, beta: float, least: float) -> None:
    """Refuse a `beta` that would fall below `least` if the undefined points were failures."""
    probability = undefined_probability(g, dimension, beta)
    worst = -float(special.ndtri(min(probability + special.ndtr(-beta), 1.0)))
    if probability and worst < least:
        raise NoAnswer(
            f"The limit state is undefined with a probability of about {probability:.2g}, so β is "
            f"{beta:.2f} if those points are safe and {worst:.2f} if they fail. Say which with "
            "IFERROR(…, -1), or bound the variable that goes out of range."
        )


def undefined_probability(g: SingleLimitState, dimension: int, beta: float) -> float:
    """Sampled about the nearest undefined points on a fan of rays that reach past `beta`."""
    surface = Surface(lambda u, _: np.where(np.isnan(g(u)), -1.0, 1.0), dimension, 1)
    rays = directions(dimension)
    radii = np.tile((abs(beta) + 2) * np.array([0.3, 0.6, 1, 1.6]), (len(rays), 1))
    crossed_at = surface.crossing(rays, radii, np.zeros(len(rays), np.intp), 2)
    nearest = np.argsort(crossed_at)[: min(12, np.isfinite(crossed_at).sum())]
    if not len(nearest):
        return 0.0
    mixture = Mixture.about(crossed_at[nearest, None] * rays[nearest])
    return weighted_mean(lambda u: np.isnan(g(u)), mixture, np.random.default_rng(0), 4_000)[0]


def matters(undefined: float, beta: float) -> bool:
    return undefined > _TOLERATED * float(special.ndtr(-beta))


def describe(undefined: float, beta: float) -> str:
    return (
        f"The limit state is undefined with a probability of about {undefined:.2g}, beside a pf of "
        f"{special.ndtr(-beta):.2g}. {_REMEDY}"
    )


def judge_sampled(undefined: float, beta: float) -> None:
    """A sampler counts undefined points apart, and refuses when they matter."""
    if matters(undefined, beta):
        raise NoAnswer(describe(undefined, beta))
    if matters(10 * undefined, beta):
        warn(f"{describe(undefined, beta)} Those points are not counted as failures.")
