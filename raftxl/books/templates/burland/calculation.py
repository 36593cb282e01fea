"""The burland template's Calculation sheet, which is signed: inputs, results and verdict.

N is the mean SPT blow count over the *zone* of influence below the footing. It is typed as `in_N`,
or comes from the site's readings if that is blank. Its COV is likewise typed, which
`calc_typed_cov` then holds, or comes from the readings. The *model factor* is a random multiplier
on the settlement, for the method's own error.
"""

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Formula, Input, Sheet, SheetCheck, VariableInput, styles
from raftxl.books.layout.formulas import why_of
from raftxl.books.templates.burland import soil
from raftxl.books.templates.burland.formulas import (
    LEAST_COVERAGE,
    MEAN,
    PROBLEM,
    WITHOUT_MODEL,
    site_statistic,
)
from raftxl.functions import sand
from raftxl.functions.ranges.built_in import ALLOWABLE
from raftxl.ground.burland import LEAST_COV, MODEL_COV, PRESSURE_COV

# The settlement in mm, at the mean values.
SETTLEMENT = (
    "=RAFT_BURLAND_SETTLEMENT(in_pressure,out_N,in_width,calc_length,in_preconsolidation,"
    "in_layer_thickness,calc_years,in_loading,in_form)"
)
PRESSURE_RANGE = f"0.01,{sand.PRESSURE.high}"  # kPa; the ends of the search for a pressure
# The Working sheet's own arithmetic must give the function's settlement, to 0.001 mm.
_WORKING_AGREES = SheetCheck(
    "ABS(calc_worked_settlement-out_settlement)",
    "<=",
    0.001,
    "the Working sheet gives another settlement. Choose each keyword from its list.",
)
_HAS_PERIOD = SheetCheck("in_period", ">=", 0, "the reference period is negative.")
_MEAN, _COV = 2, 5  # columns of the table of variables, from 0
_MODEL_ROW = 2  # the model factor's row in that table's body, from 0
# A condition that holds if N comes from the readings, and they are enough to give a COV.
_COV_FROM_SITE = 'AND(in_N="",ISNUMBER(out_site_cov))'


def add_inputs(sheet: Sheet, *, typed: bool) -> Area:
    """Add the inputs, and return the rows of the table of variables: pressure, N and model.

    If `typed`, N and its COV open with example values. Otherwise they are blank, so that the
    readings are used.
    """
    layout.heading(sheet, "Inputs")
    layout.inputs(
        sheet,
        Input.of(sand.WIDTH, 1.5, label="Width"),
        Input.of(sand.LENGTH, None, label="Length", remark="Blank for a square"),
        Input.of(sand.FOUNDING_DEPTH, 1.2, label="Founding depth", remark="Below ground"),
        Input.of(
            sand.PRECONSOLIDATION,
            0,
            label="Preconsolidation",
            remark="Greatest past effective stress at the base",
        ),
        Input.of(
            sand.LAYER_THICKNESS, None, label="Sand below the base", remark="Blank if it is deep"
        ),
        Input.of(
            sand.YEARS,
            Formula("=in_period"),
            label="Time for creep",
            remark="The period below; 0 is the end of construction",
        ),
        Input.of(sand.LOADING, "static", label="Kind of load"),
        Input.of(sand.FORM, "original", label="Form of the equation"),
        Input.of(ALLOWABLE, 25),
    )
    # The time for creep, four rows back, opens with a formula and so was not painted as an input.
    # Paint it as one, since the user may type over it.
    time_for_creep = sheet.take(0).row(-4).column(2)
    sheet.paint(time_for_creep, styles.INPUT)
    blocks.target(sheet, beta=1.5, remark="EN 1990 has 1.5 in 50 years for service")
    sheet.gap()
    blows, cov = (18, 0.3) if typed else (None, None)
    rows = layout.variables(
        sheet,
        [
            VariableInput.of(
                sand.PRESSURE,
                200,
                label="Gross effective pressure",
                distribution="lognormal",
                cov=PRESSURE_COV,
            ),
            VariableInput.of(
                sand.N,
                blows,
                label="N; blank to use the readings",
                distribution="lognormal",
                cov=cov,
            ),
            VariableInput(
                "model",
                "Model factor (an assumption)",
                Formula("=1"),
                low=0,
                distribution="lognormal",
                cov=MODEL_COV,
            ),
        ],
    ).below()
    # A lognormal variable whose median is 1 has a mean of √(1 + COV²).
    median_of_one = Formula(f"=SQRT(1+{rows.cell(_MODEL_ROW, _COV)}^2)")
    sheet.put(rows.cell(_MODEL_ROW, _MEAN), median_of_one, styles.INPUT, "0.000")
    return rows


