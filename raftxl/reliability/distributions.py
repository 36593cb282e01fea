"""Distributions, each as a map from a standard normal z to the value x of equal probability.

That map is x = F⁻¹(Φ(z)), where F is the variable's distribution function. Φ(z) rounds to 1 beyond
about z = 8, so each map works from the nearer tail, or in logarithms, and stays accurate far out.

A *family*, such as lognormal, is one entry in `FAMILIES`. Its `_fit_` function turns the mean,
standard deviation (sd) and bounds into the parameters that its map takes. The errors raised while
fitting are the ends of sentences, which `Variable` begins with "X is lognormal, so".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from raftxl.arrays import Floats, Real
from raftxl.errors import RaftError

Parameters = tuple[float, ...]

CONSTANT = "constant"


@dataclass(frozen=True)
class DistributionFamily:
    """One kind of distribution.

    Attributes:
        fit: takes the mean, sd, lower bound and upper bound, and returns the parameters.
        from_normal: takes z and then the parameters, and returns x. They all broadcast.
        draw: takes a generator, a count and then the parameters, and returns independent samples.
            It is given only where it is faster than `from_normal`.
        bounds: which of "lower" and "upper" the user may give.
    """

    fit: Callable[[float, float, float | None, float | None], Parameters]
    from_normal: Callable[..., Floats]
    draw: Callable[..., Any] | None = None
    bounds: tuple[str, ...] = ()


@dataclass(frozen=True)
class Variable:
    """A random variable, or a constant if `sd` is 0.

    Attributes:
        distribution: a key of `FAMILIES`, or `CONSTANT`.
        mean, sd: its mean and standard deviation. Those of a truncated normal are the normal's
            before it is cut.
        lower, upper: its bounds, if its family takes them.
        characteristic: the value against which its partial factor is measured, if one is given.
        parameters: what its family's `fit` made of the above.
    """

    name: str
    distribution: str
    mean: float
    sd: float = 0.0
    lower: float | None = None
    upper: float | None = None
    characteristic: float | None = None
    parameters: Parameters = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "parameters", self._fit())
        except RaftError as error:
            raise RaftError(f"{self.name} is {self.distribution}, so {error}") from None

    @property
    def is_random(self) -> bool:
        return self.sd > 0

    def from_normal(self, z: Real) -> Floats:
        """The value that has the same probability as the standard normal `z`."""
        if not self.is_random:
            return np.full_like(z, self.mean, dtype=float)
        with np.errstate(all="ignore"):
            return FAMILIES[self.distribution].from_normal(np.asarray(z, float), *self.parameters)

    def moments(self) -> tuple[float, float]:
        """The true mean and standard deviation, which differ from the given ones if it is cut."""
        if self.distribution != "truncated normal" or not self.is_random:
            return self.mean, self.sd
        z, weights = normal_quadrature()
        x = self.from_normal(z)
        mean = float(weights @ x)
        return mean, math.sqrt(weights @ (x - mean) ** 2)

    def _fit(self) -> Parameters:
        """The family's parameters. Raises `RaftError` if the inputs cannot go together."""
        if self.distribution == CONSTANT and self.sd != 0:
            raise RaftError(
                "it can have no scatter. Choose a distribution, or clear its cov or sd."
            )
        if self.sd < 0:
            raise RaftError(f"its standard deviation cannot be negative, as {self.sd:g} is.")
        if self.sd == 0:
            return ()
        family = FAMILIES[self.distribution]
        for bound in ("lower", "upper"):
            if getattr(self, bound) is not None and bound not in family.bounds:
                raise RaftError(
                    f"it takes no {bound} bound. Clear it, or choose truncated normal or beta."
                )
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise RaftError(f"its lower bound {self.lower:g} must be below {self.upper:g}.")
        try:
            parameters = family.fit(self.mean, self.sd, self.lower, self.upper)
        except ArithmeticError:
            parameters = (math.nan,)
        if any(map(math.isnan, parameters)) or math.isinf(self.sd):
            raise RaftError(f"a mean of {self.mean:g} cannot go with an sd of {self.sd:g}.")
        return parameters


