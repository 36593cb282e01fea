"""Puts the cells of a new Reliability sheet into the old sheet's XML, with the user's own.

The *old* sheet is the one in the user's file. It stays, so its charts, pictures, comments, links,
widths and page set-up stay too. `places` says where each of its cells goes, and `anchors` has moved
whatever is fixed to a cell.
"""

import copy
from collections.abc import Collection, Iterator

from lxml import etree

from raftxl.books.attach.places import Places
from raftxl.formulas.addresses import LAST_COLUMN, Address, Area, area_of
from raftxl.xlsx.book import cells_of, rows_of
from raftxl.xlsx.package import Element, namespace

# The order in which a sheet must hold its elements, from the cells to the last one changed here.
_ORDER = (
    "sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter sortState "
    "dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations "
    "hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks"
)


def merge_sheets(old: Element, new: Element, places: Places, kept: Collection[Address]) -> None:
    """Change the XML `old` to hold the `new` sheet and the user's cells, which are `kept`.

    The ranges of the old sheet's rules and merged cells must be in their new places already.
    """
    _merge_cells(old, new, places, kept)
    _move_widths(old, places)
    _merge_list(old, new, "mergeCells", "ref")
    _merge_list(old, new, "dataValidations", "sqref")
    _merge_highlights(old, new)
    for stale in (*old.findall("{*}rowBreaks"), *old.findall("{*}dimension")):
        old.remove(stale)
    for breaks in new.findall("{*}rowBreaks"):
        _insert(old, breaks)


def _merge_cells(old: Element, new: Element, places: Places, kept: Collection[Address]) -> None:
    """Replace the rows of `old` with those of `new`, and put the `kept` cells among them."""
    # Start from the new sheet's rows and cells. The old rows keep their heights and formats.
    rows = {number: _attributes(row) for number, row in rows_of(new)}
    cells = {Address(places.tab, row, column): cell for row, column, cell in cells_of(new)}
    for number, row in rows_of(old):
        if new_number := places.row(number):
            rows[new_number] = rows.get(new_number, {}) | _attributes(row)

    # Put the user's cells among them.
    for row_number, column, cell in list(cells_of(old)):
        address = Address(places.tab, row_number, column)
        if (place := places.cell(address)) is None:
            continue
        if address in kept:
            cells[place] = cell
            _move_array(cell, place)
        elif place not in cells:
            if not places.is_in_table(address):  # keep its style, which may have a fill or a border
                cells[place] = old.makeelement(cell.tag, s=cell.get("s", "0"))
        elif _has_formula(cell) == _has_formula(cells[place]):
            cells[place].set("s", cell.get("s", "0"))  # the user may have changed its format

    # Write them all into the old sheet, in order.
    (data,) = old.iterfind("{*}sheetData")
    data.clear()
    elements = {}
    for number in sorted({*rows, *(place.row for place in cells)}):
        attributes = {**rows.get(number, {}), "r": str(number)}
        elements[number] = etree.SubElement(data, namespace(old) + "row", attributes)
    for place, cell in sorted(cells.items()):
        cell.set("r", place.a1)
        elements[place.row].append(cell)


def _attributes(row: Element) -> dict[str, str]:
    """A row's height and format. `spans`, which lists the columns in use, may be left out."""
    return {str(name): str(value) for name, value in row.items() if name != "spans"}


def _has_formula(cell: Element) -> bool:
    return cell.find("{*}f") is not None


def _move_array(cell: Element, place: Address) -> None:
    """If the cell holds an array formula, move its range to `place` and keep its size."""
    for formula in cell.iterfind("{*}f[@ref]"):
        area = Area.parse(place.sheet, formula.get("ref", ""))
        formula.set("ref", Area.at(place, area.height, area.width).a1)


def _move_widths(sheet: Element, places: Places) -> None:
    """Let each column's width go with it. The file gives widths for spans of columns."""
    for listing in sheet.iterfind("{*}cols"):
        widths = {
            places.column(column): span
            for span in listing
            for column in range(int(span.get("min", 1)), int(span.get("max", LAST_COLUMN)) + 1)
        }
        # Neighbouring columns that came from one span are joined into one again.
        listing.clear()
        previous = None
        for column, span in sorted(widths.items()):
            if span is not previous or listing[-1].get("max") != str(column - 1):
                listing.append(copy.deepcopy(previous := span))
                listing[-1].set("min", str(column))
            listing[-1].set("max", str(column))


def _merge_list(old: Element, new: Element, name: str, attribute: str) -> None:
    """Join the two sheets' lists of merged cells, or of validations.

    `name` is the list's tag, and `attribute` holds each entry's cells. A cell can be in only one
    entry, so the old entries give way to the new.
    """
    (listing,) = new.iterfind("{*}" + name)
    taken = [area for entry in listing for area in _areas(entry, attribute)]
    for old_listing in old.findall("{*}" + name):
        old.remove(old_listing)
        for entry in list(old_listing):
            free = [a.a1 for a in _areas(entry, attribute) if not any(map(a.overlap, taken))]
            if free:
                entry.set(attribute, " ".join(free))
                listing.append(entry)
    listing.set("count", str(len(listing)))
    _insert(old, listing)


def _merge_highlights(old: Element, new: Element) -> None:
    """Add each conditional format of the new sheet, unless the old one has any on those cells."""
    blocks = old.findall("{*}conditionalFormatting")
    taken = [area for block in blocks for area in _areas(block, "sqref")]
    last = max((int(rule.get("priority", 0)) for rule in old.iter("{*}cfRule")), default=0)
    for block in new.findall("{*}conditionalFormatting"):
        if not any(area.overlap(each) for area in _areas(block, "sqref") for each in taken):
            for rule in block:
                rule.set("priority", str(last + int(rule.get("priority", 1))))
            _insert(old, block)


def _areas(element: Element, attribute: str) -> Iterator[Area]:
    """The ranges that an element's attribute lists."""
    return (area_of("", a1) for a1 in element.get(attribute, "").split())


def _insert(sheet: Element, part: Element) -> None:
    """Add an element to a sheet's XML, in the place that the file format requires."""
    order = _ORDER.split()
    before = order[: order.index(etree.QName(part).localname) + 1]
    present = [each for each in sheet.iterfind("{*}*") if etree.QName(each).localname in before]
    present[-1].addnext(part)
