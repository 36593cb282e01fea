"""The burland template's Readings and Ground sheets: from site readings to a mean blow count N.

A *reading* is an SPT blow count, or a CPT cone resistance qc in MPa, at a depth in m. It is
converted to N60, and adjusted for gravel or silty sand. The *zone* of influence is the ground below
the footing's base over which N is averaged. A *refusal* is an SPT that was stopped early.
"""

from collections.abc import Sequence
from typing import Literal

from raftxl.books import layout
from raftxl.books.common.site_holes import refuse_too_many
from raftxl.books.layout import Area, Column, Formula, Input, PlotAxis, Series, Sheet, styles
from raftxl.books.templates.burland import soil
from raftxl.books.templates.burland.formulas import NO_VALUE, site_statistic, statistics_or_dashes
from raftxl.errors import RaftError
from raftxl.functions import sand
from raftxl.ground.burland import FEW_READINGS_COV

HEADER = ("Hole", "Depth (m)", "Reading", "Refusal")

_DEPTH, _READING, _REFUSAL = range(1, 4)  # columns of the table of readings, from 0
_SPARE_ROWS = 40  # in a table that has no readings yet
_LISTED_READINGS = 300  # a table with more rows is "long", and has no columns for each reading's N
_PRINTED_OF_LONG = 100  # the rows of a long table that are printed
_DENSE = 100  # more readings than this in one hole are a sounding, drawn as a line

# The lines that convert a reading to N: label, name, formula, unit and equation. N60 is the reading
# times `calc_per_reading`. Its first 15 blows are then multiplied by `calc_low_factor`, and the
# rest by `calc_high_factor`.
_CONVERSION = (
    (
        "Grain size used",
        "grain_size",
        '=IF(in_test="SPT","",IF(AND(in_test="CPT",N(in_D50)>0),in_D50,NA()))',
        "mm",
        '=IF(in_test="CPT","A CPT needs D50","None for an SPT")',
    ),
    (
        "N60 for a reading of 1",
        "per_reading",
        '=IF(in_test="CPT",RAFT_CPT_N60(1,in_D50,in_cpt_correlation),1)',
        "",
        '=IF(in_test="CPT","(qc / 100 kPa) / ("&IF(in_cpt_correlation="kulhawy",5.44,7.6429)'
        '&" D50^0.26)","N is taken as N60")',
    ),
    (
        "Factor on blows up to 15",
        "low_factor",
        "=RAFT_SPT_ADJUST(15,in_soil)/15",
        "",
        "1.25 in gravel",
    ),
    (
        "Factor on blows above 15",
        "high_factor",
        "=RAFT_SPT_ADJUST(16,in_soil)-RAFT_SPT_ADJUST(15,in_soil)",
        "",
        "1.25 in gravel, and 0.5 in fine or silty sand under water",
    ),
)


def without_header(readings: Sequence[Sequence[object]]) -> Sequence[Sequence[object]]:
    """Return the rows of readings. Raise RaftError if the header is wrong, or they are too many."""
    if readings and [str(each).casefold() for each in readings[0]] != [*map(str.casefold, HEADER)]:
        raise RaftError(
            f"readings needs the headings {', '.join(HEADER)}. Give any other file with --site."
        )
    refuse_too_many(len(readings) - 1)
    return readings[1:]


def add_readings(sheet: Sheet, rows: Sequence[Sequence[object]]) -> Area:
    """Add the table of readings, name its columns, and return its rows without the header."""
    is_long = len(rows) > _LISTED_READINGS
    note = (
        "A reading is qc in MPa or N, as the Ground sheet says. Rows in the zone are shaded. For "
        "more rows, insert them within the table."
    )
    if is_long:
        note += f" Only the first {_PRINTED_OF_LONG} print."
    layout.note(sheet, note)
    columns = [
        Column(HEADER[0], text=True),
        Column(HEADER[_DEPTH], "0.00#", low=0),
        Column(HEADER[_READING], low=0),
        Column(HEADER[_REFUSAL], choices=("yes", "no")),
    ]
    # No result reads these two columns, and thousands of their formulas would slow every edit. In a
    # row's formulas, {1} is its depth, {2} its reading and {4} its N60.
    if not is_long:
        adjusted = "calc_low_factor*MIN({4},15)+calc_high_factor*MAX({4}-15,0)"
        columns += [
            Column("N60", "0.0", formula='=IF({2}="","",{2}*calc_per_reading)'),
            Column("N adjusted", "0.0", formula=f'=IF({{4}}="","",{adjusted})'),
        ]
    table = layout.table(sheet, columns, rows, spare=5 if rows else _SPARE_ROWS)
    sheet.define("in_readings", table.column(0, len(HEADER)))
    body = table.below()
    sheet.define("calc_holes", body.column(0))
    sheet.define("calc_depths", body.column(_DEPTH))
    sheet.define("calc_values", body.column(_READING))
    in_zone = 'AND({2}<>"",{1}>=in_founding_depth,{1}<=out_zone_bottom)'
    layout.highlight(sheet, body, in_zone, "good")
    sheet.cells.freeze_panes = f"A{body.top}"
    if is_long:
        sheet.print_to(body.top + _PRINTED_OF_LONG - 1)
    return body


