"""Where each cell of a Reliability sheet goes when the sheet is attached again.

Cells move with their rows, as they do when rows are inserted in a spreadsheet. A row of a table
goes with its variable, its correlated pair or its cell of the chain (the table of all that the
margin rests on). The rows between the tables are lined up by their names and labels. A row with no
counterpart is *set aside* below the chain, if the user has put something in it.

The *old* sheet is the one in the user's file, and the *new* one is laid out to replace it. Each
method takes rows and columns of the old sheet, numbered from 1, and gives those of the new. A
table's *body* is its rows below the header. The sheet's *own* rows and columns are those that
attaching laid out. The *result in full* is RAFT_FORM's table, out_form, which ends with a row for
each variable.
"""

import bisect
import difflib
import itertools
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from raftxl.books.attach import existing_sheet
from raftxl.books.attach.inputs import Listed
from raftxl.books.attach.sheet import CHAIN, HEADINGS, LINK
from raftxl.formulas.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from raftxl.hosts.headless import Book


class _Table(NamedTuple):
    """The shape of one of the sheet's tables, within its defined name."""

    rows_above_body: int
    width: int  # with the sheet's own columns beside the named range


_TABLES = {
    "in_variables": _Table(rows_above_body=1, width=len(HEADINGS)),
    "in_pairs": _Table(rows_above_body=1, width=6),
    "out_form": _Table(rows_above_body=9, width=len(HEADINGS)),
    CHAIN: _Table(rows_above_body=0, width=4),
}