def add_results(sheet: Sheet) -> None:
    """Add all that follows the inputs: results, verdict, warnings and the method's limits."""
    layout.heading(sheet, "Results")
    _add_blow_count(sheet)
    layout.result(
        sheet,
        "Settlement",
        SETTLEMENT,
        "mm",
        name="settlement",
        symbol="s",
        remark="At the means, before the model factor",
        headline=True,
    )
    blocks.reliability(sheet, PROBLEM, "With the model factor")
    _add_other_betas(sheet)
    _add_pressure_and_width(sheet)
    _add_verdict(sheet)
    soil.add_alerts(sheet)
    layout.alert(
        sheet,
        'AND(in_N="",calc_typed_cov="",ISNUMBER(out_N),NOT(ISNUMBER(out_site_cov)))',
        "The zone has too few readings to give a COV, so the default on the Ground sheet is used.",
        name="cov_warning",
    )
    layout.alert(
        sheet,
        f'AND(in_N="",calc_typed_cov="",OR(out_cov={LEAST_COV},calc_found_cov={LEAST_COV}))',
        f"At this or the required width the readings' COV is under {LEAST_COV:.0%}, less than a "
        f"test's own error, so {LEAST_COV:.0%} is used.",
        name="scatter_warning",
    )
    layout.alert(
        sheet,
        "out_required_width<0.8",
        "The required width is under the method's range of 0.8 m, and bearing is likely to govern.",
        name="narrow_warning",
    )
    _add_messages(sheet)
    source = '=IF(in_N="","Readings: "&IF(in_source="","see Ground",in_source),"")'
    layout.note(sheet, source, lines=2)
    _add_method_and_limits(sheet)


def _add_verdict(sheet: Sheet) -> None:
    """Add the verdict. A PASS becomes INCOMPLETE if the readings reach too little of the zone."""
    checks = soil.IS_SAND, _HAS_PERIOD, blocks.TARGET, _WORKING_AGREES
    cell = layout.verdict(sheet, blocks.MEETS_TARGET, *checks, lines=2)
    # Wrap the formula that was just written in the test of the readings' coverage.
    usual_verdict = str(sheet.cells[cell.local].value).removeprefix("=")
    every_check = ",".join(f"{check.value}{check.relation}{check.limit}" for check in checks)
    falls_short = f'AND(in_N="",out_site_coverage<{LEAST_COVERAGE},{every_check})'
    incomplete = layout.sentence(
        "INCOMPLETE: the readings reach only {}% of the zone. Add readings, or type N.",
        "ROUND(100*out_site_coverage,0)",
    ).removeprefix("=")
    sheet.cells[cell.local] = f"=IF(IFERROR({falls_short},FALSE),{incomplete},{usual_verdict})"


def _add_blow_count(sheet: Sheet) -> None:
    """Add the N and the COV that are used, as `out_N` and `out_cov`, and say where each is from.

    A typed value comes first. A COV from the readings is at least `LEAST_COV`, and the default
    stands in if they give none.
    """
    of_readings = f"IF({_COV_FROM_SITE},MAX(out_site_cov,{LEAST_COV}),in_default_cov)"
    layout.result(
        sheet,
        "Mean blow count",
        f'=IF(in_N<>"",in_N,{site_statistic(MEAN)})',
        format="0.0",
        name="N",
        symbol="N",
        remark='=IF(in_N<>"","Typed",IF(out_hole="","From the readings in the zone",'
        '"From the weakest hole, "&out_hole)&"; see Ground")',
    )
    layout.result(
        sheet,
        "Its scatter",
        f'=IF(calc_typed_cov<>"",calc_typed_cov,{of_readings})',
        format="0.0%",
        name="cov",
        symbol="COV",
        remark=f'=IF(calc_typed_cov<>"","Typed",IF({_COV_FROM_SITE},'
        '"Of single readings","The default")&"; see Ground")',
    )


