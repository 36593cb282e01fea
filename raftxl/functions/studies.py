"""Many cases of one limit state: RAFT_SWEEP, RAFT_SOLVE and RAFT_FACTORS.

A *parameter* is what a study varies: the mean, the cov or the sd of one row of `variables`. A
*case* is the joint distribution of the variables for one value of each parameter, and its *outcome*
is its β or the error that prevents one. The limit state is compiled once for all the cases, from
its *source*, which is formula text, a built-in word or a chain of cells.
"""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from raftxl.caching import remembered
from raftxl.cells import Cell, Rows, in_line
from raftxl.errors import NoAnswer, RaftError, quoted
from raftxl.functions.arguments import Range
from raftxl.functions.arguments.quantities import TARGET_BETA
from raftxl.functions.broadcast import lay_out
from raftxl.functions.ranges.correlation import CORRELATION
from raftxl.functions.ranges.limit_state import LIMIT_STATE, Source, TypedLimitState
from raftxl.functions.ranges.method_options import read_settings, table_height
from raftxl.functions.ranges.options import OPTIONS, fit_rows
from raftxl.functions.ranges.parameters import Parameter, changed, parameter_key
from raftxl.functions.ranges.variables import VARIABLES
from raftxl.functions.registry import function
from raftxl.functions.reliability import CATEGORY, DesignValue, design_values
from raftxl.model.input_spec import InputSpec, Text
from raftxl.notices import collect_warnings, warn, warnings_wanted
from raftxl.reliability.estimate import Estimate
from raftxl.reliability.joint import Joint
from raftxl.reliability.methods import Settings, solve, solve_cases
from raftxl.reliability.problem import OutOfTime
from raftxl.reliability.target import reach_target, reach_target_by_auto

MAX_SWEEP = 20_000  # cases
_NO_EFFECT = 1e-5  # a variable whose |α| is below this is neither a load nor a resistance

_Axes = list[tuple[str, list[Cell]]]  # each parameter, with its values

_SETS_SCATTER = re.compile(r"\.\s*(cov|sd)\s*$", re.IGNORECASE)

_PARAMETER = Text("parameter", 'The row to vary: "k" for its mean, "k.cov" or "k.sd"')
_DESIGN_ARGUMENTS = (
    LIMIT_STATE,
    VARIABLES,
    _PARAMETER,
    TARGET_BETA,
    InputSpec("low", "The least value of the parameter to try"),
    InputSpec("high", "The greatest value of the parameter to try"),
    CORRELATION,
    OPTIONS,
)


@function(
    CATEGORY,
    LIMIT_STATE,
    VARIABLES,
    _PARAMETER,
    Range("values", "The parameter's values, in a row or a column"),
    _PARAMETER.named("parameter2", "A second parameter, to give a grid").optional(),
    Range("values2", "The second parameter's values", zero_is_value=True).optional(),
    CORRELATION,
    OPTIONS,
)
def RAFT_SWEEP(
    source: Source,
    variables: Rows,
    parameter: str,
    values: Rows,
    parameter2: str | None,
    values2: Rows | None,
    correlation: Rows | None,
    options: Rows | None,
) -> Rows:
    """β for each value of a parameter: a column, or a grid of values down and values2 across.

    A case with no answer is an error in its own cell only. Where a mean is swept, whichever of
    `cov` and `sd` its row gives stays fixed. `RAFT_WHY` gives the method's warnings for the
    cases of least and greatest β.
    """
    if parameter2 is None and values2 == [[0.0]]:  # both were skipped
        values2 = None
    if (parameter2 is None) != (values2 is None):
        raise RaftError("Give both parameter2 and values2, or neither.")
    axes = [(parameter, in_line(values, "values"))]
    if parameter2 and values2:
        axes.append((parameter2, in_line(values2, "values2")))
    width = len(axes[1][1]) if len(axes) > 1 else 1
    if (count := len(axes[0][1]) * width) > MAX_SWEEP:
        raise RaftError(f"The sweep has {count:,} cases; the limit is {MAX_SWEEP:,}.")
    arguments = source, variables, axes, correlation, read_settings(options)
    outcomes = _sweep(*arguments)
    if warnings_wanted():
        _warn_of_extremes(outcomes, *arguments)
    return lay_out(outcomes, width)


