"""Works out the cells that an address, a defined name or a table's column stands for.

Many functions take two cells. `here` is the cell being calculated. `written_at` is the cell for
which the formula's text was written, and relative addresses move by the difference. The two differ
for a *shared formula*, which a file stores once for many cells, and within a defined name, whose
text is written for A1. A token's *prefix* is what stands before its "!".
"""

import re

from raftxl.formulas.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Address,
    Area,
    column_letters,
    column_number,
)
from raftxl.formulas.rewriting import sheet_as_written, with_tokens
from raftxl.formulas.syntax import (
    Call,
    Expression,
    Token,
    Uncalculable,
    as_text,
    as_typed,
    parse,
)
from raftxl.xlsx.book import Book, ExcelTable, StoredFormula

# The functions that ask where cells are, or what is typed in them, and not for their values.
ABOUT_CELLS = ("ROW", "COLUMN", "ROWS", "COLUMNS", "FORMULATEXT", "ISFORMULA", "ANCHORARRAY")

# One end of an address: the $ and the letters of its column, and the $ and the digits of its row.
_END = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
# One item in square brackets of a structured reference, such as [#Totals] or [dead].
_SPECIFIER = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


def refuse_link(prefix: str) -> None:
    """Refuse a reference to another workbook. The prefix [0] means the workbook itself."""
    if "[" in prefix.removeprefix("[0]"):
        raise Uncalculable("it reads another workbook, and links are not followed")


def cell_areas(book: Book, token: Token, here: Address, written_at: Address) -> list[Area]:
    """The cells of an address: an area for each sheet that it spans, or none if one is gone."""
    refuse_link(token.prefix)
    down, right = here.row - written_at.row, here.column - written_at.column
    rows, columns = [], []
    for end in token.text.split(":"):
        column_fixed, letters, row_fixed, digits = _END.findall(end)[0]
        if letters:
            columns.append(_moved(column_number(letters), column_fixed, right, LAST_COLUMN))
        if digits:
            rows.append(_moved(int(digits), row_fixed, down, LAST_ROW))
    rows, columns = rows or [1, LAST_ROW], columns or [1, LAST_COLUMN]
    sheets = _sheets(book, token.prefix.removeprefix("[0]")) if token.prefix else [here.sheet]
    return [Area.spanning(sheet, rows, columns) for sheet in sheets]


def _moved(index: int, fixed: str, shift: int, last: int) -> int:
    """A row's or a column's number after a shift, wrapped at `last`. A "$" keeps it fixed."""
    return index if fixed else (index + shift - 1) % last + 1  # a relative name wraps round


def _sheets(book: Book, prefix: str) -> list[str]:
    """The sheets that a prefix such as Sheet1:Sheet3 spans, or none if either end is unknown."""
    order = list(book.sheets)
    ends = [book.find_sheet(name) for name in prefix.split(":")]
    places = [order.index(sheet) for sheet in ends if sheet]
    return order[min(places) : max(places) + 1] if len(places) == len(ends) else []


def named_area(book: Book, name: str, sheet: str | None = None) -> Area | None:
    """The cells of a defined name as seen from `sheet`, or None unless it is a plain reference."""
    try:
        match parse(book.definition(name, sheet) or ""):
            case (Token("cells") as token,) if token.prefix:
                origin = Address("", 1, 1)
                areas = cell_areas(book, token, origin, origin)
                return areas[0] if len(areas) == 1 else None
            case (Token("table") as token,):
                return table_area(book, token.text, Address("", 1, 1))
    except Uncalculable:
        pass
    return None


def plain_area(book: Book, tree: Expression, here: Address, written_at: Address) -> Area | None:
    """The cells of an expression that is only an address, a name or part of a table, or None."""
    match tree:
        case (Token("cells") as token,):
            areas = cell_areas(book, token, here, written_at)
            return areas[0] if len(areas) == 1 else None
        case (Token("table") as token,):
            return table_area(book, token.text, here)
        case (Token("name", name),) if name.casefold() in book.tables:
            return table_area(book, f"{name}[]", here)
        case (Token("name", name, prefix),):
            return named_area(book, name, book.find_sheet(prefix) or here.sheet)
    return None


