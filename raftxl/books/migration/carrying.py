"""Carries the inputs of a saved workbook's sheets to those laid out afresh."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TypeAlias

from openpyxl import Workbook
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.fill.inputs import key_of
from raftxl.books.migration import old_formats
from raftxl.books.migration.own_cells import OwnCells
from raftxl.books.migration.transfer import (
    FOR_FORMULAS,
    INPUT,
    OURS,
    REMARK,
    Transfer,
    address_of,
    cells_of,
)
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.functions.ranges.loads_range import standard_heading
from raftxl.functions.ranges.raft_range import is_raft_row
from raftxl.notices import warn

# The formulas that a revision keeps in the table of loads. For each row, counted from 0 below the
# header, and each heading, it gives the saved cell whose formula is to go there.
LoadFormulas: TypeAlias = Mapping[tuple[int, str], Address]

_BESIDE_A_LABEL = (*FOR_FORMULAS, f"{OURS}label", f"{OURS}symbol")
_NAME, _MEAN, _COV = 1, 2, 5  # columns of the variables table
_SCATTER = range(4, 9)


class Carrier(Transfer):
    """`defaults` are what the old template's inputs held, where today's differ.

    An input that still holds one is not carried, and is listed in `renewed` with its new cell.
    """

    def __init__(
        self,
        workbook: Workbook,
        old: Mapping[str, Worksheet],
        before: Mapping[str, Area],
        replaced: Collection[str],
        defaults: Sequence[old_formats.Default],
    ) -> None:
        super().__init__(workbook, old, before, replaced)
        self.defaults = defaults
        self.own_cells: list[Address] = []
        self.renewed: dict[old_formats.Default, Address] = {}

    def carry(self, *, has_own_variables: bool, load_formulas: LoadFormulas | None) -> None:
        """Variables go to the rows of their names, unless the user's own names fill the table."""
        by_rows = ["in_raft"] if has_own_variables else ["in_raft", "in_variables"]
        for name, old in self.before.items():
            if name in by_rows:
                self.moves.areas[old] = self.after[name]
            elif name.startswith(("in_", "out_")) and name in self.after:
                self._named(name, old, self.after[name])
        if "loads" in self.replaced:
            self._new_loads(load_formulas)
        if not has_own_variables and "in_variables" in self.before:
            self._variables()
        if "in_raft" in self.before:
            self._raft_rows()
        for title, successor in self.successors.items():
            self._unnamed_inputs(self.old[title], successor)
            self._unnamed_results(self.old[title], successor)
        own = OwnCells(self)
        own.place()
        self.own_cells = own.cells
        self._renew_defaults()
        for target, source in self.copies.items():
            self.copy_cell(source, target)
        own.carry_attachments()
        self._list_replaced()

    def _named(self, name: str, old: Area, new: Area) -> None:
        self.moves.add_table(old, new)
        if name.startswith("out_") or key_of(name[3:]) in self.replaced:
            return
        if old.size > 1:
            for cell in new.below().cells():
                self.new_cell(cell).value = None
        for cell in old.cells() if new.size > 1 else [old.corner]:
            if cell in self.moves.cells:
                self.copies[self.moves.cells[cell]] = cell
            elif self.old_cell(cell).value is not None:
                raise RaftError(f"{cell} has no place in the new {name[3:]} table. Remove it.")

    def _new_loads(self, formulas: LoadFormulas | None) -> None:
        """References follow a column's heading, and `formulas` go into the new table."""
        old, new = self.before["in_loads"], self.after["in_loads"]
        columns = {
            standard_heading(self.new_cell(cell).value)[0]: cell.column
            for cell in new.row(0).cells()
        }
        for header in old.row(0).cells():
            if column := columns.get(standard_heading(self.old_cell(header).value)[0]):
                for down in range(min(old.height, new.height)):
                    self.moves.cells[header.moved(down)] = Address(
                        new.sheet, new.top + down, column
                    )
        for (row, heading), source in (formulas or {}).items():
            self.copies[Address(new.sheet, new.top + 1 + row, columns[heading])] = source

    def _variables(self) -> None:
        old, new = (
            {key_of(str(read(row[_NAME]).value)): row for row in list(area.rows())[1:]}
            for read, area in (
                (self.old_cell, self.before["in_variables"]),
                (self.new_cell, self.after["in_variables"]),
            )
        )
        shear = old.get("shear_model")
        if shear and not self._is_first_shear_model(shear):  # the checks read it for punching too
            old.setdefault("punching_model", shear)
        for name, row in old.items():
            if self.old_cell(row[_NAME]).value is None or f"mean_{name}" in self.replaced:
                continue
            if name not in new:
                raise RaftError(f"The variable in {row[_NAME]} has no place on the new sheet.")
            for column in (_MEAN, *_SCATTER):
                self.move(row[column], new[name][column])
            if "out_ground_" in str(self.old_cell(row[_COV]).value):  # its label says so too
                self.move(row[0], new[name][0])

    def _is_first_shear_model(self, row: list[Address]) -> bool:
        mean, cov = (self.old_cell(row[column]).value for column in (_MEAN, _COV))
        return (mean, cov) == old_formats.FIRST_SHEAR_MODEL

    def _raft_rows(self) -> None:
        """Spare rows go to an input of their name, if there now is one, or else to spare rows."""
        named = {a.corner: key_of(n[3:]) for n, a in self.before.items() if n.startswith("in_")}
        inputs = {
            key_of(name[3:]): area.corner
            for name, area in self.after.items()
            if name.startswith("in_")
            and area.size == 1
            and self.after["in_raft"].holds(area.corner)
        }
        spare = self.after["calc_spare"].rows()
        own_rows = {key: cell for cell, key in named.items()}
        for label, value in (*self._rows_beyond_raft(named), *self.before["in_raft"].rows()):
            key = key_of(str(self.old_cell(label).value or ""))
            is_joined = (
                self.old_cell(label).data_type == "f" and self.old_cell(label).style == REMARK
            )
            is_carried = named.get(value) == key and (key in inputs or key in self.replaced)
            if is_carried or is_joined or not key:
                continue
            if named.get(value) in inputs:  # a row that the user has renamed
                self.copies.pop(inputs[named[value]], None)
                self.new_cell(inputs[named[value]]).value = None
            if key in self.replaced:
                warn(
                    f"The row {self.old_cell(label).value} is left out, as the new input gives it."
                )
            elif key in inputs and key in own_rows and own_rows[key].row > value.row:
                self._unread_row(label, value, own_rows[key], inputs[key])
            elif key in inputs:
                self.move(value, inputs[key])
            else:
                if not self.before["in_raft"].holds(label):
                    name = self.old_cell(label).value
                    warn(f"The inserted row {name} in {label} is now read, under More rows.")
                for source, target in zip((label, value), next(spare), strict=True):
                    self.move(source, target)

    def _rows_beyond_raft(self, named: Collection[Address]) -> Iterator[list[Address]]:
        """Rows for the raft that the user has inserted just outside its range."""
        area = self.before["in_raft"]
        for cell in cells_of(self.old[area.sheet]):
            label = address_of(cell)
            value = label.moved(right=1)
            if label.column != area.left or area.holds(label) or value in named:
                continue
            has_value = self.old_cell(value).value is not None
            if has_value and cell.data_type == "s" and is_raft_row(cell.value):
                yield [label, value]

    def _unread_row(self, label: Address, value: Address, own_row: Address, new: Address) -> None:
        """An inserted row that an input's own row, further down, has been replacing."""
        held, name = self.old_cell(own_row).value, self.old_cell(label).value
        if held in (None, self.new_cell(new).value):  # so it is all that the user has said
            warn(f"The inserted row {name} in {label} was not being read. Its value is now used.")
            self.move(label, new.moved(right=-1))
            self.move(value, new)
        else:
            warn(f"The inserted row {name} in {label} is not used, as {own_row} gives {name} too.")
            for cell in (label, value):
                self.move(cell, self.kept_cell(cell))

    def _unnamed_inputs(self, old: Worksheet, new: Worksheet) -> None:
        """Those of the studies. They are paired in reading order, if the counts agree."""
        if "site" in self.replaced and old.title in old_formats.GROUND_SHEETS:
            return  # these are the old site's readings
        sources, targets = _inputs_outside(old, self.before), _inputs_outside(new, self.after)
        if len(sources) == len(targets):
            for source, target in zip(sources, targets, strict=True):
                self.move(source, target)

    def _unnamed_results(self, old: Worksheet, new: Worksheet) -> None:
        """A user's formula may read one. It is found again by its label, or its array formula."""
        targets = _landmarks(new)
        for key, area in _landmarks(old).items():
            if key in targets and area not in self.moves.areas:
                self.moves.add_table(area, targets[key])

    def _list_replaced(self) -> None:
        """A new site file replaces values that may have been typed, such as a test's result."""
        changes = []
        for name, area in self.before.items():
            if not name.startswith("in_") or area.size > 1 or key_of(name[3:]) not in self.replaced:
                continue
            old = self.old_cell(area.corner)
            now = self.new_cell(self.after[name].corner).value if name in self.after else None
            if old.data_type != "f" and old.value not in (None, now):
                changes.append(f"{name[3:]} (it was {old.value})")
        if changes:
            warn(f"The site file replaces {', '.join(changes)}. Type again any that still hold.")

    def _renew_defaults(self) -> None:
        for default in self.defaults:
            base, _, column = default.name.partition(".")
            if f"in_{base}" not in self.before or f"in_{base}" not in self.after:
                continue
            target = self.after[f"in_{base}"].corner.moved(right=_COV - _MEAN if column else 0)
            source = self.copies.get(target)
            if source and old_formats.is_default(self.old_cell(source).value, default.value):
                del self.copies[target]
                self.renewed[default] = target


