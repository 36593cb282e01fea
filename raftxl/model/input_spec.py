"""The kinds of argument. Each reads and checks what a user typed, and describes itself."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Self

from raftxl import cells
from raftxl.cells import Cell, Rows
from raftxl.errors import RaftError, quoted
from raftxl.model.spans import Span


@dataclass(frozen=True)
class InputSpec:
    """An argument that takes any cell or range as it comes."""

    name: str
    help: str
    _: KW_ONLY
    required: bool = True
    default: float | str | bool | None = None

    def optional(self, default: float | str | bool | None = None) -> Self:
        return replace(self, required=False, default=default)

    def named(self, name: str, help: str | None = None) -> Self:
        return replace(self, name=name, help=help or self.help)

    @property
    def description(self) -> str:
        """The help with its unit or choices and its default, for the wizard and the docs."""
        default = "" if self.default is None else f" Default {quoted(self.default)}."
        return f"{self.help}{self._detail()}.{default}"

    @property
    def zero_is_blank(self) -> bool:
        """Some hosts deliver a skipped argument as 0, so a senseless 0 counts as blank."""
        return not self.required

    def read(self, cell: Cell, what: str | None = None) -> Any:
        """The value of one cell. `what` names the cell in messages, if not by the argument."""
        skipped = cell is None or (type(cell) is float and cell == 0 and self.zero_is_blank)
        if skipped and not self.required:
            return self.default
        return self._read(cell, what or self.name)

    def read_range(self, rows: Rows) -> Any:
        """The value of an argument that does not broadcast."""
        if len(rows) * len(rows[0]) > 1:
            raise RaftError(f"{self.name} is a range of cells. Give one value.")
        return self.read(rows[0][0])

    def _read(self, cell: Cell, what: str) -> Any:
        return cell

    def _detail(self) -> str:
        return ""


@dataclass(frozen=True)
class Number(InputSpec):
    """A number in `unit`. Outside `low` to `high` it is physically absurd, and refused."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    or_zero: bool = False  # 0 is sound too, though `low` is above it
    whole: bool = False  # read as an int
    doubtful_zero: bool = False  # a host that turns a skipped argument into 0 must refuse 0

    @property
    def zero_is_blank(self) -> bool:
        return not self.required and not self.allows(0.0)

    def allows(self, value: float) -> bool:
        return self.low <= value <= self.high or (self.or_zero and value == 0)

    def check(self, value: float, what: str | None = None) -> float:
        span = Span(self.unit, self.low, self.high)
        return value if self.allows(value) else span.check(value, what or self.name)

    def _read(self, cell: Cell, what: str) -> float:
        value = self.check(cells.read_number(cell, what, self.unit), what)
        if self.whole and value % 1:
            raise RaftError(f"{what} is {quoted(value)}. It must be a whole number.")
        return int(value) if self.whole else value

    def _detail(self) -> str:
        return f" ({self.unit})" if self.unit else ""


@dataclass(frozen=True)
class Keyword(InputSpec):
    """One of a few lower-case words."""

    choices: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict, hash=False)

    def _read(self, cell: Cell, what: str) -> str:
        return cells.read_keyword(cell, what, self.choices, self.aliases)

    def _detail(self) -> str:
        return ": " + ", ".join(f'"{choice}"' for choice in self.choices)


@dataclass(frozen=True)
class Flag(InputSpec):
    """TRUE or FALSE."""

    @property
    def zero_is_blank(self) -> bool:
        return False

    def _read(self, cell: Cell, what: str) -> bool:
        return cells.read_flag(cell, what)


@dataclass(frozen=True)
class Text(InputSpec):
    """Free text."""

    def _read(self, cell: Cell, what: str) -> str:
        return cells.read_text(cell, what)
