"""Lays out the Reliability sheet, in a workbook of its own.

From the top, the sheet has the margin, the target and method, the results, the variables, their
correlation, the design point, a sweep of β against one input, the result in full, and the chain.
Each private function below that takes `sheet` adds its part under what is there.

The *margin* is the user's formula that is below zero at failure. The *chain* is a table of live
copies of the cells that it rests on. A variable's *link* is a formula that refers to its cell in
the user's workbook, and its name is that cell's address.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from raftxl.books import layout
from raftxl.books.attach.chain_table import address_in, chain_formulas, reference
from raftxl.books.attach.inputs import COLUMNS, Listed
from raftxl.books.attach.trace import Trace
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, Input, PlotAxis, Series, Sheet, styles
from raftxl.books.layout.entries import DISTRIBUTIONS
from raftxl.formulas.addresses import Address
from raftxl.xlsx.names import named_areas

CHAIN = "in_chain"  # the defined name of the chain's table
SPARE_VARIABLES = 2  # empty rows, in which the user can link further cells

_VARIABLES_TABLE = (
    Column("Description", text=True, fixed=True),
    Column("Name", text=True, formula=f'=IFERROR({address_in("{3}")},"")'),
    Column("Mean"),
    Column("Its cell"),
    Column("Distribution", text=True, choices=DISTRIBUTIONS),
    Column("COV", "0.0%", low=0, high=5),
    Column("SD", low=0),
    Column("Lower"),
    Column("Upper"),
)
HEADINGS = [column.header for column in _VARIABLES_TABLE]
# Where the name, the link to the input's own cell, and each of `COLUMNS` stand in that table.
NAME, LINK = 1, 3
PLACES = dict(zip(COLUMNS, (2, 4, 5, 6, 7, 8), strict=True))

_WIDTHS = (190, 200, 72, 72, 90, 56, 56, 56, 56)  # pixels
_RANGES = f"{CHAIN},in_variables,in_correlation"  # the first arguments of RAFT_BETA
_OPTIONS = blocks.CHOSEN_OPTIONS
_SHARES_SHOWN = 6  # the variables in the chart of shares
_SWEEP_STEPS = 8  # the intervals between the means at which β is charted
# Columns of the variables' rows in the result in full, counted from 0.
_DESIGN_POINT, _ALPHA, _SHARE, _RANK, _DESCRIPTION = 1, 2, 3, 5, 6


@dataclass
class AttachedContents:
    """What the sheet is to hold.

    Attributes:
        tab: the sheet's name.
        margin: its formula as a file holds it, without the "=".
        correlation: rows of two variables' descriptions and their coefficient.
        entries: the one-cell inputs that the user has filled in, by defined name.
    """

    tab: str
    margin: str
    variables: list[Listed] = field(default_factory=list)
    correlation: list[Sequence[object]] = field(default_factory=list)
    entries: Mapping[str, object] = field(default_factory=dict)


def build(contents: AttachedContents, trace: Trace, stand_in: Address) -> Workbook:
    """A workbook that holds only the Reliability sheet, with no results yet.

    `stand_in` is the address that stood for the margin in `trace`. The trace is changed to have the
    margin's real cell in its place.
    """
    book = layout.BookLayout("Reliability of this workbook's calculation")
    sheet = book.sheet(contents.tab, widths=_WIDTHS)
    layout.heading(sheet, "Margin")
    remark = "Failure is where this is below zero"
    layout.inputs(
        sheet,
        Input(
            "margin",
            "Margin in the workbook",
            Formula(f"={contents.margin}"),
            format="0.000",
            remark=remark,
        ),
    )
    margin = Address(contents.tab, sheet.take(0).top - 1, 3)  # column C of the row just added
    _margin_by_chain(sheet)
    blocks.target(sheet, beta=3.8)
    blocks.method(sheet)
    _results(sheet)
    table = _variables(sheet, contents.variables)
    _correlation(sheet, contents.correlation, table)
    _charts(sheet, table, _design_point_rows(sheet), contents.variables)
    workbook = book.finish(recorded=False)
    _enter(workbook, contents.entries)
    trace.reads[margin] = trace.reads.pop(stand_in)
    _chain(sheet, trace, margin)
    return workbook


def _margin_by_chain(sheet: Sheet) -> None:
    """The margin as RAFT_FORM works it out from the chain, to compare with the workbook's own."""
    layout.result(
        sheet,
        "Margin by the chain of cells, at the same values",
        '=IFERROR(INDEX(out_form,1,5),"")',
        name="chain_margin",
        remark="β is an error unless every cell agrees",
    )


def _results(sheet: Sheet) -> None:
    """β, the probability of failure, the verdict and the messages."""
    layout.heading(sheet, "Results")
    blocks.reliability(sheet, f"{_RANGES},{_OPTIONS}", '=IFERROR("By "&INDEX(out_form,3,2),"")')
    layout.verdict(sheet, blocks.MEETS_TARGET, blocks.TARGET)
    layout.alert(
        sheet,
        "SUMPRODUCT(1*ISERROR(in_variables))>0",
        "An input's cell holds an error, or was deleted. Mend it, or run raftxl attach again.",
        name="lost_input",
    )
    layout.why(sheet, f"=RAFT_BETA({_RANGES},{_OPTIONS})", lines=4)


