"""The results of calculating a workbook."""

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

_NOISE = 1e-6  # a search ends on other last digits on another processor


@dataclass(frozen=True)
class Calculation:
    """Each mapping to text gives a cell's message."""

    book: Book
    edits: Mapping[Address, Cell]
    results: dict[Address, Cell] = field(default_factory=dict)
    refusals: dict[Address, RaftError] = field(default_factory=dict)  # by RAFT_ functions
    warnings: dict[Address, str] = field(default_factory=dict)
    failures: dict[Address, str] = field(default_factory=dict)  # not calculated
    translations: Mapping[Address, Translation] = field(default_factory=dict)
    kept: frozenset[Address] = frozenset()  # failures that hold a macro's saved result, or use one
    knock_on: frozenset[Address] = frozenset()  # failures that only depend on another cell's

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
        if cell in self.results:
            return self.results[cell]
        return self.edits[cell] if cell in self.edits else self.book.constants.get(cell)

    def value(self, sheet: str, a1: str) -> Cell | Rows:
        return self._within(Area.parse(sheet, a1))

    def named(self, name: str) -> Cell | Rows:
        area = references.named_area(self.book, name)
        if area is None:
            raise RaftError(f"The workbook has no cells named {quoted(name)}.")
        return self._within(area)

    def _within(self, area: Area) -> Cell | Rows:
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
        """The cell in which the error that `cell` holds first arose. It may be `cell` itself."""
        spoilt = {
            each: value
            for each in (*self.book.constants, *self.edits, *self.results)
            if isinstance(value := self.at(each), ErrorValue)
        }
        passed = {cell}
        while self._may_pass_on_an_error(cell):
            reads = self.translations[cell].reads if cell in self.translations else []
            sources = (c for area in reads for c in spoilt if area.holds(c) and c not in passed)
            source = next(sources, None)
            if source is None:
                break
            passed.add(cell := source)
        return cell

    def _may_pass_on_an_error(self, cell: Address) -> bool:
        """Whether the error in `cell` may have come from a cell that it reads."""
        if cell in self.failures:
            return False
        return cell not in self.refusals or isinstance(self.refusals[cell], ErrorInInput)
