"""Splits text into rows and cells, and works out which separator the file uses.

Each separator is tried on the start of the file. The best is the one that reveals the wanted
header, with the most numbers under it. `rate` is the caller's function that says how much a row
looks like that header, and gives 0 if not at all.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from raftxl.caching import remembered
from raftxl.errors import RaftError
from raftxl.readers.tables.header_rows import HEADER_SEARCH_ROWS, Rating, best_header
from raftxl.readers.tables.labels import is_table_title
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row, SheetRows, make_row, refuse_oversize
from raftxl.readers.tables.spaced import split_at_spaces

MAX_LINE_LENGTH = 100_000

# The first wins a tie. The comma is last, since "0,5;1,5" also splits at its commas.
_SEPARATORS = "\t;| ,"
# Excel's way to name the separator, in a first line such as "sep=;".
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*', re.IGNORECASE)
# Only this much of the file is split in every way, to choose the separator.
_SAMPLE_CHARACTERS = 200_000
# Of that, only the lines that are searched for the header are split, and this many more.
_SAMPLE_DATA_LINES = 100


def split_text(text: str, name: str, rate: Rating) -> SheetRows:
    """The text's rows, as one sheet with no name. `name` is the file's."""
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise RaftError(f"{name} has a line longer than the limit of {MAX_LINE_LENGTH:,}.")
    if (declared := _DECLARED.fullmatch(lines[0])) and declared[1] != '"':
        lines[0], separator = "", declared[1]
    else:
        sample = [line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip()]
        sample = sample[: HEADER_SEARCH_ROWS + _SAMPLE_DATA_LINES]
        separator = _separator(sample, rate)
    widths = [len(line.split(separator.strip(" ") or None)) for line in lines]
    refuse_oversize(name, cells=sum(widths), columns=max(widths))
    return SheetRows(name, "", _split_whole(tuple(lines), separator), separator)


@remembered(1)
def _split_whole(lines: tuple[str, ...], separator: str) -> Sequence[Row]:
    """Split the whole file, and cache the result for the next call.

    A file of loads is split twice running: once to look for a frame's reactions, and once as a
    plain table of loads.
    """
    return _split(lines, separator)


def _separator(sample: Sequence[str], rate: Rating) -> str:
    """The separator that splits these lines best."""
    splits = {each: _split(sample, each) for each in _SEPARATORS}
    merits = {each: _merit(rows, rate) for each, rows in splits.items()}
    # If tabs give a regular table with a header at least as good, spaces are not considered. They
    # could find more numbers only by cutting those such as "1 250" in two.
    if merits["\t"].rating >= max(merits[" "].rating, 2) and _is_grid(splits["\t"], rate):
        del merits[" "]
    return max(merits, key=merits.__getitem__)


def _is_grid(rows: Sequence[Row], rate: Rating) -> bool:
    """Whether the header has no blank cell, and every row of numbers has exactly as many cells.

    That is so where one tab separates each column from the next, and not where tabs only pad them.
    Rows below the title of another table are not looked at.
    """
    at = best_header(rows, rate).at
    header, body = rows[at], takewhile(lambda row: not is_table_title(row.label), rows[at + 1 :])
    figures = [row for row in body if any(map(is_number, row.cells))]
    return all(header.cells) and all(len(row.cells) == len(header.cells) for row in figures)


class _Merit(NamedTuple):
    """How well a separator splits the text. Merits are compared field by field, in this order.

    Attributes:
        has_header: whether the wanted header was found.
        fitting_numbers: as `numbers`, but without the rows that have more cells than the header.
        rating: how good the header is, by `rate`.
        numbers: how many cells are numbers, from the header down, or in all rows if there is none.
    """

    has_header: bool
    fitting_numbers: int
    rating: int
    numbers: int


def _merit(rows: Sequence[Row], rate: Rating) -> _Merit:
    """The merit of the separator that gave these rows."""
    at, rating = best_header(rows, rate)
    numbers = [sum(map(is_number, row.cells)) if row.sound else 0 for row in rows[at:]]
    fitting = [
        count
        for row, count in zip(rows[at:], numbers, strict=True)
        if not rating or len(row.cells) <= len(rows[at].cells)
    ]
    return _Merit(rating > 0, sum(fitting), rating, sum(numbers))


def _split(lines: Sequence[str], separator: str) -> list[Row]:
    """The rows that are not empty, each with the number of the line on which it starts."""
    if separator == " ":
        return split_at_spaces(lines)
    try:
        records = list(_records(lines, separator))
    except csv.Error:
        # A stray quote, such as an inch or ditto mark, must not swallow the rows after it.
        records = [(at, _fields(line, separator)) for at, line in enumerate(lines, 1)]
    return [row for number, cells in records if (row := make_row(number, cells))]


def _records(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each CSV record's first line number and its cells. A quoted cell may run over several lines.

    Raises `csv.Error` if the quotes are faulty.
    """
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    for cells in reader:
        # A cell with a line break and a whole row's worth of separators comes from a stray quote.
        if any("\n" in cell and cell.count(separator) >= max(len(cells) - 1, 2) for cell in cells):
            raise csv.Error("A quoted cell holds a whole row.")
        yield start, cells
        start = reader.line_num + 1


def _fields(line: str, separator: str) -> list[str]:
    """One line's cells, read by itself. If its quotes do not pair up, they are plain text."""
    if line.count('"') % 2:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