def _variables(sheet: Sheet, variables: Sequence[Listed]) -> Area:
    """The table of variables, with spare rows. Returns its body, which is all below the header."""
    layout.heading(sheet, "Variables")
    rows: list[list[object]] = []
    for row, each in enumerate(variables):
        link = Formula(f"={each.name or reference(Area.at(each.cell))}")
        rows.append([each.label, None, link, link, *[None] * 5])
        for column, value in each.typed.items():
            rows[row][PLACES[column]] = value
    table = layout.table(
        sheet, _VARIABLES_TABLE, rows, name="variables", spare=SPARE_VARIABLES
    ).below()
    for row in range(len(variables), table.height):
        sheet.put(table.cell(row, 0), None, styles.INPUT, align="left")
        sheet.put(table.cell(row, 2), spare_mean(table.cell(row, LINK).a1), styles.CELL)
    layout.note(
        sheet,
        "Give a distribution and a COV (standard deviation ÷ mean) or an SD to each input that is "
        "uncertain; the others stay as typed. Type over a mean where the workbook holds a cautious "
        "value. To vary another cell of the chain, link to it under “Its cell” in a spare row.",
    )
    return table


def spare_mean(link: str) -> Formula:
    """The formula for the mean in a spare row, whose cell under "Its cell" is at `link`."""
    return Formula(f'=IF(ISBLANK({link}),"",{link})')


def sweep_end(means: str, descriptions: str, sign: str) -> Formula:
    """The formula for the low ("-") or high ("+") end of the sweep, from those two columns."""
    mean = f"INDEX({means},MATCH(in_swept,{descriptions},0))"
    return Formula(f"=IFERROR({mean}{sign}IF({mean}=0,1,0.2*ABS({mean})),0)")


def _correlation(sheet: Sheet, pairs: Sequence[Sequence[object]], variables: Area) -> None:
    """The table of correlated pairs. `variables` is the body of the table of variables.

    Pairs are given by description, because an inserted row would change a variable's name. Three
    more columns turn them into the names that RAFT_BETA needs.
    """
    layout.heading(sheet, "Correlation (pairs not listed are independent)")
    columns = [
        Column("One variable", text=True),
        Column("The other", text=True),
        Column("Pearson ρ", low=-1, high=1),
        Column("Name 1", formula=f'=IF({{0}}="","",{_name_of("{0}", variables)})'),
        Column("Name 2", formula=f'=IF({{1}}="","",{_name_of("{1}", variables)})'),
        Column("ρ", formula='=IF({2}="","",{2})'),
    ]
    body = layout.table(sheet, columns, pairs, name="pairs", spare=2).below()
    sheet.define("in_correlation", body.column(3, 3))
    _offer_descriptions(sheet, body.column(0, 2), variables)


def _name_of(description: str, variables: Area) -> str:
    """An expression for the name of the variable whose description is in the cell given."""
    found = f"INDEX({variables.column(1)},MATCH({description},{variables.column(0)},0))"
    return f"IFERROR({found},{description})"


def _offer_descriptions(sheet: Sheet, cells: Area, variables: Area) -> None:
    """Give `cells` a drop-down list of the variables' descriptions."""
    rule = DataValidation("list", formula1=variables.column(0).absolute)
    rule.allow_blank = True
    rule.add(cells.a1)
    sheet.cells.add_data_validation(rule)


def _design_point_rows(sheet: Sheet) -> Area:
    """The table of the variables that matter most. Returns its body, for `_charts` to fill."""
    layout.heading(sheet, "Design point: the likeliest values at failure")
    columns = [
        Column("Variable", text=True, fixed=True),
        Column("Design point", "#,##0.000", fixed=True),
        Column("α", "0.000", fixed=True),
        Column("Share", "0.0%;;;", fixed=True),
    ]
    return layout.table(sheet, columns, spare=_SHARES_SHOWN, ruled=False).below()


