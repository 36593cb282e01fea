"""Lays out the parts that the reliability templates share: the target, β, and studies of β.

β is the reliability index, and FORM the first-order method of finding it. The *design point* is the
likeliest set of values at which the design fails. A variable's *share* of the uncertainty is α²,
the square of its sensitivity factor. A COV is a standard deviation divided by its mean.

Arguments of RAFT_ functions are passed here as the text that goes between their brackets.
"""

from collections.abc import Sequence
from dataclasses import replace

from raftxl.books import layout
from raftxl.books.layout import (
    Area,
    BookLayout,
    Column,
    Formula,
    Input,
    PlotAxis,
    Series,
    Sheet,
    SheetCheck,
    styles,
)
from raftxl.functions.arguments.quantities import TARGET_BETA
from raftxl.reliability.methods import METHODS

# The widths of the columns, in pixels, for a sheet with `form_table` and for one with studies.
FORM_WIDTHS = (150, 280, 76, 76, 76, 56, 56)
STUDY_WIDTHS = (84, 60, 60, 60, 60, 446)
# An expression for RAFT_BETA's options, from the two inputs that `method` adds.
CHOSEN_OPTIONS = '"method="&in_method&";"&in_options'

SEE_MESSAGES = " Read the messages below."  # it ends a verdict that passes with a warning
# The words of a verdict that passes, and below them the check that β meets its target.
MEETS_TARGET = layout.sentence(
    "β = {} meets the target of {}.{}",
    "FIXED(out_beta,3)",
    "in_target_beta",
    f'IF(out_why="OK","","{SEE_MESSAGES}")',
)
TARGET = SheetCheck(
    "out_beta",
    ">=",
    "in_target_beta",
    layout.sentence(
        "β = {} is below the target of {}.",
        "FIXED(MIN(out_beta,in_target_beta-0.001),3)",  # never rounded up to the target
        "in_target_beta",
    ),
)

# The rows of RAFT_FORM's table, from 0, and then the columns of its part on the variables. _POINT
# is the design point. `form_table` adds the last two columns.
_BETA, _METHOD, _COV, _SAMPLES, _WARNINGS, _HEADER = 0, 2, 3, 6, 7, 8
_NAME, _POINT, _ALPHA, _SHARE, _RATIO, _RANK, _UNIT = range(7)
_LEAST_SHARE = 0.0005  # less would show as 0.0%
_PROBABILITY = "0.00E+00"
_ANY_SIZE = "[>=1000]#,##0;[>=0.1]0.000;General"  # a format that suits large and small numbers


def target(sheet: Sheet, beta: float, remark: str = "") -> None:
    """Add the inputs `target_beta`, which opens at `beta`, and `period`."""
    layout.inputs(
        sheet,
        Input.of(TARGET_BETA, beta, label="Target reliability index", remark=remark),
        Input(
            "period",
            "Reference period",
            50,
            "years",
            low=0,
            remark="The target and the loads must both refer to it",
        ),
    )


def method(sheet: Sheet) -> None:
    """Add the inputs `method` and `options`, which `CHOSEN_OPTIONS` joins."""
    remark = "auto is FORM, checked by sampling"
    layout.inputs(
        sheet,
        Input("method", "Method", "auto", choices=tuple(METHODS), remark=remark),
        Input("options", "Options, such as seed=2", wide=True, lines=1),
    )


def reliability(sheet: Sheet, arguments: str, remark: str = "FORM, checked by sampling") -> None:
    """Add the results `out_beta` and `out_pf`. `arguments` are those of RAFT_BETA."""
    layout.result(
        sheet,
        "Reliability index",
        f"=RAFT_BETA({arguments})",
        name="beta",
        symbol="β",
        remark=remark,
        headline=True,
    )
    layout.result(
        sheet,
        "Probability of failure",
        f"=RAFT_PF({arguments})",
        format=_PROBABILITY,
        name="pf",
        symbol="pf",
        remark="Φ(−β)",
        headline=True,
    )


