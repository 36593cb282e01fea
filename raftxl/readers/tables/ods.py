"""The saved values of an OpenDocument spreadsheet."""

import io
import zipfile
from typing import Any

from raftxl.errors import RaftError
from raftxl.readers.tables.files import check_package
from raftxl.readers.tables.rows import (
    Row,
    SheetRows,
    Value,
    error_cell,
    make_row,
    percentage,
    refuse_oversize,
)

_MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def is_ods(content: bytes) -> bool:
    """Whether the bytes are a zip archive that calls itself an OpenDocument spreadsheet."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package, package.open("mimetype") as part:
            return part.read(len(_MEDIA_TYPE)) == _MEDIA_TYPE
    except Exception:  # the reader of xlsx says what is wrong with it
        return False


def read_ods(content: bytes, name: str) -> list[SheetRows]:
    """Every sheet's rows, hidden sheets included. `name` is the file's, for messages."""
    from lxml import etree

    package = zipfile.ZipFile(io.BytesIO(content))
    check_package(package, name)
    parser = etree.XMLParser(resolve_entities=False)
    root = etree.fromstring(package.read("content.xml"), parser)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(each.get(f"{_TABLE}display") == "false" for each in style)
    }
    sheets, count = [], 0
    for table in root.iterfind(f"*/{_OFFICE}spreadsheet/{_TABLE}table"):
        rows: list[Row] = []
        number = 1
        for element in table.iter(f"{_TABLE}table-row"):
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", "1"))
            if row := make_row(number, _cells(element, name)):
                count += repeats * len(row.cells)
                refuse_oversize(name, cells=count)
                rows += [row._replace(number=number + each) for each in range(repeats)]
            number += repeats
        is_hidden = table.get(f"{_TABLE}style-name") in hidden
        sheets.append(SheetRows(name, table.get(f"{_TABLE}name", ""), rows, hidden=is_hidden))
    return sheets


def _cells(row: Any, name: str) -> list[Value]:
    """The values in one row's XML element, up to the last that is not blank.

    The format stores a run of equal cells once, with a count. The last run of blanks fills the
    sheet's whole width, so blanks are added only when a value follows them.
    """
    cells: list[Value] = []
    blanks = 0
    for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", "1"))
        if (value := _value(cell, name)) is None:
            blanks += repeats
        else:
            refuse_oversize(name, columns=len(cells) + blanks + repeats)
            cells += [None] * blanks + [value] * repeats
            blanks = 0
    return cells


def _value(cell: Any, name: str) -> Value:
    """The saved value in one cell's XML element. Dates and percentages come back as text."""
    kind = cell.get(f"{_OFFICE}value-type")
    # The format writes a run of spaces as an empty element <s>, and each paragraph as a <p>.
    for space in cell.iterfind("{*}p//{*}s"):
        space.text = " "
    text = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    if cell.get(f"{_CALC}value-type") == "error":
        return error_cell(text)
    if kind in ("float", "currency", "percentage"):
        number = float(cell.get(f"{_OFFICE}value"))
        return percentage(number) if kind == "percentage" else number
    if kind == "boolean":
        return bool(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        return str(cell.get(f"{_OFFICE}date-value")).removesuffix("T00:00:00")
    if kind is None and not len(cell) and cell.get(f"{_TABLE}formula"):
        raise RaftError(f"{name} has a formula with no saved value. Open it and save it again.")
    return text or None