class Places:
    """The moves from the sheet `tab` of `old` to that of `new`, which lists `variables`."""

    def __init__(self, old: Book, new: Book, tab: str, variables: Sequence[Listed]) -> None:
        self.tab, self._old, self._new = tab, old, new
        self._old_names, self._new_names = (existing_sheet.named_areas(b, tab) for b in (old, new))
        self._own_columns = existing_sheet.sheet_columns(old, tab)
        self._variables_columns = existing_sheet.variables_columns(old, tab)
        # The body of each table, as it was and as it is.
        self._bodies = {
            name: (self._old_names[name].below(above), self._new_names[name].below(above))
            for name, (above, _) in _TABLES.items()
            if name in self._old_names
        }
        # The chain is the last table, so these are the last rows of the sheet's own.
        self._old_end, self._new_end = (chain.bottom for chain in self._bodies[CHAIN])
        self._rows = self._rows_between_tables() | self._rows_of_variables(variables)
        self._rows |= self._rows_of_pairs() | self._rows_of_chain()
        self.aside: dict[int, int] = {}  # the new number of each row that is set aside
        # A named cell is followed even if the user has dragged it elsewhere.
        self._cells = {
            area.corner: self._new_names[name].corner
            for name, area in self._old_names.items()
            if area.size == 1 and name in self._new_names
        }

    @property
    def has_moved(self) -> bool:
        """Whether any of the sheet's own rows or columns changes its place."""
        rows = range(1, self._old_end + 1)
        columns = enumerate(self._variables_columns, 1)
        return any(self._matched_row(row) != row for row in rows) or any(a != b for a, b in columns)

    def set_aside(self, used: Collection[int]) -> None:
        """Note in `aside` a place below all else for each `used` row that has no counterpart."""
        last = max([self._new_end, *(self._matched_row(row) or 0 for row in used)])
        homeless = sorted(row for row in used if self._matched_row(row) is None)
        self.aside = dict(zip(homeless, itertools.count(last + 2)))

    def is_in_table(self, cell: Address) -> bool:
        """Whether the cell is in the body of one of the sheet's tables, and not beside it."""
        name = self.table_of(cell.row)
        return name is not None and self.column(cell.column, cell.row) <= _TABLES[name].width

    def table_of(self, row: int) -> str | None:
        """The defined name of the table whose body this row passes through, if any."""
        bodies = self._bodies.items()
        return next((name for name, (old, _) in bodies if old.top <= row <= old.bottom), None)

    def row(self, row: int) -> int | None:
        """Where a row goes, even if it is set aside. None if it has no place."""
        return self._matched_row(row) or self.aside.get(row)

    def nearest_row(self, row: int) -> int:
        """Where a row goes. If it has no counterpart, use the next row below it that has one.

        This places a drawing, which must go somewhere.
        """
        return next(filter(None, map(self._matched_row, itertools.count(row))))

    def column(self, column: int, row: int = 0) -> int:
        """Where a column goes. Those that the user inserted among the sheet's own go to the right.

        `row` matters because the columns of the table of variables may have been moved by
        themselves.
        """
        is_in_variables = row in _rows_in(self._old_names["in_variables"])
        own = self._variables_columns if is_in_variables else self._own_columns
        if column in own:
            return own.index(column) + 1
        # Any other column comes after the sheet's own, and keeps its order among such columns.
        present = sorted(filter(None, own))
        return min(len(own) + column - bisect.bisect(present, column), LAST_COLUMN)

    def cell(self, cell: Address) -> Address | None:
        """Where a cell goes, or None if its row has no place."""
        row = self.row(cell.row)
        return self._cells.get(cell) or (
            Address(self.tab, row, self.column(cell.column, cell.row)) if row else None
        )

    def area(self, area: Area) -> Area | None:
        """What a reference to the area becomes, or None if its cells have gone."""
        if area.size == 1:
            is_gone = self._matched_row(area.top) is None and self.is_in_table(area.corner)
            moved = None if is_gone else self.cell(area.corner)
            return moved and Area.at(moved)
        rows = [1, LAST_ROW] if area.height == LAST_ROW else self._new_rows_of(area)
        columns = [self.column(area.left, area.top), self.column(area.right, area.top)]
        if area.width == LAST_COLUMN:
            columns = [1, LAST_COLUMN]
        return Area.spanning(self.tab, rows, columns) if rows else None

    def _new_rows_of(self, area: Area) -> list[int]:
        """Rows of the new sheet that a reference to the area must span. Empty if all have gone."""
        listed = range(area.top, min(area.bottom, self._old_end) + 1)
        rows = [row for row in map(self._matched_row, (area.top, *listed, area.bottom)) if row]
        for old, new in self._bodies.values():
            if area.top <= old.top and area.bottom >= old.bottom:
                rows += [new.top, new.bottom]  # the whole of a table takes in its new rows
        if rows or self.is_in_table(area.corner):
            return rows
        return [self.aside[row] for row in listed if row in self.aside]

    def _matched_row(self, row: int) -> int | None:
        """A row's counterpart on the new sheet, or None. Rows below the chain move with its end."""
        if row > self._old_end:
            return min(row - self._old_end + self._new_end, LAST_ROW)
        return self._rows.get(row)

    def _rows_of_variables(self, variables: Sequence[Listed]) -> dict[int, int]:
        """The new row of each old one in the table of variables, and in the result in full."""
        old, new = self._bodies["in_variables"]
        order = {variable.cell: index for index, variable in enumerate(variables)}
        spare = iter(range(len(variables), new.height))
        # The index in the new table of each row in use and of each blank row, or None if it has
        # gone. The result in full lists the rows in use first.
        listed: list[int | None] = []
        blank: list[int | None] = []
        rows = {}
        for cells in existing_sheet.table_rows(self._old, self.tab, "in_variables"):
            if existing_sheet.is_listed(self._old, cells):
                cell = existing_sheet.linked_cell(self._old, cells[LINK])
                listed.append(index := order.pop(cell, None) if cell else None)
            else:
                blank.append(index := next(spare, None))
            if index is not None:
                rows[cells[0].row] = new.top + index
        if "out_form" in self._bodies:
            old, new = self._bodies["out_form"]
            for row, index in zip(_rows_in(old), [*listed, *blank], strict=False):
                if index is not None:
                    rows[row] = new.top + index
        return rows

    def _rows_of_pairs(self) -> dict[int, int]:
        """The new row of each old one in the table of correlations. Those in use come first."""
        rows = existing_sheet.table_rows(self._old, self.tab, "in_pairs")
        rows.sort(key=lambda cells: not existing_sheet.has_pair(self._old, cells))
        new = _rows_in(self._bodies["in_pairs"][1])
        return dict(zip((cells[0].row for cells in rows), new, strict=False))

    def _rows_of_chain(self) -> dict[int, int]:
        """The new row of each old one in the chain. The last row of both is the margin's."""
        old, new = self._bodies[CHAIN]
        places = {_chain_row_identity(self._new, new, row): row for row in _rows_in(new)[:-1]}
        found = {
            row: places.pop(_chain_row_identity(self._old, old, row), 0)
            for row in _rows_in(old)[:-1]
        }
        return {row: place for row, place in found.items() if place} | {old.bottom: new.bottom}

    def _rows_between_tables(self) -> dict[int, int]:
        """The new row of each old one outside the tables.

        The two sheets' rows are aligned by their identities, as a diff aligns the lines of two
        texts.
        """
        old_bodies, new_bodies = zip(*self._bodies.values(), strict=True)
        old = self._row_identities(
            self._old, self._old_names, old_bodies, self._own_columns[0] or 1
        )
        new = self._row_identities(self._new, self._new_names, new_bodies, first_column=1)
        matcher = difflib.SequenceMatcher(
            a=list(old.values()), b=list(new.values()), autojunk=False
        )
        old_rows, new_rows = list(old), list(new)
        rows: dict[int, int] = {}
        for _, start, stop, new_start, new_stop in matcher.get_opcodes():
            rows |= dict(zip(old_rows[start:stop], new_rows[new_start:new_stop], strict=False))
        return rows

    def _row_identities(
        self, book: Book, names: dict[str, Area], bodies: Sequence[Area], first_column: int
    ) -> dict[int, Hashable]:
        """What identifies each row outside the tables: a defined name in it, or its label."""
        shared = self._old_names.keys() & self._new_names.keys() - {CHAIN, "in_correlation"}
        named = {
            row: (name, row - names[name].top)
            for name in sorted(shared)
            for row in _rows_in(names[name])
        }
        in_tables = {row for body in bodies for row in _rows_in(body)}
        return {
            row: named.get(row)
            or existing_sheet.comparable_content(book, Address(self.tab, row, first_column))
            for row in range(1, names[CHAIN].top)
            if row not in in_tables
        }


def _rows_in(area: Area) -> range:
    return range(area.top, area.bottom + 1)


def _chain_row_identity(book: Book, chain: Area, row: int) -> Hashable:
    """What a row of the chain is a copy of: its link, or the name of an Excel table's column."""
    first = Address(chain.sheet, row, chain.left)
    link = first.moved(right=chain.width)
    return existing_sheet.comparable_content(
        book, link if link in book.formulas else first, in_full=True
    )
