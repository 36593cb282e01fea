"""The saved values of an Excel 97–2003 workbook."""

import io
from typing import Any

from raftxl.readers.tables.rows import (
    SheetRows,
    Value,
    error_cell,
    is_percent_format,
    make_row,
    percentage,
    refuse_oversize,
)


def read_xls(content: bytes, name: str) -> list[SheetRows]:
    """Every sheet's rows, hidden sheets included. `name` is the file's, for messages."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets, count = [], 0
    for sheet in book.sheets():
        count += sum(map(sheet.row_len, range(sheet.nrows)))
        refuse_oversize(name, cells=count)
        rows = (
            make_row(number, (_value(cell, book) for cell in cells))
            for number, cells in enumerate(sheet.get_rows(), 1)
        )
        sheets.append(
            SheetRows(name, sheet.name, [*filter(None, rows)], hidden=bool(sheet.visibility))
        )
    return sheets


def _value(cell: Any, book: Any) -> Value:
    """The saved value of one of xlrd's cells. Dates and percentages come back as text."""
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        is_percent = format is not None and is_percent_format(format.format_str)
        return percentage(cell.value) if is_percent else float(cell.value)
    return str(cell.value)