def _limit_state(
    source: Source, variables: Rows, correlation: Rows | None, parameters: Sequence[str]
) -> TypedLimitState:
    """Compile the limit state so that the rows that these parameters name can be varied."""
    varied = {parameter_key(each) for each in parameters}
    scattered = {parameter_key(each) for each in parameters if _SETS_SCATTER.search(each)}
    return TypedLimitState(source, variables, correlation, varied, scattered)


def _read_sweep(
    source: Source, variables: Rows, axes: _Axes, correlation: Rows | None
) -> tuple[TypedLimitState, list[Parameter], list[tuple[Cell, ...]]]:
    """The compiled limit state, the parameters, and the cells of their values in each case.

    The cases are in the order of the result's cells, row by row.
    """
    limit_state = _limit_state(source, variables, correlation, [name for name, _ in axes])
    parameters = [Parameter.find(name, limit_state) for name, _ in axes]
    _refuse_overlap(parameters)
    return limit_state, parameters, list(itertools.product(*(column for _, column in axes)))


@remembered(16, by_text=True)
def _sweep(
    source: Source, variables: Rows, axes: _Axes, correlation: Rows | None, settings: Settings
) -> list[float | RaftError]:
    """The outcome of each case of a sweep, row by row. Only the first three warnings are given."""
    limit_state, parameters, cells = _read_sweep(source, variables, axes, correlation)
    with collect_warnings() as warnings:
        cases = [_typed_case(limit_state, parameters, each) for each in cells]
        outcomes = _betas(limit_state, cases, settings)
    for message in warnings[:3]:
        warn(message)
    # The errors are copied, so that the cache does not hold on to their tracebacks.
    return [type(e)(*e.args) if isinstance(e, RaftError) else e for e in outcomes]


def _warn_of_extremes(
    outcomes: Sequence[float | RaftError],
    source: Source,
    variables: Rows,
    axes: _Axes,
    correlation: Rows | None,
    settings: Settings,
) -> None:
    """Give the method's warnings for the cases of least and greatest β.

    Finding them for every case would take too long.
    """
    limit_state, parameters, cells = _read_sweep(source, variables, axes, correlation)
    ranked = sorted((beta, i) for i, beta in enumerate(outcomes) if isinstance(beta, float))
    for _, index in dict.fromkeys(ranked[:1] + ranked[-1:]):
        with collect_warnings():  # the sweep has already given these warnings
            case = _typed_case(limit_state, parameters, cells[index])
        with collect_warnings() as warnings:
            solve_cases(
                limit_state, [case] if isinstance(case, Joint) else [], settings, diagnose=True
            )
        if warnings:
            where = (
                f"{p.text} = {quoted(c)}" for p, c in zip(parameters, cells[index], strict=True)
            )
            warn(f"At {' and '.join(where)}: {' '.join(warnings)}")


def _refuse_overlap(parameters: Sequence[Parameter]) -> None:
    """Refuse two parameters that both set one row's mean, or both set its scatter."""
    if len({(each.row.key, each.part == "mean") for each in parameters}) < len(parameters):
        raise RaftError(f"parameter and parameter2 both set {parameters[0].text}. Change one.")


def _typed_case(
    limit_state: TypedLimitState, parameters: Sequence[Parameter], cells: Sequence[Cell]
) -> Joint | RaftError:
    """The case for these values, checked as typed input is, or else the error that refuses it."""
    try:
        values = [p.read(c, f"A value of {p.text}") for p, c in zip(parameters, cells, strict=True)]
        changes = changed(list(zip(parameters, values, strict=True)))
        limit_state.check_means(changes)
        return limit_state.joint(changes)
    except OutOfTime:
        raise
    except RaftError as error:
        return error


def _betas(
    limit_state: TypedLimitState, cases: Sequence[Joint | RaftError], settings: Settings
) -> list[float | RaftError]:
    """Each case's β or error. The valid cases are solved together, and the errors are passed on."""
    solved = iter(solve_cases(limit_state, [c for c in cases if isinstance(c, Joint)], settings))
    outcomes = (case if isinstance(case, RaftError) else next(solved) for case in cases)
    return [each if isinstance(each, RaftError) else each.beta for each in outcomes]


