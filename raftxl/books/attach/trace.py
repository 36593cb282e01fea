"""Traces a margin back through a workbook, to the cells, ranges and names that it rests on.

The *margin* is the user's formula that is below zero at failure. A *source* is anything that a
formula reads: a cell, a range or a defined name. Each source becomes one row of the *chain*, the
table from which RAFT_BETA works the margin out again.

In each method, `here` is the cell whose formula is being read. `written_at` is the cell that its
relative addresses are counted from, which is another cell if the file shares one formula among
many.
"""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area, quote_sheet
from raftxl.formulas.chain_rows import MAX_ROWS
from raftxl.formulas.lookups import LOOKUPS
from raftxl.formulas.syntax import Call, Expression, Token, Uncalculable, parse
from raftxl.hosts.headless import Book, references

SMALL_RANGE = 300  # cells; a larger table is listed only where a variable is looked up in it
_LIST_OF_INPUTS = 30  # cells; a larger range is taken for a table of data
_MOST_WALKED = 50_000  # cells; in a larger range it is quicker to go through the filled cells
_LONGEST_EDGE = 5_000  # cells; a range with so long a side, such as a whole column, is not grown
# The functions whose arguments are tables of data, and not lists of inputs.
_TABLE_READERS = {*LOOKUPS, "OFFSET", "FORECAST", "FORECAST.LINEAR", "TREND"} - {"CHOOSE"}


@dataclass(frozen=True)
class Defined:
    """A defined name or a table's column, as a formula on another sheet would spell it."""

    spelling: str
    area: Area | None = None
    formula: str = ""  # if it is not a plain reference


# Anything that a formula can read.
Source = Address | Area | Defined


