"""Writes values into a sheet's XML, and keeps its formatting and other content.

In that XML a cell is an element `c`, with its formula in `f` and its value in `v`. Its attribute
`t` is the value's type, and `s` the number of its style. A *prefix* is the XML namespace that
stands before each of these tags.
"""

import bisect
from collections.abc import Collection, Mapping

from lxml import etree

from raftxl.cells import Cell
from raftxl.errors import ErrorValue
from raftxl.formulas.addresses import Address, Area, row_and_column
from raftxl.xlsx.book import Book, StoredFormula, cells_of, rows_of
from raftxl.xlsx.package import Element, escape, namespace

# A file can hold no other errors as plain values, so one such as #SPILL! is written as #VALUE!.
_FILE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
# The elements of the main part that the file format wants after the settings for calculation.
_AFTER_SETTINGS = (
    "oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing "
    "fileRecoveryPr webPublishObjects extLst"
)


def write_values(
    root: Element,
    sheet: str,
    contents: Mapping[Address, Cell],
    results: Collection[Address],
    formulas: Mapping[Address, StoredFormula],
) -> None:
    """Put values into the cells of a sheet, whose XML `root` is changed in place.

    Args:
        contents: the new value of each cell. None empties it.
        results: the cells whose value is a formula's result. They keep their formulas, whereas
            any other cell becomes a constant. If that cell holds the text of a shared formula,
            the other cells that share it must first be given their own, by `unshare`.
        formulas: the workbook's formulas, which give the size that each array now has.
    """
    prefix = namespace(root)
    elements = {Address(sheet, row, column): cell for row, column, cell in cells_of(root)}
    missing = [
        cell for cell, value in contents.items() if value is not None and cell not in elements
    ]
    if missing:
        _add_cells(root, elements, missing)
    for cell, value in contents.items():
        element = elements.get(cell)
        if element is None:
            continue
        constant = cell not in results
        for child in list(element):
            if child.tag != prefix + "f" or constant:
                element.remove(child)
            elif cell in formulas and (area := formulas[cell].area):
                child.set("ref", area.a1)
        # `vm` and `cm` point to what Excel noted of the old value and of a spilling formula.
        for stale in ("t", "vm", "cm") if constant else ("t", "vm"):
            element.attrib.pop(stale, "")
        _write_value(element, value, prefix, constant)


def unshare(root: Element, sheet: str, texts: Mapping[Address, str]) -> None:
    """Give cells that share a formula these `texts` as their own. `root` is changed in place."""
    for row, column, element in cells_of(root):
        if text := texts.get(Address(sheet, row, column)):
            for formula in element.iterfind("{*}f"):
                formula.attrib.clear()
                formula.text = escape(text)


def _write_value(element: Element, value: Cell, prefix: str, constant: bool) -> None:
    """Add a value to a cell's element that has none. `constant` is false for a formula's result."""
    if value is None:
        return
    if isinstance(value, str) and constant:  # inline, so that "=1+1" can only ever be text
        element.set("t", "inlineStr")
        inline = etree.SubElement(element, prefix + "is")
        etree.SubElement(inline, prefix + "t", _KEEP_SPACES).text = escape(value)
        return
    if isinstance(value, ErrorValue):
        kind, text = "e", value.code if value.code in _FILE_ERRORS else "#VALUE!"
    elif isinstance(value, bool):
        kind, text = "b", str(int(value))
    elif isinstance(value, str):
        kind, text = "str", escape(value)
    else:
        kind, text = "n", repr(value + 0.0).removesuffix(".0")  # adding 0.0 turns −0 into 0
    element.set("t", kind)
    etree.SubElement(
        element, prefix + "v", _KEEP_SPACES if text != text.strip() else {}
    ).text = text


def _add_cells(root: Element, elements: dict[Address, Element], missing: list[Address]) -> None:
    """Add an empty element to the sheet `root`, and to `elements`, for each `missing` cell.

    Rows and cells must stand in order, and must state their addresses once there are gaps.
    """
    prefix, rows = namespace(root), dict(rows_of(root))
    for cell, element in elements.items():
        element.set("r", cell.a1)
    for cell in sorted(missing):
        if cell.row not in rows:
            rows[cell.row] = root.makeelement(prefix + "row")
        row = rows[cell.row]
        row.attrib.pop("spans", "")
        element = elements[cell] = root.makeelement(prefix + "c", {"r": cell.a1})
        if style := _inherited_style(root, row, cell.column):
            element.set("s", style)
        columns = [row_and_column(each.get("r", ""))[1] for each in row.iterfind(prefix + "c")]
        row.insert(bisect.bisect(columns, cell.column), element)
    # Put the rows in order, and update the sheet's record of the range that is in use.
    for data in root.iterfind(prefix + "sheetData"):
        for number in sorted(rows):
            rows[number].set("r", str(number))
            data.append(rows[number])
    _, used_rows, used_columns = zip(*elements, strict=True)
    extent = Area.spanning("", used_rows, used_columns)
    for dimension in root.iterfind(prefix + "dimension"):
        dimension.set("ref", extent.a1)


def _inherited_style(root: Element, row: Element, column: int) -> str | None:
    """The number of the style that a new cell takes from its row, or else from its column."""
    spans = root.iterfind("{*}cols/{*}col")
    styles = (
        c.get("style") for c in spans if int(c.get("min", 0)) <= column <= int(c.get("max", 0))
    )
    return row.get("s") if row.get("customFormat") in ("1", "true") else next(styles, None)


def recalculating_on_load(book: Book) -> Element:
    """The workbook's main part, set to make a spreadsheet program calculate all as it opens.

    That program then fills in what could not be calculated here.
    """
    root = book.package.xml(book.part)
    settings = root.find("{*}calcPr")
    if settings is None:
        settings = etree.SubElement(root, namespace(root) + "calcPr")
        for name in _AFTER_SETTINGS.split():
            root.extend(root.findall("{*}" + name))
    settings.set("fullCalcOnLoad", "1")
    return root
