"""The footing's Design sheet: the depth or steel that meets a target β, and studies of β.

A *size* is either the effective depth `d` in mm or the `steel_area` in mm². One is found while the
other is kept. A *mode* is moment, shear or punching.
"""

import itertools

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, PlotAxis, Sheet, styles
from raftxl.books.templates.footing.problem import MODES, capped, minimum_steel, problem
from raftxl.functions.arguments.quantities import TARGET_BETA

WIDTHS = (100, 62, 62, 62, 66, 64, 60, 298)

_SIZE_FORMAT = "#,##0.0"
_TARGETS = {"first": 3, "second": 4}  # the two values of β that the sheet opens with
# The least product As d, in mm³, that can carry the mean moment M. It is M γs / (0.95 fy), since
# the lever arm is at most 0.95d. With less, the margin is negative at the mean values.
_LEAST_AREA_TIMES_D = "calc_moment*1000000*in_gamma_s/(0.95*in_fy)"
# Expressions for the two ends of the search for each size. Each search starts where As d is that
# least product. The steel's ends at 4% of B d, where the width B is in m. The depth's ends at the
# footing's length plus four times the d of that product. The other numbers only keep the search to
# sensible sizes.
_BOUNDS = {
    "d": (
        f"MAX({_LEAST_AREA_TIMES_D}/in_steel_area,50)",
        f"MIN(1000*in_length+4*{_LEAST_AREA_TIMES_D}/in_steel_area,15000)",
    ),
    "steel_area": (f"MAX({_LEAST_AREA_TIMES_D}/in_d,10)", "40*in_width*in_d"),
}
# What the sheet says if the search for a size finds none.
_UNMET = {
    "d": "No depth was found. Try more steel or a larger column.",
    "steel_area": "No steel was found up to 4% of B d. Deepen the footing.",
}
# The inputs that β is plotted against, with their meanings and units, and the multiples to try.
_STUDIED = {"d": ("depth d", "mm"), "steel_area": ("steel", "mm²"), "load": ("load", "kN")}
_MULTIPLES = (0.8, 0.9, 1, 1.1, 1.2)


def write(sheet: Sheet) -> None:
    """Add the sizes that meet each target, and then a table and chart of β for each input."""
    _add_sizes(sheet)
    for name, (meaning, _) in _STUDIED.items():
        layout.heading(sheet, f"β against {meaning}")
        columns = [
            Column(_label(name), "#,##0"),
            *(
                Column(
                    mode.capitalize(), "0.00", array=f'=RAFT_SWEEP({problem(mode)},"{name}",{{0}})'
                )
                for mode in MODES
            ),
        ]
        rows = [[Formula(f"={multiple}*in_{name}")] for multiple in _MULTIPLES]
        block = layout.table(sheet, columns, rows)
        values, curves = block.below().column(0), block.below().column(1, len(MODES))
        sheet.define(f"out_study_{name}", curves)
        axis = PlotAxis(columns[0].header, "0")
        blocks.study_chart(sheet, block, f"β against {meaning}", axis, values, curves, rows=12)


def _add_sizes(sheet: Sheet) -> None:
    """Add a table with a row for each size and target, whose result is `out_<target>_<size>`."""
    layout.heading(sheet, "The effective depth, or else the steel, that meets a target")
    columns = [
        Column("Change", text=True, fixed=True),
        Column("Target β", "0.00", low=0.5, high=TARGET_BETA.high),
        *(Column(mode.capitalize(), _SIZE_FORMAT, fixed=True) for mode in MODES),
        Column("Needed", fixed=True),
        Column("Now", _SIZE_FORMAT, fixed=True),
        Column("", text=True, fixed=True),
    ]
    # The targets are typed in the rows for d, which come first. The rows for steel repeat them.
    cases = list(itertools.product(_BOUNDS, _TARGETS))
    rows = [
        [
            _label(name),
            _TARGETS[which] if name == "d" else Formula(f"=in_{which}_target"),
            *[None] * (len(MODES) + 1),
            Formula(f"=in_{name}"),
        ]
        for name, which in cases
    ]
    body = layout.table(sheet, columns, rows).below()
    for row, which in enumerate(_TARGETS):
        sheet.define(f"in_{which}_target", body.cell(row, 1))
    for row, (name, which) in enumerate(cases):
        needed = _add_search(sheet, body.row(row).column(2, len(MODES)), name, f"in_{which}_target")
        sheet.define(f"out_{which}_{name}", needed)
        remark = _remark(name, needed.local)
        sheet.put_text(body.cell(row, len(columns) - 1), remark, styles.REMARK)
    layout.note(
        sheet,
        "Each mode in turn raises the size if it must, then the three together, and all else is "
        "kept. The steel needed is never under the code's minimum. Round up, and enter the result "
        "on the Calculation sheet. Below, β is red under that sheet's target, and #NUM! where it "
        "has no value, as when a mode cannot fail.",
    )


def _remark(name: str, needed: str) -> str:
    """Return a formula for the remark beside the cell `needed`, which holds the size `name`.

    It says what to try if no size was found. Beside a new depth, it says if the minimum steel would
    then be more than the footing has.
    """
    if_found = '""'
    if name == "d":
        minimum = f"ROUND({minimum_steel(needed)},6)"
        raise_steel = layout.sentence(
            "Raise the steel to its minimum, {} mm².", f"ROUNDUP({minimum},0)"
        )
        if_found = f'IF({minimum}>in_steel_area,{raise_steel.removeprefix("=")},"")'
    return f'=IF(ISNUMBER({needed}),{if_found},IF(ISNUMBER(out_beta),"{_UNMET[name]}",""))'


def _add_search(sheet: Sheet, cells: Area, name: str, target: str) -> Area:
    """Write the formulas that find the size `name` for a `target` β, and return the result's cell.

    `cells` has one cell for each mode. The first holds the size that its mode needs. Each later one
    holds a larger size if its mode needs one, and otherwise "met". The result goes in the next cell
    to the right. It is the largest of those, and for steel at least the code's minimum. It is
    raised again if the modes together miss the target.
    """
    low, high = _BOUNDS[name]
    for index, mode in enumerate(MODES):
        formula = f'RAFT_SOLVE({problem(mode)},"{name}",{target},{low},{high})'
        if index:
            beta = capped(f'RAFT_SWEEP({problem(mode)},"{name}",{low})')
            formula = f'IF({beta}<{target},{formula},"met")'
        sheet.put(cells.column(index), Formula(f"={formula}"), styles.CELL, _SIZE_FORMAT)
        # The next search starts from the largest size so far. MAX ignores the text "met".
        low = f"MAX({cells.column(0, index + 1).local})"
    if name == "steel_area":
        low = f"MAX({low},calc_minimum_steel)"
    # Modes that each just meet the target may miss it together. SUM turns RAFT_SWEEP's array of one
    # β into a number.
    beta = f'SUM(RAFT_SWEEP({problem("any")},"{name}",{low}))'
    larger = f'RAFT_SOLVE({problem("any")},"{name}",{target},{low},{high})'
    needed = Formula(f"=IF(ISNUMBER({low}),IF({beta}<{target},{larger},{low}),{low})")
    return sheet.put(cells.column(len(MODES)), needed, styles.HEADLINE, _SIZE_FORMAT)


def _label(name: str) -> str:
    meaning, unit = _STUDIED[name]
    return f"{meaning.capitalize()} ({unit})"