def form_table(
    sheet: Sheet, arguments: str, variables: int, *, options: str = '""', name: str = "form"
) -> Area:
    """Add RAFT_FORM's whole table as `out_<name>`, on a sheet of `FORM_WIDTHS`.

    Args:
        arguments: RAFT_FORM's limit state, variables and correlation.
        variables: the number of variables to leave rows for.
        options: an expression for the text of its options.

    Returns:
        The rows of the variables alone, with two more columns: the rank of each one's share, and
            its unit.
    """
    height = _HEADER + 1 + variables
    options_with_rows = f'"rows={height}"' if options == '""' else f'{options}&";rows={height}"'
    block = sheet.take(height)
    sheet.paint(block, styles.RESULT)
    sheet.paint(block.column(_NAME), styles.LABEL)
    # The upper part has one result to a row, and ends with the warnings.
    formats = {_BETA: "0.000", _COV: "0.0%", _SAMPLES: "#,##0"}
    for row in range(_WARNINGS):
        sheet.paint(block.cell(row, 1), styles.RESULT, formats.get(row, _PROBABILITY))
    sheet.paint(block.cell(_WARNINGS, 1), styles.MESSAGE, align="right", wrap=True)
    sheet.paint(block.cell(_WARNINGS), replace(styles.LABEL, name="top label", hangs=True))
    sheet.grow(block.top + _WARNINGS, height=74)
    # The lower part has a header, and then a row for each variable.
    sheet.paint(block.row(_HEADER), styles.COLUMN)
    sheet.paint(block.cell(_HEADER), styles.COLUMN, align="left")
    sheet.put(block.cell(_HEADER, _RANK), "rank", styles.COLUMN)
    sheet.put(block.cell(_HEADER, _UNIT), "unit", styles.COLUMN, align="left")
    rows = block.below(_HEADER + 1)
    for column, format in enumerate((_ANY_SIZE, "0.000", "0.0%", "0.000"), _POINT):
        sheet.paint(rows.column(column), styles.RESULT, format)
    for row in range(variables):
        sheet.put(rows.cell(row, _RANK), _rank(rows.column(_SHARE), row), styles.RESULT)
        sheet.put(rows.cell(row, _UNIT), _unit(rows.cell(row)))
    whole = sheet.put_array(block.column(0, _RANK), f"=RAFT_FORM({arguments},{options_with_rows})")
    sheet.define(f"out_{name}", whole)
    return rows


def method_cell(form: Area) -> Area:
    """Return the cell that names the method which gave β. `form` is what `form_table` returned."""
    # That cell is in the table's upper part, above the rows of `form`.
    return form.cell(_METHOD - _HEADER - 1, 1)


def design_point(sheet: Sheet, form: Area, count: int) -> None:
    """Add a table and a chart of the `count` variables with the largest shares.

    `form` is what `form_table` returned.
    """
    rows = [_ranked_row(form, rank) for rank in range(1, count + 1)]
    columns = [
        Column("Variable", text=True, fixed=True),
        Column("Design point", fixed=True),
        Column("α", "0.000", fixed=True),
        Column("Share", "0.0%;;;", fixed=True),
    ]
    block = layout.table(sheet, columns, rows, ruled=False)
    names, shares = block.below().column(_NAME), block.below().column(_SHARE)
    axis = PlotAxis("Share, α²", "0%", low=0, high=1, step=0.25)
    chart = layout.bar("Share of the uncertainty", names, shares, axis)
    layout.beside(sheet, block, chart, rows=10)
    layout.note(
        sheet,
        "The design point is the likeliest way to fail. These are the variables with the largest "
        "shares; better data on the first does most for β. α is positive for a resistance.",
    )


