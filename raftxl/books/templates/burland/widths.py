"""The search for the width that meets the target, with N averaged anew for each trial."""

from raftxl.books import layout
from raftxl.books.layout import Area, Column, Formula, PlotAxis, Series, Sheet, styles
from raftxl.books.layout.formulas import why_of
from raftxl.books.templates.burland import formulas
from raftxl.books.templates.burland.formulas import NO_VALUE

WIDTHS = (60, 64, 52, 56, 88, 76, 374)

_MULTIPLES = (0.25, 0.5, 0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16)
# Interpolation is exact where N stays the same; halving closes in where N jumps.
_STEPS = ("interpolate", "halve", "interpolate", "halve", "halve", "interpolate")
_WIDTH, _PRESSURE, _BLOWS, _COV, _BETA, _BARE_BETA = range(6)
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
# Beside the page: the readings' statistics, then the chart's points or the search's bracket.
_STATISTICS = len(WIDTHS) + 1
_ASIDE = _STATISTICS + 2


def add_trials(sheet: Sheet) -> None:
    layout.note(
        sheet,
        "The total load and the footing's proportions stay as on the Calculation sheet. The zone "
        "deepens with the width, so each trial has its own N and COV, unless they are typed. A "
        "dash is a trial with no readings or no answer. Values below the target are red. No "
        "width outside this list is tried, and a narrow footing may fail in bearing first.",
    )
    layout.heading(sheet, "Trial widths")
    ladder = _table(sheet, len(_MULTIPLES))
    for row, multiple in enumerate(_MULTIPLES):
        _trial(sheet, ladder.row(row), f"=ROUND({multiple}*calc_B,3)", *_LIMIT_STATES)
    _average(sheet, ladder, ladder)
    _chart(sheet, ladder)
    _close_in(sheet, ladder)
    layout.alert(
        sheet,
        f"SUMPRODUCT(({ladder.column(_WIDTH)}>calc_found_width)"
        f"*({ladder.column(_BETA)}<in_target_beta))>0",
        "A footing wider than the required width fails again, as its zone takes in other readings.",
        name="wider_warning",
    )
    mean = formulas.site_statistic(formulas.MEAN, width="calc_found_width")
    cell = layout.why(sheet, mean, name="width_why", label="At the required width", lines=2)
    # The command line shows the message without its label.
    why = f'SUBSTITUTE({why_of(mean)[1:]},"the zone from","the zone of the required width, from")'
    said = f'=IF(AND(in_N="",ISNUMBER(calc_found_width)),{why},"OK")'
    sheet.cells[cell.local] = said


def _table(sheet: Sheet, rows: int) -> Area:
    body = layout.table(sheet, _COLUMNS, spare=rows).below()
    layout.highlight(sheet, body.column(_BETA, 2), 'AND({cell}<>"",{cell}<in_target_beta)')
    for column, statistic in enumerate(("mean", "cov"), _STATISTICS):
        sheet.put(body.cell(-1, column), statistic, styles.REMARK, align="right")
    return body


def _average(sheet: Sheet, table: Area, rows: Area) -> None:
    cells, statistics = rows.column(_STATISTICS, 2), table.row(-1).column(_STATISTICS, 2)
    sheet.paint(cells, styles.REMARK, "0.000", align="right")
    call = formulas.statistics_or_dashes(statistics, "in_founding_depth", rows.column(_WIDTH))
    sheet.put_array(cells, call)


def _trial(sheet: Sheet, row: Area, size: str, *betas: int) -> None:
    width, blows, cov = (row.column(column).local for column in (_WIDTH, _BLOWS, _COV))
    settlement = formulas.settlement_text(scale=f"{width}/calc_B")
    cells = {
        _PRESSURE: f"=in_pressure*(calc_B/{width})^2",
        _BLOWS: formulas.mean_used(row.column(_STATISTICS).local),
        _COV: formulas.cov_used(row.column(_STATISTICS + 1).local),
    }
    for column in betas:
        problem = f'"{_LIMIT_STATES[column]}"&{settlement},{formulas.NUMERIC_ROWS}'
        sweep = f'SUM(RAFT_SWEEP({problem},"N",{blows},"N.cov",{formulas.handed_on(cov)}))'
        cells[column] = f"=IF(ISNUMBER({blows}),IFERROR({sweep},{NO_VALUE}),{NO_VALUE})"
    sheet.put(row.column(_WIDTH), Formula(size), styles.CELL, "0.000")
    for column, formula in cells.items():
        tried = Formula(f"=IF(ISNUMBER({width}),{formula[1:]},{NO_VALUE})")
        sheet.put(row.column(column), tried, styles.CELL, _COLUMNS[column].format)