def _charts(sheet: Sheet, table: Area, ranked: Area, variables: Sequence[Listed]) -> None:
    """Add the chart of shares, the sweep and the result in full, which then fills `ranked`.

    `table` is the body of the table of variables, and `ranked` that of the design point. A
    variable's *share* of the uncertainty is its α².
    """
    shares = layout.bar(
        "Share of the uncertainty",
        ranked.column(0),
        ranked.column(3),
        PlotAxis("α²", "0%", low=0, high=1, step=0.25),
    )
    layout.beside(sheet, ranked.row(-1, ranked.height + 1), shares, rows=10)
    _sweep(sheet, table, variables[0].label if variables else "")
    layout.heading(sheet, "The result in full")
    form = blocks.form_table(sheet, _RANGES, table.height, options=_OPTIONS)
    # `form` is the rows of the variables. The margin is in the table's top row, nine rows higher.
    sheet.paint(form.cell(-9, 4), styles.RESULT, "0.000")
    sheet.define("out_method", blocks.method_cell(form))

    # The result names each variable by its address, so its description is put beside it.
    sheet.put(form.cell(-1, _DESCRIPTION).column(0, 3), "description", styles.COLUMN, align="left")
    for row in range(form.height):
        place = f"MATCH({form.cell(row).a1},{table.column(1)},0)"
        label = f'=IFERROR(IF({form.cell(row).a1}="","",INDEX({table.column(0)},{place})&""),"")'
        sheet.put(form.cell(row, _DESCRIPTION).column(0, 3), Formula(label), styles.REMARK)

    # By its rank, look up each variable's description, design point, α and share.
    for rank in range(ranked.height):
        place = f"MATCH({rank + 1},{form.column(_RANK)},0)"
        for column, source in enumerate((_DESCRIPTION, _DESIGN_POINT, _ALPHA, _SHARE)):
            found = f'=IFERROR(INDEX({form.column(source)},{place}),"")'
            sheet.cells.cell(ranked.top + rank, 1 + column).value = found


def _sweep(sheet: Sheet, table: Area, chosen: str) -> None:
    """A table and a chart of β against the mean of one variable, which is `chosen` at first.

    The mean runs from 20% below its value to 20% above, or from -1 to 1 if it is zero.
    """
    sheet.new_page()
    layout.heading(sheet, "β against one input")
    row = sheet.take()
    sheet.put(row.column(0), "Input, from the list")
    sheet.define("in_swept", sheet.put(row.column(1), chosen, styles.INPUT, align="left"))
    _offer_descriptions(sheet, row.column(1), table)
    for name, label, sign in (("low", "From", "-"), ("high", "To", "+")):
        row = sheet.take()
        sheet.put(row.column(0), f"{label} (type over it if you wish)")
        end = sweep_end(f"{table.column(2)}", f"{table.column(0)}", sign)
        sheet.define(f"in_{name}", sheet.put(row.column(1), end, styles.INPUT))
    sheet.gap()
    values = [
        [Formula(f"=in_low+(in_high-in_low)*{step}/{_SWEEP_STEPS}")]
        for step in range(_SWEEP_STEPS + 1)
    ]
    swept = _name_of("in_swept", table)
    sweep = f"=RAFT_SWEEP({CHAIN},in_variables,{swept},{{0}},,,in_correlation,{_OPTIONS})"
    columns = [
        Column("Mean of the input", "#,##0.000", fixed=True),
        Column("β", "0.00", array=sweep),
        Column("Target", "0.00", formula="=in_target_beta"),
    ]
    block = layout.table(sheet, columns, values)
    x, betas, target = (block.below().column(index) for index in range(3))
    sheet.define("out_sweep", betas)
    layout.highlight(sheet, betas, "{cell}<{1}")
    series = [Series("β", x, betas), Series("Target", x, target, look="limit")]
    chart = layout.scatter(
        "β against the chosen input", PlotAxis("Mean of the input"), PlotAxis("β"), series
    )
    layout.beside(sheet, block, chart, rows=14)


def _enter(workbook: Workbook, entries: Mapping[str, object]) -> None:
    """Put each entry into the cell of its defined name."""
    areas = named_areas(workbook)
    for name, value in entries.items():
        tab, row, column = areas[name].corner
        cell: Any = workbook[tab].cell(row, column)
        cell.value = value
        if isinstance(value, str) and not isinstance(value, Formula):
            cell.data_type = "s"  # text that starts with = stays text


def _chain(sheet: Sheet, trace: Trace, margin: Address) -> None:
    """The table of the chain. It lies below what is printed, as it may have thousands of rows."""
    sheet.take(2)
    title = "The chain: live copies of the cells that the margin rests on. Do not edit them."
    sheet.put(sheet.take(), title, styles.HEADING)
    header = sheet.take()
    for column, text in enumerate(("Cell, range or name", "Formula", "Value", "Link")):
        sheet.put(
            header.column(column), text, styles.COLUMN, align="right" if column > 1 else "left"
        )
    rows = chain_formulas(trace, margin, header.top + 1)
    first = header.row(1)
    sheet.paint(first.row(0, len(rows)).column(0, 2), styles.REMARK)
    sheet.paint(
        first.row(0, len(rows)).column(2, 3), replace(styles.REMARK, name="value", align="right")
    )
    for row, formulas in enumerate(rows, first.top):
        for column, formula in enumerate(formulas, 1):
            sheet.cells.cell(row, column).value = formula or None
    assert sheet.cells.parent is not None
    area = first.row(0, len(rows)).column(0, 3)
    sheet.cells.parent.defined_names[CHAIN] = DefinedName(CHAIN, attr_text=str(area))
