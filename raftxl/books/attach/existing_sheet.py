"""Reads what the user typed on a Reliability sheet that was attached before."""

import re
from collections.abc import Hashable, Sequence

from raftxl.books.attach.inputs import Listed
from raftxl.books.attach.sheet import CHAIN, HEADINGS, LINK, NAME, PLACES, AttachedContents
from raftxl.books.layout import Formula
from raftxl.books.layout.freshness import ON_OPENING
from raftxl.books.migration import attached_sheets
from raftxl.errors import RaftError, quoted
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.rewriting import in_order, tokens_in
from raftxl.formulas.syntax import Call, Token, Uncalculable, parse
from raftxl.hosts.headless import Book, references
from raftxl.notices import warn

_ENTRIES = "project subject job by checked date target_beta period method options swept low high"
_DATE = 7  # the column, from 0, of the job header's last box
_IN_A_PAIR = 3  # cells: two variables and their correlation


def attached_sheet(book: Book) -> str | None:
    chains = (references.named_area(book, name) for _, name in book.names if _plain(name) == CHAIN)
    sheets = (area.sheet for area in chains if area)
    return next((sheet for sheet in sheets if "in_margin" in named_areas(book, sheet)), None)


def own_names(book: Book, tab: str, donor: Book) -> set[str]:
    """The defined names, in lower case, that attaching made and `donor` makes again.

    Those of a sheet that the user has deleted count too, though they refer to nothing.
    """
    return {
        key
        for (scope, key), (_, definition) in book.names.items()
        if scope is None and (None, _plain(key)) in donor.names
        if "#REF!" in definition or tab in _sheets_in(definition)
    }


def named_areas(book: Book, tab: str) -> dict[str, Area]:
    keys = (key for scope, key in book.names if scope is None)
    areas = ((_plain(key), references.named_area(book, key)) for key in sorted(keys, reverse=True))
    return {name: area for name, area in areas if area and area.sheet == tab}


def sheet_columns(book: Book, tab: str) -> list[int]:
    """Where each of the sheet's own columns now stands, or 0 if the user has deleted it.

    The table of variables shows this, unless its columns have moved and the job header has not.
    """
    columns, date = variables_columns(book, tab), named_areas(book, tab).get("in_date")
    if date is None or date.left == columns[_DATE]:
        return columns
    return [date.left - _DATE + index for index in range(len(columns))]


def variables_columns(book: Book, tab: str) -> list[int]:
    """As `sheet_columns`, within the table of variables, where each is known by its heading."""
    header = list(named_areas(book, tab)["in_variables"].row(0).cells())
    columns = {str(book.constants.get(cell)).casefold(): cell.column for cell in reversed(header)}
    found = [columns.get(heading.casefold(), 0) for heading in HEADINGS]
    others = [cell.column for cell in header if cell.column not in found]
    if len(others) == found.count(0):  # their headings have been reworded
        return [column or others.pop(0) for column in found]
    if (others and not all(found)) or not found[LINK]:
        raise RaftError(
            f"The table of variables on {tab} has no column {HEADINGS[found.index(0)]}. Give that "
            "column its heading back, and attach again."
        )
    return found


def table_rows(book: Book, tab: str, name: str) -> list[list[Address]]:
    """The cells of a table's body, in the sheet's own columns."""
    body = named_areas(book, tab)[name].below()
    columns = (variables_columns if name == "in_variables" else sheet_columns)(book, tab)
    rows = range(body.top, body.bottom + 1)
    return [[Address(tab, row, column) for column in columns] for row in rows]


def read(book: Book, tab: str) -> AttachedContents:
    names = named_areas(book, tab)
    if not {"in_margin", "in_variables", "in_pairs"} <= names.keys():
        raise RaftError(
            f"The sheet {tab} has lost some of its tables. Delete it, and attach again."
        )
    margin = content(book, names["in_margin"].corner)
    contents = AttachedContents(tab, margin[1:] if isinstance(margin, Formula) else "")
    for row in table_rows(book, tab, "in_variables"):
        if variable := _variable(book, row):
            contents.variables.append(variable)
    contents.correlation = [
        [content(book, cell) for cell in row[:_IN_A_PAIR]]
        for row in table_rows(book, tab, "in_pairs")
        if has_pair(book, row)
    ]
    entries = {name: content(book, cell) for name, cell in _entries(book, tab).items()}
    given = {name: value for name, value in entries.items() if value is not None}
    contents.entries = attached_sheets.renewed_entries(given, names)
    return contents


