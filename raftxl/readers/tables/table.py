"""A header and the rows below it, and reading a file's table of loads or cases.

`Table.value` turns a cell into a number. It settles whether the comma in a number such as "1,250"
is a decimal mark or a thousands separator. To "refuse" a row or a cell is to raise a `RaftError`.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from raftxl.errors import ErrorValue, RaftError, quoted, suggestion
from raftxl.notices import warn
from raftxl.readers.tables import numbers
from raftxl.readers.tables.decoding import decode
from raftxl.readers.tables.delimited import split_text
from raftxl.readers.tables.files import is_workbook, read_bytes
from raftxl.readers.tables.header_rows import Rating, best_header, only_header
from raftxl.readers.tables.rows import Row, SheetRows, Value
from raftxl.readers.tables.worksheets import read_worksheets
from raftxl.units import parse_number

# Columns of names. A name such as "1.2" says nothing about the decimal mark.
_LABELS = re.compile(r"case|name|id|hole|label|joint.of|date|job|project|subject", re.IGNORECASE)
_RULE = re.compile(r"[-–—=_*~`:+ ]*")  # a line drawn across the table


@dataclass(frozen=True)
class Table:
    """The headings as typed, with "" where there is none, and the rows below that are not empty.

    `sheet` is where they came from, and `header_number` is the header's row number in it.
    """

    sheet: SheetRows
    headings: Sequence[str]
    rows: Sequence[Row]
    notes: Sequence[Row] = ()  # titles above the header, and remarks below the rows
    header_number: int = 0
    workbook: Sequence[SheetRows] = ()  # all of its file's sheets

    def where(self, row: Row, column: int | None = None) -> str:
        """A row or a cell, as a message names it."""
        place = f"row {row.number} of {self.sheet.source}"
        if column is None:
            return place
        heading = self.headings[column] if column < len(self.headings) else ""
        return f"{quoted(heading) if heading else f'Column {column + 1}'} in {place}"

    def values(self, row: Row) -> list[Value]:
        """One `value` for each heading. Refuses a row whose cells do not match the headings."""
        self.check(row)
        return [self.value(row, column) for column in range(len(self.headings))]

    def check(self, row: Row) -> None:
        """Refuse a row with more cells than there are headings, or one that is not `Row.sound`."""
        if len(row.cells) > len(self.headings) or not row.sound:
            commas = " A number with a comma needs quotes." if self.sheet.separator == "," else ""
            raise RaftError(
                f"There are {len(row.cells)} cells in {self.where(row)}, under "
                f"{len(self.headings)} headings. Give each cell its heading.{commas}"
            )

    def value(self, row: Row, column: int) -> Value:
        """A float for a bare number, None for a blank, a workbook's boolean, and otherwise text.

        A number with a unit stays text for `units.parse_number`, with its decimal mark settled. A
        cell that holds an error is refused, and so is a number whose decimal mark cannot be
        settled.
        """
        cell = row.cell(column)
        if isinstance(cell, str) and numbers.is_simple(cell):
            return float(cell)
        if isinstance(cell, ErrorValue):
            raise RaftError(f"{self.where(row, column)} {cell.message}")
        if not isinstance(cell, str):
            return cell
        if numbers.is_doubtful(cell):
            cell = numbers.settle(cell, self._decimal_mark(row, column))
        if not numbers.is_number(cell):
            return cell
        try:
            number = float(cell if "." in cell else cell.replace(",", "."))
        except ValueError:
            number = math.nan
        # `parse_number` is slower, but reads grouped digits and typographic minus signs, and gives
        # the error for a number that is too large.
        return number if math.isfinite(number) else parse_number(cell, what=self.where(row, column))

    @cached_property
    def _marks_by_column(self) -> list[set[str]]:
        """For each column, the decimal marks that its cells prove."""
        return [
            set()
            if _LABELS.fullmatch(heading)
            else numbers.decimal_marks(row.cell(column) for row in self.rows)
            for column, heading in enumerate(self.headings)
        ]

    @cached_property
    def _columns_with_floats(self) -> set[int]:
        """The columns in which a workbook holds some cell as a number, and not as text."""
        return {at for row in self.rows for at, cell in enumerate(row.cells) if type(cell) is float}

    def _decimal_mark(self, row: Row, column: int) -> str:
        """The decimal mark for a number such as "1,250", as the other numbers prove it.

        The numbers in its own column decide. If they prove nothing, those of the whole table do. If
        both marks are proved, the number is refused. If neither is, it is refused too, except that
        a point is taken as a decimal point where nothing suggests otherwise.
        """
        text = row.text(column)
        marks = self._marks_by_column[column] or set().union(*self._marks_by_column)
        if len(marks) == 1:
            return next(iter(marks))
        # Two things suggest a locale in which a point separates thousands. One is semicolons
        # between the cells. The other is a workbook that holds this cell as text in a column of
        # numbers, since the spreadsheet then did not take its point for a decimal mark.
        is_suspect = self.sheet.separator == ";" or column in self._columns_with_floats
        if not marks and "." in text and not is_suspect:
            return "."
        # The message offers both readings in forms that are not ambiguous: 1250 and 1,2500.
        mark = "." if "." in text[:5] else ","
        whole = text.replace(mark, "", 1)
        decimal = re.sub(r"[.,]\d{3}", r"\g<0>0", text, count=1)
        raise RaftError(
            f"{self.where(row, column)} is {quoted(text)}, which is ambiguous: nothing in the "
            f"file shows its decimal mark. Write {whole} or {decimal}."
        )


def read_table(path: Path, known: Callable[[str], bool], sheet: str | None = None) -> Table:
    """The first of `read_tables`, with a warning that names any others."""
    first, *others = read_tables(path, known, sheet)
    warn_of_unread(first, others)
    return first


def warn_of_unread(read: Table, others: Sequence[Table]) -> None:
    """Warn that the `others` are not read, if there are any."""
    if others:
        names = ", ".join(quoted(each.sheet.name) for each in others)
        warn(f"Several sheets have such a table: {read.sheet.source} is read, and not {names}.")


def read_tables(path: Path, known: Callable[[str], bool], sheet: str | None = None) -> list[Table]:
    """The table on each sheet that has one, the best first, or on each chosen `sheet`.

    `known` says whether a text is one of the wanted headings, and the header is the row with the
    most of them. `sheet` is as for `choose_sheets`.
    """

    def rate(texts: Sequence[str]) -> int:
        return sum(known(text) for text in set(texts) if text)

    workbook = read_sheets(read_bytes(path), path.name, rate)
    sheets = [each for each in choose_sheets(workbook, path.name, sheet) if each.rows]
    if not sheets:
        raise RaftError(f"{path.name} has no rows.")
    if sheet is not None:
        return [_table(each, rate, workbook) for each in sheets]
    rated = sorted(
        ((best_header(each.rows, rate).rating, each) for each in sheets), key=lambda pair: -pair[0]
    )
    best = rated[0][0]
    # A cover sheet may have one known heading, such as "Name". So a sheet needs two, unless no
    # sheet has that many. The best sheet is kept whatever its rating.
    least = 2 if best >= 2 else 1
    first, *others = (
        _table(each, rate, workbook)
        for rating, each in rated
        if rating >= least or each is rated[0][1]
    )
    return [first, *(table for table in others if table.rows)]


def _table(sheet: SheetRows, rate: Rating, workbook: Sequence[SheetRows]) -> Table:
    """The sheet's one table, without any lines that are ruled across it."""
    at = only_header(sheet.rows, rate)
    rows = [row for row in sheet.rows[at + 1 :] if not _is_rule(row)]
    header = sheet.rows[at]
    return Table(sheet, header.texts, rows, sheet.rows[:at], header.number, workbook)