@dataclass
class Trace:
    """All that a margin rests on in `book`. It is empty until `follow` is called.

    Attributes:
        reads: every source that was reached, with the sources that it reads in turn.
        inputs: the cells that may be offered as variables. They are the typed numbers that are read
            singly, or in a short range that is not the table of a lookup.
    """

    book: Book
    reads: dict[Source, list[Source]] = field(default_factory=dict)
    inputs: set[Address] = field(default_factory=set)
    _filled: dict[Area, list[Address]] = field(default_factory=dict)

    def follow(self, cell: Address, formula: str) -> None:
        """Add `cell`, as if it held `formula`, and all that it rests on."""
        self.reads[cell] = self._sources(parse(formula), cell, cell)
        waiting = list(self.reads[cell])
        while waiting:
            if (source := waiting.pop()) not in self.reads:
                self.reads[source] = self._read_by(source)
                waiting += self.reads[source]
            if len(self.reads) > MAX_ROWS:
                raise RaftError(f"The margin rests on over {MAX_ROWS:,} cells, which is the limit.")

    def filled(self, area: Area) -> list[Address]:
        """The cells of the area that hold a value or a formula."""
        if area not in self._filled:
            known = (self.book.constants, self.book.calculated_cells)
            cells = (
                area.cells() if area.size < _MOST_WALKED else (c for each in known for c in each)
            )
            self._filled[area] = [c for c in cells if area.holds(c) and any(c in k for k in known)]
        return self._filled[area]

    def array_of(self, cell: Address) -> Address | None:
        """The first cell of the array formula that fills this cell and others, if there is one."""
        if cell in self.book.formulas:
            area = self.book.formulas[cell].area
            return cell if area and area.size > 1 else None
        if cell not in self.book.calculated_cells:
            return None
        return next(c for c, f in self.book.formulas.items() if f.area and f.area.holds(cell))

    def list_tables_for(self, variables: set[Address]) -> None:
        """Add the cells of each large table that is read by a formula which depends on `variables`.

        Such a formula must be worked out for every sample, so the chain needs the table's values.
        Any other formula keeps the value that it has in the workbook. A table that would take the
        chain beyond `MAX_ROWS` is left out.
        """
        # Invert `reads`. A range also counts as reading each variable that lies in it.
        readers: dict[Source, list[Source]] = {}
        for reader, sources in self.reads.items():
            held = variables.intersection(self.filled(reader)) if isinstance(reader, Area) else ()
            for source in (*sources, *held):
                readers.setdefault(source, []).append(reader)

        # Walk forward from the variables. The list grows as the loop goes through it.
        reached: list[Source] = list(variables)
        seen = set(reached)
        for source in reached:
            fresh = [reader for reader in set(readers.get(source, ())) if reader not in seen]
            reached += fresh
            seen.update(fresh)

        # List the ranges that those formulas read, the smallest first, while there is room.
        read = [s for reader in reached for s in (reader, *self.reads.get(reader, ()))]
        areas = {s.area if isinstance(s, Defined) else s for s in read}
        for area in sorted(
            (a for a in areas if isinstance(a, Area)), key=lambda a: (a.size, str(a))
        ):
            missing = [cell for cell in self.filled(area) if cell not in self.reads]
            if len(self.reads) + len(missing) <= MAX_ROWS:
                self.reads |= {cell: [] for cell in missing}

    def _read_by(self, source: Source) -> list[Source]:
        """What a source reads directly. A large range is taken to read only its formulas' cells."""
        if isinstance(source, Area):
            if source.size <= SMALL_RANGE:
                return list(source.cells())
            return [cell for cell in self.filled(source) if cell in self.book.calculated_cells]
        if isinstance(source, Defined):
            if source.area:
                return [_simplest(source.area)]
            origin = Address(next(iter(self.book.sheets)), 1, 1)
            return self._sources(parse(source.formula), origin, origin)
        anchor = self.array_of(source) or source
        if (formula := self.book.formulas.get(anchor)) is None:
            return []
        try:
            if formula.kind == "data table":
                raise Uncalculable("it is a what-if data table")
            return self._sources(parse(formula.text), anchor, formula.written_at)
        except Uncalculable as reason:
            raise RaftError(f"{source} cannot be followed: {reason}.") from None

    def _sources(self, tree: Expression, here: Address, written_at: Address) -> list[Source]:
        """What a parsed formula reads. Typed numbers that it reads are noted in `inputs` too."""
        found: list[Source] = []
        for node, in_table in _nodes(tree, in_table=False):
            for source in self._meant_by(node, here, written_at):
                found.append(source)
                area = source.area if isinstance(source, Defined) else source
                area = Area.at(area) if isinstance(area, Address) else area
                if area and (area.size == 1 or (area.size <= _LIST_OF_INPUTS and not in_table)):
                    typed = (c for c in area.cells() if type(self.book.constants.get(c)) is float)
                    if isinstance(node, Token):  # OFFSET and INDIRECT lead into tables of data
                        self.inputs.update(typed)
        return found

    def _meant_by(self, node: Token | Call, here: Address, written_at: Address) -> list[Source]:
        """The sources that one word or call of a formula stands for, if any."""
        book = self.book
        if isinstance(node, Call):
            return self._reached_by(node, here, written_at)
        if "[" in node.prefix.removeprefix("[0]"):  # in another file, so its saved value is used
            return []
        if node.kind == "cells":
            if ":" in node.prefix:
                raise Uncalculable("it uses a range across several sheets")
            return [_simplest(area) for area in references.cell_areas(book, node, here, written_at)]
        if node.kind == "table" or (node.kind == "name" and node.text.casefold() in book.tables):
            return self._table_part(node.text, here)
        return self._name(node, here) if node.kind == "name" else []

    def _table_part(self, text: str, here: Address) -> list[Source]:
        """The source for part of an Excel table, such as Loads[dead].

        A reference to the formula's own row, with [#This Row], is taken to read the whole column.
        """
        column = text.replace("[#This Row],", "")
        area = references.table_area(self.book, column if "[" in text else f"{text}[]", here)
        return [Defined(column, area)] if area else []

    def _name(self, token: Token, here: Address) -> list[Source]:
        """The source for a defined name, or none if the workbook does not define it."""
        key = token.text.casefold()
        sheet = self.book.find_sheet(token.prefix) or here.sheet
        is_local = (sheet, key) in self.book.names
        if not is_local and (None, key) not in self.book.names:
            return []
        name, definition = self.book.names[sheet if is_local else None, key]
        if any(_is_relative(node) for node, _ in _nodes(parse(definition), in_table=False)):
            raise Uncalculable(f"the name {name} is a relative reference")
        spelling = f"{quote_sheet(sheet)}!{name}" if is_local else name
        area = references.named_area(self.book, name, sheet)
        return [Defined(spelling, area, "" if area else definition)]

    def _reached_by(self, call: Call, here: Address, written_at: Address) -> list[Source]:
        """The cells that OFFSET or INDIRECT may read, so far as the file shows."""
        first = call.arguments[0] if call.arguments else ()
        if call.name not in ("OFFSET", "INDIRECT") or len(first) != 1:
            return []
        area = references.plain_area(self.book, first, here, written_at)
        if call.name == "OFFSET":
            return [_simplest(self._region(area))] if area else []
        text = self.book.constants.get(area.corner) if area else None
        if isinstance(first[0], Token) and first[0].kind == "text":
            text = first[0].text[1:-1]
        with contextlib.suppress(Uncalculable):
            return self._sources(parse(text), here, here) if isinstance(text, str) else []
        return []

    def _region(self, area: Area) -> Area:
        """The area, grown down and to the right while it meets typed values and no formula.

        This is a guess at the table of data that OFFSET reads when it starts from `area`.
        """
        while True:
            edges = (area.row(area.height), area.column(area.width))
            for edge, grown in zip(
                edges, (area.row(0, area.height + 1), area.column(0, area.width + 1)), strict=True
            ):
                cells = list(edge.cells()) if edge.size < _LONGEST_EDGE else []
                is_typed = any(cell in self.book.constants for cell in cells)
                if is_typed and not any(cell in self.book.calculated_cells for cell in cells):
                    area = grown
                    break
            else:
                return area


def _nodes(tree: Expression, *, in_table: bool) -> Iterator[tuple[Token | Call, bool]]:
    """Each word and call of a formula, and whether it lies within the arguments of a lookup."""
    for node in tree:
        yield node, in_table
        if isinstance(node, Call):
            for argument in node.arguments:
                yield from _nodes(argument, in_table=in_table or node.name in _TABLE_READERS)


def _is_relative(node: Token | Call) -> bool:
    """Whether the node is an address with some row or column that has no $."""
    is_address = isinstance(node, Token) and node.kind == "cells"
    return is_address and bool(re.sub(r"\$[A-Za-z]+|\$[0-9]+|:", "", getattr(node, "text", "")))


def _simplest(area: Area) -> Address | Area:
    """The area's cell if it has only one, or else the area."""
    return area.corner if area.size == 1 else area