def normal_quadrature() -> tuple[Floats, Floats]:
    """Nodes z and weights, such that `weights @ f(z)` is the mean of f over the standard normal."""
    # The trapezium rule converges geometrically here, and copes with a triangle's kink.
    z = np.linspace(-14, 14, 1401)
    weights = np.exp(-z * z / 2)
    return z, weights / weights.sum()


def _shift_and_excess(mean: float, lower: float | None) -> tuple[float, float]:
    """The lower bound, by default 0, and the mean less that bound, which must be positive."""
    shift = lower or 0.0
    if mean <= shift:
        raise RaftError(f"its mean must be above {shift:g}, not {mean:g}.")
    return shift, mean - shift


def _require_agreement(name: str, given: float, implied: float, sd: float) -> None:
    """Raise if the `given` mean or sd differs by over 2% of `sd` from what the bounds imply."""
    if abs(given - implied) > 0.02 * sd:
        raise RaftError(
            f"its bounds make its {name} {implied:.6g}, not {given:.6g}. Clear one or the other."
        )


def _require_both_bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    """The two bounds, which must both be given."""
    if lower is None or upper is None:
        raise RaftError("it needs both its lower and its upper bound.")
    return lower, upper


def _fit_lognormal(mean: float, sd: float, lower: float | None, _: float | None) -> Parameters:
    """The shift, and the mean and sd of ln(x − shift)."""
    shift, excess = _shift_and_excess(mean, lower)
    variance = math.log1p((sd / excess) ** 2)
    return shift, math.log(excess) - variance / 2, math.sqrt(variance)


def _fit_truncated(mean: float, sd: float, lower: float | None, upper: float | None) -> Parameters:
    """The uncut normal's mean and sd, and the two bounds in sds from that mean."""
    if lower is None and upper is None:
        raise RaftError("it needs a lower or an upper bound, such as lower = 0.")
    low = -math.inf if lower is None else lower
    high = math.inf if upper is None else upper
    if not low <= mean <= high:
        raise RaftError(f"its mean {mean:g} must lie between its bounds.")
    return mean, sd, (low - mean) / sd, (high - mean) / sd


def _truncated(z: Floats, mean: Real, sd: Real, a: Real, b: Real) -> Floats:
    """The truncated normal's x. `a` and `b` are its bounds, in sds from the mean.

    The uncut normal's probability at x is p = Φ(a) Φ(−z) + Φ(b) Φ(z). It is inverted from p or from
    q = 1 − p, whichever is smaller.
    """
    log_cdf = special.log_ndtr
    below, above = log_cdf(z), log_cdf(-z)
    log_p = np.logaddexp(log_cdf(a) + above, log_cdf(b) + below)
    log_q = np.logaddexp(log_cdf(-a) + above, log_cdf(-b) + below)
    standard = np.where(log_p < log_q, 1, -1) * special.ndtri_exp(np.minimum(log_p, log_q))
    x: Floats = mean + sd * np.clip(standard, a, b)
    return x


def _fit_gumbel(mean: float, sd: float, *_: float | None) -> Parameters:
    """The mode and scale of Gumbel's distribution of largest values."""
    scale = sd * math.sqrt(6) / math.pi
    return mean - np.euler_gamma * scale, scale


def _log_hazard(z: Floats) -> Floats:
    """log(−log(1 − Φ(z))), which Gumbel's and Weibull's maps both use.

    Far into the lower tail that would underflow, so its limit there, log Φ(z), is returned.
    """
    far = z < -30
    log_tail = special.log_ndtr(np.where(far, z, -z))
    return np.where(far, log_tail, np.log(-log_tail))


