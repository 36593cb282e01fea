"""The words that every template is written in. Each adds a block at the foot of a sheet.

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
