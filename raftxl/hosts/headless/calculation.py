"""The results of calculating a workbook, and the ways to read them and to explain an error."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from raftxl.cells import Cell, Rows
from raftxl.errors import ErrorInInput, ErrorValue, RaftError, quoted
from raftxl.formulas.addresses import Address, Area
from raftxl.hosts.headless import references
from raftxl.hosts.headless.translate import Translation
from raftxl.hosts.headless.values import is_same
from raftxl.xlsx.book import Book

# A result that differs from its saved value by less than this fraction has not changed. The last
# digits of an iterative search differ from one processor to another.
_NOISE = 1e-6


@dataclass(frozen=True)
class Calculation:
    """What one calculation of a workbook gave.

    Attributes:
        book: the workbook, with each spilled array at its new size.
        edits: the values that were put in the place of what cells held.
        results: the value of each cell that a formula fills.
        refusals: the error raised by a RAFT_ function, for each cell that it left as an error
            value.
        warnings: for each cell, the warnings of all its RAFT_ calls, each once.
        failures: the reason, for each cell that raftxl could not calculate.
        translations: each formula as the engine got it, with the cells that it reads.
        kept: those failures that hold the saved result of a user's VBA function, or use one. Unlike
            the other failures, they are not turned into error values.
        knock_on: those failures that only depend on another cell's failure.
    """

    book: Book
    edits: Mapping[Address, Cell]
    results: dict[Address, Cell] = field(default_factory=dict)
    refusals: dict[Address, RaftError] = field(default_factory=dict)
    warnings: dict[Address, str] = field(default_factory=dict)
    failures: dict[Address, str] = field(default_factory=dict)
    translations: Mapping[Address, Translation] = field(default_factory=dict)
    kept: frozenset[Address] = frozenset()
    knock_on: frozenset[Address] = frozenset()

    @cached_property
    def errors(self) -> dict[Address, str]:
        """The message of each of the `refusals`."""
        return {cell: str(refusal) for cell, refusal in self.refusals.items()}

    def changes(self) -> dict[Address, tuple[float, Cell]]:
        """Each saved number that is now something else: what it was, and what it is."""
        return {
            cell: (saved, self.results[cell])
            for cell, saved in self.book.saved.items()
            if type(saved) is float and not is_same(saved, self.results.get(cell, saved), _NOISE)
        }

    def at(self, cell: Address) -> Cell:
        """What a cell now holds: its result, or else its edit, or else its saved constant."""
        if cell in self.results:
            return self.results[cell]
        return self.edits[cell] if cell in self.edits else self.book.constants.get(cell)

    def value(self, sheet: str, a1: str) -> Cell | Rows:
        """The value at an address such as B5, or the rows of values of a range such as B5:D8."""
        return self._within(Area.parse(sheet, a1))

    def named(self, name: str) -> Cell | Rows:
        """The value, or the rows of values, of the cells that a defined name stands for."""
        area = references.named_area(self.book, name)
        if area is None:
            raise RaftError(f"The workbook has no cells named {quoted(name)}.")
        return self._within(area)

    def _within(self, area: Area) -> Cell | Rows:
        """An area's rows of values, or the bare value if it is one cell."""
        if area.size == 1:
            return self.at(area.corner)
        return [[self.at(cell) for cell in row] for row in area.rows()]

    def failure_lines(self) -> list[str]:
        """A line for each reason, with the cells that it left uncalculated."""
        by_reason: dict[str, list[str]] = defaultdict(list)
        for cell, reason in self.failures.items():
            by_reason[reason].append(str(cell))
        return [f"{', '.join(cells)}: not calculated: {why}" for why, cells in by_reason.items()]

    def cause(self, cell: Address) -> str:
        """Why `cell` holds an error, traced back to where the error arose."""
        cell = self.origin(cell)
        if cell in self.failures:
            return f"{cell} was not calculated: {self.failures[cell]}"
        return self.errors.get(cell) or f"{cell} gives {quoted(self.at(cell), 200)}."

    def origin(self, cell: Address) -> Address:
        """The cell in which the error that `cell` holds seems to have arisen. It may be `cell`.

        From each formula, this moves to the first cell with an error among those that it reads. If
        the formula reads several, that may not be the one whose error it shows.
        """
        with_errors = {
            each: value
            for each in (*self.book.constants, *self.edits, *self.results)
            if isinstance(value := self.at(each), ErrorValue)
        }
        visited = {cell}
        while self._may_pass_on_an_error(cell):
            reads = self.translations[cell].reads if cell in self.translations else []
            sources = (
                c for area in reads for c in with_errors if area.holds(c) and c not in visited
            )
            source = next(sources, None)
            if source is None:
                break
            visited.add(cell := source)
        return cell

    def _may_pass_on_an_error(self, cell: Address) -> bool:
        """Whether the error in `cell` may have come from a cell that it reads."""
        if cell in self.failures:
            return False
        return cell not in self.refusals or isinstance(self.refusals[cell], ErrorInInput)
