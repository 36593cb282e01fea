"""Leaves out a table's totals, statistics and closing notes, and warns of each."""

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

_CLOSING = re.compile(
    r"((prepared|checked|approved|printed|created|generated|exported|issued|drawn|reviewed|signed"
    r"|notes?|nb|source|date|page|units?|end of|copyright)\b|[*#©]).*|.*:",
    re.IGNORECASE,
)
_SENTENCE = 4  # words
_STATISTICS: tuple[Callable[[list[float]], float], ...] = (
    *(math.fsum, statistics.fmean, statistics.median, statistics.stdev),
    *(min, max, len),
)


def without_footers(table: Table) -> Table:
    """What is left out joins the table's `notes`."""
    rows, closing = list(table.rows), list[Row]()
    while len(rows) > 1 and _is_note(rows[-1], rows[-2], table):
        closing.insert(0, rows.pop())
    kept: list[Row] = []
    after_total = False
    for row in rows:
        label = row.label
        is_summary = is_statistic(label) and (after_total or _sums_up(row, kept, table))
        after_total = bool(kept) and (is_total(label) or is_summary)
        if after_total:
            warn(f"The totals in {table.where(row)} are left out.")
        else:
            kept.append(row)
    for row in closing:
        warn(f"The note {quoted(row.label)} in {table.where(row)} is left out.")
    return replace(table, rows=kept, notes=[*table.notes, *closing])


def _is_note(row: Row, above: Row, table: Table) -> bool:
    """A name alone may be a case with no changes, so something else must mark a note."""
    label, is_alone = row.label, sum(map(bool, row.texts)) == 1
    if any(map(is_number, row.cells)):
        return label.endswith(":")
    if _CLOSING.fullmatch(label):
        return True
    is_apart = row.number > above.number + 1
    follows_footer = is_total(above.label) or _CLOSING.fullmatch(above.label) is not None
    is_sentence = len(label.split()) >= _SENTENCE
    return is_alone and len(table.headings) > 1 and (is_apart or follows_footer or is_sentence)


def _sums_up(row: Row, above: Sequence[Row], table: Table) -> bool:
    """ "Max" or "Mean" may name a case. It is a statistic where its numbers are those above."""
    try:
        columns = [
            (value, [v for each in above if type(v := table.value(each, at)) is float])
            for at in range(len(table.headings))
            if type(value := table.value(row, at)) is float
        ]
    except RaftError:
        return False  # the row that is at fault says so when it is read
    if not columns or any(len(values) < 2 for _, values in columns):
        return False
    return any(
        all(math.isclose(value, statistic(values), rel_tol=0.02) for value, values in columns)
        for statistic in _STATISTICS
    )