@remembered(64, by_text=True)
def _solved_value(
    source: Source,
    variables: Rows,
    name: str,
    target: float,
    bounds: tuple[Cell, Cell],
    correlation: Rows | None,
    settings: Settings,
) -> float:
    """The value of the parameter `name`, between `bounds`, at which β equals `target`.

    The values that the search tries are not checked as typed input is, but the answer is.
    """
    limit_state = _limit_state(source, variables, correlation, [name])
    parameter = Parameter.find(name, limit_state)
    low, high = sorted((parameter.read(bounds[0], "low"), parameter.read(bounds[1], "high")))
    if low == high:
        raise RaftError(f"low and high are both {low:g}. Give a range to search.")

    def trial(value: float) -> Joint | RaftError:
        try:
            return limit_state.joint(changed([(parameter, value)]))
        except RaftError as error:
            return error

    def betas(method: str, values: Sequence[float]) -> list[float | RaftError]:
        with collect_warnings():  # only the answer's warnings matter
            cases = [trial(value) for value in values]
            return _betas(limit_state, cases, replace(settings, method=method))

    chosen = partial(betas, settings.method)
    try:
        if settings.method == "auto":
            value = reach_target_by_auto(partial(betas, "form"), chosen, name, target, low, high)
        else:
            value = reach_target(chosen, name, target, low, high, sampled=settings.samples)
    except NoAnswer:
        # A mistake of units, in the table or the bounds, is a likely cause. So check the middle of
        # the range as typed input, and raise that error in preference if there is one.
        limit_state.check_means(changed([(parameter, (low + high) / 2)]))
        raise
    limit_state.check_means(changed([(parameter, value)]))
    return value


def _design(
    source: Source,
    variables: Rows,
    name: str,
    value: float,
    correlation: Rows | None,
    settings: Settings,
) -> tuple[Estimate, list[DesignValue]]:
    """The estimate of β, and the design values, when the parameter `name` has this value."""
    limit_state = _limit_state(source, variables, correlation, [name])
    changes = changed([(Parameter.find(name, limit_state), value)])
    joint = limit_state.joint(changes)
    estimate = solve(limit_state, joint, settings)
    return estimate, design_values(limit_state, joint, estimate, changes)


@function(CATEGORY, *_DESIGN_ARGUMENTS)
def RAFT_SOLVE(
    source: Source,
    variables: Rows,
    parameter: str,
    target: float,
    low: Cell,
    high: Cell,
    correlation: Rows | None,
    options: Rows | None,
) -> float:
    """The value of a parameter, between low and high, at which RAFT_BETA meets the target."""
    settings = read_settings(options)
    value = _solved_value(source, variables, parameter, target, (low, high), correlation, settings)
    if warnings_wanted():  # solve the answer's own case, only for the warnings that it gives
        _design(source, variables, parameter, value, correlation, settings)
    return value


@function(CATEGORY, *_DESIGN_ARGUMENTS)
def RAFT_FACTORS(
    source: Source,
    variables: Rows,
    parameter: str,
    target: float,
    low: Cell,
    high: Cell,
    correlation: Rows | None,
    options: Rows | None,
) -> Rows:
    """A table of load and resistance factors for the design that meets the target β.

    Row 1 holds the solved value, row 2 its β and row 3 a header; each random variable follows.
    `factor` is the design point over the characteristic value, which is the mean unless given.
    `partial factor` is the same for a load, and its inverse for a resistance. The design is
    FORM's, so it differs from RAFT_SOLVE's where sampling shows FORM's β to be too high.
    """
    settings = read_settings(options)
    if settings.method == "auto":
        settings = replace(settings, method="form")
    if settings.method not in ("form", "fosm", "rsm"):
        raise RaftError("Factors come from a first-order design point. Use method=form.")
    value = _solved_value(source, variables, parameter, target, (low, high), correlation, settings)
    estimate, rows = _design(source, variables, parameter, value, correlation, settings)
    table: Rows = [
        [f"solved {parameter}", value, "", "", "", ""],
        ["beta", estimate.beta, "", "", "", ""],
        ["variable", "role", "characteristic", "design point", "factor", "partial factor"],
    ]
    table += [_factors(row) for row in rows if row.variable.is_random]
    return fit_rows(table, table_height(options))


def _factors(row: DesignValue) -> list[Cell]:
    """One variable's row of RAFT_FACTORS, whose factor is design value / characteristic value.

    The partial factor is the inverse of that for a resistance, and otherwise the same. Both are
    blank if either value is zero.
    """
    variable = row.variable
    characteristic = variable.mean if variable.characteristic is None else variable.characteristic
    role = "no effect" if abs(row.alpha) < _NO_EFFECT else "resistance" if row.alpha > 0 else "load"
    described: list[Cell] = [variable.name, role, characteristic, row.value]
    if not characteristic or not row.value:
        return [*described, "", ""]
    factor = row.value / characteristic
    return [*described, factor, 1 / factor if role == "resistance" else factor]
