"""Lays out what a sheet works out: results, lines of working, the verdict and messages.

A *line* is one row of label, symbol, value, unit and remark. A result's cell has the defined name
`out_<name>`. An *expression* is a piece of a formula, with no "=".
"""

from dataclasses import dataclass
from typing import Literal

from raftxl.books.layout import freshness, measure, styles
from raftxl.books.layout.formulas import Formula, expression, literal, why_of
from raftxl.books.layout.sheet import Sheet
from raftxl.formulas.addresses import Area

# A result whose name has one of these endings is a message, which the commands and the report
# repeat. A warning is blank when all is well, and a line of RAFT_WHY says "OK".
WARNING, WHY = "warning", "why"

_NO_VERDICT = "there is no verdict, because an input or a result is missing or in error."
_NARROWEST_LABEL = 150  # pixels that a message leaves for its label


@dataclass(frozen=True)
class SheetCheck:
    """A condition that a sheet's verdict tests, such as out_beta >= in_target_beta.

    Attributes:
        value, limit: its two sides, as expressions, cells or a number. Both must give numbers.
        failure: what the verdict says if the condition does not hold, as plain words or a formula.
        status: the word that the verdict then starts with.
    """

    value: str | Area
    relation: Literal[">=", "<="]
    limit: str | Area | float
    failure: str
    status: Literal["FAIL", "INCOMPLETE"] = "FAIL"


def line(sheet: Sheet, row: Area, label: str, symbol: str, unit: str, remark: str) -> Area:
    """Write a line's label, symbol, unit and remark in `row`, and return the cell for its value."""
    sheet.put_text(row.column(0, 1 if symbol else 2), label, styles.LABEL)
    if symbol:
        sheet.put(
            row.column(1), Formula(symbol) if symbol.startswith("=") else symbol, styles.SYMBOL
        )
    sheet.put(row.column(3), unit, styles.LABEL)
    if remark:
        sheet.put_text(row.column(4, row.width - 4), remark, styles.REMARK)
    return row.column(2)


def result(
    sheet: Sheet,
    label: str,
    formula: str,
    unit: str = "",
    format: str = "0.000",
    *,
    name: str | None = None,
    symbol: str = "",
    remark: str = "",
    headline: bool = False,
) -> Area:
    """Add a line with one live value, and return its cell.

    With a `name`, the cell is `out_<name>`. A `headline` is bold and shaded.
    """
    cell = line(sheet, sheet.take(), label, symbol, unit, remark)
    sheet.put(cell, Formula(formula), styles.HEADLINE if headline else styles.RESULT, format)
    if name:
        sheet.define(f"out_{name}", cell)
    return cell


def working(
    sheet: Sheet,
    label: str,
    symbol: str,
    formula: str,
    unit: str = "",
    format: str = "0.000",
    *,
    equation: str = "",
    clause: str = "",
    name: str | None = None,
) -> Area:
    """Add a result for a checker to follow, and return its cell.

    The `equation` is shown beside it in symbols, and the code's `clause` at the right margin.
    """
    cell = result(sheet, label, formula, unit, format, name=name, symbol=symbol)
    # The columns after the label, symbol, value and unit. A clause takes the last two of them.
    rest = Area(cell.sheet, cell.top, left=5, width=len(sheet.widths) - 4)
    sheet.put_text(rest.column(0, rest.width - (2 if clause else 0)), equation, styles.REMARK)
    if clause:
        sheet.put_text(rest.column(rest.width - 2, 2), clause, styles.REMARK, align="right")
    return cell


