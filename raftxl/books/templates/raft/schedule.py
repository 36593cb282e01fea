"""Turns loads into the cells of the sheet's table of loads, and such cells back into loads.

Every load that reaches a raft's workbook goes through `table_of`, wherever it came from.
"""

from collections.abc import Sequence

from raftxl.cells import Rows, to_rows
from raftxl.functions.ranges.loads_range import load_rows
from raftxl.model.schedule import ScheduledLoad
from raftxl.notices import collect_warnings

_ALWAYS_SHOWN = ("name", "x", "y", "size_x", "size_y", "dead")
_ALWAYS_NEEDED = ("name", "x", "y", "dead")


def read_schedule(
    rows: Sequence[Sequence[object]], *, needs_sizes: bool = True, rows_above: int = 0
) -> list[ScheduledLoad]:
    """The loads in a table with any headings and units that the RAFT_ functions accept.

    Args:
        needs_sizes: whether a load with no size is refused.
        rows_above: the rows in any tables that this one follows. A load with no name is named
            after its row among them all.
    """
    found = load_rows(to_rows(rows, "loads"), needs_sizes=needs_sizes, rows_above=rows_above)
    return [row.scheduled for row in found]


def table_of(
    loads: Sequence[ScheduledLoad | None], first_headings: Sequence[str] = _ALWAYS_SHOWN
) -> Rows:
    """A header of standard headings, and then a row for each load, or a blank row for None.

    The columns are `first_headings`, and then any others that some load fills.
    """
    filled = (heading for load in loads for heading in load or ())
    headings = list(dict.fromkeys([*first_headings, *filled]))
    body: Rows = [[load.get(each) if load else None for each in headings] for load in loads]
    return [[*headings], *body]


def count_joints(table: Rows) -> int:
    """How many rows of a table from `table_of` are joints with no size, which need no room."""
    header, *rows = table
    filled = (
        {
            str(key): cell
            for key, cell in zip(header, row, strict=False)
            if isinstance(cell, float | str)
        }
        for row in rows
    )
    return sum(ScheduledLoad(each).is_spread for each in filled)


def require_readable(loads: Sequence[ScheduledLoad | None]) -> None:
    """Raise RaftError for loads that the sheet could not read, such as one with no size."""
    with collect_warnings(wanted=False):
        load_rows(table_of(loads, _ALWAYS_NEEDED))
