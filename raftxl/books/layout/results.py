"""Results, lines of working, the verdict and messages."""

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
_NARROWEST_LABEL = 150  # pixels


@dataclass(frozen=True)
class SheetCheck:
    """Holds only if both sides are numbers. `failure` is text or a `sentence`.

    `status` is the verdict's first word where it does not hold.
    """

    value: str | Area
    relation: Literal[">=", "<="]
    limit: str | Area | float
    failure: str
    status: Literal["FAIL", "INCOMPLETE"] = "FAIL"


def line(sheet: Sheet, row: Area, label: str, symbol: str, unit: str, remark: str) -> Area:
    """Write the words of a line, and give the cell for its value."""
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
    """A line with one live value, which gets the defined name `out_<name>`."""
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
    """A result for a checker to follow: its equation in words, and the clause at the margin."""
    cell = result(sheet, label, formula, unit, format, name=name, symbol=symbol)
    rest = Area(cell.sheet, cell.top, 5, 1, len(sheet.widths) - 4)
    sheet.put_text(rest.column(0, rest.width - (2 if clause else 0)), equation, styles.REMARK)
    if clause:
        sheet.put_text(rest.column(rest.width - 2, 2), clause, styles.REMARK, align="right")
    return cell


def verdict(
    sheet: Sheet, success: str, *checks: SheetCheck, name: str = "verdict", lines: int = 1
) -> Area:
    """A band that starts PASS, or the status of the first check that does not hold, or ERROR.

    Any text compares greater than any number, so every side is first tested to be a number.
    """
    sides = dict.fromkeys(str(side) for check in checks for side in (check.value, check.limit))
    outcome = f'"PASS: "&{expression(success)}'
    for check in reversed(checks):
        holds = f"{check.value}{check.relation}{check.limit}"
        outcome = f'IF({holds},{outcome},"{check.status}: "&{expression(check.failure)})'
    numbers = ",".join(f"ISNUMBER({side})" for side in sides)
    no_verdict = f'"ERROR: "&{freshness.reason_for_no_result(_NO_VERDICT)}'
    formula = f"=IFERROR(IF(AND({freshness.ADD_IN_ANSWERS},{numbers}),{outcome},NA()),{no_verdict})"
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
    """The RAFT_WHY line for `call`, a formula that is one RAFT_ function."""
    row = sheet.take()
    span = next(n for n in range(1, row.width) if sum(sheet.widths[:n]) >= _NARROWEST_LABEL)
    text = sheet.put_text(row.column(span, row.width - span), why_of(call), styles.MESSAGE, lines)
    first = text.cell(0)
    room = measure.capacity(lines, sheet.pixels(text), styles.MESSAGE.size)
    cut = f'IF(IFERROR(LEN({first}),0)>{room}," (deepen this row to read them all)","")'
    sheet.put(row.column(0, span), Formula(f"={literal(label)}&{cut}"), styles.MESSAGE, wrap=True)
    _tone(sheet, row, f'{first.absolute}<>"OK"', "warning")
    _define_message(sheet, name, first, WHY)
    return first


def alert(sheet: Sheet, condition: str, text: str, *, name: str) -> Area:
    """A prominent warning that shows only while `condition` holds, and is blank otherwise."""
    row = sheet.take(height=0)
    lines = measure.count_lines(text, sheet.pixels(row), styles.LABEL.size)
    formula = f'=IF(IFERROR({condition},FALSE),{expression(text)},"")'
    sheet.put_text(row, formula, styles.LABEL, lines)
    _tone(sheet, row, f'$A${row.top}<>""', "warning")
    _define_message(sheet, name, row.cell(0), WARNING)
    return row.cell(0)


def _define_message(sheet: Sheet, name: str, cell: Area, ending: str) -> None:
    """The cell is `out_<name>`, and has a second name if that one lacks the `ending`."""
    sheet.define(f"out_{name}", cell)
    if not name.endswith(ending):
        sheet.define(f"out_{name}_{ending}", cell)


def _tone(sheet: Sheet, area: Area, condition: str, tone: styles.Tone) -> None:
    sheet.cells.conditional_formatting.add(area.local, styles.toned(condition, tone))