def entered_cells(book: Book, tab: str) -> set[Address]:
    """The cells that `read` hands on to the new sheet, or names if it cannot."""
    cells = {named_areas(book, tab)["in_margin"].corner, *_entries(book, tab).values()}
    for row in table_rows(book, tab, "in_variables"):
        if is_listed(book, row):
            cells |= {row[place] for place in (LINK, *PLACES.values())}
            cells |= {row[0]} - book.formulas.keys()
    return cells | {c for row in table_rows(book, tab, "in_pairs") for c in row[:_IN_A_PAIR]}


def is_listed(book: Book, row: Sequence[Address]) -> bool:
    """Whether a row of the table of variables is in use."""
    return (
        content(book, row[LINK]) is not None
        or row[NAME] in book.constants
        or bool(_typed(book, row))
    )


def has_pair(book: Book, row: Sequence[Address]) -> bool:
    return any(content(book, cell) is not None for cell in row[:_IN_A_PAIR])


def linked_cell(book: Book, link: Address) -> Address | None:
    formula = content(book, link)
    if not isinstance(formula, Formula):
        return None
    area = references.plain_area(book, parse(formula), link, link)
    return area.corner if area and area.size == 1 else None


def content(book: Book, cell: Address) -> object:
    if cell in book.formulas:
        return Formula("=" + references.moved_text(book.formulas[cell], cell))
    return book.constants.get(cell)


def outline(book: Book, cell: Address, *, in_full: bool = False) -> Hashable:
    """A cell's content, in a form that is the same whichever program saved it.

    Unless `in_full`, it is also the same wherever a formula's cells stand and however many they
    are, so it leaves out the addresses and the digits in texts.
    """
    if not isinstance(formula := content(book, cell), Formula):
        return formula
    try:
        tree = parse(formula)
    except Uncalculable:
        return formula
    match tree:
        case (Call("IF", ((Token("name", name),), inner)),) if _plain(name) == ON_OPENING:
            tree = inner
    words = []
    for node in in_order(tree):
        if isinstance(node, Call):
            words.append(node.name)
        elif in_full:
            words.append(node.prefix + node.text.replace("$", ""))
        elif node.kind != "cells":
            words.append(re.sub("[0-9]+", "", node.text) if node.kind == "text" else node.text)
    return tuple(_plain(word.casefold()) for word in words)


def _variable(book: Book, row: Sequence[Address]) -> Listed | None:
    label = str(book.constants.get(row[0]) or book.saved.get(row[0]) or "")
    typed = _typed(book, row)
    if cell := linked_cell(book, row[LINK]):
        return Listed(cell, label, typed)
    if typed:
        values = ", ".join(f"{column} {quoted(value)}" for column, value in typed.items())
        warn(
            f"The variable in row {row[0].row}, {label or 'with no description'}, has no cell "
            f"under “Its cell”, and is left out. It had {values}."
        )
    return None


def _typed(book: Book, row: Sequence[Address]) -> dict[str, object]:
    typed = {column: content(book, row[place]) for column, place in PLACES.items()}
    if typed["mean"] == content(book, row[LINK]) or "ISBLANK" in str(typed["mean"]):
        del typed["mean"]
    return {column: value for column, value in typed.items() if value is not None}


def _entries(book: Book, tab: str) -> dict[str, Address]:
    """The single inputs, but for the ends of the sweep while they have the sheet's own formulas."""
    names = named_areas(book, tab)
    cells = {key: names[key].corner for name in _ENTRIES.split() if (key := f"in_{name}") in names}
    return {
        name: cell
        for name, cell in cells.items()
        if not (cell in book.formulas and "in_swept" in book.formulas[cell].text)
    }


def _plain(name: str) -> str:
    """Without the number that it was given if the workbook had such a name already."""
    return re.sub(r"_[0-9]+$", "", name)


def _sheets_in(definition: str) -> set[str]:
    return {token.prefix for token in tokens_in(definition, "cells", "name", "error")}
