"""Finds the tables of readings in a sheet, which may hold several, one below another.

A "block" is one such table. Its header must name both a depth and a reading, which is a cone's qc
or an SPT's N. The header may take several rows, as where "Cone" stands over "resistance" and "MPa".
The "preamble" is whatever stands above a sheet's first header.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from raftxl.readers.site.choices import Choices
from raftxl.readers.site.columns import candidates
from raftxl.readers.site.headings import SiteHeading, read_heading
from raftxl.readers.site.measures import is_unit
from raftxl.readers.site.records import is_depth
from raftxl.readers.tables.header_rows import find_headers
from raftxl.readers.tables.headings import unbracketed
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row

# The most rows that a header may take, from the row that names the depth downward. It may also take
# the row above that one.
_HEADER_ROWS = 4
# A separator left in a cell shows that its row was cut at the wrong one.
_UNSPLIT = re.compile(r"^[,;|]|[)\]][,;]|^[-+\d.,eE]*\d ?[,;|]$")


class TableBlock(NamedTuple):
    """One table: the rows above its header, a heading for each column, and the rows below."""

    above: Sequence[Row]  # the preamble, or the title between this table and the last
    headings: list[SiteHeading]
    rows: Sequence[Row]


class _Header(NamedTuple):
    """A header, which is `rows[start:end]` of its sheet, and each column's heading."""

    start: int
    end: int
    headings: list[SiteHeading]


def rate_header(choices: Choices, texts: Sequence[str]) -> int:
    """How many of the depth and the reading a row names: 0, 1 or 2.

    This serves to choose a text file's separator.
    """
    if 2 * sum(map(is_number, texts)) > len(texts) or sum(map(bool, texts)) < 2:
        return 0
    if any(map(_UNSPLIT.search, texts)):
        return 0
    headings = [read_heading([text]) for text in texts]
    return sum(bool(candidates(role, headings, choices)) for role in ("depth", "value"))


def _site_headers(rows: Sequence[Row], choices: Choices) -> list[_Header]:
    """Every header in the sheet, from the top down."""
    headers: list[_Header] = []
    for at, _ in find_headers(rows, lambda row: len(_depth_columns(row, choices))):
        if header := _header_at(rows, at, choices):
            # A line of the preamble may look like a header too. So the previous header is dropped
            # if there are no readings between it and this one.
            last = headers[-1] if headers else None
            if last and not _has_readings(rows[last.end : header.start], last, choices):
                headers.pop()
            headers.append(header)
    if len(choices.columns) > 1 and all(each.isdecimal() for each in choices.columns.values()):
        return _numbered(rows, headers, choices)
    return headers


def find_blocks(rows: Sequence[Row], choices: Choices) -> list[TableBlock]:
    """Every table of readings among a sheet's rows, from the top down."""
    headers = _site_headers(rows, choices)
    blocks, last = [], 0
    for header, following in zip(headers, [*headers[1:], None], strict=False):
        end = following.start if following else len(rows)
        depths = candidates("depth", header.headings, choices)
        # Rows with no depth, just above the next header, are its title.
        while following and end > header.end and not _has_depth(rows[end - 1], depths):
            end -= 1
        blocks.append(
            TableBlock(rows[last : header.start], header.headings, rows[header.end : end])
        )
        last = end
    return blocks


def _has_readings(rows: Sequence[Row], header: _Header, choices: Choices) -> bool:
    """Whether any of the rows has both a depth and a reading under this header."""
    depths, values = (candidates(role, header.headings, choices) for role in ("depth", "value"))
    return any(_has_depth(row, depths) and any(map(row.text, values)) for row in rows)


def _has_depth(row: Row, columns: Iterable[int]) -> bool:
    return any(is_depth(row.cell(column)) for column in columns)


def _depth_columns(row: Row, choices: Choices) -> list[int]:
    """The columns in which this row has a heading for depth. A row of mostly numbers has none."""
    texts = row.texts
    if 2 * sum(map(is_number, texts)) > len(texts):
        return []
    named = candidates("depth", [read_heading([text]) for text in texts], choices)
    depths = [column for column in named if not is_depth(texts[column])]
    # In a row that also holds a depth, a single letter such as "D" is a type of sample.
    if any(map(is_depth, texts)):
        return [column for column in depths if len(texts[column]) > 1]
    return depths


def _header_at(rows: Sequence[Row], at: int, choices: Choices) -> _Header | None:
    """The header that includes the row `at`, which names a depth. None if it names no reading."""
    depths = _depth_columns(rows[at], choices)
    end = at + 1
    while end < len(rows) and not _has_depth(rows[end], depths):
        if end - at == _HEADER_ROWS or _is_data(rows[end]):
            break
        end += 1
    # Try the rows from here to the first depth, then those with the row above, then this row alone.
    for start, stop in [(at, end), (max(at - 1, 0), end), (at, at + 1)]:
        headings = _read_headings(rows[start:stop])
        if all(candidates(role, headings, choices) for role in ("depth", "value")):
            return _Header(start, stop, headings)
    return None


def _is_data(row: Row) -> bool:
    """Whether the row holds readings, and so is no part of a header.

    Numbers alone do not prove it, since headings can be numbers too, as in "15, 30, 45, N".
    """
    named = any("N" in read_heading([text]).ranks for text in row.texts)
    return any(map(is_number, row.cells)) and not named and not _is_row_of_units(row)


def _numbered(rows: Sequence[Row], headers: list[_Header], choices: Choices) -> list[_Header]:
    """The one header of a table whose columns the user has given by number.

    The table starts where three rows running have depths. If none of the `headers` ends there, it
    is given a header of no rows. The result is [] if the table has too few columns for those
    numbers.
    """
    # Only nine digits are read, since `int` raises an error on a very long number.
    depth = int(choices.columns.get("depth", "1")[:9]) - 1
    start = next(
        (
            at
            for at, row in enumerate(rows)
            if all(len(each.cells) > 1 and is_depth(each.cell(depth)) for each in rows[at : at + 3])
        ),
        len(rows),
    )
    if headed := [header for header in headers if header.end == start]:
        return headed
    headings = [read_heading([])] * max((len(row.cells) for row in rows[start:]), default=0)
    found = all(candidates(role, headings, choices) for role in ("depth", "value"))
    return [_Header(start, start, headings)] if found else []


def _read_headings(rows: Sequence[Row]) -> list[SiteHeading]:
    """Each column's heading, from the rows of a header. One of those may be a row of units."""
    units = next((row for row in rows[1:] if _is_row_of_units(row)), Row(0, ()))
    # The other rows hold the names, except for a later row of one cell, and the row of data types
    # in an AGS group that was saved as a workbook.
    names = [row for row in rows if row is not units and (row is rows[0] or len(row.cells) > 1)]
    names = [row for row in names if row.cell(0) != "TYPE"]
    return [
        read_heading([row.text(column) for row in names], units.text(column))
        for column in range(max(len(row.cells) for row in rows))
    ]


def _is_row_of_units(row: Row) -> bool:
    """Whether any cell is a unit of length or stress. "N" is the blow count, and not the newton."""
    return any(is_unit(unbracketed(text)) and text != "N" for text in row.texts)