def _fit_weibull(mean: float, sd: float, lower: float | None, _: float | None) -> Parameters:
    """The shift, the scale, and the power, which is 1/shape.

    The power p solves Γ(1 + 2p)/Γ(1 + p)² = 1 + COV², where the COV is that of x − shift.
    """
    shift, excess = _shift_and_excess(mean, lower)
    target = math.log1p((sd / excess) ** 2)
    power = math.sqrt(6 * target) / math.pi  # 1/shape; exact as the COV tends to 0
    if power > 1e-4:
        for _step in range(60):
            reached = math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power)
            change = (target / reached) ** 0.6  # `reached` grows as power^1 to power^2
            power *= change
            if abs(change - 1) < 1e-12:
                break
    return shift, excess / math.gamma(1 + power), power


def _fit_gamma(mean: float, sd: float, lower: float | None, _: float | None) -> Parameters:
    """The shift, the scale and the shape."""
    shift, excess = _shift_and_excess(mean, lower)
    return shift, sd * sd / excess, (excess / sd) ** 2


def _by_tail(z: Floats, lower: Any, upper: Any, *shapes: Real) -> Floats:
    """Invert each z from its own tail's probability, Φ(−|z|), which keeps its precision.

    `lower` serves where z ≤ 0, and `upper` elsewhere. Each takes the `shapes` and that probability.
    The result is NaN where the probability underflows.
    """
    z, *shaped = np.broadcast_arrays(z, *shapes)
    tail = np.asarray(special.ndtr(-np.abs(z)))
    tail[tail == 0] = np.nan
    x = np.empty(z.shape)
    for half, inverse in ((z <= 0, lower), (~(z <= 0), upper)):
        x[half] = inverse(*(shape[half] for shape in shaped), tail[half])
    return x


def _fit_exponential(mean: float, sd: float, lower: float | None, _: float | None) -> Parameters:
    """The shift and the scale, which is the sd. A lower bound must be one sd below the mean."""
    if lower is not None:
        _require_agreement("sd", sd, _shift_and_excess(mean, lower)[1], sd)
        sd = mean - lower
    return mean - sd, sd


def _fit_uniform(mean: float, sd: float, lower: float | None, upper: float | None) -> Parameters:
    """The two bounds, as given or else from the mean and sd."""
    if lower is None and upper is None:
        return mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
    lower, upper = _require_both_bounds(lower, upper)
    _require_agreement("mean", mean, (lower + upper) / 2, sd)
    _require_agreement("sd", sd, (upper - lower) / math.sqrt(12), sd)
    return lower, upper


def _uniform(z: Floats, lower: Real, upper: Real) -> Floats:
    """The uniform distribution's x, measured in from the nearer bound."""
    inset = (upper - lower) * special.ndtr(-np.abs(z))
    return np.where(z < 0, lower + inset, upper - inset)


def triangular_sd(mean: float, lower: float, upper: float) -> float:
    """The sd of a triangular distribution, whose mode follows from its mean and its bounds."""
    span, rise = upper - lower, 3 * mean - 2 * lower - upper
    return math.sqrt((span * span - span * rise + rise * rise) / 18)


def _fit_triangular(mean: float, sd: float, lower: float | None, upper: float | None) -> Parameters:
    """The two bounds, and the fraction of the way between them at which the mode lies.

    Without bounds the triangle is symmetric.
    """
    if lower is None and upper is None:
        return mean - math.sqrt(6) * sd, mean + math.sqrt(6) * sd, 0.5
    lower, upper = _require_both_bounds(lower, upper)
    peak = 3 * (mean - lower) / (upper - lower) - 1
    if not -1e-3 <= peak <= 1 + 1e-3:
        raise RaftError(
            f"its mean {mean:g} must lie in the middle third of its bounds. "
            "The mean is (lower + mode + upper)/3."
        )
    _require_agreement("sd", sd, triangular_sd(mean, lower, upper), sd)
    return lower, upper, min(max(peak, 0.0), 1.0)


