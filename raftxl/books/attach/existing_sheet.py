"""Reads a Reliability sheet that was attached before: its tables, and what the user entered.

The user may since have inserted, moved or deleted rows and columns, so everything is found through
defined names and headings. `tab` is the sheet's name. The sheet's *own* columns are the nine that
attaching laid out. A variable's *link* is the formula under "Its cell", which refers to its cell in
the user's workbook. A *pair* is a row of the table of correlations.
"""

import re
from collections.abc import Hashable, Sequence

from raftxl.books.attach.inputs import Listed
from raftxl.books.attach.sheet import (
    CHAIN,
    HEADINGS,
    LINK,
    NAME,
    PLACES,
    AttachedContents,
    spare_mean,
    sweep_end,
)
from raftxl.books.layout import Formula
from raftxl.books.layout.freshness import ON_OPENING
from raftxl.books.migration import attached_sheets
from raftxl.errors import RaftError, quoted
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.rewriting import in_order, tokens_in
from raftxl.formulas.syntax import Call, Token, Uncalculable, parse
from raftxl.hosts.headless import Book, references
from raftxl.notices import warn

# The sheet's one-cell inputs, each by its defined name without "in_".
_ENTRIES = "project subject job by checked date target_beta period method options swept low high"
_DATE = 7  # the column, from 0, of the date's cell in the job's heading
_IN_A_PAIR = 3  # cells: two variables and their correlation


def attached_sheet(book: Book) -> str | None:
    """The name of the workbook's Reliability sheet, or None if it has none."""
    chains = (
        references.named_area(book, name) for _, name in book.names if _unnumbered(name) == CHAIN
    )
    sheets = (area.sheet for area in chains if area)
    return next((sheet for sheet in sheets if "in_margin" in named_areas(book, sheet)), None)


def own_names(book: Book, tab: str, donor: Book) -> set[str]:
    """The defined names, in lower case, that attaching made and that `donor` makes again.

    `donor` is the workbook that holds the new sheet. Here "own" means raftxl's, and not the user's.
    The names of a sheet that the user has deleted count too, though they refer to nothing.
    """
    return {
        key
        for (scope, key), (_, definition) in book.names.items()
        if scope is None and (None, _unnumbered(key)) in donor.names
        if "#REF!" in definition or tab in _sheets_in(definition)
    }


def named_areas(book: Book, tab: str) -> dict[str, Area]:
    """The cells of each defined name on the sheet, by its name less any suffix such as "_2"."""
    keys = (key for scope, key in book.names if scope is None)
    areas = (
        (_unnumbered(key), references.named_area(book, key)) for key in sorted(keys, reverse=True)
    )
    return {name: area for name, area in areas if area and area.sheet == tab}


def sheet_columns(book: Book, tab: str) -> list[int]:
    """The present number of each of the sheet's own columns, or 0 if it is gone.

    The table of variables shows this, if the user inserted or deleted whole columns. But if the
    date's cell, in the job's heading, is no longer in line with that table, then only the table has
    changed. The columns are then counted from the date's cell.
    """
    columns, date = variables_columns(book, tab), named_areas(book, tab).get("in_date")
    if date is None or date.left == columns[_DATE]:
        return columns
    return [date.left - _DATE + index for index in range(len(columns))]


def variables_columns(book: Book, tab: str) -> list[int]:
    """The number of the column in which each of `HEADINGS` now stands, or 0 if it is gone.

    This holds within the table of variables, where each column is known by its heading. The sheet
    is refused if the column of links is gone, or if it cannot be told which column is which.
    """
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
    """The cells of each row below the header of the table `name`, in the sheet's own columns."""
    body = named_areas(book, tab)[name].below()
    columns = (variables_columns if name == "in_variables" else sheet_columns)(book, tab)
    rows = range(body.top, body.bottom + 1)
    return [[Address(tab, row, column) for column in columns] for row in rows]


