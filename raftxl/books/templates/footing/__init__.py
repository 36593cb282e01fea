"""The template for the moment, shear and punching reliability of a rigid footing to BS 8110.

It follows Idris et al. A *mode* is one of those three ways to fail, and its *margin* is its
capacity less its demand. The limit state "any" fails if at least one of the modes does.

- `problem` declares the variables and the limit states.
- This module lays out the sheets Calculation (inputs, β and verdict) and Methods.
- `working` lays out the checks line by line, at the mean values.
- `design` finds the depth or the steel that meets a target β.
"""

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, Input, Sheet, SheetCheck, styles
from raftxl.books.template import BETA, Example, Headline, Template
from raftxl.books.templates.footing import design, working
from raftxl.books.templates.footing.problem import (
    CAPPED_FORMAT,
    MODES,
    VARIABLES,
    capped,
    margin,
    problem,
)

# Notes on what β means. The sheet shows the first if every material factor is 1, and otherwise the
# second.
_OF_FAILURE = (
    "The material factors are 1. With the unfactored load and mean strengths, β measures failure."
)
_OF_BREACH = (
    "Material factors apply. With the factored load, β measures a breach of the code's check, "
    "not collapse."
)
_TOO_LITTLE_STEEL = "The steel is below the code's minimum of {} mm²."
# The minimum steel, rounded up to whole mm². It is first rounded to six decimals, so that a
# floating-point error does not add 1 mm².
_LEAST_STEEL = "ROUNDUP(ROUND(calc_minimum_steel,6),0)"
_UNFACTORED = "AND(in_gamma_s=1,in_gamma_c=1,in_gamma_v=1)"


def build() -> Workbook:
    """Lay out the workbook, with the paper's example as its inputs."""
    book = layout.BookLayout("Reliability of a footing to BS 8110")
    sheet = book.sheet("Calculation")
    working.write(book.sheet("Working", "The checks at the mean values"))
    design.write(book.sheet("Design", "Depth and steel for a target β", design.WIDTHS))
    form = _add_methods(
        book.sheet("Methods", "The limit states and FORM, in full", blocks.FORM_WIDTHS)
    )

    layout.heading(sheet, "Inputs")
    layout.variables(sheet, VARIABLES)
    sheet.gap()
    layout.inputs(
        sheet,
        Input(
            "below_d",
            "Concrete below d",
            60,
            "mm",
            low=0,
            high=500,
            remark="Overall depth less d, for the minimum steel",
        ),
    )
    blocks.target(sheet, beta=3, remark="Idris et al. use 3 and 4")
    _add_results(sheet)
    layout.heading(sheet, "Design point")
    blocks.design_point(sheet, form, count=6)
    return book.finish()


def _add_results(sheet: Sheet) -> None:
    """Add each mode's margin and β, the β of any failure, the verdict and messages."""
    layout.heading(sheet, "Results")
    columns = [
        Column("Limit state", text=True, fixed=True),
        Column("Mean margin", "0.000", fixed=True),
        Column("β", CAPPED_FORMAT, fixed=True),
    ]
    labels = ("Moment at the face (kNm)", "Shear at d (MPa)", "Punching (MPa)")
    rows = [
        [
            label,
            Formula(f"={margin(mode, 'in_')}"),
            Formula("=" + capped(f"RAFT_BETA({problem(mode)})")),
        ]
        for label, mode in zip(labels, MODES, strict=True)
    ]
    body = layout.table(sheet, columns, rows).below()
    for row, mode in enumerate(MODES):
        sheet.define(f"out_{mode}_margin", body.cell(row, 1))
        sheet.define(f"out_{mode}_beta", body.cell(row, 2))
    sheet.gap()
    blocks.reliability(sheet, problem("any"), "Against any of the three")
    layout.verdict(
        sheet,
        blocks.MEETS_TARGET,
        SheetCheck(
            "in_length", ">=", "in_width", "the longer span is not checked. Swap length and width."
        ),
        blocks.TARGET,
        SheetCheck(
            "MIN(out_moment_margin,out_shear_margin,out_punching_margin)",
            ">=",
            0,
            "a margin is negative at the mean values.",
        ),
        SheetCheck(
            "in_steel_area",
            ">=",
            "ROUND(calc_minimum_steel,6)",
            layout.sentence(_TOO_LITTLE_STEEL.lower(), _LEAST_STEEL),
        ),
    )
    layout.note(sheet, f'=IF({_UNFACTORED},"{_OF_FAILURE}","{_OF_BREACH}")')
    layout.alert(
        sheet,
        "in_steel_area<ROUND(calc_minimum_steel,6)",
        layout.sentence(_TOO_LITTLE_STEEL, _LEAST_STEEL),
        name="steel_warning",
    )
    layout.why(sheet, f"=RAFT_BETA({problem('any')})")


def _add_methods(sheet: Sheet) -> Area:
    """Add the text of each limit state, FORM's table and each mode's messages.

    Each text is the cell `calc_<mode>_state`, which `problem` refers to. FORM's rows of variables
    are returned.
    """
    layout.heading(sheet, "Limit states")
    states: dict[str, str] = {mode: margin(mode) for mode in MODES}
    # The least of the three margins. The moment's is divided by 1000, as it is in kNm and the
    # others in MPa. That changes its size but not its sign.
    states["any"] = layout.sentence("MIN({}/1000, {}, {})", *(f"calc_{m}_state" for m in MODES))
    for mode, text in states.items():
        row = sheet.take()
        sheet.put(row.column(0), mode)
        cell = sheet.put_text(row.column(1, row.width - 1), text, styles.NOTE, lines=3)
        sheet.define(f"calc_{mode}_state", cell.cell(0))
    layout.heading(sheet, "First-order reliability method, for any of the three")
    form = blocks.form_table(sheet, f'{problem("any")},""', len(VARIABLES))
    layout.heading(sheet, "Messages of each limit state")
    for mode in MODES:
        layout.why(sheet, f"=RAFT_BETA({problem(mode)})", name=f"{mode}_why", label=mode)
    return form


TEMPLATE = Template(
    "footing",
    "Moment, shear and punching reliability of a rigid footing to BS 8110",
    build,
    headlines=(
        BETA,
        *(Headline(f"{mode}_beta", f"{mode} β") for mode in MODES),
    ),
    examples=(Example("footing", "Worked example of Idris et al."),),
)