def _triangular(z: Floats, lower: Real, upper: Real, peak: Real) -> Floats:
    """The triangular distribution's x, with its mode the fraction `peak` of the way along."""
    p, q, span = special.ndtr(z), special.ndtr(-z), upper - lower
    rising = np.where(z < 0, p < peak, q >= 1 - peak)
    return np.where(
        rising, lower + span * np.sqrt(p * peak), upper - span * np.sqrt(q * (1 - peak))
    )


def _fit_beta(mean: float, sd: float, lower: float | None, upper: float | None) -> Parameters:
    """The two bounds, and the two shape parameters that match the mean and sd."""
    lower, upper = _require_both_bounds(lower, upper)
    if not lower < mean < upper:
        raise RaftError(f"its mean {mean:g} must lie between its bounds.")
    widest = math.sqrt((mean - lower) * (upper - mean))
    if sd >= widest:
        raise RaftError(f"within its bounds its sd must be below {widest:.6g}, not {sd:g}.")
    total, fraction = (widest / sd) ** 2 - 1, (mean - lower) / (upper - lower)
    return lower, upper, total * fraction, total * (1 - fraction)


def _beta(z: Floats, lower: Real, upper: Real, a: Real, b: Real) -> Floats:
    """The beta distribution's x, with the shapes `a` and `b`, measured in from the nearer tail."""
    inset = _by_tail(z, special.betaincinv, lambda a, b, q: special.betaincinv(b, a, q), a, b)
    return np.where(z <= 0, lower + (upper - lower) * inset, upper - (upper - lower) * inset)


_LOWER, _BOTH = ("lower",), ("lower", "upper")

FAMILIES: dict[str, DistributionFamily] = {
    "normal": DistributionFamily(
        lambda mean, sd, *_: (mean, sd), lambda z, mean, sd: mean + sd * z
    ),
    "lognormal": DistributionFamily(
        _fit_lognormal, lambda z, shift, mu, sigma: shift + np.exp(mu + sigma * z), bounds=_LOWER
    ),
    "truncated normal": DistributionFamily(_fit_truncated, _truncated, bounds=_BOTH),
    "gumbel": DistributionFamily(
        _fit_gumbel,
        lambda z, mode, scale: mode - scale * _log_hazard(-z),
        lambda rng, n, mode, scale: mode - scale * np.log(rng.standard_exponential(n)),
    ),
    "weibull": DistributionFamily(
        _fit_weibull,
        lambda z, shift, scale, power: shift + scale * np.exp(power * _log_hazard(z)),
        lambda rng, n, shift, scale, power: shift + scale * rng.standard_exponential(n) ** power,
        _LOWER,
    ),
    "gamma": DistributionFamily(
        _fit_gamma,
        lambda z, shift, scale, shape: (
            shift + scale * _by_tail(z, special.gammaincinv, special.gammainccinv, shape)
        ),
        lambda rng, n, shift, scale, shape: shift + rng.gamma(shape, scale, n),
        _LOWER,
    ),
    "exponential": DistributionFamily(
        _fit_exponential,
        lambda z, shift, scale: shift - scale * special.log_ndtr(-z),
        lambda rng, n, shift, scale: shift + rng.exponential(scale, n),
        _LOWER,
    ),
    "uniform": DistributionFamily(
        _fit_uniform, _uniform, lambda rng, n, lower, upper: rng.uniform(lower, upper, n), _BOTH
    ),
    "triangular": DistributionFamily(
        _fit_triangular,
        _triangular,
        lambda rng, n, lower, upper, peak: lower + (upper - lower) * rng.triangular(0, peak, 1, n),
        _BOTH,
    ),
    "beta": DistributionFamily(
        _fit_beta,
        _beta,
        lambda rng, n, lower, upper, a, b: lower + (upper - lower) * rng.beta(a, b, n),
        _BOTH,
    ),
}