def read(book: Book, tab: str) -> AttachedContents:
    """The margin, variables, correlations and one-cell inputs that the sheet now holds."""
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
    """The cells whose contents `read` hands on to the new sheet, or warns of if it cannot."""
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
    """Whether a row of the table of correlations is in use."""
    return any(content(book, cell) is not None for cell in row[:_IN_A_PAIR])


def linked_cell(book: Book, link: Address) -> Address | None:
    """The cell to which the formula in the cell `link` refers, if it is a plain link to one."""
    formula = content(book, link)
    if not isinstance(formula, Formula):
        return None
    area = references.plain_area(book, parse(formula), link, link)
    return area.corner if area and area.size == 1 else None


def content(book: Book, cell: Address) -> object:
    """What a cell holds: a `Formula`, a typed value, or None."""
    if cell in book.formulas:
        return Formula("=" + references.moved_text(book.formulas[cell], cell))
    return book.constants.get(cell)


def comparable_content(book: Book, cell: Address, *, in_full: bool = False) -> Hashable:
    """A cell's content, in a form for comparison that is the same whichever program saved it.

    A typed value is returned as it is, and a formula as a tuple of its words. Unless `in_full`,
    those leave out the addresses and the digits in texts. The form is then the same wherever the
    formula's cells stand, and however many they are.
    """
    if not isinstance(formula := content(book, cell), Formula):
        return formula
    try:
        tree = parse(formula)
    except Uncalculable:
        return formula
    match tree:  # leave out the IF that only makes a formula calculate as the workbook opens
        case (Call("IF", ((Token("name", name),), inner)),) if _unnumbered(name) == ON_OPENING:
            tree = inner
    words = []
    for node in in_order(tree):
        if isinstance(node, Call):
            words.append(node.name)
        elif in_full:
            words.append(node.prefix + node.text.replace("$", ""))
        elif node.kind != "cells":
            words.append(re.sub("[0-9]+", "", node.text) if node.kind == "text" else node.text)
    return tuple(_unnumbered(word.casefold()) for word in words)


def _variable(book: Book, row: Sequence[Address]) -> Listed | None:
    """The variable in a row of the table, or None if the row is linked to no cell."""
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
    """The mean and scatter that the user has typed in a variable's row, by column.

    A mean is left out if it is raftxl's own: a copy of the link, or the formula of a spare row.
    """
    typed = {column: content(book, row[place]) for column, place in PLACES.items()}
    if typed["mean"] in (content(book, row[LINK]), spare_mean(row[LINK].a1)):
        del typed["mean"]
    return {column: value for column, value in typed.items() if value is not None}


def _entries(book: Book, tab: str) -> dict[str, Address]:
    """The cell of each one-cell input, by its defined name.

    An end of the sweep is left out while it still has the formula that raftxl wrote.
    """
    names = named_areas(book, tab)
    cells = {key: names[key].corner for name in _ENTRIES.split() if (key := f"in_{name}") in names}
    return {name: cell for name, cell in cells.items() if not _is_own_sweep_end(book, name, cell)}


def _is_own_sweep_end(book: Book, name: str, cell: Address) -> bool:
    """Whether the input `name` is an end of the sweep, and its `cell` has raftxl's own formula."""
    sign = {"in_low": "-", "in_high": "+"}.get(name)
    formula = re.sub(r"\bin_swept_[0-9]+", "in_swept", str(content(book, cell)))
    columns = re.search(r"INDEX\(([^,]+),MATCH\(in_swept,([^,]+),", formula)
    return bool(sign and columns and formula == sweep_end(columns[1], columns[2], sign))


def _unnumbered(name: str) -> str:
    """A defined name without the number that it got if the workbook had that name already."""
    return re.sub(r"_[0-9]+$", "", name)


def _sheets_in(definition: str) -> set[str]:
    """The sheets to which a name's definition refers."""
    return {token.prefix for token in tokens_in(definition, "cells", "name", "error")}
