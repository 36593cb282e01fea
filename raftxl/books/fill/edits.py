"""Turns a user's settings into the cells to change."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from raftxl.books.fill.form import Form, NamedTable
from raftxl.books.fill.inputs import InputCell, key_of
from raftxl.books.templates.raft import untouched
from raftxl.cells import Cell
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas.addresses import Address
from raftxl.functions.arguments import Argument, Number, Text
from raftxl.functions.ranges import raft_range
from raftxl.functions.ranges.ground_rows import LAYER_ROW
from raftxl.functions.ranges.variables import read_distribution
from raftxl.notices import warn

_SCATTER = ("cov", "sd")
# A raft's k or Es takes its scatter from the multiplier `soil`.
_GROUND_SCATTER = re.compile(r"(?:k|es)_(cov|distribution)")
_ELASTIC_ROW = re.compile(r"(es|mv|soil_poisson)[0-9]*")
_DESIGNED_ROW = re.compile(r"(extra|links)[_ ].+", re.IGNORECASE | re.DOTALL)

Design: TypeAlias = Sequence[tuple[str, Cell]]


class Editor:
    """One case's changes. A name may be new, and take a spare row, if the workbook can use it.

    `texts` are the values being set, among which a limit state may name new variables.
    """

    def __init__(self, form: Form, texts: Iterable[object]) -> None:
        self.form = form
        self.edits: dict[Address, Cell] = {}
        self._added: dict[str, InputCell] = {}
        present = (form.book.constants.get(each.cell) for each in form.inputs.values())
        self._texts = [text for text in (*texts, *present) if isinstance(text, str)]

    def apply(self, settings: Mapping[str, object]) -> dict[str, InputCell]:
        """Record the edits, and give the input that each setting went to."""
        inputs = {name: self.find(name) for name in settings}
        given: dict[Address, str] = {}
        for name, each in inputs.items():
            if given.setdefault(each.cell, name) != name:
                raise RaftError(f"{given[each.cell]} and {name} are the same input. Give it once.")
            self._replace_formula(each.name, each.cell)
            for other in self.form.namesakes.get(key_of(each.name), ()):
                warn(f"{name} is set in {each.cell}. {other} has that name too, and is unchanged.")
            self.edits[each.cell] = each.read(settings[name], self.form.book)
        for each in inputs.values():
            if each.row:
                self._keep_row_consistent(each, set(given))
        self._choose_one_ground(inputs.values(), set(given))
        return inputs

    def write_design(self, design: Design) -> None:
        """Its rows replace those of their names, and all extra bars and links. A load's name may
        hold any character, so they are matched as they are spelt."""
        table = self.form.tables["raft"]
        left = {label.casefold(): (label, value) for label, value in design}
        for row in reversed(list(table.rows())):  # the last row of a name is the one that counts
            label = str(self._now(row["name"])).strip()
            if label.casefold() in left:
                self._replace_formula(label, row["mean"])
                self.edits[row["mean"]] = left.pop(label.casefold())[1]
            elif _DESIGNED_ROW.fullmatch(label):
                self._replace_formula(label, row["mean"])
                self.edits[row["name"]] = self.edits[row["mean"]] = None
        for label, value in left.values():
            self.edits[self._take_row(table, label)["mean"]] = value

    def confirm_given(self) -> None:
        """Tell a raft's sheet which of its example values were in fact given."""
        if listed := self.form.find(untouched.CONFIRMED.name):
            edited = (each for each in self.form.inputs.values() if each.cell in self.edits)
            given = {each.name: self.edits[each.cell] for each in edited}
            self.edits[listed.cell] = untouched.confirmed(self._now(listed.cell), given)

    def find(self, name: str) -> InputCell:
        found = self.form.find(name) or self._added.get(key_of(name))
        if found is None and (scatter := _GROUND_SCATTER.fullmatch(key_of(name))):
            found = self.form.find(f"soil.{scatter[1]}")
        if found is None and (table := self.table_for(name)):
            self._add_row(table, name.strip().partition(".")[0])
            found = self._added.get(key_of(name))
        if found is None:
            raise RaftError(self.why_unknown(name))
        return found

    def table_for(self, name: str) -> NamedTable | None:
        """The table in which `name` could have a new row."""
        base, _, column = name.strip().partition(".")
        if self.form.find(base) or not re.fullmatch(r"[^\W\d][\w -]*", base):
            return None
        word = re.compile(rf"(?<![\w.]){re.escape(base)}(?![\w.(])", re.IGNORECASE)
        is_used = any(word.search(text) for text in self._texts if re.search("[-+*/(]", text))
        for table in self.form.tables.values():
            if table.is_pairs and not column and _raft_argument(base):
                return table
            takes_rows = not (table.is_pairs or table.has_named_cells)
            if is_used and takes_rows and key_of(column or "mean") in table.columns:
                return table
        return None

    def why_unknown(self, name: str) -> str:
        form = self.form
        if key_of(name) in map(key_of, form.results):
            return f"{quoted(name)} is a result, so it cannot be set."
        if not form.inputs and not form.tables:
            return (
                f"{quoted(name)} is not an input: the workbook has no names for its inputs. "
                "Name each input's cell (Formulas, Define Name)."
            )
        names = [each.name for each in (*form.inputs.values(), *self._added.values())]
        names = [each for each in names if ("." in each) <= ("." in name)]
        names += [table.name for table in form.tables.values()]
        if any(table.is_pairs for table in form.tables.values()):
            names += raft_range.ROW_NAMES
        return f"{quoted(name)} is not an input. {suggestion(name.strip(), names)}"

    def _take_row(self, table: NamedTable, name: str) -> dict[str, Address]:
        spare = self.form.spare_rows(table)
        row = next((row for row in spare if self._now(row["name"]) in (None, "")), None)
        if row is None:
            raise RaftError(f"The range {table.name} has no empty row for {name}. Enlarge it.")
        self.edits[row["name"]] = name
        return row

    def _add_row(self, table: NamedTable, name: str) -> None:
        row = self._take_row(table, name)
        for each in self.form.row_inputs(table, name, row):
            argument = _raft_argument(name) if table.is_pairs else None
            if isinstance(argument, Number) and each.unit is None:
                each = replace(each, unit=argument.unit)
            self._added[key_of(each.name)] = each
            if each.column == "mean":
                self._added[key_of(f"{name}.mean")] = each

    def _replace_formula(self, name: str, cell: Address) -> None:
        """Say so if the cell that is about to be written holds a formula."""
        if cell not in self.form.book.calculated_cells or cell in self.edits:
            return
        formula = self.form.book.formulas.get(cell)
        if formula is None or formula.area:
            raise RaftError(f"{name} is part of an array formula, so it cannot be set.")
        if re.fullmatch(r"=?in_\w+", formula.text):
            return  # a default that follows another input is there to be typed over
        warn(f"The value given for {name} replaces the formula in {cell}.")

    def _keep_row_consistent(self, each: InputCell, given: set[Address]) -> None:
        """A row has one of cov and sd, and has scatter only if it is not a constant."""
        row, value = each.row, self.edits[each.cell]
        kept = [row[column] for column in _SCATTER if column in row and row[column] not in given]
        if each.column in _SCATTER and value is not None:
            self._clear(kept, each.name)
            kind = row.get("distribution")
            if value and kind and kind not in given and _is_constant(self._now(kind), each.name):
                self.edits[kind] = "normal"
        if each.column == "distribution" and _is_constant(value, each.name):
            self._clear(kept, each.name)

    def _clear(self, cells: Iterable[Address], name: str) -> None:
        """Blank the cells whose place the input of that name has taken."""
        for cell in cells:
            self._replace_formula(name, cell)
            self.edits[cell] = None

    def _choose_one_ground(self, inputs: Iterable[InputCell], given: set[Address]) -> None:
        """A raft stands on springs or on elastic ground, so setting one clears the other."""
        chosen = {key_of(each.name) for each in inputs if self.edits[each.cell] is not None}
        ranges = [table.area for table in self.form.tables.values() if table.is_pairs]
        strengths = filter(None, map(self.form.find, ("phi", "cu")))
        # With a strength, the depths of the layers serve on springs too.
        strong = any(self._now(each.cell) is not None for each in strengths)
        for key, each in self.form.inputs.items():
            elastic = _ELASTIC_ROW.fullmatch(key) or (key.startswith("soil_depth") and not strong)
            is_typed = each.cell not in self.form.book.calculated_cells
            displaced = ({"es", "mv"} & chosen and key == "k") or (
                "k" in chosen and elastic and is_typed
            )
            if displaced and each.cell not in given and any(a.holds(each.cell) for a in ranges):
                self._clear([each.cell], "the ground's stiffness")

    def _now(self, cell: Address) -> Cell:
        return self.edits.get(cell, self.form.book.constants.get(cell))


def _is_constant(distribution: Cell, name: str) -> bool:
    variable = name.rpartition(".")[0]
    return not distribution or read_distribution(distribution, variable) == "constant"


def _raft_argument(name: str) -> Argument | None:
    """What a row of the `raft` range takes, if it may have one of that name."""
    key = key_of(name)
    if not raft_range.is_raft_row(name):
        return None
    numbered = LAYER_ROW.fullmatch(key) or re.fullmatch(r"(thickness|k)_.+", key)
    return raft_range.ROWS.get(numbered[1] if numbered else key, Text(name, "Bars or a shape"))
