"""Splits text whose columns are set apart by spaces, whether or not they line up.

A line can be cut in two ways. Cutting by count takes its words in turn, and needs every cell to be
filled. Cutting by position gives each word to the column that it stands in, so a blank cell shifts
nothing, but the columns must line up.

The words used here:

- A "word" is a run of characters with no space, or any text in double quotes.
- A "phrase" is one or more words with only single spaces between them.
- A "span" is the stretch of a line that a word, a phrase or a column covers.
- The "body" is the table's lines of numbers, and its "width" is how many columns it has.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import TypeAlias

from raftxl.readers.tables.headings import unbracketed
from raftxl.readers.tables.labels import is_table_title
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row, make_row
from raftxl.units import is_unit

# Where some text starts and ends along its line, in characters, as a slice would have it.
Span: TypeAlias = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_BRACKETED = r"[(\[][^()\[\]]{0,20}[)\]]"
# A word with any unit in brackets that follows it, as in "Depth (m)".
_WORD_WITH_UNIT = re.compile(rf'"[^"]*"|{_BRACKETED}|\S+(?: {_BRACKETED})?')
# Several words up to a unit in brackets, as in "Tip resistance (MPa)".
_UP_TO_UNIT = re.compile(rf"[^\s(\[][^(\[]{{0,60}}{_BRACKETED}|\S+")
# A line that is blank, or is ruled across the table.
_RULE = re.compile(r"[\s=_+*#-]*")
# Programs often write the header as a comment.
_COMMENT_MARK = re.compile(r"^[#%!] ")
# A no-break space within a number is a thousands separator, and not a gap between columns. It is
# replaced by an apostrophe, which means the same and is not taken for a space.
_THOUSANDS_GAP = re.compile(r"(?<=\d)[\xa0\u202f](?=\d{3}(?!\d))")


def split_at_spaces(lines: Sequence[str]) -> list[Row]:
    """The rows of the text.

    Each table that begins with a title such as "Table: Joint Reactions" has columns of its own.
    """
    rows: list[Row] = []
    for is_title, run in groupby(enumerate(lines, 1), lambda each: is_table_title(each[1])):
        if is_title:
            rows += [Row(number, (" ".join(line.split()),)) for number, line in run]
        else:
            rows += _split_table(run)
    return rows


def _split_table(lines: Iterable[tuple[int, str]]) -> list[Row]:
    """The rows of one table. `lines` has each line's number in the file and its text.

    Blank lines and ruled lines are dropped. If the lines differ in their number of words but not of
    phrases, each phrase is a cell. Otherwise they are cut by count where that suits the header or
    the columns do not line up, and by position in any other case.
    """
    numbered = {
        number: _THOUSANDS_GAP.sub("'", _COMMENT_MARK.sub("  ", line)).expandtabs()
        for number, line in lines
        if not _RULE.fullmatch(line)
    }
    header, body = _find_body(list(numbered.values()))
    # There are two views of the columns: where the words lie, and how many a line usually has.
    spans = _merged(word.span() for line in body for word in _WORD.finditer(line))
    widths = Counter(len(_WORD.findall(line)) for line in body)
    width = widths.most_common(1)[0][0] if body else 1
    if len(widths) > 1 and _are_phrases(header, body):
        return _split_phrases(numbered, header, body)
    # A row of units has blanks, so it is cut by position even where the others are cut by count.
    unit_spans = spans if len(spans) == width else []
    # Counting is preferred if every line has as many words, or if some columns overlap so that
    # there are too few spans for the header.
    header_fits_spans = bool(_cut_by_count(header, len(spans)))
    prefers_count = len(widths) == 1 or (len(spans) < width and not header_fits_spans)
    if (prefers_count and _cut_by_count(header, width)) or not _lined_up(body, spans):
        spans = []  # with no spans, each line is cut by count
    elif header and not header_fits_spans:
        spans = _with_headings(spans, header, body[0])
    rows = (
        _row(number, line, spans or (unit_spans if _is_of_units(line) else []), len(spans) or width)
        for number, line in numbered.items()
    )
    return [row for row in rows if row]


def _are_phrases(header: str, body: Sequence[str]) -> bool:
    """Whether each phrase is one cell, as "Wind X" is under the heading "Load Case".

    The header must have three or more phrases, and every line of the body as many. No phrase may
    hold two numbers.
    """
    width = len(_PHRASE.findall(header))
    return width > 2 and all(
        len(phrases := _PHRASE.findall(line)) == width
        and all(sum(map(is_number, each.split())) < 2 for each in phrases)
        for line in body
    )


def _split_phrases(numbered: Mapping[int, str], header: str, body: Sequence[str]) -> list[Row]:
    """The rows of a table in which each phrase is a cell. `numbered` has its lines by number."""
    width = len(_PHRASE.findall(header))
    spans = _merged(phrase.span() for line in body for phrase in _PHRASE.finditer(line))
    rows = []
    for number, line in numbered.items():
        phrases = [phrase.strip('"') for phrase in _PHRASE.findall(line)]
        if len(phrases) == width:
            rows.append(make_row(number, phrases))
        else:
            rows.append(_row(number, line, spans if len(spans) == width else [], width))
    return [row for row in rows if row]


def _has_number(line: str) -> bool:
    return any(map(is_number, line.split()))


def _find_body(lines: list[str]) -> tuple[str, list[str]]:
    """The header line, or "" if there is none, and the lines of the body.

    The body is the longest run of lines with numbers. If most of those begin with a number, the
    rest are taken for footers and left out.
    """
    runs = [list(run) for numeric, run in groupby(lines, _has_number) if numeric]
    body = max(reversed(runs), key=len, default=[])
    led_by_number = [line for line in body if is_number(line.split()[0])]
    if 2 * len(led_by_number) > len(body):
        body = led_by_number
    # The header is the line above the body, or above its row of units.
    start = lines.index(body[0]) if body else 0
    if start > 1 and _is_of_units(lines[start - 1]):
        start -= 1
    return lines[start - 1] if start else "", body


def _is_of_units(line: str) -> bool:
    """Whether every word of the line is a unit."""
    return all(is_unit(unbracketed(word)) for word in line.split())


def _merged(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, with those that overlap or touch joined into one."""
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _lined_up(body: Sequence[str], spans: Sequence[Span]) -> bool:
    """Whether the spans can be the columns: no two neighbouring numbers fall in the same one."""
    return bool(spans) and not any(
        is_number(left[0])
        and is_number(right[0])
        and _column(left.span(), spans) == _column(right.span(), spans)
        for line in body
        for left, right in pairwise(_WORD.finditer(line))
    )


