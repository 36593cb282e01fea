"""The burland template's Width sheet, which searches for the width that meets the target β.

A wider footing feels deeper ground, so each *trial* width needs its own mean blow count N. The
search is therefore written out in rows of formulas:

1. The *ladder* tries fixed multiples of the footing's width B.
2. The first of those that passes, and the one before it, form a *bracket*. That is four values: a
   width that fails and its β, and a width that passes and its β.
3. Each further trial lies within the bracket, and replaces one of its ends.

There are two searches, one with the model factor and one without it (the *bare* β). Their results
are `calc_found_width` and `calc_found_bare_width`, in m, or "none".
"""

from raftxl.books import layout
from raftxl.books.layout import Area, Column, Formula, PlotAxis, Series, Sheet, styles
from raftxl.books.layout.formulas import why_of
from raftxl.books.templates.burland import formulas
from raftxl.books.templates.burland.formulas import NO_VALUE
from raftxl.functions.sand import ZONE_FROM

WIDTHS = (60, 64, 52, 56, 88, 76, 374)  # of the sheet's columns, in pixels

_MULTIPLES = (0.25, 0.5, 0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16)  # of B, for the ladder
# How each trial is placed within the bracket. Interpolation converges quickly where N stays the
# same, and halving still narrows the bracket where N jumps.
_STEPS = ("interpolate", "halve", "interpolate", "halve", "halve", "interpolate")
# The columns of a table of trials, from 0.
_WIDTH, _PRESSURE, _BLOWS, _COV, _BETA, _BARE_BETA = range(6)
# For each column of β: how its limit state starts, before the settlement, and its result's name.
_LIMIT_STATES = {_BETA: "allowable - model*", _BARE_BETA: "allowable - "}
_FOUND = {_BETA: "found_width", _BARE_BETA: "found_bare_width"}
_COLUMNS = [
    Column("B (m)", "0.000", fixed=True),
    Column("q′ (kPa)", "0.0", fixed=True),
    Column("N", "0.0", fixed=True),
    Column("COV", "0.0%", fixed=True),
    Column("β with model", "0.000", fixed=True),
    Column("β without", "0.000", fixed=True),
]
# Columns beside the printed page. The first two hold the mean and COV of each trial's readings.
# Those after them hold the chart's points, or the search's bracket.
_STATISTICS = len(WIDTHS) + 1
_ASIDE = _STATISTICS + 2


def add_trials(sheet: Sheet) -> None:
    """Lay out the sheet: the ladder and its chart, the search, and their warnings."""
    layout.note(
        sheet,
        "The total load and the footing's proportions stay as on the Calculation sheet. The zone "
        "deepens with the width, so each trial has its own N and COV, unless they are typed. A "
        "dash is a trial with no readings or no answer. Values below the target are red. No "
        "width outside this list is tried, and a narrow footing may fail in bearing first.",
    )
    layout.heading(sheet, "Trial widths")
    ladder = _add_table(sheet, len(_MULTIPLES))
    for row, multiple in enumerate(_MULTIPLES):
        _add_trial(sheet, ladder.row(row), f"=ROUND({multiple}*calc_B,3)", _BETA, _BARE_BETA)
    _add_statistics(sheet, ladder, ladder)
    _add_chart(sheet, ladder)
    _add_search(sheet, ladder)
    layout.alert(
        sheet,
        f"SUMPRODUCT(({ladder.column(_WIDTH)}>calc_found_width)"
        f"*({ladder.column(_BETA)}<in_target_beta))>0",
        "A footing wider than the required width fails again, as its zone takes in other readings.",
        name="wider_warning",
    )
    mean = formulas.site_statistic(formulas.MEAN, width="calc_found_width")
    cell = layout.why(sheet, mean, name="width_why", label="At the required width", lines=2)
    # Replace the row's formula. The command line shows the message without its label, so the
    # message itself must say that it is about the required width's zone.
    why = f'SUBSTITUTE({why_of(mean)[1:]},"{ZONE_FROM}","the zone of the required width, from")'
    sheet.cells[cell.local] = f'=IF(AND(in_N="",ISNUMBER(calc_found_width)),{why},"OK")'


