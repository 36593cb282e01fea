"""Reads the rows of a chain, and says which of them a reference means.

A *chain* lists the cells from which a margin is calculated. It has two or three columns: an address
or a name, the formula as text, and the value. Its last row is the margin. A row's *key* identifies
it: an `Address`, an `Area`, or a defined name in lower case. The chain *holds* a cell if it has a
row for that cell, or if a variable takes the cell's place.

A row for a range lets raftxl tell a blank cell from one that was left out of the chain. Its third
column counts the filled cells of the range, and its second may count the formulas. If only the
count of formulas agrees with the chain, then some plain values are missing. That is allowed so long
as no formula that depends on a variable needs them.
"""

import contextlib
import functools
import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from raftxl.errors import BadFormula, ErrorValue, RaftError
from raftxl.formulas import tree
from raftxl.formulas.addresses import Address, Area, area_of
from raftxl.formulas.tree import CellRange, Name, Node, TablePart

MAX_ROWS = 10_000

Content: TypeAlias = float | str | bool | None
# Names of sheets, and defined names, are in lower case in a key.
Key: TypeAlias = Address | Area | str

_THIS_ROW = re.compile(r"(?i)@|\[#this row\][,;]?")


class IncompleteChain(BadFormula):
    """A formula of the chain reads a cell that the chain does not list.

    The message ends by advising the user to run `raftxl attach` again. `without_remedy` is the
    message without that advice, for `attach` itself to show.
    """

    def __init__(self, without_remedy: str) -> None:
        super().__init__(without_remedy)
        self.without_remedy = without_remedy

    def __str__(self) -> str:
        return f"{self.without_remedy} Run raftxl attach again, or add it to the chain."


def lacking(reader: str, read: str) -> IncompleteChain:
    """The error for a formula (`reader`) that uses cells (`read`) which the chain does not list."""
    return IncompleteChain(f"{reader} uses {read}, which the chain lacks.")


@dataclass(frozen=True)
class ChainRow:
    """One row of a chain.

    Attributes:
        label: its address or name, as messages show it.
        formula: the formula's text, or None for a plain value or a range.
        value: what the sheet shows. For a range, it is the number of filled cells.
        has_value: whether `value` is known, since None may also mean a blank cell.
        formulas_in_range: for a range, the number of formulas in it, if the chain gives that.
    """

    label: str
    key: Key
    formula: str | None
    value: Content
    has_value: bool
    formulas_in_range: Content = None

    @property
    def sheet(self) -> str:
        return "" if isinstance(self.key, str) else self.key.sheet


@functools.lru_cache(maxsize=4096)
def key_of(node: Name | CellRange | TablePart, sheet: str = "") -> Key:
    """The key of a reference in a formula that stands on `sheet`.

    A name that belongs to one sheet gives "sheet.name", and a table's column gives "table column".
    """
    if isinstance(node, TablePart):
        return " ".join(re.findall(r"[^\[\],;]+", _THIS_ROW.sub("", node.text))).casefold()
    named = node.sheet.replace("$", "").casefold()
    with contextlib.suppress(ValueError):
        area = area_of(named or sheet, node.text)
        return area.corner if area.size == 1 else area
    return f"{named}.{node.text.casefold()}" if named else node.text.casefold()


def key_of_label(label: str) -> Key:
    """The key for the name of a row or a variable, which may be an address in any notation."""
    if label.isalnum() and label[0].isalpha():
        return key_of(Name(label))
    # Drop a leading "=", and a workbook's name in square brackets.
    label = re.sub(r"^=?('?)\[[^\]]*\]", r"\1", label).removeprefix("=")
    with contextlib.suppress(RaftError):
        node = tree.parse(label, decimal_comma=False)
        if isinstance(node, Name | CellRange | TablePart):
            return key_of(node)
    # A sheet's name may have lost its quotes, or LibreOffice's $.
    sheet, text = re.findall(r"(?s)(?:(.*)[!.])?(.*)", label.replace("$", ""))[0]
    return key_of(Name(text, sheet))


def is_in_this_row(node: Node) -> bool:
    """Whether a reference is to the formula's own row of a table, as Loads[@dead] is."""
    return isinstance(node, TablePart) and _THIS_ROW.search(node.text) is not None


