"""A saved workbook's sheets beside those laid out afresh, and which cell goes where."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.migration.moves import Moves
from raftxl.formulas.addresses import Address, Area
from raftxl.notices import warn
from raftxl.xlsx.names import named_areas

OURS = "raftxl "  # the start of the name of each of the template's cell styles
REMARK, INPUT = f"{OURS}remark", f"{OURS}input"
FOR_FORMULAS = tuple(f"{OURS}{style}" for style in ("cell", "result", "headline"))

_KEPT = "Kept cells"


class Transfer:
    """`workbook` has the new sheets, and `before` are the areas of the old sheets' names.

    `replaced` are the inputs and tables, by their names' keys, that are not to be carried. Cells
    are only listed in `copies` at first, since a formula can be copied only once it is known where
    every cell has gone.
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
        """The new sheet that takes what lay on an old one."""
        return self.successors.get(title, self.workbook.worksheets[0])

    def move(self, source: Address, target: Address) -> None:
        self.copies[target] = source
        self.moves.cells[source] = target

    def kept_cell(self, source: Address) -> Address:
        """A new place, on a sheet that lists the user's cells that have no other."""
        if _KEPT not in self.workbook.sheetnames:
            self.workbook.create_sheet(_KEPT).append(["Was in", "It held"])
        warn(f"Some cells of yours had to move to the sheet {_KEPT}.")
        kept = self.workbook[_KEPT]
        kept.append([str(source)])
        return Address(_KEPT, kept.max_row, 2)

    def copy_cell(self, source: Address, target: Address) -> None:
        old, new = self.old_cell(source), self.new_cell(target)
        if old.data_type != "f":
            new.value = old.value
            new.data_type = old.data_type  # text that starts with = stays text
        else:
            formula = getattr(old.value, "text", old.value)
            new.value = self.moves.rewritten(formula, source.sheet, str(source))

    def old_cell(self, cell: Address) -> Any:
        return self.old[cell.sheet].cell(cell.row, cell.column)

    def new_cell(self, cell: Address) -> Any:
        return self.workbook[cell.sheet].cell(cell.row, cell.column)

    def _find_successors(self) -> dict[str, Worksheet]:
        """For each old sheet, the new one that has most of its names."""
        counts = Counter(
            (area.sheet, self.after[name].sheet)
            for name, area in self.before.items()
            if name in self.after
        )
        return {old: self.workbook[new] for (old, new), _ in reversed(counts.most_common())}


def cells_of(sheet: Worksheet) -> list[Any]:
    """In reading order, and without the empty cells that `iter_rows` would add."""
    return [sheet._cells[place] for place in sorted(sheet._cells)]


def address_of(cell: Any) -> Address:
    return Address(cell.parent.title, cell.row, cell.column)
