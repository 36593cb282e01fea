"""Lets the weakest hole govern on a Ground sheet of release 0.2, which averaged the holes.

A *hole* is a borehole or a sounding. The migration does not lay a raft's Ground sheet out afresh.
That sheet reads only the readings that are marked as used. So leaving only the weakest hole's
readings marked, layer by layer, makes that hole govern, and keeps all that was typed on the sheet.
"""

import itertools
import statistics
from collections import defaultdict
from typing import NamedTuple

from openpyxl import Workbook

from raftxl.books.fill.named_ranges import calculated_for
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import Book, references
from raftxl.notices import warn

# The defined names of the columns of the table of readings.
_COLUMNS = tuple(f"calc_ground_{name}" for name in ("holes", "depths", "values", "used"))
# What that sheet says of its holes, and what is true once the weakest governs.
_REWORDED = {
    "holes are pooled. Make a workbook from the weakest alone too.": (
        "holes are on Readings, where only the weakest in each layer is marked as used."
    ),
    "the holes are pooled by depth": "the holes are compared by depth",
}


class _SavedReading(NamedTuple):
    """One test in a hole: its depth in m, and its value, such as N or qc."""

    hole: str
    depth: float
    value: float
    mark: Address  # its cell under Used


def let_weakest_govern(saved: Book, workbook: Workbook) -> None:
    """In each layer, mark as not used the readings of all holes but that with the lowest mean.

    The readings are taken from `saved`. The marks go into `workbook`, which is the same file as
    openpyxl has opened it. The sheet's sentences on pooling are reworded, and warnings are given.
    """
    readings, governing = _used_readings(saved), []
    for number, (top, bottom) in enumerate(itertools.pairwise([0.0, *_bottoms(saved)]), 1):
        within = [each for each in readings if top <= each.depth < bottom]
        by_hole = defaultdict(list)
        for each in within:
            by_hole[each.hole].append(each.value)
        if len(by_hole) < 2:
            continue
        _, weakest = min((statistics.fmean(values), hole) for hole, values in by_hole.items())
        governing.append(f"{weakest} in layer {number}")
        for sheet, row, column in (each.mark for each in within if each.hole != weakest):
            workbook[sheet].cell(row, column).value = "no"
    if governing:
        _reword(saved, workbook)
        warn(
            f"The holes were averaged, and now the weakest governs: {', '.join(governing)}. The "
            "others' readings are marked as not used."
        )
    warn(
        "The Ground sheet holds what an earlier raftxl read. --site reads the file again, with its "
        "standpipes and its hammer's energy."
    )


def _reword(saved: Book, workbook: Workbook) -> None:
    """Correct the sentences on the Ground sheet that say that the holes are pooled."""
    ground = references.named_area(saved, "out_ground_missing")
    for cell in workbook[ground.sheet]._cells.values() if ground else ():
        for old, new in _REWORDED.items():
            if isinstance(cell.value, str) and old in cell.value:
                cell.value = cell.value.replace(old, new)


def _used_readings(saved: Book) -> list[_SavedReading]:
    """The readings that are marked as used, or none if the workbook has no table of readings."""
    areas = [area for name in _COLUMNS if (area := references.named_area(saved, name))]
    if len(areas) < len(_COLUMNS):
        return []
    found, readings = calculated_for(saved, _COLUMNS), []
    for cells in zip(*(area.cells() for area in areas), strict=False):
        match [found.at(cell) for cell in cells]:
            case [hole, float(depth), float(value), str(used)] if used.casefold() == "yes":
                readings.append(_SavedReading(str(hole), depth, value, cells[-1]))
    return readings


def _bottoms(saved: Book) -> list[float]:
    """The depth to the bottom of each layer, in m."""
    numbered = (f"in_layer{number}_bottom" for number in itertools.count(1))
    names = list(itertools.takewhile(saved.definition, numbered))
    found = calculated_for(saved, names)
    return [depth for name in names if isinstance(depth := found.named(name), float)]
