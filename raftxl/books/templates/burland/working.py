"""The burland template's Working and Methods sheets.

Working repeats Burland and Burbidge's settlement factor by factor, in plain formulas. It also
gathers the table `out_variables`, from which every β is found. Methods has FORM in full, FOSM
beside it, and the partial factors that would just meet the target. N is the mean SPT blow count.
FORM is the first-order reliability method, and FOSM the cruder first-order second-moment method.
"""

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, Sheet, styles
from raftxl.books.layout.entries import VARIABLE_HEADERS
from raftxl.books.templates.burland import formulas
from raftxl.books.templates.burland.calculation import PRESSURE_RANGE
from raftxl.functions import sand

# The columns of a table of variables, from 0.
_DESCRIPTION, _NAME, _MEAN, _UNIT, _DISTRIBUTION, _COV, _SD = range(7)
_RANDOM = 3  # the number of random variables, which are pressure, N and model in that order
_N_ROW = 1  # the row of N among them, from 0

# Each line's label, symbol, name, formula, unit and equation. Its cell is `calc_<name>`. Adding 0
# to an input makes a blank count as 0, and makes text an error.
_STEPS = (
    ("Length", "", "length", "=IF(in_length+0=0,in_width,in_length)", "m", "The width, if blank"),
    (
        "Time for creep",
        "t",
        "years",
        '=IF(in_years="",in_period,in_years)+0',
        "years",
        "The reference period, if blank",
    ),
    ("Shorter side", "B", "B", "=MIN(in_width+0,calc_length+0)", "m", ""),
    ("Longer side", "L", "L", "=MAX(in_width+0,calc_length+0)", "m", ""),
    (
        "Depth of influence",
        "zI",
        "influence",
        "=1.4*0.3*(calc_B/0.3)^0.75",
        "m",
        "1.4 × 0.3 × (B/0.3)^0.75, a fit to the original's chart",
    ),
    (
        "Effective pressure",
        "q",
        "effective",
        "=in_pressure-2/3*MIN(in_pressure+0,in_preconsolidation+0)",
        "kPa",
        "q′ − ⅔ σ′p where q′ > σ′p, else q′/3",
    ),
    (
        "Compressibility",
        "Ic",
        "compressibility",
        "=1.71/out_N^1.4",
        "",
        "1.71 / N^1.4",
    ),
    (
        "Shape factor",
        "fs",
        "shape",
        "=(1.25*calc_L/(calc_L+0.25*calc_B))^2",
        "",
        "(1.25 (L/B) / (L/B + 0.25))²",
    ),
    (
        "Layer factor",
        "fl",
        "layer",
        "=IF(in_layer_thickness+0=0,1,1-(1-MIN(in_layer_thickness/calc_influence,1))^2)",
        "",
        "(H/zI)(2 − H/zI) where the sand's depth H < zI, else 1",
    ),
    (
        "Time factor",
        "ft",
        "time",
        '=IF(calc_years=0,1,1+IF(in_loading="fluctuating",0.7,0.3)'
        '+IF(in_loading="fluctuating",0.8,0.2)*LOG10(MAX(calc_years,3)/3))',
        "",
        "1 + R3 + R log(t/3): 0.3 and 0.2 static, 0.7 and 0.8 fluctuating",
    ),
    (
        "Factor for the form",
        "c",
        "form_factor",
        '=IF(in_form="normalised",0.42/0.3^0.7,1)',
        "",
        "1 for the original, 0.9756 for the normalised form",
    ),
    (
        "Settlement",
        "s",
        "worked_settlement",
        "=calc_form_factor*calc_shape*calc_layer*calc_time*calc_effective*calc_B^0.7*calc_compressibility",
        "mm",
        "c fs fl ft q B^0.7 Ic",
    ),
)

# The further rows of `out_variables`: label, name, value and unit. A limit state cannot be given a
# blank, so sand of unlimited depth is given as the thickest layer that is allowed.
_CONSTANTS = (
    ("Allowable settlement", "allowable", "=in_allowable", "mm"),
    ("Width", "width", "=in_width", "m"),
    ("Length", "length", "=calc_length", "m"),
    ("Preconsolidation", "preconsolidation", "=in_preconsolidation+0", "kPa"),
    (
        "Sand below (500 if blank: deep)",
        "layer_thickness",
        f"=IF(in_layer_thickness+0=0,{sand.LAYER_THICKNESS.high},in_layer_thickness)",
        "m",
    ),
    ("Time for creep", "years", "=calc_years", "years"),
)
_KEYWORDS = (
    ("Kind of load", "loading", "=in_loading", ""),
    ("Form of the equation", "form", "=in_form", ""),
)


