"""Adds a sheet's cell styles to another workbook's, after those that it has.

A workbook keeps numbered lists of fonts, fills, borders and number formats. A cell's style, in the
list `cellXfs`, has an index into each of those, and a cell holds the index of its style. The looks
of conditional formats are in the list `dxfs`. So a sheet that moves to another workbook needs its
styles added there, and all these indices changed.
"""

import copy

from lxml import etree

from raftxl.xlsx.package import Element, namespace

# The order in which the file format wants the lists.
_ORDER = (
    "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
)
_FIRST_OWN_FORMAT = 164  # lower numbers are built in
# How many items at the end of a list are searched for one that is alike. If the sheet was copied
# in before, its styles are at the end, and a workbook may have many thousands before them.
_ITEMS_SEARCHED = 200


def merge_styles(styles: Element, donor: Element, sheet: Element) -> None:
    """Add the donor's styles to `styles`, and renumber those that `sheet` uses to match.

    All three are XML, and are changed in place. `sheet` comes from the workbook whose styles are
    `donor`.
    """
    # Add the fonts, fills, borders and number formats, and note the number that each now has.
    new_numbers = {
        attribute: [_index_in(styles, name, item) for item in _list(donor, name)]
        for attribute, name in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders"))
    }
    formats = {
        item.get("numFmtId", ""): _format_number(styles, item.get("formatCode", ""))
        for item in _list(donor, "numFmts")
    }
    # Add the styles that are made of them.
    cell_styles = []
    for style in _list(donor, "cellXfs"):
        for attribute, numbers in new_numbers.items():
            style.set(attribute, numbers[int(style.get(attribute, 0))])
        number = style.get("numFmtId", "0")
        style.set("numFmtId", formats.get(number, number))
        style.set("xfId", "0")
        for part in ("Font", "Fill", "Border", "NumberFormat", "Alignment"):
            style.set(f"apply{part}", "1")
        cell_styles.append(_index_in(styles, "cellXfs", style))
    conditional = [_index_in(styles, "dxfs", item) for item in _list(donor, "dxfs")]
    # Give the cells and the conditional formats their new numbers.
    for tag, attribute, numbers in (("c", "s", cell_styles), ("cfRule", "dxfId", conditional)):
        for element in sheet.iterfind(f".//{{*}}{tag}[@{attribute}]"):
            element.set(attribute, numbers[int(element.get(attribute, 0))])


def _list(styles: Element, name: str) -> Element:
    """The list of that name among the styles. If there is none, it is added in its proper place."""
    found = styles.find("{*}" + name)
    if found is None:
        before = _ORDER.partition(name)[0].split()
        place = sum(etree.QName(child).localname in before for child in styles.iterfind("{*}*"))
        styles.insert(place, found := styles.makeelement(namespace(styles) + name))
    return found


def _index_in(styles: Element, name: str, item: Element) -> str:
    """The item's index, as text, in the list of that name.

    The item is appended to the list unless one like it is among the last `_ITEMS_SEARCHED`.
    """
    items, wanted = _list(styles, name), _outline(item)
    for index in reversed(range(max(len(items) - _ITEMS_SEARCHED, 0), len(items))):
        if _outline(items[index]) == wanted:
            return str(index)
    items.append(copy.deepcopy(item))
    items.set("count", str(len(items)))
    return str(len(items) - 1)


def _outline(item: Element) -> list[object]:
    """An element's tags and attributes, by which two styles are compared."""
    return [(each.tag, dict(each.items())) for each in item.iter()]


def _format_number(styles: Element, code: str) -> str:
    """The number of a number format, such as "0.00", which is added if the workbook lacks it."""
    formats = _list(styles, "numFmts")
    known = {item.get("formatCode"): item.get("numFmtId", "") for item in formats}
    if code in known:
        return known[code]
    used = [int(each.get("numFmtId", 0)) for each in styles.iterfind(".//{*}numFmt")]
    number = str(max([_FIRST_OWN_FORMAT - 1, *used]) + 1)
    etree.SubElement(formats, namespace(styles) + "numFmt", numFmtId=number, formatCode=code)
    formats.set("count", str(len(formats)))
    return number
