"""Copies a sheet, with its styles, charts and names, into another workbook's file.

The *donor* is a workbook that holds only that sheet, and a *tab* is a sheet's name. The other
sheets, and their charts and macros, stay byte for byte as they were. A *part* is one file within
the xlsx archive, and the *main part* lists the sheets and the defined names.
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

# The elements of the main part that the file format wants before the defined names.
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")

Merge = Callable[[Element, Element], None]


def graft(
    book: Book, donor: Book, dropped: Collection[str], merge: Merge | None = None
) -> tuple[Package, dict[str, str]]:
    """Put the donor's one sheet into `book`.

    Args:
        dropped: the workbook's defined names, in lower case, that make way for the donor's. If it
            has any other name that the donor has too, the donor's gets a number, as in out_beta_2.
        merge: for a workbook that has a sheet of that name already. It is handed the XML of that
            sheet and of the donor's, and changes the first.

    Returns:
        The new file, and the new spelling of each of the donor's names that got a number.
    """
    ((tab, source),) = donor.sheets.items()
    workbook, sheet = book.package.xml(book.part), donor.package.xml(source)
    if namespace(workbook) != namespace(sheet):
        raise RaftError("The workbook is in Strict Open XML. Save it as an ordinary .xlsx.")

    # Make the sheet independent of the donor's defined names and table of texts.
    taken = {key for _, key in book.names} - set(dropped)
    ours = [key for scope, key in donor.names if scope is None]
    renamed = {name: first_free(name + "_{}", taken, 2) for name in ours if name in taken}
    for formula in sheet.iterfind(".//{*}f"):
        formula.text = _respelt(formula.text or "", renamed)
    _inline_strings(donor, sheet)

    # Bring its styles, or all of the donor's if the workbook has none.
    files = EditedPackage(book.package)
    styles = book.package.related(book.part, "styles")
    own_styles = donor.package.related(donor.part, "styles")[0]
    if styles:
        files.changed[styles[0]] = book.package.xml(styles[0])
        merge_styles(files.changed[styles[0]], donor.package.xml(own_styles), sheet)
    else:
        files.copy(donor.package, own_styles, "xl/styles.xml")
        files.relate(book.part, "styles", "xl/styles.xml")

    # Bring the sheet itself, and its names.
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
    """Put each text of the donor's sheet into its own cell, in place of its number in a table.

    The workbook's own table of texts then needs no change.
    """
    parts = donor.package.related(donor.part, "sharedStrings")
    strings = [item for part in parts for item in donor.package.xml(part)]
    for cell in sheet.iterfind(".//{*}c[@t='s']"):
        text = copy.deepcopy(strings[int(cell[0].text or "")])
        text.tag = namespace(sheet) + "is"
        cell.replace(cell[0], text)
        cell.set("t", "inlineStr")


def _add_tab(workbook: Element, tab: str, link: str) -> None:
    """List a new sheet last in the workbook's main part. `link` is the id of its relation."""
    tabs = workbook.findall("{*}sheets")[0]
    number = max(int(each.get("sheetId", 0)) for each in tabs) + 1
    attributes = {"name": tab, "sheetId": str(number), f"{{{RELATIONS}}}id": link}
    etree.SubElement(tabs, namespace(workbook) + "sheet", attributes)


def _define_names(
    workbook: Element, donor: Book, dropped: Collection[str], renamed: dict[str, str]
) -> None:
    """Remove the `dropped` names from the workbook's main part, and add the donor's."""
    prefix, (tab,) = namespace(workbook), donor.sheets
    place = str([each.get("name") for each in workbook.findall("{*}sheets")[0]].index(tab))
    names = workbook.find("{*}definedNames")
    if names is None:
        names = workbook.makeelement(prefix + "definedNames")
        before = [each for tag in _BEFORE_NAMES for each in workbook.findall(prefix + tag)]
        before[-1].addnext(names)
    for name in list(names):
        if name.get("localSheetId") is None and name.get("name", "").casefold() in dropped:
            names.remove(name)
    local = {name.get("name", "").casefold() for name in names if name.get("localSheetId") == place}
    for (scope, key), (spelling, definition) in donor.names.items():
        if scope and key in local:
            continue  # keep the sheet's own name, such as a print area that the user has changed
        name = etree.SubElement(names, prefix + "definedName", name=renamed.get(key, spelling))
        name.text = definition
        if scope:
            name.set("localSheetId", place)
