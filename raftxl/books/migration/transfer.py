"""A saved workbook's old sheets beside the new ones that replace them, and which cell goes where.

A *source* is a cell of an old sheet, and a *target* is a cell of a new one. Each old sheet has a
*successor*, which is the new sheet that takes most of its defined names.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import MergedCell
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.fill.inputs import key_of
from raftxl.books.migration.moves import Moves
from raftxl.formulas.addresses import Address, Area
from raftxl.notices import warn
from raftxl.xlsx.names import named_areas

OURS = "raftxl "  # the start of the name of each of the template's cell styles
REMARK, INPUT = f"{OURS}remark", f"{OURS}input"
# The styles of the cells that hold raftxl's own formulas.
FOR_FORMULAS = tuple(f"{OURS}{style}" for style in ("cell", "result", "headline"))

_KEPT = "Kept cells"  # the name of the sheet for cells that have no other place


class Transfer:
    """The old and the new sheets, with the moves that have been decided so far.

    Cells are only listed in `copies` at first, since a formula can be copied only once it is known
    where every cell has gone.

    Attributes:
        workbook: it holds the new sheets and the user's own sheets.
        old: the old sheets by name, which have been taken out of it.
        before: the cells of each defined name on the old sheets.
        after: the cells of each defined name in `workbook`.
        replaced: the inputs and tables that a command gives anew, so that they are not carried.
            Each is named without its "in_", as `fill.inputs.key_of` spells it.
    """

    def __init__(
        self,
        workbook: Workbook,
        old: Mapping[str, Worksheet],
        before: Mapping[str, Area],
        replaced: Collection[str],
    ) -> None:
        self.workbook, self.old, self.replaced = workbook, old, replaced
        self.before = {name: area for name, area in before.items() if area.sheet in old}
        self.after = named_areas(workbook)
        self.moves = Moves(old)
        self.copies: dict[Address, Address] = {}  # the source of each new cell
        self.successors = self._find_successors()

    def successor(self, title: str) -> Worksheet:
        """The new sheet that takes what lay on an old one. By default it is the first sheet."""
        return self.successors.get(title, self.workbook.worksheets[0])

    def move(self, source: Address, target: Address) -> None:
        """Decide that a cell is to be copied to `target`, and that references follow it there."""
        self.copies[target] = source
        self.moves.cells[source] = target

    def kept_cell(self, source: Address) -> Address:
        """A place for a cell that has no other, in a new row of the sheet "Kept cells".

        This adds that row, and the sheet too if need be, and gives a warning.
        """
        if _KEPT not in self.workbook.sheetnames:
            self.workbook.create_sheet(_KEPT).append(["Was in", "It held"])
        warn(f"Some cells of yours had to move to the sheet {_KEPT}.")
        kept = self.workbook[_KEPT]
        kept.append([str(source)])
        return Address(_KEPT, kept.max_row, 2)

    def copy_cell(self, source: Address, target: Address) -> None:
        """Copy a cell's value, or its formula with the references moved, but not its style."""
        old, new = self.old_cell(source), self.new_cell(target)
        if old.data_type != "f":
            new.value = old.value
            new.data_type = old.data_type  # text that starts with = stays text
        else:
            formula = getattr(old.value, "text", old.value)
            new.value = self.moves.rewritten(formula, source.sheet, str(source))

    def old_cell(self, cell: Address) -> Any:
        """The openpyxl cell at an address on an old sheet."""
        return self.old[cell.sheet].cell(cell.row, cell.column)

    def new_cell(self, cell: Address) -> Any:
        """The openpyxl cell at an address on a new sheet."""
        return self.workbook[cell.sheet].cell(cell.row, cell.column)

    def _find_successors(self) -> dict[str, Worksheet]:
        """For each old sheet, the new one that has most of its names."""
        counts = Counter(
            (area.sheet, self.after[name].sheet)
            for name, area in self.before.items()
            if name in self.after
        )
        return {old: self.workbook[new] for (old, new), _ in reversed(counts.most_common())}


def input_key(defined_name: str) -> str:
    """An input's defined name as `--set` knows it: without its "in_", as `key_of` spells it."""
    return key_of(defined_name[len("in_") :])


def cells_of(sheet: Worksheet) -> list[Any]:
    """A sheet's cells in reading order, without the empty ones that `iter_rows` would add."""
    return [sheet._cells[place] for place in sorted(sheet._cells)]


def is_merged_away(cell: Any) -> bool:
    """Whether an openpyxl cell is hidden within a merged cell, and so can hold nothing."""
    return isinstance(cell, MergedCell)


def address_of(cell: Any) -> Address:
    return Address(cell.parent.title, cell.row, cell.column)