def add_zone(sheet: Sheet, body: Area, rows: Sequence[Sequence[object]]) -> None:
    """Lay out the Ground sheet. `body` is the cells of the readings, and `rows` their values."""
    _add_inputs(sheet)
    _add_conversion(sheet)
    _add_statistics(sheet, body)
    layout.note(sheet, '=IF(COUNT(calc_values)=0,"There are no readings, so N is typed.","")')
    _add_chart(sheet, body, dense=len(rows) > _DENSE and rows[0][0] == rows[-1][0])
    layout.note(
        sheet,
        "The footing feels the average of the ground beneath it, and that average is less "
        "uncertain than one reading. So the scatter of single readings overstates the uncertainty "
        "of their mean. This workbook uses the scatter of single readings all the same, unless you "
        "type a COV: readings close together are not independent, and they show neither the "
        "ground between the holes nor the error of the test or of the step from qc to N60.",
        "A refusal enters the mean at its reported N, which is a lower bound. Where the spacing is "
        "uneven, a reading weighs as the part of the zone nearest to it. Each hole is averaged on "
        "its own, and the lowest mean is used. The COV is that of the least reliable hole.",
    )


def _add_inputs(sheet: Sheet) -> None:
    layout.heading(sheet, "Inputs")
    layout.inputs(
        sheet,
        Input("source", "Source of the readings", wide=True),
        Input("site_notes", "Notes on the readings", wide=True),
    )
    spacer = sheet.take(height=3)
    sheet.grow(spacer.top - 1, height=3 * 14)  # three lines for the notes, in the row above
    layout.inputs(
        sheet,
        Input("test", "Kind of test", "SPT", choices=("SPT", "CPT")),
        Input.of(sand.SOIL, "sand", label="Soil", remark="silty is fine or silty sand under water"),
        soil.OVERRIDE,
        Input.of(sand.D50, 0.3, remark="For a CPT. Take it from a grading test"),
        Input.of(
            sand.CORRELATION,
            "anagnostopoulos",
            name="cpt_correlation",
            label="Correlation for a CPT",
        ),
        Input(
            "zone",
            "Zone for the mean",
            "auto",
            choices=("auto", "influence", "2B"),
            remark="auto takes 2B where N falls steadily with depth",
        ),
        Input(
            "default_cov",
            "Default COV of N",
            FEW_READINGS_COV,
            low=0,
            high=5,
            format="0.0%",
            remark="Where none is typed and under three readings give none",
        ),
    )


def _add_conversion(sheet: Sheet) -> None:
    layout.heading(sheet, "From a reading to N")
    for label, name, formula, unit, equation in _CONVERSION:
        cell = layout.working(sheet, label, "", formula, unit, equation=equation)
        sheet.define(f"calc_{name}", cell)


