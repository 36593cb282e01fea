"""The worksheet functions for a response surface, fitted to runs made in an outside program.

RAFT_SURFACE_POINTS lists the *runs* to make, each of which is one set of the variables' values.
RAFT_SURFACE fits a quadratic to their results, and gives it as text for a limit state.
"""

import re

import numpy as np

from raftxl.arrays import Floats
from raftxl.cells import Rows, is_blank, read_number, read_text
from raftxl.errors import RaftError, quoted
from raftxl.functions.arguments import Range
from raftxl.functions.ranges.variables import MAX_VARIABLES, VARIABLES, read_variables
from raftxl.functions.registry import function
from raftxl.functions.reliability import CATEGORY
from raftxl.model.input_spec import Number
from raftxl.notices import warn
from raftxl.reliability.distributions import Variable
from raftxl.reliability.response_surface import Quadratic, fit_quadratic, star

MAX_RUNS = 5_000

# These two are matters of judgement, and each is relative to a range of values among the runs.
_POOR_FIT = 0.05  # there is a warning if the fit misses a result by more than this fraction
_FAR_TURN = 1e4  # a parabola that turns this many ranges from its centre is not capped

# A column with one of these headings only numbers the runs.
_LABELS = ("run", "case", "no", "no.", "#")


@function(
    CATEGORY,
    VARIABLES,
    Range(
        "centre", "Values in the table's order, or rows of name and value; else the means"
    ).optional(),
    Number("spread", "Step to each side, in standard deviations", "", 0.001, 10).optional(1.0),
)
def RAFT_SURFACE_POINTS(variables: Rows, centre: Rows | None, spread: float) -> Rows:
    """The runs to make in an outside program: a header of the random variables, then 2n + 1 rows.

    To refit at the design point, give the table of `RAFT_FORM` as `centre`. There a variable
    that is not normal steps by equal probabilities, which keeps it within its bounds.
    """
    every = read_variables(variables)
    random = [variable for variable in every if variable.is_random]
    if not random:
        raise RaftError(
            "variables has no random variable. Give one a distribution and a cov or sd."
        )
    middle = np.array([v.mean for v in random]) if centre is None else _centre(centre, every)
    sides = [
        _sides(variable, at, spread, at_mean=centre is None)
        for variable, at in zip(random, middle, strict=True)
    ]
    runs = star(middle, *np.array(sides).T)
    return [[variable.name for variable in random], *runs.tolist()]


def _centre(rows: Rows, variables: list[Variable]) -> Floats:
    """The value of each random variable [variable] that the range `centre` gives.

    The range has names and values in its first two columns or in two rows. Or it has bare values,
    in the table's order, for all the variables or for the random ones alone.
    """
    random = [variable for variable in variables if variable.is_random]
    keys = {variable.name.casefold() for variable in variables}
    if len(rows) == 2 and sum(str(cell).casefold() in keys for cell in rows[0]) > 1:
        rows = [list(column) for column in zip(*rows, strict=True)]
    named = {str(row[0]).casefold(): row[1] for row in rows if len(row) > 1}
    if not keys & named.keys():
        cells = [cell for row in rows for cell in row]
        if len(cells) not in (len(random), len(variables)):
            raise RaftError(
                f"centre has {len(cells)} value(s), but there are {len(random)} random variables."
            )
        order = random if len(cells) == len(random) else variables
        named = {v.name.casefold(): cell for v, cell in zip(order, cells, strict=True)}
    return np.array(
        [read_number(named.get(v.name.casefold()), f"The centre of {v.name}", None) for v in random]
    )


def _sides(variable: Variable, at: float, spread: float, at_mean: bool) -> tuple[float, float]:
    """A variable's two values for the runs below and above its centre, `at`.

    They lie `spread` standard deviations away if the variable is normal, or if the centre is the
    mean (`at_mean`) and both are within its bounds. Otherwise the step is `spread` in standard
    normal space, since in a skewed tail a step of one sd may be far too large or too small.
    """
    # Tabulate the variable against standard normal z, to find its bounds and the z of `at`.
    z = np.linspace(-30, 30, 601)
    x = variable.from_normal(z)
    if not x[0] < at < x[-1]:
        raise RaftError(f"The centre of {variable.name}, {at:g}, is outside its distribution.")
    low, high = at - spread * variable.sd, at + spread * variable.sd
    if variable.distribution != "normal" and not (at_mean and x[0] < low and high < x[-1]):
        low, high = variable.from_normal(np.interp(at, x, z) + np.array([-spread, spread]))
    if variable.mean > 0 >= low:
        warn(f"A run takes {variable.name} to {low:.6g}. If it cannot be, use a smaller spread.")
    return low, high


