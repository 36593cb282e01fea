"""Blocks that every reliability calculation needs, made of the layout vocabulary."""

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

FORM_WIDTHS = (150, 280, 76, 76, 76, 56, 56)
STUDY_WIDTHS = (84, 60, 60, 60, 60, 446)
CHOSEN_OPTIONS = '"method="&in_method&";"&in_options'

SEE_MESSAGES = " Read the messages below."  # it ends a verdict that passes with a warning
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

# The rows of RAFT_FORM's table, from 0, and the columns of its part on the variables.
_BETA, _METHOD, _COV, _SAMPLES, _WARNINGS, _HEADER = 0, 2, 3, 6, 7, 8
_NAME, _POINT, _ALPHA, _SHARE, _RATIO, _RANK, _UNIT = range(7)
_LEAST_SHARE = 0.0005  # less would show as 0.0%
_PROBABILITY = "0.00E+00"
_ANY_SIZE = "[>=1000]#,##0;[>=0.1]0.000;General"


def target(sheet: Sheet, beta: float, remark: str = "") -> None:
    """The inputs `target_beta` and `period`."""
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
    """The inputs `method` and `options`, which `CHOSEN_OPTIONS` joins."""
    remark = "auto is FORM, checked by sampling"
    layout.inputs(
        sheet,
        Input("method", "Method", "auto", choices=tuple(METHODS), remark=remark),
        Input("options", "Options, such as seed=2", wide=True, lines=1),
    )


def reliability(sheet: Sheet, arguments: str, remark: str = "FORM, checked by sampling") -> None:
    """The results `beta` and `pf`. `arguments` are those of RAFT_BETA."""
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
    """RAFT_FORM's whole table as `out_<name>`, on a sheet of `FORM_WIDTHS`.

    `arguments` are its first three, and `options` an expression for text. Gives the rows of the
    variables, with columns added for the rank of their shares and their units.
    """
    height = _HEADER + 1 + variables
    sized = f'"rows={height}"' if options == '""' else f'{options}&";rows={height}"'
    block = sheet.take(height)
    sheet.paint(block, styles.RESULT)
    sheet.paint(block.column(_NAME), styles.LABEL)
    formats = {_BETA: "0.000", _COV: "0.0%", _SAMPLES: "#,##0"}
    for row in range(_WARNINGS):
        sheet.paint(block.cell(row, 1), styles.RESULT, formats.get(row, _PROBABILITY))
    sheet.paint(block.cell(_WARNINGS, 1), styles.MESSAGE, align="right", wrap=True)
    sheet.paint(block.cell(_WARNINGS), replace(styles.LABEL, name="top label", hangs=True))
    sheet.grow(block.top + _WARNINGS, 74)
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
    whole = sheet.put_array(block.column(0, _RANK), f"=RAFT_FORM({arguments},{sized})")
    sheet.define(f"out_{name}", whole)
    return rows


def method_cell(form: Area) -> Area:
    """The cell that names the method which gave β. `form` is from `form_table`."""
    return form.cell(_METHOD - _HEADER - 1, 1)


def design_point(sheet: Sheet, form: Area, count: int) -> None:
    """The `count` variables that matter most, beside a chart. `form` is from `form_table`."""
    rows = [_ranked_row(form, rank) for rank in range(1, count + 1)]
    columns = [
        Column("Variable", text=True, fixed=True),
        Column("Design point", fixed=True),
        Column("α", "0.000", fixed=True),
        Column("Share", "0.0%;;;", fixed=True),
    ]
    block = layout.table(sheet, columns, rows, ruled=False)
    names, shares = block.below().column(_NAME), block.below().column(_SHARE)
    chart = layout.bar(
        "Share of the uncertainty", names, shares, PlotAxis("Share, α²", "0%", 0, 1, 0.25)
    )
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
    """A sheet of β against COV, at multiples of the allowable settlement.

    `problem` is RAFT_SWEEP's first two arguments, and a study is a name, its meaning and COVs.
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
    """Chart each column of `curves`, named by the cell above it, with the target beside them.

    `block` is the table that holds them, which gains a column for the target.
    """
    limit = Area(sheet.cells.title, curves.top, curves.right + 1, curves.height)
    header = limit.row(block.top - limit.top, limit.top - block.top)
    sheet.put(header, "Target", styles.COLUMN)
    for row in range(limit.height):
        sheet.put(limit.row(row), Formula("=in_target_beta"), styles.CELL, "0.00")
    layout.highlight(sheet, curves, f"{{cell}}<{{{curves.width}}}")
    series = [
        *(Series(curves.cell(-1, i), values, curves.column(i)) for i in range(curves.width)),
        Series("Target", values, limit, look="limit"),
    ]
    chart = layout.scatter(title, axis, PlotAxis("β"), series, legend="r")
    layout.beside(sheet, block.column(0, block.width + 1), chart, rows=rows)


def _ranked_row(form: Area, rank: int) -> list[Formula]:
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
    """From the Unit column of the variables table, in the row with this Name."""
    row = f"MATCH({name.local},INDEX(in_variables,0,2),0)"
    return Formula(f'=IFERROR(INDEX(in_variables,{row},4)&"","")')


def _rank(shares: Area, row: int) -> Formula:
    """Equal shares rank in the order of their rows, and a trifling share has no rank."""
    own = shares.row(row).local
    larger = f"SUMPRODUCT(ISNUMBER({shares})*({shares}>{own}))"
    equal = f"SUMPRODUCT(1*({shares.row(0, row + 1)}={own}))"
    return Formula(f'=IF(ISNUMBER({own}),IF({own}>={_LEAST_SHARE},{larger}+{equal},""),"")')
