"""The rows of a file or a worksheet, before any is known to be the header."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from raftxl.errors import ErrorValue, RaftError
from raftxl.readers.tables.numbers import is_number

MAX_TABLE_CELLS = 5_000_000
MAX_TABLE_COLUMNS = 2_000
_FULL_WIDTH = {ord(each) + 0xFEE0: each for each in "0123456789.,+-"}  # East Asian keyboards

Value: TypeAlias = float | str | bool | None


class Row(NamedTuple):
    """A row that is not empty. `number` is what an editor or a spreadsheet shows beside it."""

    number: int
    cells: tuple[Value, ...]
    sound: bool = True  # False where a cell is missing and nothing shows which

    def cell(self, column: int) -> Value:
        return self.cells[column] if column < len(self.cells) else None

    def text(self, column: int) -> str:
        """The cell as it was typed, or "" if it is blank."""
        cell = self.cell(column)
        if type(cell) is str:
            return cell
        if isinstance(cell, bool):
            return str(cell).upper()
        return f"{cell:.15g}" if type(cell) is float else "" if cell is None else str(cell)

    @property
    def label(self) -> str:
        """The first cell that is not blank."""
        return self.text(0) or next(filter(None, self.texts), "")

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]


@dataclass(frozen=True)
class SheetRows:
    """A worksheet, or the whole of a text file, which has no `name`."""

    file: str
    name: str
    rows: Sequence[Row]
    separator: str = ""
    hidden: bool = False

    @property
    def source(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file


def make_row(number: int, cells: Iterable[Value], *, sound: bool = True) -> Row | None:
    """The cells without padding or trailing blanks; None if nothing is left."""
    tidy = [_tidy(cell) or None if isinstance(cell, str) else cell for cell in cells]
    while tidy and tidy[-1] is None:
        tidy.pop()
    return Row(number, tuple(tidy), sound) if tidy else None


def _tidy(text: str) -> str:
    text = " ".join(text.split())
    if text.isascii():
        return text
    narrow = text.translate(_FULL_WIDTH)
    # macOS may store an accent as a character of its own, which would make two names of one.
    return narrow if is_number(narrow) else unicodedata.normalize("NFC", text)


def error_cell(code: str) -> ErrorValue:
    return ErrorValue(code, f"holds the error {code}. Mend that cell.")


def is_percent_format(code: str | None) -> bool:
    """A % in quotes, or after a backslash, is only text."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", code or "")


def percentage(value: float) -> str:
    """As it is shown, since 0.15 under a heading such as "COV (%)" would be ambiguous."""
    return f"{100 * value:.15g}%"


def refuse_oversize(name: str, cells: int, columns: int) -> None:
    if cells > MAX_TABLE_CELLS:
        raise RaftError(f"{name} has more than the limit of {MAX_TABLE_CELLS:,} cells. Split it.")
    if columns > MAX_TABLE_COLUMNS:
        raise RaftError(f"{name} has {columns:,} columns; the limit is {MAX_TABLE_COLUMNS:,}.")
