"""Row names and column headings of the `raft` and `loads` ranges, with any unit beside them.

A label is such a name as it was typed. Its standard name is in lower case, with underscores and
no unit. A bare number is one that is typed with no unit of its own, and so takes its label's.
"""

import re
from typing import Any, NamedTuple

from raftxl.cells import Cell, read_number
from raftxl.errors import BlankInput, RaftError, quoted
from raftxl.model.fields import inputs_of
from raftxl.model.input_spec import InputSpec, Number
from raftxl.readers.tables.headings import Heading, split_heading
from raftxl.units import conversion


def split_label(text: str) -> Heading:
    """The standard name and the unit: "Size X (mm)" gives ("size_x", "mm")."""
    name, unit = split_heading(text)
    return Heading("_".join(re.findall(r"[^\s_:-]+", name.casefold())), unit.strip(" -–"))


class RaftRow(NamedTuple):
    """A row of the `raft` range: its name as typed, its value, and any unit that it states."""

    label: str
    cell: Cell
    unit: str


class Entries(dict[str, RaftRow]):
    """The filled rows of the `raft` range, by their standard names."""

    def read(self, row: InputSpec, suffix: str = "") -> Any:
        """The checked value of a row in its declared unit, or its default if it is blank.

        `suffix` picks the same row for a deeper layer ("2") or for a region ("_core").
        """
        name = row.name + suffix
        entry = self.get(name.casefold())
        if entry is None:
            if row.required:
                raise BlankInput(f"In raft, {name} is blank or missing. Add it: {row.description}")
            return row.default
        if isinstance(row, Number):
            return read_in_unit(row, entry.cell, entry.unit, f"In raft, {name}")
        return row.read(entry.cell, f"In raft, {name}")

    def fields_of(self, holder: type, suffix: str = "", **known: Any) -> dict[str, Any]:
        """The keyword arguments for a class: each field that it declares, read from its row.

        `known` are the fields that the caller has worked out for itself.
        """
        declared = inputs_of(holder).items()
        return known | {
            field: self.read(row, suffix) for field, row in declared if field not in known
        }


def read_in_unit(number: Number, cell: Cell, unit: str, what: str) -> float | None:
    """A cell's checked value in the unit of `number`, the declaration of its row or column.

    A bare number is converted from `unit`, which its label states, unless that is "".
    """
    if unit and number.unit and cell is not None:
        factor = conversion(unit, number.unit)
        if factor is None:
            raise RaftError(f"{what} is labelled {quoted(unit)}, but it needs {number.unit}.")
        if _is_bare(cell):
            cell = read_number(cell, what) * factor
    value: float | None = number.read(cell, what)
    return value


def _is_bare(cell: Cell) -> bool:
    """Whether a cell holds a number with no unit of its own. An e is taken for an exponent."""
    return not isinstance(cell, str) or re.search(r"[^\W\d_eE]|°", cell) is None
