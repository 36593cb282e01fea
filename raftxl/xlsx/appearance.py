"""The little of a cell's look that changes what a value typed into it means."""

from raftxl.formulas.addresses import Address, Area
from raftxl.readers.tables.rows import is_percent_format
from raftxl.xlsx.book import Book, cells_of

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}  # by the numbers that all files give them


def shows_percent(book: Book, cell: Address) -> bool:
    """Whether the cell holds 0.1 where it shows 10%."""
    cells = cells_of(book.package.xml(book.sheets[cell.sheet]))
    found = (each for row, column, each in cells if (row, column) == (cell.row, cell.column))
    style = next((int(each.get("s", "0")) for each in found), 0)
    for part in book.package.related(book.part, "styles"):
        root = book.package.xml(part)
        codes = _BUILT_IN_PERCENT | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
        }
        for each in root.findall("{*}cellXfs/{*}xf")[style : style + 1]:
            return is_percent_format(codes.get(each.get("numFmtId", ""), ""))
    return False


def merged_areas(book: Book) -> set[Area]:
    """The blocks of merged cells on every sheet."""
    return {
        Area.parse(sheet, merged.get("ref", "A1"))
        for sheet, part in book.sheets.items()
        if b"mergeCell" in book.package.parts[part]
        for merged in book.package.xml(part).iterfind("{*}mergeCells/{*}mergeCell")
    }
