"""The reliability of one case: RAFT_BETA, RAFT_PF and RAFT_FORM.

A *limit state* is a margin that is below zero at failure, and its *source* is what the user gave
for it: formula text, a built-in word or a chain of cells. The *design point* is the likeliest set
of values at which it fails.
"""

from dataclasses import dataclass

from raftxl.caching import remembered
from raftxl.cells import Cell, Rows
from raftxl.formulas.chain import CellChain
from raftxl.functions.ranges.correlation import CORRELATION
from raftxl.functions.ranges.limit_state import LIMIT_STATE, Changes, Source, TypedLimitState
from raftxl.functions.ranges.method_options import read_settings, table_height
from raftxl.functions.ranges.options import OPTIONS, fit_rows
from raftxl.functions.ranges.python_limit_state import PythonLimitState
from raftxl.functions.ranges.variables import VARIABLES
from raftxl.functions.registry import function
from raftxl.notices import collect_warnings, warn, warnings_wanted
from raftxl.reliability.distributions import Variable
from raftxl.reliability.estimate import Estimate
from raftxl.reliability.joint import Joint
from raftxl.reliability.methods import Settings, solve

CATEGORY = "Reliability"

_ARGUMENTS = (LIMIT_STATE, VARIABLES, CORRELATION, OPTIONS)


@dataclass(frozen=True)
class DesignValue:
    """One variable's value at the design point, in its own unit, and its sensitivity α."""

    variable: Variable
    value: float
    alpha: float  # as in EN 1990: positive for a resistance, negative for a load


def design_values(
    limit_state: TypedLimitState, joint: Joint, estimate: Estimate, changes: Changes | None = None
) -> list[DesignValue]:
    """Each variable's design value and α, in the table's order.

    `changes` are the variables that replace the table's in this case of a study. A variable that is
    not among `limit_state.keys` is given at its median. One that the limit state does not use has
    α = 0. If the estimate has no design point, the list is empty.
    """
    if estimate.linearised is not None:
        # FOSM gives its design values directly. The other methods give a point in normal space.
        values, toward_failure = estimate.linearised
    elif estimate.point is not None and estimate.direction is not None:
        values = joint.to_physical(estimate.point[None])[0]
        toward_failure = joint.importance(estimate.direction)
    else:
        return []
    searched = dict(zip(limit_state.keys, zip(values, toward_failure, strict=True), strict=True))
    rows = []
    for key, variable in (limit_state.variables | dict(changes or {})).items():
        value, toward = searched.get(key) or (variable.from_normal(0.0), 0.0)
        # α points away from failure. Writing it as 0.0 − x, and not −x, avoids a negative zero.
        alpha = 0.0 - toward if key in limit_state.formula.used else 0.0
        rows.append(DesignValue(variable, float(value), float(alpha)))
    return rows


def solve_afresh(
    source: Source | PythonLimitState, variables: Rows, correlation: Rows | None, settings: Settings
) -> tuple[TypedLimitState, Joint, Estimate]:
    """Compile the limit state, check it at the means, and find β, without using the cache.

    Returns the compiled limit state, the joint distribution of its variables, and the estimate.
    """
    limit_state = TypedLimitState(source, variables, correlation)
    limit_state.check_means()
    joint = limit_state.joint()
    return limit_state, joint, solve(limit_state, joint, settings)


_solve_cached = remembered(32, by_text=True)(solve_afresh)


def _solve(
    source: Source, variables: Rows, correlation: Rows | None, settings: Settings
) -> tuple[TypedLimitState, Joint, Estimate]:
    """As `solve_afresh`, but cached for a sampling method, a genetic search or wanted warnings.

    A cached call always collects its warnings, and the diagnosis behind those can take longer than
    finding β. So a quick method whose warnings would be dropped bypasses the cache.
    """
    cached = settings.samples or settings.genetic or warnings_wanted()
    return (_solve_cached if cached else solve_afresh)(source, variables, correlation, settings)


def _probability(estimate: Estimate) -> float:
    """The probability of failure, with a warning if it is too small to be told from zero."""
    if estimate.pf == 0:
        warn(f"At β = {estimate.beta:.4g}, pf is below the smallest number that a cell can hold.")
    return estimate.pf


@function(CATEGORY, *_ARGUMENTS)
def RAFT_BETA(
    source: Source, variables: Rows, correlation: Rows | None, options: Rows | None
) -> float:
    """The reliability index β of a limit state, which fails where it is below zero.

    It is FORM's β, unless sampling shows that to be more than 0.1 too high, and then it is the
    sampled β, −Φ⁻¹(pf). `method=form` is FORM alone. β is negative where the median point fails.
    """
    return _solve(source, variables, correlation, read_settings(options))[2].beta


@function(CATEGORY, *_ARGUMENTS)
def RAFT_PF(
    source: Source, variables: Rows, correlation: Rows | None, options: Rows | None
) -> float:
    """The probability that a limit state is below zero: Φ(−β), with RAFT_BETA's β."""
    return _probability(_solve(source, variables, correlation, read_settings(options))[2])


@function(CATEGORY, *_ARGUMENTS)
def RAFT_FORM(
    source: Source, variables: Rows, correlation: Rows | None, options: Rows | None
) -> Rows:
    """A table of β, pf and warnings, and each variable's design point, α, share and x*/mean.

    Rows 1 to 8 hold `beta`, `pf`, `method`, `cov`, `pf low`, `pf high`, `samples` and `warnings`;
    rows 4 to 7 are filled by the sampling methods, with a 95% interval. Row 9 is a header, and the
    variables follow in their own order. α is positive for a resistance and negative for a load.
    For a chain of cells, row 1 ends with the margin that the chain gives at the typed values.
    The method is FORM unless `options` names another; `method=auto` gives RAFT_BETA's β.
    """
    settings = read_settings(options, default_method="form")
    with collect_warnings() as warnings:
        limit_state, joint, estimate = _solve(source, variables, correlation, settings)
        pf = _probability(estimate)
    for message in warnings:
        warn(message)
    low, high = estimate.interval or ("", "")
    summary: dict[str, Cell] = {
        "beta": estimate.beta,
        "pf": pf,
        "method": settings.title(estimate),
        "cov": estimate.cov or "",
        "pf low": low,
        "pf high": high,
        "samples": float(estimate.samples) if estimate.samples else "",
        "warnings": " ".join(warnings) or "none",
    }
    table: Rows = [[label, value, "", "", ""] for label, value in summary.items()]
    if isinstance(chain := limit_state.formula, CellChain):
        table[0][3:] = "margin", "" if (margin := chain.at_typed_values()) is None else margin
    table.append(["variable", "design point", "alpha", "share", "x*/mean"])
    for row in design_values(limit_state, joint, estimate):
        ratio = row.value / row.variable.mean if row.variable.mean else ""
        table.append([row.variable.name, row.value, row.alpha, row.alpha**2, ratio])
    return fit_rows(table, table_height(options))