def _add_table(sheet: Sheet, rows: int) -> Area:
    """Add an empty table of trials, in which β below the target is red, and return its body."""
    body = layout.table(sheet, _COLUMNS, spare=rows).below()
    layout.highlight(sheet, body.column(_BETA, 2), 'AND({cell}<>"",{cell}<in_target_beta)')
    for column, statistic in enumerate(("mean", "cov"), _STATISTICS):
        sheet.put(body.cell(-1, column), statistic, styles.REMARK, align="right")
    return body


def _add_statistics(sheet: Sheet, table: Area, rows: Area) -> None:
    """Write one array formula for the readings' mean and COV, for some `rows` of a `table`."""
    cells, statistics = rows.column(_STATISTICS, 2), table.row(-1).column(_STATISTICS, 2)
    sheet.paint(cells, styles.REMARK, "0.000", align="right")
    call = formulas.statistics_or_dashes(statistics, "in_founding_depth", rows.column(_WIDTH))
    sheet.put_array(cells, call)


def _add_trial(sheet: Sheet, row: Area, size: str, *beta_columns: int) -> None:
    """Fill one `row` with a trial, whose width in m is given by the formula `size`.

    The row shows the pressure at the same total load, N, its COV, and β in each of
    `beta_columns`. A cell that has no answer shows a dash.
    """
    width, blows, cov = (row.column(column).local for column in (_WIDTH, _BLOWS, _COV))
    settlement = formulas.settlement_text(scale=f"{width}/calc_B")
    cells = {
        _PRESSURE: f"=in_pressure*(calc_B/{width})^2",
        _BLOWS: formulas.mean_used(row.column(_STATISTICS).local),
        _COV: formulas.cov_used(row.column(_STATISTICS + 1).local),
    }
    for column in beta_columns:
        problem = f'"{_LIMIT_STATES[column]}"&{settlement},{formulas.NUMERIC_ROWS}'
        # RAFT_SWEEP gives β at this N and COV as an array of one, which SUM turns into a number.
        sweep = f'SUM(RAFT_SWEEP({problem},"N",{blows},"N.cov",{formulas.cov_for_table(cov)}))'
        cells[column] = f"=IF(ISNUMBER({blows}),IFERROR({sweep},{NO_VALUE}),{NO_VALUE})"
    sheet.put(row.column(_WIDTH), Formula(size), styles.CELL, "0.000")
    for column, formula in cells.items():
        tried = Formula(f"=IF(ISNUMBER({width}),{formula[1:]},{NO_VALUE})")
        sheet.put(row.column(column), tried, styles.CELL, _COLUMNS[column].format)


def _add_search(sheet: Sheet, ladder: Area) -> None:
    """Add the trials that narrow each search's bracket, and the widths that they find.

    Each step has a row for each of the two searches. The bracket that it starts from is shown
    beside the page. The result is the passing end of the last bracket.
    """
    layout.heading(sheet, "The search")
    layout.note(
        sheet,
        "These trials close in on the first width above that passes, with the model factor and "
        "without it by turns. They stop once the width is known to a millimetre.",
    )
    searches = len(_FOUND)
    trials = _add_table(sheet, searches * len(_STEPS))
    for column, header in enumerate(("B fails", "its β", "B passes", "its β"), _ASIDE):
        sheet.put(trials.cell(-1, column), header, styles.REMARK, align="right")
    for step in range(len(_STEPS)):
        _add_statistics(sheet, trials, trials.row(searches * step, searches))
    result = sheet.take()
    sheet.put(result.column(0, _BETA), "The narrowest that passes (m)", styles.LABEL)
    for turn, (column, name) in enumerate(_FOUND.items()):
        next_bracket = _first_bracket(ladder.column(_WIDTH), ladder.column(column))
        for step, method in enumerate(_STEPS):
            row = trials.row(searches * step + turn)
            cells = [row.column(_ASIDE + at) for at in range(len(next_bracket))]
            for cell, formula in zip(cells, next_bracket, strict=True):
                sheet.put(cell, Formula(f"={formula}"), styles.REMARK, "0.000", align="right")
            bracket = [cell.local for cell in cells]
            _add_trial(sheet, row, _next_width(method, *bracket), column)
            next_bracket = _narrowed(row.column(_WIDTH).local, row.column(column).local, *bracket)
        _, _, passing_width, _ = next_bracket
        found = sheet.put(
            result.column(column), Formula(f"={passing_width}"), styles.HEADLINE, "0.000"
        )
        sheet.define(f"calc_{name}", found)
    # Look up the COV of the trial that gave the required width, for a warning that reads it.
    in_ladder, in_trials = (
        f"VLOOKUP(calc_found_width,{table.column(0, _COV + 1)},{_COV + 1},FALSE)"
        for table in (ladder, trials)
    )
    cov = Formula(f"=IFERROR({in_trials},IFERROR({in_ladder},{NO_VALUE}))")
    sheet.put(result.column(_STATISTICS), "its COV", styles.REMARK, align="right")
    cell = sheet.put(result.column(_STATISTICS + 1), cov, styles.REMARK, "0.000", align="right")
    sheet.define("calc_found_cov", cell)


