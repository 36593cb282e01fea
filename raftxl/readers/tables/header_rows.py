"""Finds the header among a sheet's rows, where titles and notes may stand above it.

Each reader supplies a function, `rate`, that says how much one row looks like the header that it
wants. The result is the row's "rating". It is 0 or False for a row that cannot be that header, and
greater for a row with more of the wanted headings.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row

# How far down a file its first header is looked for. A cone rig's preamble can run to pages.
HEADER_SEARCH_ROWS = 500
# How far below a title with a known word the true header is looked for.
_TITLE_ROWS = 20

AnyRow = TypeVar("AnyRow")  # a file's `Row`, or the cells of one row of a range
Rating: TypeAlias = Callable[[Sequence[str]], int]  # of a row of a file, from its cells' texts


class RatedRow(NamedTuple):
    """A row that could be a header. `at` is its index among the rows that were searched."""

    at: int
    rating: int


def find_headers(rows: Iterable[AnyRow], rate: Callable[[AnyRow], int]) -> Iterator[RatedRow]:
    """Each row that could be a header, from the top down. A sheet may hold several tables."""
    for at, row in enumerate(rows):
        if rating := rate(row):
            yield RatedRow(at, rating)


def first_header(rows: Iterable[AnyRow], rate: Callable[[AnyRow], int]) -> int | None:
    """The index of the first row that could be a header, or None if none could."""
    return next((header.at for header in find_headers(rows, rate)), None)


def best_header(rows: Sequence[Row], rate: Rating) -> RatedRow:
    """The first of the best-rated rows near the top, or row 0 with a rating of 0 if none rates."""
    headers = find_headers(rows[:HEADER_SEARCH_ROWS], lambda row: rate(row.texts))
    return max(headers, key=lambda header: header.rating, default=RatedRow(0, 0))


def only_header(rows: Sequence[Row], rate: Rating) -> int:
    """The index of the header, in rows that are known to hold one table.

    If no heading is known, it is the first of the widest rows, so that the caller can still name
    what is misspelt.
    """
    best = best_header(rows, rate)
    if not best.rating:
        return best_header(rows, _filled_cells).at
    # A title such as "Project, Mill Lane" can have a known word too, but is the narrower row.
    rivals = [best.at]
    for at, row in enumerate(rows[best.at + 1 : best.at + _TITLE_ROWS], best.at + 1):
        if rate(row.texts) == best.rating and not any(map(is_number, row.cells)):
            rivals.append(at)
    return max(rivals, key=lambda at: _filled_cells(rows[at].texts))


def _filled_cells(texts: Sequence[str]) -> int:
    return sum(map(bool, texts))
