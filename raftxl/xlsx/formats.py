"""Makes a workbook an .xlsx or an .xlsm.

Excel refuses to open a file whose stated type does not match the suffix of its name.
"""

from dataclasses import replace
from pathlib import Path

from raftxl.errors import RaftError
from raftxl.notices import warn
from raftxl.xlsx.book import Book
from raftxl.xlsx.package import CONTENT_TYPES

_MAIN_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}


def workbook_suffix(path: Path) -> str:
    """The path's suffix in lower case. Any but .xlsx and .xlsm is refused."""
    if path.suffix.lower() not in _MAIN_TYPES:
        raise RaftError(f"{path} is not a workbook's name. End it with .xlsx or .xlsm.")
    return path.suffix.lower()


def has_macros(book: Book) -> bool:
    return bool(book.package.related(book.part, "vbaProject"))


def saved_as(book: Book, suffix: str) -> Book:
    """The book as a file with that suffix. An .xlsx loses any macros.

    It warns of that, and of what calculating will not preserve: a digital signature, the figures of
    pivot tables, and "precision as displayed".
    """
    package = book.package
    if suffix == ".xlsx" and has_macros(book):
        warn("The macros are left out, since an .xlsx holds none. Write an .xlsm to keep them.")
        package = package.without(book.part, "vbaProject")
    types = package.xml(CONTENT_TYPES)
    for entry in types:
        is_main = entry.get("PartName", "").lstrip("/") == book.part
        if is_main and entry.get("ContentType") != _MAIN_TYPES[suffix]:
            entry.set("ContentType", _MAIN_TYPES[suffix])
            package = package.with_parts({CONTENT_TYPES: types})
    if any(part.startswith("_xmlsignatures/") for part in package.parts):
        warn("The workbook's digital signature no longer holds, since its values are new.")
    if package.related(book.part, "pivotCacheDefinition"):
        warn("Pivot tables keep their old figures. Refresh them in a spreadsheet program.")
    if book.precision_as_displayed:
        warn('The workbook asks for "precision as displayed", but is calculated in full precision.')
    return replace(book, package=package)
