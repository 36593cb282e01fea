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
# From the full-width digits and signs of East Asian keyboards to the plain ones.
_FULL_WIDTH = {ord(each) + 0xFEE0: each for each in "0123456789.,+-"}

Value: TypeAlias = float | str | bool | None


class Row(NamedTuple):
    """A row that is not empty.

    `number` is what an editor or a spreadsheet shows beside it, counted from 1. `cells` has no
    trailing blanks. In a text file every cell is text, even one that holds a number.
    """

    number: int
    cells: tuple[Value, ...]
    sound: bool = True  # False if a cell is missing, and nothing shows from which column

    def cell(self, column: int) -> Value:
        """The cell at this index, or None if it is blank or beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else None

    def text(self, column: int) -> str:
        """The cell as text, or "" if it is blank. A workbook's number has up to 15 figures."""
        cell = self.cell(column)
        if type(cell) is str:
            return cell
        if isinstance(cell, bool):
            return str(cell).upper()
        if type(cell) is float:
            return f"{cell:.15g}"
        return "" if cell is None else str(cell)

    @property
    def label(self) -> str:
        """The first cell that is not blank."""
        return self.text(0) or next(filter(None, self.texts), "")

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]


@dataclass(frozen=True)
class SheetRows:
    """The rows of a worksheet, or of a whole text file.

    `file` is the file's name. `name` is the worksheet's, and "" for text. `separator` is the one
    that parts a text file's cells, and "" for a worksheet.
    """

    file: str
    name: str
    rows: Sequence[Row]
    separator: str = ""
    hidden: bool = False

    @property
    def source(self) -> str:
        """The file and the sheet, as a message names them."""
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file


def make_row(number: int, cells: Iterable[Value], *, sound: bool = True) -> Row | None:
    """A row of these cells, without their padding or trailing blanks, or None if all are blank."""
    tidy = [_tidy(cell) or None if isinstance(cell, str) else cell for cell in cells]
    while tidy and tidy[-1] is None:
        tidy.pop()
    return Row(number, tuple(tidy), sound) if tidy else None


def _tidy(text: str) -> str:
    """The text with single spaces, plain digits if it is a number, and each accent in one form."""
    text = " ".join(text.split())
    if text.isascii():
        return text
    narrow = text.translate(_FULL_WIDTH)
    # macOS may store an accent as a separate character. NFC joins it to its letter, so that two
    # names that look the same compare as equal.
    return narrow if is_number(narrow) else unicodedata.normalize("NFC", text)


def error_cell(code: str) -> ErrorValue:
    """The value of a cell that holds an error such as #DIV/0!.

    Its message is the end of a sentence, which `Table.value` begins by naming the cell.
    """
    return ErrorValue(code, f"holds the error {code}. Mend that cell.")


def is_percent_format(code: str | None) -> bool:
    """Whether a cell's number format shows it as a percentage.

    A % in quotes, or after a backslash, is only text.
    """
    return "%" in re.sub(r'"[^"]*"|\\.', "", code or "")


def percentage(value: float) -> str:
    """A cell that is formatted as a percentage, as the text that it shows: 0.15 gives "15%".

    The bare 0.15 would be ambiguous under a heading such as "COV (%)".
    """
    return f"{100 * value:.15g}%"


def refuse_oversize(name: str, *, cells: int = 0, columns: int = 0) -> None:
    """Raise a `RaftError` if the file `name` has too many cells, or too many columns."""
    if cells > MAX_TABLE_CELLS:
        raise RaftError(f"{name} has more than the limit of {MAX_TABLE_CELLS:,} cells. Split it.")
    if columns > MAX_TABLE_COLUMNS:
        raise RaftError(f"{name} has {columns:,} columns; the limit is {MAX_TABLE_COLUMNS:,}.")
