"""Turns a table's rows into readings, once it is known which column is which.

A reading is an SPT's N or a cone's qc, at one depth. A "void code" is a figure such as -999, which
a program writes where it has no reading.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from raftxl.errors import ErrorValue, RaftError
from raftxl.readers.site import measures
from raftxl.readers.site.blows import Blows, read_blows
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row, Value
from raftxl.readers.tables.table import Table
from raftxl.readers.tables.worksheets import UNSAVED

_FIGURE = r"(\d{1,3}(?:[.,]\d{1,3})?)"
_UNIT = r"(m|ft|feet|['’′])"
# A depth or an interval as text, such as "1.5 m" or "1.50-1.95". The groups are the top, its unit,
# the base and its unit.
_WRITTEN_DEPTH = re.compile(
    rf"{_FIGURE}(?: ?{_UNIT}? ?(?:-|–|to) ?{_FIGURE})? ?{_UNIT}?\.?(?<!\d\.)", re.ASCII
)
_FEET_AND_INCHES = re.compile(
    rf"(\d{{1,3}}) ?(?:['’′]|ft)[ -]*{_FIGURE} ?(?:[\"”″]|''|in)", re.ASCII
)
# The longest interval, in m or ft, that is taken as a sample's. A longer one may be a stratum's, or
# may be a date such as "3-12".
_LONGEST_SAMPLE = 3
# A friction ratio of this many per cent or more is a code for no reading.
_GREATEST_RATIO = 50


class FrictionColumn(NamedTuple):
    """The column that holds a cone's sleeve friction fs.

    `factor` turns it into MPa. If that is None, the column holds fs / qc in per cent. `void` is the
    file's code for no reading.
    """

    column: int
    factor: float | None
    void: float | None = None


@dataclass(frozen=True)
class ReadingColumns:
    """Where a table's readings are, and how to read them.

    Attributes:
        depth, value: the indices of the columns of the depth, and of N or qc.
        complete: gives an SPT's result from its row and its stated N.
        voids: the file's own void codes for the depth and for the value, if it declares any.
        samples: the numbers of the rows that are for other samplers or tests than the SPT.
        friction: the column of a cone's sleeve friction, if there is one.
    """

    depth: int
    value: int
    complete: Callable[[Row, Blows | None], Blows | None] = lambda row, blows: blows
    voids: tuple[float | None, float | None] = (None, None)
    samples: Collection[int] = ()
    friction: FrictionColumn | None = None


def add_row(
    survey: Survey, series: HoleSeries, table: Table, columns: ReadingColumns, row: Row
) -> None:
    """Add the row's reading to the hole `series`, or count the row as skipped, with the reason."""
    if not row.sound or any(map(is_number, row.cells[len(table.headings) :])):
        survey.skip("cells that do not match the headings", row.number)
        return
    if row.number in columns.samples:
        survey.skip("a type of sample or test other than SPT", row.number)
        return
    depth = read_depth(table, row, columns.depth, series.depth_factor)
    cell = _content(table, row, columns.value)
    value: float | Blows | None = cell if type(cell) is float else None
    if series.kind == "SPT":
        stated: Blows | None
        if type(cell) is float:
            stated = Blows(cell, refusal=False)
        else:
            stated = read_blows(row.text(columns.value))
        value = columns.complete(row, stated)
    name = "N" if series.kind == "SPT" else "qc"
    if depth is None:
        refusal = isinstance(value, Blows) and value.refusal
        survey.skip("a refusal but no depth" if refusal else "no depth", row.number)
    elif value is None:
        blank = row.cell(columns.value) is None
        survey.skip(f"a blank {name}" if blank else f"text in place of {name}", row.number)
    elif depth == columns.voids[0] or value == columns.voids[1]:
        survey.skip("a void code", row.number)
    else:
        friction = None
        if columns.friction and type(value) is float:
            friction = _friction(table, row, columns.friction, value * series.value_factor)
        survey.add(series, depth, value, row.number, friction)


def _friction(table: Table, row: Row, friction: FrictionColumn, cone: float) -> float | None:
    """The row's sleeve friction in MPa, or None if it has none. `cone` is its qc in MPa.

    A fault here leaves the soil unknown, and does not spoil the reading.
    """
    try:
        value = _content(table, row, friction.column)
    except RaftError:
        return None
    if type(value) is not float or value == friction.void:
        return None
    if friction.factor is None:
        return value * cone / 100 if value < _GREATEST_RATIO else None
    return value * friction.factor


def read_depth(
    table: Table, row: Row, column: int, factor: float = 1.0, longest: float = _LONGEST_SAMPLE
) -> float | None:
    """A depth such as 1.5 or "1.5 m", or the top of "1.50-1.95", or None if the cell has none.

    The result is in the column's own unit, which is `factor` metres. A cell that has another unit,
    such as "5 ft", is converted to that. An interval of more than `longest` is not taken for a
    depth.
    """
    cell = _content(table, row, column)
    if isinstance(cell, str) and (both := _FEET_AND_INCHES.fullmatch(cell)):
        feet = int(both[1]) + float(both[2].replace(",", ".")) / 12
        return feet * (measures.factor("ft", "m") or 1) / factor
    if not isinstance(cell, str) or not (written := _WRITTEN_DEPTH.fullmatch(cell)):
        return cell if type(cell) is float else None
    top, base = (float(end.replace(",", ".")) if end else None for end in written.group(1, 3))
    if top is None or (base is not None and not 0 < base - top <= longest):
        return None
    return top * (measures.factor(written_unit(cell), "m") or factor) / factor


def written_unit(text: str) -> str:
    """The unit that a depth carries in its own cell: "m", "ft", or "" if it has none."""
    if written := _WRITTEN_DEPTH.fullmatch(text):
        unit = written[4] or written[2] or ""
        return unit if unit in ("", "m") else "ft"
    return "ft" if _FEET_AND_INCHES.fullmatch(text) else ""


def is_depth(cell: Value) -> bool:
    """Whether the cell could be a depth: a number, a number with a unit, or an interval."""
    if is_number(cell):
        return True
    return isinstance(cell, str) and bool(_WRITTEN_DEPTH.fullmatch(cell) or written_unit(cell))


def _content(table: Table, row: Row, column: int) -> Value:
    """The cell's value, with an error such as #N/A taken as a blank."""
    cell = row.cell(column)
    # #N/A is a usual mark for no reading, but a formula that was never calculated is a fault.
    return (
        None if isinstance(cell, ErrorValue) and cell is not UNSAVED else table.value(row, column)
    )
