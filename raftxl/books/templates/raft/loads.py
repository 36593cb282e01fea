"""The Loads sheet: the table of columns, walls and areas, and the load cases behind it."""

import itertools
from collections.abc import Sequence

from openpyxl.utils import get_column_letter

from raftxl.books import layout
from raftxl.books.layout import Area, BookLayout, Column, Formula, Sheet, styles
from raftxl.books.templates.raft import parts
from raftxl.books.templates.raft.imported import Imported, add_imported
from raftxl.cells import Cell, Rows
from raftxl.functions.ranges.loads_range import load_number
from raftxl.model.fields import inputs_of
from raftxl.model.load_kinds import LOAD_KINDS
from raftxl.model.loads import KINDS, Load

# The example's loads, which a new workbook holds. Positions and sizes are in m, and loads in kN.
OPENING = (
    ("name", "x", "y", "size_x", "size_y", "dead", "imposed"),
    ("A1", 1, 1, 0.5, 0.5, 600, 300),
    ("B1", 6, 1, 0.5, 0.5, 950, 450),
    ("C1", 11, 1, 0.5, 0.5, 600, 300),
    ("A2", 1, 7, 0.5, 0.5, 600, 300),
    ("B2", 6, 7, 0.5, 0.5, 1200, 600),
    ("C2", 11, 7, 0.5, 0.5, 750, 350),
)
_FIRST_HEADINGS = (
    *("name", "x", "y", "size_x", "size_y", "dead", "imposed", "wind"),
    *("dead_per_m", "imposed_per_m", "dead_mx", "dead_my", "imposed_mx", "imposed_my"),
    *("wind_mx", "wind_my", "veff", "kind", "angle", "diameter"),
    *("dead_hx", "dead_hy", "imposed_hx", "imposed_hy", "wind_hx", "wind_hy"),
    *("imposed2", "imposed2_mx", "imposed2_my"),
    *("wind2", "wind2_mx", "wind2_my", "wind2_hx", "wind2_hy"),
)
# Any other heading that a load declares comes after those.
HEADINGS = tuple(
    dict.fromkeys([*_FIRST_HEADINGS, *(spec.name for spec in inputs_of(Load).values())])
)
_FIRST_PAGE, _LATER_PAGES = 17, 13  # columns to a printed page
_CASE_COLUMNS = (  # each heading, and the columns that it spans
    *(("Case in the file", 3), ("Taken as", 2), ("Its total (kN)", 2)),
    *(("All cases taken so (kN)", 2), ("In the table (kN)", 1), ("Note", 7)),
)
_STRAY = 10  # rows below the table that are watched for loads pasted past its end
_ROUNDING = 0.05  # kN by which the table's total may differ from that of the load cases


def add_loads(
    book: BookLayout,
    loads: Rows,
    cases: Sequence[Sequence[object]],
    room: int,
    imported: Imported | None,
) -> None:
    """Add the sheet of loads, which are as `schedule.table_of` gives them.

    Args:
        cases: a frame model's load cases. Each is its name, the heading of the table that it was
            added to (blank if it was left out), its total in kN, and a note.
        room: the number of rows for loads.
        imported: the record of an import, which is written in hidden rows below the table.
    """
    headings = list(dict.fromkeys([*HEADINGS, *map(str, loads[0])]))
    # The widths in pixels: that of the names, and then enough for each heading.
    widths = [
        76,
        *(62 if each == "angle" else max(48, round(6.3 * len(each)) + 10) for each in headings[1:]),
    ]
    sheet = book.sheet("Loads", "Columns, walls and areas", widths[:_FIRST_PAGE], landscape=True)
    totals = _add_cases(sheet, cases, headings) if cases else None
    layout.heading(sheet, "The loads")
    layout.note(
        sheet,
        "x and y are the centre of each load. Forces are unfactored totals, downward positive; a "
        "wall may have loads per metre instead. A moment mx moves the resultant toward +x, and my "
        "toward +y; hx and hy push that way at the top of the raft. veff overrides the punching "
        "factor. Further right are kind, angle, diameter, and second imposed and wind cases.",
        "To bring in a schedule, clear the rows and paste it with its own headings over the "
        "heading name. The columns may be in any order, with units such as x (mm). There is room "
        f"for {room} loads; raftxl new makes room for any more.",
    )
    sheet.widen(widths[_FIRST_PAGE:])
    sums = sheet.take()
    sheet.keep_with_next()
    # Put each load's cells in the order of `headings`.
    rows = [[dict(zip(loads[0], row, strict=True)).get(h) for h in headings] for row in loads[1:]]
    columns = [*map(_column, headings)]
    table = layout.table(sheet, columns, rows, name="loads", spare=room - len(rows))
    _add_sums(sheet, sums, table)
    # Complete the table of load cases, now that the place of the table of loads is known.
    for cell, heading in totals or ():
        total = Formula(f"=SUM({table.below().column(headings.index(heading))})")
        sheet.put(cell, total, styles.CELL, "#,##0.0")
    around = table.row(0, table.height + _STRAY).column(0, table.width + 1)
    parts.count_strays(sheet, "calc_stray_loads", table, around)
    _print_used_part(sheet, table)
    if imported:
        sheet.take(_STRAY)
        add_imported(sheet, imported)