def _is_rule(row: Row) -> bool:
    return all(_RULE.fullmatch(row.text(column)) for column in range(len(row.cells)))


def read_sheets(
    content: bytes, name: str, rate: Rating, sheet: str | None = None
) -> list[SheetRows]:
    """A workbook's sheets, or those that `sheet` chooses, or a text file as one sheet.

    `rate` says how much a row looks like the wanted header, which shows a text file's separator.
    """
    if is_workbook(content):
        return choose_sheets(read_worksheets(content, name), name, sheet)
    return choose_sheets([split_text(decode(content, name), name, rate)], name, sheet)


def choose_sheets(sheets: Sequence[SheetRows], name: str, choice: str | None) -> list[SheetRows]:
    """The sheets that `choice` names, or all if it is None. `name` is the file's.

    A choice is a sheet's name or its number from 1, or several of those joined by "+".
    """
    if choice is None:
        return list(sheets)
    if any(each.separator for each in sheets):
        raise RaftError(f"{name} is text, so it has no sheet {quoted(choice)}.")
    by_name = {str(number): each for number, each in enumerate(sheets, 1)}
    by_name |= {each.name.strip().casefold(): each for each in sheets}
    parts = [choice] if choice.strip().casefold() in by_name else choice.split("+")
    chosen = {}
    for part in parts:
        if (sheet := by_name.get(part.strip().casefold())) is None:
            names = [each.name for each in sheets]
            raise RaftError(f"{name} has no sheet {quoted(part)}. {suggestion(part, names)}")
        chosen[sheet.name] = sheet
    return list(chosen.values())