def add_working(sheet: Sheet, form_sheet: Sheet, typed: Area) -> None:
    """Lay out the Working `sheet` and the Methods sheet, `form_sheet`.

    `typed` is the body of the table of variables on the Calculation sheet.
    """
    layout.heading(sheet, "Settlement at the means")
    for label, symbol, name, formula, unit, equation in _STEPS:
        format = "0.00000" if name == "compressibility" else "0.000"
        cell = layout.working(sheet, label, symbol, formula, unit, format, equation=equation)
        sheet.define(f"calc_{name}", cell)
    _add_variables(sheet, typed)
    layout.heading(form_sheet, "First-order reliability method, with the model factor")
    count = _RANDOM + len(_CONSTANTS) + len(_KEYWORDS)
    form = blocks.form_table(form_sheet, f'{formulas.PROBLEM},""', count)
    _add_fosm(form_sheet)
    layout.heading(sheet, "Design point")
    blocks.design_point(sheet, form, _RANDOM)
    _add_factors(form_sheet)


def _add_variables(sheet: Sheet, typed: Area) -> None:
    """Add `out_variables`: the `typed` rows, with the N and COV that are used, and the constants.

    The table without its rows of keywords is also named `calc_numeric_variables`. Three more cells
    go beside the page:

    - `calc_typed_cov` is the COV of N that was typed, or its typed SD over N. It is blank if
      neither was typed, and #N/A if both were.
    - `calc_expression` is the text of the settlement's call, and `calc_tail` the end of that text.
    """
    layout.heading(sheet, "The variables as they are used")
    # Copy the typed rows, keeping blanks blank, and then replace the values of N.
    rows: list[list[object]] = []
    for row in range(_RANDOM):
        cells = (typed.cell(row, column) for column in range(len(VARIABLE_HEADERS)))
        rows.append([Formula(f'=IF({cell}="","",{cell})') for cell in cells])
    blow_count = rows[_N_ROW]
    blow_count[_DESCRIPTION] = "Mean blow count"
    blow_count[_MEAN] = Formula("=out_N")
    blow_count[_COV] = Formula(f"={formulas.cov_for_table('out_cov')}")
    blow_count[_SD] = None
    rows += [
        [label, name, Formula(value), unit] for label, name, value, unit in _CONSTANTS + _KEYWORDS
    ]
    formats = {"Mean": "[<100]0.000;0.0", "COV": "0.0%"}
    text_columns = (_DESCRIPTION, _NAME, _UNIT, _DISTRIBUTION)
    columns = [
        Column(header, formats.get(header), fixed=True, text=at in text_columns)
        for at, header in enumerate(VARIABLE_HEADERS)
    ]
    table = layout.table(sheet, columns, rows)
    sheet.define("out_variables", table)
    sheet.define(formulas.NUMERIC_ROWS, table.row(0, table.height - len(_KEYWORDS)))
    cov, sd = typed.cell(_N_ROW, _COV), typed.cell(_N_ROW, _SD)
    helpers = {
        "typed_cov": f'=IF({sd}="",IF({cov}="","",{cov}),IF({cov}="",{sd}/out_N,NA()))',
        "tail": formulas.TAIL,
        "expression": f"={formulas.settlement_text()}",
    }
    aside = Area(table.sheet, table.top, table.right + 2)
    sheet.put(aside, "For the formulas", styles.REMARK)
    for row, (name, formula) in enumerate(helpers.items(), 1):
        sheet.define(f"calc_{name}", sheet.put(aside.row(row), Formula(formula), styles.REMARK))


def _add_fosm(sheet: Sheet) -> None:
    """Add a table of β by FORM and by FOSM, with and without the model factor."""
    layout.heading(sheet, "FOSM beside FORM")
    problems = {"With the model factor": formulas.PROBLEM, "Without it": formulas.WITHOUT_MODEL}
    rows = [
        [
            label,
            *(Formula(f'=RAFT_BETA({problem},"","method={each}")') for each in ("form", "fosm")),
        ]
        for label, problem in problems.items()
    ]
    columns = [Column("β", text=True, fixed=True)]
    columns += [Column(method, "0.000", fixed=True) for method in ("FORM", "FOSM")]
    layout.table(sheet, columns, rows)
    layout.note(
        sheet,
        "FOSM takes the settlement to be linear about the means, and ignores the distributions. "
        "It is far from linear in N, so it is for comparison only.",
    )


def _add_factors(sheet: Sheet) -> None:
    """Add RAFT_FACTORS' table: the factors on the means, at the pressure that meets the target."""
    layout.heading(sheet, "Factors calibrated to the target")
    # The call has no closing bracket yet, since the table adds options and the messages do not.
    call = f'=RAFT_FACTORS({formulas.PROBLEM},"pressure",in_target_beta,{PRESSURE_RANGE}'
    header_row = 2  # two rows of results stand above the header, and the variables below it
    height = header_row + 1 + _RANDOM
    block = sheet.take(height).column(0, 6)
    sheet.paint(block, styles.RESULT, "0.000")
    sheet.paint(block.column(0), styles.LABEL)
    sheet.paint(block.row(header_row), styles.COLUMN, wrap=True)
    sheet.paint(block.cell(header_row), styles.COLUMN, align="left")
    sheet.grow(block.top + header_row, height=28)
    sheet.define("out_factors", sheet.put_array(block, f'{call},"","rows={height}")'))
    layout.note(
        sheet,
        "At the pressure that FORM allows, each factor is the design point over the mean. If "
        "the settlement is just allowable with these factors on the means, FORM meets the target.",
    )
    layout.why(sheet, f"{call})", name="factors_why", lines=2)