def scatter_studies(
    book: BookLayout,
    problem: str,
    studies: Sequence[tuple[str, str, Sequence[float]]],
    *,
    allowables: Sequence[float],
) -> None:
    """Add a sheet that shows β against each variable's COV, for several allowable settlements.

    Args:
        problem: RAFT_SWEEP's first two arguments, the limit state and the variables.
        studies: for each variable, its name, its meaning in words, and the COVs to try.
        allowables: the multiples of the allowable settlement to try.
    """
    sheet = book.sheet("Studies", "How β depends on the scatter", STUDY_WIDTHS)
    layout.note(
        sheet,
        "Each study changes one COV and the allowable settlement, and keeps all else as on the "
        "Calculation sheet. Values below the target are red. A constant has no COV to study.",
    )
    across = [Formula(f"={multiple}*in_allowable") for multiple in allowables]
    for name, meaning, covs in studies:
        layout.heading(sheet, f"Scatter of {meaning}")
        betas = layout.grid(
            sheet,
            f'=RAFT_SWEEP({problem},"{name}.cov",{{down}},"allowable",{{across}})',
            (Column("COV", "0%", low=0, high=2), covs),
            (Column("β at an allowable of", 'General" mm"'), across),
            name=f"study_{name}",
        )
        # The whole grid: the results, the two rows above them, and the column to their left.
        block = betas.row(-2, betas.height + 2).column(-1, betas.width + 1)
        axis = PlotAxis(f"COV of {name}", "0%")
        study_chart(sheet, block, f"β against the {axis.title}", axis, betas.column(-1), betas)


def study_chart(
    sheet: Sheet,
    block: Area,
    title: str,
    axis: PlotAxis,
    values: Area,
    curves: Area,
    rows: int = 15,
) -> None:
    """Add a column for the target to a table of β, and a chart beside it.

    Each β that is below the target turns red.

    Args:
        block: the whole table, with its headers.
        axis, values: the chart's x axis, and the column of x.
        curves: the columns of β. Each is one curve, named by the cell above it.
        rows: the least height of the chart, in rows.
    """
    targets = Area(sheet.cells.title, curves.top, curves.right + 1, curves.height)
    header = targets.row(block.top - targets.top, targets.top - block.top)
    sheet.put(header, "Target", styles.COLUMN)
    for row in range(targets.height):
        sheet.put(targets.row(row), Formula("=in_target_beta"), styles.CELL, "0.00")
    # The cell just past the last curve is the target.
    layout.highlight(sheet, curves, f"{{cell}}<{{{curves.width}}}")
    series = [
        *(Series(curves.cell(-1, i), values, curves.column(i)) for i in range(curves.width)),
        Series("Target", values, targets, look="limit"),
    ]
    chart = layout.scatter(title, axis, PlotAxis("β"), series, legend="r")
    layout.beside(sheet, block.column(0, block.width + 1), chart, rows=rows)


def _ranked_row(form: Area, rank: int) -> list[Formula]:
    """Return the four formulas that show the variable whose share has that `rank`.

    They give its name with its unit, its design point, its α and its share. Rank 1 has the largest
    share. They give "" if fewer than `rank` variables have a share that is large enough to show.
    """
    ranks = form.column(_RANK)
    name, point, alpha, share, unit = (
        f"INDEX({form.column(column)},MATCH({rank},{ranks},0))"
        for column in (_NAME, _POINT, _ALPHA, _SHARE, _UNIT)
    )
    point = f"ROUND({point},4-INT(LOG10(MAX(ABS({point}),1E-30))))"  # five figures fit the cell
    label = f'{name}&IF({unit}="",""," ("&{unit}&")")'
    return [
        Formula(f'=IF(COUNT({ranks})<{rank},"",{each})') for each in (label, point, alpha, share)
    ]


def _unit(name: Area) -> Formula:
    """Return a formula that looks up the unit of the variable that the cell `name` names."""
    # In the table of variables, the names are in column 2 and the units in column 4.
    row = f"MATCH({name.local},INDEX(in_variables,0,2),0)"
    return Formula(f'=IFERROR(INDEX(in_variables,{row},4)&"","")')


def _rank(shares: Area, row: int) -> Formula:
    """Return a formula for the rank of one row's share, where 1 is the largest.

    Equal shares rank in the order of their rows. A share too small to show has no rank.
    """
    own = shares.row(row).local
    count_larger = f"SUMPRODUCT(ISNUMBER({shares})*({shares}>{own}))"
    count_equal_so_far = f"SUMPRODUCT(1*({shares.row(0, row + 1)}={own}))"
    return Formula(
        f'=IF(ISNUMBER({own}),IF({own}>={_LEAST_SHARE},{count_larger}+{count_equal_so_far},""),"")'
    )
