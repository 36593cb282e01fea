"""Moves what is fixed to the cells of a Reliability sheet: comments, links, rules and drawings.

This is for a sheet that is attached again, and `places` says where each of its cells goes. A *rule*
is a conditional format or a validation. A *part* is one file within the xlsx archive.
"""

import re

from raftxl.books.attach.places import Places
from raftxl.formulas.addresses import Address, Area, area_of
from raftxl.notices import warn
from raftxl.xlsx.package import Element, Package

# The kinds of part that hold comments, and the elements that are fixed to one cell or are rules.
_COMMENT_PARTS = ("comments", "threadedComment")
_ON_ONE_CELL = ("{*}comment", "{*}threadedComment", "{*}hyperlink")
_RULES = ("conditionalFormatting", "dataValidation")

# The boxes of comments are in VML, which Excel does not always write as well-formed XML.
_BOX = re.compile(r"<(?:\w+:)?ClientData\b.*?</(?:\w+:)?ClientData>", re.DOTALL)
_BOX_FIELD = re.compile(r"(<(?:\w+:)?(Row|Column|Anchor)>)([^<]*)")


def annotated_rows(package: Package, sheet: str) -> set[int]:
    """The rows that have a comment or a link. `sheet` is the sheet's part."""
    parts = [sheet, *(part for kind in _COMMENT_PARTS for part in package.related(sheet, kind))]
    notes = (note for part in parts for note in package.xml(part).iter(*_ON_ONE_CELL))
    return {area_of("", note.get("ref", "")).top for note in notes}


def anchored(package: Package, sheet: str, places: Places) -> Package:
    """The file with all that is fixed to the cells of the part `sheet` in its new place."""
    kinds = (*_COMMENT_PARTS, "drawing", "table", "pivotTable")
    parts = [sheet, *(part for kind in kinds for part in package.related(sheet, kind))]
    roots = {part: package.xml(part) for part in parts}
    for root in roots.values():
        _move_ranges(root, places)
        for start in root.iterfind(".//{*}from"):
            _move_drawing(start, places)
    boxes = {
        part: _BOX.sub(lambda box: _moved_box(box[0], places), text).encode("latin-1")
        for part in package.related(sheet, "vmlDrawing")
        if (text := package.parts[part].decode("latin-1"))
    }
    return Package({**package.parts, **boxes}).with_parts(roots)


def _move_ranges(root: Element, places: Places) -> None:
    """Move the cells to which each comment, link, rule and merge in a part's XML applies.

    One whose cells have all gone is removed, with a warning if it is a rule. But one that holds its
    cells in an element named sqref stays where it was.
    """
    notes = set(root.iter(*_ON_ONE_CELL))
    for element in list(root.iter("{*}*")):
        name = element.tag.rpartition("}")[2]
        attribute = next((each for each in ("ref", "sqref") if element.get(each)), None)
        if name == "sqref":  # as newer rules and sparklines have it
            element.text = _moved_ranges(element.text or "", places) or element.text
        elif attribute is None or name in ("f", "dimension", "selection"):
            continue
        elif element in notes:
            area = area_of(places.tab, element.get("ref", ""))
            place = places.cell(area.corner)
            assert place  # its row was set aside, if need be
            element.set("ref", Area.at(place, area.height, area.width).a1)
        elif moved := _moved_ranges(element.get(attribute, ""), places):
            element.set(attribute, moved)
        elif (parent := element.getparent()) is not None:
            parent.remove(element)
            if not len(parent) and (above := parent.getparent()) is not None:
                above.remove(parent)  # an empty list is not valid
            if name in _RULES:
                warn(
                    f"A rule on {places.tab}!{element.get(attribute)} is not kept, because those "
                    "cells have gone."
                )


def _moved_ranges(ranges: str, places: Places) -> str:
    """A list of ranges with spaces between, such as "A1 B2:C3", with each moved or left out."""
    moved = (places.area(area_of(places.tab, a1)) for a1 in ranges.split())
    return " ".join(area.a1 for area in moved if area)


def _move_drawing(start: Element, places: Places) -> None:
    """Move a chart or picture with its top left corner, and keep its size.

    `start` is the XML of that corner, in which rows and columns count from 0.
    """
    row, column = (int(start.findtext(tag) or 0) + 1 for tag in ("{*}row", "{*}col"))
    shifts = {"{*}row": places.nearest_row(row) - row, "{*}col": places.column(column) - column}
    for corner in (start, *start.itersiblings("{*}to")):
        for tag, shift in shifts.items():
            for index in corner.iterfind(tag):
                index.text = str(int(index.text or 0) + shift)


def _moved_box(box: str, places: Places) -> str:
    """The text that places a comment's box or a control, changed so that it moves with its cell.

    A comment's box names its cell, whereas a control has only its corners. Both count from 0.
    """
    fields = {name: text for _, name, text in _BOX_FIELD.findall(box)}
    # The column, an offset, the row and an offset: for the top left corner, and then the other.
    anchor = [int(number) for number in re.findall(r"-?[0-9]+", fields.get("Anchor", ""))]
    if "Row" in fields and "Column" in fields:
        cell = Address(places.tab, int(fields["Row"]) + 1, int(fields["Column"]) + 1)
        place = places.cell(cell) or cell
    elif anchor:
        cell = Address(places.tab, anchor[2] + 1, anchor[0] + 1)
        place = Address(places.tab, places.nearest_row(cell.row), places.column(cell.column))
    else:
        return box
    shifts = (place.column - cell.column, 0, place.row - cell.row, 0) * 2
    moved = (max(number + shift, 0) for number, shift in zip(anchor, shifts, strict=False))
    fields = {
        "Row": str(place.row - 1),
        "Column": str(place.column - 1),
        "Anchor": ", ".join(map(str, moved)),
    }
    return _BOX_FIELD.sub(lambda field: field[1] + fields[field[2]], box)