def _close_in(sheet: Sheet, ladder: Area) -> None:
    """Each step has a row for each search, and narrows its bracket of B and β."""
    layout.heading(sheet, "The search")
    layout.note(
        sheet,
        "These trials close in on the first width above that passes, with the model factor and "
        "without it by turns. They stop once the width is known to a millimetre.",
    )
    searches = len(_FOUND)
    trials = _table(sheet, searches * len(_STEPS))
    for column, header in enumerate(("B fails", "its β", "B passes", "its β"), _ASIDE):
        sheet.put(trials.cell(-1, column), header, styles.REMARK, align="right")
    for step in range(len(_STEPS)):
        _average(sheet, trials, trials.row(searches * step, searches))
    result = sheet.take()
    sheet.put(result.column(0, _BETA), "The narrowest that passes (m)", styles.LABEL)
    for turn, (column, name) in enumerate(_FOUND.items()):
        state = _first_bracket(ladder.column(_WIDTH), ladder.column(column))
        for step, method in enumerate(_STEPS):
            row = trials.row(searches * step + turn)
            cells = [row.column(_ASIDE + at) for at in range(len(state))]
            for cell, formula in zip(cells, state, strict=True):
                sheet.put(cell, Formula(f"={formula}"), styles.REMARK, "0.000", align="right")
            bracket = [cell.local for cell in cells]
            _trial(sheet, row, _next_width(method, *bracket), column)
            state = _narrowed(row.column(_WIDTH).local, row.column(column).local, *bracket)
        found = sheet.put(result.column(column), Formula(f"={state[2]}"), styles.HEADLINE, "0.000")
        sheet.define(f"calc_{name}", found)
    in_ladder, in_trials = (
        f"VLOOKUP(calc_found_width,{table.column(0, _COV + 1)},{_COV + 1},FALSE)"
        for table in (ladder, trials)
    )
    cov = Formula(f"=IFERROR({in_trials},IFERROR({in_ladder},{NO_VALUE}))")
    sheet.put(result.column(_STATISTICS), "its COV", styles.REMARK, align="right")
    cell = sheet.put(result.column(_STATISTICS + 1), cov, styles.REMARK, "0.000", align="right")
    sheet.define("calc_found_cov", cell)


def _first_bracket(widths: Area, betas: Area) -> list[str]:
    passes = f"INDEX(ISNUMBER({betas})*({betas}>=in_target_beta),0)"
    first = f"MATCH(1,{passes},0)"
    before = f"MAX({first}-1,1)"
    return [
        f'IFERROR(INDEX({values},{position}),"none")'
        for position in (before, first)
        for values in (widths, betas)
    ]


def _next_width(step: str, low: str, low_beta: str, high: str, high_beta: str) -> Formula:
    """In whole millimetres, on a logarithmic scale, on which β is nearly straight."""
    share = f"IFERROR((in_target_beta-{low_beta})/({high_beta}-{low_beta}),0.5)"
    width = f"ROUNDUP({low}*({high}/{low})^{share if step == 'interpolate' else 0.5},3)"
    is_open = f"IFERROR({high}-{low}>0.0015,FALSE)"
    return Formula(f'=IF({is_open},MIN({width},ROUND({high}-0.001,3)),"–")')


def _narrowed(width: str, beta: str, *bracket: str) -> list[str]:
    passes = f"AND(ISNUMBER({beta}),{beta}>=in_target_beta)"
    fails = f"AND(ISNUMBER({width}),NOT({passes}))"
    cases = zip((fails, fails, passes, passes), (width, beta) * 2, bracket, strict=True)
    return [f"IF({condition},{new},{old})" for condition, new, old in cases]


def _chart(sheet: Sheet, ladder: Area) -> None:
    """A trial with no answer is drawn on the footing's own point, since text would plot as 0."""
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
