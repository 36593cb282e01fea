"""The chain as live cells: for each source its address, its formula, its value and a link.

The address is read from the link's own formula, so it follows inserted rows and renamed sheets.
No cell may hold an error value, since LibreOffice would then not call raftxl at all.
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
    """An expression for what the cell `link` refers to."""
    return f'SUBSTITUTE(MID({FORMULATEXT}({link}),2,999),"$","")'


def chain_formulas(trace: Trace, margin: Address, top: int) -> list[list[str]]:
    """Rows that start in column A of the row `top`, with the margin last."""
    sheets = {sheet: index for index, sheet in enumerate(trace.book.sheets)}
    cells = [s for s in trace.reads if isinstance(s, Address) and s != margin]
    ordered: list[Source] = [
        *sorted(cells, key=lambda cell: (sheets[cell.sheet], cell.row, cell.column)),
        *sorted((s for s in trace.reads if isinstance(s, Area)), key=str),
        *sorted((s for s in trace.reads if isinstance(s, Defined)), key=lambda s: s.spelling),
        margin,
    ]
    rows = {source: row for row, source in enumerate(ordered, top)}
    return [
        _cell(trace, source, row)
        if isinstance(source, Address)
        else _range(trace, source, row)
        if isinstance(source, Area)
        else _name(trace, source, rows)
        for source, row in rows.items()
    ]


def _cell(trace: Trace, cell: Address, row: int) -> list[str]:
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


def _range(trace: Trace, area: Area, row: int) -> list[str]:
    link, formulas = reference(area), ""
    if area.size > SMALL_RANGE and not all(cell in trace.reads for cell in trace.filled(area)):
        formulas = f'=IFERROR(SUMPRODUCT(1*{_ISFORMULA}({link})),"")'
    return [
        _argument_of(f"D{row}"),
        formulas,
        f'=IFERROR(D{row},"")',
        f"=COUNTA({link})",
    ]


def _name(trace: Trace, name: Defined, rows: dict[Source, int]) -> list[str]:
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
    if "[" in spelling or spelling.casefold() in trace.book.tables:
        return [f"={literal(spelling)}", formula, "", ""]
    return [_argument_of(f"D{row}"), formula, "", f"=ROWS({spelling})"]


def _argument_of(link: str) -> str:
    """A formula for what stands between the brackets of the call in the cell `link`."""
    text = address_in(link)
    start = f'FIND("(",{text})'
    return f"=MID({text},{start}+1,LEN({text})-{start}-1)"


def reference(area: Area) -> str:
    """With quotes round the sheet's name only if it may need them, since the text is shown."""
    is_plain = re.fullmatch(r"(?i)(?!true|false)([a-z]{3}|[a-z]{4,}[0-9]*)", area.sheet, re.ASCII)
    sheet = area.sheet if is_plain else quote_sheet(area.sheet)
    if area.height == LAST_ROW:
        return f"{sheet}!${column_letters(area.left)}:${column_letters(area.right)}"
    if area.width == LAST_COLUMN:
        return f"{sheet}!${area.top}:${area.bottom}"
    return f"{sheet}!{area.absolute}"
