"""Lays out the self-test: a sheet of calls under a verdict, and a sheet of their inputs."""

from raftxl.books import layout
from raftxl.books.layout import Area, Formula, Sheet, styles
from raftxl.books.self_test.cases import (
    ANY_ERROR,
    BAD_INPUT,
    CASES,
    TABLES,
    SelfTestCase,
    SelfTestTable,
)
from raftxl.xlsx.saving import workbook_bytes

FILE_NAME = "self-test.xlsx"

_HEADERS = ("Check", "Formula", "Result", "Expected", "Tolerance", "Source", "Outcome")
_WIDTHS = (232, 430, 96, 72, 66, 146, 58)
_RESULT, _EXPECTED, _TOLERANCE, _OUTCOME = 2, 3, 4, 6  # columns of `_HEADERS`, from 0
_VALUE_ERROR, _NAME_ERROR = 3, 5  # as ERROR.TYPE numbers them
# A condition that holds if the add-in answers a simple call. RAND makes a spreadsheet ask again on
# opening, whatever results the file holds.
_ANSWERS = 'IFERROR(RAFT_SPT_ADJUST(20+0*RAND(),"sand")=20,FALSE)'
_NO_ADD_IN = "FAIL: the raftxl add-in does not answer. Run raftxl doctor."


def self_test_bytes() -> bytes:
    """Return the workbook's file. It has no saved results, so it shows a pass only once run."""
    book = layout.BookLayout("raftxl self-test", "Validation of this installation")
    checks = book.sheet("Checks", widths=_WIDTHS, landscape=True)
    inputs = book.sheet("Inputs", "Inputs to the checks", layout.even(6))
    _add_checks(checks)
    for table in TABLES:
        _add_table(checks if table.name == "blank" else inputs, table)
    workbook = book.finish()
    workbook.calculation.fullCalcOnLoad = True
    return workbook_bytes(workbook)


def _add_checks(sheet: Sheet) -> None:
    """Add every case, under a band that says whether all of them pass."""
    sheet.gap()
    band = sheet.take(height=26)
    layout.note(
        sheet,
        "Every raftxl function is called below, beside a value known without raftxl. The file "
        "holds no results: if the band above is empty, enable editing.",
    )
    outcomes = [area for title, cases in CASES.items() for area in _add_group(sheet, title, cases)]
    # `column` runs from the first outcome to the last, through the headings between the groups.
    column, count = outcomes[0].row(0, outcomes[-1].top - outcomes[0].top + 1), len(outcomes)
    passed = f'COUNTIF({column},"pass")'
    failure = f'"FAIL: "&({count}-{passed})&" of {count} checks fail"'
    verdict = f'IF({passed}={count},"All {count} checks pass",{failure})'
    sheet.put(band, Formula(f'=IF({_ANSWERS},{verdict},"{_NO_ADD_IN}")'), styles.VERDICT)
    sheet.define("out_verdict", band.cell(0))
    layout.highlight(sheet, band, 'LEFT({0},3)="All"', "good")
    layout.highlight(sheet, band, 'LEFT({0},3)<>"All"', "bad")
    layout.highlight(sheet, column, '{cell}="FAIL"', "bad")


def _add_group(sheet: Sheet, title: str, cases: tuple[SelfTestCase, ...]) -> list[Area]:
    """Add a heading and a table of cases, and return the cell of each one's outcome."""
    layout.heading(sheet, title)
    block = sheet.take(1 + len(cases))
    for index, header in enumerate(_HEADERS):
        sheet.put(block.cell(0, index), header, styles.COLUMN, align=_alignment(index))
    for number, case in enumerate(cases, 1):
        _add_case(sheet, block.row(number), case)
    return [block.cell(number, _OUTCOME) for number in range(1, block.height)]


def _add_case(sheet: Sheet, row: Area, case: SelfTestCase) -> None:
    """Write one case in its `row`: its call as text and live, its answer, and "pass" or "FAIL"."""
    tolerance = None if isinstance(case.expected, str) else case.tolerance
    outcome = Formula(f'=IF(IFERROR({_agreement(case, row)},FALSE),"pass","FAIL")')
    values = (case.what, None, Formula(f"={case.formula}"), case.expected, tolerance, case.source)
    for index, value in enumerate((*values, outcome)):
        format = "0.0######" if index == _RESULT else None
        sheet.put(row.column(index), value, styles.CELL, format, align=_alignment(index))
    sheet.put_words(row.column(1), case.formula, styles.CELL)
    if case.as_array:
        sheet.put_array(row.column(_RESULT), f"={case.formula}")


def _agreement(case: SelfTestCase, row: Area) -> str:
    """Return an expression that is true if the result in `row` is what the case expects."""
    result, expected, tolerance = (row.column(i).local for i in (_RESULT, _EXPECTED, _TOLERANCE))
    if case.expected == BAD_INPUT:
        return f"ERROR.TYPE({result})={_VALUE_ERROR}"
    if case.expected == ANY_ERROR:
        return f"ERROR.TYPE({result})<>{_NAME_ERROR}"
    if isinstance(case.expected, str):
        return f"EXACT({result},{expected})"
    return f"AND(ISNUMBER({result}),ABS({result}-{expected})<={tolerance})"


def _alignment(column: int) -> styles.Align:
    if column < _RESULT:
        return "left"
    return "right" if column <= _TOLERANCE else "center"


def _add_table(sheet: Sheet, table: SelfTestTable) -> None:
    """Add a range of inputs under its title, and name it."""
    layout.heading(sheet, f"{table.title} (in_{table.name})")
    block = sheet.take(len(table.rows)).column(0, len(table.rows[0]))
    for down, row in enumerate(table.rows):
        for across, value in enumerate(row):
            align: styles.Align = "right" if across else "left"
            sheet.put(block.cell(down, across), value, styles.CELL, align=align)
    sheet.define(f"in_{table.name}", block)