def verdict(
    sheet: Sheet, success: str, *checks: SheetCheck, name: str = "verdict", lines: int = 1
) -> Area:
    """Add the green or red band that gives the verdict, and return its cell, `out_<name>`.

    It reads "PASS: " and `success` if every check holds. Otherwise it gives the status and failure
    of the first that does not. It reads "ERROR: " and a reason if the add-in does not answer, or
    any side of a check is not a number. That test comes first, since in a spreadsheet any text
    compares greater than any number, and so could pass.
    """
    sides = dict.fromkeys(str(side) for check in checks for side in (check.value, check.limit))
    outcome = f'"PASS: "&{expression(success)}'
    # Nest the IFs from the inside out, so that the first check is tested first.
    for check in reversed(checks):
        holds = f"{check.value}{check.relation}{check.limit}"
        outcome = f'IF({holds},{outcome},"{check.status}: "&{expression(check.failure)})'
    are_numbers = ",".join(f"ISNUMBER({side})" for side in sides)
    # NA() sends a missing add-in or number to the same IFERROR as any other error.
    no_verdict = f'"ERROR: "&{freshness.reason_for_no_result(_NO_VERDICT)}'
    formula = (
        f"=IFERROR(IF(AND({freshness.ADD_IN_ANSWERS},{are_numbers}),{outcome},NA()),{no_verdict})"
    )
    sheet.take(height=4)
    sheet.keep_with_next()
    band = sheet.put_text(sheet.take(height=24), formula, styles.VERDICT, lines)
    first = f"$A${band.top}"
    _tone(sheet, band, f'LEFT({first},4)="PASS"', "good")
    _tone(sheet, band, f'LEFT({first},4)<>"PASS"', "bad")
    sheet.define(f"out_{name}", band.cell(0))
    sheet.keep_with_next()
    sheet.take(height=4)
    return band.cell(0)


def why(
    sheet: Sheet, call: str, *, name: str = "why", label: str = "Messages", lines: int = 3
) -> Area:
    """Add a row that shows the error or warnings of `call`, or else "OK", and return its cell.

    `call` is a formula made of one RAFT_ function. The row has room for `lines` of text. If the
    messages need more, its label tells the reader to deepen it.
    """
    row = sheet.take()
    label_columns = next(
        n for n in range(1, row.width) if sum(sheet.widths[:n]) >= _NARROWEST_LABEL
    )
    text = sheet.put_text(
        row.column(label_columns, row.width - label_columns), why_of(call), styles.MESSAGE, lines
    )
    first = text.cell(0)
    room = measure.capacity(lines, sheet.pixels(text), styles.MESSAGE.size)
    hint_if_cut = f'IF(IFERROR(LEN({first}),0)>{room}," (deepen this row to read them all)","")'
    sheet.put(
        row.column(0, label_columns),
        Formula(f"={literal(label)}&{hint_if_cut}"),
        styles.MESSAGE,
        wrap=True,
    )
    _tone(sheet, row, f'{first.absolute}<>"OK"', "warning")
    _define_message(sheet, name, first, WHY)
    return first


def alert(sheet: Sheet, condition: str, text: str, *, name: str) -> Area:
    """Add a warning that shows `text` while the expression `condition` holds, and return its cell.

    The cell is blank if the condition is false or is itself an error.
    """
    row = sheet.take(height=0)
    lines = measure.count_lines(text, sheet.pixels(row), styles.LABEL.size)
    formula = f'=IF(IFERROR({condition},FALSE),{expression(text)},"")'
    sheet.put_text(row, formula, styles.LABEL, lines)
    _tone(sheet, row, f'$A${row.top}<>""', "warning")
    _define_message(sheet, name, row.cell(0), WARNING)
    return row.cell(0)


def _define_message(sheet: Sheet, name: str, cell: Area, ending: str) -> None:
    """Name a message's cell `out_<name>`, and make sure that it has a name with that `ending`.

    The commands and the report find messages by the endings of their names. So if `name` lacks the
    ending, the cell is also named `out_<name>_<ending>`.
    """
    sheet.define(f"out_{name}", cell)
    if not name.endswith(ending):
        sheet.define(f"out_{name}_{ending}", cell)


def _tone(sheet: Sheet, area: Area, condition: str, tone: styles.Tone) -> None:
    """Colour `area` in that tone while the expression `condition` holds."""
    sheet.cells.conditional_formatting.add(area.local, styles.toned(condition, tone))