def _add_other_betas(sheet: Sheet) -> None:
    """Add two indices for comparison: β without the model factor, and β by FOSM."""
    layout.result(
        sheet,
        "Index, no model factor",
        f"=RAFT_BETA({WITHOUT_MODEL})",
        name="beta_without_model",
        symbol="β",
        remark="As if the method were exact",
    )
    layout.result(
        sheet,
        "Index by FOSM",
        f'=RAFT_BETA({PROBLEM},"","method=fosm")',
        name="fosm_beta",
        symbol="β",
        remark="With the model factor; for comparison only",
    )


def _add_pressure_and_width(sheet: Sheet) -> None:
    """Add the pressure and the width that just meet the target, with and without the model factor.

    Each shows "none" if its search finds nothing, and β's own error if there is no β.
    """

    def add(label: str, name: str, value: str, remark: str = "") -> None:
        """Add the result `out_<name>`, a pressure or a width. One with a remark is a headline."""
        symbol, unit, format = ("q′", "kPa", "0.0") if "pressure" in name else ("B", "m", "0.000")
        formula = f'=IF(ISNUMBER(out_beta),IFERROR({value},"none"),out_beta)'
        layout.result(
            sheet,
            label,
            formula,
            unit,
            format,
            name=name,
            symbol=symbol,
            remark=remark,
            headline=bool(remark),
        )

    pressure, pressure_without_model = (
        f'RAFT_SOLVE({problem},"pressure",in_target_beta,{PRESSURE_RANGE})'
        for problem in (PROBLEM, WITHOUT_MODEL)
    )
    add("Allowable pressure", "allowable_pressure", pressure, "Meets the target at this width")
    add("Pressure, no model factor", "pressure_without_model", pressure_without_model)
    width = f'IF({soil.WIDTH_IS_USABLE},calc_found_width,"none")'
    add("Required width", "required_width", width, "At the same total load; see Width")
    add("Width, no model factor", "width_without_model", "calc_found_bare_width")


def _add_messages(sheet: Sheet) -> None:
    """Add one row with the readings' messages, followed by those of the settlement or of β.

    The second part is β's messages if there is a settlement. If there is an N but no settlement, it
    is the settlement's error. The two parts are worked out in invisible cells beside the page.
    """
    readings, settlement, beta = (
        why_of(call)[1:] for call in (site_statistic(MEAN), SETTLEMENT, f"RAFT_BETA({PROBLEM})")
    )
    # This lays out the row and names it. Its formula is replaced below.
    cell = layout.why(sheet, f"=RAFT_BETA({PROBLEM})")
    of_readings = Area(cell.sheet, cell.top, len(sheet.widths) + 2)
    of_later_steps = of_readings.column(1)
    later = f'IF(ISNUMBER(out_settlement),{beta},IF(ISNUMBER(out_N),{settlement},"OK"))'
    sheet.put(
        of_readings, Formula(f'=IF(in_N<>"","OK",{readings})'), styles.REMARK, styles.INVISIBLE
    )
    sheet.put(of_later_steps, Formula(f"={later}"), styles.REMARK, styles.INVISIBLE)
    both = f'{of_readings}&IF({of_later_steps}="OK",""," "&{of_later_steps})'
    sheet.cells[cell.local] = f'=IF({of_readings}="OK",{of_later_steps},{both})'


def _add_method_and_limits(sheet: Sheet) -> None:
    layout.heading(sheet, "Method and limits")
    layout.note(
        sheet,
        "For sand and gravel only, since a reading in clay, silt or peat means "
        "nothing here. Failure is where model × s exceeds the allowable settlement, with s by "
        "Burland and Burbidge (1985). That method scatters widely about measured settlements. "
        "The model factor stands for this, and its median of 1 and COV of 50% are assumptions. "
        "The variables are independent. Bearing failure, consolidation of deeper layers and "
        "differential settlement are not checked.",
    )
