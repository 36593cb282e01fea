"""What every method of finding β returns, and the settings that steer the sampling methods.

pf is the probability of failure, and u is a point among independent standard normals. A sampler
always counts the *rarer outcome*, since that keeps its precision. That is usually failure. Where
most points fail it is safety, which the flag `of_safety` marks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy import special

from raftxl.arrays import Bools, Floats
from raftxl.errors import NoAnswer
from raftxl.notices import warn

# The limit state of one case. It takes points u [point, dimension], and gives g [point].
SingleLimitState = Callable[[Floats], Floats]

# Sampling stops at this coefficient of variation of pf, unless the user says otherwise.
DEFAULT_COV = 0.03
# The most samples that the user may ask for.
MAX_SAMPLES = 100_000_000
# By default, sampling takes no more random numbers than this, which is a few seconds' work, and no
# more samples than `_DEFAULT_SAMPLES`.
_DEFAULT_DRAWS = 400_000_000
_DEFAULT_SAMPLES = 30_000_000
# An estimate of pf with a coefficient of variation above this is refused, unless the user chose the
# number of samples, or asked for a COV that it meets.
USELESS_COV = 0.25
# Beyond this β, pf is too small for a floating-point number, so nothing is sampled.
FARTHEST_SAMPLED = 37


@dataclass(frozen=True)
class Estimate:
    """A reliability index, with whatever else its method can say. The rest is None.

    Attributes:
        beta: β, which is negative where failure is more likely than not.
        point: the design point in u.
        direction: the unit vector in u that points toward failure there.
        linearised: FOSM's design values and its α toward failure, each by variable.
        cov: the coefficient of variation of the sampled probability of the rarer outcome.
        interval: the 95% confidence interval on pf.
        samples: how many were taken.
        method: the method that `auto` chose.
    """

    beta: float
    point: Floats | None = None
    direction: Floats | None = None
    linearised: tuple[Floats, Floats] | None = None
    cov: float | None = None
    interval: tuple[float, float] | None = None
    samples: int | None = None
    method: str = "form"

    @property
    def pf(self) -> float:
        """The probability of failure, Φ(−β)."""
        return float(special.ndtr(-self.beta))


@dataclass(frozen=True)
class Sampling:
    """When sampling stops: on reaching `cov`, or after `samples`, whichever comes first.

    With neither it runs to `DEFAULT_COV`. The same `seed` always gives the same result.
    """

    seed: int = 0
    cov: float | None = None
    samples: int | None = None

    @property
    def target(self) -> float:
        """The COV at which to stop. It is 0 if only a number of samples was given."""
        return self.cov or (0.0 if self.samples else DEFAULT_COV)

    def budget(self, dimension: int) -> int:
        """The most samples to take, with this many random variables."""
        return self.samples or min(_DEFAULT_SAMPLES, _DEFAULT_DRAWS // dimension)

    def judge(self, cov: float, samples: int, remedy: str) -> None:
        """Warn if the `cov` reached has missed the target, and raise `NoAnswer` if it is useless.

        If the user chose the number of samples, this never raises. If that was their only choice,
        it warns above a COV of 0.1. `remedy` ends the message.
        """
        reached = f"After {samples:,} samples the estimate of pf has a COV of {cov:.2g}"
        if not cov <= USELESS_COV and self.samples is None and not cov <= self.target:
            raise NoAnswer(f"{reached}, which is too rough to use. {remedy}")
        if not cov <= (self.target or 0.1):
            warn(f"{reached}, so β is rough. {remedy}")


def sampled(
    probability: float,
    cov: float,
    samples: int,
    *,
    of_safety: bool = False,
    bounds: tuple[float, float] | None = None,
) -> Estimate:
    """An `Estimate` from the sampled `probability` of the rarer outcome, and its `cov`.

    `bounds` is a 95% interval on that probability. Without it, the error is taken as lognormal.
    """
    if bounds is None:
        factor = math.exp(1.96 * math.sqrt(math.log1p(cov * cov)))
        bounds = probability / factor, min(probability * factor, 1.0)
    beta = -float(special.ndtri(probability))
    if of_safety:
        beta, bounds = -beta, (1 - bounds[1], 1 - bounds[0])
    return Estimate(beta, cov=cov, interval=bounds, samples=samples)


def crossed(g: Floats, of_safety: bool) -> Bools:
    """Which values of g show the rarer outcome. An undefined value shows neither outcome."""
    return g >= 0 if of_safety else g < 0
