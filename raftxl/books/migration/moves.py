"""Where the cells of a saved workbook went, so that the user's own formulas can follow them."""

import contextlib
import re
from collections.abc import Callable, Collection

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area, column_letters, quote_sheet

_ADDRESS = re.compile(r"(\$?[A-Z]{1,3}\$?\d+)(:\$?[A-Z]{1,3}\$?\d+)?|[$A-Z]+:[$A-Z]+|[$\d]+:[$\d]+")


class Moves:
    """`sheets` are those that were laid out afresh."""

    def __init__(self, sheets: Collection[str]) -> None:
        self.sheets = set(sheets)
        self.cells: dict[Address, Address] = {}
        self.areas: dict[Area, Area] = {}
        # Where an empty cell beside the page is now, or None if the cell is not such a one.
        self.empty_cell: Callable[[Address], Address | None] = lambda _: None

    def add_table(self, old: Area, new: Area) -> None:
        """A table whose cells keep their places in it."""
        self.areas[old] = new
        for cell in old.cells():
            moved = new.corner.moved(cell.row - old.top, cell.column - old.left)
            if new.holds(moved):
                self.cells.setdefault(cell, moved)

    def rewritten(self, formula: str, sheet: str, where: str) -> str:
        """`sheet` is where the formula stood, and `where` names it in a message."""
        tokens = Tokenizer(formula)
        for token in tokens.items:
            if token.type == Token.OPERAND and token.subtype == Token.RANGE:
                token.value = self._reference(token.value, sheet, where)
        return "=" + "".join(token.value for token in tokens.items)

    def followed(self, formula: str, sheet: str) -> str:
        """As `rewritten`, for a formula that is not in a cell."""
        return self.rewritten(formula, sheet, f"a chart, rule or name on {sheet}")

    def rewrite_sheet(self, sheet: Worksheet) -> None:
        """The formulas of its cells, its conditional formats, its validation and its names."""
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
        """A link to a cell that cannot be found again still leads to about the right place."""
        if link and link.location and not link.target:
            with contextlib.suppress(RaftError, TokenizerError):
                link.location = self.followed(f"={link.location}", sheet)[1:]

    def _reference(self, text: str, here: str, where: str) -> str:
        sheet, a1 = _split(text, here)
        if sheet not in self.sheets or not _ADDRESS.fullmatch(a1):
            return text
        with contextlib.suppress(ValueError, KeyError):
            new = self._moved(Area.parse(sheet, a1))
            corners = dict.fromkeys([(new.left, new.top), (new.right, new.bottom)])
            address = ":".join(f"${column_letters(column)}${row}" for column, row in corners)
            return f"{quote_sheet(new.sheet)}!{address}"
        raise RaftError(
            f"The workbook must be laid out afresh, but {where} refers to {sheet}!{a1}, which "
            "would move. Refer to a defined name, such as out_beta, instead."
        )

    def _moved(self, old: Area) -> Area:
        if old in self.areas:
            return self.areas[old]
        new = Area.at(self._moved_cell(old.corner), old.height, old.width)
        if any(self._moved_cell(a) != b for a, b in zip(old.cells(), new.cells(), strict=True)):
            raise KeyError(old)
        # A whole column of a table takes in the rows that the table has gained.
        for table, grown in self.areas.items():
            if table.overlap(old) == old and old.bottom == table.bottom and old.height > 1:
                return new.row(0, grown.bottom - new.top + 1)
        return new

    def _moved_cell(self, old: Address) -> Address:
        new = self.cells.get(old) or self.empty_cell(old)
        if new is None:
            raise KeyError(old)
        return new


def _split(reference: str, here: str) -> tuple[str, str]:
    sheet, _, a1 = reference.rpartition("!")
    return (sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet) or here, a1
