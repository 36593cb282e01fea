"""Fits a calculated workbook's pages to what it now holds.

A cell named `calc_print_…` gives its sheet's print area, as text such as "A1:L140", so that spare
rows are not printed. The row of a range named `calc_fit_…` is deepened until its text fits.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from raftxl.books.layout import measure, styles
from raftxl.formulas.addresses import Area, quote_sheet
from raftxl.hosts.headless import Book, Calculation, references
from raftxl.xlsx.book import rows_of
from raftxl.xlsx.package import Element

_RANGES = re.compile(r"[A-Z]+\d+:[A-Z]+\d+(,[A-Z]+\d+:[A-Z]+\d+)*")
_PIXELS_PER_CHARACTER, _TALLEST_ROW = 7, 409


def fitted(book: Book, calculation: Calculation) -> Book:
    changed: dict[str, Element] = {}
    for name, area in _named(book, "calc_fit_"):
        part = book.sheets[area.sheet]
        root = changed[part] = changed[part] if part in changed else book.package.xml(part)
        size = 1.04 * styles.VERDICT.size if name.endswith("verdict") else styles.LABEL.size
        _deepen(root, area, str(calculation.at(area.corner) or ""), size)
    wanted = {a.sheet: str(calculation.at(a.corner)) for _, a in _named(book, "calc_print_")}
    if wanted:
        changed[book.part] = _with_print_areas(book.package.xml(book.part), wanted)
    return replace(book, package=book.package.with_parts(changed)) if changed else book


def _named(book: Book, prefix: str) -> Iterator[tuple[str, Area]]:
    for scope, name in book.names:
        if name.startswith(prefix) and (area := references.named_area(book, name, scope)):
            yield name, area


def _deepen(root: Element, area: Area, text: str, size: float) -> None:
    characters = sum(
        float(span.get("width", 0))
        for span in root.iterfind("{*}cols/{*}col")
        for column in range(area.left, area.right + 1)
        if int(span.get("min", 0)) <= column <= int(span.get("max", 0))
    )
    row = dict(rows_of(root)).get(area.top)
    if row is not None and characters > 10:
        lines = measure.count_lines(text, characters * _PIXELS_PER_CHARACTER, size)
        height = max(measure.height_of(lines, size), float(row.get("ht", 0)))
        row.set("ht", f"{min(height, _TALLEST_ROW):g}")


def _with_print_areas(root: Element, wanted: dict[str, str]) -> Element:
    sheets = [sheet.get("name", "") for sheet in root.iterfind("{*}sheets/{*}sheet")]
    for name in root.iterfind("{*}definedNames/{*}definedName[@name='_xlnm.Print_Area']"):
        sheet = sheets[int(name.get("localSheetId", 0))]
        if _RANGES.fullmatch(wanted.get(sheet, "")):
            fixed = re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", wanted[sheet])
            name.text = ",".join(f"{quote_sheet(sheet)}!{each}" for each in fixed.split(","))
    return root
