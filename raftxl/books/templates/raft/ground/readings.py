"""The sheet Readings, which lists every reading of the chosen holes for the formulas to use.

A reading is an SPT blow count N, or a cone's resistance qc. Each hole's rows are kept together.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from raftxl.books import layout
from raftxl.books.layout import Area, BookLayout, Column
from raftxl.books.templates.raft.ground.site import SiteGround
from raftxl.ground.holes import Hole
from raftxl.ground.layering import choose_layers, used_readings
from raftxl.readers.site.cone_soil import behaviour_index

# The indices of two of the table's columns.
DEPTH, READING = 1, 2
# The defined name of each whole column, by the name that a layer's formulas use for it.
ALL_READINGS = {
    name: f"calc_ground_{name}" for name in ("depths", "values", "used", "indices", "lengths")
}

# m. The greatest length of a sounding that one reading may stand for.
_LONGEST_STEP = 1.0
# Only this many readings are printed, if there are over three times as many.
_PRINTED = 100


def _columns(*, is_cone: bool) -> dict[str, Column]:
    """Return the table's columns in order, by the names that a layer's formulas use."""
    columns = {
        "holes": Column("Hole", text=True),
        "depths": Column("Depth (m)", "0.00#", low=0),
        "values": Column("qc (MPa)" if is_cone else "N", low=0),
        "used": Column("Used", choices=("yes", "no")),
    }
    if is_cone:
        return columns | {"indices": Column("Ic", "0.00"), "lengths": Column("Length (m)", "0.000")}
    return columns | {"refusals": Column("Refusal", choices=("yes", "no"))}


def add_readings(book: BookLayout, site: SiteGround) -> Area:
    """Add the sheet, and return the rows of its table below the headings."""
    sheet = book.sheet("Readings", "Site readings", layout.even(5))
    holes = site.chosen.holes
    count = sum(len(hole.depth) for hole in holes)
    note = (
        "A reading in another soil than its layer's, or at the edge of a clay, is not used where "
        "it would raise the mean."
    )
    if site.is_cone:
        note += " Ic is Robertson's behaviour index, from the cone's friction."
    if count > 3 * _PRINTED:
        note += f" Only the first {_PRINTED} print."
    layout.note(sheet, note)
    columns = _columns(is_cone=site.is_cone)
    rows = [
        [hole.name, depth, max(value, 0.0), "yes" if is_used else "no", *more]
        for hole in holes
        for depth, value, is_used, more in zip(
            hole.depth,
            hole.value,
            used_readings(hole, choose_layers(hole)),
            _further_cells(hole),
            strict=True,
        )
    ]
    body = layout.table(sheet, list(columns.values()), rows).below()
    for index, name in enumerate(columns):
        sheet.define(f"calc_ground_{name}", body.column(index))
    sheet.cells.freeze_panes = f"A{body.top}"
    if count > 3 * _PRINTED:
        sheet.print_to(body.top + _PRINTED - 1)
    return body


def _further_cells(hole: Hole) -> list[list[object]]:
    """Return the last cells of each reading's row.

    For an SPT that is whether it was a refusal. For a cone it is Ic, and the length of sounding in
    m that the reading stands for. Ic is the soil behaviour index, and is blank where it is unknown.
    The length is the distance from the reading before, up to `_LONGEST_STEP`, and 0 for the first.
    """
    if hole.kind == "SPT":
        return [["yes" if refusal else None] for refusal in hole.refusal]
    steps = np.diff(hole.depth, prepend=hole.depth[0])
    return [
        [None if math.isnan(index) else round(index, 3), round(min(step, _LONGEST_STEP), 4)]
        for index, step in zip(behaviour_index(hole).tolist(), steps.tolist(), strict=True)
    ]


def rows_by_hole(body: Area, holes: Sequence[Hole]) -> dict[str, Area]:
    """Return each hole's rows of the table, by its name."""
    starts = accumulate((len(hole.depth) for hole in holes), initial=0)
    return {
        hole.name: body.row(at, len(hole.depth)) for hole, at in zip(holes, starts, strict=False)
    }


def ranges(rows: Area, *, is_cone: bool) -> dict[str, str]:
    """Return the columns of some of the table's rows, by the names that a layer's formulas use."""
    return {name: str(rows.column(at)) for at, name in enumerate(_columns(is_cone=is_cone))}
