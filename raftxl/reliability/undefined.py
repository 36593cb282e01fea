"""What to do about points where the limit state g is undefined, as for a negative modulus.

g is NaN there. `continued` gives such points a value where it can. The other functions estimate how
likely they are, and warn or refuse if that matters beside the probability of failure, pf. Points u
lie among the standard normals, whose origin is the median.
"""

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

# Undefined points matter if their probability is over this fraction of pf.
_TOLERATED = 0.1
# A ray is halved this many times, to find the edge of the region where g is defined.
_HALVINGS = 8
_REMEDY = "Make the variable that goes out of range lognormal, or a truncated normal."


def continued(cases: Cases, u: Floats, case: Ints, *, keep_unknown: bool) -> Floats:
    """g at the points `u` of the cases `case`, with a value given to those where it is undefined.

    First, any variable that has a positive mean but is not positive at the point, such as a normal
    modulus far out in its tail, is held just above zero. If g is still undefined, the point takes
    the last defined value on the way to it from the median. So a point beyond failure fails.

    If that last value is safe, the outcome is not truly known, since a user's formula may break
    down just because the structure has failed. With `keep_unknown` such points stay undefined. That
    does not apply if g calls one of raftxl's own models, which break down only for impossible
    input, such as a Poisson's ratio over 0.5.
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
    """The probability that g is undefined, by importance sampling.

    The samples are drawn about the nearest undefined points on a fan of rays that reach well past
    `beta`. If no ray meets one, the result is 0.
    """
    surface = Surface(lambda u, _: np.where(np.isnan(g(u)), -1.0, 1.0), dimension, cases=1)
    rays = directions(dimension)
    radii = np.tile((abs(beta) + 2) * np.array([0.3, 0.6, 1, 1.6]), (len(rays), 1))
    crossed_at = surface.crossing(rays, radii, np.zeros(len(rays), np.intp), refinements=2)
    nearest = np.argsort(crossed_at)[: min(12, np.isfinite(crossed_at).sum())]
    if not len(nearest):
        return 0.0
    mixture = Mixture.about(crossed_at[nearest, None] * rays[nearest])
    rng = np.random.default_rng(0)
    return weighted_mean(lambda u: np.isnan(g(u)), mixture, rng, budget=4_000)[0]


def matters(undefined: float, beta: float) -> bool:
    """Whether the probability of `undefined` points is over a tenth of pf, which is Φ(−β)."""
    return undefined > _TOLERATED * float(special.ndtr(-beta))


def describe(undefined: float, beta: float) -> str:
    """Sentences that set the probability of `undefined` points beside pf, and give the remedy."""
    return (
        f"The limit state is undefined with a probability of about {undefined:.2g}, beside a pf of "
        f"{special.ndtr(-beta):.2g}. {_REMEDY}"
    )


def judge_sampled(undefined: float, beta: float) -> None:
    """Refuse a sampled β if the probability of `undefined` points is over a tenth of pf.

    It warns if that probability is over a hundredth of pf. A sampler does not count those points as
    failures, so its β would be too high if they are.
    """
    if matters(undefined, beta):
        raise NoAnswer(describe(undefined, beta))
    if matters(10 * undefined, beta):
        warn(f"{describe(undefined, beta)} Those points are not counted as failures.")
