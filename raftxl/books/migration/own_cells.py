"""Carries what a user added to raftxl's sheets: cells, remarks, comments, links and names.

The *old* sheets are those of the saved workbook, and the *new* ones replace them. raftxl gives each
cell that it writes one of its named styles, so a cell with any other style is the user's *own*. So
is a number typed over one of raftxl's formulas, and an input that the new sheets have no place for.
A *remark* is the text that raftxl puts beside an input. *Kept cells* is a sheet that is added for
the cells that have nowhere else to go.
"""

from collections.abc import Iterator
from copy import copy
from typing import Any

from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.fill.inputs import key_of
from raftxl.books.migration import old_formats
from raftxl.books.migration.transfer import (
    FOR_FORMULAS,
    INPUT,
    OURS,
    REMARK,
    Transfer,
    address_of,
    cells_of,
    input_key,
    is_merged_away,
)
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area

_TO_REMARK = 2  # columns from an input to its remark


class OwnCells:
    """Finds places for the user's additions, and notes them in `transfer`.

    Make it only once the inputs and results have their new places, since the user's additions
    move with the rows of those cells. Making it also sets `transfer.moves.empty_cell`.
    """

    def __init__(self, transfer: Transfer) -> None:
        self.transfer = transfer
        self.cells: list[Address] = []  # the user's own cells on the old sheets, once placed
        self._rows = self._moved_rows()  # where each old sheet's rows went
        transfer.moves.empty_cell = self._empty_cell

    def place(self) -> None:
        """Decide where each of the user's remarks and cells goes. No value is copied yet."""
        self._place_remarks()
        self._place_cells()

    def carry_attachments(self) -> None:
        """Copy the comments, the hyperlinks, and the names that hold on one sheet only."""
        transfer = self.transfer
        for title, sheet in transfer.old.items():
            self._carry_comments_and_links(sheet, transfer.successor(title))
            self._carry_names(sheet, transfer.successor(title))

    def _moved_rows(self) -> dict[tuple[str, int], int]:
        """The new number of each old (sheet, row) that has a cell whose new place is known."""
        return {
            (old.sheet, old.row): new.row
            for old, new in reversed(self.transfer.moves.cells.items())
            if new.sheet == self.transfer.successor(old.sheet).title
        }

    def _place_remarks(self) -> None:
        """Keep beside its input any words that the user has typed over a remark."""
        transfer, moved = self.transfer, self.transfer.moves.cells
        fresh = [transfer.workbook[title] for title in {a.sheet for a in transfer.after.values()}]
        ours = {cell.value for sheet in fresh for cell in cells_of(sheet) if cell.data_type == "s"}
        ours.update(old_formats.REMARKS)
        for name, area in transfer.before.items():
            if not name.startswith("in_") or area.size > 1 or area.corner not in moved:
                continue
            if input_key(name) in transfer.replaced:  # its remark says where the old value is from
                continue
            place = area.corner.moved(right=_TO_REMARK)
            target = moved[area.corner].moved(right=_TO_REMARK)
            cell = transfer.old_cell(place)
            is_own = cell.data_type == "s" and cell.style == REMARK and cell.value not in ours
            if is_own and not is_merged_away(transfer.new_cell(target)):
                transfer.move(place, target)

    def _place_cells(self) -> None:
        """Give each of the user's cells its place if that is free, or else one under Kept cells.

        Text moves with its row, unless the user has a number or a formula in that row or one next
        to it. The other cells keep their addresses, so that the user's tables stay whole. Each
        cell's style is copied at once.
        """
        transfer = self.transfer
        self.cells = list(self._uncarried_cells())
        figures = {(c.sheet, c.row) for c in self.cells if transfer.old_cell(c).data_type != "s"}
        for source in self.cells:
            is_note = not any((source.sheet, source.row + step) in figures for step in (-1, 0, 1))
            target = self._free_place(source, follows_row=is_note) or transfer.kept_cell(source)
            transfer.new_cell(target)._style = copy(transfer.old_cell(source)._style)
            transfer.move(source, target)

    def _free_place(self, source: Address, *, follows_row: bool) -> Address | None:
        """The cell's place on the new sheet, or None if something else needs that place.

        It has the same address, unless `follows_row` is true or it lies beside a load. It then
        moves up or down with its row. One to the right of the table of loads moves along by as many
        columns as that has gained.
        """
        transfer = self.transfer
        if source.sheet not in transfer.successors:
            return None
        loads, row = transfer.before.get("in_loads"), source.row
        if follows_row or (loads and loads.holds(source._replace(column=loads.left))):
            row = self._rows.get((source.sheet, row), row)
        target = Address(transfer.successors[source.sheet].title, row, source.column)
        if loads and source.sheet == loads.sheet and source.column > loads.right:
            target = target.moved(right=max(transfer.after["in_loads"].right - loads.right, 0))
        # The gaps between the raft's inputs are blank, but whatever is put there is read.
        tables = (area for name, area in transfer.after.items() if name.startswith("in_"))
        is_taken = target in transfer.copies or any(area.holds(target) for area in tables)
        return target if not is_taken and _is_free(transfer.new_cell(target)) else None

    def _empty_cell(self, source: Address) -> Address | None:
        """The new place of a cell that is empty and is not one of raftxl's, or else None."""
        cell = self.transfer.old[source.sheet]._cells.get((source.row, source.column))
        is_empty = cell is None or (cell.value is None and _has_own_style(cell))
        return self._free_place(source, follows_row=False) if is_empty else None

    def _uncarried_cells(self) -> Iterator[Address]:
        """Yield the cells in which the user typed something that no input of the new sheets takes.

        An array formula of the user's is refused.
        """
        transfer = self.transfer
        tables = [
            area
            for name, area in transfer.before.items()
            if name.startswith("in_") and name in transfer.after
        ]
        gone = [
            area
            for name, area in transfer.before.items()
            if key_of(name.partition("_")[2]) in transfer.replaced
        ]
        carried = set(transfer.copies.values())
        for title, sheet in transfer.old.items():
            if "site" in transfer.replaced and title in old_formats.GROUND_SHEETS:
                is_typed = _has_own_style  # the inputs there were the old site's, and go with it
            else:
                is_typed = _is_typed
            filled = [cell for cell in cells_of(sheet) if cell.value is not None]
            arrays = (c.value.ref for c in filled if isinstance(c.value, ArrayFormula))
            known = [*tables, *gone, *(Area.parse(title, ref) for ref in arrays)]
            if "out_cases" in transfer.before:  # its totals are numbers that raftxl wrote
                known.append(transfer.before["out_cases"])
            for cell in filter(is_typed, filled):
                place = address_of(cell)
                if isinstance(cell.value, ArrayFormula):
                    raise RaftError(
                        f"The workbook must be laid out afresh, but {place} holds an array "
                        "formula of your own. Move it to a sheet of your own."
                    )
                if place not in carried and not any(area.holds(place) for area in known):
                    yield place

    def _carry_comments_and_links(self, old: Worksheet, new: Worksheet) -> None:
        """Copy each comment and hyperlink of an old sheet to its cell's new place.

        If the cell has none, it stays in its column and moves with its row.
        """
        transfer = self.transfer
        for cell in cells_of(old):
            if not (cell.comment or cell.hyperlink):
                continue
            place = address_of(cell)
            row = self._rows.get((old.title, place.row), place.row)
            beside = Address(new.title, row, place.column)
            target = transfer.new_cell(transfer.moves.cells.get(place, beside))
            if is_merged_away(target):
                target = transfer.new_cell(Address(target.parent.title, target.row, 1))
            if (cell.comment and target.comment) or (cell.hyperlink and target.hyperlink):
                target = transfer.new_cell(transfer.kept_cell(place))
            if cell.comment:
                target.comment = copy(cell.comment)
            if cell.hyperlink:
                value, target.hyperlink = target.value, copy(cell.hyperlink)
                target.value = value  # openpyxl would fill a blank cell with the link's address
                transfer.moves.rewrite_link(target.hyperlink, old.title)

    def _carry_names(self, old: Worksheet, new: Worksheet) -> None:
        """Copy the defined names that hold on the old sheet only, with their references moved."""
        for name, defined in old.defined_names.items():
            defined.attr_text = self.transfer.moves.rewritten(
                f"={defined.attr_text}", old.title, name
            )[1:]
            new.defined_names[name] = defined


def _is_free(cell: Any) -> bool:
    """Whether a cell of a new sheet is empty and plain, and so is no part of raftxl's layout."""
    return not is_merged_away(cell) and cell.value is None and not cell.has_style


def _has_own_style(cell: Any) -> bool:
    """Whether a cell's style is none of raftxl's, which shows that the user wrote the cell."""
    return not cell.style.startswith(OURS)


def _is_typed(cell: Any) -> bool:
    """Whether it is the user's own cell, an input, or a number typed over one of our formulas."""
    is_over_formula = cell.data_type == "n" and cell.style in FOR_FORMULAS
    return _has_own_style(cell) or cell.style == INPUT or is_over_formula
