"""Moves a sheet, with its styles, charts and names, into another workbook's file.

The other sheets, and their charts and macros, stay byte for byte as they were.
"""

import copy
from collections.abc import Callable, Collection

from lxml import etree

from raftxl.errors import RaftError
from raftxl.formulas.rewriting import tokens_in, with_tokens
from raftxl.formulas.syntax import Token
from raftxl.xlsx.book import Book
from raftxl.xlsx.package import Element, Package, namespace
from raftxl.xlsx.parts import RELATIONS, EditedPackage, first_free
from raftxl.xlsx.styles import merge_styles

_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")

Merge = Callable[[Element, Element], None]


def graft(
    book: Book, donor: Book, dropped: Collection[str], merge: Merge | None = None
) -> tuple[Package, dict[str, str]]:
    """The file with the donor's one sheet, and the new spelling of each name that was taken.

    The `dropped` defined names make way for the donor's. Where the workbook has the sheet already,
    give `merge`, which is handed the XML of both and changes the first.
    """
    ((tab, source),) = donor.sheets.items()
    workbook, sheet = book.package.xml(book.part), donor.package.xml(source)
    if namespace(workbook) != namespace(sheet):
        raise RaftError("The workbook is in Strict Open XML. Save it as an ordinary .xlsx.")
    taken = {key for _, key in book.names} - set(dropped)
    ours = [key for scope, key in donor.names if scope is None]
    renamed = {name: first_free(name + "_{}", taken, 2) for name in ours if name in taken}
    for formula in sheet.iterfind(".//{*}f"):
        formula.text = _respelt(formula.text or "", renamed)
    _inline_strings(donor, sheet)

    files = EditedPackage(book.package)
    styles = book.package.related(book.part, "styles")
    own_styles = donor.package.related(donor.part, "styles")[0]
    if styles:
        files.changed[styles[0]] = book.package.xml(styles[0])
        merge_styles(files.changed[styles[0]], donor.package.xml(own_styles), sheet)
    else:
        files.copy(donor.package, own_styles, "xl/styles.xml")
        files.relate(book.part, "styles", "xl/styles.xml")
    if merge:
        part = book.sheets[tab]
        files.changed[part] = book.package.xml(part)
        merge(files.changed[part], sheet)
    else:
        part = files.free_name("xl/worksheets/sheet{}.xml")
        _add_tab(workbook, tab, files.relate(book.part, "worksheet", part))
        files.copy(donor.package, source, part)
        files.changed[part] = sheet
        for view in sheet.iterfind("{*}sheetViews/{*}sheetView"):
            view.attrib.pop("tabSelected", "")  # two selected sheets would be edited as a group
    _define_names(workbook, donor, dropped, renamed)
    files.changed[book.part] = workbook
    # Excel calls a file damaged if its calculation chain lists a cell that has no formula.
    return files.package().without(book.part, "calcChain"), renamed


def _respelt(formula: str, renamed: dict[str, str]) -> str:
    """The formula with the new spelling of each defined name that had to be renamed."""
    if not any(token.text in renamed for token in tokens_in(formula, "name")):
        return formula

    def spelling(token: Token) -> str:
        if token.prefix:  # a name of the user's, which holds on one sheet only
            return formula[token.start : token.end]
        return renamed.get(token.text, token.text)

    return with_tokens(formula, "name", spelling)


def _inline_strings(donor: Book, sheet: Element) -> None:
    """So that the workbook's own table of strings needs no change."""
    parts = donor.package.related(donor.part, "sharedStrings")
    strings = [item for part in parts for item in donor.package.xml(part)]
    for cell in sheet.iterfind(".//{*}c[@t='s']"):
        text = copy.deepcopy(strings[int(cell[0].text or "")])
        text.tag = namespace(sheet) + "is"
        cell.replace(cell[0], text)
        cell.set("t", "inlineStr")


def _add_tab(workbook: Element, tab: str, link: str) -> None:
    tabs = workbook.findall("{*}sheets")[0]
    number = max(int(each.get("sheetId", 0)) for each in tabs) + 1
    attributes = {"name": tab, "sheetId": str(number), f"{{{RELATIONS}}}id": link}
    etree.SubElement(tabs, namespace(workbook) + "sheet", attributes)


def _define_names(
    workbook: Element, donor: Book, dropped: Collection[str], renamed: dict[str, str]
) -> None:
    prefix, (tab,) = namespace(workbook), donor.sheets
    place = str([each.get("name") for each in workbook.findall("{*}sheets")[0]].index(tab))
    names = workbook.find("{*}definedNames")
    if names is None:
        names = workbook.makeelement(prefix + "definedNames")
        [e for name in _BEFORE_NAMES for e in workbook.findall(prefix + name)][-1].addnext(names)
    for name in list(names):
        if name.get("localSheetId") is None and name.get("name", "").casefold() in dropped:
            names.remove(name)
    local = {name.get("name", "").casefold() for name in names if name.get("localSheetId") == place}
    for (scope, key), (spelling, definition) in donor.names.items():
        if scope and key in local:
            continue  # the user's print area has followed its cells
        name = etree.SubElement(names, prefix + "definedName", name=renamed.get(key, spelling))
        name.text = definition
        if scope:
            name.set("localSheetId", place)