def cases_in(table: Rows) -> list[tuple[Cell, ...]]:
    """Return the load cases, as `add_loads` takes them, from a saved workbook's `out_cases`."""
    starts = [0, *itertools.accumulate(span for _, span in _CASE_COLUMNS)]
    name, taken_as, total, _, _, note = starts[:-1]
    return [(row[name], row[taken_as], row[total], row[note]) for row in table[1:]]


def _column(heading: str) -> Column:
    """The table's column for a heading, with its unit and the values that it accepts."""
    if heading in ("name", "kind"):
        return Column(heading, "@", text=True, choices=KINDS if heading == "kind" else ())
    number = load_number(heading)
    assert number is not None
    header = f"{heading}\n({number.unit})" if number.unit else heading
    return Column(header, low=number.low, high=number.high)


def _add_sums(sheet: Sheet, row: Area, table: Area) -> None:
    """Total each column of vertical forces in `row`, above the table.

    Each formula tests the heading below it, since a pasted schedule may move the columns. A heading
    with an underscore, such as dead_mx or dead_per_m, gets no total.
    """
    sheet.put(row.column(0), "Total", styles.REMARK)
    for index in range(1, table.width):
        heading, body = table.cell(0, index).local, table.below().column(index).local
        is_case = ",".join(f'LEFT({heading},4)="{kind.name[:4]}"' for kind in LOAD_KINDS)
        is_force = f'AND(OR({is_case}),ISERROR(FIND("_",{heading})),COUNT({body})>0)'
        total = Formula(f'=IF({is_force},SUM({body}),"")')
        sheet.put(row.column(index), total, styles.RESULT, "#,##0.0")


def _add_cases(
    sheet: Sheet, cases: Sequence[Sequence[object]], headings: Sequence[str]
) -> list[tuple[Area, str]]:
    """Lay out the table of load cases, with a warning if its totals are not those of the loads.

    Returns:
        The cells that are to hold the loads table's own totals, each with the heading to sum.
    """
    layout.heading(sheet, "Load cases in the reactions")
    block, columns, start = sheet.take(1 + len(cases)), [], 0
    for header, span in _CASE_COLUMNS:
        columns.append(block.column(start, span))
        is_figure = header.endswith("(kN)")
        sheet.put_words(columns[-1].row(0), header, styles.COLUMN, "right" if is_figure else "left")
        start += span
    name, taken, total, alike, in_table, note = (each.below() for each in columns)
    # `alike` totals the cases that share a heading, and `in_table` that column of the loads. Both
    # sums are made in the heading's first row, and its later rows repeat them.
    firsts: dict[str, int] = {}
    for row, (case, heading, force, remark) in enumerate(cases):
        sheet.put_words(name.row(row), str(case), styles.CELL)
        sheet.put_words(taken.row(row), str(heading or "left out"), styles.CELL)
        sheet.put(total.row(row), force, styles.CELL, "#,##0.0")
        sheet.put_words(note.row(row), str(remark or ""), styles.CELL)
        sums: list[Formula | None] = [None, None]
        if heading in headings:
            first = firsts.setdefault(str(heading), row)
            if first == row:
                same = f"=SUMIF({taken.column(0)},{taken.cell(row).local},{total.column(0)})"
                sums[0] = Formula(same)
            else:
                sums = [Formula(f"={column.cell(first).local}") for column in (alike, in_table)]
        for column, formula in zip((alike, in_table), sums, strict=True):
            sheet.put(column.row(row), formula, styles.CELL, "#,##0.0")
    sheet.define("out_cases", block)
    differs = f"SUMPRODUCT(1*(ABS({alike.column(0)}-{in_table})>{_ROUNDING}))>0"
    text = "The totals of the loads table are no longer those of the reactions."
    layout.alert(sheet, differs, text, name="cases_warning")
    return [(in_table.row(row), heading) for heading, row in firsts.items()]


def _print_used_part(sheet: Sheet, table: Area) -> None:
    """Print the table down to its last load. Later pages of columns print only if they are used."""
    last = parts.aside(sheet, "calc_last_load", f"={parts.last_row(table.below())}")
    pages = []
    for start in range(_FIRST_PAGE, table.width, _LATER_PAGES):
        page = table.column(start, min(_LATER_PAGES, table.width - start))
        corners = f'",{page.cell(0).local}:{get_column_letter(page.right)}"&{last}'
        pages.append(f'IF(COUNTA({page.below()})>0,{corners},"")')
    parts.print_down_to(sheet, str(last), *pages, columns=_FIRST_PAGE)
    sheet.cells.print_title_cols = "A:A"
