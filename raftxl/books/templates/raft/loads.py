"""The Loads sheet: the table of columns, walls and areas, and the load cases behind it."""

import itertools
from collections.abc import Sequence

from openpyxl.utils import get_column_letter

from raftxl.books import layout
from raftxl.books.layout import Area, BookLayout, Column, Formula, Sheet, styles
from raftxl.books.templates.raft import parts
from raftxl.books.templates.raft.imported import Imported, add_imported
from raftxl.cells import Cell, Rows
from raftxl.functions.ranges.load_headings import load_number
from raftxl.model.fields import inputs_of
from raftxl.model.load_inputs import KINDS
from raftxl.model.loads import Load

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
# The first printed page holds all that is needed to place a column, a wall, a ring or a joint.
_FIRST_PAGE = (
    *("name", "x", "y", "size_x", "size_y", "dead", "imposed", "wind"),
    *("dead_per_m", "imposed_per_m", "x1", "y1", "x2", "y2", "width", "diameter", "height"),
    "joint_of",
)
_LATER_HEADINGS = (
    *("dead_mx", "dead_my", "imposed_mx", "imposed_my", "wind_mx", "wind_my"),
    *("veff", "kind", "angle"),
    *("dead_hx", "dead_hy", "imposed_hx", "imposed_hy", "wind_hx", "wind_hy"),
    *("imposed2", "imposed2_mx", "imposed2_my"),
    *("wind2", "wind2_mx", "wind2_my", "wind2_hx", "wind2_hy"),
)
# Any other heading that a load declares comes after those.
HEADINGS = tuple(
    dict.fromkeys(
        [*_FIRST_PAGE, *_LATER_HEADINGS, *(spec.name for spec in inputs_of(Load).values())]
    )
)
_FIRST_COLUMNS, _LATER_COLUMNS = len(_FIRST_PAGE), 15  # to a printed page
# In pixels, for the columns whose contents are wider than their headings.
_WIDTHS = {"name": 76, "joint_of": 76, "dead": 64, "imposed": 64, "angle": 62}
_CASE_COLUMNS = (  # each heading, and the columns that it spans
    *(("Case in the file", 3), ("Taken as", 2), ("Its total (kN)", 2)),
    *(("All cases taken so (kN)", 2), ("In the table (kN)", 1), ("Note", 7)),
)
_STRAY = 10  # rows below the table that are watched for loads pasted past its end
_ROUNDING = 0.05  # kN by which the table's total may differ from that of the load cases


def headings_for(loads: Rows, saved: Sequence[str] = ()) -> list[str]:
    """The heading of each column of the sheet's table, which is to hold `loads`.

    `saved` are the standard headings of a saved workbook's columns, with "" for a column that is
    not read. Those columns keep their places, so that the user's references to them still hold.
    """
    if saved and not any(saved):  # its header is further down, and must stay the first one
        return [*saved]
    wanted = dict.fromkeys([*HEADINGS, *map(str, loads[0])])
    return [*saved, *(each for each in wanted if each not in saved)]


