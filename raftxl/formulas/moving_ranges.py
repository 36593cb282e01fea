"""Ranges that a formula works out, and a variable may move: OFFSET, and INDEX(…):INDEX(…).

A compiled range is a *block*, a grid of terms whose size is fixed. So a range that moves is
compiled as a block in which each term chooses, at every point, which cell to show.
"""

from collections.abc import Sequence

import numpy as np

from raftxl.errors import BadFormula
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.blocks import Block, Value
from raftxl.formulas.compiler import Compiler
from raftxl.formulas.lookups import Pick, fixed
from raftxl.formulas.terms import BLANK, ERROR, Constant, Term, TextConstant, applied, constant
from raftxl.formulas.tree import Node

MAX_RANGE = 100_000  # cells, blank ones included


class RangeCompiler(Compiler):
    """A compiler that can read cells by their addresses, as that of a chain can."""

    def cells(self, area: Area) -> Block:
        """The terms of an area's cells."""
        raise NotImplementedError

    def can_read(self, cell: Address) -> bool:
        """Whether the present formula may read this cell."""
        raise NotImplementedError


def offset(compiler: RangeCompiler, nodes: Sequence[Node]) -> Value:
    """OFFSET. Its size must be fixed, and a variable may move it down or across, but not both."""
    start, down, right = (
        compiler.block(nodes[0]),
        compiler.number(nodes[1]),
        compiler.number(nodes[2]),
    )
    height = fixed(compiler, nodes, index=3, default=0) or start.height
    width = fixed(compiler, nodes, index=4, default=0) or start.width
    if start.area is None or min(height, width) < 1 or height * width > MAX_RANGE:
        raise BadFormula(f"OFFSET in {compiler.what} needs a plain range and a size above zero.")
    if not isinstance(down, Constant) and not isinstance(right, Constant):
        raise BadFormula(f"OFFSET in {compiler.what} moves both ways with variables. Use INDEX.")
    # Apply the fixed offsets now. An offset that varies is applied at each point by `_shifted`.
    rows, columns = (t.value if isinstance(t, Constant) else 0.0 for t in (down, right))
    if np.isnan(rows + columns):
        return ERROR
    area = Area.at(start.area.corner.moved(int(rows), int(columns)), height, width)
    if isinstance(down, Constant) and isinstance(right, Constant):
        return compiler.cells(area)
    direction, shift = ((0, 1), right) if isinstance(down, Constant) else ((1, 0), down)
    return Block([[_shifted(compiler, c, direction, shift) for c in row] for row in area.rows()])


def _shifted(
    compiler: RangeCompiler, cell: Address, direction: tuple[int, int], shift: Term
) -> Term:
    """The term for the cell that lies `shift` cells on from `cell`.

    `direction` is (1, 0) for down and (0, 1) for right. The result is an error beyond the unbroken
    line of cells that the chain holds.
    """
    ends = []
    for sign in (-1, 1):
        end, step = cell, (sign * direction[0], sign * direction[1])
        while compiler.can_read(beyond := end.moved(*step)):
            end = beyond
        ends.append(end)
    line = compiler.cells(_spanning(*ends))
    own_place = 1 + cell.row - ends[0].row + cell.column - ends[0].column  # in `line`, from 1
    return Pick(applied(lambda by: np.trunc(by) + own_place, shift), line)


def between(compiler: RangeCompiler, first: Value, last: Value) -> Value:
    """The range first:last, where either end may be a call of INDEX.

    If an end moves, the block is the whole row or column that INDEX picks from. At each point the
    cells outside the two ends show empty text, which SUM and its like pass over.
    """
    if isinstance(first, Block) and isinstance(last, Block) and first.area and last.area:
        a, b = first.area, last.area
        rows, columns = (a.top, a.bottom, b.top, b.bottom), (a.left, a.right, b.left, b.right)
        return compiler.cells(Area.spanning(a.sheet, rows, columns))
    line = next((end.options for end in (first, last) if isinstance(end, Pick)), None)
    places = [_place_in(line, end) for end in (first, last)] if line else []
    if line is None or not (places[0] and places[1]) or min(line.height, line.width) > 1:
        raise BadFormula(
            f"{compiler.what} joins with : what is not two cells of one row or column."
        )
    empty_text = TextConstant("").value

    def shown(place: int, term: Term, start: Term, end: Term) -> Term:
        """`term` where its `place` lies between `start` and `end`, and otherwise empty text."""

        def choose(value: float, one_end: float, other_end: float) -> object:
            low, high = np.minimum(one_end, other_end), np.maximum(one_end, other_end)
            inside = (np.floor(low) <= place) & (place <= high)
            ends_are_valid = (low >= 1) & (high < len(line.terms) + 1)
            return np.where(ends_are_valid, np.where(inside, value, empty_text), np.nan)

        return applied(choose, TextConstant("") if term is BLANK else term, start, end, text=True)

    cells = [shown(i, t, places[0], places[1]) for i, t in enumerate(line.terms, 1)]
    return Block([cells] if line.height == 1 else [[cell] for cell in cells])


def _spanning(*cells: Address) -> Area:
    return Area.spanning(cells[0].sheet, [c.row for c in cells], [c.column for c in cells])


def _place_in(line: Block, end: Value) -> Term | None:
    """The term for where one end of a range lies in `line`, from 1, or None if it is not in it."""
    if isinstance(end, Pick):
        return end.place if line.area and end.options.area == line.area else None
    if isinstance(end, Block) and end.area and line.area and line.area.holds(end.area.corner):
        return constant(1 + end.area.top - line.area.top + end.area.left - line.area.left)
    return None
