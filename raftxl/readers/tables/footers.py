"""Leaves out a table's totals, statistics and closing notes, and warns of each.

The table has a row for each load, or for each case of a batch. A row's "label" is its first cell
that is not blank. A "closing note" is a remark below the last row, such as "Checked by AB".
"""

import math
import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import replace

from raftxl.errors import RaftError, quoted
from raftxl.notices import warn
from raftxl.readers.tables.labels import is_statistic, is_total
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row
from raftxl.readers.tables.table import Table

# How a closing note begins, as in "Checked by" or "* see drawing". Any label that ends in a colon
# is one too.
_CLOSING = re.compile(
    r"((prepared|checked|approved|printed|created|generated|exported|issued|drawn|reviewed|signed"
    r"|notes?|nb|source|date|page|units?|end of|copyright)\b|[*#©]).*|.*:",
    re.IGNORECASE,
)
# A label of this many words or more is a sentence, and not the name of a load or a case.
_SENTENCE = 4
# A row's number is taken for a statistic of its column if it is within this share of it.
_TOLERANCE = 0.02
_STATISTICS: tuple[Callable[[list[float]], float], ...] = (
    *(math.fsum, statistics.fmean, statistics.median, statistics.stdev),
    *(min, max, len),
)


def without_footers(table: Table) -> Table:
    """The table without its totals, statistics and closing notes, with a warning for each.

    The closing notes join the table's `notes`, since one of them may state a unit.
    """
    rows, closing = list(table.rows), list[Row]()
    while len(rows) > 1 and _is_note(rows[-1], rows[-2], table):
        closing.insert(0, rows.pop())
    kept: list[Row] = []
    after_total = False  # a "Mean" straight under a "Total" is a statistic, whatever its numbers
    for row in rows:
        label = row.label
        is_summary = is_statistic(label) and (after_total or _holds_statistic(row, kept, table))
        after_total = bool(kept) and (is_total(label) or is_summary)
        if after_total:
            warn(f"The totals in {table.where(row)} are left out.")
        else:
            kept.append(row)
    for row in closing:
        warn(f"The note {quoted(row.label)} in {table.where(row)} is left out.")
    return replace(table, rows=kept, notes=[*table.notes, *closing])


def _is_note(row: Row, above: Row, table: Table) -> bool:
    """Whether a row at the foot of the table is a note. `above` is the row before it.

    A row with a number is a note only if its label ends in a colon. A row with no number is a note
    if it begins as notes do. A row of one cell could also be the name of a case that changes no
    input. So it is a note only if it is a sentence, or if a blank line, a total or another note is
    above it.
    """
    label, is_alone = row.label, sum(map(bool, row.texts)) == 1
    if any(map(is_number, row.cells)):
        return label.endswith(":")
    if _CLOSING.fullmatch(label):
        return True
    is_apart = row.number > above.number + 1
    follows_footer = is_total(above.label) or _CLOSING.fullmatch(above.label) is not None
    is_sentence = len(label.split()) >= _SENTENCE
    return is_alone and len(table.headings) > 1 and (is_apart or follows_footer or is_sentence)


def _holds_statistic(row: Row, above: Sequence[Row], table: Table) -> bool:
    """Whether the row's numbers are all the same statistic, such as the mean, of the rows `above`.

    The label is not proof enough, since "Max" or "Mean" may be the name of a case.
    """
    try:
        columns = [
            (value, _numbers_in(table, above, at))
            for at in range(len(table.headings))
            if type(value := table.value(row, at)) is float
        ]
    except RaftError:
        return False  # the same error is raised later, when the faulty row is read as data
    if not columns or any(len(values) < 2 for _, values in columns):
        return False
    return any(
        all(math.isclose(value, statistic(values), rel_tol=_TOLERANCE) for value, values in columns)
        for statistic in _STATISTICS
    )


def _numbers_in(table: Table, rows: Sequence[Row], column: int) -> list[float]:
    return [value for row in rows if type(value := table.value(row, column)) is float]