@function(
    CATEGORY, Range("runs", "A header of names, then a row for each run with its result last")
)
def RAFT_SURFACE(runs: Rows) -> str:
    """The quadratic fitted to runs made in an outside program, as formula text for a limit state.

    It has no cross terms, and comes in brackets: use it as `"25 - " & RAFT_SURFACE(runs)`. A
    column headed `run` or `case`, and any that never changes, is ignored. It holds only near
    the runs, so refit it at the design point until β settles. A parabola that turns outside the
    runs is held level from there on, since its far branch would invent failures.
    """
    names, table = _read_runs(runs)
    x, response = table[:, :-1], table[:, -1]
    varies = np.ptp(x, axis=0) > 0
    if not varies.any():
        raise RaftError("runs has no variable that changes. Put the results in the last column.")
    quadratic = fit_quadratic(x[:, varies], response)
    misfit = np.abs(quadratic(x[:, varies]) - response).max()
    if misfit > _POOR_FIT * np.ptp(response) > 0:
        warn(f"The quadratic misses one run by {misfit:.3g}, so it fits these runs poorly.")
    kept = [name for name, changes in zip(names, varies, strict=True) if changes]
    return _as_text(quadratic, kept, x[:, varies])


def _read_runs(runs: Rows) -> tuple[list[str], Floats]:
    """The variables' names, and the table [run, variable + 1], whose last column is the result."""
    rows = [(number, row) for number, row in enumerate(runs, 1) if not is_blank([row])]
    # In a range of three or more columns, a leading row with only one filled cell is a title.
    while rows and sum(cell is not None for cell in rows[0][1]) < 2 < len(runs[0]):
        del rows[0]
    if len(rows) < 2 or not any(isinstance(cell, str) for cell in rows[0][1]):
        raise RaftError("runs needs a header row of names, and the runs below it.")
    header = rows[0][1]
    columns = [
        index
        for index, cell in enumerate(header)
        if str(cell).casefold() not in _LABELS and any(row[index] is not None for _, row in rows)
    ]
    if len(rows) > MAX_RUNS + 1 or len(columns) > MAX_VARIABLES + 1:
        raise RaftError(f"runs is limited to {MAX_RUNS:,} runs of {MAX_VARIABLES} variables.")
    names = [read_text(header[index], f"Heading {index + 1} of runs") for index in columns[:-1]]
    for name in names:
        if not re.fullmatch(r"[^\W\d_][\w.'′’]*", name):
            raise RaftError(f"The heading {quoted(name)} of runs is not a name for a formula.")
    if not names or len({name.casefold() for name in names}) < len(names):
        raise RaftError("runs needs one column for each variable, then a column of results.")
    labels = list(zip(columns, [*names, "The result"], strict=True))
    table = [
        [
            read_number(row[index], f"{label} in row {number} of runs", None)
            for index, label in labels
        ]
        for number, row in rows[1:]
    ]
    return names, np.array(table)


def _as_text(quadratic: Quadratic, names: list[str], x: Floats) -> str:
    """The quadratic as a formula in brackets. `x` [run, variable] has the runs' values.

    It is a constant plus, for each variable, linear × (x − centre) + square × (x − centre)². If
    that parabola turns outside the runs, x is capped at the turning point by MIN or MAX.
    """

    def signed(value: float) -> str:
        return f"{'-' if value < 0 else '+'} {abs(value):.14G}"

    terms = [f"{quadratic.constant:.14G}"]
    for name, values, centre, linear, square in zip(
        names, x.T, quadratic.centre, quadratic.linear, quadratic.square, strict=True
    ):
        turn = centre - linear / (2 * square)
        is_near = abs(turn - centre) < _FAR_TURN * np.ptp(values)
        if is_near and not values.min() <= turn <= values.max():
            name = f"{'MIN' if turn > centre else 'MAX'}({name}, {turn:.14G})"
        offset = f"({name} {signed(-centre)})" if centre else name
        terms.append(f"{signed(linear)}*{offset} {signed(square)}*{offset}^2")
    return f"({' '.join(terms)})"
