"""What every method gives, and the settings that steer them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy import special

from raftxl.arrays import Bools, Floats
from raftxl.errors import NoAnswer
from raftxl.notices import warn

SingleLimitState = Callable[[Floats], Floats]  # g(u[m, dimension]) -> [m], for one case

DEFAULT_COV = 0.03
MAX_SAMPLES = 100_000_000
_DEFAULT_DRAWS = 400_000_000  # random numbers; a few seconds' work
_DEFAULT_SAMPLES = 30_000_000
USELESS_COV = 0.25
FARTHEST_SAMPLED = 37


@dataclass(frozen=True)
class Estimate:
    beta: float
    point: Floats | None = None  # the design point in u
    direction: Floats | None = None  # the unit vector in u that points toward failure
    linearised: tuple[Floats, Floats] | None = None  # FOSM's design values and α, by variable
    cov: float | None = None  # of a sampled probability
    interval: tuple[float, float] | None = None  # 95%, on pf
    samples: int | None = None
    method: str = "form"  # the method that auto chose

    @property
    def pf(self) -> float:
        return float(special.ndtr(-self.beta))


@dataclass(frozen=True)
class Sampling:
    """Run to `cov`, or for exactly `samples`; given both, stop at whichever comes first."""

    seed: int = 0
    cov: float | None = None
    samples: int | None = None

    @property
    def target(self) -> float:
        return self.cov or (0.0 if self.samples else DEFAULT_COV)

    def budget(self, dimension: int) -> int:
        return self.samples or min(_DEFAULT_SAMPLES, _DEFAULT_DRAWS // dimension)

    def judge(self, cov: float, samples: int, remedy: str) -> None:
        """Warn of an estimate that missed its target, and refuse one that says next to nothing."""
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
    """From the probability of the rarer outcome, which is safety if `of_safety`."""
    if bounds is None:
        factor = math.exp(1.96 * math.sqrt(math.log1p(cov * cov)))
        bounds = probability / factor, min(probability * factor, 1.0)
    beta = -float(special.ndtri(probability))
    if of_safety:
        beta, bounds = -beta, (1 - bounds[1], 1 - bounds[0])
    return Estimate(beta, cov=cov, interval=bounds, samples=samples)


def crossed(g: Floats, of_safety: bool) -> Bools:
    """Where the rarer outcome holds. An undefined point has neither."""
    return g >= 0 if of_safety else g < 0