def _add_statistics(sheet: Sheet, body: Area) -> None:
    """Add the zone's bottom, and the count, mean, COV and refusals of the readings within it.

    With several holes, these are of the hole with the lowest mean, which is named. But the COV is
    that of the hole that would allow the least pressure, and the *coverage*, which is the part of
    the zone that readings reach, is that of all the holes. `body` is the readings' cells.
    """
    layout.heading(sheet, "The zone below the base")
    depth = 'IF(in_zone="2B",2*calc_B,calc_influence)'
    without_readings = f"IF(in_layer_thickness+0=0,{depth},MIN({depth},in_layer_thickness))"
    with_readings = site_statistic('"depth"')
    layout.result(
        sheet,
        "Bottom of the zone",
        f"=in_founding_depth+IFERROR({with_readings},{without_readings})",
        "m",
        "0.00",
        name="zone_bottom",
        remark="zI or 2B below the base, or the bottom of the sand if higher",
    )
    # Each line's label, the statistic of RAFT_SITE_N that it shows, its name and its number format.
    lines = [
        ("Readings in it", "count", "site_count", "0"),
        ("Their mean N, adjusted", "mean", "site_N", "0.0"),
        ("Their COV", "cov", "site_cov", "0.0%"),
        ("Part of it that they reach", "coverage", "site_coverage", "0%"),
        ("Their hole starts at reading", "hole", "hole_start", "0"),
    ]
    # Each line's symbol is the name of its statistic, so that one array formula can fill them all.
    first, *_ = [
        layout.result(sheet, label, "", format=format, name=name, symbol=statistic)
        for label, statistic, name, format in lines
    ]
    cells = first.row(0, len(lines))
    sheet.hide(cells.row(len(lines) - 1))  # it only serves to find the hole's name
    sheet.put_array(cells, statistics_or_dashes(cells.column(-1)))
    first_name = "INDEX(calc_holes,out_hole_start)"
    is_only_hole = f'SUMPRODUCT((calc_holes<>"")*(calc_holes<>{first_name}))=0'
    weakest = f'=IFERROR(IF({is_only_hole},"",{first_name}&""),"")'
    layout.result(
        sheet,
        "The weakest hole",
        weakest,
        format="General",
        name="hole",
        remark="Where there are several",
    )
    # Each of these is an array with 1 for every reading of which it is true.
    in_zone = "(calc_depths>in_founding_depth-1E-9)*(calc_depths<out_zone_bottom+1E-9)"
    in_weakest_hole = '((out_hole="")+(calc_holes&""=out_hole)>0)'
    is_refusal = f'({body.column(_REFUSAL)}="yes")'
    refusals = f"=IFERROR(SUMPRODUCT({in_zone}*{in_weakest_hole}*{is_refusal}),{NO_VALUE})"
    layout.result(sheet, "Refusals among them", refusals, format="0", name="refusals")
    layout.alert(
        sheet,
        'AND(in_N<>"",ISNUMBER(out_site_N))',
        "N is typed on the Calculation sheet, so the readings are not used. Clear it to use them.",
        name="typed_warning",
    )


def _add_chart(sheet: Sheet, body: Area, *, dense: bool) -> None:
    """Add the list of strata, and beside it a chart of the readings against depth.

    The zone is drawn as a box, and the N that is used as an upright line at the reading that would
    give it. `dense` readings are joined in a line, and others are points.
    """
    # This undoes the conversion, from the N that is used back to a reading.
    reading = (
        "IFERROR((MIN(out_N/calc_low_factor,15)+MAX(out_N-15*calc_low_factor,0)/calc_high_factor)"
        "/calc_per_reading,0)"
    )
    widest = f"MAX({body.column(_READING)},2*{reading})"
    top, bottom = "in_founding_depth", "out_zone_bottom"
    corners = [("0", top), (widest, top), (widest, bottom), ("0", bottom)]
    # The box's corners and the two ends of the line are plotted from cells beside the page.
    points = Area(
        sheet.cells.title, top=3, left=len(sheet.widths) + 2, height=len(corners) + 2, width=2
    )
    sheet.put(points.cell(-1), "For the chart", styles.REMARK)
    for row, point in enumerate([*corners, (reading, top), (reading, bottom)]):
        for column, value in enumerate(point):
            sheet.put(points.cell(row, column), Formula(f"={value}"), styles.REMARK, "0.00")
    box, mean = points.row(0, len(corners)), points.below(len(corners))
    look: Literal["line", "points"] = "line" if dense else "points"
    series = [
        Series("Readings", body.column(_READING), body.column(_DEPTH), look=look),
        Series("Gives the N used", mean.column(0), mean.column(1), look="line"),
        Series("Zone", box.column(0), box.column(1), look="limit"),
    ]
    axes = PlotAxis("Reading: qc (MPa) or N", low=0), PlotAxis("Depth (m)", low=0)
    sheet.gap()
    layout.beside(sheet, soil.add_listing(sheet), layout.profile("Profile", *axes, series))