def _inputs_outside(sheet: Worksheet, names: Mapping[str, Area]) -> list[Address]:
    """The cells for input that have no name."""
    areas = [a for name, a in names.items() if name.startswith("in_") and a.sheet == sheet.title]
    cells = (c for c in cells_of(sheet) if type(c).__name__ == "Cell" and c.style == INPUT)
    return [cell for cell in map(address_of, cells) if not any(a.holds(cell) for a in areas)]


def _landmarks(sheet: Worksheet) -> dict[tuple[str, int], Area]:
    """Each array by its formula, and each cell by its row's label, where no other has the same."""
    found: list[tuple[tuple[str, int], Area]] = []
    labels = {c.row: c.value for c in cells_of(sheet) if c.column == 1 and c.data_type == "s"}
    for cell in cells_of(sheet):
        if isinstance(cell.value, ArrayFormula):
            area = Area.parse(sheet.title, cell.value.ref)
            found.append(((cell.value.text or "", area.width), area))
        # A remark may be a hidden step of the working, which only happens to lie in that row.
        elif cell.value is not None and cell.row in labels and cell.style in _BESIDE_A_LABEL:
            found.append(((labels[cell.row], cell.column), Area.at(address_of(cell))))
    counts = Counter(key for key, _ in found)
    return {key: area for key, area in found if counts[key] == 1}
