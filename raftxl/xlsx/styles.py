"""Adds a sheet's cell styles to another workbook's, after those that it has."""

import copy

from lxml import etree

from raftxl.xlsx.package import Element, namespace

_ORDER = (
    "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
)
_FIRST_OWN_FORMAT = 164  # lower numbers are built in


def merge_styles(styles: Element, donor: Element, sheet: Element) -> None:
    """Changes `styles`, and renumbers the styles in `sheet` to match."""
    places = {
        attribute: [_place(styles, name, item) for item in _list(donor, name)]
        for attribute, name in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders"))
    }
    formats = {
        item.get("numFmtId", ""): _format_number(styles, item.get("formatCode", ""))
        for item in _list(donor, "numFmts")
    }
    cell_styles = []
    for style in _list(donor, "cellXfs"):
        for attribute, numbers in places.items():
            style.set(attribute, numbers[int(style.get(attribute, 0))])
        number = style.get("numFmtId", "0")
        style.set("numFmtId", formats.get(number, number))
        style.set("xfId", "0")
        for part in ("Font", "Fill", "Border", "NumberFormat", "Alignment"):
            style.set(f"apply{part}", "1")
        cell_styles.append(_place(styles, "cellXfs", style))
    conditional = [_place(styles, "dxfs", item) for item in _list(donor, "dxfs")]
    for tag, attribute, numbers in (("c", "s", cell_styles), ("cfRule", "dxfId", conditional)):
        for element in sheet.iterfind(f".//{{*}}{tag}[@{attribute}]"):
            element.set(attribute, numbers[int(element.get(attribute, 0))])


def _list(styles: Element, name: str) -> Element:
    found = styles.find("{*}" + name)
    if found is None:
        earlier = _ORDER.partition(name)[0].split()
        place = sum(etree.QName(child).localname in earlier for child in styles.iterfind("{*}*"))
        styles.insert(place, found := styles.makeelement(namespace(styles) + name))
    return found


def _place(styles: Element, name: str, item: Element) -> str:
    """The item's number in a list, to which it is added unless attaching before did so."""
    items, wanted = _list(styles, name), _shape(item)
    for index in reversed(range(max(len(items) - 200, 0), len(items))):
        if _shape(items[index]) == wanted:
            return str(index)
    items.append(copy.deepcopy(item))
    items.set("count", str(len(items)))
    return str(len(items) - 1)


def _shape(item: Element) -> list[object]:
    return [(each.tag, dict(each.items())) for each in item.iter()]


def _format_number(styles: Element, code: str) -> str:
    formats = _list(styles, "numFmts")
    known = {item.get("formatCode"): item.get("numFmtId", "") for item in formats}
    if code in known:
        return known[code]
    used = [int(each.get("numFmtId", 0)) for each in styles.iterfind(".//{*}numFmt")]
    number = str(max([_FIRST_OWN_FORMAT - 1, *used]) + 1)
    etree.SubElement(formats, namespace(styles) + "numFmt", numFmtId=number, formatCode=code)
    formats.set("count", str(len(formats)))
    return number