def _first_bracket(widths: Area, betas: Area) -> list[str]:
    """Return expressions for the bracket that ends at the first of `widths` to meet the target.

    If the narrowest width passes, it is both ends. If none passes, all four are "none".
    """
    passes = f"INDEX(ISNUMBER({betas})*({betas}>=in_target_beta),0)"
    first = f"MATCH(1,{passes},0)"
    before = f"MAX({first}-1,1)"
    return [
        f'IFERROR(INDEX({values},{position}),"none")'
        for position in (before, first)
        for values in (widths, betas)
    ]


def _next_width(step: str, low: str, low_beta: str, high: str, high_beta: str) -> Formula:
    """Return a formula for the next trial's width in m, within a bracket.

    The `step` interpolates for the target β or halves the bracket, in the logarithm of the width,
    against which β is nearly straight. The width is in whole millimetres, and is under `high`. It
    is a dash once the bracket has closed to a millimetre, or if there is no bracket. `low` is the
    cell of the width that fails, and `high` that of the width that passes.
    """
    share = f"IFERROR((in_target_beta-{low_beta})/({high_beta}-{low_beta}),0.5)"
    width = f"ROUNDUP({low}*({high}/{low})^{share if step == 'interpolate' else 0.5},3)"
    is_open = f"IFERROR({high}-{low}>0.0015,FALSE)"
    return Formula(f'=IF({is_open},MIN({width},ROUND({high}-0.001,3)),"–")')


def _narrowed(width: str, beta: str, *bracket: str) -> list[str]:
    """Return expressions for the `bracket` after a trial of that `width` has given that `beta`.

    A trial that passes becomes the upper end. One that fails, or has no β, becomes the lower end.
    If no width was tried, the bracket stays as it is.
    """
    passes = f"AND(ISNUMBER({beta}),{beta}>=in_target_beta)"
    fails = f"AND(ISNUMBER({width}),NOT({passes}))"
    cases = zip((fails, fails, passes, passes), (width, beta) * 2, bracket, strict=True)
    return [f"IF({condition},{new},{old})" for condition, new, old in cases]


def _add_chart(sheet: Sheet, ladder: Area) -> None:
    """Add a chart of β against the ladder's widths, from points that are kept beside the page.

    A trial with no answer is drawn on the footing's own point, since its dash would plot as 0.
    """
    block, points = ladder.row(-1, ladder.height + 1), ladder.column(_ASIDE, 4)
    sheet.put(points.cell(-1), "For the chart", styles.REMARK, align="right")
    for row in range(ladder.height):
        answered = f"COUNT({ladder.row(row).column(_BETA, 2).local})=2"
        own = {_WIDTH: "calc_B", _BETA: "out_beta", _BARE_BETA: "out_beta_without_model"}
        for at, (column, otherwise) in enumerate(own.items()):
            value = f"=IF({answered},{ladder.cell(row, column).local},{otherwise})"
            sheet.put(points.cell(row, at), Formula(value), styles.REMARK, "0.000")
        sheet.put(points.cell(row, 3), Formula("=in_target_beta"), styles.REMARK, "0.000")
    sizes = points.column(0)
    series = [
        Series("With model", sizes, points.column(1), look="points"),
        Series("Without", sizes, points.column(2), look="points"),
        Series("Target", sizes, points.column(3), look="limit"),
    ]
    chart = layout.scatter("β against the width", PlotAxis("B (m)"), PlotAxis("β"), series)
    chart.x_axis.scaling.logBase = 2
    chart.y_axis.crosses = "min"
    layout.beside(sheet, block, chart, rows=15)
