"""A workbook's inputs and results, found through its defined names."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from raftxl.books.fill.inputs import (
    InputCell,
    Rule,
    key_of,
    known_unit,
    read_rules,
    split_known_unit,
    stated_unit,
)
from raftxl.cells import Cell, Rows
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.syntax import Call, Expression, Uncalculable, parse
from raftxl.functions.ranges import variables
from raftxl.functions.ranges.built_in import BUILT_IN
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.headless import Book, references
from raftxl.model.input_spec import InputSpec, Number
from raftxl.units import PER_CENT
from raftxl.xlsx.appearance import merged_areas

MAX_TABLE_ROWS = 100_000  # of a named range, such as whole columns, that is searched for inputs

_SPARE = "calc_spare"
_ARGUMENTS_OF_PAIRS = ("raft",)  # those of RAFT_ functions that take a table of names and values


@dataclass(frozen=True)
class NamedTable:
    """A named range of several cells. `body` is what lies below its header, if it has one."""

    name: str
    defined_name: tuple[str | None, str]
    area: Area
    body: Area
    columns: Mapping[str, int]  # "name", "mean" and so on, where each row is an input
    has_named_cells: bool

    @property
    def is_pairs(self) -> bool:
        return self.body == self.area and bool(self.columns)

    def rows(self) -> Iterator[dict[str, Address]]:
        for row in range(self.body.top, self.body.bottom + 1) if self.columns else ():
            yield {key: Address(self.area.sheet, row, at) for key, at in self.columns.items()}


class Form:
    """Inputs are `in_<name>` and results `out_<name>`; or else any constant and any formula."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.inputs: dict[str, InputCell] = {}
        self.results: dict[str, Address] = {}
        self.tables: dict[str, NamedTable] = {}
        self._rules = read_rules(book)
        self._arguments = _arguments_by_range(book)
        self.namesakes: dict[str, list[Address]] = {}  # as on a copied sheet
        named = list(_named_areas(book))
        for _, name, role, area in named:
            if area.size == 1 and role == "in":
                unit = self._unit(area.corner)
                self._add(InputCell(name, area.corner, unit, self._rule(area.corner)))
                if self.inputs[key_of(name)].cell != area.corner:
                    self.namesakes.setdefault(key_of(name), []).append(area.corner)
            elif area.size == 1:
                self.results.setdefault(name, area.corner)
        single = [each.cell for each in self.inputs.values()]
        for defined_name, name, role, area in named:
            if area.size > 1 and role == "in" and key_of(name) not in self.tables:
                used = area.cut_at(area.top + MAX_TABLE_ROWS)
                header_rows, columns = self._find_columns(used)
                body, fixed = used.below(header_rows), map(used.holds, single)
                table = NamedTable(name, defined_name, area, body, columns, any(fixed))
                self.tables[key_of(name)] = table
        for table in sorted(self.tables.values(), key=lambda each: each.name != "variables"):
            self._add_rows(table)

    def find(self, name: str) -> InputCell | None:
        return self.inputs.get(key_of(name))

    def spare_rows(self, table: NamedTable) -> list[dict[str, Address]]:
        """The empty rows of a table, each as its cells by column.

        A table that has blank rows among its headings marks its true spare rows as `calc_spare`.
        """
        book = self.book
        spare = references.named_area(book, _SPARE) if book.definition(_SPARE) else table.area
        if spare and not spare.overlap(table.area):  # that name belongs to another table
            spare = table.area
        return [
            row
            for row in table.rows()
            if spare
            and spare.holds(row["name"])
            and not {row["name"], row["mean"]} & book.calculated_cells
            and all(book.constants.get(row[key]) in (None, "") for key in ("name", "mean"))
        ]

    def result_unit(self, name: str) -> str:
        return known_unit(self.book.constants.get(self.results[name].moved(right=1))) or ""

    def contents(self, area: Area) -> Rows:
        return [[self.book.constants.get(cell) for cell in row] for row in area.rows()]

    def row_inputs(
        self, table: NamedTable, name: str, row: Mapping[str, Address]
    ) -> list[InputCell]:
        """A row's `name` for its mean, `name.cov` and so on."""
        mean = row["mean"]
        unit = stated_unit(self.book.constants.get(row["unit"])) if "unit" in row else None
        if unit is None:
            unit = self._unit(mean) if table.is_pairs else self._unit_under_word(table, name)
        if table.is_pairs:
            return [InputCell(name, mean, unit, self._rule(mean))]
        found = []
        for column, cell in row.items():
            own_unit = unit
            if column == "cov":
                heading = self.book.constants.get(cell._replace(row=table.body.top - 1))
                own_unit = "%" if PER_CENT.search(str(heading)) else ""
            if column not in ("name", "unit"):
                full = name if column == "mean" else f"{name}.{column}"
                found.append(InputCell(full, cell, own_unit, self._rule(cell), column, row))
        return found

    def _add(self, new: InputCell) -> None:
        self.inputs.setdefault(key_of(new.name), new)

    def _add_rows(self, table: NamedTable) -> None:
        own_names = {each.cell: each.name for each in self.inputs.values()}
        for row in table.rows():
            label = self.book.constants.get(row["name"])
            if not isinstance(label, str) or not label.strip():
                continue
            label = label.strip()
            for name in dict.fromkeys([label, own_names.get(row["mean"], label)]):
                for new in self.row_inputs(table, name, row):
                    old = self.find(new.name)
                    # In a range of names and values, a later row replaces an earlier one.
                    if old and (old.cell == new.cell or _is_replaced(old, new, table, self.book)):
                        self.inputs[key_of(new.name)] = new
                    self._add(new)
                    if new.column == "mean":
                        self.inputs.setdefault(key_of(f"{name}.mean"), self.inputs[key_of(name)])

    def _find_columns(self, area: Area) -> tuple[int, dict[str, int]]:
        """How many rows head the range, and its columns if each of its rows is an input."""
        top = self.contents(area.cut_at(area.top + 5))
        with contextlib.suppress(RaftError):
            header, columns = variables.find_header(top)
            units = [i for i, c in enumerate(top[header]) if key_of(str(c)) in ("unit", "units")]
            columns |= {"unit": units[0]} if units else {}
            if "mean" in columns:
                return header + 1, {key: area.left + index for key, index in columns.items()}
        if area.width == 2 and isinstance(top[0][0], str):
            argument = self._arguments.get(area)
            if (argument and argument.name in _ARGUMENTS_OF_PAIRS) or not isinstance(
                top[0][1], str
            ):
                return 0, {"name": area.left, "mean": area.right}
        headed = all(isinstance(cell, str | None) for cell in top[0]) and any(top[0])
        return int(headed), {}

    def _unit(self, cell: Address) -> str | None:
        """From the cell to its right, its label, or the RAFT_ function that it is handed to."""
        constants = self.book.constants
        label = constants.get(cell.moved(right=-1))
        stated = stated_unit(constants.get(cell.moved(right=1)))
        if stated is None and isinstance(label, str):
            stated = split_known_unit(label)[1]
        return _unit_of(self._arguments.get(Area.at(cell))) if stated is None else stated

    def _unit_under_word(self, table: NamedTable, name: str) -> str | None:
        word = self._arguments.get(table.area)
        known = BUILT_IN[word.name].arguments if word and word.name in BUILT_IN else {}
        return _unit_of(known.get(name.casefold()))

    def _rule(self, cell: Address) -> Rule:
        return next((rule for area, rule in self._rules if area.holds(cell)), Rule())


