"""The rows of the `raft` range, on the first sheet."""

from collections.abc import Sequence

from raftxl.books import layout
from raftxl.books.layout import Area, Formula, Input, Sheet, styles
from raftxl.books.templates.raft import parts
from raftxl.codes import CODE_NAMES
from raftxl.codes.eurocode.combinations import CATEGORIES
from raftxl.design.job import Limits
from raftxl.functions.ranges.raft_range import ROWS
from raftxl.model.reinforcement import MATS


def _row(name: str, value: float | str | None = None, label: str = "", remark: str = "") -> Input:
    argument = ROWS[name.casefold()]
    return Input.of(argument, value, label=label or argument.help, remark=remark)


def _flag(name: str, value: str, label: str, remark: str = "") -> Input:
    return Input.of(ROWS[name], value, label=label, choices=("no", "yes"), remark=remark)


_GROUND = (
    _row("k", 20_000, "Subgrade modulus", "For springs. Blank it to use elastic ground"),
    _row("Es", remark="For elastic ground. Add Es2 in a spare row"),
    _row("soil_poisson"),
    _row("soil_depth", None, "Depth to its bottom", "Below the raft. Blank for a half-space"),
    _row("founding_depth", None, "Founding depth", "Below ground"),
    _row("water_depth", None, "Depth to groundwater", "Below ground. Blank is at the surface"),
    _flag("underdrained", "no", "Drained under the slab", "yes if a drain relieves the uplift"),
    _row("soil_weight", None, "Unit weight of the soil"),
    _row("phi", None, "Angle of friction", "Give phi or cu to check bearing failure"),
    _row("cohesion", None, "Effective cohesion"),
    _row("cu", None, "Undrained strength"),
    _row("phi_base", None, "Angle of friction for sliding", "Blank for the lesser of phi and 30"),
    _row("allowable_pressure", 200),
    _row("allowable_settlement", 25),
    _row("allowable_tilt", Limits.tilt, "Allowable tilt", "As a ratio: 0.0025 is 1 in 400"),
)
_UNLESS_OUTLINE = '=IF(calc_has_outline,"Not used: the Plan sheet gives the outline","")'
_SLAB = (
    _row("length", 12, remark=_UNLESS_OUTLINE),
    _row("width", 8, remark=_UNLESS_OUTLINE),
    _row("thickness", 0.9),
    _row("E", 28_000, "Young's modulus"),
    _row("poisson", 0.2),
    _row("mesh", None, "Largest element", "Blank for a graded mesh"),
    _row("method", "plate", remark="Mindlin plate, or the grid of Idris et al."),
    _flag("tension", "no", "Soil takes tension"),
)
_LOADS = (
    _row("pressure", 0),
    _row("imposed_pressure", 0),
    _row("water_pressure", 0, remark="The groundwater's head acts if it is greater"),
    _row("unit_weight", 24, remark="0 if the loads include the slab"),
    Input("category", "Use of the building", "office", choices=tuple(CATEGORIES)),
)
_NEEDED = '=IF({}="{}",IF(in_{}="","Type it: this code needs it",""),"Not used by this code")'
CONCRETE_ROW = parts.by_code(lambda code: code.concrete_row)
_MATERIALS = (
    Input("code", "Design code", CODE_NAMES[0], choices=CODE_NAMES),
    _row("fcu", 35, "Cube strength", _NEEDED.format(CONCRETE_ROW, "fcu", "fcu")),
    _row("fck", None, "Cylinder strength", _NEEDED.format(CONCRETE_ROW, "fck", "fck")),
    _row("fy", 460),
    _row("cover", 50),
    _flag("blinding", "yes", "Cast on blinding", "With no, the bottom needs more cover"),
    _row("bar_angle", None, "Angle of the bars along x", "Blank for 0"),
    *(Input(name, f"{name[:-2].capitalize()} bars along {name[-1]}", "T20@150") for name in MATS),
)
DESIGNED = ("thickness", *MATS)
_DEFAULTS = ("method", "tension", "underdrained", "blinding", "allowable_tilt")
# The rows that open with a figure for the job. The rest open blank, or with the checks' default.
EXAMPLES = tuple(
    each
    for each in (*_SLAB, *_MATERIALS, *_LOADS, *_GROUND)
    if each.value and each.name not in _DEFAULTS
)


