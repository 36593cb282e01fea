"""The template for the reliability of the user's own limit state.

A *limit state* is a formula in named random variables that is below zero at failure. The user types
it, the table of variables and their correlations, and the workbook gives β.
"""

import itertools
from collections.abc import Sequence

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Column, Input, Sheet, VariableInput
from raftxl.books.template import BETA, PF, Example, Template
from raftxl.cells import Cell, Rows, to_rows
from raftxl.functions.ranges.correlation import read_correlation
from raftxl.functions.ranges.variables import VariableRow, find_header, read_variable_rows

# The first three arguments of RAFT_BETA and RAFT_FORM.
_RANGES = "in_limit_state,in_variables,in_correlation"
_OPTIONS = blocks.CHOSEN_OPTIONS
_VARIABLES = (
    VariableInput("R", "Resistance", 3000, "kN", distribution="lognormal", cov=0.15),
    VariableInput("G", "Dead load", 900, "kN", distribution="normal", cov=0.1),
    VariableInput("Q", "Imposed load", 400, "kN", distribution="gumbel", cov=0.35),
)
# The least number of rows in each table, and the least number left empty for the user to fill.
_VARIABLE_ROWS, _CORRELATION_ROWS, _LEAST_SPARE = 10, 4, 2


def build(variables: object = None, correlation: object = None) -> Workbook:
    """Lay out the workbook, with the user's own tables or else the example's variables.

    Each table may be in any form that RAFT_BETA takes.
    """
    listed = _VARIABLES if variables is None else _list_variables(to_rows(variables))
    names = [variable.name for variable in listed]
    pairs = [] if correlation is None else _list_pairs(to_rows(correlation), names)
    spare = max(_VARIABLE_ROWS - len(listed), _LEAST_SPARE)

    book = layout.BookLayout("Reliability of a limit state")
    sheet = book.sheet("Calculation")
    methods = book.sheet("Methods", "The result in full", blocks.FORM_WIDTHS)
    layout.heading(methods, "Every variable")
    form = blocks.form_table(methods, _RANGES, len(listed) + spare, options=_OPTIONS)
    methods.define("out_method", blocks.method_cell(form))

    _add_limit_state(sheet)
    layout.heading(sheet, "Variables")
    layout.variables(sheet, listed, spare=spare, fixed=False)
    _add_correlation(sheet, pairs)
    layout.heading(sheet, "Results")
    blocks.reliability(sheet, f"{_RANGES},{_OPTIONS}", '="By "&INDEX(out_form,3,2)')
    layout.verdict(sheet, blocks.MEETS_TARGET, blocks.TARGET)
    layout.why(sheet, f"=RAFT_BETA({_RANGES},{_OPTIONS})", lines=4)
    layout.heading(sheet, "Design point")
    blocks.design_point(sheet, form, count=6)
    return book.finish()


def _add_limit_state(sheet: Sheet) -> None:
    """Add the inputs for the limit state, the method and the target."""
    layout.heading(sheet, "Limit state")
    layout.inputs(
        sheet,
        Input("limit_state", "Fails where this is below 0", "R - (G + Q)", wide=True, lines=3),
    )
    layout.note(
        sheet,
        "Write a formula in the names below. Units are not converted. IF, MIN, MAX, mathematical "
        "and RAFT_ functions all work.",
    )
    blocks.method(sheet)
    blocks.target(sheet, beta=3.8)


def _add_correlation(sheet: Sheet, pairs: Sequence[Sequence[object]]) -> None:
    """Add the table `in_correlation`. Each pair is two names and their coefficient."""
    layout.heading(sheet, "Pearson correlation (pairs not listed are independent)")
    columns = [
        Column("Name 1", text=True),
        Column("Name 2", text=True),
        Column("Coefficient", low=-1, high=1),
    ]
    spare = max(_CORRELATION_ROWS - len(pairs), _LEAST_SPARE)
    layout.table(sheet, columns, pairs, name="correlation", spare=spare)


def _list_variables(rows: Rows) -> list[VariableInput]:
    """Convert the user's table to the template's rows, whatever its own spelling and order.

    A scatter that was given as a COV stays a COV. Any other becomes a standard deviation, unless
    the bounds already fix it. A row that is a setting, and not a variable, is left out.
    """
    labels, units = _column_by_name(rows, "description"), _column_by_name(rows, "unit")
    return [
        VariableInput(
            row.name,
            labels.get(row.name, ""),
            given.mean,
            units.get(row.name, ""),
            distribution=row.distribution,
            # Rounding to 14 figures gives back the COV as it was typed.
            cov=float(f"{given.sd / abs(given.mean):.14g}") if row.keeps_cov and given.sd else None,
            sd=None if row.keeps_cov or _bounds_set_sd(row) else given.sd or None,
            lower=given.lower,
            upper=given.upper,
        )
        for row in read_variable_rows(rows)
        if (given := row.variable)
    ]


def _bounds_set_sd(row: VariableRow) -> bool:
    """Tell whether the row's bounds fix its standard deviation, so that none may be typed too."""
    bounded = row.variable is not None and None not in (row.variable.lower, row.variable.upper)
    return bounded and row.distribution in ("uniform", "triangular")


def _column_by_name(rows: Rows, heading: str) -> dict[Cell, str]:
    """Return the text under `heading` by each variable's name. It is empty with no such column."""
    top, columns = find_header(rows)
    headings = [str(cell).casefold().removesuffix("s") for cell in rows[top]]
    if heading not in headings:
        return {}
    index = headings.index(heading)
    return {row[columns["name"]]: str(row[index] or "") for row in rows[top + 1 :]}


def _list_pairs(rows: Rows, names: Sequence[str]) -> list[tuple[str, str, float]]:
    """Return each correlated pair of variables and its coefficient, from a matrix or a list."""
    matrix = read_correlation(rows, names)
    return [
        (names[i], names[j], float(matrix[i, j]))
        for i, j in itertools.combinations(range(len(names)), 2)
        if matrix is not None and matrix[i, j]
    ]


TEMPLATE = Template(
    "custom",
    "Reliability of your own limit state",
    build,
    headlines=(BETA, PF),
    examples=(Example("custom", "A resistance against dead and imposed load"),),
    tables=("variables", "correlation"),
)