def _is_replaced(old: InputCell, new: InputCell, table: NamedTable, book: Book) -> bool:
    return table.is_pairs and table.area.holds(old.cell) and new.cell in book.constants


def _unit_of(argument: InputSpec | None) -> str | None:
    return argument.unit if isinstance(argument, Number) else None


def _named_areas(book: Book) -> Iterator[tuple[tuple[str | None, str], str, str, Area]]:
    """Each name's key, its spelling without a prefix, "in" or "out", and its cells.

    Prefixed names come first, then the workbook's, so that they win where two are alike.
    """
    prefixed = re.compile(r"(in|out)_(.+)", re.IGNORECASE)
    order = sorted(book.names, key=lambda key: (not prefixed.match(key[1]), key[0] is not None))
    merged = merged_areas(book)
    for key in order:
        name, area = book.names[key][0], references.named_area(book, key[1], key[0])
        if area is None or name.lower().startswith(("_xl", "calc_")):
            continue
        area = Area.at(area.corner) if area in merged else area
        if match := prefixed.match(name):
            yield key, match[2], match[1].lower(), area
        else:
            yield key, name, "out" if area.corner in book.calculated_cells else "in", area


def _arguments_by_range(book: Book) -> dict[Area, InputSpec]:
    """The argument of a RAFT_ function that each cell or range is handed to, unchanged.

    A variables table under a word, such as "plate", gets an argument named after that word.
    """
    found: dict[Area, InputSpec] = {}
    for cell, formula in book.formulas.items():
        with contextlib.suppress(Uncalculable):
            for call in _raft_calls(parse(formula.text) if "RAFT_" in formula.text.upper() else ()):
                origin = formula.written_at
                areas = [references.plain_area(book, each, cell, origin) for each in call.arguments]
                for area, argument in zip(areas, FUNCTIONS[call.name].arguments, strict=False):
                    word = _word(book, call, areas[0]) if argument.name == "variables" else None
                    if area and (word or area not in found):
                        found[area] = argument.named(word) if word else argument
    return found


def _word(book: Book, call: Call, area: Area | None) -> str | None:
    first = call.arguments[0]
    text: Cell = book.constants.get(area.corner) if area else None
    if len(first) == 1 and not isinstance(first[0], Call) and first[0].kind == "text":
        text = first[0].text[1:-1]
    word = str(text).strip().casefold()
    return word if word in BUILT_IN else None


def _raft_calls(tree: Expression) -> Iterator[Call]:
    for node in tree:
        if isinstance(node, Call):
            if node.name in FUNCTIONS and node.arguments:
                yield node
            for argument in node.arguments:
                yield from _raft_calls(argument)
