"""A compiled range or array: a grid of terms, one for each cell.

A term is a compiled part of a formula (see `terms`). Ranges are taken apart when a formula is
compiled, so the only arrays at run time are those over the points being evaluated.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from raftxl.errors import RaftError
from raftxl.formulas.addresses import Area
from raftxl.formulas.terms import Term


@dataclass(frozen=True)
class Block:
    """A grid of terms. `area` says where it lies on a sheet, and is None for a calculated array."""

    rows: Sequence[Sequence[Term]]
    area: Area | None = None

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def terms(self) -> list[Term]:
        """Every term, row by row."""
        return [term for row in self.rows for term in row]

    def row(self, index: int) -> "Block":
        area = self.area and Area.at(self.area.corner.moved(down=index), 1, self.width)
        return Block([self.rows[index]], area)

    def column(self, index: int) -> "Block":
        area = self.area and Area.at(self.area.corner.moved(right=index), self.height, 1)
        return Block([[row[index]] for row in self.rows], area)


Value: TypeAlias = Term | Block


def single(value: Value) -> Value:
    """The one term of a block of one cell. Any other value is returned as it is."""
    is_one = isinstance(value, Block) and len(value.rows) == len(value.rows[0]) == 1
    return value.rows[0][0] if isinstance(value, Block) and is_one else value


def for_each(values: Sequence[Value], build: Callable[[list[Term]], Term]) -> Value:
    """Call `build` with one term from each value, element by element, as an array formula does.

    The result is a term if every value is a single one, and otherwise a block. A single row or
    column is repeated to match the larger blocks.
    """
    values = [single(value) for value in values]
    if len(terms := [value for value in values if isinstance(value, Term)]) == len(values):
        return build(terms)
    blocks = [value if isinstance(value, Block) else Block([[value]]) for value in values]
    height, width = max(b.height for b in blocks), max(b.width for b in blocks)
    if any(b.height not in (1, height) or b.width not in (1, width) for b in blocks):
        raise RaftError("Ranges of different sizes are combined.")
    return Block(
        [
            [build([b.rows[i % b.height][j % b.width] for b in blocks]) for j in range(width)]
            for i in range(height)
        ]
    )
