"""The saved values of a workbook's sheets, as rows of a table of data.

An xlsx is read with openpyxl here, and not with `xlsx.book`, which serves workbooks that are to be
calculated. That reader holds the whole file in memory and ignores number formats. This one streams
a large export row by row, and needs the formats to tell a percentage or a date from a number.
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
# The value of a formula that was never calculated. Its message is worded to follow the cell's
# place.
UNSAVED = ErrorValue(
    "#N/A", "is a formula with no saved value. Open and save the workbook, or run raftxl calc."
)


# A file of loads is searched for reactions before it is read as a schedule.
@remembered(1)
def read_worksheets(content: bytes, name: str) -> Sequence[SheetRows]:
    """Every worksheet of an xlsx, xls or ods, the visible ones first."""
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

    open_workbook(content, name)

    def load(*, data_only: bool) -> Any:
        stream = io.BytesIO(content)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    # openpyxl gives either formulas or saved values. The second load is made only for formulas.
    typed, saved = load(data_only=False), None
    sheets, count = [], 0
    for sheet in typed.worksheets:
        rows: dict[int, list[Value]] = {}
        formulas: dict[int, list[int]] = {}
        for number, cells in _cells(sheet):
            count += len(cells)
            refuse_oversize(name, count, 0)
            rows[number] = [_value(cell) for cell in cells]
            if columns := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
                formulas[number] = columns
        if formulas:
            saved = saved or load(data_only=True)
            for number, cells in _cells(saved[sheet.title]):
                for at in formulas.get(number, ()):
                    unsaved = cells[at].value is None and cells[at].data_type == "n"
                    rows[number][at] = UNSAVED if unsaved else _value(cells[at])
        filled: list[Row] = [row for at, cells in rows.items() if (row := make_row(at, cells))]
        refuse_oversize(name, count, max((len(row.cells) for row in filled), default=0))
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