def add_loads(
    book: BookLayout,
    loads: Rows,
    headings: Sequence[str],
    cases: Sequence[Sequence[object]],
    height: int,
    imported: Imported | None,
) -> None:
    """Add the sheet of loads, which are as `schedule.table_of` gives them.

    Args:
        headings: as `headings_for` gives them.
        cases: a frame model's load cases. Each is its name, the heading of the table that it was
            added to (blank if it was left out), its total in kN, and a note.
        height: the number of rows for loads and joints.
        imported: the record of an import, which is written in hidden rows below the table.
    """
    widths = [_WIDTHS.get(each, max(48, round(6.3 * len(each)) + 10)) for each in headings]
    sheet = book.sheet("Loads", "Columns, walls and areas", widths[:_FIRST_COLUMNS], landscape=True)
    if cases:
        _add_cases(sheet, cases, headings)
    layout.heading(sheet, "The loads")
    layout.note(
        sheet,
        "x and y are the centre of each load. Forces are unfactored totals, downward positive; a "
        "wall may have loads per metre instead. A moment mx moves the resultant toward +x, and my "
        "toward +y; hx and hy push that way at the top of the raft. veff overrides the punching "
        "factor. Further right are kind, angle, and second imposed and wind cases.",
        "For a wall, leave x, y and the sizes blank, and give its ends x1, y1, x2, y2 and its "
        "width. For a ring wall give x, y, diameter and width. A wall with a height bends with the "
        "slab; a blank takes wall_height from the first sheet, and 0 makes it only a load. A row "
        "that names a wall under joint_of spreads its load along that wall, unless it has a size.",
        "To bring in a schedule, clear the rows and paste it with its own headings over the "
        "heading name. The columns may be in any order, with units such as x (mm). There is room "
        f"for {height} rows; raftxl new makes room for any more.",
    )
    sheet.widen(widths[_FIRST_COLUMNS:])
    sums = sheet.take()
    sheet.keep_with_next()
    # Put each load's cells in the order of `headings`.
    rows = [[dict(zip(loads[0], row, strict=True)).get(h) for h in headings] for row in loads[1:]]
    columns = [*map(_column, headings)]
    table = layout.table(sheet, columns, rows, name="loads", spare=height - len(rows))
    _add_sums(sheet, sums, table)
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
    number = load_number(heading)
    if number is None:
        return Column(heading, "@", text=True, choices=KINDS if heading == "kind" else ())
    header = f"{heading}\n({number.unit})" if number.unit else heading
    return Column(header, low=number.low, high=number.high)


def _add_sums(sheet: Sheet, row: Area, table: Area) -> None:
    """Total each load case in `row`, above the table, from calc_load_totals.

    A case's total includes its loads per metre, and above those stands their own part of it. The
    formulas go by place and not by heading, since a pasted schedule may move the columns.
    """
    sheet.put(row.column(0), "Total (kN)", styles.REMARK)
    for index in range(1, table.width):
        place = f"COLUMN({table.cell(0, index).local})-COLUMN({table.cell(0).absolute})+1"
        part, whole = (f"INDEX(calc_load_totals,{place},{column})" for column in (2, 3))
        of_part = f'IF(ISNUMBER({part}),"incl. "&FIXED({part},1),"")'
        total = Formula(f'=IFERROR(IF(ISNUMBER({whole}),{whole},{of_part}),"")')
        sheet.put(row.column(index), total, styles.RESULT, "#,##0.0")


def _add_cases(sheet: Sheet, cases: Sequence[Sequence[object]], headings: Sequence[str]) -> None:
    """Lay out the table of load cases, with a warning if its totals are not those of the loads."""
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
        if heading and heading in headings:
            first = firsts.setdefault(str(heading), row)
            if first == row:
                same = f"=SUMIF({taken.column(0)},{taken.cell(row).local},{total.column(0)})"
                listed, forces = (f"INDEX(calc_load_totals,0,{column})" for column in (1, 2))
                sums = [Formula(same), Formula(f'=SUMIF({listed},"{heading}",{forces})')]
            else:
                sums = [Formula(f"={column.cell(first).local}") for column in (alike, in_table)]
        for column, formula in zip((alike, in_table), sums, strict=True):
            sheet.put(column.row(row), formula, styles.CELL, "#,##0.0")
    sheet.define("out_cases", block)
    differs = f"SUMPRODUCT(1*(ABS({alike.column(0)}-{in_table})>{_ROUNDING}))>0"
    text = "The totals of the loads table are no longer those of the reactions."
    layout.alert(sheet, differs, text, name="cases_warning")


def _print_used_part(sheet: Sheet, table: Area) -> None:
    """Print the table down to its last load. Later pages of columns print only if they are used."""
    last = parts.aside(sheet, "calc_last_load", f"={parts.last_row(table.below())}")
    pages = []
    for start in range(_FIRST_COLUMNS, table.width, _LATER_COLUMNS):
        page = table.column(start, min(_LATER_COLUMNS, table.width - start))
        corners = f'",{page.cell(0).local}:{get_column_letter(page.right)}"&{last}'
        pages.append(f'IF(COUNTA({page.below()})>0,{corners},"")')
    parts.print_down_to(sheet, str(last), *pages, columns=_FIRST_COLUMNS)
    sheet.cells.print_title_cols = "A:A"
