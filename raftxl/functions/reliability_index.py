"""`raftxl.reliability_index` and `raftxl.Variable`, for finding β from Python.

Their arguments are turned into rows of cells, and then read and solved just as RAFT_BETA's are.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from raftxl.cells import Rows, is_range, to_rows
from raftxl.errors import RaftError, quoted
from raftxl.functions.ranges.correlation import CORRELATION
from raftxl.functions.ranges.limit_state import LIMIT_STATE
from raftxl.functions.ranges.method_options import read_settings
from raftxl.functions.ranges.python_limit_state import PythonLimitState
from raftxl.functions.ranges.variables import read_variables
from raftxl.functions.reliability import design_values, solve_afresh
from raftxl.notices import collect_warnings, warn
from raftxl.reliability import distributions

_HEADER = ["name", "distribution", "mean", "sd", "lower", "upper", "characteristic", "cov"]
_FIELDS = _HEADER[:-1]  # those of a `distributions.Variable`, which holds an sd and no cov


class Variable(distributions.Variable):
    """An uncertain quantity, such as `Variable("phi", "lognormal", 32, cov=0.1)`.

    Args:
        name: What the limit state calls it. Letter case is ignored.
        distribution: "normal", "lognormal", "truncated normal", "gumbel", "weibull", "gamma",
            "exponential", "uniform", "triangular", "beta" or "constant".
        mean: In the unit that the limit state expects. Bounds may stand in for it where the
            distribution is uniform or triangular.
        sd: The standard deviation, in the unit of the mean.
        lower, upper: Bounds, in the unit of the mean, for the distributions that have them.
        characteristic: The value that partial factors apply to, in the unit of the mean.
        cov: The coefficient of variation, sd ÷ mean, as a fraction. Give it or `sd`.
    """

    def __init__(
        self,
        name: str,
        distribution: str,
        mean: float | None = None,
        sd: float | None = None,
        lower: float | None = None,
        upper: float | None = None,
        characteristic: float | None = None,
        *,
        cov: float | None = None,
    ) -> None:
        row = [name, distribution, mean, sd, lower, upper, characteristic, cov]
        found = read_variables(to_rows([_HEADER, row]))
        if not found:
            raise RaftError(f"The variable {quoted(name)} needs a name and a mean.")
        super().__init__(*(getattr(found[0], column) for column in _FIELDS))


@dataclass(frozen=True, repr=False)
class Reliability:
    """What `reliability_index` found. It prints as a table.

    Attributes:
        beta: The reliability index, which is negative where the median point fails.
        pf: The probability of failure.
        method: The name of the method that gave β.
        design_point: Each variable's likeliest value at failure, in its own unit.
        alpha: Each variable's sensitivity: positive for a resistance, negative for a load.
        interval: The 95% interval on a sampled pf, or None.
        samples: How many samples were taken, or None.
        warnings: Reasons to doubt the result.
    """

    beta: float
    pf: float
    method: str
    design_point: Mapping[str, float]
    alpha: Mapping[str, float]
    interval: tuple[float, float] | None
    samples: int | None
    warnings: tuple[str, ...]

    @property
    def shares(self) -> dict[str, float]:
        """Each variable's share of the uncertainty, α²."""
        return {name: alpha**2 for name, alpha in self.alpha.items()}

    def __repr__(self) -> str:
        lines = [f"β = {self.beta:.3f}, pf = {self.pf:.3g}, by {self.method}"]
        if self.interval:
            low, high = self.interval
            lines.append(f"95% interval on pf: {low:.3g} to {high:.3g} ({self.samples:,} samples)")
        width = max(map(len, ["variable", *self.alpha]))
        if self.alpha:
            lines.append(f"{'variable':<{width}}  design point   alpha   share")
        lines += [
            f"{name:<{width}}  {self.design_point[name]:>12.5g}  {alpha:>6.3f}  {alpha**2:>6.1%}"
            for name, alpha in self.alpha.items()
        ]
        return "\n".join([*lines, *(f"Warning: {message}" for message in self.warnings)])


