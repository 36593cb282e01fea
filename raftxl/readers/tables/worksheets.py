"""The saved values of a workbook's sheets, as rows of a table of data.

An xlsx is read with openpyxl here, and not with `xlsx.book`, which serves workbooks that are to be
calculated and ignores number formats. A table of data needs the formats, to tell a percentage or a
date from a number. Every sheet's rows are held in memory, up to the limits in `rows`.
"""

import datetime
import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from raftxl.caching import remembered
from raftxl.errors import ErrorValue, RaftError
from raftxl.readers.tables.files import is_old_office, open_workbook
from raftxl.readers.tables.ods import is_ods, read_ods
from raftxl.readers.tables.rows import (
    Row,
    SheetRows,
    Value,
    error_cell,
    is_percent_format,
    make_row,
    percentage,
    refuse_oversize,
)
from raftxl.readers.tables.xls import read_xls

# A worksheet has no more rows than this.
_LAST_ROW = 1_048_576
# The value of a formula that was never calculated. Its message is the end of a sentence, which
# `Table.value` begins by naming the cell.
UNSAVED = ErrorValue(
    "#N/A", "is a formula with no saved value. Open and save the workbook, or run raftxl calc."
)


# The last workbook is cached, since a file of loads is read twice running: once to look for a
# frame's reactions, and once as a plain table of loads.
@remembered(1)
def read_worksheets(content: bytes, name: str) -> Sequence[SheetRows]:
    """Every worksheet of an xlsx, xls or ods, the visible ones first. `name` is the file's."""
    reader = read_xls if is_old_office(content) else read_ods if is_ods(content) else _read_xlsx
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that reading values does not need
            return sorted(reader(content, name), key=lambda sheet: sheet.hidden)
    except RaftError:
        raise
    except Exception as error:  # the libraries have no error class of their own for a damaged part
        raise RaftError(
            f"{name} is damaged, or has a password. Open it and save it again, without one."
        ) from error


def _read_xlsx(content: bytes, name: str) -> list[SheetRows]:
    """Every sheet's rows. A formula gives its saved value, or UNSAVED if it has none."""
    import openpyxl

    open_workbook(content, name)  # only to check that the archive is safe for openpyxl to parse

    def load(*, data_only: bool) -> Any:
        stream = io.BytesIO(content)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    # openpyxl gives either formulas or their saved values. The workbook is loaded with formulas
    # first, and is loaded again for the saved values only if it has any formula.
    with_formulas, saved = load(data_only=False), None
    sheets, count = [], 0
    for sheet in with_formulas.worksheets:
        # Both are keyed by row number. `formulas` has the indices of the cells with formulas.
        rows: dict[int, list[Value]] = {}
        formulas: dict[int, list[int]] = {}
        for number, cells in _cells(sheet):
            count += len(cells)
            refuse_oversize(name, cells=count)
            rows[number] = [_value(cell) for cell in cells]
            if columns := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
                formulas[number] = columns
        if formulas:
            saved = saved or load(data_only=True)
            for number, cells in _cells(saved[sheet.title]):
                for at in formulas.get(number, ()):
                    # A formula whose result is "" has no value either, but is not of type "n".
                    unsaved = cells[at].value is None and cells[at].data_type == "n"
                    rows[number][at] = UNSAVED if unsaved else _value(cells[at])
        filled: list[Row] = [row for at, cells in rows.items() if (row := make_row(at, cells))]
        widest = max((len(row.cells) for row in filled), default=0)
        refuse_oversize(name, cells=count, columns=widest)
        sheets.append(SheetRows(name, sheet.title, filled, hidden=sheet.sheet_state != "visible"))
    return sheets


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    """The number and the cells of each row that has any."""
    sheet.reset_dimensions()  # many programs declare a wrong size
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise ValueError("A row lies beyond the end of the sheet.")
        if cells:
            yield number, cells


def _value(cell: Any) -> Value:
    """The value of one of openpyxl's cells. Dates and percentages come back as text."""
    value = cell.value
    if cell.data_type == "e":
        return error_cell(str(value))
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | float):
        return percentage(value) if is_percent_format(cell.number_format) else float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
