"""Addresses of cells and of rectangles of cells, and their A1 notation.

A sheet's rows and columns count from 1, as in a spreadsheet.
"""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


class Address(NamedTuple):
    """One cell, by its sheet's name and its row and column, which count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def a1(self) -> str:
        """The relative reference without its sheet, such as B5."""
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.a1}"

    def moved(self, down: int = 0, right: int = 0) -> "Address":
        return Address(self.sheet, self.row + down, self.column + right)


@dataclass(frozen=True, slots=True)
class Area:
    """A rectangle of cells. In an f-string it is an absolute reference with its sheet.

    `top` and `left` are the sheet's row and column, from 1. The methods `cell`, `row` and `column`
    take offsets within the area, from 0.
    """

    sheet: str
    top: int
    left: int
    height: int = 1
    width: int = 1

    @classmethod
    def at(cls, corner: Address, height: int = 1, width: int = 1) -> "Area":
        """The area of this size whose top left cell is `corner`."""
        return cls(*corner, height, width)

    @classmethod
    def spanning(cls, sheet: str, rows: Sequence[int], columns: Sequence[int]) -> "Area":
        """The smallest area that reaches all these rows and columns."""
        top, left = min(rows), min(columns)
        return cls(sheet, top, left, max(rows) - top + 1, max(columns) - left + 1)

    @classmethod
    def parse(cls, sheet: str, a1: str) -> "Area":
        """The area of a text such as B5 or $B$5:$D$8. Other text raises `ValueError`."""
        first, _, last = a1.partition(":")
        (top, left), (bottom, right) = row_and_column(first), row_and_column(last or first)
        return cls.spanning(sheet, (top, bottom), (left, right))

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.absolute}"

    @property
    def corner(self) -> Address:
        """The top left cell."""
        return Address(self.sheet, self.top, self.left)

    @property
    def bottom(self) -> int:
        return self.top + self.height - 1

    @property
    def right(self) -> int:
        return self.left + self.width - 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def a1(self) -> str:
        """The relative reference without its sheet, such as B5:D8."""
        last = f":{column_letters(self.right)}{self.bottom}" if self.size > 1 else ""
        return self.corner.a1 + last

    @property
    def absolute(self) -> str:
        """The absolute reference without its sheet, such as $B$5:$D$8."""
        return re.sub(r"[A-Z]+|[0-9]+", r"$\g<0>", self.a1)

    @property
    def local(self) -> str:
        """The same as `a1`: the reference as a formula on the area's own sheet would write it."""
        return self.a1

    def cell(self, row: int, column: int = 0) -> "Area":
        """The one cell that lies so many rows and columns from the top left corner."""
        return Area(self.sheet, self.top + row, self.left + column)

    def row(self, index: int, count: int = 1) -> "Area":
        """`count` of the area's rows, starting `index` rows below its top."""
        return Area(self.sheet, self.top + index, self.left, count, self.width)

    def column(self, index: int, count: int = 1) -> "Area":
        """`count` of the area's columns, starting `index` columns right of its left edge."""
        return Area(self.sheet, self.top, self.left + index, self.height, count)

    def below(self, rows: int = 1) -> "Area":
        """The area without its first rows, such as a table without its header."""
        return self.row(rows, self.height - rows)

    def cut_at(self, bottom: int, right: int = LAST_COLUMN) -> "Area":
        """The part of the area that does not lie beyond that row and column of the sheet."""
        return self.row(0, min(self.height, bottom - self.top + 1)).column(
            0, min(self.width, right - self.left + 1)
        )

    def holds(self, cell: Address) -> bool:
        return (
            cell.sheet == self.sheet
            and self.top <= cell.row <= self.bottom
            and self.left <= cell.column <= self.right
        )

    def overlap(self, other: "Area") -> "Area | None":
        """The cells that both areas hold, or None if there are none."""
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        meets = self.sheet == other.sheet and top <= bottom and left <= right
        return Area.spanning(self.sheet, (top, bottom), (left, right)) if meets else None

    def rows(self) -> Iterator[list[Address]]:
        for row in range(self.top, self.bottom + 1):
            yield [Address(self.sheet, row, column) for column in range(self.left, self.right + 1)]

    def cells(self) -> Iterator[Address]:
        for row in self.rows():
            yield from row


@functools.cache
def column_letters(column: int) -> str:
    """A column's letters from its number: 1 gives A, and 27 gives AA."""
    rest, last = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


@functools.cache
def column_number(letters: str) -> int:
    """A column's number from its letters: A gives 1, and AA gives 27."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def row_and_column(a1: str) -> tuple[int, int]:
    """The row and the column of a text such as $B$5. Other text raises `ValueError`."""
    match = _CELL.fullmatch(a1)
    row, column = (int(match[2]), column_number(match[1])) if match else (0, 0)
    if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
        raise ValueError(f"{a1[:20]!r} is not the address of a cell")
    return row, column


def area_of(sheet: str, text: str) -> Area:
    """As `Area.parse`, but whole columns (B:C) and whole rows (2:3) too."""
    first, _, last = text.partition(":")
    if first.isalpha() and last.isalpha():
        text = f"{first}1:{last}{LAST_ROW}"
    elif first.isdigit() and last.isdigit():
        text = f"A{first}:{column_letters(LAST_COLUMN)}{last}"
    return Area.parse(sheet, text)


def quote_sheet(sheet: str) -> str:
    """A sheet's name in quotes, as it may stand before the ! of a reference."""
    return "'" + sheet.replace("'", "''") + "'"
