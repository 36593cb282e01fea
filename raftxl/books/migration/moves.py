"""Where the cells of a saved workbook went, so that the user's own formulas can follow them.

The *old* sheets are those that the migration lays out afresh. If a formula refers to an old cell
that has no new place, it is refused, since it would otherwise read a wrong value with no warning.
"""

import contextlib
from collections.abc import Callable, Collection

from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area, quote_sheet
from raftxl.formulas.rewriting import with_tokens
from raftxl.formulas.syntax import Token, Uncalculable


class Moves:
    """The new places of the cells of the old sheets, whose names are `sheets`."""

    def __init__(self, sheets: Collection[str]) -> None:
        self.sheets = set(sheets)
        self.cells: dict[Address, Address] = {}  # the new place of each old cell
        self.areas: dict[Area, Area] = {}  # and of each table, which may have changed its size
        # Gives the new place of an empty cell outside raftxl's own, to which a user's formula may
        # refer too. It gives None for any other cell. `OwnCells` sets it.
        self.empty_cell: Callable[[Address], Address | None] = lambda _: None

    def add_table(self, old: Area, new: Area) -> None:
        """Note that a table has moved. Each of its cells keeps its place within it, if it fits."""
        self.areas[old] = new
        for cell in old.cells():
            moved = new.corner.moved(cell.row - old.top, cell.column - old.left)
            if new.holds(moved):
                self.cells.setdefault(cell, moved)

    def rewritten(self, formula: str, sheet: str, where: str) -> str:
        """The formula, with each reference to an old sheet changed to the cells' new place.

        `sheet` is where the formula stood, and `where` names it in the message if it is refused.
        """

        def moved(token: Token) -> str:
            if (token.prefix or sheet) not in self.sheets:
                return formula[token.start : token.end]
            return self._moved_reference(token.prefix or sheet, token.text, where)

        try:
            return with_tokens(formula, "cells", moved)
        except Uncalculable as reason:
            if sheet in self.sheets or any(_is_named_in(formula, each) for each in self.sheets):
                raise RaftError(
                    f"The workbook must be laid out afresh, but the references of {where} cannot "
                    f"be moved, since {reason}. Mend or remove that formula."
                ) from None
            return formula

    def followed(self, formula: str, sheet: str) -> str:
        """As `rewritten`, for a formula that is not in a cell, such as a chart's."""
        return self.rewritten(formula, sheet, f"a chart, rule or name on {sheet}")

    def rewrite_sheet(self, sheet: Worksheet) -> None:
        """Rewrite every formula on one of the user's own sheets.

        They stand in its cells, links, conditional formats, validations and names.
        """
        for cell in sheet._cells.values():
            where = f"{sheet.title}!{cell.coordinate}"
            if isinstance(cell.value, ArrayFormula):
                cell.value.text = self.rewritten(cell.value.text or "", sheet.title, where)
            elif cell.data_type == "f" and isinstance(cell.value, str):
                cell.value = self.rewritten(cell.value, sheet.title, where)
            self.rewrite_link(cell.hyperlink, sheet.title)

        def follow(expression: str) -> str:
            return self.followed(f"={expression}", sheet.title)[1:]

        for rule in (rule for block in sheet.conditional_formatting for rule in block.rules):
            rule.formula = [follow(each) for each in rule.formula]
        for check in sheet.data_validations.dataValidation:
            check.formula1 = check.formula1 and follow(check.formula1)
            check.formula2 = check.formula2 and follow(check.formula2)
        for name in sheet.defined_names.values():
            name.attr_text = follow(name.attr_text)

    def rewrite_link(self, link: Hyperlink | None, sheet: str) -> None:
        """Make a hyperlink follow the cell that it leads to, if that cell has a new place."""
        if link and link.location and not link.target:
            with contextlib.suppress(RaftError):
                link.location = self.followed(f"={link.location}", sheet)[1:]

    def _moved_reference(self, sheet: str, a1: str, where: str) -> str:
        """The absolute reference to where the cells `a1` of an old sheet are now."""
        with contextlib.suppress(ValueError, KeyError):
            return str(self._moved_area(Area.parse(sheet, a1)))
        raise RaftError(
            f"The workbook must be laid out afresh, but {where} refers to {sheet}!{a1}, which "
            "would move. Refer to a defined name, such as out_beta, instead."
        )

    def _moved_area(self, old: Area) -> Area:
        """Where a range is now. Raises KeyError if its cells have gone, or have been separated."""
        if old in self.areas:
            return self.areas[old]
        new = Area.at(self._moved_cell(old.corner), old.height, old.width)
        if any(self._moved_cell(a) != b for a, b in zip(old.cells(), new.cells(), strict=True)):
            raise KeyError(old)
        # A range of several rows that ends on a table's last row still ends there if it has grown.
        for table, grown in self.areas.items():
            if table.overlap(old) == old and old.bottom == table.bottom and old.height > 1:
                return new.row(0, grown.bottom - new.top + 1)
        return new

    def _moved_cell(self, old: Address) -> Address:
        """Where a cell is now. Raises KeyError if it has no new place."""
        new = self.cells.get(old) or self.empty_cell(old)
        if new is None:
            raise KeyError(old)
        return new


def _is_named_in(formula: str, sheet: str) -> bool:
    """Whether a formula that cannot be parsed may refer to the sheet."""
    return f"{sheet}!" in formula or f"{quote_sheet(sheet)}!" in formula
