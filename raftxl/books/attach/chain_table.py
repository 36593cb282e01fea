"""The formulas of the chain: the table of live copies of all that the margin rests on.

The *margin* is the user's formula that is below zero at failure. A *source* is a cell, a range or a
defined name that it reads, directly or through others. Each has one row, whose columns are its
address (A), its formula as text (B), its value (C) and a *link*, which is a formula that refers to
it (D). A name that stands for a formula has that formula in D, and its link in E. RAFT_BETA is
given the first three columns, which `formulas.chain_rows` reads.

The address is read from the link's own formula, so it follows inserted rows and renamed sheets. No
cell of those three may hold an error value, since LibreOffice would then not call raftxl at all.
"""

import re

from raftxl.books.attach.trace import SMALL_RANGE, Defined, Source, Trace
from raftxl.books.layout.formulas import literal
from raftxl.formulas.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Address,
    Area,
    column_letters,
    quote_sheet,
)

FORMULATEXT = "_xlfn.FORMULATEXT"
_ISFORMULA = "_xlfn.ISFORMULA"


def address_in(link: str) -> str:
    """An expression for the formula in the cell `link`, as text without its "=" or any "$".

    For the formula =Calc!$B$5, that is the address "Calc!B5".
    """
    return f'SUBSTITUTE(MID({FORMULATEXT}({link}),2,999),"$","")'


def chain_formulas(trace: Trace, margin: Address, top: int) -> list[list[str]]:
    """The formulas of each row of the chain, which starts in column A of the row `top`.

    Cells come first, in reading order, then ranges and names, and last the cell `margin`.
    """
    sheets = {sheet: index for index, sheet in enumerate(trace.book.sheets)}
    cells = [s for s in trace.reads if isinstance(s, Address) and s != margin]
    ordered: list[Source] = [
        *sorted(cells, key=lambda cell: (sheets[cell.sheet], cell.row, cell.column)),
        *sorted((s for s in trace.reads if isinstance(s, Area)), key=str),
        *sorted((s for s in trace.reads if isinstance(s, Defined)), key=lambda s: s.spelling),
        margin,
    ]
    rows = {source: row for row, source in enumerate(ordered, top)}
    formulas = []
    for source, row in rows.items():
        if isinstance(source, Address):
            formulas.append(_row_for_cell(trace, source, row))
        elif isinstance(source, Area):
            formulas.append(_row_for_range(trace, source, row))
        else:
            formulas.append(_row_for_name(trace, source, rows))
    return formulas


def _row_for_cell(trace: Trace, cell: Address, row: int) -> list[str]:
    """The chain's row for one cell. `row` is its number on the Reliability sheet.

    A formula that a protected sheet hides is shown as one that cannot be worked out, so that it is
    not taken for a typed value.
    """
    link = value = reference(Area.at(cell))
    hidden = f'IF(IFERROR({_ISFORMULA}({link}),FALSE),"=a_hidden_formula","")'
    formula = f"{FORMULATEXT}({link})"
    if anchor := trace.array_of(cell):  # a spilled cell would pass for a typed value
        formula = f'"{{"&{FORMULATEXT}({Area.at(anchor)})&"}}"'
    if isinstance(text := trace.book.constants.get(cell), str) and not text.strip():
        value = f'IF(TRIM({link})="","(spaces)",{link})'  # COUNTA counts it, so it is not blank
    return [
        f"={address_in(f'D{row}')}",
        f"=IFERROR({formula},{hidden})",
        f'=IFERROR(IF(ISBLANK({link}),"",{value}),"#N/A")',
        f"={link}",
    ]


def _row_for_range(trace: Trace, area: Area, row: int) -> list[str]:
    """The chain's row for a range, whose value is the number of its filled cells.

    If the range's cells are not all listed, its formula column counts the formulas in it. By these
    counts RAFT_BETA can tell that a cell has been added since attaching.
    """
    link, formulas = reference(area), ""
    if area.size > SMALL_RANGE and not all(cell in trace.reads for cell in trace.filled(area)):
        formulas = f'=IFERROR(SUMPRODUCT(1*{_ISFORMULA}({link})),"")'
    return [
        _argument_of(f"D{row}"),
        formulas,
        f'=IFERROR(D{row},"")',
        f"=COUNTA({link})",
    ]


def _row_for_name(trace: Trace, name: Defined, rows: dict[Source, int]) -> list[str]:
    """The chain's row for a defined name. `rows` gives the row of each source.

    For a name that stands for cells, column B gives "=" and their address, as long as the name
    still covers the same rows and columns. If the user redefines it, B gives a formula that cannot
    be worked out. For a name that stands for a formula, B gives the text of a copy of that formula,
    which is made in D on attaching.
    """
    row, spelling = rows[name], name.spelling
    if name.area is None:
        label = f"={address_in(f'E{row}')}"
        return [label, f"={FORMULATEXT}(D{row})", "", f"={name.formula}", f"={spelling}"]
    target, link = trace.reads[name][0], reference(name.area)
    same = ",".join(
        f"{measure.format(spelling)}={measure.format(link)}"
        for measure in ("ROW(INDEX({},1,1))", "COLUMN(INDEX({},1,1))", "ROWS({})", "COLUMNS({})")
    )
    formula = f'=IF(IFERROR(AND({same}),FALSE),"="&A{rows[target]},"=its_new_cells")'
    # Part of an Excel table has a fixed label. A defined name's label is read from its link.
    if "[" in spelling or spelling.casefold() in trace.book.tables:
        return [f"={literal(spelling)}", formula, "", ""]
    return [_argument_of(f"D{row}"), formula, "", f"=ROWS({spelling})"]


def _argument_of(link: str) -> str:
    """A formula for what stands between the brackets of the call in the cell `link`."""
    text = address_in(link)
    start = f'FIND("(",{text})'
    return f"=MID({text},{start}+1,LEN({text})-{start}-1)"


def reference(area: Area) -> str:
    """An absolute reference to the area, in the form that a person would type.

    The sheet's name has quotes only if it may need them, since the chain shows this text.
    """
    # A plain name is three or more letters that cannot be read as an address, TRUE or FALSE.
    is_plain = re.fullmatch(r"(?i)(?!true|false)([a-z]{3}|[a-z]{4,}[0-9]*)", area.sheet, re.ASCII)
    sheet = area.sheet if is_plain else quote_sheet(area.sheet)
    if area.height == LAST_ROW:
        return f"{sheet}!${column_letters(area.left)}:${column_letters(area.right)}"
    if area.width == LAST_COLUMN:
        return f"{sheet}!${area.top}:${area.bottom}"
    return f"{sheet}!{area.absolute}"