def table_area(book: Book, text: str, here: Address) -> Area | None:
    """The cells of a structured reference, or None if the table has no such rows.

    `text` is such as Loads[dead] or Loads[[#This Row],[dead]:[imposed]]. With no table's name, it
    means the table around `here`.
    """
    name, _, inside = text.partition("[")
    around = (table for table in book.tables.values() if table.area.holds(here))
    table = book.tables.get(name.casefold()) if name else next(around, None)
    if table is None:
        raise Uncalculable(f"there is no table {name}", "#REF!")
    inside = inside[:-1].strip()
    # The items that start with # choose the rows, and "@" means #This Row. The others are columns.
    parts = ["#this row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    words = [inside] if inside else []
    if inside.startswith("["):
        words = _SPECIFIER.findall(inside)
    parts += [word.casefold() for word in words if word.startswith("#")]
    columns = [_column(table, word) for word in words if not word.startswith("#")]
    columns = columns or [table.area.left, table.area.right]
    rows = [row for part in parts or ["#data"] for row in _rows(table, part, here)]
    if not rows:
        return None
    return Area.spanning(table.area.sheet, rows, columns)


def _column(table: ExcelTable, word: str) -> int:
    """The sheet's column under a table's heading, in which ' escapes the next character."""
    name = re.sub(r"'(.)", r"\1", word).strip().casefold()
    headers = [header.strip().casefold() for header in table.columns]
    if name not in headers:
        raise Uncalculable(f"the table {table.name} has no column {word}", "#REF!")
    return table.area.left + headers.index(name)


def _rows(table: ExcelTable, part: str, here: Address) -> list[int]:
    """The first and last rows of a part of a table, such as "#data", or none if it has none."""
    top, bottom = table.area.top, table.area.bottom
    first, last = top + table.header_rows, bottom - table.totals_rows
    return {
        "#all": [top, bottom],
        "#data": [first, last],
        "#headers": [top] if table.header_rows else [],
        "#totals": [bottom] if table.totals_rows else [],
        "#this row": [here.row] if first <= here.row <= last else [],
    }.get(part, [])


def engine_address(book: Book, area: Area) -> str:
    """The area's address with the name that its sheet has in the engine."""
    return f"{book.engine_sheets[area.sheet]}!{area.a1}"


def used_part(book: Book, area: Area) -> Area:
    """The area with whole columns and rows cut down to the part of the workbook that is in use.

    The cut is the same on every sheet, so that ranges of one size stay of one size.
    """
    rows, columns = book.extent
    return area.cut_at(
        max(rows, area.top) if area.bottom == LAST_ROW else area.bottom,
        max(columns, area.left) if area.right == LAST_COLUMN else area.right,
    )


def sized_like(corner: Address, model: Area) -> Area:
    """The area that starts at `corner` and has the size of `model`."""
    return Area.at(corner, model.height, model.width).cut_at(LAST_ROW)


def joined(areas: list[Area], operator: str) -> Area | None:
    """The area that `areas` span if `operator` is a colon, or that they share if it is a space.

    It is None if they are on different sheets, or share no cell.
    """
    if len({area.sheet for area in areas}) > 1:
        return None
    if operator == ":":
        rows = [row for area in areas for row in (area.top, area.bottom)]
        columns = [column for area in areas for column in (area.left, area.right)]
        return Area.spanning(areas[0].sheet, rows, columns)
    shared: Area | None = areas[0]
    for area in areas[1:]:
        shared = shared and shared.overlap(area)
    return shared


def spread(book: Book, arguments: tuple[Expression, ...]) -> tuple[Expression, ...]:
    """The arguments with each union (A1,B2) and each Sheet1:Sheet3!A1 split into single ranges."""
    found: list[Expression] = []
    for argument in arguments:
        match argument:
            case (Call("", inner),) if len(inner) > 1:
                found += spread(book, inner)
            case (Token("cells", text, prefix),) if ":" in prefix and "[" not in prefix:
                # No sheet can be named "?", so a span with an unknown end gives #REF!.
                sheets = _sheets(book, prefix) or ["?"]
                found += [(Token("cells", text, sheet),) for sheet in sheets]
            case _:
                found.append(argument)
    return tuple(found)


def has_hidden_rows(book: Book, area: Area) -> bool:
    return any(area.top <= row <= area.bottom for row in book.hidden_rows[area.sheet])


def describe(book: Book, function: str, area: Area, *, array: bool) -> str:
    """The result of ROW, FORMULATEXT or their like for a known area, as text for the engine.

    `array` says whether the call is in an array formula, where ROW gives every row of a range.
    """
    if function in ("ROWS", "COLUMNS"):
        return str(area.height if function == "ROWS" else area.width)
    if function in ("ROW", "COLUMN"):
        down, area = function == "ROW", used_part(book, area)
        first, count = (area.top, area.height) if down else (area.left, area.width)
        if count == 1 or not array:
            return str(first)
        return f"SEQUENCE({count},1,{first})" if down else f"SEQUENCE(1,{count},{first})"
    if array and area.size > 1 and function == "ISFORMULA":
        rows = used_part(book, area).rows()
        marks = (",".join(str(c in book.calculated_cells).upper() for c in row) for row in rows)
        return "{" + ";".join(marks) + "}"
    if array and area.size > 1:
        raise Uncalculable(f"{function} is given several cells")
    formula = book.formulas.get(area.corner)
    if function == "ISFORMULA":
        return str(area.corner in book.calculated_cells).upper()
    if formula is None:
        return "#N/A"
    return as_text(as_typed(moved_text(formula, area.corner)))


def moved_text(formula: StoredFormula, here: Address) -> str:
    """The text of a shared formula as it reads in one of the cells that share it."""
    down, right = here.row - formula.written_at.row, here.column - formula.written_at.column
    if not (down or right):
        return formula.text

    def moved_end(end: str) -> str:
        column_fixed, letters, row_fixed, digits = _END.findall(end)[0]
        if letters:
            column = _moved(column_number(letters), column_fixed, right, LAST_COLUMN)
            letters = column_letters(column)
        if digits:
            digits = _moved(int(digits), row_fixed, down, LAST_ROW)
        return f"{column_fixed}{letters}{row_fixed}{digits}"

    def moved(token: Token) -> str:
        ends = map(moved_end, token.text.split(":"))
        return sheet_as_written(token, formula.text) + ":".join(ends)

    try:
        return with_tokens(formula.text, "cells", moved)
    except Uncalculable:  # calculating the cell says that it cannot be read
        return formula.text