def reliability_index(
    limit_state: Callable[..., Any] | str,
    variables: Iterable[distributions.Variable] | Sequence[Sequence[object]],
    correlation: Mapping[tuple[str, str], float] | Sequence[Sequence[object]] | None = None,
    *,
    constants: Mapping[str, float | str] | None = None,
    method: str = "auto",
    search: str = "gradient",
    seed: int = 0,
    cov: float | None = None,
    samples: int | None = None,
) -> Reliability:
    """The reliability index β of a limit state, as RAFT_BETA gives it, with its design point.

    Args:
        limit_state: A margin that is below zero at failure, in any unit. It is a function whose
            parameters are named after variables, such as `lambda R, S: R - S`; or formula text,
            "R - S"; or a built-in word, "burland". A function need not work on arrays, but is
            much faster if it does.
        variables: `Variable`s, or rows under a header as the cells have them. A built-in word
            takes the units of its RAFT_ function; otherwise no unit is converted.
        correlation: Pearson coefficients, as `{("R", "S"): 0.3}` or a matrix over `variables`.
        constants: Fixed values by name, such as `{"width": 2.5}`, beside a list of `Variable`s.
        method: "auto" is FORM's β, unless sampling shows it to be more than 0.1 too high, and
            then the sampled β. The others are "form", "sorm", "fosm" and "rsm", and those that
            only sample: "is", "subset" and "mc".
        search: "gradient" or "genetic", for the design point.
        seed: Of the random numbers. The same inputs always give the same result.
        cov: The coefficient of variation of pf at which sampling stops; by default 0.03.
        samples: How many samples to take, or the most if `cov` is given.

    Raises:
        RaftError: For bad input, or where there is no answer. The message names the cause.
    """
    options = {"method": method, "search": search, "seed": seed, "cov": cov, "samples": samples}
    settings = read_settings(to_rows([pair for pair in options.items() if pair[1] is not None]))
    with collect_warnings() as warnings, np.errstate(all="ignore"):
        table = _table(variables, constants or {})
        source = (
            PythonLimitState(limit_state, read_variables(table))
            if callable(limit_state)
            else LIMIT_STATE.read_range(to_rows(limit_state))
        )
        problem, joint, estimate = solve_afresh(source, table, _pairs(correlation), settings)
        rows = [row for row in design_values(problem, joint, estimate) if row.variable.is_random]
    for message in warnings:
        warn(message)
    return Reliability(
        estimate.beta,
        estimate.pf,
        settings.title(estimate),
        {row.variable.name: row.value for row in rows},
        {row.variable.name: row.alpha for row in rows},
        estimate.interval,
        estimate.samples,
        tuple(warnings),
    )


def _table(variables: object, constants: Mapping[str, float | str]) -> Rows:
    """The table `variables` as cells would give it, from rows or from `Variable`s and constants."""
    listed = list(variables) if isinstance(variables, Iterable) else [variables]
    if listed and all(map(is_range, listed)) and not constants:
        return to_rows(listed, "variables")
    if not listed or not all(isinstance(each, distributions.Variable) for each in listed):
        raise RaftError(
            'variables must be a list such as [Variable("R", "lognormal", 300, cov=0.1), …].'
        )
    rows = [[getattr(each, column) for column in _FIELDS] for each in listed]
    return to_rows([_HEADER, *rows, *([name, None, value] for name, value in constants.items())])


def _pairs(correlation: object) -> Rows | None:
    """The range `correlation` as cells would give it, from a matrix or a dictionary of pairs."""
    if isinstance(correlation, Mapping):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in correlation):
            raise RaftError('correlation must have pairs of names as keys: {("R", "S"): 0.3}.')
        correlation = [[*pair, value] for pair, value in correlation.items()]
    return CORRELATION.read_range(to_rows(correlation, "correlation"))