class ChainRows:
    """The rows of a chain, with an index of the cells that they cover.

    Attributes:
        rows: each row by its key.
        margin: the last row.
        ranges: the rows that stand for ranges.
        last_row, last_column: the largest row and column numbers of the chain's cells, taken over
            all sheets.
    """

    def __init__(self, cells: Sequence[Sequence[Content]]) -> None:
        if len(cells[0]) not in (2, 3):
            raise RaftError(
                f"limit_state is {len(cells)} × {len(cells[0])} cells. A chain has two or three "
                "columns: a name or an address, its formula as text, and its value."
            )
        filled = [
            (number, content)
            for number, content in enumerate(cells, 1)
            if any(cell is not None for cell in content)
        ]
        if len(filled) > MAX_ROWS:
            raise RaftError(f"The chain has {len(filled):,} rows; the limit is {MAX_ROWS:,}.")
        self.rows: dict[Key, ChainRow] = {}
        for number, content in filled:
            self.margin = row = _read_row(number, content, is_last=number == filled[-1][0])
            same_key = self.rows.setdefault(row.key, row)
            if (same_key.formula, repr(same_key.value)) != (row.formula, repr(row.value)):
                raise RaftError(f"The chain has two rows for {row.label}. Keep one.")
        self.ranges = [row for row in self.rows.values() if isinstance(row.key, Area)]
        self._decimal_comma = tree.shows_decimal_comma(
            row.formula.strip("{}") for row in self.rows.values() if row.formula
        )
        # The sheet's row number of each cell that the chain holds, by sheet and then by column.
        self._columns: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        self._within: dict[Area, list[Address]] = {}
        self._trees: dict[Key, Node] = {}
        self.last_row = self.last_column = 1
        for key in self.rows:
            self.note(key)

    def note(self, key: Key) -> None:
        """Count a cell as one that the chain holds."""
        if isinstance(key, Address):
            self._columns[key.sheet][key.column].add(key.row)
            self._within.clear()
            self.last_row = max(self.last_row, key.row)
            self.last_column = max(self.last_column, key.column)

    def parsed(self, row: ChainRow) -> Node:
        """The tree of a row's formula, which is parsed only once."""
        if row.key not in self._trees:
            self._trees[row.key] = self._parse(row)
        return self._trees[row.key]

    def _parse(self, row: ChainRow) -> Node:
        """Parse a row's formula, without the braces that mark an array formula."""
        text = row.formula or ""
        while text.startswith("{") and text.endswith("}"):
            text = text[1:-1]
        return tree.parse(text, f"The formula of {row.label}", decimal_comma=self._decimal_comma)

    def with_sheet(self, key: Key, known: Container[Key]) -> Key:
        """The key with its sheet filled in, if it names none and just one sheet has cells there.

        Any other key is returned unchanged, and so is one that is already in `known`.
        """
        if isinstance(key, str) or key.sheet or key in known:
            return key
        area = key if isinstance(key, Area) else Area.at(key)
        sheets = [s for s in list(self._columns) if self.within(replace(area, sheet=s))]
        area = replace(area, sheet=sheets[0]) if len(sheets) == 1 else area
        return area if isinstance(key, Area) else area.corner

    def within(self, area: Area) -> list[Address]:
        """The cells of an area that the chain holds."""
        if area not in self._within:
            # In each column, loop over the area's rows or the chain's, whichever are fewer.
            area_rows = range(area.top, area.bottom + 1)
            self._within[area] = [
                Address(area.sheet, row, column)
                for column, rows in self._columns[area.sheet].items()
                if area.left <= column <= area.right
                for row in (area_rows if len(area_rows) < len(rows) else sorted(rows))
                if row in rows and row in area_rows
            ]
        return self._within[area]

    def has_every_filled_cell(self, area: Area) -> bool:
        """Whether the chain holds every filled cell of the area.

        That is so if it holds all of the area's cells, or if the area lies within a range whose
        count of filled cells agrees with the chain's rows.
        """
        return len(self.within(area)) == area.size or any(
            row.value == sum(bool(r.formula) or r.value is not None for r in held)
            for row, held in self._ranges_around(area)
        )

    def has_its_formulas(self, area: Area) -> bool:
        """Whether the chain holds every formula of the area, though it may lack plain values."""
        return self.has_every_filled_cell(area) or any(
            row.formulas_in_range == sum(bool(r.formula) for r in held)
            for row, held in self._ranges_around(area)
        )

    def _ranges_around(self, area: Area) -> list[tuple[ChainRow, list[ChainRow]]]:
        """Each row for a range that covers the area, with the rows of that range's own cells."""
        return [
            (row, [self.rows[cell] for cell in self.within(row.key) if cell in self.rows])
            for row in self.ranges
            if isinstance(row.key, Area) and row.key.overlap(area) == area
        ]


def _read_row(number: int, cells: Sequence[Content], *, is_last: bool) -> ChainRow:
    """The row from its two or three cells. `number` is its place in the chain, for messages."""
    name, second = cells[0], cells[1]
    if isinstance(name, ErrorValue) or "#REF!" in str(name):  # its cell was deleted
        name = f"deleted cell {number}"
    elif not isinstance(name, str):
        if not is_last:
            raise RaftError(
                f"Row {number} of the chain has no name or address in its first column."
            )
        name = "the margin"
    label, key = name.removeprefix("=").replace("$", ""), key_of_label(name)
    third = cells[2] if len(cells) > 2 else None
    if isinstance(key, Area):
        return ChainRow(
            label, key, formula=None, value=third, has_value=True, formulas_in_range=second
        )
    if isinstance(second, str) and (second.startswith(("=", "{=", "{{=")) or is_last):
        return ChainRow(label, key, formula=second, value=third, has_value=third is not None)
    # The row is a plain value, which may be in either column.
    if len(cells) > 2 and (third is not None or isinstance(second, ErrorValue)):
        second = third  # FORMULATEXT of a plain value is an error
    return ChainRow(label, key, formula=None, value=second, has_value=True)
