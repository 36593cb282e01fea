"""The functions with which every template lays out its sheets.

A template makes a `BookLayout`, asks it for sheets, and writes each from the top down. Most
functions here add one *block* of rows at the foot of a sheet, and return the `Area` of the cells
that later formulas may need. `BookLayout.finish` then sets the pages and returns the workbook.

- `sheet` has the workbook and its sheets, headings and notes.
- `entries` adds inputs, and `validation` limits what may be typed in them.
- `results` adds results, lines of working, the verdict and messages.
- `tables` adds tables, studies and colour maps, and `plots` adds charts.
- `formulas` builds the text of formulas, and `styles` has the fonts and colours.
- `measure` works out how tall rows must be, and `pages` where the pages break.
- `freshness` makes saved results recalculate, and `contents` records what each sheet holds.

A *formula* is text that starts with "=". An *expression* is a piece of one, with no "=". An
*array formula* is one formula whose result fills a range. A *line* is a row of label, symbol,
value, unit and remark. Widths are in pixels and heights in points.

An `Area` is a rectangle of cells. Its `cell`, `row` and `column` take offsets from 0, which may
reach outside it: `.row(-1)` is the row above it, and not its last row. A cell with the number
format `styles.INVISIBLE` is calculated but shows nothing.

An input `k` gets the defined name `in_k` and a result `beta` gets `out_beta`. The prefixes keep
names such as `R`, `N60` and `Es2` legal in Excel, and formulas use the names to stay readable.
"""

from raftxl.books.layout.entries import (
    Input,
    VariableInput,
    declared_inputs,
    inputs,
    pairs,
    variables,
)
from raftxl.books.layout.formulas import Formula, sentence
from raftxl.books.layout.plots import PlotAxis, Series, bar, beside, charts, plan, profile, scatter
from raftxl.books.layout.results import SheetCheck, alert, result, verdict, why, working
from raftxl.books.layout.sheet import STANDARD, BookLayout, Sheet, added_to, even, heading, note
from raftxl.books.layout.tables import Column, array, colour_map, grid, highlight, table
from raftxl.formulas.addresses import Area

__all__ = [
    "STANDARD",
    "Area",
    "BookLayout",
    "Column",
    "Formula",
    "Input",
    "PlotAxis",
    "Series",
    "Sheet",
    "SheetCheck",
    "VariableInput",
    "added_to",
    "alert",
    "array",
    "bar",
    "beside",
    "charts",
    "colour_map",
    "declared_inputs",
    "even",
    "grid",
    "heading",
    "highlight",
    "inputs",
    "note",
    "pairs",
    "plan",
    "profile",
    "result",
    "scatter",
    "sentence",
    "table",
    "variables",
    "verdict",
    "why",
    "working",
]