def _with_headings(spans: list[Span], header: str, first: str) -> list[Span]:
    """The columns' spans, corrected by the header line. `first` is the body's first line.

    Two spans are joined where they are words of one cell that line up by chance, as in "Pad A". A
    span is added for each heading with nothing under it.
    """
    words = [word.span() for word in _WORD_WITH_UNIT.finditer(header)]
    joined = spans[:1]
    for span in spans[1:]:
        last = joined[-1]
        headings = sum(_overlap(word, (last[0], span[1])) > 0 for word in words)
        numeric = all(is_number(first[start:end].strip()) for start, end in (last, span))
        if span[0] - last[1] == 1 and headings < 2 and not numeric:
            joined[-1] = last[0], span[1]
        else:
            joined.append(span)
    phrases = [phrase.span() for phrase in _PHRASE.finditer(header)]
    empty = [each for each in phrases if _overlap(each, joined[_column(each, joined)]) <= 0]
    return sorted(joined + empty)


def _overlap(one: Span, other: Span) -> int:
    """How many characters the spans share. If they are apart, it is minus the gap between them."""
    return min(one[1], other[1]) - max(one[0], other[0])


def _column(word: Span, spans: Sequence[Span]) -> int:
    """The index of the span that the word overlaps most, or else lies nearest to."""
    after = bisect_right(spans, word)
    near = range(max(after - 1, 0), min(after + 1, len(spans)))
    return max(near, key=lambda column: _overlap(word, spans[column]))


def _cut_by_count(line: str, width: int) -> list[str]:
    """The line cut into exactly `width` cells, or [] if no usual way of spacing them gives that."""
    for pattern in (_PHRASE, _WORD_WITH_UNIT, _UP_TO_UNIT, _WORD):
        if len(cells := pattern.findall(line)) == width:
            return cells
    return []


def _cut_by_position(line: str, spans: Sequence[Span]) -> list[str]:
    """One cell for each span, holding the words that stand in it or nearest to it."""
    cells = [""] * len(spans)
    for phrase in _PHRASE.finditer(line):
        words = list(_WORD.finditer(line, *phrase.span()))
        places = [_column(word.span(), spans) for word in words]
        over = {
            at
            for word, at in zip(words, places, strict=True)
            if _overlap(word.span(), spans[at]) > 0
        }
        # A phrase that overlaps only one column goes to it whole, as a wide heading should.
        if len(over) == 1:
            places = [*over] * len(words)
        for word, place in zip(words, places, strict=True):
            cells[place] += " " + word[0]
    return cells


def _row(number: int, line: str, spans: Sequence[Span], width: int) -> Row | None:
    """One line as a row, or None if it is blank. `width` is the number of cells that is expected.

    A line with a number is cut by position if there are `spans`, and otherwise by count. A line
    with no number is cut by count if it can be, and otherwise by position. If neither way serves,
    each word is a cell. The row is then marked as not `sound` if it has too few, since nothing
    shows which is missing.
    """
    words = _WORD.findall(line)
    if not _has_number(line):
        cells = _cut_by_count(line, width)
    elif spans:
        cells = []
    else:
        cells = words if len(words) == width else _cut_by_count(line, width)
    cells = cells or (_cut_by_position(line, spans) if spans else [])
    unquoted = (cell.strip().strip('"') for cell in cells or words)
    return make_row(number, unquoted, sound=bool(cells) or len(words) > width)