def add_inputs(
    sheet: Sheet,
    top: Area,
    ground: Sequence[Input],
    shapes: Sequence[tuple[str, str]],
    design: Area,
) -> None:
    """`ground` are the rows that a site file gives, and `design` is RAFT_DESIGN's table.

    `top` is the row below the sheet's choices of what to check.

    in_raft holds all that is typed, on any sheet. calc_raft goes on to hold the design, if that
    is to be checked. calc_slab leaves out the ground, which may depend on the plan's size.
    """
    layout.heading(sheet, "The ground")
    first = sheet.take(0)
    _ground_rows(sheet, ground)
    sheet.new_page()
    layout.heading(sheet, "The slab")
    slab = sheet.take(0)
    _typed(sheet, _SLAB)
    layout.heading(sheet, "Loads over the whole raft")
    _typed(sheet, _LOADS)
    layout.heading(sheet, "Code, materials and bars")
    _typed(sheet, _MATERIALS)
    layout.heading(sheet, "More rows")
    _find_unread_row(sheet, top, sheet.take(0))
    no_sides = [(f'IF(calc_has_outline,"{side}","")', '""') for side in ("length", "width")]
    _joined(sheet, [*no_sides, *shapes])
    spare = _spare_rows(sheet, design.height + 20)
    chosen = (
        [f'IF({parts.IS_DESIGNED},{design.cell(row, column)},"")' for column in range(2)]
        for row in range(design.height)
    )
    last = _joined(sheet, [(name, value) for name, value in chosen])
    for name, start, end in (
        ("in_raft", first.top, spare.bottom),
        ("calc_slab", slab.top, spare.bottom),
        ("calc_raft", first.top, last.bottom),
    ):
        sheet.define(name, spare.row(start - spare.top, end - start + 1))


def _find_unread_row(sheet: Sheet, top: Area, end: Area) -> None:
    """calc_unread_row is the name in a row that the user has inserted to no effect, or else "".

    Such a row lies above the first input, and so outside in_raft. Or it has the name of a row
    further down, which replaces it.
    """
    names = Area(top.sheet, top.top, 2, end.top - top.top)
    plain = f'SUBSTITUTE(TRIM(LEFT({names},FIND("(",{names}&"(")-1))," ","_")&"."'
    place = f"(ROW({names})-MIN(ROW({names}))+1)"
    is_repeated = f"(MATCH({plain},{plain},0)<>{place})"
    is_above = f"(ROW({names})<MIN(ROW(in_raft)))"
    last = f'SUMPRODUCT(MAX(({names}<>"")*({is_repeated}+{is_above}>0)*{place}))'
    found = parts.aside(sheet, "calc_unread_at", f"={last}")
    parts.aside(sheet, "calc_unread_row", f'=IF({found}=0,"",INDEX({names},{found}))')


def _ground_rows(sheet: Sheet, from_site: Sequence[Input]) -> None:
    if not from_site:
        _typed(sheet, _GROUND)
        return
    # No example may stand in for the site's own figures.
    rows = {each.name: each for each in _GROUND}
    rows["k"] = _row("k", None, "Subgrade modulus", "Type it to use springs in place of the layers")
    rows["allowable_pressure"] = _row("allowable_pressure", remark="If the ground report gives one")
    rows |= {each.name: each for each in from_site}
    _typed(sheet, [each for each in rows.values() if not isinstance(each.value, Formula)])
    layout.note(sheet, "The layers are on the Ground sheet.")
    start = sheet.take(0)
    derived = [each for each in rows.values() if isinstance(each.value, Formula)]
    layout.inputs(sheet, *derived)
    sheet.hide(start.row(0, len(derived)))


def _typed(sheet: Sheet, entries: Sequence[Input]) -> None:
    for entry in entries:
        row = sheet.take(0).row(0)
        layout.inputs(sheet, entry)
        if entry.name in DESIGNED:
            value = f'IFERROR(VLOOKUP("{entry.name}",out_design,2,0),"none")'
            remark = f'=IF({parts.IS_DESIGNED},"Not used: the design has "&{value},"")'
            sheet.put_text(row.column(4, row.width - 4), remark, styles.REMARK)


def _joined(sheet: Sheet, rows: Sequence[tuple[str, str]]) -> Area:
    """Hidden rows that bring in names and values from other sheets."""
    block = sheet.take(len(rows))
    for index, pair in enumerate(rows):
        for column, expression in enumerate(pair, 1):
            sheet.put(block.cell(index, column), Formula(f"={expression}"), styles.REMARK)
    sheet.hide(block)
    return block


def _spare_rows(sheet: Sheet, count: int) -> Area:
    layout.note(
        sheet,
        "A name and a value in each, such as extra_B2 and T16@150, links_B2 and T10@200, or Es2 "
        "and 40. It replaces any row above that has the same name.",
    )
    spare = sheet.take(count).column(1, 2)
    sheet.paint(spare.column(0), styles.INPUT, align="left")
    sheet.paint(spare.column(1), styles.INPUT)
    sheet.define("calc_spare", spare)
    outlines = f'calc_outlines+COUNTIFS({spare.column(0)},"outline",{spare.column(1)},"?*")'
    parts.aside(sheet, "calc_has_outline", f"={outlines}>0")
    parts.print_down_to(sheet, parts.last_row(spare))
    return spare
