"""Brings up to date the copy of its points that each chart holds.

A spreadsheet program reads a chart's points from the cells, but a preview draws the saved copy. A
*part* is one of the XML files in the workbook's zip.
"""

import re

from lxml import etree

from raftxl.cells import Cell
from raftxl.errors import ErrorValue
from raftxl.formulas.addresses import Address
from raftxl.formulas.syntax import Uncalculable, parse
from raftxl.hosts.headless import references
from raftxl.hosts.headless.calculation import Calculation
from raftxl.hosts.headless.values import cell_as_text
from raftxl.xlsx.book import Book
from raftxl.xlsx.package import Element, escape, namespace

MAX_POINTS = 100_000  # of one series

_CHART = re.compile(r"/charts/[^/]+\.xml$")


def refreshed(calculation: Calculation) -> dict[str, Element]:
    """The new XML of each chart that has changed, by the name of its part."""
    package, changed = calculation.book.package, {}
    for part in filter(_CHART.search, package.parts):
        try:
            root = package.xml(part)
        except (etree.LxmlError, ValueError):
            continue  # it bears on no value, so it is left as it is
        before = etree.tostring(root)
        for source in list(root.iter("{*}numRef", "{*}strRef", "{*}multiLvlStrRef")):
            _copy_points(source, calculation)
        for minus in root.findall(".//{*}errBars/{*}minus"):
            for plus in minus.itersiblings("{*}plus"):  # openpyxl writes them out of order
                minus.addprevious(plus)
        if etree.tostring(root) != before:
            changed[part] = root
    return changed


def _copy_points(source: Element, calculation: Calculation) -> None:
    """Replace the saved points under one reference of a chart (numRef, strRef or the like).

    If its cells cannot be worked out, or it holds labels of several levels, it is left with no copy
    rather than a stale one.
    """
    prefix, kind = namespace(source), source.tag.removesuffix("Ref")
    formula, old = source.find(prefix + "f"), source.find(kind + "Cache")
    if old is not None:
        source.remove(old)
    cells = _cells(calculation.book, source.findtext(prefix + "f") or "")
    if formula is None or not cells or kind.endswith("multiLvlStr"):
        return
    copy = etree.SubElement(source, kind + "Cache")
    formula.addnext(copy)
    if old is not None:
        copy.extend(old.findall(prefix + "formatCode"))
    etree.SubElement(copy, prefix + "ptCount", val=str(len(cells)))
    for index, cell in enumerate(cells):
        if text := _text(calculation.at(cell), is_number=kind.endswith("num")):
            point = etree.SubElement(copy, prefix + "pt", idx=str(index))
            etree.SubElement(point, prefix + "v").text = text


def _cells(book: Book, formula: str) -> list[Address]:
    """The cells that a chart's reference names, or none if they are unknown or too many."""
    origin = Address(next(iter(book.sheets), ""), 1, 1)
    try:
        pieces = references.spread(book, (parse(formula),))
        areas = [references.plain_area(book, piece, origin, origin) for piece in pieces]
    except Uncalculable:
        return []
    used = [references.used_part(book, area) for area in areas if area]
    if len(used) < len(areas) or sum(area.size for area in used) > MAX_POINTS:
        return []
    return [cell for area in used for cell in area.cells()]


def _text(value: Cell, *, is_number: bool) -> str:
    """A point as the chart's XML holds it, or "" if the point is to be left out."""
    if isinstance(value, ErrorValue) or (is_number and not isinstance(value, float)):
        return ""
    return escape(cell_as_text(value))
