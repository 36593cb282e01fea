"""The Ground sheet: from a site file's readings to the layers that the raft rests on.

Python chooses the layers' boundaries and soils, and which readings are used. The layers' other
values are live formulas, which the user can follow, and many of which can be typed over.

1. `site` reads the file and chooses the layers.
2. `readings` lists every reading on a sheet of its own.
3. `values` has the *lines*. A line is one value of a layer, such as its mean reading or its Es,
   with its formula and its source.
4. `holes` applies those lines to each hole on its own, if there are several.
5. `layers` writes the table of layers, and hands its results to the raft and to β.
6. `chart` plots the readings, and `warnings` says what the data cannot support.

The *base* is the raft's underside. The *depth that matters* is the input `influence_depth`, which
is measured from there.
"""

from dataclasses import dataclass

from raftxl.books import layout
from raftxl.books.common import strata
from raftxl.books.layout import Area, BookLayout, Formula, Input, Sheet, VariableInput, styles
from raftxl.books.templates.raft.ground import holes as ground_holes
from raftxl.books.templates.raft.ground import layers, warnings
from raftxl.books.templates.raft.ground import readings as ground_readings
from raftxl.books.templates.raft.ground.chart import add_chart
from raftxl.books.templates.raft.ground.site import SiteGround
from raftxl.books.templates.raft.ground.values import factors
from raftxl.ground.layering import MAX_LAYERS
from raftxl.model.ground import ARTESIAN, FOUNDING_DEPTH, WATER_DEPTH

# The widths of the columns: the labels, each layer, and the sources.
_WIDTHS = (190, 112, *[66] * (MAX_LAYERS - 1), 330)
# The most characters of the file's notes that go in one row.
_NOTE_ROOM = 2_000


@dataclass(frozen=True)
class GroundLink:
    """What the rest of the workbook takes from the Ground sheet.

    Attributes:
        rows: the ground's rows for the range `raft`.
        variables: its random variables, for β.
        warning: the defined name of the cell that holds the warnings. The cell gives "" if there
            are none.
        missing: the defined name of the cell that says what the user must still type. Any text in
            that cell makes the verdict INCOMPLETE.
    """

    rows: tuple[Input, ...]
    variables: tuple[VariableInput, ...]
    warning: str = "out_ground_warning"
    missing: str = "out_ground_missing"


def add_ground(
    book: BookLayout, site: SiteGround, width: str = "MIN(in_length,in_width)"
) -> GroundLink:
    """Add the Ground sheet, and the sheets that it reads.

    `width` is an expression, with no "=", for the plan's shorter side, in m.
    """
    sheet = book.sheet("Ground", "The ground, from the site file", _WIDTHS, landscape=True)
    strata.add_strata(book, strata.strata_rows(site.chosen.logs))
    readings = ground_readings.add_readings(book, site)
    lists = []
    if site.shared:
        title = "Each hole on its own"
        holes = book.sheet(ground_holes.TAB, title, ground_holes.WIDTHS, landscape=True)
        lists = ground_holes.add_holes(holes, site, readings)
    layout.note(sheet, f"Source: {site.chosen.source}")
    missing, warning = sheet.take(), sheet.take()
    _add_depth_inputs(sheet, width)
    layout.heading(
        sheet, "Layers. Type over any value on cream, or set it by a name such as layer2_Es"
    )
    table = layers.add_layers(sheet, site.layers, lists, is_cone=site.is_cone)
    layout.heading(sheet, "Multipliers for β")
    variables = layers.add_variables(sheet, table)
    add_chart(sheet, site, readings, table)
    layout.heading(sheet, "Correlations")
    layout.inputs(sheet, *factors(is_cone=site.is_cone))
    _add_notes(sheet, site)

    # The messages stand at the top, but are written last since they refer to the table. They use
    # the number of layers above the base, and the depth of the deepest reading.
    aside = warnings.Aside(sheet)
    aside.add(f'COUNTIF({table.rows["use"]},"above")', name="above")
    aside.add("MAX(calc_ground_depths)", name="reach")
    _put_message(
        sheet, missing, "missing", warnings.missing(aside, table, site), lines=3, tone="bad"
    )
    _put_message(
        sheet, warning, "warning", warnings.warnings(aside, table, site), lines=5, tone="warning"
    )
    return GroundLink((*_levels(site), *layers.raft_rows(table)), tuple(variables))


def _levels(site: SiteGround) -> list[Input]:
    """Return the raft's rows for the founding depth and the groundwater.

    If the file gives no water level, it is taken at the surface. A level above the surface is taken
    as artesian.
    """
    water = site.chosen.water
    source = "The file gives none" if water is None else f"Highest: {site.chosen.water_source}"
    rows = [
        Input.declared(FOUNDING_DEPTH, remark="Ground to underside"),
        Input.of(WATER_DEPTH, water or 0, label="Depth to water", remark=source),
    ]
    if water is not None and water < 0:
        rows.append(Input.declared(ARTESIAN, value="yes", choices=("yes", "no")))
    return rows


def _add_depth_inputs(sheet: Sheet, width: str) -> None:
    """Add the inputs for how deep the ground matters, and for what lies below the holes."""
    layout.heading(sheet, "How deep the ground matters")
    layout.inputs(
        sheet,
        Input(
            "influence_depth",
            "Depth that matters",
            Formula(f"=1.5*{width}"),
            "m",
            low=0,
            format="0.0",
            remark="Below the base: 1.5 times the raft's width (assumed). Type less over rock",
        ),
        Input(
            "below_holes",
            "Last layer goes on below",
            None,
            choices=("yes", "no"),
            remark="Needed if the holes reach under a third of that. Answer from other evidence",
        ),
    )


def _put_message(
    sheet: Sheet, row: Area, name: str, formula: str, lines: int, tone: styles.Tone
) -> None:
    """Put a message in `row`, with room for so many `lines`, and name it out_ground_<name>.

    The row is coloured in that `tone` only while it has text.
    """
    cell = sheet.put_text(row, formula, styles.MESSAGE, lines).cell(0)
    layout.highlight(sheet, row, f'$A${row.top}<>""', tone)
    sheet.define(f"out_ground_{name}", cell)


def _add_notes(sheet: Sheet, site: SiteGround) -> None:
    """Add the notes on the site file, and the statement of the method's limits."""
    layout.heading(sheet, "Notes on the site file")
    notes = " ".join(site.chosen.notes) or "Every row gave a reading."
    for start in range(0, len(notes), _NOTE_ROOM):
        sheet.put_words(sheet.take(height=0), notes[start : start + _NOTE_ROOM], styles.NOTE)
    layout.heading(sheet, "Method and limits")
    layout.note(
        sheet,
        "The layers are level. Holes are compared by depth below their own ground, and the weakest "
        "governs each layer. The raft "
        "takes the mean stiffness and the characteristic strengths. Correlations are a first "
        "estimate: type the results of laboratory tests over them. Clay's stiffness is for "
        "long-term settlement, and no credit is taken for the soil that is dug out.",
    )
